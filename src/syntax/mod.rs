//! From bytes to core forms: decoding (`source`), reading (`lexer`, `escapes`, `reader`) and expansion (the rest).
//!
//! The reader makes ordinary heap data and notes their positions on the side, by address. That is
//! sound because nothing is collected between reading a form and expanding it: expansion never runs
//! the VM, not even for a macro that is a procedure (`transformer`).

mod binding;
mod body;
mod control;
pub mod core;
mod escapes;
mod expander;
mod keyword;
pub mod lexer;
mod quotation;
pub mod reader;
mod record;
mod rules;
mod scope;
pub mod source;
mod transformer;

pub use binding::{LIST_AS_PARAMETER, NOT_ASSIGNABLE};
pub use expander::expand;
pub use keyword::{ACCESS, Keyword, SPECIAL_FORMS, SpecialForm};
pub use quotation::strip;
pub use source::{Source, Span};
pub use transformer::Suspended;
