//! Text as numbers, by the grammar of R7RS §7.1.1.

use super::{ONE, ZERO, check_bits, complex, elementary, integer, patiently, ratio};
use crate::fault::{Problem, Result};
use crate::value::{Heap, Value};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{all_consuming, opt, peek, recognize, verify};
use nom::sequence::{preceded, separated_pair, terminated};
use nom::{IResult, Parser};

#[derive(Clone, Copy)]
enum Magnitude<'t> {
    Special(f64),
    Fraction(&'t str, &'t str),
    Digits { whole: &'t str, fraction: Option<&'t str>, exponent: Option<&'t str> },
}

/// A sign, if written, and a magnitude, which `+i` leaves out.
type Real<'t> = (Option<char>, Option<Magnitude<'t>>);

enum Shape<'t> {
    Real(Real<'t>),
    Rectangular(Option<Real<'t>>, Real<'t>),
    Polar(Real<'t>, Real<'t>),
}

fn real(text: &str, radix: u32) -> IResult<&str, Real<'_>, ()> {
    let is_digit = move |character: char| character.is_digit(radix);
    let special = alt((tag_no_case("inf.0").map(|_| f64::INFINITY), tag_no_case("nan.0").map(|_| f64::NAN)));
    let fraction = separated_pair(take_while1(is_digit), char('/'), take_while1(is_digit));
    let exponent = preceded(verify(one_of("eEsSfFdDlL"), |_| radix == 10), recognize((opt(one_of("+-")), digit1)));
    let mantissa = verify(
        (take_while(is_digit), opt(preceded(char('.'), take_while(is_digit)))),
        |(whole, fraction): &(&str, Option<&str>)| whole.len() + fraction.map_or(0, str::len) > 0,
    );
    let finite = alt((
        fraction.map(|(above, below)| Magnitude::Fraction(above, below)),
        (mantissa, opt(exponent)).map(|((whole, fraction), exponent)| Magnitude::Digits { whole, fraction, exponent }),
    ));
    alt(((one_of("+-").map(Some), special.map(|x| Some(Magnitude::Special(x)))), (opt(one_of("+-")), finite.map(Some))))
        .parse(text)
}

fn shape(text: &str, radix: u32) -> IResult<&str, Shape<'_>, ()> {
    let real = |text| real(text, radix);
    let imaginary = |text| {
        let unit = one_of("+-").map(|sign| (Some(sign), None));
        terminated(alt((preceded(peek(one_of("+-")), real), unit)), one_of("iI")).parse(text)
    };
    alt((
        all_consuming(real).map(Shape::Real),
        all_consuming(imaginary).map(|im| Shape::Rectangular(None, im)),
        all_consuming((real, imaginary)).map(|(re, im)| Shape::Rectangular(Some(re), im)),
        all_consuming(separated_pair(real, char('@'), real)).map(|(size, angle)| Shape::Polar(size, angle)),
    ))
    .parse(text)
}

fn natural(heap: &Heap, digits: &str, radix: u32) -> Result<UBig> {
    let bits = digits.trim_start_matches('0').len().saturating_sub(1).saturating_mul(radix.ilog2() as usize);
    check_bits(bits)?;
    let parse = |digits: &String, &radix: &u32| UBig::from_str_radix(digits, radix).unwrap_or_default();
    patiently(&heap.alarm, bits, &digits.to_owned(), &radix, parse)
}

