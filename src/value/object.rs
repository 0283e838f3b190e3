//! The layout of heap objects, and reading them.
//!
//! A pair is two bare words. Anything else starts with a header word that holds its kind and
//! length. Reading needs no heap; writing a pointer goes through [`Heap::store`](super::Heap::store).

use super::{CLOSURE, HEADER, OBJECT, PAIR, Value};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::any::Any;
use std::cell::Cell;

/// A place that holds a value.
pub type Slot = Cell<Value>;

/// The objects that hold nothing but values. The comments give its fields.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Kind {
    Vector,
    /// The value of a local variable that is assigned.
    Box,
    /// state (see `promise`), value or thunk
    Promise,
    /// type, fields… The library's own have a symbol for a type, and first a label to print, or false.
    Record,
    /// name, field names; and true if it is transparent, as Racket's may be
    RecordType,
    /// real part, imaginary part
    Complex,
    Values,
    /// segment, its length, wind list, dynamic bindings
    Continuation,
    /// problem, irritants, details (see `scheme/system/conditions.scm`)
    Condition,
    /// the identifier that a macro renamed, the environment and the scope depth of that macro
    Alias,
    /// see `library/primitives/tables.rs`
    Table,
    /// name
    Pathname,
}

/// How any object is laid out: as a [`Kind`], or in a way that only this layer may make or take apart.
#[derive(Clone, Copy)]
pub(super) struct Layout(u8);

impl Layout {
    /// code, captured values…
    pub const CLOSURE: Layout = Layout(32);
    /// Part of the VM's stack, with return addresses in it.
    pub const SEGMENT: Layout = Layout(33);
    /// The address of a [`Native`].
    pub const NATIVE: Layout = Layout(34);
    // From here on they hold bytes, not values.
    pub const FLONUM: Layout = Layout(35);
    pub const STRING: Layout = Layout(36);
    pub const BYTES: Layout = Layout(37);

    #[inline(always)]
    pub const fn of(kind: Kind) -> Layout {
        Layout(kind as u8)
    }
}

/// Data that Rust owns. The collector drops it when its object dies.
pub enum Native {
    Integer(IBig),
    Ratio(RBig),
    Foreign(Box<dyn Foreign>),
}

/// What a higher layer keeps in the heap, such as a port. It may hold values only as roots.
pub trait Foreign: Any {
    /// The memory that it holds.
    fn bytes(&self) -> usize {
        0
    }

    /// What stands before and after its number when it is printed.
    fn description(&self) -> (String, String) {
        ("object".to_owned(), String::new())
    }
}

impl Native {
    pub(super) fn bytes(&self) -> usize {
        let digits = |n: &IBig| size_of_val(n.as_sign_words().1);
        size_of::<Native>()
            + match self {
                Native::Integer(n) => digits(n),
                Native::Ratio(q) => digits(q.numerator()) + size_of_val(q.denominator().as_words()),
                Native::Foreign(foreign) => foreign.bytes(),
            }
    }
}

/// An object's first word.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Header(pub Value);

impl Header {
    #[inline(always)]
    pub fn new(layout: Layout, length: usize) -> Header {
        debug_assert!(u32::try_from(length).is_ok());
        Header(Value((length as u64) << 32 | (layout.0 as u64) << 8 | HEADER))
    }

