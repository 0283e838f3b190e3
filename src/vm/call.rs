//! Calls that the dispatch loop does not make itself: first calls, optional and rest parameters,
//! continuations, and the control operations, which say what to call next instead of calling it.

use super::stack::Tail;
use super::{At, Next, Stop, Vm, World};
use crate::compile::{Code, Compiler, Op, Role};
use crate::fault::{Problem, Result, wrong_type};
use crate::value::environment::Global;
use crate::value::{Kind, Signature, Value};

pub type Function<W> = fn(&mut W, &[Value]) -> Result;

/// What a primitive does.
pub enum Body<W> {
    Function(Function<W>),
    Control(Control),
}

impl<W: World> Body<W> {
    #[inline(always)]
    pub fn function_of(primitive: Value) -> Option<Function<W>> {
        if let Body::Function(function) = primitive.primitive_body()? { Some(*function) } else { None }
    }
}

/// The primitives that need the VM.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    Apply,
    /// `apply` for a traced procedure, past its tracer.
    ApplyUntraced,
    CallWithContinuation,
    /// Calls a thunk in a continuation, with no winding.
    CallWithin,
    /// Calls a procedure with the depth of the stack.
    CallWithDepth,
    /// Turns the interleaving of `parallel-execute` on or off.
    Interleave,
    /// Stops with an error that no handler took.
    Fail,
}

/// What a step of calling leads to.
enum Step {
    Run(At),
    /// Call what is now laid out in this frame, with this many arguments.
    Call(usize, usize),
    Stop(Stop),
}

impl<W: World> Vm<W> {
    /// Calls the procedure in the frame at `fp`.
    #[inline(never)]
    pub(super) fn call(&mut self, mut fp: usize, mut count: usize) -> Next {
        loop {
            match self.step(fp, count) {
                Ok(Step::Run(at)) => return self.poll(at),
                Ok(Step::Call(next_fp, next_count)) => (fp, count) = (next_fp, next_count),
                Ok(Step::Stop(stop)) => return Err(stop),
                Err(fault) => count = self.prepare_signal(fault, fp, count)?,
            }
        }
    }

    /// Like `unusual_call`, for what is no closure. A continuation needs none of its checks.
    #[inline(never)]
    pub(super) fn call_other(&mut self, at: At, procedure: Value, is_tail: bool) -> Next {
        if !procedure.is(Kind::Continuation) {
            return self.unusual_call(at, procedure, is_tail);
        }
        self.stack.words[at.fp].set(procedure);
        self.call(at.fp, at.instruction().count.into())
    }

    /// Finishes the call instruction `at`, whose frame is laid out but for the procedure.
    /// That is no plain closure, or has no shortcut yet.
    #[inline(never)]
    pub(super) fn unusual_call(&mut self, at: At, procedure: Value, is_tail: bool) -> Next {
        let (fp, count) = (at.fp, at.instruction().count.into());
        // SAFETY: these instructions hold the address of a cell, and cells live as long as the interpreter.
        let global = matches!(at.instruction().op, Op::CallGlobal | Op::TailCallGlobal)
            .then(|| unsafe { &*(at.instruction().payload as *const Global) });
        if let Some(ip) = procedure.as_code().and_then(|code| code.entry_for(count)) {
            if let Some(global) = global {
                // SAFETY: the procedure was just read from that cell.
                unsafe { global.set_shortcut(count, ip.cast()) };
            }
            self.stack.words[fp].set(procedure);
            return self.poll(At { ip, fp });
        }
        let mut fault = None;
        if let Some(primitive) = procedure.as_primitive().filter(|primitive| primitive.accepts(count))
            && let Some(function) = Body::function_of(procedure)
        {
            match function(&mut self.world, self.stack.arguments(fp, count)) {
                Ok(value) => return self.poll(self.stack.return_value(fp, value)),
                Err(failed) => fault = Some(failed.by(primitive.name)),
            }
        }
        let caller = if is_tail { fp } else { fp - usize::from(at.instruction().c) };
        let is_users = self.stack.code(caller).is_some_and(|code| !code.is_bundled);
        if is_tail {
            self.mark(at);
        }
        self.stack.words[fp].set(procedure);
        if let Some(name) = global.filter(|_| procedure.is_missing()).map(|global| global.name.into()) {
            self.stack.words[fp].set(name);
            fault =
                Some(if procedure == Value::UNBOUND { Problem::Unbound } else { Problem::Unassigned }.with(&[name]));
        } else if !procedure.is_procedure() {
            fault = Some(Problem::NotApplicable.with(&[procedure]));
        }
        let Some(fault) = fault else { return self.call(fp, count) };
        let count = self.prepare_signal(fault, fp, count)?;
        self.was_operator = is_users;
        self.call(fp, count)
    }

