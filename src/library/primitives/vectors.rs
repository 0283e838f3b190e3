//! Vectors, bytevectors, and the records behind `define-record-type`.

use super::{DONE, MANY, Primitive, count, index, list, mutator, optional, pure, range, rare, text, truth};
use crate::fault::{Result, bad_range, wrong_type};
use crate::library::Runtime;
use crate::number::ZERO;
use crate::value::{Kind, Slot, Value, WORD_BYTES};
use std::cell::Cell;

pub const TABLE: &[Primitive] = &[
    pure("vector?", 1..=1, |_, a| truth(a[0].is(Kind::Vector))),
    pure("vector", 0..=MANY, |rt, a| Ok(rt.heap.object_of_arguments(Kind::Vector, a))),
    pure("make-vector", 1..=2, |rt, a| {
        let length = count(a[0]).map_err(|fault| fault.by("vector-cons").operand(1))?;
        let filler = optional(a, 1).unwrap_or(if rt.dialect.fills_vectors_with_zero { ZERO } else { Value::FALSE });
        rt.heap.reserve(length, WORD_BYTES)?;
        Ok(rt.heap.object_with(Kind::Vector, length, |_| filler))
    }),
    pure("vector-length", 1..=1, |_, a| Ok(Value::count(vector(a[0]).map_err(|fault| fault.operand(1))?.len()))),
    pure("vector-ref", 2..=2, |_, a| Ok(element(a[0], a[1])?.get())),
    mutator("vector-set!", 3..=3, |rt, a| {
        rt.heap.store(element(a[0], a[1])?, a[2]);
        DONE
    }),
    pure("vector->list", 1..=3, |rt, a| {
        let items = vector(a[0]).map_err(|fault| fault.by("vector-length").position(1))?;
        Ok(rt.heap.long_list(items[range(a, 1, items.len())?].iter().rev().map(Cell::get))?)
    }),
    pure("list->vector", 1..=1, |rt, a| {
        Ok(rt.heap.object(Kind::Vector, &list(a[0]).map_err(|fault| fault.operand(1))?))
    }),
    pure("vector-copy", 1..=3, subvector),
    pure("subvector", 3..=3, subvector),
    mutator("vector-copy!", 3..=5, |rt, a| {
        copy_into(vector(a[0])?, vector(a[2])?, a, |slot, value| rt.heap.store(slot, value)).and(DONE)
    }),
    mutator("vector-fill!", 2..=4, |rt, a| fill(vector(a[0])?, a[1], a, |slot, value| rt.heap.store(slot, value))),
    pure("bytevector?", 1..=1, |_, a| truth(a[0].as_bytes().is_some())),
    pure("bytevector", 0..=MANY, |rt, a| {
        Ok(new_bytes(rt, &a.iter().map(|&item| byte(item)).collect::<Result<Vec<u8>>>()?))
    }),
    pure("make-bytevector", 1..=2, |rt, a| {
        let (length, filler) = (count(a[0])?, optional(a, 1).map_or(Ok(0), byte)?);
        rt.heap.reserve(length, 1)?;
        Ok(rt.heap.bytes_with(length, |_| filler))
    }),
    pure("bytevector-length", 1..=1, |_, a| Ok(Value::count(bytes(a[0])?.len()))),
    pure("bytevector-u8-ref", 2..=2, |_, a| {
        Ok(Value::count(bytes(a[0])?[index(a[1], bytes(a[0])?.len())?].get().into()))
    }),
    mutator("bytevector-u8-set!", 3..=3, |_, a| {
        bytes(a[0])?[index(a[1], bytes(a[0])?.len())?].set(byte(a[2])?);
        DONE
    }),
    pure("bytevector-copy", 1..=3, |rt, a| Ok(new_bytes(rt, &some_bytes(a[0], a, 1)?))),
    mutator("bytevector-copy!", 3..=5, |_, a| copy_into(bytes(a[0])?, bytes(a[2])?, a, Cell::set).and(DONE)),
    pure("utf8->string", 1..=3, |rt, a| {
        Ok(rt.heap.long_string(&String::from_utf8(some_bytes(a[0], a, 1)?).map_err(|_| bad_range(a[0]))?)?)
    }),
    pure("string->utf8", 1..=3, |rt, a| {
        let characters: Vec<char> = text(a[0])?.chars().collect();
        Ok(new_bytes(rt, String::from_iter(&characters[range(a, 1, characters.len())?]).as_bytes()))
    }),
    pure("%record", 1..=MANY, |rt, a| Ok(rt.heap.object_of_arguments(Kind::Record, a))),
    // Of a name, the names of the fields, and whether `equal?` looks into its records.
    pure("%record-type", 3..=3, |rt, a| Ok(rt.heap.object(Kind::RecordType, a))),
    pure("%type-of-record", 1..=1, |_, a| Ok(a[0].unpack(Kind::Record).map_or(Value::FALSE, |[kind]| kind))),
    pure("%record?", 2..=2, |_, a| truth(a[0].unpack(Kind::Record) == Some([a[1]]))),
    pure("%record-ref", 2..=2, |_, a| Ok(field(a[0], a[1])?.get())),
    mutator("%record-set!", 3..=3, |rt, a| {
        rt.heap.store(field(a[0], a[1])?, a[2]);
        DONE
    }),
    pure("%record-field-names", 1..=1, |_, a| {
        Ok(a[0]
            .unpack(Kind::Record)
            .and_then(|[kind]| kind.unpack(Kind::RecordType))
            .map_or(Value::FALSE, |[_, names]| names))
    }),
    pure("%copy-record", 1..=1, |rt, a| {
        let kind = if a[0].is(Kind::Record) { Kind::Record } else { Kind::RecordType };
        let fields = a[0].fields(kind).ok_or_else(|| wrong_type(a[0]))?;
        Ok(rt.heap.object_with(kind, fields.len(), |index| fields[index].get()))
    }),
    rare("%not-a-record", 2..=2, |_, a| {
        let mut fault = wrong_type(a[0]).by("~s");
        fault.0.irritants.push(a[1]);
        Err(fault)
    }),
];

