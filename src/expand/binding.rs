//! The special forms that bind or assign: `lambda`, `set!`, the `let` family and `do`.

use super::body::{self, body};
use super::core::{AsWritten, Expr, Form, Lambda, Statement, Variable};
use super::expander::{Denotation, Expander, Syntax};
use super::scope::{Local, is_identifier, symbol_of};
use super::{control, rules};
use crate::fault::Result;
use crate::source::Span;
use crate::value::{Symbol, Value};
use std::rc::Rc;

pub const NOT_ASSIGNABLE: &str = "Variable required in this context: ~s";
pub const LIST_AS_PARAMETER: &str = "The object ~s, passed as an argument to bind-variable, is not the correct type.";

/// A procedure as it is written.
pub struct Procedure<'s> {
    pub name: Option<Symbol>,
    pub parameters: Value,
    pub forms: &'s [Syntax],
    pub form: Syntax,
}

impl Procedure<'_> {
    fn expand(&self, expander: &mut Expander<'_>) -> Result<Expr> {
        let owner = self.name.unwrap_or_else(|| expander.context.symbols.intern("#[unnamed-procedure]"));
        self.expand_with(expander, |expander| body::body_of(expander, owner, self.forms, self.form.span))
    }

    pub fn expand_with(
        &self,
        expander: &mut Expander<'_>,
        body: impl FnOnce(&mut Expander<'_>) -> Result<Expr>,
    ) -> Result<Expr> {
        let (mut names, mut required, has_rest) = self.signature().ok_or_else(|| expander.ill_formed(self.form))?;
        if let Some(&value) = names.iter().find(|&&name| expander.is_racket_keyword(name)) {
            return Err(
                expander.error("sicp does not have Racket's keyword parameters: ~s", Syntax { value, ..self.form })
            );
        }
        let mut defaults = Vec::new();
        for (index, name) in names.iter_mut().enumerate().filter(|_| expander.dialect().has_racket_parameters) {
            if let Some(&[parameter, default]) = name.to_vec().as_deref() {
                (*name, required) = (parameter, required.min(index));
                defaults.push((index, Syntax { value: default, ..self.form }));
            }
        }
        let is_named_list = |name: &Value| name.list_length().and(name.car()).is_some_and(is_identifier);
        if let Some(&value) = names.iter().rfind(|name| is_named_list(name))
            && names.iter().all(|name| is_identifier(*name) || is_named_list(name))
        {
            let heads = names.iter().map(|&name| name.car().unwrap_or(name));
            expander.scoped(|expander| declare_all(expander, heads, self.form))?;
            return Err(expander.error(LIST_AS_PARAMETER, Syntax { value, ..self.form }));
        }
        let (parameters, body) = expander.scoped(|expander| {
            let parameters = declare_all(expander, names, self.form)?;
            let fill = |(index, default): (usize, Syntax)| fill_in(expander, &parameters[index], default);
            let defaults = defaults.into_iter().map(fill).collect::<Result<Vec<Statement>>>()?;
            Ok((parameters[..].into(), Expr::block(defaults, body(expander)?, self.form.span)))
        })?;
        let source = (!expander.origin.is_library()).then(|| self.as_written(expander));
        let (origin, pool) = (expander.origin.clone(), expander.pool.clone());
        let lambda = Lambda { name: self.name, parameters, required, has_rest, body, source, pool, origin };
        Ok(Form::Lambda(Rc::new(lambda)).at(self.form.span))
    }

    fn as_written(&self, expander: &mut Expander<'_>) -> AsWritten {
        let forms = || self.forms.iter().map(|form| form.value);
        if let Some((header, body)) = expander.rereadable.cdr().and_then(Value::as_pair)
            && header.cdr() == Some(self.parameters)
            && body.items().eq(forms())
        {
            return AsWritten::InOrigin;
        }
        let heap = &mut expander.context.heap;
        let body = forms().rfold(Value::NIL, |rest, form| heap.cons(form, rest));
        let written = heap.cons(self.parameters, body);
        AsWritten::Kept(expander.pool.add(heap, written))
    }

    /// The parameters, how many are required, and whether the last takes the rest.
    fn signature(&self) -> Option<(Vec<Value>, usize, bool)> {
        let mut items = self.parameters.items();
        let mut names: Vec<Value> = items.by_ref().collect();
        if items.rest != Value::NIL {
            names.extend([Value::REST, items.rest]);
        }
        let has_rest = names.len() >= 2 && names[names.len() - 2] == Value::REST;
        if has_rest {
            names.remove(names.len() - 2);
        }
        let optional = names.iter().position(|&name| name == Value::OPTIONAL).inspect(|&at| _ = names.remove(at));
        let fixed = names.len().checked_sub(has_rest.into())?;
        (optional.is_none_or(|at| at < fixed)).then(|| (names, optional.unwrap_or(fixed), has_rest))
    }
}

