//! The numeric tower: integers of any size, rationals, flonums and complex numbers.
//!
//! Numbers are always in their simplest form: a bignum never fits a fixnum, a ratio is never whole,
//! and a complex number never has an exact zero as its imaginary part. Type errors name the
//! integer operation that MIT's own arithmetic would have failed in.

pub mod arithmetic;
pub mod elementary;
pub mod format;
pub mod integer;
pub mod parse;
pub mod quick;

use crate::fault::{Fault, Problem, Result, wrong_type};
use crate::value::{Alarm, Heap, Kind, Native, Value};
use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// A browser gives us no thread to leave behind (`patiently`), so there each operation must be short.
const SIZE_DIVISOR: usize = if cfg!(target_family = "wasm") { 4 } else { 1 };
/// The size of the largest exact integer: about five million digits.
const MOST_BITS: usize = (1 << 24) / SIZE_DIVISOR;
/// Finding a common divisor takes quadratic time, so one of the two numbers must be this small.
const MOST_GCD_BITS: usize = (1 << 20) / SIZE_DIVISOR;
/// Below this size, no operation takes long enough to be worth interrupting.
const QUICK_BITS: usize = 1 << 18;

/// The levels of the tower. An operation works at the higher level of its two operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Integer,
    Ratio,
    Flonum,
    Complex,
}

pub fn level(value: Value) -> Option<Level> {
    if value.as_fixnum().is_some() {
        return Some(Level::Integer);
    }
    match value.as_native() {
        Some(Native::Integer(_)) => Some(Level::Integer),
        Some(Native::Ratio(_)) => Some(Level::Ratio),
        _ if value.as_flonum().is_some() => Some(Level::Flonum),
        _ => value.is(Kind::Complex).then_some(Level::Complex),
    }
}

pub const ZERO: Value = Value::count(0);
pub const ONE: Value = Value::count(1);

#[inline(always)]
pub fn is_number(value: Value) -> bool {
    value.is_immediate_number() || (value.is_pointer() && !value.is_pair() && level(value).is_some())
}

pub fn is_real(value: Value) -> bool {
    level(value).is_some_and(|level| level < Level::Complex)
}

pub fn is_exact(value: Value) -> bool {
    let (re, im) = parts(value);
    level(re) < Some(Level::Flonum) && level(im) < Some(Level::Flonum)
}

pub fn is_integer(value: Value) -> bool {
    level(value) == Some(Level::Integer) || value.as_flonum().is_some_and(|x| x.fract() == 0.0)
}

pub fn as_integer<'h>(value: Value) -> Option<Cow<'h, IBig>> {
    match value.as_native() {
        Some(Native::Integer(n)) => Some(Cow::Borrowed(n)),
        _ => value.as_fixnum().map(|n| Cow::Owned(n.into())),
    }
}

/// The exact value of any finite real number.
pub fn as_ratio<'h>(value: Value) -> Option<Cow<'h, RBig>> {
    match (value.as_native(), value.as_flonum()) {
        (Some(Native::Ratio(q)), _) => Some(Cow::Borrowed(q)),
        (_, Some(x)) => RBig::try_from(x).ok().map(Cow::Owned),
        _ => as_integer(value).map(|n| Cow::Owned(n.into_owned().into())),
    }
}

/// The nearest flonum to any real number.
pub fn as_f64(value: Value) -> Option<f64> {
    match value.as_native() {
        Some(Native::Integer(n)) => Some(n.to_f64().value()),
        Some(Native::Ratio(q)) => Some(q.to_f64().value()),
        _ => value.as_fixnum().map(|n| n as f64).or_else(|| value.as_flonum()),
    }
}

/// The real and imaginary parts.
pub fn parts(value: Value) -> (Value, Value) {
    value.unpack(Kind::Complex).map_or((value, ZERO), |[re, im]| (re, im))
}

/// The error for something that is no number, where MIT notices in `procedure`.
pub fn not_a_number(value: Value, procedure: &str) -> Fault {
    wrong_type(value).by(procedure).position(1)
}

pub fn check_bits(bits: usize) -> Result<()> {
    if bits <= MOST_BITS {
        return Ok(());
    }
    Err(Problem::Limit(format!("an exact number may have at most {MOST_BITS} bits")).into())
}

fn check_gcd(a_bits: usize, b_bits: usize) -> Result<()> {
    if a_bits.min(b_bits) <= MOST_GCD_BITS {
        return Ok(());
    }
    Err(Problem::Limit(format!("in a fraction or a gcd, one of the two numbers may have at most {MOST_GCD_BITS} bits"))
        .into())
}

/// Runs an operation on numbers of so many `bits`. The arithmetic cannot be stopped halfway, so a long one
/// gets a thread, where there are threads, and an interruption leaves it behind.
pub fn patiently<A, B, T>(alarm: &Alarm, bits: usize, a: &A, b: &B, operation: fn(&A, &B) -> T) -> Result<T>
where
    A: Clone + Send + 'static,
    B: Clone + Send + 'static,
    T: Send + 'static,
{
    if bits > QUICK_BITS {
        let (sender, receiver) = mpsc::channel();
        let (a, b) = (a.clone(), b.clone());
        let has_started = std::thread::Builder::new().spawn(move || sender.send(operation(&a, &b)).is_ok()).is_ok();
        while has_started && alarm.check().map(|()| true)? {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
    }
    Ok(operation(a, b))
}

/// The size of the larger term of a fraction.
fn ratio_bits(q: &RBig) -> usize {
    q.numerator().bit_len().max(q.denominator().bit_len())
}

pub fn integer(heap: &mut Heap, n: IBig) -> Result {
    if let Some(small) = i64::try_from(&n).ok().and_then(Value::fixnum) {
        return Ok(small);
    }
    check_bits(n.bit_len())?;
    Ok(heap.native(Native::Integer(n)))
}

pub fn ratio(heap: &mut Heap, q: RBig) -> Result {
    if q.is_int() {
        return integer(heap, q.into_parts().0);
    }
    check_bits(ratio_bits(&q))?;
    check_gcd(q.numerator().bit_len(), q.denominator().bit_len())?;
    Ok(heap.native(Native::Ratio(q)))
}

pub fn complex(heap: &mut Heap, re: Value, im: Value) -> Value {
    if im == ZERO { re } else { heap.object(Kind::Complex, &[re, im]) }
}

/// Applies `convert` to a real number, or to both parts of a complex one.
fn map_parts(heap: &mut Heap, value: Value, convert: fn(&mut Heap, Value) -> Result) -> Result {
    let Some([re, im]) = value.unpack(Kind::Complex) else { return convert(heap, value) };
    let (re, im) = (convert(heap, re)?, convert(heap, im)?);
    Ok(complex(heap, re, im))
}

pub fn inexact(heap: &mut Heap, value: Value) -> Result {
    map_parts(heap, value, |heap, x| Ok(heap.flonum(as_f64(x).ok_or_else(|| not_a_number(x, "integer->flonum"))?)))
}

pub fn exact(heap: &mut Heap, value: Value) -> Result {
    map_parts(heap, value, |heap, x| match x.as_flonum() {
        Some(whole) if whole.fract() == 0.0 && whole.abs() < 1e18 => integer(heap, (whole as i64).into()),
        Some(_) => ratio(heap, as_ratio(x).ok_or_else(|| not_a_number(x, "flonum-normalize"))?.into_owned()),
        None if is_real(x) => Ok(x),
        None => Err(wrong_type(x).by("inexact->exact")),
    })
}
