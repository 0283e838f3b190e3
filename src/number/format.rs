//! Numbers as text. A flonum gets the fewest digits that read back the same, laid out as its dialect does.

use super::{ONE, ZERO, as_f64, as_integer, as_ratio, is_exact, parts, patiently};
use crate::dialect::Notation;
use crate::fault::Result;
use crate::value::{Alarm, Value};
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

/// `value` must be a number, and `radix` from 2 to 36.
pub fn format(alarm: &Alarm, value: Value, radix: u8, notation: &Notation) -> Result<String> {
    let (re, im) = parts(value);
    if im == ZERO {
        return real(alarm, re, radix, notation);
    }
    // In Racket the parts of a complex number are both exact or both inexact.
    let is_inexact = !notation.has_terse_numbers && !is_exact(value);
    let [re, im] =
        [re, im].map(|part| as_f64(part).filter(|_| is_inexact).and_then(Value::immediate_flonum).unwrap_or(part));
    let terse = notation.has_terse_numbers;
    let front = if terse && re == ZERO { String::new() } else { real(alarm, re, radix, notation)? };
    let mut back = real(alarm, im, radix, notation)?;
    if terse && (im == ONE || im.as_fixnum() == Some(-1)) {
        back.pop();
    }
    Ok(format!("{front}{}{back}i", if back.starts_with(['+', '-']) { "" } else { "+" }))
}

fn real(alarm: &Alarm, value: Value, radix: u8, notation: &Notation) -> Result<String> {
    let digits = |n: &IBig| patiently(alarm, n.bit_len(), n, &radix, |n, &radix| n.in_radix(radix).to_string());
    if let Some(n) = as_integer(value) {
        return digits(&n);
    }
    let Some(x) = value.as_flonum() else {
        let q = as_ratio(value).unwrap_or_default();
        return Ok(format!("{}/{}", digits(q.numerator())?, digits(q.denominator().as_ibig())?));
    };
    let negative = x.is_sign_negative() && (!x.is_nan() || notation.has_terse_numbers);
    if !x.is_finite() {
        return Ok(format!("{}{}.0", if negative { '-' } else { '+' }, if x.is_nan() { "nan" } else { "inf" }));
    }
    let unsigned = if radix == 10 { decimal(x.abs(), notation) } else { in_radix(value, radix) };
    Ok(if negative { format!("-{unsigned}") } else { unsigned })
}

/// Whether a numeral is just halfway from `x` to the next flonum, and so reads back only by the rule for ties.
/// MIT avoids those. Only a large integer can be one, and a power of ten is short enough to keep.
fn is_halfway(scientific: &str, x: f64) -> bool {
    let value = || {
        let (mantissa, exponent) = scientific.split_once('e')?;
        let digits = mantissa.replace('.', "");
        let zeros = exponent.parse::<u32>().ok()?.checked_sub(digits.len() as u32 - 1)?;
        digits.parse::<u128>().ok().filter(|&digits| digits > 1)?.checked_mul(10u128.checked_pow(zeros)?)
    };
    x > 1e16 && value().is_some_and(|n| n != x as u128 && (n - 1) as f64 != (n + 1) as f64)
}

/// When two numerals of the fewest digits are equally near, Rust and Racket take the larger and MIT the smaller.
fn shortest(x: f64, notation: &Notation) -> String {
    let larger = format!("{x:e}");
    if notation.shortens_downwards && is_halfway(&larger, x) {
        let mut longer = (1..17).map(|places| format!("{x:.places$e}"));
        return longer.find(|text| text.parse() == Ok(x) && !is_halfway(text, x)).unwrap_or(larger);
    }
    let length = larger.find('e').unwrap_or_default();
    // Only the last of 16 or more digits can be in doubt.
    if notation.shortens_downwards && length > 16 {
        // A tie has just one more digit. No other flonum comes within 40 digits of one.
        let exact = format!("{x:.60e}");
        let (mantissa, exponent) = exact.split_once('e').unwrap_or_default();
        let smaller = format!("{}e{exponent}", &mantissa[..length]);
        if mantissa[length..].trim_end_matches('0') == "5" && smaller.parse() == Ok(x) {
            return smaller;
        }
    }
    larger
}

fn decimal(x: f64, notation: &Notation) -> String {
    let scientific = shortest(x, notation);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let exponent: isize = exponent.parse().unwrap_or_default();
    let digits = mantissa.replace('.', "");
    let count = digits.len() as isize;
    // How many digits stand before the point; zero or less if zeros follow it.
    let point = exponent + 1;
    let (zero, plus) = if notation.has_terse_numbers { ("", "") } else { ("0", "+") };
    if !(notation.is_positional)(count, point) {
        format!("{mantissa}e{}{exponent}", if exponent > 0 { plus } else { "" })
    } else if point <= 0 {
        format!("{zero}.{}{digits}", "0".repeat(point.unsigned_abs()))
    } else if point >= count {
        format!("{digits}{}.{zero}", "0".repeat((point - count).unsigned_abs()))
    } else {
        let (whole, fraction) = digits.split_at(point.unsigned_abs());
        format!("{whole}.{fraction}")
    }
}

/// The magnitude of a finite flonum, with as many places as its bits can fill.
fn in_radix(value: Value, radix: u8) -> String {
    let (whole, mut fraction) = as_ratio(value).unwrap_or_default().into_owned().split_at_point();
    let mut text = if whole.is_zero() && !fraction.is_zero() {
        String::new()
    } else {
        whole.unsigned_abs().in_radix(radix).to_string()
    };
    text.push('.');
    for _ in 0..fraction.denominator().bit_len() {
        if fraction.is_zero() {
            break;
        }
        let (digit, rest) = (fraction * dashu_ratio::RBig::from(radix)).split_at_point();
        text += &digit.unsigned_abs().in_radix(radix).to_string();
        fraction = rest;
    }
    text
}