/// Gives a parameter its default, if the call has left it out.
fn fill_in(expander: &mut Expander<'_>, parameter: &Rc<Variable>, default: Syntax) -> Result<Statement> {
    let span = default.span;
    let is_missing = expander.library_call("default-object?", vec![Expr::local(parameter, span)], span);
    let assignment = Form::SetLocal(parameter.clone(), Box::new(expander.expression(default)?)).at(span);
    Ok(Statement::Evaluate(Form::And(vec![is_missing, assignment].into()).at(span)))
}

fn declare_all(
    expander: &mut Expander<'_>,
    names: impl IntoIterator<Item = Value>,
    form: Syntax,
) -> Result<Vec<Rc<Variable>>> {
    names.into_iter().map(|name| expander.declare(name, form.span).ok_or_else(|| expander.ill_formed(form))).collect()
}

/// A procedure that the expander makes up.
pub fn generated(expander: &Expander<'_>, parameters: Vec<Rc<Variable>>, body: Expr) -> Rc<Lambda> {
    let (required, pool, origin) = (parameters.len(), expander.pool.clone(), expander.origin.clone());
    Rc::new(Lambda {
        name: None,
        parameters: parameters.into(),
        required,
        has_rest: false,
        body,
        source: None,
        pool,
        origin,
    })
}

pub fn lambda(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    match operands {
        [parameters, forms @ ..] if !forms.is_empty() => {
            Procedure { name: None, parameters: parameters.value, forms, form }.expand(expander)
        }
        _ => Err(expander.ill_formed(form)),
    }
}

pub fn named_lambda(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    if let [header, forms @ ..] = operands
        && let Some((name, parameters)) = header.value.as_pair()
        && is_identifier(name)
        && !forms.is_empty()
    {
        return Procedure { name: symbol_of(name), parameters, forms, form }.expand(expander);
    }
    Err(expander.ill_formed(form))
}

/// The value in a binding or an assignment, where MIT lets it be left out.
fn initial(expander: &mut Expander<'_>, value: Option<Syntax>, span: Span) -> Result<Expr> {
    value.map_or(Ok(Form::Immediate(Value::UNASSIGNED).at(span)), |value| expander.expression(value))
}

pub fn assignment(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let target = match *operands {
        [] => return Err(expander.ill_formed(form)),
        [target] | [target, _] => target,
        [target, value, ..] => return expander.expression(value).and(Err(expander.error(NOT_ASSIGNABLE, target))),
    };
    let value = initial(expander, operands.get(1).copied(), form.span)?;
    assign(expander, target, value, form)
}

pub fn assign(expander: &mut Expander<'_>, target: Syntax, value: Expr, form: Syntax) -> Result<Expr> {
    let assignment = match expander.denotation(target.value) {
        Some(Denotation::Variable(variable)) => Form::SetLocal(variable, Box::new(value)).at(form.span),
        Some(Denotation::Global(global)) => Form::SetGlobal(global, Box::new(value)).at(target.span),
        _ => return Err(expander.error(NOT_ASSIGNABLE, target)),
    };
    if expander.dialect().commands_have_values {
        return Ok(assignment);
    }
    Ok(Expr::block(vec![Statement::Evaluate(assignment)], Expr::unspecific(form.span), form.span))
}

struct Clause {
    name: Value,
    value: Option<Syntax>,
    step: Option<Syntax>,
}

/// The clauses `(name value step)` that start the operands, each at most `longest`; and the forms after them.
fn clauses<'s>(
    expander: &mut Expander<'_>,
    form: Syntax,
    operands: &'s [Syntax],
    longest: usize,
) -> Result<(Vec<Clause>, &'s [Syntax])> {
    let [list, _, ..] = operands else { return Err(expander.ill_formed(form)) };
    let list = expander.list(*list, form)?;
    let clause = |clause| match &expander.list(clause, form)?[..] {
        parts @ [name, ..] if is_identifier(name.value) && parts.len() <= longest => {
            Ok(Clause { name: name.value, value: parts.get(1).copied(), step: parts.get(2).copied() })
        }
        _ => Err(expander.ill_formed(form)),
    };
    Ok((list.into_iter().map(clause).collect::<Result<_>>()?, &operands[1..]))
}

fn initials(expander: &mut Expander<'_>, clauses: &[Clause], span: Span) -> Result<Vec<Expr>> {
    clauses.iter().map(|clause| initial(expander, clause.value, span)).collect()
}

pub fn parallel_let(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    if let Some((name, operands)) = operands.split_first().filter(|(name, _)| is_identifier(name.value)) {
        return named_let(expander, form, name.value, operands);
    }
    let (clauses, forms) = clauses(expander, form, operands, 2)?;
    let values = initials(expander, &clauses, form.span)?;
    expander.scoped(|expander| {
        let variables = declare_all(expander, clauses.iter().map(|clause| clause.name), form)?;
        Ok(Expr::binding(variables.into_iter().zip(values).collect(), body(expander, forms, form.span)?, form.span))
    })
}