    #[inline(always)]
    pub fn is(self, layout: Layout) -> bool {
        self.0.0 as u16 == Header::new(layout, 0).0.0 as u16
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn holds_values(self) -> bool {
        ((self.0.0 >> 8) as u8) < Layout::FLONUM.0
    }

    /// The words that follow the header.
    #[inline(always)]
    pub fn words(self) -> usize {
        if self.is(Layout::STRING) {
            self.length().div_ceil(2)
        } else if self.is(Layout::BYTES) {
            self.length().div_ceil(8)
        } else {
            self.length()
        }
    }
}

impl Value {
    #[inline(always)]
    pub(super) fn untagged(self, tag: u64) -> Option<*mut Value> {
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

    /// The elements after the header, if this is an object of that layout, which `T` must suit.
    #[inline(always)]
    fn elements<'h, T>(self, layout: Layout) -> Option<&'h [T]> {
        let address = self.untagged(OBJECT)?;
        // SAFETY: the tag says that a header is there, and the header how many elements follow.
        unsafe {
            let header = Header(*address);
            debug_assert!(header.0.payload(HEADER).is_some(), "a value outlived a collection");
            header.is(layout).then(|| std::slice::from_raw_parts(address.add(1).cast(), header.length()))
        }
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.elements::<()>(Layout::of(kind)).is_some()
    }

    #[inline(always)]
    pub fn fields<'h>(self, kind: Kind) -> Option<&'h [Slot]> {
        self.elements(Layout::of(kind))
    }

    /// The slots of a pair or a vector.
    pub fn parts<'h>(self) -> Option<&'h [Slot]> {
        self.pair_slots().map(|slots| &slots[..]).or(self.fields(Kind::Vector))
    }

    /// Each of the values that this stands for, as the result of `values`.
    pub fn each_value(self) -> Vec<Value> {
        self.fields(Kind::Values).map_or(vec![self], |values| values.iter().map(Slot::get).collect())
    }

    #[inline(always)]
    pub fn as_segment<'h>(self) -> Option<&'h [Slot]> {
        self.elements(Layout::SEGMENT)
    }

    /// The slot at `index`, if this is a vector that has one there.
    #[inline(always)]
    pub fn element<'h>(self, index: Value) -> Option<&'h Slot> {
        self.fields(Kind::Vector)?.get(index.as_index()?)
    }

    /// The first fields of an object of that kind.
    #[inline(always)]
    pub fn unpack<const N: usize>(self, kind: Kind) -> Option<[Value; N]> {
        self.fields(kind)?.first_chunk().map(|fields: &[Slot; N]| fields.each_ref().map(Slot::get))
    }

    #[inline(always)]
    pub fn as_string<'h>(self) -> Option<&'h [Cell<char>]> {
        self.elements(Layout::STRING)
    }

    pub fn to_text(self) -> Option<String> {
        self.as_string().map(|characters| characters.iter().map(Cell::get).collect())
    }

    pub fn as_bytes<'h>(self) -> Option<&'h [Cell<u8>]> {
        self.elements(Layout::BYTES)
    }

    #[inline]
    pub fn as_flonum(self) -> Option<f64> {
        self.as_immediate_flonum().or_else(|| self.elements(Layout::FLONUM)?.first().copied())
    }

    #[inline]
    pub fn as_native<'h>(self) -> Option<&'h Native> {
        // SAFETY: the box lives as long as the object that holds its address.
        self.elements::<u64>(Layout::NATIVE)?.first().map(|&address| unsafe { &*(address as *const Native) })
    }

    pub fn as_foreign<'h, T: Foreign>(self) -> Option<&'h T> {
        let Native::Foreign(foreign) = self.as_native()? else { return None };
        (&**foreign as &dyn Any).downcast_ref()
    }

    /// All that a closure has captured.
    #[inline]
    pub fn captures<'h>(self) -> &'h [Slot] {
        // SAFETY: the tag says that a header is there. The length in it counts the code, which comes next.
        let fields = |header: *mut Value| unsafe {
            std::slice::from_raw_parts(header.add(2).cast(), Header(*header).length() - 1)
        };
        self.untagged(CLOSURE).map_or(&[], fields)
    }

    /// The value in a box, with no check.
    ///
    /// # Safety
    /// This must be a box.
    #[inline(always)]
    pub unsafe fn box_slot<'h>(self) -> &'h Slot {
        debug_assert!(self.is(Kind::Box));
        // SAFETY: the caller's promise.
        unsafe { &*(self.0.wrapping_sub(OBJECT) as *const Slot).add(1) }
    }

    /// What a closure captured, counting from 1, with no check.
    ///
    /// # Safety
    /// This must be a closure that has captured so many values.
    #[inline(always)]
    pub unsafe fn captured<'h>(self, field: usize) -> &'h Slot {
        let header = self.0.wrapping_sub(CLOSURE) as *const Slot;
        // SAFETY: the caller's promise.
        unsafe {
            debug_assert!(self.untagged(CLOSURE).is_some() && field < Header((*header).get()).length());
            &*header.add(1 + field)
        }
    }
}
