//! The special forms that choose or postpone evaluation.

use super::Keyword;
use super::binding::generated;
use super::body::body;
use super::core::{Expr, Form, Variable, Written};
use super::expander::{Expander, Syntax};
use super::quotation;
use super::scope::symbol_of;
use crate::fault::{Problem, Result};
use crate::source::Span;
use crate::value::Value;
use std::rc::Rc;

/// What `cond-expand` knows.
pub const FEATURES: &str = "r7rs mit sicp exact-closed exact-complex ratios full-unicode \
    srfi-0 srfi-1 srfi-2 srfi-6 srfi-8 srfi-9 srfi-23 srfi-30 srfi-39 srfi-62 srfi-69";

/// What reading a form from a file counts for, so that a file that includes itself soon stops.
const INCLUDE_STEPS: usize = 100;

fn branch(test: Expr, then: Expr, otherwise: Expr, span: Span) -> Expr {
    Form::If([(test, then)].into(), Box::new(otherwise), Written::AsIf).at(span)
}

pub fn conditional(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let (&[test, then] | &[test, then, _]) = operands else {
        // MIT counts the operands only after it has expanded those that it wants.
        expander.expressions(&operands[..operands.len().min(3)])?;
        return Err(expander.ill_formed(form));
    };
    Ok(branch(
        expander.expression(test)?,
        expander.expression(then)?,
        expander.sequence(&operands[2..], form.span)?,
        form.span,
    ))
}

pub fn clause_body(expander: &mut Expander<'_>, forms: &[Syntax], span: Span) -> Result<Expr> {
    if expander.dialect().clauses_are_bodies { body(expander, forms, span) } else { expander.sequence(forms, span) }
}

/// `when`, whose body runs on `true`, or `unless`.
pub fn one_armed(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax], runs_on: bool) -> Result<Expr> {
    let Some((&test, forms)) = operands.split_first() else { return Err(expander.ill_formed(form)) };
    let (test, action, nothing) =
        (expander.expression(test)?, clause_body(expander, forms, form.span)?, Expr::unspecific(form.span));
    Ok(if runs_on { branch(test, action, nothing, form.span) } else { branch(test, nothing, action, form.span) })
}

pub fn and(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    Ok(if operands.is_empty() {
        Form::Immediate(Value::TRUE)
    } else {
        Form::And(expander.expressions(operands)?.into())
    }
    .at(form.span))
}

pub fn or(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    Ok(if operands.is_empty() {
        Form::Immediate(Value::FALSE)
    } else {
        Form::Or(expander.expressions(operands)?.into())
    }
    .at(form.span))
}

/// The first element and the rest of each clause. Only the last may start with `else`.
fn split_clauses(expander: &mut Expander<'_>, form: Syntax, clauses: &[Syntax]) -> Result<Vec<(Syntax, Vec<Syntax>)>> {
    let mut split = Vec::new();
    for &clause in clauses {
        let parts = expander.list(clause, form)?;
        let Some((&head, rest)) = parts.split_first() else { return Err(expander.ill_formed(form)) };
        let has_arrow = rest.first().is_some_and(|word| expander.is_word(word.value, "=>"));
        let is_last = split.len() + 1 == clauses.len();
        if (has_arrow && rest.len() != 2) || (expander.is_word(head.value, "else") && (rest.is_empty() || !is_last)) {
            return Err(expander.ill_formed(form));
        }
        split.push((head, rest.to_vec()));
    }
    Ok(split)
}

/// The receiver, if what follows a clause's test is `=> receiver`.
fn receiver(expander: &Expander<'_>, forms: &[Syntax]) -> Option<Syntax> {
    forms.get(1).copied().filter(|_| expander.is_word(forms[0].value, "=>"))
}

/// What follows a clause's test, where `=>` passes on `tested`.
fn consequent(expander: &mut Expander<'_>, forms: &[Syntax], tested: &Rc<Variable>, span: Span) -> Result<Expr> {
    let Some(receiver) = receiver(expander, forms) else { return clause_body(expander, forms, span) };
    let operator = expander.expression(receiver)?;
    Ok(expander.call(operator, vec![Expr::local(tested, span)], receiver.span))
}

pub fn cond(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    decide(expander, form, operands, |_| Ok(Expr::unspecific(form.span)))
}

