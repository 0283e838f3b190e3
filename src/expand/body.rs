//! Bodies: internal definitions among expressions (§4.1.6).
//!
//! A body is scanned for its definitions before any of it is expanded, since each name is visible in all of it.

use super::binding::{self, Procedure};
use super::core::{Expr, Form, Statement, Variable};
use super::expander::{Expander, Syntax};
use super::keyword::Meaning;
use super::rules;
use super::scope::{Local, symbol_of};
use crate::fault::{Fault, Problem, Result};
use crate::source::Span;
use crate::value::{Symbol, Value};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::rc::Rc;

pub struct Definition {
    identifier: Value,
    pub name: Symbol,
    form: Syntax,
    /// The parameter lists of `(define ((name a) b) …)`, innermost procedure first.
    parameters: Vec<Value>,
    forms: Vec<Syntax>,
}

impl Definition {
    pub fn parse(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Definition> {
        let Some((target, forms)) = operands.split_first() else { return Err(expander.ill_formed(form)) };
        let (mut identifier, mut parameters) = (target.value, Vec::new());
        while let Some((head, list)) = identifier.as_pair() {
            expander.context.nesting_limit().check(parameters.len())?;
            parameters.push(list);
            identifier = head;
        }
        if let ([], [value, _, ..]) = (&parameters[..], forms) {
            // An error in the value comes first, as in MIT.
            expander.expression(*value)?;
        }
        let has_shape = if parameters.is_empty() { forms.len() <= 1 } else { !forms.is_empty() };
        let name = symbol_of(identifier).filter(|_| has_shape).ok_or_else(|| expander.ill_formed(form))?;
        Ok(Definition { identifier, name, form, parameters, forms: forms.to_vec() })
    }

    pub fn value(&self, expander: &mut Expander<'_>) -> Result<Expr> {
        match (&self.parameters[..], &self.forms[..]) {
            ([], []) => Ok(Form::Immediate(Value::UNASSIGNED).at(self.form.span)),
            ([], [value, ..]) => Ok(named(expander.expression(*value)?, self.name)),
            (parameters, _) => self.curried(expander, parameters, Some(self.name)),
        }
    }

    fn curried(&self, expander: &mut Expander<'_>, lists: &[Value], name: Option<Symbol>) -> Result<Expr> {
        let Some((&parameters, inner)) = lists.split_last() else {
            return body_of(expander, self.name, &self.forms, self.form.span);
        };
        let mut forms = Cow::from(&self.forms);
        for &parameters in inner {
            let (lambda, heap) = (expander.context.symbol("lambda"), &mut expander.context.heap);
            let body = forms.iter().rfold(Value::NIL, |rest, form| heap.cons(form.value, rest));
            forms = vec![Syntax { value: heap.list_onto(&[lambda, parameters], body), ..self.form }].into();
        }
        let procedure = Procedure { name, parameters, forms: &forms, form: self.form };
        expander.nested(|expander| procedure.expand_with(expander, |expander| self.curried(expander, inner, None)))
    }
}

/// Gives an anonymous procedure the name of the variable that it is defined as.
pub fn named(mut value: Expr, name: Symbol) -> Expr {
    if let Form::Lambda(lambda) = &mut value.form
        && let Some(lambda) = Rc::get_mut(lambda)
    {
        lambda.name.get_or_insert(name);
    }
    value
}

/// The error for a definition where an expression must be.
pub fn misplaced(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Fault {
    let Definition { name, parameters, forms, .. } = match Definition::parse(expander, form, operands) {
        Ok(definition) => definition,
        Err(fault) => return fault,
    };
    let number = expander.locals.len();
    let name = if expander.scopes.depth() == 0 { name } else { renamed(expander, name, number) };
    let variable = forms.first().and_then(|value| symbol_of(value.value)).filter(|_| parameters.is_empty());
    let message = match variable {
        Some(_) => "Definition may not be used as an expression: #[defn-item ~h ~s #[var-item ~h ~s]]",
        None => "Definition may not be used as an expression: #[defn-item ~h ~s #[expr-item ~h]]",
    };
    let mut irritants = vec![form.value, name.into(), expander.context.heap.list(&[form.value])];
    irritants.extend(variable.map(Value::from));
    Problem::Syntax(message).with(&irritants).at(form.span)
}

/// A local name as MIT's messages show it, with its number among the locals of the top-level form.
fn renamed(expander: &mut Expander<'_>, name: Symbol, number: usize) -> Symbol {
    let symbols = &mut expander.context.symbols;
    symbols.uninterned(&format!(".{}.{number}", symbols.name(name)))
}

enum Scanned {
    /// With its number among the locals of the top-level form.
    Definition(usize, Rc<Variable>, Definition),
    /// A second definition of a name. For Racket's users we let it assign.
    Redefinition(Definition),
    Expression(Syntax),
}

impl Scanned {
    fn expand(self, expander: &mut Expander<'_>, position: usize) -> Result<Statement> {
        expander.scopes.move_to(position);
        Ok(match self {
            Scanned::Expression(form) => Statement::Evaluate(expander.expression(form)?),
            Scanned::Definition(_, variable, definition) => Statement::Define(variable, definition.value(expander)?),
            Scanned::Redefinition(definition) => {
                let value = definition.value(expander)?;
                let target = Syntax { value: definition.identifier, ..definition.form };
                Statement::Evaluate(binding::assign(expander, target, value, definition.form)?)
            }
        })
    }
}

/// The body of a `let` or the like.
pub fn body(expander: &mut Expander<'_>, forms: &[Syntax], span: Span) -> Result<Expr> {
    let owner = expander.context.symbols.intern("#[let-procedure]");
    body_of(expander, owner, forms, span)
}

/// `owner` is what MIT's messages call the procedure.
pub fn body_of(expander: &mut Expander<'_>, owner: Symbol, forms: &[Syntax], span: Span) -> Result<Expr> {
    expander.postponing(span, |expander| {
        expander.scoped(|expander| {
            let scanned = scan(expander, forms, span)?;
            let repeated = repeated_names(expander, &scanned);
            let items = scanned.into_iter().enumerate().map(|(position, form)| form.expand(expander, position));
            let mut statements = items.collect::<Result<Vec<Statement>>>()?;
            if let Some((names, span)) = repeated {
                return Err(Problem::Syntax("duplicate internal definitions for ~s in ~s")
                    .with(&[names, owner.into()])
                    .at(span));
            }
            let result = match statements.pop_if(|last| matches!(last, Statement::Evaluate(_))) {
                Some(Statement::Evaluate(last)) => last,
                _ => Expr::unspecific(span),
            };
            Ok(Expr::block(statements, result, span))
        })
    })
}

/// The names that a body defines twice, as MIT lists them, and the first place where it does.
fn repeated_names(expander: &mut Expander<'_>, scanned: &[Scanned]) -> Option<(Value, Span)> {
    let again: Vec<&Definition> = scanned
        .iter()
        .filter_map(|form| if let Scanned::Redefinition(definition) = form { Some(definition) } else { None })
        .collect();
    let span = again.first().filter(|_| !expander.dialect().redefines_in_bodies)?.form.span;
    let again: FxHashSet<Symbol> = again.iter().map(|definition| definition.name).collect();
    let names: Vec<Value> = scanned
        .iter()
        .filter_map(|form| match form {
            Scanned::Definition(number, _, definition) if again.contains(&definition.name) => {
                Some(renamed(expander, definition.name, *number).into())
            }
            _ => None,
        })
        .collect();
    Some((expander.context.heap.list(&names), span))
}

/// Finds the definitions of a body and binds their names.
fn scan(expander: &mut Expander<'_>, forms: &[Syntax], span: Span) -> Result<Vec<Scanned>> {
    let mut pending: Vec<Syntax> = forms.iter().rev().copied().collect();
    let mut scanned = Vec::new();
    while let Some(mut form) = pending.pop() {
        let depth = expander.scopes.depth();
        expander.scopes.move_to(scanned.len());
        match expander.expand_head(&mut form)? {
            Some((Meaning::Begin, forms)) => {
                expander.spend(forms.len())?;
                pending.extend(forms.iter().rev());
            }
            Some((Meaning::DefineSyntax, operands)) => {
                let (identifier, keyword) = rules::definition(expander, form, &operands, depth)?;
                expander.scopes.bind(identifier, Local::Keyword(keyword));
            }
            Some((Meaning::Define, operands)) => {
                let definition = Definition::parse(expander, form, &operands)?;
                let number = expander.locals.len();
                scanned.push(match expander.declare(definition.identifier, span) {
                    Some(variable) => Scanned::Definition(number, variable, definition),
                    None => Scanned::Redefinition(definition),
                });
            }
            _ => scanned.push(Scanned::Expression(form)),
        }
    }
    Ok(scanned)
}