fn evaluate(heap: &mut Heap, (sign, magnitude): Real<'_>, radix: u32, exact: Option<bool>) -> Result {
    let negative = sign == Some('-');
    let flonum = |heap: &mut Heap, x: f64| Ok(heap.flonum(if negative { -x } else { x }));
    let (value, exact) = match magnitude {
        None => return Ok(if negative { Value::fixnum(-1).unwrap_or(ONE) } else { ONE }),
        Some(Magnitude::Special(x)) => return flonum(heap, x),
        Some(Magnitude::Fraction(above, below)) => match natural(heap, below, radix)? {
            below if below.is_zero() => return Err(Problem::DivisionByZero("/").into()),
            below => {
                let above = natural(heap, above, radix)?;
                super::check_gcd(above.bit_len(), below.bit_len())?;
                let divide = |above: &UBig, below: &UBig| RBig::from_parts(above.clone().into(), below.clone());
                (patiently(&heap.alarm, below.bit_len(), &above, &below, divide)?, exact != Some(false))
            }
        },
        Some(Magnitude::Digits { whole, fraction: None, exponent: None }) if exact != Some(false) => {
            let n = IBig::from(natural(heap, whole, radix)?);
            return integer(heap, if negative { -n } else { n });
        }
        Some(Magnitude::Digits { whole, fraction, exponent }) => {
            let (fraction, exponent) = (fraction.unwrap_or(""), exponent.unwrap_or("0"));
            if radix == 10 && exact != Some(true) {
                return flonum(heap, format!("0{whole}.{fraction}0e{exponent}").parse().unwrap_or(f64::NAN));
            }
            let scale = exponent.parse::<i32>().unwrap_or(i32::MAX) as isize - fraction.len() as isize;
            check_bits(scale.unsigned_abs().saturating_mul(3))?;
            let digits = natural(heap, &format!("{whole}{fraction}"), radix)?;
            super::check_gcd(digits.bit_len(), scale.min(0).unsigned_abs() * 3)?;
            let scaled = |digits: &UBig, &(radix, scale): &(u32, isize)| RBig::from(radix).pow(scale) * digits;
            (patiently(&heap.alarm, scale.unsigned_abs() * 3, &digits, &(radix, scale), scaled)?, exact == Some(true))
        }
    };
    if exact { ratio(heap, if negative { -value } else { value }) } else { flonum(heap, value.to_f64().value()) }
}

/// The radix, the exactness, and the rest of the text.
fn prefixes(mut text: &str, mut radix: u32) -> Option<(u32, Option<bool>, &str)> {
    let (mut exact, mut has_radix) = (None, false);
    while let Some(marked) = text.strip_prefix('#') {
        match marked.chars().next()?.to_ascii_lowercase() {
            mark @ ('e' | 'i') if exact.is_none() => exact = Some(mark == 'e'),
            mark if !has_radix => {
                radix = [('b', 2), ('o', 8), ('d', 10), ('x', 16)].iter().find(|(letter, _)| *letter == mark)?.1;
                has_radix = true;
            }
            _ => return None,
        }
        text = &marked[1..];
    }
    Some((radix, exact, text))
}

/// Whether the reader would take this for a number.
pub fn is_number(text: &str) -> bool {
    prefixes(text, 10).is_some_and(|(radix, _, text)| shape(text, radix).is_ok())
}

/// The number that `text` spells, if it spells one. `radix` must be from 2 to 36.
pub fn parse(heap: &mut Heap, text: &str, radix: u32) -> Result<Option<Value>> {
    if let Some(n) = i64::from_str_radix(text, radix).ok().and_then(Value::fixnum) {
        return Ok(Some(n));
    }
    let Some((radix, exact, text)) = prefixes(text, radix) else { return Ok(None) };
    if !text.starts_with(|first: char| first.is_digit(radix) || (matches!(first, '+' | '-' | '.') && text.len() > 1)) {
        return Ok(None);
    }
    let Ok((_, shape)) = shape(text, radix) else { return Ok(None) };
    Ok(Some(match shape {
        Shape::Real(x) => evaluate(heap, x, radix, exact)?,
        Shape::Rectangular(re, im) => {
            let re = re.map_or(Ok(ZERO), |re| evaluate(heap, re, radix, exact))?;
            let im = evaluate(heap, im, radix, exact)?;
            complex(heap, re, im)
        }
        Shape::Polar(size, angle) => {
            let (size, angle) = (evaluate(heap, size, radix, exact)?, evaluate(heap, angle, radix, exact)?);
            elementary::polar(heap, size, angle)?
        }
    }))
}
