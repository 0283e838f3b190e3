//! Numbers. The mathematics is in `number`.

use super::{MANY, Primitive, action, optional, pure, text, truth};
use crate::fault::{Problem, Result, bad_range, is_not, wrong_type};
use crate::library::Runtime;
use crate::number::arithmetic::{self, compare, equals};
use crate::number::integer::{self, Rounding};
use crate::number::quick::quickly;
use crate::number::{
    self, Level, ONE, ZERO, as_f64, as_integer, as_ratio, elementary, is_exact, is_real, level, not_a_number,
};
use crate::value::{Fixnum, Heap, Value};
use dashu_base::{BitTest, SquareRootRem};
use dashu_int::{IBig, UBig};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

pub const TABLE: &[Primitive] = &[
    pure("number?", 1..=1, |_, a| truth(number::is_number(a[0]))),
    pure("complex?", 1..=1, |_, a| truth(number::is_number(a[0]))),
    pure("real?", 1..=1, |_, a| truth(is_real(a[0]))),
    pure("rational?", 1..=1, |_, a| truth(as_ratio(a[0]).is_some())),
    pure("integer?", 1..=1, |_, a| truth(number::is_integer(a[0]))),
    pure("exact?", 1..=1, |_, a| truth(is_exact(any_number(a[0])?))),
    pure("inexact?", 1..=1, |_, a| truth(!is_exact(any_number(a[0])?))),
    pure("exact-integer?", 1..=1, |_, a| truth(level(a[0]) == Some(Level::Integer))),
    pure("exact-rational?", 1..=1, |_, a| truth(matches!(level(a[0]), Some(Level::Integer | Level::Ratio)))),
    pure("nan?", 1..=1, |_, a| truth(has_part(a[0], f64::is_nan)?)),
    pure("infinite?", 1..=1, |_, a| truth(has_part(a[0], f64::is_infinite)?)),
    pure("finite?", 1..=1, |_, a| truth(!has_part(a[0], |x| !x.is_finite())?)),
    pure("zero?", 1..=1, |_, a| {
        truth(equals(a[0], ZERO).map_err(|_| wrong_type(a[0]).by("integer-zero?").operand(1))?)
    }),
    pure("positive?", 1..=1, |_, a| sign_is(a[0], Ordering::Greater, "integer-positive?")),
    pure("negative?", 1..=1, |_, a| sign_is(a[0], Ordering::Less, "integer-negative?")),
    pure("odd?", 1..=1, |_, a| truth(integer::is_odd(a[0])?)),
    pure("even?", 1..=1, |_, a| truth(!integer::is_odd(a[0])?)),
    pure("=", 0..=MANY, |rt, a| chain(rt, a, "a complex number", equals)),
    pure("<", 0..=MANY, |rt, a| chain(rt, a, "a real number", |x, y| Ok(compare(x, y)? == Some(Ordering::Less)))),
    pure(">", 0..=MANY, |rt, a| {
        chain(rt, a, "a real number", |x, y| Ok(compare(y, x).map_err(|fault| fault.by("<"))? == Some(Ordering::Less)))
    }),
    pure("<=", 0..=MANY, |rt, a| chain(rt, a, "a real number", |x, y| at_least(y, x))),
    pure(">=", 0..=MANY, |rt, a| chain(rt, a, "a real number", at_least)),
    pure("max", 1..=MANY, |rt, a| {
        fold(rt, a, ZERO, |heap, x, y| extreme(heap, x, y, Ordering::Less)).map_err(|fault| fault.replaceable(false))
    }),
    pure("min", 1..=MANY, |rt, a| {
        fold(rt, a, ZERO, |heap, x, y| extreme(heap, x, y, Ordering::Greater)).map_err(|fault| fault.replaceable(false))
    }),
    pure("+", 0..=MANY, |rt, a| accumulate(rt, a, ZERO, add)),
    pure("*", 0..=MANY, |rt, a| accumulate(rt, a, ONE, multiply)),
    pure("-", 1..=MANY, |rt, a| match *a {
        [only] => arithmetic::negate(&mut rt.heap, only),
        _ => take_away(
            rt,
            a,
            |heap, x, y| quickly(x, y, Fixnum::subtract, f64::sub).map_or_else(|| arithmetic::subtract(heap, x, y), Ok),
            add,
        ),
    }),
    pure("/", 1..=MANY, divide),
    pure("1+", 1..=1, |rt, a| add(&mut rt.heap, operand(a[0], "integer-add-1")?, ONE)),
    pure("-1+", 1..=1, |rt, a| arithmetic::subtract(&mut rt.heap, operand(a[0], "integer-subtract-1")?, ONE)),
    pure("square", 1..=1, |rt, a| arithmetic::multiply(&mut rt.heap, a[0], a[0])),
    pure("abs", 1..=1, |rt, a| arithmetic::abs(&mut rt.heap, a[0])),
    pure("quotient", 2..=2, |rt, a| integer::quotient(&mut rt.heap, a[0], a[1])),
    pure("remainder", 2..=2, |rt, a| integer::remainder(&mut rt.heap, a[0], a[1])),
    pure("modulo", 2..=2, |rt, a| integer::modulo(&mut rt.heap, a[0], a[1])),
    pure("floor-quotient", 2..=2, |rt, a| integer::floor_quotient(&mut rt.heap, a[0], a[1])),
    pure("gcd", 0..=MANY, |rt, a| {
        let gcd = if rt.dialect.takes_fractions { integer::rational_gcd } else { integer::gcd };
        if let &[only] = a { gcd(&mut rt.heap, only, ZERO) } else { fold(rt, a, ZERO, gcd) }
    }),
    pure("floor", 1..=1, |rt, a| integer::round(&mut rt.heap, a[0], Rounding::Floor)),
    pure("ceiling", 1..=1, |rt, a| integer::round(&mut rt.heap, a[0], Rounding::Ceiling)),
    pure("truncate", 1..=1, |rt, a| integer::round(&mut rt.heap, a[0], Rounding::Truncate)),
    pure("round", 1..=1, |rt, a| integer::round(&mut rt.heap, a[0], Rounding::Nearest)),
    pure("numerator", 1..=1, |rt, a| term(rt, a[0], |(above, _)| above)),
    pure("denominator", 1..=1, |rt, a| term(rt, a[0], |(_, below)| below.into())),
    pure("exact", 1..=1, |rt, a| number::exact(&mut rt.heap, a[0])),
    pure("inexact", 1..=1, |rt, a| number::inexact(&mut rt.heap, a[0])),
    pure("sqrt", 1..=1, |rt, a| elementary::sqrt(&mut rt.heap, a[0])),
    pure("exact-integer-sqrt", 1..=1, exact_integer_sqrt),
    pure("expt", 2..=2, |rt, a| elementary::expt(&mut rt.memory.heap, rt.dialect, a[0], a[1])),
    pure("exp", 1..=1, |rt, a| elementary::exp(&mut rt.heap, a[0])),
    pure("log", 1..=2, log),
    pure("sin", 1..=1, |rt, a| elementary::sin(&mut rt.heap, a[0])),
    pure("cos", 1..=1, |rt, a| elementary::cos(&mut rt.heap, a[0])),
    pure("tan", 1..=1, |rt, a| elementary::tan(&mut rt.heap, a[0])),
    pure("asin", 1..=1, |rt, a| elementary::asin(&mut rt.heap, a[0])),
    pure("acos", 1..=1, |rt, a| elementary::acos(&mut rt.heap, a[0])),
    pure("atan", 1..=2, |rt, a| {
        if let &[y, x] = a { elementary::atan2(&mut rt.heap, y, x) } else { elementary::atan(&mut rt.heap, a[0]) }
    }),
    pure("make-rectangular", 2..=2, |rt, a| Ok(number::complex(&mut rt.heap, real(a[0])?, real(a[1])?))),
    pure("make-polar", 2..=2, |rt, a| elementary::polar(&mut rt.heap, real(a[0])?, real(a[1])?)),
    pure("real-part", 1..=1, |_, a| Ok(number::parts(any_number(a[0])?).0)),
    pure("imag-part", 1..=1, |_, a| Ok(number::parts(any_number(a[0])?).1)),
    pure("magnitude", 1..=1, |rt, a| elementary::magnitude(&mut rt.heap, a[0])),
    pure("angle", 1..=1, |rt, a| elementary::angle(&mut rt.heap, a[0])),
    pure("bitwise-and", 0..=MANY, |rt, a| bitwise(rt, a, IBig::NEG_ONE, |x, y| x & y)),
    pure("bitwise-ior", 0..=MANY, |rt, a| bitwise(rt, a, IBig::ZERO, |x, y| x | y)),
    pure("bitwise-xor", 0..=MANY, |rt, a| bitwise(rt, a, IBig::ZERO, |x, y| x ^ y)),
    pure("arithmetic-shift", 2..=2, shift),
    pure("number->string", 1..=2, |rt, a| {
        let digits = number::format::format(&rt.heap.alarm, any_number(a[0])?, radix(a)?, &rt.dialect.notation)?;
        Ok(rt.heap.long_string(&digits)?)
    }),
    pure("string->number", 1..=2, |rt, a| {
        let digits = text(a[0]).map_err(|fault| fault.by("string-length"))?;
        Ok(number::parse::parse(&mut rt.heap, &digits, radix(a)?.into())?.unwrap_or(Value::FALSE))
    }),
    action("random", 1..=2, random),
];