#[inline]
fn vector<'h>(value: Value) -> Result<&'h [Slot]> {
    value.fields(Kind::Vector).ok_or_else(|| wrong_type(value))
}

fn element<'h>(value: Value, at: Value) -> Result<&'h Slot> {
    let items = vector(value).map_err(|fault| fault.operand(1))?;
    Ok(&items[index(at, items.len()).map_err(|fault| fault.operand(2))?])
}

fn field<'h>(record: Value, at: Value) -> Result<&'h Slot> {
    record.fields(Kind::Record).and_then(|fields| fields.get(1 + at.as_count()?)).ok_or_else(|| wrong_type(record))
}

fn subvector(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let items = vector(arguments[0])?;
    let items = &items[range(arguments, 1, items.len())?];
    Ok(runtime.heap.object_with(Kind::Vector, items.len(), |index| items[index].get()))
}

/// `(copy! to at from start end)` for any kind of sequence. Returns the index after the last element written.
pub fn copy_into<T: Copy>(
    to: &[Cell<T>],
    from: &[Cell<T>],
    arguments: &[Value],
    mut store: impl FnMut(&Cell<T>, T),
) -> Result<usize> {
    let items: Vec<T> = from[range(arguments, 3, from.len())?].iter().map(Cell::get).collect();
    let at = index(arguments[1], (to.len() + 1).saturating_sub(items.len()))?;
    to[at..].iter().zip(&items).for_each(|(cell, &item)| store(cell, item));
    Ok(at + items.len())
}

/// `(fill! sequence filler start end)` for any kind of sequence.
pub fn fill<T: Copy>(cells: &[Cell<T>], filler: T, arguments: &[Value], mut store: impl FnMut(&Cell<T>, T)) -> Result {
    cells[range(arguments, 2, cells.len())?].iter().for_each(|cell| store(cell, filler));
    DONE
}

pub fn byte(value: Value) -> Result<u8> {
    u8::try_from(count(value)?).map_err(|_| wrong_type(value))
}

fn bytes<'h>(value: Value) -> Result<&'h [Cell<u8>]> {
    value.as_bytes().ok_or_else(|| wrong_type(value))
}

/// The bytes of a bytevector, within the optional start and end that come at `first`.
pub fn some_bytes(value: Value, arguments: &[Value], first: usize) -> Result<Vec<u8>> {
    let all = bytes(value)?;
    Ok(all[range(arguments, first, all.len())?].iter().map(Cell::get).collect())
}

pub fn new_bytes(runtime: &mut Runtime, bytes: &[u8]) -> Value {
    runtime.heap.bytes_with(bytes.len(), |index| bytes[index])
}
