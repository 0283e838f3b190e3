//! The public API. Nothing in it points into the heap, so no use of it can break the collector's rule.

use crate::evaluator::{Evaluator, Options};
use crate::fault::Problem;
use crate::number;
use crate::port::Console;
use crate::print::Style;
use crate::syntax::Source;
use crate::syntax::source::unify_line_ends;
use crate::value::{self, Alarm};
use crate::vm::Failure;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use thiserror::Error;

/// A Scheme with its own definitions, memory and output. Its console has no input.
///
/// It needs 1 MiB of the thread's stack, and refuses expressions nested more than 300 deep.
pub struct Interpreter {
    evaluator: Evaluator,
    output: Rc<RefCell<String>>,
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

struct Capture {
    output: Rc<RefCell<String>>,
    limit: usize,
}

impl Console for Capture {
    fn write(&mut self, text: &str) -> std::io::Result<()> {
        let mut output = self.output.borrow_mut();
        if output.len() + text.len() > self.limit {
            return Err(std::io::ErrorKind::OutOfMemory.into());
        }
        output.push_str(text);
        Ok(())
    }
}

impl Interpreter {
    /// An interpreter with the Huffman code loaded, and the default limits.
    pub fn new() -> Interpreter {
        Interpreter::with_options(&Options::default())
    }

    /// An interpreter that is set up as `options` say.
    pub fn with_options(options: &Options) -> Interpreter {
        let output = Rc::<RefCell<String>>::default();
        let console = Capture { output: output.clone(), limit: options.heap_mib.max(1).saturating_mul(1 << 20) };
        Interpreter { evaluator: Evaluator::new(options, Box::new(console)), output }
    }

    /// Evaluates each form of `text`, and gives the value of the last. It stops at the first error.
    /// From a text that starts with `#lang sicp` on, the interpreter follows that dialect.
    pub fn eval(&mut self, text: &str) -> Result<Value, Error> {
        let outcome = self.evaluator.evaluate_all(Source::new("text", &unify_line_ends(text.to_owned())));
        let copy = outcome.and_then(|last| self.copy(last.map_or(value::Value::UNSPECIFIC, |last| last.value)));
        let copy = copy.map_err(|failure| {
            let error = self.error(&failure);
            self.evaluator.recover();
            error
        });
        let lost = self.evaluator.flush_files().into_iter().next();
        copy.and_then(|value| lost.map_or(Ok(value), |message| Err(Error::Runtime(message))))
    }

    /// What has been printed since the last call.
    pub fn take_output(&mut self) -> String {
        self.output.take()
    }

    /// A handle with which another thread can stop an evaluation.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.evaluator.vm.runtime.heap.alarm.clone())
    }

    fn copy(&mut self, value: value::Value) -> Result<Value, Box<Failure>> {
        Ok(Value {
            written: self.evaluator.runtime().print(value, Style::WRITE).map_err(Failure::of)?,
            integer: number::as_integer(value).and_then(|n| i64::try_from(&*n).ok()),
            real: number::as_f64(value),
            string: value.to_text(),
            truth: [false, true].into_iter().find(|&truth| value == truth.into()),
        })
    }

    fn error(&mut self, failure: &Failure) -> Error {
        let message = self.evaluator.runtime().message(&failure.problem, &failure.irritants);
        match &failure.problem {
            Problem::TooDeep => Error::TooDeep,
            Problem::OutOfMemory | Problem::OutputClosed => Error::OutOfMemory,
            Problem::Interrupted => Error::Interrupted,
            Problem::Exit(code) => Error::Exit(*code),
            problem if problem.is_from_reader() || matches!(problem, Problem::Syntax(_)) => Error::Syntax(message),
            _ => Error::Runtime(message),
        }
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
