//! Code generation for calls, tail calls and loops.
//!
//! A callee's frame overlaps the top of its caller's: a slot for the return address, one for the
//! procedure, then the arguments, which are computed in place. A tail call reuses the caller's frame.

use super::Op;
use super::assembler::{Assembler, Operand, Target, bit, bits};
use super::generate::{Generator, Location};
use super::instruction::{Instruction, Register};
use crate::expand::core::{Expr, Form, Lambda, Variable};
use crate::value::Effect;
use crate::value::environment::Global;
use std::rc::Rc;

/// How much of an expression is searched for a register before assuming that it is there.
const SEARCH_BUDGET: usize = 60;

impl Assembler {
    /// Reserves a callee's frame, and returns its register 0.
    fn open_frame(&mut self, arguments: usize) -> Register {
        let base = self.reserve() + 1;
        (0..=arguments).for_each(|_| _ = self.reserve());
        base
    }

    /// Completes and emits `call`, whose frame is at `base`. `operator` is a register that it reads.
    fn finish_call(
        &mut self,
        call: Instruction,
        operator: Register,
        base: Register,
        operands: &[Operand],
        target: Target,
    ) {
        // The call itself moves the first argument into place.
        let first = match operands.first() {
            Some(&Operand::Register(from)) => from,
            Some(&constant) => {
                self.load(base + 1, constant);
                base + 1
            }
            None => 0,
        };
        operands.iter().zip(base + 1..).skip(1).for_each(|(&operand, register)| self.load(register, operand));
        let reads = bits((base + 1..).take(operands.len()).skip(1)) | bit(first) | bit(operator);
        // The result may land on the return address, which is spent by then.
        let result = if let Target::Register(register) = target { register } else { base - 1 };
        self.emit_reading(Instruction { a: result, b: first, c: base, count: operands.len() as u8, ..call }, reads);
        self.top = base;
        self.deliver(Operand::Register(result), target);
    }

    pub fn call_global(&mut self, callee: &Rc<Global>, operands: &[Operand], target: Target) {
        let base = self.open_frame(operands.len());
        self.finish_call(Op::CallGlobal.of(0, 0, 0).with_address(Rc::as_ptr(callee)), 0, base, operands, target);
    }

    fn reserve_up_to(&mut self, last: usize) {
        (usize::from(self.top)..=last).for_each(|_| _ = self.reserve());
    }

    fn finish_tail_call(&mut self, call: Instruction, operands: &[Operand]) {
        let (a, b) = self.shuffle((1..).zip(operands.iter().copied()).collect());
        let reads = bits(1..=operands.len() as Register) & !bit(a) | bit(b) | bit(call.c);
        self.emit_reading(Instruction { a, b, count: operands.len() as u8, ..call }, reads);
    }

    pub fn tail_call_global(&mut self, callee: &Rc<Global>, operands: &[Operand]) {
        self.reserve_up_to(operands.len());
        self.finish_tail_call(Op::TailCallGlobal.of(0, 0, 0).with_address(Rc::as_ptr(callee)), operands);
    }
}