    /// Calls a procedure of the library between two instructions.
    pub(super) fn call_from_trap(&mut self, at: At, name: &str, arguments: &[Value]) -> Next {
        let (fp, procedure) = (self.stack.trap(at), self.world.library_value(name));
        let count = self.stack.put_call(fp, procedure, arguments);
        self.call(fp, count)
    }

    /// Goes on after a trap. If it was for a missing value, its result stands in.
    pub(super) fn end_trap(&mut self, fp: usize) -> At {
        let (at, result) = self.stack.untrap(fp);
        let instruction = at.instruction();
        let Some([value]) =
            result.unpack(Kind::Box).filter(|_| matches!(instruction.op.alone(), Op::Global | Op::Check))
        else {
            return at;
        };
        self.stack.words[at.fp + usize::from(instruction.a)].set(value);
        At { ip: at.ip.wrapping_add(1), ..at }
    }

    /// Lets the scheduler of `parallel-execute` choose who goes on, unless bundled code is running.
    pub(super) fn preempt(&mut self, at: At) -> Next {
        let running = self.stack.code(at.fp).filter(|code| code.note(at.ip).is_some());
        if running.is_none_or(|code| code.is_bundled && !code.lambda.origin.is_evaluator()) {
            return Ok(at);
        }
        // Turns of every scale, from one instruction to hundreds, so that any order can come up.
        let scale = self.world.random().u32(1..=8);
        self.quantum = self.world.random().usize(..1 << scale);
        self.call_from_trap(at, "%preempt", &[])
    }

    fn step(&mut self, fp: usize, count: usize) -> Result<Step> {
        let procedure = self.stack.get(fp);
        if let Some(code) = procedure.as_code() {
            if code.arity() == count {
                return Ok(Step::Run(At { ip: code.entry(), fp }));
            }
            let Some(tracer) = code.tracer() else { return self.enter(code, fp, count) };
            let arguments = self.world.heap.list(self.stack.arguments(fp, count));
            return Ok(self.then_call(fp, tracer.get(), &[procedure, arguments]));
        }
        if let Some(primitive) = procedure.as_primitive() {
            return self.primitive(primitive, fp, count).map_err(|fault| fault.by(primitive.name));
        }
        let Some([.., winds]) = procedure.unpack::<3>(Kind::Continuation) else {
            return Err(Problem::NotApplicable.with(&[procedure]));
        };
        let value =
            if count == 1 { self.stack.get(fp + 1) } else { self.world.heap.values(self.stack.arguments(fp, count)) };
        if winds != self.world.winds.get() {
            let throw = self.world.library_value("%throw");
            return Ok(self.then_call(fp, throw, &[procedure, value]));
        }
        self.reinstate(procedure)?;
        Ok(Step::Run(self.stack.return_value(1, value)))
    }

    fn then_call(&mut self, fp: usize, procedure: Value, arguments: &[Value]) -> Step {
        Step::Call(fp, self.stack.put_call(fp, procedure, arguments))
    }

    fn enter(&mut self, code: &Code, fp: usize, count: usize) -> Result<Step> {
        let lambda = &code.lambda;
        if count < lambda.required || lambda.most().is_some_and(|most| count > most) {
            return Err(Problem::Arity { given: count, least: lambda.required, most: lambda.most() }
                .with(&[self.stack.get(fp)]));
        }
        if !code.is_compiled() {
            let procedure = self.stack.get(fp);
            if let (Role::Interpreted, [interpreter, ..]) = (&code.role, procedure.captures()) {
                let arguments = self.world.heap.list(self.stack.arguments(fp, count));
                return Ok(self.then_call(fp, interpreter.get(), &[procedure, arguments]));
            }
            // This way has no safe point.
            if !self.world.heap.wants_collection()
                && let Some(result) = code.define_at_once(&mut self.world.heap)
            {
                return Ok(Step::Run(self.stack.return_value(fp, result)));
            }
            let (nesting_limit, function_of) =
                (self.world.nesting_limit(), |it| Some(Body::<W>::function_of(it)? as usize));
            code.compile(Compiler { heap: &mut self.world.heap, nesting_limit, function_of })?;
        }
        self.stack.make_room(fp + lambda.parameters.len());
        let fixed = lambda.parameters.len() - usize::from(lambda.has_rest);
        let arguments = &self.stack.words[fp + 1..];
        (count..fixed).for_each(|missing| arguments[missing].set(Value::DEFAULT));
        if lambda.has_rest {
            arguments[fixed].set(
                (fixed..count).rfold(Value::NIL, |rest, index| self.world.heap.cons(arguments[index].get(), rest)),
            );
        }
        Ok(Step::Run(At { ip: code.entry(), fp }))
    }

