//! Procedures of MIT Scheme that we do not have, and whose names are ordinary words.
//!
//! Learners' files mention them by accident, as in `(save continue)` or in prose outside a comment.
//! MIT finds them bound, so under `--mit` they are; calling one says what is wrong.

use super::{MANY, Primitive, rare};
use crate::fault::Problem;

macro_rules! absent {
    ($($arity:expr => $($name:literal)*,)*) => {
        &[$($(rare($name, $arity, |_, _| {
            Err(Problem::Other(concat!("sicp does not have MIT Scheme's ", $name, ".")).into())
        }),)*)*]
    };
}

/// The names that have no value under `--mit` until their option is loaded.
pub const OPTIONAL: [&str; 7] = [
    "format",
    "re-match-end-index",
    "re-match-extract",
    "re-match-start-index",
    "re-string-match",
    "re-string-search-forward",
    "step",
];

/// A call with the wrong number of arguments gets MIT's own error.
pub const TABLE: &[Primitive] = absent![
    0..=0 => "pe" "quit" "suspend",
    0..=1 => "abort" "beep" "clear" "continue" "debug" "ge" "in" "out" "re" "retry" "ve" "where",
    1..=1 => "advice" "bit" "free" "pa" "po" "procedure-environment" "procedure-lambda" "regexp",
    2..=2 => "bits" "compound" "compress" "syntax",
    3..=3 => "make-accumulator",
    0..=MANY => "apropos" "bkpt" "breakpoint" "cf" "complement" "conjoin" "disjoin" "edit" "edwin" "generator" "hash"
        "sf" "step",
];
