//! Values as text: `write` and `display`, error messages, and `pp`.

mod atom;
mod message;
pub mod pretty;
mod result;
mod write;

pub use write::{Labels, Style};
