//! Pairs, lists, and the tests for sameness. Procedures that take procedures are in `scheme/system/lists.scm`.

use super::{DONE, MANY, Primitive, count, mutator, optional, pure, truth};
use crate::fault::{Result, wrong_type};
use crate::library::Runtime;
use crate::value::equal::{equal, eqv};
use crate::value::list::path_of;
use crate::value::{Heap, PAIR_BYTES, Value};

macro_rules! table {
    ([$($path:literal)*] $($entry:expr,)*) => {
        &[$(pure($path, 1..=1, |_, a| follow(a[0], const { path_of($path) })),)* $($entry,)*]
    };
}

pub const TABLE: &[Primitive] = table![
    ["caar" "cadr" "cdar" "cddr" "caaar" "caadr" "cadar" "caddr" "cdaar" "cdadr" "cddar" "cdddr"
     "caaaar" "caaadr" "caadar" "caaddr" "cadaar" "cadadr" "caddar" "cadddr"
     "cdaaar" "cdaadr" "cdadar" "cdaddr" "cddaar" "cddadr" "cdddar" "cddddr" "first"]
    pure("eq?", 2..=2, |_, a| truth(a[0] == a[1])),
    pure("eqv?", 2..=2, |_, a| truth(eqv(a[0], a[1]))),
    pure("equal?", 2..=2, |rt, a| truth(equal(&rt.heap.alarm, a[0], a[1])?)),
    pure("not", 1..=1, |_, a| truth(!a[0].is_true())),
    pure("boolean?", 1..=1, |_, a| truth(matches!(a[0], Value::TRUE | Value::FALSE))),
    pure("default-object?", 1..=1, |_, a| truth(a[0] == Value::DEFAULT)),
    pure("pair?", 1..=1, |_, a| truth(a[0].is_pair())),
    pure("null?", 1..=1, |_, a| truth(a[0] == Value::NIL)),
    pure("list?", 1..=1, |_, a| truth(a[0].list_length().is_some())),
    pure("cons", 2..=2, |rt, a| Ok(rt.heap.cons(a[0], a[1]))),
    pure("car", 1..=1, |_, a| a[0].car().ok_or_else(|| wrong_type(a[0]).operand(1))),
    pure("cdr", 1..=1, |_, a| a[0].cdr().ok_or_else(|| wrong_type(a[0]).operand(1))),
    mutator("set-car!", 2..=2, |rt, a| set(rt, a[0], 0, a[1])),
    mutator("set-cdr!", 2..=2, |rt, a| set(rt, a[0], 1, a[1])),
    pure("list", 0..=MANY, |rt, a| Ok(rt.heap.list(a))),
    pure("cons*", 1..=MANY, |rt, a| Ok(rt.heap.list_onto(&a[..a.len() - 1], a[a.len() - 1]))),
    pure("make-list", 1..=2, |rt, a| {
        Ok(rt.heap.long_list(std::iter::repeat_n(optional(a, 1).unwrap_or(Value::DEFAULT), count(a[0])?))?)
    }),
    pure("%reserve-pairs", 1..=1, |rt, a| {
 rt.heap.reserve(a[0].as_count().unwrap_or(usize::MAX), PAIR_BYTES)?;
 DONE }),
    pure("length", 1..=1, |_, a| a[0].list_length().map(Value::count).ok_or_else(|| wrong_type(a[0]))),
    pure("append", 0..=MANY, append),
    pure("reverse", 1..=1, |rt, a| append_reverse(&mut rt.heap, a[0], Value::NIL)),
    pure("append-reverse", 2..=2, |rt, a| append_reverse(&mut rt.heap, a[0], a[1])),
    pure("list-copy", 1..=1, |rt, a| {
        let mut items = a[0].items();
        items.by_ref().for_each(drop);
        if items.rest.is_pair() { Err(wrong_type(a[0])) } else { Ok(copy_onto(&mut rt.heap, a[0], items.rest).0) }
    }),
    pure("list-tail", 2..=2, |rt, a| list_tail(rt, a[0], a[1])),
    pure("list-ref", 2..=2, |rt, a| {
        let tail = list_tail(rt, a[0], a[1])?;
        tail.car().ok_or_else(|| wrong_type(tail).by("car").operand(1))
    }),
    pure("memq", 2..=2, |_, a| member(a[0], a[1], |x, y| Ok(x == y))),
    pure("memv", 2..=2, |_, a| member(a[0], a[1], |x, y| Ok(eqv(x, y)))),
    pure("%member", 2..=2, |rt, a| member(a[0], a[1], alike(rt)).map_err(|fault| fault.by("member"))),
    pure("assq", 2..=2, |_, a| assoc(a[0], a[1], |x, y| Ok(x == y))),
    pure("assv", 2..=2, |_, a| assoc(a[0], a[1], |x, y| Ok(eqv(x, y)))),
    pure("%assoc", 2..=2, |rt, a| assoc(a[0], a[1], alike(rt)).map_err(|fault| fault.by("assoc"))),
];