fn any_number(value: Value) -> Result {
    level(value).map(|_| value).ok_or_else(|| wrong_type(value))
}

fn operand(value: Value, procedure: &str) -> Result {
    any_number(value).map_err(|fault| fault.by(procedure).operand(1))
}

fn real(value: Value) -> Result {
    if is_real(value) { Ok(value) } else { Err(wrong_type(value)) }
}

pub fn radix(arguments: &[Value]) -> Result<u8> {
    optional(arguments, 1).map_or(Ok(10), |radix| {
        radix.as_count().filter(|n| (2..=36).contains(n)).map(|n| n as u8).ok_or_else(|| bad_range(radix))
    })
}

fn has_part(value: Value, test: fn(f64) -> bool) -> Result<bool> {
    let (re, im) = number::parts(any_number(value)?);
    Ok(re.as_flonum().is_some_and(test) || im.as_flonum().is_some_and(test))
}

fn sign_is(value: Value, order: Ordering, procedure: &str) -> Result {
    truth(compare(operand(value, procedure)?, ZERO)? == Some(order))
}

fn at_least(a: Value, b: Value) -> Result<bool> {
    Ok(compare(a, b).map_err(|fault| fault.by("<").replaceable(false))?.is_some_and(Ordering::is_ge))
}

/// With more than two operands, MIT offers no restart.
fn with_operands<T>(count: usize, result: Result<T>) -> Result<T> {
    result.map_err(|fault| if count > 2 { fault.replaceable(false) } else { fault })
}

