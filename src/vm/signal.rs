//! Errors. A fault becomes a condition for the library's `%signal`, which runs the handlers in
//! Scheme. If none takes it, the VM stops with a [`Failure`], and only then works out where it was.

use super::stack::Frame;
use super::{At, Next, Pause, Stop, Vm, World};
use crate::compile::{Code, Instruction, Op};
use crate::fault::{Fault, Problem};
use crate::source::Origin;
use crate::source::Span;
use crate::value::{Compiled, Root, Symbol, Value};
use std::rc::Rc;

/// A backtrace ends after this many different places.
const MOST_PLACES: usize = 1000;

/// An error that ended a run. Its values are good until the next run.
pub struct Failure {
    pub problem: Problem,
    pub irritants: Vec<Value>,
    /// The places in the user's code that were waiting, innermost first.
    pub backtrace: Vec<Place>,
    /// The innermost bundled procedure, if the error arose inside one.
    pub inside: Option<Symbol>,
    /// Whether an object that is not applicable was the operator of the call at the first place.
    pub was_operator: bool,
    /// Takes a value to go on with.
    pub continuation: Option<Root>,
}

#[derive(Clone)]
pub struct Place {
    pub origin: Rc<Origin>,
    pub span: Span,
    pub procedure: Option<Symbol>,
    pub is_top_level: bool,
    /// How many frames in a row wait here.
    pub times: usize,
}

/// A tail call. Its own frame is gone, so it is known by the depth and the return address of that frame.
pub struct Mark {
    code: *const Code,
    ip: *const Instruction,
    frame: (usize, Option<Value>),
}

impl Mark {
    fn code(&self) -> &Code {
        // SAFETY: each collection calls `keep_alive`.
        unsafe { &*self.code }
    }

    /// The bottom frame of the stack has lent its return address to a segment, so any will do for it.
    fn returns_to(&self, address: Value) -> bool {
        self.frame.1.is_none_or(|own| own == address)
    }

    pub fn keep_alive(&self) {
        self.code().head().keep();
    }
}

impl Failure {
    /// For a fault that arose outside the VM.
    pub fn of(fault: Fault) -> Box<Failure> {
        let backtrace = Place::of(&fault).into_iter().collect();
        Box::new(Failure {
            problem: fault.0.problem,
            irritants: fault.0.irritants,
            backtrace,
            inside: None,
            was_operator: false,
            continuation: None,
        })
    }

    fn add(&mut self, code: &Code, ip: *const Instruction) {
        let (origin, Some(note)) = (&code.lambda.origin, code.note(ip)) else { return };
        if code.is_form()
            && self.backtrace.last().is_some_and(|last| last.is_top_level && Rc::ptr_eq(&last.origin, origin))
        {
            // An earlier pass over the same form, which stopped to run a macro.
            return;
        }
        if origin.is_bundled() {
            if self.backtrace.is_empty() && !origin.is_library() {
                self.inside = self.inside.or(note.procedure);
            }
        } else if let Some(last) =
            self.backtrace.last_mut().filter(|last| Rc::ptr_eq(&last.origin, origin) && last.span == note.span)
        {
            last.times += 1;
        } else {
            self.backtrace.push(Place {
                origin: origin.clone(),
                span: note.span,
                procedure: note.procedure,
                is_top_level: code.is_form(),
                times: 1,
            });
        }
    }
}

impl Place {
    fn of(fault: &Fault) -> Option<Place> {
        Some(Place {
            origin: fault.0.origin.clone()?,
            span: fault.0.span?,
            procedure: None,
            is_top_level: true,
            times: 1,
        })
    }
}

impl<W: World> Vm<W> {
    /// Notes the tail call `at`, if it is the user's.
    #[inline]
    pub(super) fn mark(&mut self, at: At) {
        if let Some(code) = self.stack.code(at.fp).filter(|code| !code.is_bundled) {
            self.mark = Some(Mark {
                code,
                ip: at.ip,
                frame: (self.stack.tail.depth + at.fp, (at.fp > 1).then(|| self.stack.get(at.fp - 1))),
            });
        }
    }

