//! The two ways of running a program: as MIT Scheme does, and as Racket does under `#lang sicp`.
//! Everything that differs between them is a field here.

use crate::syntax::lexer::Lexicon;

/// Whose reading, printing and error wording to follow.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Notation {
    Mit,
    Racket,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Dialect {
    pub notation: Notation,
    pub lexicon: Lexicon,
    pub folds_case: bool,
    /// Equal string literals in one file are `eq?`.
    pub shares_literals: bool,
    pub right_to_left: bool,
    /// `(set! x 2)` gives the old value, `(define x 1)` the name, and a `do` with no result its test's value.
    pub commands_have_values: bool,
    /// An internal definition hides an outer name only from that point on, except in nested scopes.
    pub definitions_in_sequence: bool,
    /// The clauses of `cond`, `case`, `when` and `unless` may hold definitions.
    pub clauses_are_bodies: bool,
    /// `(/ 1. 0)` is an error rather than infinity, `(- a b c)` subtracts twice,
    /// `gcd` takes fractions, and `expt` uses `pow` for every flonum base.
    pub racket_arithmetic: bool,
}

impl Dialect {
    pub const MIT: Dialect = Dialect {
        notation: Notation::Mit,
        lexicon: Lexicon::Kind,
        folds_case: true,
        shares_literals: false,
        right_to_left: true,
        commands_have_values: true,
        definitions_in_sequence: true,
        clauses_are_bodies: false,
        racket_arithmetic: false,
    };

    pub const RACKET: Dialect = Dialect {
        notation: Notation::Racket,
        lexicon: Lexicon::Racket,
        folds_case: false,
        shares_literals: true,
        right_to_left: false,
        commands_have_values: false,
        definitions_in_sequence: false,
        clauses_are_bodies: true,
        racket_arithmetic: true,
    };

    /// That of a text with no `#lang` line.
    pub fn plain(is_mit: bool) -> Dialect {
        Dialect { lexicon: if is_mit { Lexicon::Mit } else { Lexicon::Kind }, ..Dialect::MIT }
    }
}
