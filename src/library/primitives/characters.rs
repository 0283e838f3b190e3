//! Characters: Unicode scalar values.

use super::{MANY, Primitive, count, ordered, pure, truth};
use crate::fault::{Fault, Result, bad_range, wrong_type};
use crate::value::Value;

pub const TABLE: &[Primitive] = &[
    pure("char?", 1..=1, |_, a| truth(a[0].as_char().is_some())),
    pure("char->integer", 1..=1, |_, a| {
        Ok(Value::count(character(a[0]).map_err(|fault| fault.replaceable(true))? as usize))
    }),
    pure("integer->char", 1..=1, |_, a| {
        let code = u32::try_from(count(a[0]).map_err(|fault| fault.operand(1))?).ok();
        code.and_then(char::from_u32).map(Value::from).ok_or_else(|| bad_range(a[0]).operand(1))
    }),
    pure("char=?", 1..=MANY, |rt, a| ordered(rt, a, character, char::eq)),
    pure("char<?", 1..=MANY, |rt, a| ordered(rt, a, character, char::lt)),
    pure("char>?", 1..=MANY, |rt, a| ordered(rt, a, character, char::gt)),
    pure("char<=?", 1..=MANY, |rt, a| ordered(rt, a, character, char::le)),
    pure("char>=?", 1..=MANY, |rt, a| ordered(rt, a, character, char::ge)),
    pure("char-ci=?", 1..=MANY, |rt, a| ordered(rt, a, folded, char::eq)),
    pure("char-ci<?", 1..=MANY, |rt, a| ordered(rt, a, folded, char::lt)),
    pure("char-ci>?", 1..=MANY, |rt, a| ordered(rt, a, folded, char::gt)),
    pure("char-ci<=?", 1..=MANY, |rt, a| ordered(rt, a, folded, char::le)),
    pure("char-ci>=?", 1..=MANY, |rt, a| ordered(rt, a, folded, char::ge)),
    pure("char-upcase", 1..=1, |_, a| Ok(recase(character(a[0])?, char::to_uppercase).into())),
    pure("char-downcase", 1..=1, |_, a| Ok(recase(character(a[0])?, char::to_lowercase).into())),
    pure("char-foldcase", 1..=1, |_, a| Ok(folded(a[0])?.into())),
    pure("char-alphabetic?", 1..=1, |_, a| truth(character(a[0])?.is_alphabetic())),
    pure("char-numeric?", 1..=1, |_, a| truth(digit_value(character(a[0])?).is_some())),
    pure("char-whitespace?", 1..=1, |_, a| truth(character(a[0])?.is_whitespace())),
    pure("char-upper-case?", 1..=1, |_, a| truth(character(a[0])?.is_uppercase())),
    pure("char-lower-case?", 1..=1, |_, a| truth(character(a[0])?.is_lowercase())),
    pure("digit-value", 1..=1, |_, a| Ok(or_false(digit_value(character(a[0])?)))),
    pure("char->digit", 1..=2, |_, a| Ok(or_false(character(a[0])?.to_digit(radix(a)?)))),
    pure("digit->char", 1..=2, |_, a| {
        Ok(char::from_digit(count(a[0])?.min(99) as u32, radix(a)?).map_or(Value::FALSE, Value::from))
    }),
];

/// The zeros of the scripts whose decimal digits are in common use.
const ZEROS: [u32; 20] = [
    0x30, 0x660, 0x6f0, 0x7c0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xe50, 0xed0, 0xf20,
    0x1040, 0x17e0, 0x1810, 0xff10,
];

#[inline(always)]
pub fn character(value: Value) -> Result<char> {
    value.as_char().ok_or_else(|| no_character(value))
}

#[cold]
fn no_character(value: Value) -> Fault {
    wrong_type(value).by("char->integer").position(1)
}

/// The other case of a character, where that is one character too.
fn recase<I: ExactSizeIterator<Item = char>>(original: char, convert: fn(char) -> I) -> char {
    Some(convert(original))
        .filter(|converted| converted.len() == 1)
        .and_then(|mut converted| converted.next())
        .unwrap_or(original)
}

fn folded(value: Value) -> Result<char> {
    Ok(recase(recase(character(value)?, char::to_uppercase), char::to_lowercase))
}

fn digit_value(character: char) -> Option<u32> {
    ZEROS.iter().find_map(|&zero| u32::from(character).checked_sub(zero).filter(|&digit| digit < 10))
}

fn or_false(digit: Option<u32>) -> Value {
    digit.map_or(Value::FALSE, |digit| Value::count(digit as usize))
}

fn radix(arguments: &[Value]) -> Result<u32> {
    super::numbers::radix(arguments).map(u32::from)
}
