//! Sites: runs of instructions that stand for a call, on the bet that some names keep their values.
//!
//! A site has no effect before its last instruction and leaves its operands alone. So at any point
//! it can be abandoned for the plain call, which is assembled on first need. That happens when an
//! operand is of the wrong type, and the real procedure then reports the error in its own words.
//! It happens for good when one of the names is redefined.

use super::assembler::{Assembler, Label, Needs, Operand, Target, bit, bits};
use super::code::{Body, Listing};
use super::instruction::Register;
use super::{Code, Instruction, Op};
use crate::value::environment::{Dependent, Global};
use std::cell::OnceCell;
use std::rc::Rc;

pub struct Site {
    pub callee: Rc<Global>,
    pub operands: Vec<Operand>,
    /// The `not`s around the call, innermost first.
    pub wrappers: Vec<Rc<Global>>,
    pub target: Target,
    /// Where a false value goes instead of to the target, in an `or`.
    pub if_false: Option<Label>,
    pub top: Register,
    pub start: Label,
    pub end: Label,
    /// The positions of `start`, `end`, and the target's or `if_false`'s label, once they are known.
    pub positions: [usize; 3],
    pub plain: OnceCell<Listing>,
}

impl Site {
    fn branch(&self) -> Option<Label> {
        if let Target::Jump(_, label) = self.target { Some(label) } else { self.if_false }
    }

    /// Fixes its positions, when all labels are placed.
    pub fn settle(&mut self, assembler: &Assembler) -> Needs {
        self.positions =
            [self.start, self.end, self.branch().unwrap_or(self.end)].map(|label| assembler.position(label));
        let operands = bits(
            self.operands
                .iter()
                .filter_map(|&operand| if let Operand::Register(register) = operand { Some(register) } else { None }),
        );
        let result = if let Target::Register(register) = self.target { bit(register) } else { 0 };
        let end = (self.target != Target::Return).then_some((self.end, result));
        Needs { operands, exits: self.branch().map(|label| (label, 0)).into_iter().chain(end).collect() }
    }

    fn assemble(&self, main: &Listing) -> Listing {
        let [start, end, branch] = self.positions;
        let mut out = Assembler::default();
        (out.top, out.span, out.procedure) = (self.top, main.notes[start].span, main.notes[start].procedure);
        let elsewhere = out.label();
        let mut operands = self.operands.clone();
        for (index, callee) in [&self.callee].into_iter().chain(&self.wrappers).enumerate() {
            if index == self.wrappers.len() && self.target == Target::Return && self.if_false.is_none() {
                out.tail_call_global(callee, &operands);
                return out.finish(&[]);
            }
            let result = out.reserve();
            out.call_global(callee, &operands, Target::Register(result));
            operands = vec![Operand::Register(result)];
        }
        if self.if_false.is_some() {
            out.deliver(operands[0], Target::Jump(false, elsewhere));
        }
        out.deliver(
            operands[0],
            if let Target::Jump(truth, _) = self.target { Target::Jump(truth, elsewhere) } else { self.target },
        );
        let leave = |out: &mut Assembler, to: usize| {
            out.emit_reading(
                Op::Leave.of(0, 0, 0).with_address(main.address(to)),
                main.notes.get(to).map_or(0, |note| note.live),
            );
        };
        leave(&mut out, end);
        out.place(elsewhere);
        leave(&mut out, branch);
        out.finish(&[])
    }

    fn plain_call(&self, main: &Listing) -> *const Instruction {
        self.plain.get_or_init(|| self.assemble(main)).address(0)
    }
}

impl Code {
    /// The plain call to run in place of the site that this instruction is in, if it is in one.
    pub fn fallback(&self, address: *const Instruction) -> Option<*const Instruction> {
        let body = self.body.get()?;
        let plain = body.sites[self.note(address)?.site? as usize].plain_call(&body.listing);
        if let Some(always) = body
            .listing
            .instructions
            .get(body.listing.index(address))
            .filter(|instruction| instruction.get().op == Op::Bail)
        {
            always.set(Op::Leave.of(0, 0, 0).with_address(plain));
        }
        Some(plain)
    }
}

impl Dependent for Code {
    fn give_up(&self, site: usize) {
        let Some(Body { listing, sites, has_runs, .. }) = self.body.get().map(Box::as_ref) else { return };
        if has_runs.take() {
            listing.split_runs();
        }
        let leave = Op::Leave.of(0, 0, 0).with_address(sites[site].plain_call(listing));
        listing.instructions[sites[site].positions[0]].set(leave);
    }
}
