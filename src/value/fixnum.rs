//! Arithmetic on small integers as they are stored: times four, so that overflowing the word is
//! overflowing the fixnum. Every result is a multiple of four again, or `None`.

use super::Value;

#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub struct Fixnum(i64);

impl Value {
    #[inline(always)]
    pub fn both_fixnums(self, other: Value) -> Option<(Fixnum, Fixnum)> {
        if (self.0 | other.0) & 3 != 0 {
            std::hint::cold_path();
            return None;
        }
        Some((Fixnum(self.0 as i64), Fixnum(other.0 as i64)))
    }
}

impl From<Fixnum> for Value {
    #[inline(always)]
    fn from(n: Fixnum) -> Value {
        Value(n.0 as u64)
    }
}

impl Fixnum {
    #[inline(always)]
    pub fn add(self, other: Fixnum) -> Option<Fixnum> {
        self.0.checked_add(other.0).map(Fixnum)
    }

    #[inline(always)]
    pub fn subtract(self, other: Fixnum) -> Option<Fixnum> {
        self.0.checked_sub(other.0).map(Fixnum)
    }

    #[inline(always)]
    pub fn multiply(self, other: Fixnum) -> Option<Fixnum> {
        (self.0 >> 2).checked_mul(other.0).map(Fixnum)
    }

    /// Only if it comes out even.
    #[inline(always)]
    pub fn divide(self, other: Fixnum) -> Option<Fixnum> {
        self.quotient(other).filter(|_| self.0 % other.0 == 0)
    }

    #[inline(always)]
    pub fn quotient(self, other: Fixnum) -> Option<Fixnum> {
        self.0.checked_div(other.0)?.checked_mul(4).map(Fixnum)
    }

    #[inline(always)]
    pub fn remainder(self, other: Fixnum) -> Option<Fixnum> {
        self.0.checked_rem(other.0).map(Fixnum)
    }

    #[inline(always)]
    pub fn modulo(self, Fixnum(y): Fixnum) -> Option<Fixnum> {
        self.0.checked_rem(y).map(|rest| Fixnum(if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest }))
    }

    #[inline(always)]
    pub fn abs(self) -> Option<Fixnum> {
        self.0.checked_abs().map(Fixnum)
    }
}
