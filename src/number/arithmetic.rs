//! The four operations and comparison, on any two numbers. Comparison is exact, so it is transitive.

use super::{
    Level, ZERO, as_f64, as_integer, as_ratio, check_bits, check_gcd, complex, integer, level, map_parts, not_a_number,
    parts, patiently, ratio, ratio_bits,
};
use crate::fault::{Fault, Problem, Result, wrong_type};
use crate::value::{Heap, Value};
use dashu_base::{BitTest, DivRem};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::cmp::Ordering;

/// Two numbers brought to the same level.
enum Operands<'h> {
    Integers(Cow<'h, IBig>, Cow<'h, IBig>),
    Ratios(Cow<'h, RBig>, Cow<'h, RBig>),
    Flonums(f64, f64),
    Complex((Value, Value), (Value, Value)),
}

fn operands<'h>(a: Value, b: Value) -> Option<Operands<'h>> {
    Some(match level(a)?.max(level(b)?) {
        Level::Integer => Operands::Integers(as_integer(a)?, as_integer(b)?),
        Level::Ratio => Operands::Ratios(as_ratio(a)?, as_ratio(b)?),
        Level::Flonum => Operands::Flonums(as_f64(a)?, as_f64(b)?),
        Level::Complex => Operands::Complex(parts(a), parts(b)),
    })
}

/// The error for `a` or `b`. MIT fails in `with_integer`, or in `with_flonum`, as the other operand leads it.
fn refuse(a: Value, b: Value, with_integer: &str, with_flonum: &str) -> Fault {
    let (position, culprit, other) = if level(a).is_none() { (1, a, b) } else { (2, b, a) };
    match level(other) {
        Some(Level::Flonum) => not_a_number(culprit, with_flonum),
        Some(Level::Ratio) => not_a_number(culprit, "integer-multiply"),
        _ => wrong_type(culprit).by(with_integer).operand(position),
    }
}

/// MIT compares a flonum by its exact value, so a whole one fails as an integer does.
fn refuse_to_compare(a: Value, b: Value, with_integer: &str, with_fraction: &str) -> Fault {
    let (position, culprit, other) = if level(a).is_none() { (1, a, b) } else { (2, b, a) };
    match as_f64(other).filter(|x| x.fract() != 0.0) {
        Some(_) if with_fraction == "=" => wrong_type(culprit).by("="),
        Some(_) => not_a_number(culprit, with_fraction),
        None if with_fraction == "=" && level(other) == Some(Level::Flonum) => {
            wrong_type(culprit).by(with_integer).operand(2)
        }
        None => wrong_type(culprit).by(with_integer).operand(position),
    }
}

/// An operation on fractions, which looks for the common divisors of `terms` of these sizes.
fn on_ratios(
    heap: &mut Heap,
    x: &RBig,
    y: &RBig,
    terms: &[(usize, usize)],
    operation: fn(&RBig, &RBig) -> RBig,
) -> Result {
    terms.iter().try_for_each(|&(a, b)| check_gcd(a, b))?;
    let q = patiently(&heap.alarm, ratio_bits(x).min(ratio_bits(y)), x, y, operation)?;
    ratio(heap, q)
}

fn above(q: &RBig) -> usize {
    q.numerator().bit_len()
}

fn below(q: &RBig) -> usize {
    q.denominator().bit_len()
}

pub fn add(heap: &mut Heap, a: Value, b: Value) -> Result {
    match operands(a, b).ok_or_else(|| refuse(a, b, "integer-add", "integer->flonum"))? {
        Operands::Integers(x, y) => integer(heap, &*x + &*y),
        Operands::Ratios(x, y) => on_ratios(heap, &x, &y, &[(below(&x), below(&y))], |x, y| x + y),
        Operands::Flonums(x, y) => Ok(heap.flonum(x + y)),
        Operands::Complex(x, y) => {
            let (re, im) = (add(heap, x.0, y.0)?, add(heap, x.1, y.1)?);
            Ok(complex(heap, re, im))
        }
    }
}

pub fn subtract(heap: &mut Heap, a: Value, b: Value) -> Result {
    match operands(a, b).ok_or_else(|| refuse(a, b, "integer-subtract", "integer->flonum"))? {
        Operands::Integers(x, y) => integer(heap, &*x - &*y),
        Operands::Ratios(x, y) => on_ratios(heap, &x, &y, &[(below(&x), below(&y))], |x, y| x - y),
        Operands::Flonums(x, y) => Ok(heap.flonum(x - y)),
        Operands::Complex(x, y) => {
            let (re, im) = (subtract(heap, x.0, y.0)?, subtract(heap, x.1, y.1)?);
            Ok(complex(heap, re, im))
        }
    }
}

