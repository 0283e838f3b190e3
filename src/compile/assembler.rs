//! Lays out instructions: registers, labels, and which registers are live where.
//!
//! Liveness lets the collector skip what a frame no longer needs, such as the head of a stream that
//! a callee is walking down, and what it has not written yet.

use super::code::{Listing, Note};
use super::instruction::Register;
use super::{Instruction, Op, TRACKED_REGISTERS};
use crate::source::Span;
use crate::value::{Symbol, Value};
use std::cell::Cell;

/// The VM keeps this much room above the top frame, and a little more.
pub const MOST_REGISTERS: Register = 60_000;

#[derive(Clone, Copy, PartialEq)]
pub struct Label(usize);

/// A value that an instruction can use without computing it.
#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    Register(Register),
    Constant(Value),
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Nowhere,
    /// Written last of all, so the expression may still read what was there.
    Register(Register),
    Return,
    /// Jump if the value's truth is this; otherwise go on.
    Jump(bool, Label),
}

pub fn bit(register: Register) -> u64 {
    1u64.checked_shl(register.into()).unwrap_or(0)
}

pub fn bits(registers: impl IntoIterator<Item = Register>) -> u64 {
    registers.into_iter().fold(0, |mask, register| mask | bit(register))
}

struct Line {
    instruction: Instruction,
    note: Note,
    reads: u64,
    writes: u64,
    jump: Option<Label>,
}

/// What falling back from a site needs: its operands, and whatever is live at its exits.
pub struct Needs {
    pub operands: u64,
    /// Each with the register that is written on the way there.
    pub exits: Vec<(Label, u64)>,
}

#[derive(Default)]
pub struct Assembler {
    lines: Vec<Line>,
    labels: Vec<usize>,
    /// The line that the newest label stands at.
    labelled: usize,
    /// The registers in use. They are taken and given back like a stack.
    pub top: Register,
    pub overflowed: bool,
    pub span: Span,
    pub procedure: Option<Symbol>,
    pub site: Option<u32>,
}

impl Assembler {
    pub fn reserve(&mut self) -> Register {
        let register = self.top;
        if usize::from(register) >= TRACKED_REGISTERS {
            self.load(register, Operand::Constant(Value::FALSE));
        }
        self.overflowed |= register >= MOST_REGISTERS;
        self.top = (register + 1).min(MOST_REGISTERS);
        register
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labelled = self.lines.len();
        self.labels[label.0] = self.labelled;
    }

    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub fn position(&self, label: Label) -> usize {
        self.labels[label.0]
    }

    /// The last line, if the next one can be reached through it alone.
    fn previous(&mut self) -> Option<&mut Line> {
        let is_joined = self.labelled == self.lines.len();
        self.lines.last_mut().filter(|_| !is_joined)
    }

    /// The last instruction, if it writes this register and the next can be joined to it.
    fn producer(&mut self, register: Register) -> Option<&mut Instruction> {
        let site = self.site;
        self.previous()
            .filter(|line| line.note.site == site && line.instruction.a == register)
            .map(|line| &mut line.instruction)
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.emit_reading(instruction, bits([instruction.b, instruction.c]));
    }

    pub fn emit_reading(&mut self, instruction: Instruction, reads: u64) {
        let note = Note { live: 0, top: self.top, span: self.span, procedure: self.procedure, site: self.site };
        self.lines.push(Line { instruction, note, reads, writes: bit(instruction.a), jump: None });
    }

    pub fn emit_jump(&mut self, instruction: Instruction, label: Label) {
        match (instruction.op, self.producer(instruction.b)) {
            (Op::IfEqK | Op::UnlessEqK, Some(car)) if car.op == Op::Car => {
                let op = if instruction.op == Op::IfEqK { Op::IfCarEqK } else { Op::UnlessCarEqK };
                *car = op.of(car.a, car.b, 0).with(instruction.payload);
            }
            _ => self.emit(instruction),
        }
        if let Some(line) = self.lines.last_mut() {
            line.jump = Some(label);
        }
    }

    pub fn jump(&mut self, label: Label) {
        if !self.previous().is_some_and(|line| line.instruction.op.is_final()) {
            self.emit_jump(Op::Jump.of(0, 0, 0), label);
        }
    }

    pub fn load(&mut self, to: Register, operand: Operand) {
        let site = self.site;
        match (operand, self.previous()) {
            (Operand::Register(from), _) if from == to => {}
            (Operand::Register(from), Some(line)) if line.instruction.op == Op::Move && line.note.site == site => {
                line.instruction = Op::MoveTwo.of(line.instruction.a, line.instruction.b, from).with(to.into());
                line.reads |= bit(from) & !line.writes;
                line.writes |= bit(to);
            }
            (Operand::Register(from), _) => self.emit(Op::Move.of(to, from, 0)),
            (Operand::Constant(value), _) => self.emit(Op::Load.of(to, 0, 0).with(value.bits())),
        }
    }

