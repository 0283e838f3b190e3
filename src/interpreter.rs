//! The public API. Nothing in it points into the heap, so no use of it can break the collector's rule.

use crate::driver::{Driver, Ending, Event, Input, OnError, Options, Request, Shows};
use crate::fault::Problem;
use crate::host::System;
use crate::number;
use crate::print::Style;
use crate::source::{Source, unify_line_ends};
use crate::value::Alarm;
use std::sync::Arc;
use thiserror::Error;

/// A Scheme with its own definitions, memory and output. Its console has no input.
///
/// It needs 1 MiB of the thread's stack (2 on Windows), and refuses expressions nested more than 300 deep.
pub struct Interpreter {
    driver: Driver,
    output: String,
    most_output: usize,
}

/// A copy of a Scheme value. It displays as `write` would print it.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    written: String,
    integer: Option<i64>,
    real: Option<f64>,
    string: Option<String>,
    truth: Option<bool>,
}

/// Why an evaluation stopped. The interpreter keeps its definitions, and can go on.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Error {
    /// The text could not be read, or a special form was ill-formed. It holds MIT's message.
    #[error("{0}")]
    Syntax(String),
    /// An error that the program did not handle. It holds MIT's message.
    #[error("{0}")]
    Runtime(String),
    /// The recursion passed [`Options::stack_mib`].
    #[error("{}", Problem::TooDeep)]
    TooDeep,
    /// The live data passed [`Options::heap_mib`], or the output that was not yet taken did.
    #[error("{}", Problem::OutOfMemory)]
    OutOfMemory,
    /// An [`Interrupter`] stopped it.
    #[error("{}", Problem::Interrupted)]
    Interrupted,
    /// The program called `exit`, with this code.
    #[error("{}", Problem::Exit(*.0))]
    Exit(u8),
}

/// Stops an evaluation, from any thread.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<Alarm>);

impl Interrupter {
    /// Makes the present evaluation, or else the next, end with [`Error::Interrupted`].
    pub fn interrupt(&self) {
        self.0.interrupt();
    }
}

impl Interpreter {
    /// An interpreter with the Huffman code loaded, and the default limits.
    pub fn new() -> Interpreter {
        Interpreter::with_options(&Options::default())
    }

    /// An interpreter that is set up as `options` say.
    pub fn with_options(options: &Options) -> Interpreter {
        let driver = Driver::new(options, Box::<System>::default());
        Interpreter { driver, output: String::new(), most_output: options.heap_mib.max(1).saturating_mul(1 << 20) }
    }

    /// Evaluates each form of `text`, and gives the value of the last. It stops at the first error.
    /// From a text that starts with `#lang sicp` on, the interpreter follows that dialect.
    pub fn eval(&mut self, text: &str) -> Result<Value, Error> {
        let input = Input::Text(Source::new("text", &unify_line_ends(text.to_owned())));
        self.driver.start(Request { input, shows: Shows::Nothing, on_error: OnError::Stop });
        let copy = self.finish().and_then(|()| self.copy()).inspect_err(|_| self.driver.alarm().dismiss());
        let lost = self.driver.flush_files().into_iter().next();
        copy.and_then(|value| lost.map_or(Ok(value), |message| Err(Error::Runtime(message))))
    }

    /// What has been printed since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// A handle with which another thread can stop an evaluation.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.driver.alarm())
    }

    fn finish(&mut self) -> Result<(), Error> {
        let mut first_error = None;
        loop {
            match self.driver.next_event() {
                Event::Output(text) if self.output.len() + text.len() <= self.most_output => self.output += &text,
                Event::Output(_) => {
                    first_error.get_or_insert(Error::OutOfMemory);
                    self.driver.alarm().interrupt();
                }
                Event::Report(report) => _ = first_error.get_or_insert(error(&report.problem, report.message)),
                Event::WantsInput => self.driver.feed(None),
                Event::Done(Ending::Exit(code)) => return Err(Error::Exit(code)),
                Event::Done(_) => return first_error.map_or(Ok(()), Err),
                _ => {}
            }
        }
    }

    fn copy(&mut self) -> Result<Value, Error> {
        let (value, mut printer) = self.driver.last_value();
        Ok(Value {
            written: printer.print(value, Style::WRITE).map_err(|fault| error(&fault.0.problem, fault.to_string()))?,
            integer: number::as_integer(value).and_then(|n| i64::try_from(&*n).ok()),
            real: number::as_f64(value),
            string: value.to_text(),
            truth: [false, true].into_iter().find(|&truth| value == truth.into()),
        })
    }
}

fn error(problem: &Problem, message: String) -> Error {
    match problem {
        Problem::TooDeep => Error::TooDeep,
        Problem::OutOfMemory => Error::OutOfMemory,
        Problem::Interrupted => Error::Interrupted,
        _ if problem.is_from_reader() || matches!(problem, Problem::Syntax(_)) => Error::Syntax(message),
        _ => Error::Runtime(message),
    }
}

impl Default for Interpreter {
    fn default() -> Interpreter {
        Interpreter::new()
    }
}

impl Value {
    /// The number, if this is an exact integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.integer
    }

    /// The nearest `f64`, if this is a real number.
    pub fn as_f64(&self) -> Option<f64> {
        self.real
    }

    /// The characters, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        self.string.as_deref()
    }

    /// The truth, if this is `#t` or `#f`.
    pub fn as_bool(&self) -> Option<bool> {
        self.truth
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.written)
    }
}
