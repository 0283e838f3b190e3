//! A promise is a state and a value.
//!
//! A chain of `delay-force`s shares one promise, and the others become links to it, so that forcing
//! the chain takes constant space (R7RS §4.2.5).

use super::{Heap, Kind, Slot, Value};

pub const FORCED: Value = Value::count(0);
/// The value is a thunk that gives the result.
pub const DELAYED: Value = Value::count(1);
/// The value is a thunk that gives another promise.
pub const CHAINED: Value = Value::count(2);
/// The value is the promise that took this one's place.
pub const LINKED: Value = Value::count(3);

#[inline(always)]
pub fn is_stream_pair(value: Value) -> bool {
    value.cdr().is_some_and(|rest| rest.is(Kind::Promise))
}

#[inline(always)]
pub fn slots<'h>(promise: Value) -> Option<&'h [Slot; 2]> {
    promise.fields(Kind::Promise)?.first_chunk()
}

/// The slots of the promise at the end of any links.
#[inline(always)]
pub fn owner<'h>(promise: Value) -> Option<&'h [Slot; 2]> {
    let mut current = slots(promise)?;
    while current[0].get() == LINKED {
        current = slots(current[1].get())?;
    }
    Some(current)
}

pub fn forced_value(value: Value) -> Option<Value> {
    let [state, result] = owner(value)?;
    (state.get() == FORCED).then(|| result.get())
}

/// Gives a promise its result if it is simply delayed, and returns that.
#[inline(always)]
pub fn fulfil(heap: &mut Heap, promise: Value, result: Value) -> Option<Value> {
    let [state, value] = slots(promise).filter(|[state, _]| state.get() == DELAYED)?;
    state.set(FORCED);
    heap.store(value, result);
    Some(result)
}
