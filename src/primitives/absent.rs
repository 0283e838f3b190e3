//! Procedures of MIT Scheme that we do not have, and whose names are ordinary words.
//!
//! Learners' files mention them by accident, as in `(save continue)` or in prose outside a comment.
//! MIT finds them bound, so under `--mit` they are; calling one says what is wrong.

use super::{MANY, Primitive, rare};
use crate::fault::Problem;

macro_rules! absent {
    ($($name:literal)*) => {
        &[$(rare($name, 0..=MANY, |_, _| {
            Err(Problem::Other(concat!("sicp does not have MIT Scheme's ", $name, ".")).into())
        })),*]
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

pub const TABLE: &[Primitive] = absent![
    "abort" "advice" "apropos" "beep" "bit" "bits" "bkpt" "breakpoint" "cf" "clear" "complement" "compound"
    "compress" "conjoin" "continue" "debug" "disjoin" "edit" "edwin" "free" "ge" "generator" "hash" "in"
    "make-accumulator" "out" "pa" "pe" "po" "procedure-environment" "procedure-lambda" "quit" "re"
    "regexp" "retry" "sf" "suspend" "syntax" "step" "ve" "where"
];
