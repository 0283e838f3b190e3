//! Strings and symbols. A string is an array of characters, so indexing takes constant time.

use super::characters::character;
use super::vectors::{copy_into, fill};
use super::{DONE, MANY, Primitive, action, count, index, list, mutator, optional, ordered, pure, range, text, truth};
use crate::fault::{Result, wrong_type};
use crate::library::Runtime;
use crate::print::Style;
use crate::read::reader::fold_case;
use crate::value::{CHARACTER_BYTES, Symbol, Value};
use std::cell::Cell;

pub const TABLE: &[Primitive] = &[
    pure("string?", 1..=1, |_, a| truth(a[0].as_string().is_some())),
    pure("make-string", 1..=2, |rt, a| {
        let (length, filler) = (count(a[0])?, optional(a, 1).map_or(Ok('\0'), character)?);
        rt.heap.reserve(length, CHARACTER_BYTES)?;
        Ok(rt.heap.string_with(length, |_| filler))
    }),
    pure("string", 0..=MANY, |rt, a| displayed(rt, a).map(|text| rt.heap.string(&text))),
    pure("string-length", 1..=1, |_, a| Ok(Value::count(string(a[0])?.len()))),
    pure("string-ref", 2..=2, |_, a| Ok(element(a[0], a[1])?.get().into())),
    mutator("string-set!", 3..=3, |_, a| {
        element(a[0], a[1])?.set(character(a[2])?);
        DONE
    }),
    pure("substring", 1..=3, substring),
    pure("string-copy", 1..=3, substring),
    mutator("string-copy!", 3..=5, |_, a| copy_into(string(a[0])?, string(a[2])?, a, Cell::set).map(Value::count)),
    mutator("string-fill!", 2..=4, |_, a| fill(string(a[0])?, character(a[1])?, a, Cell::set)),
    pure("string-append", 0..=MANY, append),
    pure("string->list", 1..=3, |rt, a| Ok(rt.heap.long_list(part(a)?.iter().rev().map(|item| item.get().into()))?)),
    pure("list->string", 1..=1, |rt, a| {
        let characters = list(a[0])
            .map_err(|fault| fault.by("length"))?
            .into_iter()
            .map(character)
            .collect::<Result<Vec<char>>>()?;
        Ok(rt.heap.string_with(characters.len(), |index| characters[index]))
    }),
    pure("string=?", 1..=MANY, |rt, a| ordered(rt, a, comparable, PartialEq::eq)),
    pure("string<?", 1..=MANY, |rt, a| ordered(rt, a, comparable, PartialOrd::lt)),
    pure("string>?", 1..=MANY, |rt, a| ordered(rt, a, comparable, PartialOrd::gt)),
    pure("string<=?", 1..=MANY, |rt, a| ordered(rt, a, comparable, PartialOrd::le)),
    pure("string>=?", 1..=MANY, |rt, a| ordered(rt, a, comparable, PartialOrd::ge)),
    pure("string-ci=?", 1..=MANY, |rt, a| ordered(rt, a, folded, PartialEq::eq)),
    pure("string-ci<?", 1..=MANY, |rt, a| ordered(rt, a, folded, PartialOrd::lt)),
    pure("string-ci>?", 1..=MANY, |rt, a| ordered(rt, a, folded, PartialOrd::gt)),
    pure("string-ci<=?", 1..=MANY, |rt, a| ordered(rt, a, folded, PartialOrd::le)),
    pure("string-ci>=?", 1..=MANY, |rt, a| ordered(rt, a, folded, PartialOrd::ge)),
    pure("string-upcase", 1..=1, |rt, a| Ok(rt.heap.long_string(&measured(a[0])?.to_uppercase())?)),
    pure("string-downcase", 1..=1, |rt, a| Ok(rt.heap.long_string(&measured(a[0])?.to_lowercase())?)),
    pure("string-foldcase", 1..=1, |rt, a| Ok(rt.heap.long_string(&folded(a[0])?)?)),
    pure("string-search-forward", 2..=3, |_, a| {
        let (pattern, within) = (text(a[0])?, text(a[1])?);
        let start = range(a, 2, string(a[1])?.len())?.start;
        let rest = &within[within.char_indices().nth(start).map_or(within.len(), |(at, _)| at)..];
        Ok(rest.find(&pattern).map_or(Value::FALSE, |at| Value::count(start + rest[..at].chars().count())))
    }),
    pure("symbol?", 1..=1, |_, a| truth(a[0].as_symbol().is_some())),
    pure("symbol->string", 1..=1, |rt, a| Ok(rt.memory.heap.string(rt.memory.symbols.name(symbol(a[0])?)))),
    pure("string->symbol", 1..=1, |rt, a| Ok(intern(rt, &measured(a[0])?))),
    pure("symbol-append", 0..=MANY, |rt, a| displayed(rt, a).map(|name| intern(rt, &name))),
    pure("symbol<?", 1..=MANY, |rt, a| ordered(rt, a, |value| Ok(rt.symbols.name(symbol(value)?)), PartialOrd::lt)),
    pure("symbol=?", 1..=MANY, |rt, a| ordered(rt, a, symbol, PartialEq::eq)),
    action("string->uninterned-symbol", 1..=1, |rt, a| Ok(uninterned(rt, &text(a[0])?))),
    action("generate-uninterned-symbol", 0..=1, |rt, _| {
        rt.generated_symbols += 1;
        Ok(uninterned(rt, &format!("G{}", rt.generated_symbols)))
    }),
];

