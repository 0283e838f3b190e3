//! Values as text: `write`, `display` and error messages. Printing always ends, and does not recurse.

mod atom;
mod message;
mod write;

pub use write::{Labels, Style};

use crate::dialect::Dialect;
use crate::value::Memory;
use crate::value::environment::Environment;

/// What printing depends on. It changes the memory only by giving objects their numbers.
pub struct Printer<'m> {
    pub memory: &'m mut Memory,
    pub dialect: &'static Dialect,
    /// Where the program may have set limits on how much is printed.
    pub environment: Environment,
}
