//! The virtual machine: a register machine whose stack is data.
//!
//! `dispatch` runs the common cases with raw pointers. Everything unusual leaves it for the safe
//! code of the other modules, which says where to go on: `call` for calls and control operations,
//! `stack` for safe points and continuations, `signal` for errors.
//!
//! It never waits. When its fuel ends or a primitive needs the outside, it returns and can be resumed.

mod call;
mod dispatch;
mod signal;
mod stack;

pub use call::{Body, Control, Function};
pub use signal::{Failure, Place};
pub use stack::Tail;

use crate::compile::Instruction;
use crate::fault::NestingLimit;
use crate::value::{Memory, Value};
use signal::Mark;
use stack::Stack;
use std::ops::DerefMut;

/// What the VM needs besides the memory. The library provides it, and its primitives work on it.
pub trait World: DerefMut<Target = Memory> + 'static {
    /// One of the procedures in Scheme that the VM calls for errors, winds and threads.
    fn library_value(&mut self, name: &str) -> Value;
    /// Whether a primitive has left something that must go out before the program goes on.
    fn wants_pause(&self) -> bool;
    fn random(&mut self) -> &mut fastrand::Rng;
    fn nesting_limit(&self) -> NestingLimit;
}

pub struct Vm<W> {
    pub world: W,
    /// How many more calls and rounds of loops it may make, or `None` for no limit.
    pub fuel: Option<usize>,
    stack: Stack,
    paused: Option<Pause>,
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

/// How far a run has got.
pub enum Progress {
    /// The value is good until the next run.
    Done(Value),
    Failed(Box<Failure>),
    Paused,
    WantsInput,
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

/// Where to go on after a pause.
#[derive(Clone, Copy)]
enum Pause {
    At(At),
    /// With the call that is laid out in this frame, with this many arguments.
    Call(usize, usize),
}

/// Why the dispatch loop ends.
enum Stop {
    Done(Value),
    Failed(Box<Failure>),
    Paused(Pause),
    /// Go on in another instance of the loop.
    Switch(At),
}

type Next = Result<At, Stop>;

impl<W: World> Vm<W> {
    /// `stack_limit` is in bytes.
    pub fn new(world: W, stack_limit: usize) -> Vm<W> {
        let stack = Stack::new(stack_limit, world.heap.alarm.clone());
        let (fuel, paused, mark, syntax_place, was_operator, interleaving, quantum) = Default::default();
        Vm { world, fuel, stack, paused, mark, syntax_place, was_operator, interleaving, quantum }
    }

    /// Lays out a call on an empty stack, for `resume` to make.
    pub fn start(&mut self, procedure: Value, arguments: &[Value]) {
        self.stack.clear();
        (self.mark, self.interleaving) = (None, false);
        self.world.heap.alarm.ring();
        self.paused = Some(Pause::Call(1, self.stack.put_call(1, procedure, arguments)));
    }

    /// Runs as far as it can. `None` if nothing is under way.
    pub fn resume(&mut self) -> Option<Progress> {
        let mut next = match self.paused.take()? {
            Pause::At(at) => self.poll(at),
            Pause::Call(fp, count) => self.call(fp, count),
        };
        loop {
            next = match next {
                Ok(at) | Err(Stop::Switch(at)) => Err(match (self.interleaving, self.fuel) {
                    (true, _) => self.dispatch::<true, true>(at),
                    (false, Some(_)) => self.dispatch::<false, true>(at),
                    (false, None) => self.dispatch::<false, false>(at),
                }),
                Err(Stop::Done(value)) => return Some(Progress::Done(value)),
                Err(Stop::Failed(failure)) => return Some(Progress::Failed(failure)),
                Err(Stop::Paused(pause)) => {
                    self.paused = Some(pause);
                    return Some(if let Pause::At(_) = pause { Progress::Paused } else { Progress::WantsInput });
                }
            };
        }
    }
}
