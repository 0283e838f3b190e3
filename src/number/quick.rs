//! Arithmetic that needs no heap: on two fixnums, or on immediate flonums. `None` leaves it to `arithmetic`.

use super::{ZERO, arithmetic};
use crate::value::{Fixnum, Value};

/// Operands that are not both fixnums, as flonums. An exact zero is left out, since it keeps a product exact.
#[inline(always)]
pub fn floats(a: Value, b: Value) -> Option<(f64, f64)> {
    let exactly = |value: Value| value.as_fixnum().filter(|&n| n != 0 && n.unsigned_abs() <= 1 << 53).map(|n| n as f64);
    if let Some(both) = a.both_flonums(b) {
        return Some(both);
    }
    match a.as_immediate_flonum() {
        Some(x) => Some((x, exactly(b)?)),
        None => Some((exactly(a)?, b.as_immediate_flonum()?)),
    }
}

#[inline(always)]
pub fn quickly(
    a: Value,
    b: Value,
    on_fixnums: fn(Fixnum, Fixnum) -> Option<Fixnum>,
    on_floats: fn(f64, f64) -> f64,
) -> Option<Value> {
    match a.both_fixnums(b) {
        Some((x, y)) => on_fixnums(x, y).map(Value::from),
        None => floats(a, b).and_then(|(x, y)| Value::immediate_flonum(on_floats(x, y))),
    }
}

#[inline(always)]
pub fn abs(a: Value) -> Option<Value> {
    match a.both_fixnums(ZERO) {
        Some((x, _)) => x.abs().map(Value::from),
        None => Value::immediate_flonum(a.as_immediate_flonum()?.abs()),
    }
}

/// Whether `a` is less than `b`, for any numbers; `unordered` if one is not-a-number.
#[inline(never)]
pub fn less(a: Value, b: Value, unordered: bool) -> Option<bool> {
    let order = match (a.as_immediate_flonum(), b) {
        (Some(x), ZERO) => x.partial_cmp(&0.0),
        _ => arithmetic::compare(a, b).ok()?,
    };
    Some(order.map_or(unordered, |order| order.is_lt()))
}

/// Takes a third argument only to have the shape of `less`.
#[inline(never)]
pub fn equals(a: Value, b: Value, _: bool) -> Option<bool> {
    a.as_immediate_flonum().filter(|_| b == ZERO).map(|x| x == 0.0).or_else(|| arithmetic::equals(a, b).ok())
}
