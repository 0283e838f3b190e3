//! Bodies: internal definitions among expressions (§4.1.6).
//!
//! [`arrange`] orders a body so that most of its variables need no box and no check. A procedure is
//! made just before the first form that could call it, and only a variable that such a form could
//! read too early is declared unassigned at the top.

use super::binding::{self, Procedure};
use super::core::{Expr, Form, Lambda, Statement, Variable};
use super::expander::{Expander, Syntax};
use super::keyword::Meaning;
use super::scope::{Local, symbol_of};
use super::{Span, rules};
use crate::dialect::Notation;
use crate::fault::{Fault, Problem, Result};
use crate::value::{Symbol, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Procedures become loops only in groups up to this size, which bounds how deep they can nest.
const MOST_LOOPS: usize = 24;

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
            expander.runtime.check_nesting(parameters.len())?;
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
        let procedure = Procedure { name, parameters, forms: &self.forms, form: self.form };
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
    let number = expander.origin.locals.borrow().len();
    let name = if expander.scopes.depth() == 0 { name } else { renamed(expander, name, number) };
    let variable = forms.first().and_then(|value| symbol_of(value.value)).filter(|_| parameters.is_empty());
    let message = match variable {
        Some(_) => "Definition may not be used as an expression: #[defn-item ~h ~s #[var-item ~h ~s]]",
        None => "Definition may not be used as an expression: #[defn-item ~h ~s #[expr-item ~h]]",
    };
    let mut irritants = vec![form.value, name.into(), expander.runtime.heap.list(&[form.value])];
    irritants.extend(variable.map(Value::from));
    Problem::Syntax(message).with(&irritants).at(form.span)
}

/// A local name as MIT's messages show it, with its number among the locals of the top-level form.
fn renamed(expander: &mut Expander<'_>, name: Symbol, number: usize) -> Symbol {
    let symbols = &mut expander.runtime.symbols;
    symbols.uninterned(&format!(".{}.{number}", symbols.name(name)))
}

/// One form of a body.
pub struct Item {
    pub variable: Option<Rc<Variable>>,
    pub value: Expr,
    /// The body's variables that `value` refers to.
    pub uses: Vec<Rc<Variable>>,
}