/// The clauses of a `cond`, with what happens when none applies.
pub fn decide(
    expander: &mut Expander<'_>,
    form: Syntax,
    clauses: &[Syntax],
    otherwise: impl FnOnce(&mut Expander<'_>) -> Result<Expr>,
) -> Result<Expr> {
    let clauses = split_clauses(expander, form, clauses)?;
    chain(expander, &clauses, form.span, otherwise)
}

fn chain(
    expander: &mut Expander<'_>,
    clauses: &[(Syntax, Vec<Syntax>)],
    span: Span,
    otherwise: impl FnOnce(&mut Expander<'_>) -> Result<Expr>,
) -> Result<Expr> {
    let mut plain = Vec::new();
    let mut remaining = clauses;
    let last = loop {
        let Some(((test, forms), later)) = remaining.split_first() else { break otherwise(expander)? };
        if expander.is_word(test.value, "else") {
            break clause_body(expander, forms, span)?;
        }
        let test = expander.expression(*test)?;
        if forms.is_empty() {
            break Form::Or(vec![test, expander.nested(|expander| chain(expander, later, span, otherwise))?].into())
                .at(span);
        }
        if receiver(expander, forms).is_some() {
            let tested = expander.temporary();
            let then = consequent(expander, forms, &tested, span)?;
            let choice = branch(
                Expr::local(&tested, span),
                then,
                expander.nested(|expander| chain(expander, later, span, otherwise))?,
                span,
            );
            break Expr::binding(vec![(tested, test)], choice, span);
        }
        plain.push((test, clause_body(expander, forms, span)?));
        remaining = later;
    };
    Ok(if plain.is_empty() { last } else { Form::If(plain.into(), Box::new(last), Written::InClauses).at(span) })
}

pub fn case(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let Some((&key, clauses)) = operands.split_first() else { return Err(expander.ill_formed(form)) };
    let (tested, key, span) = (expander.temporary(), expander.expression(key)?, form.span);
    let (mut branches, mut otherwise) = (Vec::new(), Expr::unspecific(span));
    for (data, forms) in split_clauses(expander, form, clauses)? {
        let then = consequent(expander, &forms, &tested, span)?;
        if expander.is_word(data.value, "else") {
            otherwise = then;
            break;
        }
        let mut tests = Vec::new();
        for datum in expander.list(data, form)? {
            let datum = quotation::quote(expander, form, &[datum])?;
            let same = if matches!(datum.form, Form::Immediate(_)) { "eq?" } else { "eqv?" };
            tests.push(expander.library_call(same, vec![Expr::local(&tested, span), datum], span));
        }
        branches.extend((!tests.is_empty()).then(|| (Form::Or(tests.into()).at(span), then)));
    }
    Ok(Expr::binding(
        vec![(tested, key)],
        Form::If(branches.into(), Box::new(otherwise), Written::InClauses).at(span),
        span,
    ))
}

/// `delay` or `delay-force`, whose promise `maker` makes from a thunk.
pub fn delay(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax], maker: &str) -> Result<Expr> {
    let &[delayed] = operands else { return Err(expander.ill_formed(form)) };
    let body = expander.postponing(form.span, |expander| expander.scoped(|expander| expander.expression(delayed)))?;
    let thunk = Form::Lambda(generated(expander, Vec::new(), body)).at(form.span);
    Ok(expander.library_call(maker, vec![thunk], form.span))
}

pub fn cons_stream(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let &[first, rest] = operands else { return Err(expander.ill_formed(form)) };
    let parts = vec![expander.expression(first)?, delay(expander, form, &[rest], "%delay")?];
    Ok(expander.library_call("cons", parts, form.span))
}

pub fn the_environment(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    if !operands.is_empty() {
        return Err(expander.ill_formed(form));
    }
    if expander.scopes.depth() > 0 {
        return Err(
            expander.error("This form allowed only at top level: ~s #[syntactic-environment ~h internal]", form)
        );
    }
    Ok(Form::Immediate(expander.environment.into()).at(form.span))
}

/// Whether a keyword is an ordinary name in this form. Learners call an `access` of their own before they
/// define it, so it is MIT's only in `(access name (->environment …))`, unless the dialect has MIT's names.
pub fn yields(expander: &Expander<'_>, keyword: &Keyword, form: Value) -> bool {
    let package = || form.items().nth(2).and_then(Value::car);
    matches!(keyword, Keyword::Special(special) if special.name == "access")
        && !expander.dialect().has_mit_names
        && !package().is_some_and(|head| expander.is_word(head, "->environment"))
}

pub fn access(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let &[name, environment] = operands else { return Err(expander.ill_formed(form)) };
    let name = symbol_of(name.value).ok_or_else(|| expander.ill_formed(form))?;
    let operands = vec![expander.expression(environment)?, expander.constant(name.into(), form.span)];
    Ok(expander.library_call("environment-lookup", operands, form.span))
}

pub fn syntax_error(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let irritants: Vec<Value> =
        operands.iter().map(|operand| quotation::strip(&mut expander.context.heap, operand.value)).collect();
    Err(if irritants.is_empty() { expander.ill_formed(form) } else { Problem::Simple.with(&irritants).at(form.span) })
}

pub fn cond_expand(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result {
    let begin = expander.library_word("begin");
    for clause in operands {
        let (requirement, forms) = clause.value.as_pair().ok_or_else(|| expander.ill_formed(form))?;
        if is_met(expander, form, Syntax { value: requirement, ..*clause })? {
            return Ok(expander.context.heap.cons(begin, forms));
        }
    }
    Ok(expander.context.heap.list(&[begin]))
}

fn is_met(expander: &mut Expander<'_>, form: Syntax, requirement: Syntax) -> Result<bool> {
    let name = |expander: &Expander<'_>, word: Value| {
        symbol_of(word).map(|symbol| expander.context.symbols.name(symbol).to_owned())
    };
    if let Some(feature) = name(expander, requirement.value) {
        return Ok(feature == "else" || FEATURES.split(' ').any(|ours| ours == feature));
    }
    let parts = expander.list(requirement, form)?;
    let each = |expander: &mut Expander<'_>| -> Result<Vec<bool>> {
        parts[1..].iter().map(|&part| expander.nested(|expander| is_met(expander, form, part))).collect()
    };
    match (parts.first().and_then(|head| name(expander, head.value)).as_deref(), &parts[..]) {
        (Some("and"), _) => Ok(!each(expander)?.contains(&false)),
        (Some("or"), _) => Ok(each(expander)?.contains(&true)),
        (Some("not"), [_, _]) => Ok(each(expander)? == [false]),
        (Some("library"), [_, library]) => {
            Ok(library.value.car().and_then(|head| name(expander, head)).as_deref() == Some("scheme"))
        }
        _ => Err(expander.ill_formed(form)),
    }
}

pub fn include(expander: &mut Expander<'_>, files: &[Syntax], folds_case: bool) -> Result {
    let mut forms = vec![expander.library_word("begin")];
    for file in files {
        for datum in expander.context.read_file(file.value, folds_case)? {
            expander.spend(datum.spans.len() + INCLUDE_STEPS)?;
            forms.push(datum.value);
        }
    }
    Ok(expander.context.heap.list(&forms))
}
