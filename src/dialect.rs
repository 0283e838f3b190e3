//! The ways of running a program, as rows of settings: [`OURS`], [`MIT`], [`LANG_SICP`], [`LANG_RACKET`] and [`LANG_SCHEME`].
//!
//! All that differs between them is a field here. Other modules ask for a setting by its name, and
//! never which dialect they have.

#[derive(Debug)]
pub struct Dialect {
    pub lexicon: Lexicon,
    pub notation: Notation,

    // Syntax
    pub right_to_left: bool,
    /// `(set! x 2)` gives the old value, `(define x 1)` the name, and a `do` with no result its test's value.
    pub commands_have_values: bool,
    /// An internal definition hides an outer name only from that point on, except in nested scopes.
    pub definitions_in_sequence: bool,
    /// The clauses of `cond`, `case`, `when` and `unless` may hold definitions.
    pub clauses_are_bodies: bool,
    /// A body's second definition of a name assigns it, and is no error.
    pub redefines_in_bodies: bool,
    /// A file is a module: its own definitions hide any keyword, and it prints each value bare, in a `begin` too.
    pub has_modules: bool,
    /// The library of `scheme/racket` that a file starts with, which also prints its values.
    pub language: Option<&'static str>,
    /// `#:word` evaluates to itself, and a parameter may be `[name default]`.
    pub has_racket_parameters: bool,

    // Procedures
    /// `(/ 1. 0)` is an error, not infinity.
    pub refuses_exact_zero_divisor: bool,
    /// `(- a b c)` subtracts twice, instead of adding `b` and `c` first.
    pub subtracts_in_turn: bool,
    /// `expt` of a flonum is the machine's `pow`, and no root but a square root is exact.
    pub has_machine_powers: bool,
    /// `gcd` and `random` take fractions.
    pub takes_fractions: bool,
    pub fills_vectors_with_zero: bool,
    pub runtime_in_microseconds: bool,
    /// The exit code for a value that is none.
    pub failure_code: u8,
    /// Whether `load` tries a name with `.scm` added.
    pub adds_file_type: fn(has_one: bool) -> bool,

    // What we add to MIT Scheme, and what of its own we have only to be exactly like it
    /// The names that the book assumes, `try-again`, the bundled files, and `#lang`.
    pub has_extras: bool,
    /// `load` looks beside the loading file first, and says why a folder will not do.
    pub loads_beside: bool,
    pub announces_loads: bool,
    /// MIT's names that we lack are bound, `access` is always a keyword, and `,up` is a command.
    pub has_mit_names: bool,

    // The console
    /// After an error in reading, the rest of the datum is skipped. An unfinished one at the end is an error.
    pub reads_whole_data: bool,
    /// A `)` that closes nothing is passed over.
    pub ignores_stray_closers: bool,
    /// How often a program may see the end of the input before it is stopped.
    pub ends_of_input: usize,
    /// A program that fails on the end-of-file object has only run out of input.
    pub forgives_end_of_input: bool,
}

/// Which characters make up what.
#[derive(Debug)]
pub struct Lexicon {
    pub folds_case: bool,
    /// Equal string literals in one file are `eq?`.
    pub shares_literals: bool,
    /// Square and curly brackets make lists too.
    pub has_brackets: bool,
    /// A symbol may hold a backslash, and start with `#%` or `#:`.
    pub has_wide_symbols: bool,
    /// Strings have `\e`, `\f`, `\v`, `\xHH`, `\uHHHH` and short octal escapes, and not `\xHH;`.
    pub has_c_escapes: bool,
    /// Unicode's categories say what a symbol may hold. Otherwise a lookalike is an error, for a report to point at.
    pub follows_categories: bool,
    /// The reader gives up in the middle of a bad escape or label, and takes the rest of it for code.
    pub gives_up_early: bool,
}

/// How values are written.
#[derive(Debug)]
pub struct Notation {
    pub unspecific: &'static str,
    pub end_of_file: &'static str,
    /// The names of characters that differ from R7RS's.
    pub character_names: &'static [(&'static str, char)],
    /// `display` puts bars around a symbol too, and so do a `#` in it and any script's digit first.
    pub bars_eagerly: bool,
    /// `#[compound-procedure 12 f]` and `{1 2 ...}`, rather than `#<procedure:f>` and `(1 . #<promise>)`.
    pub shows_insides: bool,
    /// Labels are numbered as their data are met a second time, and one cycle labels all that is shared.
    pub labels_on_meeting: bool,
    /// `.5`, `1.`, `1e21`, `+i` and `-nan.0`, rather than `0.5`, `1.0`, `1e+21`, `0+1i` and `+nan.0`.
    pub has_terse_numbers: bool,
    /// Of two shortest numerals for a flonum, the smaller is taken; one just halfway to the next flonum is not.
    pub shortens_downwards: bool,
    /// Whether a flonum of so many digits, so many of them before its point, is written with no exponent.
    pub is_positional: fn(digits: isize, whole: isize) -> bool,
    /// A value in a message is cut short after this many bytes.
    pub longest_irritant: usize,
}

