//! Scheme values: one 64-bit word each, with the type in the low bits.
//!
//! ```text
//! …x00  fixnum, 62 bits        …001  pair       …101  any other heap object
//! …x10  flonum, rotated        …011  closure    …111  constant, character, symbol, primitive
//! ```
//!
//! Tagging the low bits keeps fixnums wide and their arithmetic down to one machine instruction.
//! A flonum is rotated until two bits of its exponent serve as its tag, so zero, the infinities
//! and every magnitude from 1e-38 to 1e38 need no allocation. The rest are boxed.
//!
//! **The one rule:** a `Value` that points into the heap, and any reference taken from it, is good
//! until the next collection, and only the VM starts one. To hold a value longer, make it a [`Root`].
//! Every `unsafe` block of this layer rests on that rule, so collecting is itself `unsafe`. Within the
//! rule no safe function can forge a value or read an object as what it is not.

mod collect;
pub mod environment;
pub mod equal;
mod fixnum;
mod heap;
pub mod list;
mod memory;
mod object;
mod pool;
mod procedure;
pub mod promise;
mod symbol;

pub use fixnum::Fixnum;
pub use heap::{Alarm, CHARACTER_BYTES, Halt, Heap, PAIR_BYTES, Root, WORD_BYTES};
pub use memory::Memory;
pub use object::{Foreign, Kind, Native, Slot};
pub use pool::{Constant, Pool};
pub use procedure::{CodeHead, Compiled, Effect, Primitive, Signature};
pub use symbol::{Symbol, Symbols};

use environment::Environment;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Value(u64);

const FLONUM: u64 = 0b10;
const PAIR: u64 = 0b001;
const CLOSURE: u64 = 0b011;
const OBJECT: u64 = 0b101;
const IMMEDIATE: u64 = 0b111;

// An immediate's low byte says what its other 56 bits are.
const CONSTANT: u64 = 0x07;
const CHARACTER: u64 = 0x0f;
const SYMBOL: u64 = 0x17;
const PRIMITIVE: u64 = 0x1f;
const ENVIRONMENT: u64 = 0x27;
const HEADER: u64 = 0xf7;
const FORWARDED: u64 = 0xff;

/// Added before rotating, this turns the exponents of everyday flonums into the tag `FLONUM`.
const EXPONENT_SHIFT: u64 = (1 << 59) + (FLONUM << 60);

impl Value {
    pub const FALSE: Value = Value::immediate(CONSTANT, 0);
    pub const TRUE: Value = Value::immediate(CONSTANT, 1);
    pub const NIL: Value = Value::immediate(CONSTANT, 2);
    pub const UNSPECIFIC: Value = Value::immediate(CONSTANT, 3);
    pub const DEFAULT: Value = Value::immediate(CONSTANT, 4);
    pub const EOF: Value = Value::immediate(CONSTANT, 5);
    pub const OPTIONAL: Value = Value::immediate(CONSTANT, 6);
    pub const REST: Value = Value::immediate(CONSTANT, 7);
    /// Marks a stack frame that the VM pushed by itself. Programs never see it, nor the next two.
    pub const TRAP: Value = Value::immediate(CONSTANT, 8);
    pub const UNASSIGNED: Value = Value::immediate(CONSTANT, 9);
    pub const UNBOUND: Value = Value::immediate(CONSTANT, 10);

    const fn immediate(tag: u64, payload: u64) -> Value {
        Value(payload << 8 | tag)
    }

