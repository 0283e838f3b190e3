//! The virtual machine: a register machine whose stack is data.
//!
//! `dispatch` runs the common cases with raw pointers. Everything unusual leaves it for the safe
//! code of the other modules, which says where to go on: `call` for calls and control operations,
//! `stack` for safe points and continuations, `signal` for errors.

pub mod arithmetic;
mod call;
mod dispatch;
mod signal;
mod stack;

pub use call::Control;
pub use signal::{Failure, Place};

use crate::compile::Instruction;
use crate::runtime::Runtime;
use crate::value::Value;
use signal::Mark;
use stack::Stack;

pub struct Vm {
    pub runtime: Runtime,
    stack: Stack,
    /// The user's last tail call that may have led into bundled code.
    mark: Option<Mark>,
    /// Where the reader or the expander found the last error, if they found it.
    syntax_place: Option<Place>,
    /// Whether the last call that failed did so because its own operator, in the user's code, is no procedure.
    was_operator: bool,
    /// Whether `parallel-execute` is running, and the instructions left until it switches.
    interleaving: bool,
    quantum: usize,
}

/// The next instruction, and the index of its frame.
#[derive(Clone, Copy)]
struct At {
    ip: *const Instruction,
    fp: usize,
}

impl At {
    fn instruction<'c>(self) -> &'c Instruction {
        // SAFETY: the closure in the frame keeps its code alive.
        unsafe { &*self.ip }
    }
}

/// Why the dispatch loop ends.
enum Stop {
    Done(Value),
    Failed(Box<Failure>),
    /// Go on in the other instance of the loop.
    Switch(At),
}

type Next = Result<At, Stop>;

impl Vm {
    /// `stack_limit` is in bytes.
    pub fn new(runtime: Runtime, stack_limit: usize) -> Vm {
        Vm {
            stack: Stack::new(stack_limit, runtime.heap.alarm.clone()),
            runtime,
            mark: None,
            syntax_place: None,
            was_operator: false,
            interleaving: false,
            quantum: 0,
        }
    }

    /// Calls a procedure on an empty stack, and runs until it returns or fails.
    pub fn run(&mut self, procedure: Value, arguments: &[Value]) -> Result<Value, Box<Failure>> {
        self.stack.clear();
        (self.mark, self.interleaving) = (None, false);
        self.reset_alarm();
        self.runtime.heap.alarm.ring();
        let count = self.stack.put_call(1, procedure, arguments);
        let mut next = self.call(1, count);
        loop {
            next = match next {
                Ok(at) | Err(Stop::Switch(at)) if self.interleaving => Err(self.dispatch::<true>(at)),
                Ok(at) | Err(Stop::Switch(at)) => Err(self.dispatch::<false>(at)),
                Err(Stop::Done(value)) => return Ok(value),
                Err(Stop::Failed(failure)) => return Err(failure),
            };
        }
    }
}