fn follow(value: Value, path: Option<u8>) -> Result {
    value
        .follow(path.unwrap_or(1))
        .map_err(|(culprit, rest)| wrong_type(culprit).by(if rest & 1 == 0 { "safe-car" } else { "safe-cdr" }))
}

fn set(runtime: &mut Runtime, pair: Value, index: usize, value: Value) -> Result {
    runtime.heap.store(&pair.pair_slots().ok_or_else(|| wrong_type(pair).operand(1))?[index], value);
    DONE
}

/// A copy of the pairs of `list` that ends in `tail`, and what the original ends in.
#[inline]
fn copy_onto(heap: &mut Heap, list: Value, tail: Value) -> (Value, Value) {
    let mut items = list.items();
    let Some(first) = items.next() else { return (tail, list) };
    let head = heap.cons(first, tail);
    let mut last = head;
    for item in &mut items {
        let next = heap.cons(item, tail);
        // No barrier is needed: the next collection scans all that is new, wherever it lies.
        last.pair_slots().inspect(|[_, cdr]| cdr.set(next));
        last = next;
    }
    (head, items.rest)
}

fn append(runtime: &mut Runtime, lists: &[Value]) -> Result {
    let Some((&last, others)) = lists.split_last() else { return Ok(Value::NIL) };
    let before = runtime.heap.bytes();
    others.iter().try_rfold(last, |tail, &list| match copy_onto(&mut runtime.heap, list, tail) {
        // Both the copy and the original are alive.
        (copy, Value::NIL) => Ok(runtime.heap.reserve(2, runtime.heap.bytes() - before).map(|()| copy)?),
        (_, end) => Err(wrong_type(end)),
    })
}

fn append_reverse(heap: &mut Heap, list: Value, tail: Value) -> Result {
    let mut items = list.items();
    let reversed = items.by_ref().fold(tail, |rest, item| heap.cons(item, rest));
    if items.rest == Value::NIL { Ok(reversed) } else { Err(wrong_type(items.rest).by("append-reverse")) }
}

fn list_tail(runtime: &mut Runtime, mut list: Value, steps: Value) -> Result {
    for step in 1..=count(steps).map_err(|fault| fault.by("drop"))? {
        list = list.cdr().ok_or_else(|| wrong_type(list).by("cdr").position(1))?;
        // A circular list can take any number of steps.
        runtime.heap.alarm.check_at(step)?;
    }
    Ok(list)
}

/// `equal?`, for a search that may make very many comparisons.
fn alike(runtime: &Runtime) -> impl Fn(Value, Value) -> Result<bool> {
    |a, b| Ok(runtime.heap.alarm.check().and_then(|()| equal(&runtime.heap.alarm, a, b))?)
}

#[inline(always)]
fn member(wanted: Value, list: Value, same: impl Fn(Value, Value) -> Result<bool>) -> Result {
    let mut items = list.items();
    while let (here, Some(item)) = (items.rest, items.next()) {
        if same(wanted, item)? {
            return Ok(here);
        }
    }
    if items.rest == Value::NIL { Ok(Value::FALSE) } else { Err(wrong_type(items.rest)) }
}

#[inline(always)]
fn assoc(wanted: Value, list: Value, same: impl Fn(Value, Value) -> Result<bool>) -> Result {
    let mut items = list.items();
    while let (here, Some(entry)) = (items.rest, items.next()) {
        if same(wanted, entry.car().ok_or_else(|| wrong_type(here))?)? {
            return Ok(entry);
        }
    }
    if items.rest == Value::NIL { Ok(Value::FALSE) } else { Err(wrong_type(items.rest)) }
}
