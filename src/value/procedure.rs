//! Procedures, as far as this layer knows them: what the printer and the collector need.
//!
//! A closure points to its code, and a primitive is the address of its entry in a table. Each of
//! those starts with a head that is defined here, and goes on with what only higher layers understand.

use super::{CLOSURE, Kind, PRIMITIVE, Pool, Symbol, Value};
use std::any::TypeId;
use std::cell::Cell;
use std::ops::RangeInclusive;
use std::ptr::NonNull;

pub struct CodeHead {
    pub name: Option<Symbol>,
    /// Whether MIT would call its closures compound: the system's library does not define it.
    pub is_compound: bool,
    pub(super) pool: Pool,
    /// Whether a collection has reached it since it was last swept.
    pub(super) marked: Cell<bool>,
}

impl CodeHead {
    pub fn new(name: Option<Symbol>, is_compound: bool, pool: Pool) -> CodeHead {
        CodeHead { name, is_compound, pool, marked: Cell::new(false) }
    }

    /// Keeps the code through the next collection, though no closure of it may be left.
    pub fn keep(&self) {
        self.marked.set(true);
    }
}

/// The code of closures.
///
/// # Safety
/// Only one type may implement this. It must be `repr(C)`, start with its head, and be given to
/// [`Heap::adopt`](super::Heap::adopt) as soon as it is made.
pub unsafe trait Compiled: 'static {
    fn head(&self) -> &CodeHead;
}

/// What the compiler may assume of a call.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Effect {
    /// It changes nothing.
    None,
    /// It changes data, but only if it succeeds.
    Mutates,
    Any,
    /// It is off the usual path, so a procedure that makes it can still be inlined without it.
    Rare,
}

/// The head of a [`Primitive`].
pub struct Signature {
    pub name: &'static str,
    pub least: usize,
    most: usize,
    pub effect: Effect,
    body_type: TypeId,
}

impl Signature {
    #[inline(always)]
    pub fn accepts(&self, count: usize) -> bool {
        self.least <= count && count <= self.most
    }

    pub fn most(&self) -> Option<usize> {
        (self.most != usize::MAX).then_some(self.most)
    }
}

#[repr(C)]
pub struct Primitive<Body> {
    signature: Signature,
    body: Body,
}

impl<Body: 'static> Primitive<Body> {
    pub const fn new(name: &'static str, arity: RangeInclusive<usize>, effect: Effect, body: Body) -> Self {
        let (least, most) = (*arity.start(), *arity.end());
        Primitive { signature: Signature { name, least, most, effect, body_type: TypeId::of::<Body>() }, body }
    }

    pub fn name(&self) -> &'static str {
        self.signature.name
    }
}

impl<Body> From<&'static Primitive<Body>> for Value {
    fn from(primitive: &'static Primitive<Body>) -> Value {
        Value::immediate(PRIMITIVE, Value::of_address(primitive).0)
    }
}

impl Value {
    #[inline(always)]
    pub fn as_primitive(self) -> Option<&'static Signature> {
        // SAFETY: only the address of a primitive gets this tag, and that starts with its signature.
        self.payload(PRIMITIVE).map(|address| unsafe { &*(address as *const Signature) })
    }

    #[inline(always)]
    pub fn primitive_body<Body: 'static>(self) -> Option<&'static Body> {
        self.as_primitive().filter(|signature| signature.body_type == TypeId::of::<Body>())?;
        // SAFETY: the signature says that the body has this type.
        self.payload(PRIMITIVE).map(|address| unsafe { &(*(address as *const Primitive<Body>)).body })
    }

    /// The code of a closure.
    #[inline(always)]
    pub fn code<'h, Code: Compiled>(self) -> Option<&'h Code> {
        // SAFETY: a closure's first field is its code, which the collector keeps while the closure lives.
        self.untagged(CLOSURE)
            .map(|address| unsafe { NonNull::new_unchecked((*address.add(1)).0 as *mut Code).as_ref() })
    }

    pub fn code_head<'h>(self) -> Option<&'h CodeHead> {
        // SAFETY: as above, and code starts with its head.
        self.untagged(CLOSURE).map(|address| unsafe { &*((*address.add(1)).0 as *const CodeHead) })
    }

    pub fn is_procedure(self) -> bool {
        self.untagged(CLOSURE).is_some() || self.as_primitive().is_some() || self.is(Kind::Continuation)
    }

    pub fn is_compound_procedure(self) -> bool {
        self.code_head().is_some_and(|code| code.is_compound)
    }
}