    /// Replaces the call at `fp`, which failed, by one that signals the fault. Returns its number of arguments.
    #[cold]
    pub(super) fn prepare_signal(&mut self, fault: Fault, fp: usize, count: usize) -> Result<usize, Stop> {
        if fault.0.problem == Problem::WantsInput {
            return Err(Stop::Paused(Pause::Call(fp, count)));
        } else if !fault.0.problem.is_catchable() {
            return Err(Stop::Failed(self.abort(fault, fp, None)));
        }
        self.syntax_place = Place::of(&fault);
        let fault = if self.returns_to_library(fp) { fault.replaceable(false) } else { fault };
        let arguments = self.world.heap.list(self.stack.arguments(fp, count));
        let call = self.world.heap.cons(self.stack.get(fp), arguments);
        self.was_operator = false;
        let (signal, condition) =
            (self.world.library_value("%signal-call"), fault.into_condition(&mut self.world.heap));
        Ok(self.stack.put_call(fp, signal, &[condition, call]))
    }

    /// MIT offers to replace an argument only if the call returns to interpreted code, as a promise's body does there.
    fn returns_to_library(&self, fp: usize) -> bool {
        let (words, end) = self
            .stack
            .tail
            .split()
            .filter(|_| fp == 1)
            .map_or((&self.stack.words[..], fp), |(words, _)| (words, self.stack.tail.end));
        let caller = Frame::all_below(words, end).next().and_then(|frame| words[frame.fp].get().as_code());
        caller.is_some_and(|code| {
            code.lambda.origin.is_library()
                && !code.lambda.origin.is_evaluator()
                && code.lambda.name.is_none_or(|name| self.world.symbols.name(name) != "force")
        })
    }

    /// Goes on from an instruction that cannot do its work: to its site's plain call, or else to an
    /// error about the variable `name`.
    #[cold]
    pub(super) fn fall_back(&mut self, at: At, variable: Option<(Symbol, Value)>) -> Next {
        if let Some(ip) = self.stack.code(at.fp).and_then(|code| code.fallback(at.ip)) {
            return Ok(At { ip, ..at });
        }
        let is_assignment = at.instruction().op == Op::SetGlobal;
        let fault = match variable {
            Some((name, _)) if is_assignment => Problem::UnboundAssignment.with(&[name.into()]),
            Some((name, Value::UNBOUND)) => Problem::Unbound.with(&[name.into()]),
            Some((name, _)) => Problem::Unassigned.with(&[name.into()]),
            None => Problem::Other("An inlined call has no plain form.").into(),
        };
        self.syntax_place = None;
        let condition = fault.into_condition(&mut self.world.heap);
        self.call_from_trap(at, "%signal-variable", &[condition])
    }

    /// Stops for a fault that no handler may catch. The frame at `fp` is running `ip`, or is still being entered.
    #[cold]
    pub(super) fn abort(&mut self, fault: Fault, fp: usize, ip: Option<*const Instruction>) -> Box<Failure> {
        let mut failure = Failure::of(fault);
        // A recursion's last call says more than the first instruction of its callee.
        if let Some((code, ip)) = self.stack.code(fp).zip(ip).filter(|_| failure.problem != Problem::TooDeep) {
            failure.add(code, ip);
        }
        self.trace_back(&mut failure, fp, ip.is_none());
        failure
    }

    /// Stops for a raised object that no handler took.
    pub(super) fn fail(&mut self, raised: Value, fp: usize) -> Stop {
        let (problem, irritants) = raised
            .as_condition()
            .map_or((Problem::Raised, vec![raised]), |(problem, irritants)| (problem.clone(), irritants));
        let mut failure = Failure::of(problem.with(&irritants));
        failure.was_operator = self.was_operator;
        failure.backtrace.extend(self.syntax_place.take());
        self.trace_back(&mut failure, fp, true);
        failure.continuation = self.capture(fp).ok().map(|continuation| self.world.heap.root(continuation));
        Stop::Failed(failure)
    }

    fn trace_back(&self, failure: &mut Failure, fp: usize, mut callee_is_bundled: bool) {
        let mut piece = Some((&self.stack.words[..], fp, self.stack.tail));
        while let Some((words, mut above, tail)) = piece.filter(|_| failure.backtrace.len() < MOST_PLACES) {
            for frame in Frame::all_below(words, above) {
                let callee = (tail.depth + above, words[above - 1].get());
                if let Some(mark) = self
                    .mark
                    .as_ref()
                    .filter(|mark| callee_is_bundled && mark.frame.0 == callee.0 && mark.returns_to(callee.1))
                {
                    failure.add(mark.code(), mark.ip);
                }
                let code = words[frame.fp].get().as_code();
                code.inspect(|code| failure.add(code, frame.ip));
                (above, callee_is_bundled) = (frame.fp, code.is_some_and(|code| code.is_bundled));
            }
            piece = tail.split().map(|(words, under)| (words, tail.end, under));
        }
    }
}
