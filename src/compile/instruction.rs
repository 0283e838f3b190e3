//! The instruction set. Every instruction has the same 16 bytes, and carries its own constant.
//!
//! Unless its comment says otherwise, an instruction writes register `a` and reads `b` and `c`.
//! An unused field is zero, which names the running closure. `k` is the constant in `payload`.

use super::with_runs;
use crate::value::Value;

/// A slot of the frame: 0 is the closure, and the arguments follow.
pub type Register = u16;

macro_rules! ops {
    ({ $($listed:tt)* } $($run:ident: $($part:ident)+,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        #[repr(u8)]
        pub enum Op { $($listed)* $($run,)* }
    };
}

with_runs!(ops {
    Move,
    /// Two moves in turn: `a ← b`, then the register in `payload` `← c`.
    MoveTwo,
    Load,
    /// From the slot at `payload`.
    LoadConstant,
    /// Field `payload` of the running closure.
    Captured,
    /// The contents of the box in that field.
    CapturedBox,
    /// The next three take the cell at `payload`. An assignment gives the old value.
    Global,
    SetGlobal,
    Define,
    MakeBox,
    Unbox,
    /// Box `b` gets `c`.
    SetBox,
    /// A move that fails if the variable named `k` is unassigned.
    Check,
    /// Of the code at `payload`.
    Closure,
    /// Field `payload` of closure `b` gets `c`, so that procedures can capture each other.
    Tie,

    /// Calls the register in `payload`, in a frame that starts at `c`, with `count` arguments. All
    /// are in place but the first, which is `b`. The callee's return puts the result in `a`.
    Call,
    /// The same, for the cell at `payload`.
    CallGlobal,
    /// The same, for field `payload` of the running closure.
    CallCaptured,
    /// Moves `b` to `a`, then calls `c` with the `count` arguments that are in place in this frame.
    TailCall,
    TailCallGlobal,
    Return,
    ReturnConstant,
    /// An `Add` or a `Cons` that does the work of the `Return` after it too.
    AddReturn,
    ConsReturn,
    /// Notes this place for error reports, before a tail call into bundled code.
    Mark,

    Jump,
    /// Jumps back. It is a safe point.
    Loop,
    /// Jumps to the address in `payload`: into a site's plain call, or back from it.
    Leave,
    /// Gives up on the site that it is in.
    Bail,
    /// Where a return goes when the stack is empty.
    Underflow,
    /// Where a return goes when the VM itself made the call.
    Resume,

    // Conditional jumps, in pairs: each is followed by its opposite. A numeric one takes
    // `count` as the answer when an operand is not-a-number, and its `k` is a fixnum.
    IfEq,
    UnlessEq,
    IfEqK,
    UnlessEqK,
    /// A `Car` into `a`, then a test of that against `k`.
    IfCarEqK,
    UnlessCarEqK,
    IfPair,
    UnlessPair,
    IfSymbol,
    UnlessSymbol,
    IfNumber,
    UnlessNumber,
    /// Whether `b` is a promise in the state `k`.
    IfPromise,
    UnlessPromise,
    IfStream,
    UnlessStream,
    /// Whether `b` is a record of type `c`.
    IfRecord,
    UnlessRecord,
    IfSameChar,
    UnlessSameChar,
    IfEqual,
    UnlessEqual,
    IfEqualK,
    UnlessEqualK,
    IfLess,
    UnlessLess,
    IfLessK,
    UnlessLessK,
    IfGreaterK,
    UnlessGreaterK,
    IfOdd,
    UnlessOdd,

    Add,
    /// Here `k` is a fixnum.
    AddK,
    Subtract,
    Multiply,
    MultiplyK,
    Divide,
    DivideK,
    Quotient,
    QuotientK,
    Remainder,
    RemainderK,
    Modulo,
    ModuloK,
    Abs,

    Cons,
    ConsK,
    Car,
    Cdr,
    Cadr,
    Cddr,
    Caddr,
    /// `count` is a path of cars (0) and cdrs (1), lowest bit first, ended by a 1.
    Path,
    SetCar,
    SetCdr,
    VectorRef,
    VectorLength,
    /// Element `c` of `b` gets the register in `count`.
    VectorSet,
    StringRef,
    StringLength,
    /// Field `payload` of a record.
    RecordRef,
    Delay,
    PromiseValue,
    Fulfil,
    /// The primitive function at `payload`, of `b`; of `b` and `c`; or of those and the register in `count`.
    Primitive1,
    Primitive2,
    Primitive3,
    /// The same, of `count` registers from `b` on.
    PrimitiveMany,
});

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Instruction {
    pub op: Op,
    pub count: u8,
    pub a: Register,
    pub b: Register,
    pub c: Register,
    /// A constant or an address. A jump has its distance in the high half, and a small constant in the low.
    pub payload: u64,
}

impl Op {
    pub const fn of(self, a: Register, b: Register, c: Register) -> Instruction {
        Instruction { op: self, count: 0, a, b, c, payload: 0 }
    }

    /// Whether the next instruction never follows this one.
    pub fn is_final(self) -> bool {
        use Op::*;
        matches!(self, TailCall | TailCallGlobal | Return | ReturnConstant | Jump | Loop | Leave | Bail)
    }
}

impl Instruction {
    pub const BYTES: isize = size_of::<Instruction>() as isize;

    pub fn with(self, payload: u64) -> Instruction {
        Instruction { payload, ..self }
    }

    pub fn with_address<T>(self, target: *const T) -> Instruction {
        self.with(target as u64)
    }

    pub fn counting(self, count: u8) -> Instruction {
        Instruction { count, ..self }
    }

    /// Whether a jump has room for this constant.
    pub fn is_small(constant: Value) -> bool {
        i32::try_from(constant.bits() as i64).is_ok()
    }

    /// The bits of that constant.
    #[inline(always)]
    pub fn small_payload(&self) -> u64 {
        self.payload as i32 as u64
    }

    /// How far a jump goes, in bytes.
    #[inline(always)]
    pub fn distance(&self) -> isize {
        (self.payload >> 32) as i32 as isize
    }

    pub fn jumping(self, instructions: isize) -> Instruction {
        let bytes = instructions * Instruction::BYTES;
        self.with((bytes as u64) << 32 | self.payload & 0xffff_ffff)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_instruction_is_two_words() {
        assert_eq!(size_of::<super::Instruction>(), 16);
    }
}