/// MIT Scheme 12.1, with what the book assumes and kinder errors. A text with no `#lang` line has this.
pub const OURS: Dialect = Dialect {
    lexicon: Lexicon {
        folds_case: true,
        shares_literals: false,
        has_brackets: false,
        has_wide_symbols: false,
        has_c_escapes: false,
        follows_categories: false,
        gives_up_early: false,
    },
    notation: Notation {
        unspecific: "#!unspecific",
        end_of_file: "#!eof",
        character_names: &[],
        bars_eagerly: true,
        shows_insides: true,
        labels_on_meeting: false,
        has_terse_numbers: true,
        shortens_downwards: true,
        is_positional: |digits, whole| if whole > 0 { whole <= 18 } else { digits - whole <= 17 },
        longest_irritant: 400,
    },
    right_to_left: true,
    commands_have_values: true,
    definitions_in_sequence: true,
    clauses_are_bodies: false,
    redefines_in_bodies: false,
    has_modules: false,
    language: None,
    has_racket_parameters: false,
    refuses_exact_zero_divisor: false,
    subtracts_in_turn: false,
    has_machine_powers: false,
    takes_fractions: false,
    fills_vectors_with_zero: false,
    runtime_in_microseconds: false,
    failure_code: 1,
    adds_file_type: |_| true,
    has_extras: true,
    loads_beside: true,
    announces_loads: false,
    has_mit_names: false,
    reads_whole_data: true,
    ignores_stray_closers: false,
    ends_of_input: 1,
    forgives_end_of_input: true,
};

/// That of the bundled library, which has to spell names such as `#%require`.
pub const LIBRARY: Dialect = Dialect { lexicon: Lexicon { has_wide_symbols: true, ..OURS.lexicon }, ..OURS };

/// MIT Scheme 12.1 and nothing more, for `--mit`.
#[cfg(feature = "cli")]
pub const MIT: Dialect = Dialect {
    lexicon: Lexicon { follows_categories: true, gives_up_early: true, ..OURS.lexicon },
    // Even MIT's own limits can leave a message too long to hold.
    notation: Notation { longest_irritant: 1 << 20, ..OURS.notation },
    failure_code: 24,
    // It takes the 81 of "e-2.81" for a type.
    adds_file_type: |has_one| !has_one,
    has_extras: false,
    loads_beside: false,
    announces_loads: true,
    has_mit_names: true,
    reads_whole_data: false,
    ignores_stray_closers: true,
    ends_of_input: 0,
    ..OURS
};

/// Racket, under `#lang sicp`.
pub const LANG_SICP: Dialect = Dialect {
    lexicon: Lexicon {
        folds_case: false,
        shares_literals: true,
        has_brackets: true,
        has_wide_symbols: true,
        has_c_escapes: true,
        ..OURS.lexicon
    },
    notation: Notation {
        unspecific: "#<void>",
        end_of_file: "#<eof>",
        character_names: &[("nul", '\0'), ("rubout", '\x7f'), ("u001B", '\x1b')],
        bars_eagerly: false,
        shows_insides: false,
        labels_on_meeting: true,
        has_terse_numbers: false,
        shortens_downwards: false,
        is_positional: |digits, whole| if whole > 0 { whole <= 14 || whole - digits <= 3 } else { whole > -4 },
        ..OURS.notation
    },
    right_to_left: false,
    commands_have_values: false,
    definitions_in_sequence: false,
    clauses_are_bodies: true,
    redefines_in_bodies: true,
    has_modules: true,
    refuses_exact_zero_divisor: true,
    subtracts_in_turn: true,
    has_machine_powers: true,
    takes_fractions: true,
    fills_vectors_with_zero: true,
    runtime_in_microseconds: true,
    adds_file_type: |_| false,
    // Racket never leaves at the end of its input, so this only stops an endless loop.
    ends_of_input: 100,
    forgives_end_of_input: false,
    ..OURS
};

pub const LANG_RACKET: Dialect = Dialect { language: Some("racket"), has_racket_parameters: true, ..LANG_SICP };

/// Racket's older name, which prints values as `write` does.
pub const LANG_SCHEME: Dialect = Dialect { language: Some("scheme"), ..LANG_RACKET };
