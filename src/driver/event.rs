//! What a front end asks of the driver, and what it hears back.

use super::Report;
use crate::source::Source;
use std::rc::Rc;

pub struct Request {
    pub input: Input,
    pub shows: Shows,
    pub on_error: OnError,
}

pub enum Input {
    /// Each form of a text, in the dialect that its `#lang` line names, or else in the present one.
    Text(Rc<Source>),
    /// A call of a library procedure with strings.
    Call(&'static str, Vec<String>),
    /// Each form that is typed, until the input ends. A terminal can go on after its end.
    Console { is_terminal: bool },
}

/// Which values become events. Printing one can take long, and numbers its procedures, so the others are left alone.
/// A form is an expression here unless it is a definition, an assignment or a `load`.
#[derive(Clone, Copy, PartialEq)]
pub enum Shows {
    Nothing,
    Everything,
    Expressions,
    Last,
    LastExpression,
    InErrorLevels,
}

#[derive(Clone, Copy, PartialEq)]
pub enum OnError {
    Stop,
    /// With the next form.
    GoOn,
    /// As in MIT: the next forms are read at a new level, inside the failed computation.
    Nest,
}

pub enum Event {
    Output(String),
    /// What a Racket program has written to its error port.
    ErrorOutput(String),
    /// Something to tell the user that is no part of the program's output.
    Notice(String),
    /// Something for a graphic screen: a kind, then its fields. `scheme/page/show.scm` lists the kinds.
    Shown(Vec<String>),
    Value(Answer),
    Report(Box<Report>),
    /// The next form will be read from the console.
    Prompt {
        level: usize,
        is_typed_ahead: bool,
    },
    /// Nothing more happens until the driver is fed or interrupted.
    WantsInput,
    /// The fuel has run out.
    Paused,
    Done(Ending),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Finished,
    Failed,
    Exit(u8),
    EndOfInput,
}

/// The result of a top-level form.
pub struct Answer {
    /// Each of its values that is not unspecified, as `write` prints it.
    pub written: Vec<String>,
    pub(super) is_from_values: bool,
}

impl Answer {
    /// What MIT's REPL says of it, with no line end.
    pub fn lines(&self) -> String {
        let lines: Vec<String> = self.written.iter().map(|written| format!(";Value: {written}")).collect();
        let nothing = if self.is_from_values { ";No values" } else { ";Unspecified return value" };
        if lines.is_empty() { nothing.to_owned() } else { lines.join("\n") }
    }
}