    pub fn in_register(&mut self, operand: Operand) -> Register {
        if let Operand::Register(register) = operand {
            return register;
        }
        let register = self.reserve();
        self.load(register, operand);
        register
    }

    pub fn deliver(&mut self, operand: Operand, target: Target) {
        match (target, operand) {
            (Target::Nowhere, _) => {}
            (Target::Register(to), _) => self.load(to, operand),
            (Target::Return, Operand::Register(from)) => {
                if let Some(Instruction { op, .. }) = self.producer(from) {
                    *op = match *op {
                        Op::Add => Op::AddReturn,
                        Op::Cons => Op::ConsReturn,
                        other => other,
                    };
                }
                self.emit(Op::Return.of(0, from, 0));
            }
            (Target::Return, Operand::Constant(value)) => self.emit(Op::ReturnConstant.of(0, 0, 0).with(value.bits())),
            (Target::Jump(truth, label), Operand::Register(tested)) => {
                let op = if truth { Op::UnlessEqK } else { Op::IfEqK };
                self.emit_jump(op.of(0, tested, 0).with(Value::FALSE.bits()), label);
            }
            (Target::Jump(truth, label), Operand::Constant(value)) if value.is_true() == truth => self.jump(label),
            (Target::Jump(..), Operand::Constant(_)) => {}
        }
    }

    /// Emits an instruction that computes a value, with the register for `target` as its `a`.
    pub fn produce(&mut self, instruction: Instruction, target: Target) {
        self.produce_reading(instruction, bits([instruction.b, instruction.c]), target);
    }

    pub fn produce_reading(&mut self, instruction: Instruction, reads: u64, target: Target) {
        let a = if let Target::Register(register) = target { register } else { self.reserve() };
        self.emit_reading(Instruction { a, ..instruction }, reads);
        self.deliver(Operand::Register(a), target);
    }

    /// Makes moves as if all at once, but for the last one between registers, which it returns to
    /// ride on the caller's next instruction. `(0, 0)` is no move.
    pub fn shuffle(&mut self, moves: Vec<(Register, Operand)>) -> (Register, Register) {
        let (mut pending, mut constants) = (Vec::new(), Vec::new());
        for (to, operand) in moves {
            match operand {
                Operand::Register(from) if from == to => {}
                Operand::Register(from) => pending.push((to, from)),
                Operand::Constant(_) => constants.push((to, operand)),
            }
        }
        while let Some(&(first_to, first_from)) = pending.first() {
            if pending.len() == 1 && constants.iter().all(|&(to, _)| to != first_from) {
                break;
            }
            match pending.iter().position(|&(to, _)| pending.iter().all(|&(_, from)| from != to)) {
                Some(free) => {
                    let (to, from) = pending.swap_remove(free);
                    self.load(to, Operand::Register(from));
                }
                None => {
                    let spare = self.reserve();
                    self.load(spare, Operand::Register(first_to));
                    pending.iter_mut().filter(|(_, from)| *from == first_to).for_each(|(_, from)| *from = spare);
                }
            }
        }
        constants.into_iter().for_each(|(to, constant)| self.load(to, constant));
        pending.pop().unwrap_or_default()
    }

    /// Where a jump to `label` ends up, past any jumps that are there.
    fn destination(&self, label: Label) -> usize {
        let mut index = self.position(label);
        while let Some(Line {
            instruction: Instruction { op: Op::Jump, .. },
            jump: Some(next),
            note: Note { site: None, .. },
            ..
        }) = self.lines.get(index)
        {
            index = self.position(*next);
        }
        index
    }

    pub fn finish(&self, sites: &[Needs]) -> Listing {
        let destinations: Vec<Option<usize>> =
            self.lines.iter().map(|line| line.jump.map(|label| self.destination(label))).collect();
        let mut live: Vec<u64> = vec![0; self.lines.len() + 1];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, line) in self.lines.iter().enumerate().rev() {
                let next = if line.instruction.op.is_final() { 0 } else { live[index + 1] };
                let after = next | destinations[index].map_or(0, |destination| live[destination]);
                let fallback = line.note.site.map(|site| &sites[site as usize]).map_or(0, |needs| {
                    let needed = |&(exit, written): &(Label, u64)| live[self.position(exit)] & !written;
                    needs.exits.iter().map(needed).fold(needs.operands, |mask, more| mask | more)
                });
                let before = after & !line.writes | line.reads | fallback | 1;
                changed |= std::mem::replace(&mut live[index], before) != before;
            }
        }
        let resolve = |(index, line): (usize, &Line)| match destinations[index] {
            Some(destination) => Cell::new(line.instruction.jumping(destination as isize - index as isize)),
            None => Cell::new(line.instruction),
        };
        let notes = self.lines.iter().zip(live).map(|(line, live)| Note { live, ..line.note }).collect();
        let listing = Listing { instructions: self.lines.iter().enumerate().map(resolve).collect(), notes };
        listing.join_runs();
        listing
    }
}
