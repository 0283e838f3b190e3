//! Code generation for `if`, `and` and `or`.
//!
//! A jump that is taken costs more than one that is not, and ends a run. So the way that is likely to lead on,
//! to the next turn of a loop or the next clause of a `cond`, is laid out straight, and the others after it.

use super::assembler::{Operand, Target};
use super::generate::Generator;
use crate::expand::core::{Expr, Form};
use crate::value::Value;

/// How many levels of a branch are looked at to guess where it leads.
const LOOKAHEAD: usize = 8;

/// What a branch leads to, from the least likely to be taken to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Prospect {
    Result,
    Call,
    Loop,
}

impl Generator<'_> {
    fn prospect(&self, expr: &Expr, levels: usize) -> Prospect {
        let of = |part| self.prospect(part, levels - 1);
        match &expr.form {
            _ if levels == 0 => Prospect::Call,
            Form::Call(operator, operands) => match &operator.form {
                Form::Local(variable) if self.analysis.as_loop(variable).is_some() => Prospect::Loop,
                Form::Global(global) if global.is_built_in() => {
                    operands.iter().map(of).fold(Prospect::Result, Ord::max).min(Prospect::Call)
                }
                _ => Prospect::Call,
            },
            Form::If(clauses, otherwise, _) => clauses.iter().map(|(_, then)| of(then)).fold(of(otherwise), Ord::max),
            Form::And(operands) | Form::Or(operands) => operands.last().map_or(Prospect::Result, of),
            Form::Block(_, result) => of(result),
            _ => Prospect::Result,
        }
    }

    pub fn conditional(&mut self, clauses: &[(Expr, Expr)], otherwise: &Expr, target: Target) {
        let mut later = self.prospect(otherwise, LOOKAHEAD);
        let mut waits = vec![false; clauses.len()];
        for ((_, then), waits) in clauses.iter().zip(&mut waits).rev() {
            let own = self.prospect(then, LOOKAHEAD);
            // Branches that meet again gain nothing, as the straight one would have to jump over the others.
            *waits = own <= later && (target == Target::Return || later == Prospect::Loop);
            later = later.max(own);
        }
        let (end, mut waiting) = (self.out.label(), Vec::new());
        for ((test, then), waits) in clauses.iter().zip(waits) {
            let label = self.out.label();
            if let (Form::Immediate(value), Target::Jump(truth, wanted)) = (&then.form, target) {
                self.expression(test, Target::Jump(true, if value.is_true() == truth { wanted } else { end }));
            } else if waits {
                self.expression(test, Target::Jump(true, label));
                waiting.push((label, then));
            } else {
                self.expression(test, Target::Jump(false, label));
                self.expression(then, target);
                self.out.jump(end);
                self.out.place(label);
            }
        }
        self.expression(otherwise, target);
        for (label, then) in waiting {
            self.out.jump(end);
            self.out.place(label);
            self.expression(then, target);
        }
        self.out.place(end);
    }

    /// `and`, which stops at the first false operand, or `or`, which `stops_on` a true one.
    pub fn junction(&mut self, operands: &[Expr], stops_on: bool, target: Target) {
        let Some((last, leading)) = operands.split_last() else { return };
        let (end, failed) = (self.out.label(), self.out.label());
        let wants_value = matches!(target, Target::Register(_) | Target::Return);
        for operand in leading {
            match target {
                Target::Jump(truth, label) if truth == stops_on => {
                    self.expression(operand, Target::Jump(stops_on, label))
                }
                _ if !wants_value => self.expression(operand, Target::Jump(stops_on, end)),
                _ if !stops_on => self.expression(operand, Target::Jump(false, failed)),
                _ => {
                    let next = self.out.label();
                    self.within(operand, |this| this.deliver_unless_false(operand, target, next));
                    self.out.jump(end);
                    self.out.place(next);
                }
            }
        }
        self.expression(last, target);
        if wants_value && !stops_on && !leading.is_empty() {
            self.out.jump(end);
            self.out.place(failed);
            self.out.deliver(Operand::Constant(Value::FALSE), target);
        }
        self.out.place(end);
    }
}
