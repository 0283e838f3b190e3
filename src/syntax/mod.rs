//! From bytes to core forms: decoding (`source`), reading (`lexer`, `reader`) and expansion (the rest).
//!
//! The reader makes ordinary heap data and notes their positions on the side, by address. That is
//! sound because nothing is collected between reading a form and expanding it: macros are
//! `syntax-rules`, so expansion never runs the VM.

mod binding;
mod body;
mod control;
pub mod core;
mod expander;
mod keyword;
pub mod lexer;
mod quotation;
pub mod reader;
mod record;
mod rules;
mod scope;
pub mod source;

pub use expander::expand;
pub use keyword::{Keyword, SPECIAL_FORMS, SpecialForm};
pub use source::{Source, Span};
