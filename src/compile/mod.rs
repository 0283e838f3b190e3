//! From core forms to register bytecode.
//!
//! A top-level procedure is compiled at its first call, when the names that it uses are defined.
//! The compiler then bets that they will keep their values: it turns `car` into an instruction, and
//! copies in the bodies of small procedures. Each bet is a *site* (see `site`), which turns back
//! into a plain call if a name is redefined or an operand is unusual. So any name can be redefined,
//! and code pays nothing for that until it happens.

mod analysis;
mod assembler;
mod branches;
mod calls;
mod code;
mod generate;
mod inline;
mod instruction;
mod runs;
mod site;

pub use code::{Capture, Code, Role, TRACKED_REGISTERS};
pub use instruction::{Instruction, Op};
pub(crate) use runs::with_runs;

use crate::fault::NestingLimit;
use crate::value::{Heap, Value};

/// What the compiler needs besides core forms.
pub struct Compiler<'h> {
    pub heap: &'h mut Heap,
    pub nesting_limit: NestingLimit,
    /// The address of a primitive's function, if the VM can call it straight from an instruction.
    pub function_of: fn(Value) -> Option<usize>,
}
