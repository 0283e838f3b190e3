//! Clocks, the process's environment, and leaving.

use super::{Primitive, action, optional, text};
use crate::dialect::Notation;
use crate::fault::Problem;
use crate::library::FEATURES;
use crate::value::Value;
use std::time::{Duration, UNIX_EPOCH};

/// MIT's exit code for a value that is not one.
const FAILURE: u8 = 24;

pub const TABLE: &[Primitive] = &[
    action("runtime", 0..=0, |rt, _| {
        let elapsed = rt.started.elapsed();
        Ok(if rt.dialect.notation == Notation::Racket {
            Value::count(elapsed.as_micros() as usize)
        } else {
            rt.heap.flonum(elapsed.as_nanos() as f64 / 1e9)
        })
    }),
    action("current-jiffy", 0..=0, |rt, _| Ok(Value::count(rt.started.elapsed().as_micros() as usize))),
    action("current-second", 0..=0, |rt, _| Ok(rt.heap.flonum(UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()))),
    action("%nap", 0..=0, |_, _| {
        std::thread::sleep(Duration::from_millis(1));
        Ok(Value::UNSPECIFIC)
    }),
    action("gc-flip", 0..=0, |rt, _| {
        rt.heap.want_full_collection();
        Ok(Value::count(rt.heap.limit.saturating_sub(rt.heap.bytes()) / 8))
    }),
    action("emergency-exit", 0..=1, |rt, a| {
        let code = match optional(a, 0).unwrap_or(Value::TRUE) {
            Value::TRUE => Some(0),
            other => other.as_count().and_then(|code| u8::try_from(code).ok()),
        };
        Err(Problem::Exit(code.unwrap_or(if rt.is_mit { FAILURE } else { 1 })).into())
    }),
    action("features", 0..=0, |rt, _| {
        let features: Vec<Value> = FEATURES.split(' ').map(|feature| rt.symbol(feature)).collect();
        Ok(rt.heap.list(&features))
    }),
    action("command-line", 0..=0, |rt, _| {
        let words: Vec<Value> = std::env::args_os().map(|word| rt.heap.string(&word.to_string_lossy())).collect();
        Ok(rt.heap.list(&words))
    }),
    action("get-environment-variable", 1..=1, |rt, a| {
        let name = text(a[0])?;
        Ok(std::env::vars_os()
            .find(|(other, _)| *other == *name)
            .map_or(Value::FALSE, |(_, value)| rt.heap.string(&value.to_string_lossy())))
    }),
    action("get-environment-variables", 0..=0, |rt, _| {
        Ok(std::env::vars_os().fold(Value::NIL, |rest, (name, value)| {
            let (name, value) = (rt.heap.string(&name.to_string_lossy()), rt.heap.string(&value.to_string_lossy()));
            let entry = rt.heap.cons(name, value);
            rt.heap.cons(entry, rest)
        }))
    }),
];
