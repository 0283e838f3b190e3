//! What can go wrong while a program runs, in MIT Scheme's words.
//!
//! A [`Problem`] is a message with `~s` where values belong. They are printed only if the error is
//! reported, since printing a procedure gives it a number that the rest of a transcript shows.

use crate::source::{Origin, Span};
use crate::value::{Foreign, Halt, Heap, Kind, Value};
use std::rc::Rc;
use thiserror::Error;

pub type Result<T = Value> = std::result::Result<T, Fault>;

#[derive(Debug, Error)]
#[error("{}", .0.problem)]
pub struct Fault(pub Box<Details>);

pub struct Details {
    pub problem: Problem,
    /// These point into the heap, so a fault must become a condition before the next collection.
    pub irritants: Vec<Value>,
    /// Where the reader or the expander found it.
    pub span: Option<Span>,
    pub origin: Option<Rc<Origin>>,
}

impl std::fmt::Debug for Details {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.problem.fmt(out)
    }
}

#[derive(Clone, Debug, PartialEq, Error)]
pub enum Problem {
    /// From `error`: the first irritant is the message.
    #[error("~e")]
    Simple,
    #[error("The object ~s was raised.")]
    Raised,
    #[error("Unbound variable: ~s")]
    Unbound,
    #[error("Unbound variable: ~s")]
    UnboundAssignment,
    #[error("Unassigned variable: ~s")]
    Unassigned,
    #[error("The object ~s is not applicable.")]
    NotApplicable,
    #[error("The procedure ~s has been called with {given} argument{}; it requires {}.", plural(*.given), arity(*.least, *.most))]
    Arity { given: usize, least: usize, most: Option<usize> },
    #[error("The object ~s, passed as {0}, is not {1}.")]
    WrongType(Argument, &'static str),
    #[error("The object ~s, passed as {0}, is not in the correct range.")]
    BadRange(Argument),
    #[error("Division by zero signalled by {0}.")]
    DivisionByZero(&'static str),
    #[error("{0}")]
    Syntax(&'static str),
    #[error("{0}")]
    Read(&'static str),
    #[error("Premature EOF on ~s")]
    Unclosed,
    #[error("Unbalanced close parenthesis: ~s")]
    Unbalanced,
    #[error("Illegal character: ~s")]
    IllegalCharacter,
    #[error("Unable to {0} file ~s because: {1}.")]
    File(&'static str, String),
    #[error("Unable to enter directory ~s because: {0}.")]
    Folder(&'static str),
    #[error("{0}")]
    Other(&'static str),
    #[error("Limit exceeded: {0}")]
    Limit(String),

    // No handler can catch the rest.
    #[error("Aborting!: maximum recursion depth exceeded")]
    TooDeep,
    #[error("Aborting!: out of memory")]
    OutOfMemory,
    #[error("Quit!")]
    Interrupted,
    #[error("End of input stream reached.")]
    EndOfInput,
    /// The console has no more text yet. The call is made again when it has.
    #[error("Waiting for input.")]
    WantsInput,
    #[error("Exit with code {0}")]
    Exit(u8),
    /// From `(restart n)`, for the REPL to carry out.
    #[error("Abort!")]
    Restart(usize),
    /// From a command such as `,up`, for MIT's REPL to carry out.
    #[error("{0}")]
    Move(Move),
}

/// To which level of MIT's REPL, and what it says there.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Error)]
pub enum Move {
    #[error("Quit!")]
    Top,
    #[error("Up!")]
    Up,
    #[error("")]
    Down,
}

/// Which argument of which procedure was wrong.
#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    /// Empty until the VM fills in the name of the primitive that failed.
    pub procedure: String,
    /// From 1. MIT gives it for its own primitives only.
    pub position: Option<usize>,
    /// Whether MIT offers to go on with another argument.
    pub replaceable: bool,
}

impl std::fmt::Display for Argument {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.position.and_then(|position| ["first", "second", "third"].get(position.checked_sub(1)?)) {
            Some(ordinal) => write!(out, "the {ordinal} argument to {}", self.procedure),
            None => write!(out, "an argument to {}", self.procedure),
        }
    }
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

fn arity(least: usize, most: Option<usize>) -> String {
    match most {
        Some(most) if most == least => format!("exactly {least} argument{}", plural(least)),
        Some(most) => format!("between {least} and {most} arguments"),
        None => format!("at least {least} argument{}", plural(least)),
    }
}

impl Problem {
    #[cold]
    pub fn with(self, irritants: &[Value]) -> Fault {
        Fault(Box::new(Details { problem: self, irritants: irritants.to_vec(), span: None, origin: None }))
    }

    pub fn is_catchable(&self) -> bool {
        use Problem::*;
        !matches!(self, TooDeep | OutOfMemory | Interrupted | EndOfInput | WantsInput | Exit(_) | Restart(_) | Move(_))
    }

    /// Whether a program can go on with another value in place of the first irritant.
    pub fn takes_value(&self) -> bool {
        match self {
            Problem::WrongType(argument, _) | Problem::BadRange(argument) => argument.replaceable,
            _ => matches!(self, Problem::Unbound | Problem::Unassigned | Problem::NotApplicable),
        }
    }

    pub fn is_from_reader(&self) -> bool {
        matches!(self, Problem::Read(_) | Problem::Unclosed | Problem::Unbalanced | Problem::IllegalCharacter)
    }

    /// The name of MIT's condition type.
    pub fn type_name(&self) -> &'static str {
        match self {
            Problem::Unbound | Problem::UnboundAssignment => "unbound-variable",
            Problem::Unassigned => "unassigned-variable",
            Problem::NotApplicable => "inapplicable-object",
            Problem::Arity { .. } => "wrong-number-of-arguments",
            Problem::WrongType(..) => "wrong-type-argument",
            Problem::BadRange(_) => "bad-range-argument",
            Problem::DivisionByZero(_) => "divide-by-zero",
            Problem::Syntax(_) => "ill-formed-special-form",
            Problem::File(..) | Problem::Folder(_) => "file-operation-error",
            _ if self.is_from_reader() => "parse-error",
            _ => "simple-error",
        }
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Fault {
        problem.with(&[])
    }
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Fault {
        match halt {
            Halt::OutOfMemory => Problem::OutOfMemory.into(),
            Halt::Interrupted => Problem::Interrupted.into(),
        }
    }
}

impl Foreign for Problem {}

impl Value {
    /// The problem and the irritants of a condition.
    pub fn as_condition<'h>(self) -> Option<(&'h Problem, Vec<Value>)> {
        let [problem, irritants] = self.unpack(Kind::Condition)?;
        Some((problem.as_foreign()?, irritants.items().collect()))
    }
}

/// How deep expressions may nest. The expander and the compiler recurse, so it must suit the thread's stack.
#[derive(Clone, Copy, Debug)]
pub struct NestingLimit(pub usize);

impl NestingLimit {
    pub fn check(self, depth: usize) -> Result<()> {
        if depth < self.0 {
            return Ok(());
        }
        Err(Problem::Limit(format!("expressions may nest at most {} deep", self.0)).into())
    }
}

const SOME_ARGUMENT: Argument = Argument { procedure: String::new(), position: None, replaceable: false };

pub fn wrong_type(object: Value) -> Fault {
    is_not(object, "the correct type")
}

pub fn is_not(object: Value, expected: &'static str) -> Fault {
    Problem::WrongType(SOME_ARGUMENT, expected).with(&[object])
}

pub fn bad_range(object: Value) -> Fault {
    Problem::BadRange(SOME_ARGUMENT).with(&[object])
}

impl Fault {
    /// The object that handlers get.
    pub fn into_condition(self, heap: &mut Heap) -> Value {
        if let (Problem::Raised, &[payload]) = (&self.0.problem, &self.0.irritants[..]) {
            return payload;
        }
        let fields = [heap.foreign(self.0.problem), heap.list(&self.0.irritants), Value::NIL];
        heap.object(Kind::Condition, &fields)
    }

    fn edit_argument(mut self, edit: impl FnOnce(&mut Argument)) -> Fault {
        if let Problem::WrongType(argument, _) | Problem::BadRange(argument) = &mut self.0.problem {
            edit(argument);
        }
        self
    }

    /// Names the procedure that refused the argument, unless one is named already.
    pub fn by(self, procedure: &str) -> Fault {
        self.edit_argument(|argument| {
            if argument.procedure.is_empty() {
                argument.procedure = procedure.to_owned();
            }
        })
    }

    pub fn position(self, position: usize) -> Fault {
        self.edit_argument(|argument| argument.position = Some(position))
    }

    pub fn replaceable(self, replaceable: bool) -> Fault {
        self.edit_argument(|argument| argument.replaceable = replaceable)
    }

    /// The way in which MIT's own primitives refuse an argument.
    pub fn operand(self, position: usize) -> Fault {
        self.position(position).replaceable(true)
    }

    pub fn within(mut self, origin: Rc<Origin>) -> Fault {
        self.0.origin.get_or_insert(origin);
        self
    }

    /// Gives the place, unless a closer one is known.
    pub fn at(mut self, span: Span) -> Fault {
        self.0.span.get_or_insert(span);
        self
    }
}
