//! Roots, powers and the transcendental functions. A result is exact when it can be, and complex when it must be.

use super::arithmetic::{abs, add, divide, equals, is_negative, multiply, negate, subtract};
use super::{Level, ONE, ZERO, as_f64, as_integer, as_ratio, check_bits, complex, exact, inexact, integer, is_exact};
use super::{is_integer, is_real, level, not_a_number, parts, patiently, ratio, ratio_bits};
use crate::dialect::Dialect;
use crate::fault::{Problem, Result, wrong_type};
use crate::value::{Heap, Value};
use dashu_base::{BitTest, EstimatedLog2, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::f64::consts::{FRAC_PI_2, LN_2, PI};

/// The parts of a number as flonums. MIT finds a non-number in `procedure`.
fn floats(z: Value, procedure: &str) -> Result<(f64, f64)> {
    let (re, im) = parts(z);
    as_f64(re).zip(as_f64(im)).ok_or_else(|| not_a_number(z, procedure))
}

fn from_floats(heap: &mut Heap, re: f64, im: f64) -> Value {
    let (re, im) = (heap.flonum(re), heap.flonum(im));
    complex(heap, re, im)
}

fn times_i(heap: &mut Heap, z: Value) -> Result {
    let i = complex(heap, ZERO, ONE);
    multiply(heap, z, i)
}

/// The exact root of a non-negative exact rational, if it has one.
fn exact_root(heap: &Heap, x: Value, degree: usize) -> Result<Option<RBig>> {
    let Some(q) = as_ratio(x).filter(|_| is_exact(x)) else { return Ok(None) };
    patiently(&heap.alarm, ratio_bits(&q), &*q, &degree, |q, &degree| {
        let root = |n: &UBig| {
            let root = if degree > n.bit_len() { n.clone().min(UBig::ONE) } else { n.nth_root(degree) };
            (if root <= UBig::ONE { root == *n } else { root.pow(degree) == *n }).then_some(root)
        };
        Some(RBig::from_parts(root(q.numerator().as_ubig()?)?.into(), root(q.denominator())?))
    })
}

pub fn sqrt(heap: &mut Heap, z: Value) -> Result {
    let (x, y) = floats(z, "integer-negative?")?;
    if !is_real(z) {
        let larger = ((x.hypot(y) + x.abs()) / 2.0).sqrt();
        let smaller = if larger == 0.0 { 0.0 } else { y.abs() / (2.0 * larger) };
        let (re, im) = if x >= 0.0 { (larger, smaller) } else { (smaller, larger) };
        let root = from_floats(heap, re, im.copysign(y));
        // The root of an exact square is exact.
        let guess = if is_exact(z) { exact(heap, root).unwrap_or(root) } else { root };
        let square = multiply(heap, guess, guess)?;
        return Ok(if equals(square, z)? { guess } else { root });
    }
    if is_negative(z)? {
        let positive = negate(heap, z)?;
        let root = sqrt(heap, positive)?;
        return Ok(complex(heap, ZERO, root));
    }
    if let Some(n) = z.as_count() {
        return Ok(if n.isqrt().pow(2) == n { Value::count(n.isqrt()) } else { heap.flonum(x.sqrt()) });
    }
    match (exact_root(heap, z, 2)?, as_integer(z)) {
        (Some(root), _) => ratio(heap, root),
        // The root of anything larger is no flonum either.
        (None, Some(huge)) if x.is_infinite() && huge.bit_len() <= 2048 => {
            Ok(heap.flonum(huge.nth_root(2).to_f64().value()))
        }
        _ => Ok(heap.flonum(x.sqrt())),
    }
}

pub fn magnitude(heap: &mut Heap, z: Value) -> Result {
    let (re, im) = parts(z);
    if im == ZERO {
        return abs(heap, z);
    }
    if !is_exact(z) {
        let (x, y) = floats(z, "")?;
        return Ok(heap.flonum(x.hypot(y)));
    }
    let squares = (multiply(heap, re, re)?, multiply(heap, im, im)?);
    let sum = add(heap, squares.0, squares.1)?;
    sqrt(heap, sum)
}

pub fn angle(heap: &mut Heap, z: Value) -> Result {
    floats(z, "integer-negative?")?;
    atan2(heap, parts(z).1, parts(z).0)
}

pub fn atan2(heap: &mut Heap, y: Value, x: Value) -> Result {
    let rise = as_f64(y).ok_or_else(|| not_a_number(y, "integer-zero?"))?;
    let run = as_f64(x).ok_or_else(|| not_a_number(x, "integer->flonum"))?;
    Ok(if y == ZERO && is_exact(x) && run >= 0.0 { ZERO } else { heap.flonum(rise.atan2(run)) })
}

pub fn polar(heap: &mut Heap, magnitude: Value, angle: Value) -> Result {
    let (cosine, sine) = (cos(heap, angle)?, sin(heap, angle)?);
    let (re, im) = (multiply(heap, magnitude, cosine)?, multiply(heap, magnitude, sine)?);
    Ok(complex(heap, re, im))
}

/// A function that is exact at zero, and is given for complex arguments by `general`.
fn analytic(
    heap: &mut Heap,
    z: Value,
    at_zero: Value,
    real: fn(f64) -> f64,
    general: fn(f64, f64) -> (f64, f64),
) -> Result {
    let (x, y) = floats(z, "integer-zero?")?;
    if is_real(z) {
        return Ok(if z == ZERO { at_zero } else { heap.flonum(real(x)) });
    }
    let (re, im) = general(x, y);
    Ok(from_floats(heap, re, im))
}

pub fn exp(heap: &mut Heap, z: Value) -> Result {
    analytic(heap, z, ONE, f64::exp, |x, y| (x.exp() * y.cos(), x.exp() * y.sin()))
}

pub fn sin(heap: &mut Heap, z: Value) -> Result {
    analytic(heap, z, ZERO, f64::sin, |x, y| (x.sin() * y.cosh(), x.cos() * y.sinh()))
}

pub fn cos(heap: &mut Heap, z: Value) -> Result {
    analytic(heap, z, ONE, f64::cos, |x, y| (x.cos() * y.cosh(), -x.sin() * y.sinh()))
}

pub fn tan(heap: &mut Heap, z: Value) -> Result {
    analytic(heap, z, ZERO, f64::tan, |x, y| {
        let below = (2.0 * x).cos() + (2.0 * y).cosh();
        ((2.0 * x).sin() / below, (2.0 * y).sinh() / below)
    })
}

pub fn atan(heap: &mut Heap, z: Value) -> Result {
    analytic(heap, z, ZERO, f64::atan, |x, y| {
        ((2.0 * x).atan2(1.0 - x * x - y * y) / 2.0, (x.hypot(1.0 + y) / x.hypot(1.0 - y)).ln() / 2.0)
    })
}

pub fn log(heap: &mut Heap, z: Value) -> Result {
    let (x, y) = floats(z, "integer-negative?")?;
    if !is_real(z) || x < 0.0 {
        let size = magnitude(heap, z)?;
        let (re, im) = (log(heap, size)?, heap.flonum(y.atan2(x)));
        return Ok(complex(heap, re, im));
    }
    Ok(match as_integer(z) {
        _ if z == ONE => ZERO,
        Some(huge) if x.is_infinite() => {
            let dropped = huge.bit_len() - 64;
            heap.flonum((&*huge >> dropped).to_f64().value().ln() + dropped as f64 * LN_2)
        }
        _ => heap.flonum(x.ln()),
    })
}

pub fn asin(heap: &mut Heap, z: Value) -> Result {
    let (x, _) = floats(z, "integer-zero?")?;
    if is_real(z) && x.abs() > 1.0 {
        return Ok(from_floats(heap, FRAC_PI_2.copysign(x), -x.abs().acosh().copysign(x)));
    }
    if is_real(z) {
        return Ok(if z == ZERO { ZERO } else { heap.flonum(x.asin()) });
    }
    // -i log(iz + sqrt(1 - z²))
    let square = multiply(heap, z, z)?;
    let rest = subtract(heap, ONE, square)?;
    let (turned, root) = (times_i(heap, z)?, sqrt(heap, rest)?);
    let sum = add(heap, turned, root)?;
    let logarithm = log(heap, sum)?;
    let turned = times_i(heap, logarithm)?;
    negate(heap, turned)
}

pub fn acos(heap: &mut Heap, z: Value) -> Result {
    let (x, _) = floats(z, "integer-zero?")?;
    if is_real(z) && (x.abs() <= 1.0 || x.is_nan()) {
        return Ok(if z == ONE { ZERO } else { heap.flonum(x.acos()) });
    }
    let (right_angle, sine) = (heap.flonum(PI / 2.0), asin(heap, z)?);
    subtract(heap, right_angle, sine)
}

/// By repeated squaring, as in §1.2.4. MIT does the same for flonums, so the last digits agree.
fn integer_power(heap: &mut Heap, mut base: Value, exponent: &UBig) -> Result {
    if is_exact(base) && level(base) != Some(Level::Complex) {
        let q = as_ratio(base).unwrap_or_default();
        let bits = q.numerator().log2_bounds().0.max(q.denominator().log2_bounds().0);
        check_bits((f64::from(bits) * exponent.to_f64().value()) as usize)?;
    }
    let mut power = ONE;
    for bit in 0..exponent.bit_len() {
        if bit > 0 {
            heap.alarm.check()?;
            base = multiply(heap, base, base)?;
        }
        if exponent.bit(bit) {
            power = multiply(heap, power, base)?;
        }
    }
    Ok(power)
}

pub fn expt(heap: &mut Heap, dialect: &Dialect, base: Value, exponent: Value) -> Result {
    let (x, _) = floats(base, "integer-zero?")?;
    let (y, _) = floats(exponent, "").map_err(|_| wrong_type(exponent).by("numerator"))?;
    let is_zero = equals(base, ZERO)?;
    if is_zero && y < 0.0 && (base == ZERO || !dialect.has_machine_powers) {
        return Err(Problem::DivisionByZero("expt").into());
    }
    if let Some(n) = as_integer(exponent) {
        return match base.as_flonum() {
            Some(_) if n.is_zero() && !is_zero && !dialect.has_machine_powers => Ok(heap.flonum(1.0)),
            Some(_) if !n.is_zero() && dialect.has_machine_powers => Ok(heap.flonum(power_of_floats(x, y))),
            _ => {
                let power = integer_power(heap, base, &(&*n).unsigned_abs())?;
                if y < 0.0 { divide(heap, ONE, power) } else { Ok(power) }
            }
        };
    }
    if base == ZERO && y > 0.0 {
        return Ok(ZERO);
    }
    if let Some(q) = as_ratio(exponent).filter(|_| is_exact(exponent)) {
        let degree = usize::try_from(q.denominator()).unwrap_or(usize::MAX);
        let root = match exact_root(heap, base, degree)? {
            Some(root) if degree == 2 || !dialect.has_machine_powers => Some(ratio(heap, root)?),
            _ if degree == 2 && x < 0.0 => Some(sqrt(heap, base)?),
            _ => None,
        };
        if let Some(root) = root {
            let times = integer(heap, q.numerator().clone())?;
            return expt(heap, dialect, root, times);
        }
    }
    if is_real(base) && is_real(exponent) && (x >= 0.0 || y.fract() == 0.0 || !x.is_finite()) {
        return Ok(heap.flonum(power_of_floats(x, y)));
    }
    if is_integer(exponent) {
        let (base, exponent) = (inexact(heap, base)?, exact(heap, exponent)?);
        return expt(heap, dialect, base, exponent);
    }
    let logarithm = log(heap, base)?;
    let product = multiply(heap, logarithm, exponent)?;
    exp(heap, product)
}

/// MinGW's `pow` multiplies an integer power out, and loses the last digits.
fn power_of_floats(x: f64, y: f64) -> f64 {
    cfg_select! {
        windows => libm::pow(x, y),
        _ => x.powf(y),
    }
}
