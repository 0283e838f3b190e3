//! Hints for a special form that has the wrong shape, or stands where it cannot.

use crate::expand::{LIST_AS_PARAMETER, NOT_ASSIGNABLE};
use crate::library::Runtime;
use crate::value::Value;

const SHAPES: [(&str, &str); 9] = [
    ("let", "(let ((name value) ...) body), with two parentheses before the first name"),
    ("let*", "(let* ((name value) ...) body), with two parentheses before the first name"),
    ("letrec", "(letrec ((name value) ...) body), with two parentheses before the first name"),
    ("cond", "(cond (test result) ... (else result)), with each clause in parentheses of its own, and `else` last"),
    ("if", "(if test consequent alternative); for several expressions in a branch, use `begin` or `cond`"),
    ("define", "(define name value) or (define (name parameter ...) body)"),
    ("lambda", "(lambda (parameter ...) body), with no parameter twice"),
    ("cons-stream", "(cons-stream first rest)"),
    ("delay", "(delay expression)"),
];

pub fn syntax(runtime: &Runtime, message: &str, culprit: Value) -> Option<String> {
    let keyword = culprit.car().unwrap_or(culprit).as_symbol().map(|name| runtime.symbols.name(name));
    let fixed = match (message, keyword) {
        (NOT_ASSIGNABLE, _) => "`set!` takes one variable and one value, as in (set! x 1)",
        (LIST_AS_PARAMETER, _) => "each parameter must be a plain name, not a list",
        _ if message.starts_with("Definition may not") => {
            "`define` belongs at the top level or directly in a body; here, wrap it in (let () ...)"
        }
        (_, Some("else")) => {
            "`else` can only start the last clause of a `cond`, and an `if` has none. Does the `cond` close too early?"
        }
        (_, Some(name)) if message.contains("may not be used as an expression") => {
            return Some(format!("`{name}` is a special form and no procedure, so it can only come first in a list"));
        }
        (_, name) if message.starts_with("Ill-formed") => {
            return SHAPES
                .iter()
                .find(|(other, _)| Some(*other) == name)
                .map(|(_, shape)| format!("the shape is {shape}"));
        }
        _ => return None,
    };
    Some(fixed.to_owned())
}
