//! Arithmetic that needs no heap: fixnums and immediate flonums. `None` sends the VM to `number`.

use crate::number::ZERO;
use crate::value::Value;

#[inline(always)]
fn scaled(n: Option<i64>) -> Option<Value> {
    n.map(|n| Value::from_bits(n as u64))
}

/// A flonum, or a fixnum that converts exactly.
#[inline(always)]
fn float(value: Value) -> Option<f64> {
    value.as_immediate_flonum().or_else(|| value.as_fixnum().filter(|n| n.unsigned_abs() <= 1 << 53).map(|n| n as f64))
}

#[inline(always)]
fn with_floats(a: Value, b: Value, operation: impl Fn(f64, f64) -> f64) -> Option<Value> {
    std::hint::cold_path();
    Value::immediate_flonum(operation(float(a)?, float(b)?))
}

#[inline(always)]
pub fn add(a: Value, b: Value) -> Option<Value> {
    match a.scaled_fixnums(b) {
        Some((x, y)) => scaled(x.checked_add(y)),
        None => with_floats(a, b, |x, y| x + y),
    }
}

#[inline(always)]
pub fn subtract(a: Value, b: Value) -> Option<Value> {
    match a.scaled_fixnums(b) {
        Some((x, y)) => scaled(x.checked_sub(y)),
        None => with_floats(a, b, |x, y| x - y),
    }
}

#[inline(always)]
pub fn multiply(a: Value, b: Value) -> Option<Value> {
    match a.scaled_fixnums(b) {
        Some((x, y)) => scaled((x >> 2).checked_mul(y)),
        None if a == ZERO || b == ZERO => None,
        None => with_floats(a, b, |x, y| x * y),
    }
}

#[inline(always)]
pub fn divide(a: Value, b: Value) -> Option<Value> {
    match a.scaled_fixnums(b) {
        Some(_) if remainder(a, b) == Some(ZERO) => quotient(a, b),
        Some(_) => None,
        None if a == ZERO || b == ZERO => None,
        None => with_floats(a, b, |x, y| x / y),
    }
}

#[inline(always)]
pub fn quotient(a: Value, b: Value) -> Option<Value> {
    let (x, y) = a.scaled_fixnums(b)?;
    Value::fixnum(x.checked_div(y)?)
}

#[inline(always)]
pub fn remainder(a: Value, b: Value) -> Option<Value> {
    let (x, y) = a.scaled_fixnums(b)?;
    scaled(x.checked_rem(y))
}

#[inline(always)]
pub fn modulo(a: Value, b: Value) -> Option<Value> {
    let (x, y) = a.scaled_fixnums(b)?;
    scaled(x.checked_rem(y).map(|rest| if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest }))
}

#[inline(always)]
pub fn abs(a: Value) -> Option<Value> {
    match a.scaled_fixnums(ZERO) {
        Some((x, _)) => scaled(x.checked_abs()),
        None => Value::immediate_flonum(a.as_immediate_flonum()?.abs()),
    }
}

/// Whether `a` is less than `b`; `unordered` if one is not-a-number.
#[inline(always)]
pub fn less(a: Value, b: Value, unordered: bool) -> Option<bool> {
    if let Some((x, y)) = a.scaled_fixnums(b) {
        return Some(x < y);
    }
    std::hint::cold_path();
    let order = match float(a).zip(float(b)) {
        Some((x, y)) => x.partial_cmp(&y),
        None => crate::number::arithmetic::compare(a, b).ok()?,
    };
    Some(order.map_or(unordered, |order| order.is_lt()))
}

#[inline(always)]
pub fn equals(a: Value, b: Value) -> Option<bool> {
    if a.scaled_fixnums(b).is_some() {
        return Some(a == b);
    }
    std::hint::cold_path();
    float(a).zip(float(b)).map(|(x, y)| x == y).or_else(|| crate::number::arithmetic::equals(a, b).ok())
}