impl Generator<'_> {
    pub fn call(&mut self, operator: &Expr, operands: &[Expr], target: Target) {
        match &operator.form {
            Form::Local(variable) if let Some(lambda) = self.analysis.as_loop(variable) => {
                self.loop_call(variable, lambda, operands, target)
            }
            Form::Local(variable)
                if let Some(lambda) = self.analysis.as_small(variable)
                    && lambda.fixed_arity() == Some(operands.len()) =>
            {
                // The closure is still captured, so that its caller can be shown as it was written.
                self.locate(variable);
                self.copy(lambda, operands, target)
            }
            Form::Global(global)
                if !self.is_read_early(operator, operands) && self.inline(global, operands, target) => {}
            _ if target == Target::Return => self.tail_call(operator, operands),
            _ => self.nested_call(operator, operands, target),
        }
    }

    /// The positions of `count` operands, in the order of evaluation.
    pub fn order(&self, count: usize) -> impl Iterator<Item = usize> + use<> {
        let right_to_left = self.right_to_left;
        (0..count).map(move |index| if right_to_left { count - 1 - index } else { index })
    }

    /// Whether the operator must be evaluated before the operands, which might change it. Left to right, a
    /// program may assign its own globals but not those that it inherits.
    pub fn is_read_early(&self, operator: &Expr, operands: &[Expr]) -> bool {
        fn is_harmless(expr: &Expr) -> bool {
            match &expr.form {
                Form::Immediate(_) | Form::Constant(_) | Form::Local(_) | Form::Global(_) | Form::Lambda(_) => true,
                Form::Call(operator, operands) if let Form::Global(callee) = &operator.form => {
                    let is_pure = callee.value.get().as_primitive().is_some_and(|it| it.effect == Effect::None);
                    is_pure && callee.is_built_in() && operands.iter().all(is_harmless)
                }
                _ => false,
            }
        }
        !self.right_to_left
            && match &operator.form {
                Form::Global(global) => {
                    self.out.site.is_none() && !global.is_built_in() && !operands.iter().all(is_harmless)
                }
                _ => self.ready(operator).is_none(),
            }
    }

    fn early_operator(&mut self, operator: &Expr, operands: &[Expr]) -> Option<Register> {
        self.is_read_early(operator, operands).then(|| self.register(operator))
    }

    fn nested_call(&mut self, operator: &Expr, operands: &[Expr], target: Target) {
        let early = self.early_operator(operator, operands);
        let base = self.out.open_frame(operands.len());
        let arguments = self.arguments(operands, base + 1, |_, _| true);
        if let (Form::Global(global), None) = (&operator.form, early) {
            return self.out.finish_call(
                Op::CallGlobal.of(0, 0, 0).with_address(Rc::as_ptr(global)),
                0,
                base,
                &arguments,
                target,
            );
        }
        if let Form::Local(variable) = &operator.form
            && self.analysis.is_plain(variable)
            && let Location::Field(field) = self.locate(variable)
        {
            return self.out.finish_call(Op::CallCaptured.of(0, 0, 0).with(field.into()), 0, base, &arguments, target);
        }
        let callee = early.unwrap_or_else(|| self.register(operator));
        self.out.finish_call(Op::Call.of(0, 0, 0).with(callee.into()), callee, base, &arguments, target);
    }

    /// Evaluates operands that belong in the registers from `first` on. One that `may_place` goes
    /// straight there; one that needs no code stays where it is.
    fn arguments(
        &mut self,
        operands: &[Expr],
        first: Register,
        may_place: impl Fn(&Self, usize) -> bool,
    ) -> Vec<Operand> {
        let mut arguments = vec![Operand::Register(0); operands.len()];
        for index in self.order(operands.len()) {
            let home = first + index as Register;
            arguments[index] = if self.ready(&operands[index]).is_none() && may_place(self, index) {
                self.expression(&operands[index], Target::Register(home));
                Operand::Register(home)
            } else {
                self.operand(&operands[index])
            };
        }
        arguments
    }

    /// Like `arguments`, for registers that hold variables which the other operands, or the operator, may need.
    fn replacements(&mut self, operands: &[Expr], first: Register, operator: Option<&Expr>) -> Vec<Operand> {
        self.arguments(operands, first, |this, index| {
            let is_pending = |&(other, operand): &(usize, &Expr)| {
                other != index && ((other < index) == this.right_to_left || this.ready(operand).is_some())
            };
            let pending = operands.iter().enumerate().filter(is_pending).map(|(_, operand)| operand);
            !this.might_read(pending.chain(operator).collect(), first + index as Register)
        })
    }

    fn might_read(&self, mut pending: Vec<&Expr>, register: Register) -> bool {
        let is_there = |variable: &Rc<Variable>| {
            self.analysis.as_loop(variable).or_else(|| self.analysis.as_small(variable)).is_some()
                || self.locations.get(&Rc::as_ptr(variable)) == Some(&Location::Operand(Operand::Register(register)))
        };
        for _ in 0..SEARCH_BUDGET {
            match pending.pop().map(|expr| &expr.form) {
                None => return false,
                Some(Form::Local(variable) | Form::SetLocal(variable, _)) if is_there(variable) => return true,
                Some(form) => form.push_parts(&mut pending),
            }
        }
        true
    }

    fn tail_call(&mut self, operator: &Expr, operands: &[Expr]) {
        self.out.reserve_up_to(operands.len());
        let early = self.early_operator(operator, operands);
        let arguments = self.replacements(operands, 1, Some(operator));
        if let Form::Global(global) = &operator.form {
            if !self.is_bundled && global.value.get().as_code().is_some_and(|code| code.is_bundled) {
                self.out.emit(Op::Mark.of(0, 0, 0));
            }
            if early.is_none() {
                return self.out.tail_call_global(global, &arguments);
            }
        }
        let mut callee = early.unwrap_or_else(|| self.register(operator));
        let replacement = usize::from(callee).checked_sub(1).and_then(|index| arguments.get(index));
        if replacement.is_some_and(|&argument| argument != Operand::Register(callee)) {
            let spare = self.out.reserve();
            self.out.load(spare, Operand::Register(callee));
            callee = spare;
        }
        self.out.finish_tail_call(Op::TailCall.of(0, 0, callee), &arguments);
    }

    /// The first call of a loop lays out its body. The others, all in tail position there, jump back.
    fn loop_call(&mut self, variable: &Rc<Variable>, lambda: &Lambda, operands: &[Expr], target: Target) {
        if let Some(&(start, first)) = self.loops.get(&Rc::as_ptr(variable)) {
            let arguments = self.replacements(operands, first, None);
            let (to, from) = self.out.shuffle((first..).zip(arguments).collect());
            self.out.load(to, Operand::Register(from));
            return self.out.emit_jump(Op::Loop.of(0, 0, 0), start);
        }
        let first = self.out.top;
        operands.iter().for_each(|_| _ = self.out.reserve());
        let arguments = self.arguments(operands, first, |_, _| true);
        (first..).zip(arguments).for_each(|(register, argument)| self.out.load(register, argument));
        self.loops.insert(Rc::as_ptr(variable), (self.out.here(), first));
        self.bind_all(&lambda.parameters, first);
        self.body_in_line(lambda, target);
    }

    fn copy(&mut self, lambda: &Lambda, operands: &[Expr], target: Target) {
        let values: Vec<_> = self.order(operands.len()).map(|index| (index, self.operand(&operands[index]))).collect();
        for (index, value) in values {
            let parameter = &lambda.parameters[index];
            if self.analysis.is_boxed(parameter) {
                let register = self.out.reserve();
                self.out.load(register, value);
                self.bind_all(std::slice::from_ref(parameter), register);
            } else {
                self.locate_at(parameter, value);
            }
        }
        self.body_in_line(lambda, target);
    }

    fn body_in_line(&mut self, lambda: &Lambda, target: Target) {
        let outer = self.out.procedure;
        self.out.procedure = lambda.name.or(outer);
        self.expression(&lambda.body, target);
        self.out.procedure = outer;
    }
}