pub fn multiply(heap: &mut Heap, a: Value, b: Value) -> Result {
    let Some(operands) = operands(a, b) else {
        return match level(a) {
            None => Err(not_a_number(a, "integer-zero?")),
            _ if a == ZERO => Ok(ZERO),
            _ => Err(refuse(a, b, "integer-multiply", "integer-zero?")),
        };
    };
    match operands {
        Operands::Integers(x, y) => {
            check_bits((x.bit_len() + y.bit_len()).saturating_sub(1))?;
            integer(heap, &*x * &*y)
        }
        Operands::Ratios(x, y) => {
            on_ratios(heap, &x, &y, &[(above(&x), below(&y)), (below(&x), above(&y))], |x, y| x * y)
        }
        Operands::Flonums(x, y) if (a == ZERO || b == ZERO) && x * y == 0.0 => Ok(ZERO),
        Operands::Flonums(x, y) => Ok(heap.flonum(x * y)),
        Operands::Complex(x, y) => {
            let (both_real, both_imaginary) = (multiply(heap, x.0, y.0)?, multiply(heap, x.1, y.1)?);
            let (left, right) = (multiply(heap, x.0, y.1)?, multiply(heap, x.1, y.0)?);
            let (re, im) = (subtract(heap, both_real, both_imaginary)?, add(heap, left, right)?);
            Ok(complex(heap, re, im))
        }
    }
}

pub fn divide(heap: &mut Heap, a: Value, b: Value) -> Result {
    let refusal = || match (level(a), level(b)) {
        (None, Some(Level::Flonum)) => not_a_number(a, "integer-zero?"),
        (None, Some(_)) if b == ZERO => Problem::DivisionByZero("/").into(),
        (None, Some(_)) => not_a_number(a, "integer-remainder"),
        (Some(Level::Flonum), _) => not_a_number(b, "integer->flonum"),
        _ => not_a_number(b, "integer-zero?"),
    };
    match operands(a, b).ok_or_else(refusal)? {
        Operands::Flonums(..) if a == ZERO => Ok(ZERO),
        Operands::Flonums(x, y) => Ok(heap.flonum(x / y)),
        _ if b == ZERO => Err(Problem::DivisionByZero("/").into()),
        Operands::Integers(x, y) => {
            let bits = x.bit_len().min(y.bit_len());
            if let Err(limit) = check_gcd(bits, bits) {
                let (whole, rest) = patiently(&heap.alarm, bits, &*x, &*y, |x, y| x.div_rem(y))?;
                return if rest.is_zero() { integer(heap, whole) } else { Err(limit) };
            }
            let q = patiently(&heap.alarm, bits, &*x, &*y, |x, y| RBig::from_parts_signed(x.clone(), y.clone()))?;
            ratio(heap, q)
        }
        Operands::Ratios(x, y) => {
            on_ratios(heap, &x, &y, &[(above(&x), above(&y)), (below(&x), below(&y))], |x, y| x / y)
        }
        Operands::Complex(x, (re, ZERO)) => {
            let (re, im) = (divide(heap, x.0, re)?, divide(heap, x.1, re)?);
            Ok(complex(heap, re, im))
        }
        Operands::Complex(_, (re, im)) => {
            let opposite = negate(heap, im)?;
            let conjugate = complex(heap, re, opposite);
            let (dividend, divisor) = (multiply(heap, a, conjugate)?, multiply(heap, b, conjugate)?);
            divide(heap, dividend, parts(divisor).0)
        }
    }
}

pub fn negate(heap: &mut Heap, value: Value) -> Result {
    map_parts(heap, value, |heap, x| match x.as_flonum() {
        Some(x) => Ok(heap.flonum(-x)),
        None if level(x).is_some() => subtract(heap, ZERO, x),
        None => Err(wrong_type(x).by("integer-negate").operand(1)),
    })
}

/// The order of two real numbers; `None` if one is not-a-number.
pub fn compare(a: Value, b: Value) -> Result<Option<Ordering>> {
    if let Some((x, y)) = a.both_fixnums(b) {
        return Ok(Some(x.cmp(&y)));
    }
    Ok(match operands(a, b).ok_or_else(|| refuse_to_compare(a, b, "integer-less?", "integer-multiply"))? {
        Operands::Integers(x, y) => Some(x.cmp(&y)),
        Operands::Ratios(x, y) => Some(x.cmp(&y)),
        // Rounding keeps order, so only a tie needs the exact values.
        Operands::Flonums(x, y) if x != y || level(a) == level(b) => x.partial_cmp(&y),
        Operands::Flonums(x, _) => match (as_ratio(a), as_ratio(b)) {
            (Some(p), Some(q)) => Some(p.cmp(&q)),
            (None, _) => x.partial_cmp(&0.0),
            (_, None) => 0.0.partial_cmp(&x),
        },
        Operands::Complex(x, _) => return Err(wrong_type(if x.1 == ZERO { b } else { a })),
    })
}

pub fn equals(a: Value, b: Value) -> Result<bool> {
    match (level(a), level(b)) {
        (None, _) | (_, None) => Err(refuse_to_compare(a, b, "integer-equal?", "=")),
        _ => {
            let (x, y) = (parts(a), parts(b));
            Ok(compare(x.0, y.0)? == Some(Ordering::Equal) && compare(x.1, y.1)? == Some(Ordering::Equal))
        }
    }
}

pub fn is_negative(value: Value) -> Result<bool> {
    level(value).ok_or_else(|| not_a_number(value, "integer-negative?"))?;
    Ok(compare(value, ZERO)? == Some(Ordering::Less))
}

pub fn abs(heap: &mut Heap, value: Value) -> Result {
    match value.as_flonum() {
        Some(x) => Ok(heap.flonum(x.abs())),
        None if is_negative(value)? => negate(heap, value),
        None => Ok(value),
    }
}
