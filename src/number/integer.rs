//! Division with remainder, divisors and rounding. A whole flonum counts as an integer, and makes the result inexact.

use super::{Level, ZERO, as_integer, as_ratio, integer, level, patiently};
use crate::fault::{Result, bad_range, is_not, wrong_type};
use crate::value::{Heap, Value};
use dashu_base::{Abs, BitTest, Gcd};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::cmp::Ordering;

/// The operand at `position` of `procedure`, as an exact integer.
fn whole<'h>(value: Value, procedure: &str, position: usize) -> Result<Cow<'h, IBig>> {
    match value.as_flonum() {
        Some(x) if x.fract() == 0.0 => Ok(Cow::Owned(as_ratio(value).unwrap_or_default().trunc())),
        Some(_) => Err(is_not(value, "an integer")),
        None => as_integer(value).ok_or_else(|| wrong_type(value).by(procedure).operand(position)),
    }
}

/// The result `n` of an operation on `a` and `b`.
fn like(heap: &mut Heap, n: IBig, a: Value, b: Value) -> Result {
    if a.as_flonum().or(b.as_flonum()).is_some() { Ok(heap.flonum(n.to_f64().value())) } else { integer(heap, n) }
}

fn division(heap: &mut Heap, a: Value, b: Value, procedure: &str, operation: fn(&IBig, &IBig) -> IBig) -> Result {
    let (x, y) = (whole(a, procedure, 1)?, whole(b, procedure, 2)?);
    if y.is_zero() {
        return Err(bad_range(ZERO).by(procedure).position(2).replaceable(a.as_flonum().or(b.as_flonum()).is_none()));
    }
    let result = patiently(&heap.alarm, x.bit_len().min(y.bit_len()), &*x, &*y, operation)?;
    like(heap, result, a, b)
}

fn floor_remainder(x: &IBig, y: &IBig) -> IBig {
    let rest = x % y;
    if !rest.is_zero() && rest.sign() != y.sign() { rest + y } else { rest }
}

pub fn quotient(heap: &mut Heap, a: Value, b: Value) -> Result {
    division(heap, a, b, "integer-quotient", |x, y| x / y)
}

pub fn remainder(heap: &mut Heap, a: Value, b: Value) -> Result {
    division(heap, a, b, "integer-remainder", |x, y| x % y)
}

pub fn modulo(heap: &mut Heap, a: Value, b: Value) -> Result {
    division(heap, a, b, "integer-remainder", floor_remainder).map_err(|fault| fault.by("remainder").replaceable(false))
}

pub fn floor_quotient(heap: &mut Heap, a: Value, b: Value) -> Result {
    division(heap, a, b, "integer-remainder", |x, y| (x - floor_remainder(x, y)) / y)
        .map_err(|fault| fault.replaceable(false))
}

pub fn gcd(heap: &mut Heap, a: Value, b: Value) -> Result {
    if let (Some(mut x), Some(mut y)) = (a.as_fixnum(), b.as_fixnum()) {
        while y != 0 {
            (x, y) = (y, x % y);
        }
        return integer(heap, x.abs().into());
    }
    let operand = |value, procedure| whole(value, procedure, 1).map_err(|fault| fault.replaceable(false));
    let (x, y) = (operand(a, "integer-zero?")?, operand(b, "integer-remainder")?);
    super::check_gcd(x.bit_len(), y.bit_len())?;
    let gcd = |x: &IBig, y: &IBig| if x.is_zero() { y.clone().abs() } else { x.gcd(y).into() };
    let divisor = patiently(&heap.alarm, x.bit_len().min(y.bit_len()), &*x, &*y, gcd)?;
    like(heap, divisor, a, b)
}

/// Racket's `gcd`, which takes fractions too: the greatest number of which both are whole multiples.
pub fn rational_gcd(heap: &mut Heap, a: Value, b: Value) -> Result {
    if [a, b].into_iter().all(|value| super::is_integer(value) || !super::is_real(value)) {
        return gcd(heap, a, b);
    }
    let (x, y) = (super::exact(heap, a)?, super::exact(heap, b)?);
    let (Some(x), Some(y)) = (super::as_ratio(x), super::as_ratio(y)) else { return gcd(heap, a, b) };
    let scale = integer(heap, (x.denominator() * y.denominator()).into())?;
    let (x, y) = (integer(heap, x.numerator() * y.denominator())?, integer(heap, y.numerator() * x.denominator())?);
    let scaled = gcd(heap, x, y)?;
    let divisor = super::arithmetic::divide(heap, scaled, scale)?;
    if super::is_exact(a) && super::is_exact(b) { Ok(divisor) } else { super::inexact(heap, divisor) }
}

pub fn is_odd(value: Value) -> Result<bool> {
    if let Some(n) = value.as_fixnum() {
        return Ok(n & 1 == 1);
    }
    if value.as_flonum().is_some_and(|x| x.fract() != 0.0) {
        return Err(wrong_type(value));
    }
    Ok(whole(value, "integer-remainder", 1).map_err(|fault| fault.replaceable(false))?.bit(0))
}

#[derive(Clone, Copy)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// To the even neighbour on a tie.
    Nearest,
}

pub fn round(heap: &mut Heap, value: Value, rounding: Rounding) -> Result {
    if let Some(x) = value.as_flonum() {
        return Ok(heap.flonum(match rounding {
            Rounding::Floor => x.floor(),
            Rounding::Ceiling => x.ceil(),
            Rounding::Truncate => x.trunc(),
            Rounding::Nearest => x.round_ties_even(),
        }));
    }
    if level(value) == Some(Level::Integer) {
        return Ok(value);
    }
    let q = as_ratio(value).ok_or_else(|| is_not(value, "a real number"))?;
    let rounded = match rounding {
        Rounding::Floor => q.floor(),
        Rounding::Ceiling => q.ceil(),
        Rounding::Truncate => q.trunc(),
        Rounding::Nearest => {
            let below = q.floor();
            match (&*q * RBig::from(2)).cmp(&RBig::from(&below * 2 + 1)) {
                Ordering::Less => below,
                Ordering::Equal if !below.bit(0) => below,
                _ => below + 1,
            }
        }
    };
    integer(heap, rounded)
}
