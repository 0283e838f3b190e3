//! From data to core forms: macros are expanded, and each name is resolved to its variable.
//!
//! Start with `core`, which is the result, then `expander`, the walk, and `keyword`, the table of
//! special forms. Expansion never runs the VM, not even for a macro that is a procedure
//! (`transformer`), so nothing is collected meanwhile.

mod binding;
mod body;
mod control;
pub mod core;
mod expander;
mod keyword;
mod quotation;
mod record;
mod rules;
mod scope;
mod transformer;

pub use binding::{LIST_AS_PARAMETER, NOT_ASSIGNABLE};
pub use control::FEATURES;
pub use expander::{Context, expand};
pub use keyword::{Keyword, SPECIAL_FORMS, SpecialForm};
pub use quotation::strip;
pub use transformer::Suspended;