/// Expands the form at `position` of the innermost scope, and notes what it uses.
pub fn item(
    expander: &mut Expander<'_>,
    position: usize,
    variable: Option<Rc<Variable>>,
    expand: impl FnOnce(&mut Expander<'_>) -> Result<Expr>,
) -> Result<Item> {
    let innermost = expander.scopes.depth() - 1;
    expander.scopes.open[innermost].position = position;
    expander.scopes.open[innermost].uses.clear();
    let value = expand(expander)?;
    Ok(Item { variable, value, uses: std::mem::take(&mut expander.scopes.open[innermost].uses) })
}

enum Scanned {
    /// With its number among the locals of the top-level form.
    Definition(usize, Rc<Variable>, Definition),
    /// A second definition of a name. For Racket's users we let it assign.
    Redefinition(Definition),
    Expression(Syntax),
}

impl Scanned {
    fn expand(self, expander: &mut Expander<'_>, position: usize) -> Result<Item> {
        match self {
            Scanned::Expression(form) => item(expander, position, None, |expander| expander.expression(form)),
            Scanned::Definition(_, variable, definition) => {
                item(expander, position, Some(variable), |expander| definition.value(expander))
            }
            Scanned::Redefinition(definition) => item(expander, position, None, |expander| {
                let value = definition.value(expander)?;
                let target = Syntax { value: definition.identifier, ..definition.form };
                binding::assign(expander, target, value, definition.form)
            }),
        }
    }
}

/// The body of a `let` or the like.
pub fn body(expander: &mut Expander<'_>, forms: &[Syntax], span: Span) -> Result<Expr> {
    let owner = expander.runtime.symbols.intern("#[let-procedure]");
    body_of(expander, owner, forms, span)
}

/// `owner` is what MIT's messages call the procedure.
pub fn body_of(expander: &mut Expander<'_>, owner: Symbol, forms: &[Syntax], span: Span) -> Result<Expr> {
    expander.postponing(span, |expander| {
        expander.scoped(|expander| {
            let scanned = scan(expander, forms, span)?;
            let repeated = repeated_names(expander, &scanned);
            let items = scanned.into_iter().enumerate().map(|(position, form)| form.expand(expander, position));
            let items = items.collect::<Result<Vec<Item>>>()?;
            if let Some((names, span)) = repeated {
                return Err(Problem::Syntax("duplicate internal definitions for ~s in ~s")
                    .with(&[names, owner.into()])
                    .at(span));
            }
            Ok(arrange(items, span))
        })
    })
}

/// The names that a body defines twice, as MIT lists them, and the first place where it does.
fn repeated_names(expander: &mut Expander<'_>, scanned: &[Scanned]) -> Option<(Value, Span)> {
    let again: Vec<&Definition> = scanned
        .iter()
        .filter_map(|form| if let Scanned::Redefinition(definition) = form { Some(definition) } else { None })
        .collect();
    let span = again.first().filter(|_| expander.dialect().notation == Notation::Mit)?.form.span;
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
    Some((expander.runtime.heap.list(&names), span))
}

/// Finds the definitions of a body and binds their names.
fn scan(expander: &mut Expander<'_>, forms: &[Syntax], span: Span) -> Result<Vec<Scanned>> {
    let mut pending: Vec<Syntax> = forms.iter().rev().copied().collect();
    let mut scanned = Vec::new();
    while let Some(mut form) = pending.pop() {
        let depth = expander.scopes.depth();
        expander.scopes.open[depth - 1].position = scanned.len();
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
                let number = expander.origin.locals.borrow().len();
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

impl Item {
    fn as_procedure(&self) -> Option<(Rc<Variable>, Rc<Lambda>)> {
        match (&self.variable, &self.value.form) {
            (Some(variable), Form::Lambda(lambda)) if !variable.assigned.get() => {
                Some((variable.clone(), lambda.clone()))
            }
            _ => None,
        }
    }
}

pub fn arrange(mut items: Vec<Item>, span: Span) -> Expr {
    if items.last().is_none_or(|item| item.variable.is_some()) {
        items.push(Item { variable: None, value: Expr::unspecific(span), uses: Vec::new() });
    }
    let (groups, early) = first_uses(&items);
    let mut statements = Vec::new();
    let mut declarations = Vec::new();
    for ((item, group), is_early) in items.into_iter().zip(groups).zip(early) {
        if !group.is_empty() {
            statements.push(procedures(group));
        }
        let (span, is_procedure) = (item.value.span, item.as_procedure().is_some());
        match item.variable {
            Some(variable) if is_early => {
                variable.assigned.set(true);
                let unassigned = Form::Immediate(Value::UNASSIGNED).at(span);
                declarations.push(binding::bound(variable.clone(), unassigned));
                statements.push(Statement::Evaluate(Form::SetLocal(variable, Box::new(item.value)).at(span)));
            }
            Some(_) if is_procedure => {}
            Some(variable) => statements.push(Statement::Bind(vec![binding::bound(variable, item.value)])),
            None => statements.push(Statement::Evaluate(item.value)),
        }
    }
    let Some(Statement::Evaluate(result)) = statements.pop() else { return Expr::unspecific(span) };
    if !declarations.is_empty() {
        statements.insert(0, Statement::Bind(declarations));
    }
    Expr::block(statements, result, span)
}

type Group = Vec<(Rc<Variable>, Rc<Lambda>)>;

/// For each item, the procedures that it is the first to need; and whether its own variable may be needed too early.
fn first_uses(items: &[Item]) -> (Vec<Group>, Vec<bool>) {
    let positions: FxHashMap<*const Variable, usize> = items
        .iter()
        .enumerate()
        .filter_map(|(position, item)| Some((Rc::as_ptr(item.variable.as_ref()?), position)))
        .collect();
    let mut groups = vec![Group::new(); items.len()];
    let (mut early, mut needed) = (vec![false; items.len()], vec![false; items.len()]);
    for (now, item) in items.iter().enumerate().filter(|(_, item)| item.as_procedure().is_none()) {
        let mut pending: Vec<&Rc<Variable>> = item.uses.iter().collect();
        while let Some(variable) = pending.pop() {
            let Some(&position) = positions.get(&Rc::as_ptr(variable)) else { continue };
            early[position] |= position >= now;
            if let Some(procedure) = items[position].as_procedure()
                && !std::mem::replace(&mut needed[position], true)
            {
                pending.extend(&items[position].uses);
                groups[now].extend((position < now).then_some(procedure));
            }
        }
    }
    (groups, early)
}

/// Binds a group of procedures, callers before those they call, and finds the ones that are just loops.
pub fn procedures(group: Group) -> Statement {
    for (variable, lambda) in group.iter().rev().filter(|_| group.len() <= MOST_LOOPS) {
        let calls = variable.calls.borrow().iter().filter(|&&count| Some(count) == lambda.fixed_arity()).count();
        if calls == variable.references.get() && calls == 1 + tail_calls(lambda, variable) {
            variable.looping.get_or_init(|| Rc::downgrade(lambda));
        }
    }
    Statement::Procedures(group)
}

/// How many calls of `callee` are in tail position in `lambda`, or in loops that are.
fn tail_calls(lambda: &Rc<Lambda>, callee: &Rc<Variable>) -> usize {
    let (mut bodies, mut searched, mut count) = (vec![lambda.clone()], 0, 0);
    while let Some(lambda) = bodies.get(searched).cloned() {
        searched += 1;
        for operator in tail_operators(&lambda.body) {
            count += usize::from(Rc::ptr_eq(operator, callee));
            let inner = operator.as_loop().filter(|inner| !bodies.iter().any(|known| Rc::ptr_eq(known, inner)));
            bodies.extend(inner);
        }
    }
    count
}

/// The local variables that are called in tail position.
fn tail_operators(body: &Expr) -> Vec<&Rc<Variable>> {
    let (mut pending, mut operators) = (vec![body], Vec::new());
    while let Some(expr) = pending.pop() {
        match &expr.form {
            Form::If(clauses, otherwise) => pending.extend(clauses.iter().map(|(_, then)| then).chain([&**otherwise])),
            Form::And(operands) | Form::Or(operands) => pending.extend(operands.last()),
            Form::Block(_, result) => pending.push(result),
            Form::Call(operator, _) if let Form::Local(variable) = &operator.form => operators.push(variable),
            _ => {}
        }
    }
    operators
}
