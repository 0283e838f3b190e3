//! Clocks, the process's environment, and leaving.

use super::{Primitive, action, optional, text};
use crate::expand::FEATURES;
use crate::fault::Problem;
use crate::value::{Value, WORD_BYTES};
use std::time::Duration;

pub const TABLE: &[Primitive] = &[
    action("runtime", 0..=0, |rt, _| {
        let elapsed = rt.host.uptime();
        Ok(if rt.dialect.runtime_in_microseconds {
            microseconds(elapsed)
        } else {
            rt.heap.flonum(elapsed.as_nanos() as f64 / 1e9)
        })
    }),
    action("current-jiffy", 0..=0, |rt, _| Ok(microseconds(rt.host.uptime()))),
    action("current-second", 0..=0, |rt, _| Ok(rt.memory.heap.flonum(rt.host.calendar().as_secs_f64()))),
    action("%nap", 0..=0, |rt, _| {
        rt.host.sleep(Duration::from_millis(1));
        Ok(Value::UNSPECIFIC)
    }),
    action("gc-flip", 0..=0, |rt, _| {
        rt.heap.want_full_collection();
        Ok(Value::count(rt.heap.limit.saturating_sub(rt.heap.bytes()) / WORD_BYTES))
    }),
    action("emergency-exit", 0..=1, |rt, a| {
        let code = match optional(a, 0).unwrap_or(Value::TRUE) {
            Value::TRUE => Some(0),
            other => other.as_count().and_then(|code| u8::try_from(code).ok()),
        };
        Err(Problem::Exit(code.unwrap_or(rt.dialect.failure_code)).into())
    }),
    action("features", 0..=0, |rt, _| {
        let features: Vec<Value> = FEATURES.split(' ').map(|feature| rt.symbol(feature)).collect();
        Ok(rt.heap.list(&features))
    }),
    action("command-line", 0..=0, |rt, _| {
        let words: Vec<Value> = rt.host.arguments().iter().map(|word| rt.heap.string(word)).collect();
        Ok(rt.heap.list(&words))
    }),
    action("get-environment-variable", 1..=1, |rt, a| {
        let name = text(a[0])?;
        Ok(rt
            .host
            .variables()
            .into_iter()
            .find(|(other, _)| *other == name || (cfg!(windows) && other.eq_ignore_ascii_case(&name)))
            .map_or(Value::FALSE, |(_, value)| rt.heap.string(&value)))
    }),
    action("get-environment-variables", 0..=0, |rt, _| {
        Ok(rt.host.variables().into_iter().fold(Value::NIL, |rest, (name, value)| {
            let (name, value) = (rt.heap.string(&name), rt.heap.string(&value));
            let entry = rt.heap.cons(name, value);
            rt.heap.cons(entry, rest)
        }))
    }),
];

fn microseconds(time: Duration) -> Value {
    Value::fixnum(time.as_micros() as i64).unwrap_or(Value::FALSE)
}