#[inline]
fn string<'h>(value: Value) -> Result<&'h [Cell<char>]> {
    value.as_string().ok_or_else(|| wrong_type(value))
}

fn measured(value: Value) -> Result<String> {
    text(value).map_err(|fault| fault.by("string-length"))
}

fn comparable<'h>(value: Value) -> Result<&'h [Cell<char>]> {
    string(value).map_err(|fault| fault.by("string->nfc"))
}

fn folded(value: Value) -> Result<String> {
    Ok(fold_case(&measured(value)?).into_owned())
}

#[inline]
fn element<'h>(value: Value, at: Value) -> Result<&'h Cell<char>> {
    let characters = string(value)?;
    Ok(&characters[index(at, characters.len())?])
}

/// The characters of `string start end`.
fn part<'h>(arguments: &[Value]) -> Result<&'h [Cell<char>]> {
    let characters = string(arguments[0]).map_err(|fault| fault.by("string-length"))?;
    Ok(&characters[range(arguments, 1, characters.len())?])
}

fn substring(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let characters = part(arguments)?;
    Ok(runtime.heap.string_with(characters.len(), |index| characters[index].get()))
}

fn append(runtime: &mut Runtime, strings: &[Value]) -> Result {
    let length = strings.iter().try_fold(0, |sum, &next| string(next).map(|next| sum + next.len()))?;
    runtime.heap.reserve(length, CHARACTER_BYTES)?;
    Ok(runtime.heap.joined_string(strings))
}

/// The values as `display` shows them, but symbols never between bars.
fn displayed(runtime: &mut Runtime, values: &[Value]) -> Result<String> {
    let mut joined = String::new();
    for &value in values {
        match value.as_symbol() {
            Some(symbol) => joined += runtime.symbols.name(symbol),
            None => joined += &runtime.printer().print(value, Style::DISPLAY)?,
        }
        runtime.heap.alarm.check()?;
        runtime.heap.reserve(joined.len(), CHARACTER_BYTES)?;
    }
    Ok(joined)
}

fn symbol(value: Value) -> Result<Symbol> {
    value.as_symbol().ok_or_else(|| wrong_type(value))
}

fn intern(runtime: &mut Runtime, name: &str) -> Value {
    let before = runtime.symbols.bytes;
    let symbol = runtime.symbol(name);
    runtime.memory.heap.charge_old(runtime.memory.symbols.bytes - before);
    symbol
}

fn uninterned(runtime: &mut Runtime, name: &str) -> Value {
    runtime.heap.charge_old(name.len() + 64);
    runtime.symbols.uninterned(name).into()
}