fn chain(rt: &Runtime, arguments: &[Value], expected: &'static str, holds: fn(Value, Value) -> Result<bool>) -> Result {
    if let &[only] = arguments {
        level(only).ok_or_else(|| is_not(only, expected))?;
    }
    for pair in arguments.windows(2) {
        rt.heap.alarm.check()?;
        if !with_operands(arguments.len(), holds(pair[0], pair[1]))? {
            return Ok(Value::FALSE);
        }
    }
    Ok(Value::TRUE)
}

#[inline(always)]
fn fold(
    runtime: &mut Runtime,
    arguments: &[Value],
    identity: Value,
    operation: impl Fn(&mut Heap, Value, Value) -> Result,
) -> Result {
    match *arguments {
        [] => Ok(identity),
        [only] => level(only).map(|_| only).ok_or_else(|| is_not(only, "a number")),
        [a, b] => operation(&mut runtime.heap, a, b),
        [first, ref rest @ ..] => with_operands(arguments.len(), runtime.heap.fold_numbers(first, rest, operation)),
    }
}

fn add(heap: &mut Heap, a: Value, b: Value) -> Result {
    quickly(a, b, Fixnum::add, f64::add).map_or_else(|| arithmetic::add(heap, a, b), Ok)
}

fn multiply(heap: &mut Heap, a: Value, b: Value) -> Result {
    quickly(a, b, Fixnum::multiply, f64::mul).map_or_else(|| arithmetic::multiply(heap, a, b), Ok)
}

/// A sum or a product. With more than two operands, MIT's messages show that it takes each new one first.
fn accumulate(
    runtime: &mut Runtime,
    arguments: &[Value],
    identity: Value,
    operation: impl Fn(&mut Heap, Value, Value) -> Result,
) -> Result {
    fold(runtime, arguments, identity, |heap, so_far, next| {
        if arguments.len() > 2 { operation(heap, next, so_far) } else { operation(heap, so_far, next) }
    })
}

/// A difference or a quotient. MIT first `combine`s all that it takes away, which shows in a flonum's last digit.
fn take_away(
    runtime: &mut Runtime,
    arguments: &[Value],
    operation: impl Fn(&mut Heap, Value, Value) -> Result,
    combine: impl Fn(&mut Heap, Value, Value) -> Result,
) -> Result {
    if arguments.len() == 2 || runtime.dialect.subtracts_in_turn {
        return fold(runtime, arguments, ZERO, operation);
    }
    let rest = fold(runtime, &arguments[1..], ZERO, |heap, so_far, next| combine(heap, next, so_far))
        .map_err(|fault| fault.replaceable(false))?;
    operation(&mut runtime.heap, arguments[0], rest)
}