    fn primitive(&mut self, primitive: &Signature, fp: usize, count: usize) -> Result<Step> {
        if !primitive.accepts(count) {
            return Err(Problem::Arity { given: count, least: primitive.least, most: primitive.most() }
                .with(&[self.stack.get(fp)]));
        }
        let procedure = self.stack.get(fp);
        match *procedure.primitive_body().ok_or_else(|| Problem::NotApplicable.with(&[procedure]))? {
            Body::Function(function) => {
                let value = function(&mut self.world, self.stack.arguments(fp, count))?;
                Ok(Step::Run(self.stack.return_value(fp, value)))
            }
            Body::Control(control) => self.control(control, fp, count),
        }
    }

    fn control(&mut self, control: Control, fp: usize, count: usize) -> Result<Step> {
        let first = self.stack.get(fp + 1);
        Ok(match control {
            Control::Apply | Control::ApplyUntraced => {
                let count = self.spread(fp, count)?;
                match first.as_code().filter(|_| control == Control::ApplyUntraced) {
                    Some(code) => self.enter(code, fp, count)?,
                    None => Step::Call(fp, count),
                }
            }
            Control::CallWithContinuation => {
                let continuation = self.capture(fp)?;
                self.then_call(1, first, &[continuation])
            }
            Control::CallWithin => {
                let thunk = self.stack.get(fp + 2);
                self.reinstate(first)?;
                self.then_call(1, thunk, &[])
            }
            Control::CallWithDepth => self.then_call(fp, first, &[Value::count(self.stack.tail.depth + fp)]),
            Control::Interleave => {
                self.interleaving = first.is_true();
                Step::Stop(Stop::Switch(self.stack.return_value(fp, Value::UNSPECIFIC)))
            }
            Control::Fail => Step::Stop(self.fail(first, fp)),
        })
    }

    /// Turns the frame of `(apply procedure argument… list)` into the call that it stands for.
    fn spread(&mut self, fp: usize, count: usize) -> Result<usize> {
        let list = if count > 1 { self.stack.get(fp + count) } else { Value::NIL };
        let mut arguments = std::mem::take(&mut self.stack.scratch);
        arguments.clear();
        arguments.extend((2..count).map(|index| self.stack.get(fp + index)));
        let leading = arguments.len();
        let mut items = list.items();
        arguments.extend(&mut items);
        if items.rest != Value::NIL {
            return Err(Problem::Other("apply: Improper argument list ~s")
                .with(&[self.world.heap.list_onto(&arguments[..leading], list)]));
        }
        let count = self.stack.put_call(fp, self.stack.get(fp + 1), &arguments);
        self.stack.scratch = arguments;
        Ok(count)
    }

    /// The continuation of the frame at `fp`. The stack is empty afterwards.
    pub(super) fn capture(&mut self, fp: usize) -> Result {
        self.spill(fp)?;
        let Tail { segment, end, .. } = self.stack.tail;
        let fields = [segment, Value::count(end), self.world.winds.get(), self.world.dynamic.get()];
        Ok(self.world.heap.object(Kind::Continuation, &fields))
    }

    fn reinstate(&mut self, continuation: Value) -> Result<()> {
        let [segment, end, winds, dynamic] =
            continuation.unpack(Kind::Continuation).ok_or_else(|| wrong_type(continuation))?;
        self.stack.tail = Tail::of(segment, end);
        self.world.winds.set(winds);
        self.world.dynamic.set(dynamic);
        Ok(())
    }
}