fn named_let(expander: &mut Expander<'_>, form: Syntax, name: Value, operands: &[Syntax]) -> Result<Expr> {
    let (clauses, forms) = clauses(expander, form, operands, 2)?;
    let values = initials(expander, &clauses, form.span)?;
    let parameters = clauses.iter().rfold(Value::NIL, |rest, clause| expander.context.heap.cons(clause.name, rest));
    expander.scoped(|expander| {
        let variable = declare_all(expander, [name], form)?.remove(0);
        let procedure = Procedure { name: Some(variable.name), parameters, forms, form }.expand(expander)?;
        Ok(Expr::binding(Vec::new(), start_loop(expander, variable, procedure, values), form.span))
    })
}

fn start_loop(expander: &mut Expander<'_>, variable: Rc<Variable>, procedure: Expr, values: Vec<Expr>) -> Expr {
    let span = procedure.span;
    let call = expander.call(Expr::local(&variable, span), values, span);
    Expr::block(vec![Statement::Define(variable, procedure)], call, span)
}

pub fn iteration(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let (clauses, forms) = clauses(expander, form, operands, 3)?;
    let values = initials(expander, &clauses, form.span)?;
    let (variable, span) = (expander.temporary(), form.span);
    let lambda = expander.scoped(|expander| {
        let parameters = declare_all(expander, clauses.iter().map(|clause| clause.name), form)?;
        let steps: Vec<Syntax> =
            clauses.iter().map(|clause| clause.step.unwrap_or(Syntax { value: clause.name, span })).collect();
        let mut exit = forms[0];
        if exit.value.cdr() == Some(Value::NIL) && !expander.dialect().commands_have_values {
            exit.value = expander.context.heap.list(&[exit.value.car().unwrap_or(Value::FALSE), Value::UNSPECIFIC]);
        }
        let body = control::decide(expander, form, &[exit], |expander| {
            let commands = Statement::Evaluate(control::clause_body(expander, &forms[1..], span)?);
            let steps = expander.expressions(&steps)?;
            Ok(Expr::block(vec![commands], expander.call(Expr::local(&variable, span), steps, span), span))
        })?;
        Ok(generated(expander, parameters, body))
    })?;
    Ok(start_loop(expander, variable, Form::Lambda(lambda).at(span), values))
}

pub fn sequential_let(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let (clauses, forms) = clauses(expander, form, operands, 2)?;
    let mut first = clauses.first().map(|clause| initial(expander, clause.value, form.span)).transpose()?;
    expander.scoped(|expander| {
        let mut statements = Vec::new();
        for clause in &clauses {
            let value = first.take().map_or_else(
                || expander.postponing(form.span, |expander| initial(expander, clause.value, form.span)),
                Ok,
            )?;
            expander.scopes.enter();
            statements.push(Statement::Let(vec![(declare_all(expander, [clause.name], form)?.remove(0), value)]));
        }
        Ok(Expr::block(statements, body(expander, forms, form.span)?, form.span))
    })
}

/// `letrec*`, if `in_sequence`; or else `letrec`, which computes all values before any variable gets its own.
pub fn recursive_let(
    expander: &mut Expander<'_>,
    form: Syntax,
    operands: &[Syntax],
    in_sequence: bool,
) -> Result<Expr> {
    let (clauses, forms) = clauses(expander, form, operands, 2)?;
    expander.scoped(|expander| {
        let (mut variables, mut statements, mut computed) = (Vec::new(), Vec::new(), Vec::new());
        for (position, clause) in clauses.iter().enumerate() {
            expander.scopes.move_to(if in_sequence { position } else { 0 });
            variables.extend(declare_all(expander, [clause.name], form)?);
        }
        for (position, (clause, variable)) in clauses.iter().zip(variables).enumerate() {
            expander.scopes.move_to(position);
            let value = body::named(initial(expander, clause.value, form.span)?, variable.name);
            // Making a procedure computes nothing.
            if in_sequence || matches!(value.form, Form::Lambda(_)) || value.is_unassigned() {
                statements.push(Statement::Define(variable, value));
            } else {
                computed.push((variable, expander.temporary(), value));
            }
        }
        if expander.dialect().right_to_left {
            computed.reverse();
        }
        let mut handovers = Vec::new();
        for (variable, temporary, value) in computed {
            handovers.push(Statement::Define(variable, Expr::local(&temporary, value.span)));
            statements.push(Statement::Define(temporary, value));
        }
        statements.append(&mut handovers);
        expander.scopes.move_to(clauses.len());
        Ok(Expr::binding(Vec::new(), Expr::block(statements, body(expander, forms, form.span)?, form.span), form.span))
    })
}

pub fn syntax_let(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax], recursive: bool) -> Result<Expr> {
    let [list, _, ..] = operands else { return Err(expander.ill_formed(form)) };
    let home = expander.scopes.depth() + usize::from(recursive);
    expander.scoped(|expander| {
        for clause in expander.list(*list, form)? {
            let parts = expander.list(clause, form)?;
            let (identifier, keyword) = rules::definition(expander, form, &parts, home)?;
            expander.scopes.bind(identifier, Local::Keyword(keyword));
        }
        body(expander, &operands[1..], form.span)
    })
}
