//! Runs: sequences of instructions so common that the VM has one handler for each, and so jumps less.
//!
//! Only the first instruction's `op` changes, to the run's name. All the rest stays as it was, so a run can be
//! entered or left at any instruction. It follows a `Loop` back, and any other jump that is taken leaves it.
//! An instruction that calls, or that may redefine a name, can only end one.

use super::code::Listing;
use super::{Instruction, Op};

/// Calls a macro with some tokens, and then the runs. The first that fits is taken.
macro_rules! with_runs {
    ($then:ident $tokens:tt) => {
        $then! { $tokens
            // The end of a loop's turn, and the test that starts the next
            AddAddKLoopIfLess: Add AddK Loop IfLess, AddAddKLoopIfLessK: Add AddK Loop IfLessK,
            AddAddKLoopIfEqualK: Add AddK Loop IfEqualK, AddKLoopIfLess: AddK Loop IfLess,
            AddKLoopUnlessLess: AddK Loop UnlessLess, AddKLoopIfEqual: AddK Loop IfEqual,
            AddKLoopIfLessK: AddK Loop IfLessK, AddKLoopIfEqualK: AddK Loop IfEqualK,
            AddKLoopIfGreaterK: AddK Loop IfGreaterK, CdrLoopIfEqK: Cdr Loop IfEqK, CdrLoopIfPair: Cdr Loop IfPair,
            LoopIfEqKCar: Loop IfEqK Car, AddKLoop: AddK Loop, CdrLoop: Cdr Loop, MoveLoop: Move Loop,
            MoveTwoLoop: MoveTwo Loop, LoopIfLess: Loop IfLess, LoopIfEqual: Loop IfEqual, LoopIfLessK: Loop IfLessK,
            // Calls and returns
            CdrMoveCallGlobal: Cdr Move CallGlobal, CarMoveCallGlobal: Car Move CallGlobal,
            MoveCallGlobal: Move CallGlobal, MoveTwoCallGlobal: MoveTwo CallGlobal, AddKCallGlobal: AddK CallGlobal,
            CdrCallGlobal: Cdr CallGlobal, LoadCallGlobal: Load CallGlobal, GlobalCallGlobal: Global CallGlobal,
            ClosureCallGlobal: Closure CallGlobal, CarCall: Car Call, MoveCall: Move Call,
            MoveCallCaptured: Move CallCaptured, CapturedTailCall: Captured TailCall,
            AddKTailCallGlobal: AddK TailCallGlobal, CdrTailCallGlobal: Cdr TailCallGlobal,
            LoadTailCallGlobal: Load TailCallGlobal, CarReturn: Car Return, CdrReturn: Cdr Return,
            VectorRefReturn: VectorRef Return, LoadConsReturn: Load ConsReturn,
            UnlessLessReturnConstant: UnlessLess ReturnConstant,
            // Tests
            FourIfEqK: IfEqK IfEqK IfEqK IfEqK, IfLessKAddKCallGlobal: IfLessK AddK CallGlobal,
            IfEqKIfEqK: IfEqK IfEqK, IfEqKCar: IfEqK Car, IfEqKCdr: IfEqK Cdr, UnlessEqKCar: UnlessEqK Car,
            UnlessPairCar: UnlessPair Car, CarIfEqK: Car IfEqK, CarIfEq: Car IfEq, LoadIfEqK: Load IfEqK,
            Primitive1IfEqK: Primitive1 IfEqK, Primitive2IfEqK: Primitive2 IfEqK,
            Primitive2UnlessEqK: Primitive2 UnlessEqK, IfEqualKAddK: IfEqualK AddK, UnlessLessAddK: UnlessLess AddK,
            // Variables
            CapturedSetBoxReturn: Captured SetBox Return, MoveLoad: Move Load, LoadJump: Load Jump,
            CapturedCaptured: Captured Captured, CapturedSetBox: Captured SetBox, CapturedBoxAddK: CapturedBox AddK,
            CapturedBoxIfLess: CapturedBox IfLess, CapturedBoxCapturedBox: CapturedBox CapturedBox,
            CapturedStringLength: Captured StringLength, CapturedCapturedBox: Captured CapturedBox,
            CapturedLoad: Captured Load,
            // Data and arithmetic
            MultiplyMultiplyAdd: Multiply Multiply Add, CarCar: Car Car, CarCons: Car Cons, ConsKCons: ConsK Cons,
            LoadVectorRef: Load VectorRef, CapturedVectorRef: Captured VectorRef, GlobalVectorRef: Global VectorRef,
            VectorRefVectorRef: VectorRef VectorRef, VectorRefVectorSet: VectorRef VectorSet,
            VectorRefMultiply: VectorRef Multiply, LoadVectorSet: Load VectorSet, MultiplyAdd: Multiply Add,
            AddAddK: Add AddK, AddKAddK: AddK AddK,
        }
    };
}
pub(crate) use with_runs;

/// The most instructions in a run.
const LONGEST: usize = 4;

macro_rules! tables {
    ([] $($run:ident: $first:ident $($later:ident)+,)*) => {
        fn run_of(ops: [Op; LONGEST]) -> Op {
            match ops {
                $([Op::$first, $(Op::$later,)+ ..] => Op::$run,)*
                [alone, ..] => alone,
            }
        }

        impl Op {
            /// What the instruction does by itself.
            pub fn alone(self) -> Op {
                match self {
                    $(Op::$run => Op::$first,)*
                    _ => self,
                }
            }
        }
    };
}
with_runs!(tables []);

impl Listing {
    pub(super) fn join_runs(&self) {
        for (index, first) in self.instructions.iter().enumerate() {
            let mut at = index;
            let ops = std::array::from_fn(|_| {
                let Some(instruction) = self.instructions.get(at).map(|it| it.get()) else { return Op::Bail };
                let op = instruction.op.alone();
                let bytes = if op == Op::Loop { instruction.distance() } else { Instruction::BYTES };
                at = at.wrapping_add_signed(bytes / Instruction::BYTES);
                op
            });
            first.update(|instruction| Instruction { op: run_of(ops), ..instruction });
        }
    }

    /// Makes it safe to overwrite any instruction.
    pub(super) fn split_runs(&self) {
        self.instructions.iter().for_each(|each| each.update(|it| Instruction { op: it.op.alone(), ..it }));
    }
}
