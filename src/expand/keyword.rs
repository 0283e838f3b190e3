//! What a keyword can stand for, and the table of those that are built in.

use super::core::Expr;
use super::expander::{Expander, Syntax};
use super::rules::Rules;
use super::transformer::Transformer;
use super::{binding, control, quotation, record};
use crate::fault::Result;
use crate::value::Value;
use crate::value::environment::Global;
use std::rc::Rc;

#[derive(Clone)]
pub enum Keyword {
    Special(&'static SpecialForm),
    Macro(Rc<Rules>),
    Procedure(Rc<Transformer>),
}

impl Keyword {
    /// What a cell means, if it is a keyword.
    pub fn of(global: &Global) -> Option<Keyword> {
        global.keyword.borrow().as_ref()?.downcast_ref().cloned()
    }
}

pub struct SpecialForm {
    pub name: &'static str,
    pub(super) meaning: Meaning,
}

/// Each function gets the whole form and its operands.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Expression(fn(&mut Expander<'_>, Syntax, &[Syntax]) -> Result<Expr>),
    /// Gives another form to expand in its place.
    Rewrite(fn(&mut Expander<'_>, Syntax, &[Syntax]) -> Result<Value>),
    Define,
    DefineSyntax,
    Begin,
    /// Means something only inside another form.
    Auxiliary,
}

const fn form(name: &'static str, meaning: Meaning) -> SpecialForm {
    SpecialForm { name, meaning }
}

use Meaning::{Auxiliary, Expression, Rewrite};

pub static SPECIAL_FORMS: &[SpecialForm] = &[
    form("define", Meaning::Define),
    form("define-integrable", Meaning::Define),
    form("define-syntax", Meaning::DefineSyntax),
    form("begin", Meaning::Begin),
    form("lambda", Expression(binding::lambda)),
    form("named-lambda", Expression(binding::named_lambda)),
    form("set!", Expression(binding::assignment)),
    form("let", Expression(binding::parallel_let)),
    form("let*", Expression(binding::sequential_let)),
    form("letrec", Expression(|expander, form, operands| binding::recursive_let(expander, form, operands, false))),
    form("letrec*", Expression(|expander, form, operands| binding::recursive_let(expander, form, operands, true))),
    form("let-syntax", Expression(|expander, form, operands| binding::syntax_let(expander, form, operands, false))),
    form("letrec-syntax", Expression(|expander, form, operands| binding::syntax_let(expander, form, operands, true))),
    form("do", Expression(binding::iteration)),
    form("if", Expression(control::conditional)),
    form("cond", Expression(control::cond)),
    form("case", Expression(control::case)),
    form("and", Expression(control::and)),
    form("or", Expression(control::or)),
    form("when", Expression(|expander, form, operands| control::one_armed(expander, form, operands, true))),
    form("unless", Expression(|expander, form, operands| control::one_armed(expander, form, operands, false))),
    form("delay", Expression(|expander, form, operands| control::delay(expander, form, operands, "%delay"))),
    form(
        "delay-force",
        Expression(|expander, form, operands| control::delay(expander, form, operands, "%delay-force")),
    ),
    form("cons-stream", Expression(control::cons_stream)),
    form("the-environment", Expression(control::the_environment)),
    form("access", Expression(control::access)),
    form("syntax-error", Expression(control::syntax_error)),
    form("cond-expand", Rewrite(control::cond_expand)),
    form("include", Rewrite(|expander, _, files| control::include(expander, files, false))),
    form("include-ci", Rewrite(|expander, _, files| control::include(expander, files, true))),
    form("quote", Expression(quotation::quote)),
    form("quasiquote", Expression(quotation::quasiquote)),
    form("define-record-type", Rewrite(record::define_record_type)),
    form("define-structure", Rewrite(record::define_structure)),
    form("syntax-rules", Auxiliary),
    form("sc-macro-transformer", Auxiliary),
    form("rsc-macro-transformer", Auxiliary),
    form("er-macro-transformer", Auxiliary),
    form("...", Auxiliary),
    form("_", Auxiliary),
    form("else", Auxiliary),
    form("=>", Auxiliary),
    form("unquote", Auxiliary),
    form("unquote-splicing", Auxiliary),
];

const CLASSIFIERS: &str = "access define if lambda named-lambda set! quote or let-syntax letrec-syntax the-environment";

impl SpecialForm {
    /// Whether MIT has it built in too, rather than as a macro. Its error messages tell the two apart.
    pub(super) fn is_classifier(&self) -> bool {
        (matches!(self.meaning, Auxiliary | Meaning::Begin | Meaning::DefineSyntax)
            && self.name != "syntax-rules"
            && !self.name.ends_with("-transformer"))
            || CLASSIFIERS.split(' ').any(|name| name == self.name)
    }
}