/// `b` if `a` is on that `side` of it, else `a`; inexact if either is.
fn extreme(heap: &mut Heap, a: Value, b: Value, side: Ordering) -> Result {
    let takes_second = compare(a, b)?.map_or(as_f64(a).is_some_and(f64::is_nan), |order| order == side);
    let chosen = if takes_second { b } else { a };
    if a.as_flonum().or(b.as_flonum()).is_some() { number::inexact(heap, chosen) } else { Ok(chosen) }
}

fn divide(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    match *arguments {
        [only] => arithmetic::divide(
            &mut runtime.heap,
            ONE,
            any_number(only).map_err(|_| not_a_number(only, "integer-positive?"))?,
        ),
        [_, ref divisors @ ..] if runtime.dialect.refuses_exact_zero_divisor && divisors.contains(&ZERO) => {
            Err(Problem::DivisionByZero("/").into())
        }
        _ => take_away(runtime, arguments, arithmetic::divide, multiply),
    }
}

fn log(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let natural = elementary::log(&mut runtime.heap, arguments[0])?;
    let Some(base) = optional(arguments, 1) else { return Ok(natural) };
    let of_base = elementary::log(&mut runtime.heap, base)?;
    arithmetic::divide(&mut runtime.heap, natural, of_base)
}

fn term(runtime: &mut Runtime, value: Value, choose: fn((IBig, UBig)) -> IBig) -> Result {
    let term = number::integer(
        &mut runtime.heap,
        choose(as_ratio(value).ok_or_else(|| wrong_type(value))?.into_owned().into_parts()),
    )?;
    if is_exact(value) { Ok(term) } else { number::inexact(&mut runtime.heap, term) }
}

fn exact_integer_sqrt(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let n = as_integer(arguments[0]).and_then(|n| n.as_ubig().cloned()).ok_or_else(|| wrong_type(arguments[0]))?;
    let (root, rest) = number::patiently(&runtime.heap.alarm, n.bit_len(), &n, &(), |n, ()| n.sqrt_rem())?;
    let both = [number::integer(&mut runtime.heap, root.into())?, number::integer(&mut runtime.heap, rest.into())?];
    Ok(runtime.heap.values(&both))
}

fn bitwise(runtime: &mut Runtime, arguments: &[Value], mut bits: IBig, operation: fn(IBig, &IBig) -> IBig) -> Result {
    for &argument in arguments {
        runtime.heap.alarm.check()?;
        bits = operation(bits, &*as_integer(argument).ok_or_else(|| wrong_type(argument))?);
    }
    number::integer(&mut runtime.heap, bits)
}

fn shift(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let n = as_integer(arguments[0]).ok_or_else(|| wrong_type(arguments[0]))?;
    let places = arguments[1].as_fixnum().ok_or_else(|| wrong_type(arguments[1]))?;
    let distance = usize::try_from(places.unsigned_abs()).unwrap_or(usize::MAX);
    number::check_bits(if places > 0 && !n.is_zero() { distance } else { 0 })?;
    number::integer(&mut runtime.heap, if places > 0 { &*n << distance } else { &*n >> distance })
}

fn random(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let limit = arguments[0];
    let size = as_f64(limit).ok_or_else(|| is_not(limit, "a real number"))?;
    let scales = limit.as_flonum().is_some() || (runtime.dialect.takes_fractions && as_integer(limit).is_none());
    match (limit.as_fixnum(), as_integer(limit)) {
        _ if size <= 0.0 => Err(bad_range(limit)),
        _ if scales => Ok(runtime.memory.heap.flonum(runtime.random.f64() * size)),
        (Some(n), _) => Ok(Value::fixnum(runtime.random.u64(..n as u64) as i64).unwrap_or(ZERO)),
        (_, Some(n)) => {
            // Eight spare bytes make the bias of the remainder too small to see.
            let mut bytes = vec![0; n.bit_len() / 8 + 9];
            runtime.random.fill(&mut bytes);
            number::integer(&mut runtime.heap, IBig::from(UBig::from_le_bytes(&bytes)) % &*n)
        }
        _ => Err(Problem::Other("Unsupported modulus: ~s").with(&[limit])),
    }
}
