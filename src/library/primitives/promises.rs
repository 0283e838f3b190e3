//! Promises. `force` calls procedures, so it is in `scheme/system/streams.scm`.

use super::{Primitive, mutator, pure, truth};
use crate::fault::{Result, wrong_type};
use crate::library::Runtime;
use crate::value::promise::{self, CHAINED, DELAYED, FORCED, LINKED, fulfil, is_stream_pair};
use crate::value::{Kind, Slot, Value};

pub const TABLE: &[Primitive] = &[
    pure("promise?", 1..=1, |_, a| truth(a[0].is(Kind::Promise))),
    pure("make-promise", 1..=1, |rt, a| {
        Ok(if a[0].is(Kind::Promise) { a[0] } else { rt.heap.object(Kind::Promise, &[FORCED, a[0]]) })
    }),
    pure("%delay", 1..=1, |rt, a| Ok(rt.heap.object(Kind::Promise, &[DELAYED, a[0]]))),
    pure("%delay-force", 1..=1, |rt, a| Ok(rt.heap.object(Kind::Promise, &[CHAINED, a[0]]))),
    pure("%forced?", 1..=1, |_, a| truth(a[0].unpack(Kind::Promise) == Some([FORCED]))),
    pure("%delayed?", 1..=1, |_, a| truth(a[0].unpack(Kind::Promise) == Some([DELAYED]))),
    mutator("%fulfil!", 2..=2, |rt, a| {
        fulfil(&mut rt.heap, a[0], a[1]).map_or_else(|| Ok(slots(resolve(rt, a[0], a[1])?)?[1].get()), Ok)
    }),
    pure("%promise-value", 1..=1, |_, a| Ok(slots(a[0])?[1].get())),
    pure("%promise-thunk", 1..=1, |_, a| thunk(a[0])),
    mutator("%resolve!", 2..=2, |rt, a| resolve(rt, a[0], a[1])),
    pure("stream-pair?", 1..=1, |_, a| truth(is_stream_pair(a[0]))),
    pure("stream-null?", 1..=1, |_, a| truth(a[0] == Value::NIL)),
];

fn slots<'h>(promise: Value) -> Result<&'h [Slot; 2]> {
    promise::slots(promise).ok_or_else(|| wrong_type(promise).by("force"))
}

fn owner<'h>(promise: Value) -> Result<&'h [Slot; 2]> {
    promise::owner(promise).ok_or_else(|| wrong_type(promise).by("force"))
}

/// The thunk to run next, or false if a linked promise has the result already.
fn thunk(promise: Value) -> Result {
    let [state, value] = owner(promise)?;
    Ok(if state.get() == FORCED { Value::FALSE } else { value.get() })
}

/// Takes in what the thunk gave, unless forcing it has forced the promise meanwhile.
fn resolve(runtime: &mut Runtime, promise: Value, result: Value) -> Result {
    let own @ [state, value] = owner(promise)?;
    if state.get() == DELAYED {
        state.set(FORCED);
        runtime.heap.store(value, result);
    } else if state.get() == CHAINED
        && let other @ [other_state, other_value] = owner(result)?
        && !std::ptr::eq(own, other)
    {
        state.set(other_state.get());
        runtime.heap.store(value, other_value.get());
        if state.get() != FORCED {
            other_state.set(LINKED);
            runtime.heap.store(other_value, promise);
        }
    }
    if state.get() == FORCED
        && let [first_state, first_value] = slots(promise)?
        && first_state.replace(FORCED) == LINKED
    {
        runtime.heap.store(first_value, value.get());
    }
    Ok(promise)
}