    #[inline(always)]
    fn payload(self, tag: u64) -> Option<u64> {
        (self.0 & 0xff == tag).then_some(self.0 >> 8)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The inverse of [`Value::bits`], for values kept inside instructions.
    ///
    /// # Safety
    /// These must be the bits of a value that is still good.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    /// An address outside the heap. It is aligned, so it passes for a fixnum.
    #[inline(always)]
    pub fn of_address<T>(target: &T) -> Value {
        const { assert!(align_of::<T>() >= 4) };
        Value(std::ptr::from_ref(target) as u64)
    }

    #[inline(always)]
    pub fn is_true(self) -> bool {
        self != Value::FALSE
    }

    /// Whether a variable that holds this has no value.
    #[inline(always)]
    pub fn is_missing(self) -> bool {
        self == Value::UNASSIGNED || self == Value::UNBOUND
    }

    #[inline(always)]
    pub fn is_pointer(self) -> bool {
        self.0 & 1 == 1 && self.0 & 7 != IMMEDIATE
    }

    #[inline(always)]
    pub fn is_immediate_number(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline(always)]
    pub fn fixnum(n: i64) -> Option<Value> {
        n.checked_mul(4).map(|bits| Value(bits as u64))
    }

    /// A length, count or index, all of which fit a fixnum.
    #[inline(always)]
    pub const fn count(n: usize) -> Value {
        Value((n as u64) << 2)
    }

    #[inline(always)]
    pub fn as_fixnum(self) -> Option<i64> {
        (self.0 & 3 == 0).then_some(self.0 as i64 >> 2)
    }

    #[inline(always)]
    pub fn as_count(self) -> Option<usize> {
        self.as_fixnum().and_then(|n| usize::try_from(n).ok())
    }

    /// Like `as_count`, but what is no count may also come out as far too large for any index.
    #[inline(always)]
    pub fn as_index(self) -> Option<usize> {
        usize::try_from(self.0.rotate_right(2)).ok()
    }

    #[inline(always)]
    pub fn immediate_flonum(x: f64) -> Option<Value> {
        let bits = x.to_bits().wrapping_add(EXPONENT_SHIFT).rotate_left(4);
        (bits & 3 == FLONUM).then_some(Value(bits))
    }

    #[inline(always)]
    pub fn as_immediate_flonum(self) -> Option<f64> {
        (self.0 & 3 == FLONUM).then(|| self.unrotated())
    }

    #[inline(always)]
    pub fn both_flonums(self, other: Value) -> Option<(f64, f64)> {
        if (self.0.wrapping_sub(FLONUM) | other.0.wrapping_sub(FLONUM)) & 3 != 0 {
            std::hint::cold_path();
            return None;
        }
        Some((self.unrotated(), other.unrotated()))
    }

    #[inline(always)]
    fn unrotated(self) -> f64 {
        f64::from_bits(self.0.rotate_right(4).wrapping_sub(EXPONENT_SHIFT))
    }

    #[inline(always)]
    pub fn as_char(self) -> Option<char> {
        self.payload(CHARACTER).and_then(|code| char::from_u32(code as u32))
    }

    /// `None` unless both are characters.
    #[inline(always)]
    pub fn is_same_char(self, other: Value) -> Option<bool> {
        self.payload(CHARACTER).and(other.payload(CHARACTER)).map(|_| self == other)
    }

    #[inline(always)]
    pub fn as_symbol(self) -> Option<Symbol> {
        self.payload(SYMBOL).map(|index| Symbol(index as u32))
    }

    pub fn as_environment(self) -> Option<Environment> {
        self.payload(ENVIRONMENT).map(|index| Environment(index as u32))
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::immediate(CONSTANT, truth.into())
    }
}

impl From<char> for Value {
    fn from(character: char) -> Value {
        Value::immediate(CHARACTER, character.into())
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Value {
        Value::immediate(SYMBOL, symbol.0.into())
    }
}

impl From<Environment> for Value {
    fn from(environment: Environment) -> Value {
        Value::immediate(ENVIRONMENT, environment.0.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_one_word() {
        assert_eq!(size_of::<Value>(), 8);
    }

    #[test]
    fn everyday_flonums_are_immediate() {
        for x in [0.0, -0.0, 1.0, -2.5, 1e-37, 1e38, f64::INFINITY, f64::NAN] {
            let back = Value::immediate_flonum(x).and_then(Value::as_immediate_flonum);
            assert_eq!(back.map(f64::to_bits), Some(x.to_bits()));
        }
        assert_eq!(Value::immediate_flonum(1e100), None);
    }
}
