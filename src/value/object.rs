//! The layout of heap objects, and reading them.
//!
//! A pair is two bare words. Anything else starts with a header word that holds its kind and
//! length. Reading needs no heap; writing a pointer goes through [`Heap::store`](super::Heap::store).

use super::{CLOSURE, HEADER, OBJECT, PAIR, Value};
use crate::compile::Code;
use crate::fault::Problem;
use crate::port::Port;
use crate::syntax::Suspended;
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::cell::{Cell, RefCell};

/// A place that holds a value.
pub type Slot = Cell<Value>;

/// What an object is. The comments give its fields.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Kind {
    Vector,
    /// code, captured values…
    Closure,
    /// The value of a local variable that is assigned.
    Box,
    /// state (see `scheme/system/streams.scm`), value or thunk
    Promise,
    /// type, fields… The library's own have a symbol for a type, and first a label to print, or false.
    Record,
    /// name, field names
    RecordType,
    /// real part, imaginary part
    Complex,
    Values,
    /// segment, its length, wind list, dynamic bindings
    Continuation,
    /// segment below, its length, words below, stack words…
    Segment,
    /// problem, irritants, details (see `scheme/system/conditions.scm`)
    Condition,
    /// the identifier that a macro renamed, the environment and the scope depth of that macro
    Alias,
    /// see `primitives/tables.rs`
    Table,
    /// name
    Pathname,
    /// The address of a [`Native`].
    Native,
    // The kinds from here on hold bytes, not values.
    Flonum,
    String,
    Bytes,
}

/// Data that Rust owns. The collector drops it when its object dies.
pub enum Native {
    Integer(IBig),
    Ratio(RBig),
    Port(Box<RefCell<Port>>),
    Problem(Box<Problem>),
    Expansion(Box<Suspended>),
}

impl Native {
    pub(super) fn bytes(&self) -> usize {
        let digits = |n: &IBig| size_of_val(n.as_sign_words().1);
        size_of::<Native>()
            + match self {
                Native::Integer(n) => digits(n),
                Native::Ratio(q) => digits(q.numerator()) + size_of_val(q.denominator().as_words()),
                Native::Port(port) => port.borrow().bytes(),
                Native::Problem(_) => 0,
                Native::Expansion(suspended) => suspended.bytes(),
            }
    }
}

/// An object's first word.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Header(pub Value);

impl Header {
    #[inline(always)]
    pub fn new(kind: Kind, length: usize) -> Header {
        debug_assert!(u32::try_from(length).is_ok());
        Header(Value((length as u64) << 32 | (kind as u64) << 8 | HEADER))
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0.0 as u16 == Header::new(kind, 0).0.0 as u16
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn holds_values(self) -> bool {
        ((self.0.0 >> 8) as u8) < Kind::Flonum as u8
    }

    /// The words that follow the header.
    #[inline(always)]
    pub fn words(self) -> usize {
        if self.is(Kind::String) {
            self.length().div_ceil(2)
        } else if self.is(Kind::Bytes) {
            self.length().div_ceil(8)
        } else {
            self.length()
        }
    }
}

impl Value {
    #[inline(always)]
    fn untagged(self, tag: u64) -> Option<*mut Value> {
        let address = self.0.wrapping_sub(tag);
        (address & 7 == 0).then_some(address as *mut Value)
    }

    #[inline(always)]
    pub fn is_pair(self) -> bool {
        self.untagged(PAIR).is_some()
    }

    #[inline(always)]
    pub fn pair_slots<'h>(self) -> Option<&'h [Slot; 2]> {
        // SAFETY: the tag says that two words are there.
        self.untagged(PAIR).map(|address| unsafe { &*address.cast() })
    }

    #[inline(always)]
    pub fn as_pair(self) -> Option<(Value, Value)> {
        self.pair_slots().map(|[car, cdr]| (car.get(), cdr.get()))
    }

    #[inline(always)]
    pub fn car(self) -> Option<Value> {
        self.pair_slots().map(|[car, _]| car.get())
    }

    #[inline(always)]
    pub fn cdr(self) -> Option<Value> {
        self.pair_slots().map(|[_, cdr]| cdr.get())
    }

    /// The elements after the header, if this is an object of that kind. `T` must suit the kind.
    #[inline(always)]
    fn elements<'h, T>(self, kind: Kind) -> Option<&'h [T]> {
        let address = self.untagged(OBJECT)?;
        // SAFETY: the tag says that a header is there, and the header how many elements follow.
        unsafe {
            let header = Header(*address);
            debug_assert!(header.0.payload(HEADER).is_some(), "a value outlived a collection");
            header.is(kind).then(|| std::slice::from_raw_parts(address.add(1).cast(), header.length()))
        }
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.elements::<()>(kind).is_some()
    }

    #[inline(always)]
    pub fn fields<'h>(self, kind: Kind) -> Option<&'h [Slot]> {
        debug_assert!(Header::new(kind, 0).holds_values());
        self.elements(kind)
    }

    /// The slot at `index`, if this is a vector that has one there.
    #[inline(always)]
    pub fn element<'h>(self, index: Value) -> Option<&'h Slot> {
        // Rotating makes anything but a non-negative fixnum far too large.
        self.fields(Kind::Vector)?.get(index.0.rotate_right(2) as usize)
    }

    /// The first fields of an object of that kind.
    #[inline(always)]
    pub fn unpack<const N: usize>(self, kind: Kind) -> Option<[Value; N]> {
        self.fields(kind)?.first_chunk().map(|fields: &[Slot; N]| fields.each_ref().map(Slot::get))
    }

    #[inline(always)]
    pub fn as_string<'h>(self) -> Option<&'h [Cell<char>]> {
        self.elements(Kind::String)
    }

    pub fn to_text(self) -> Option<String> {
        self.as_string().map(|characters| characters.iter().map(Cell::get).collect())
    }

    pub fn as_bytes<'h>(self) -> Option<&'h [Cell<u8>]> {
        self.elements(Kind::Bytes)
    }

    #[inline]
    pub fn as_flonum(self) -> Option<f64> {
        self.as_immediate_flonum().or_else(|| self.elements(Kind::Flonum)?.first().copied())
    }

    #[inline]
    pub fn as_native<'h>(self) -> Option<&'h Native> {
        self.elements::<&Native>(Kind::Native)?.first().copied()
    }

    pub fn as_port<'h>(self) -> Option<&'h RefCell<Port>> {
        match self.as_native()? {
            Native::Port(port) => Some(port),
            _ => None,
        }
    }

    /// The code of a closure.
    #[inline(always)]
    pub fn as_code<'h>(self) -> Option<&'h Code> {
        // SAFETY: a closure's first field is its code, which the collector keeps while the closure lives.
        self.untagged(CLOSURE).map(|address| unsafe { *address.add(1).cast::<&Code>() })
    }

    /// A field of an object whose shape the compiler knows: a box's value, or what a closure captured.
    ///
    /// # Safety
    /// This must be an object of that kind, with a field at `index`.
    #[inline(always)]
    pub unsafe fn known_field<'h>(self, kind: Kind, index: usize) -> &'h Slot {
        let address = self.0.wrapping_sub(if kind == Kind::Closure { CLOSURE } else { OBJECT }) as *const Slot;
        // SAFETY: the caller's promise.
        unsafe {
            debug_assert!(Header((*address).get()).is(kind) && index < Header((*address).get()).length());
            &*address.add(1 + index)
        }
    }
}
