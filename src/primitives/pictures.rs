//! Pictures.

pub const TABLE: &[super::Primitive] = &[];
