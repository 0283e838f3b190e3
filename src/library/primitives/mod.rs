//! The procedures written in Rust: one file a topic, each a table of name, arity and function.
//!
//! A primitive never calls the VM and never collects, so it needs no roots. It gets as many
//! arguments as its entry allows. It checks them all before it changes anything, because the
//! compiler may call it a second time to report a failure. Where MIT's message names some inner
//! procedure of its own, so does ours.
//!
//! One whose result can outgrow its arguments asks the heap first, and one whose time can outgrow a
//! pass over the heap checks the alarm.

pub mod absent;
mod characters;
mod control;
pub mod files;
mod io;
mod learner;
mod lists;
mod model;
mod numbers;
mod pictures;
mod promises;
mod strings;
mod system;
mod tables;
mod vectors;

use crate::fault::{Result, bad_range, wrong_type};
use crate::library::Runtime;
use crate::value::environment::Environment;
use crate::value::{self, Effect, Value};
use crate::vm::{self, Body};
use std::ops::{Range, RangeInclusive};

/// Each table, with the environment that offers its names.
pub static TABLES: [(Environment, &[Primitive]); 14] = [
    (Environment::SYSTEM, numbers::TABLE),
    (Environment::SYSTEM, lists::TABLE),
    (Environment::SYSTEM, characters::TABLE),
    (Environment::SYSTEM, strings::TABLE),
    (Environment::SYSTEM, vectors::TABLE),
    (Environment::SYSTEM, tables::TABLE),
    (Environment::SYSTEM, promises::TABLE),
    (Environment::SYSTEM, control::TABLE),
    (Environment::SYSTEM, model::TABLE),
    (Environment::SYSTEM, io::TABLE),
    (Environment::SYSTEM, files::TABLE),
    (Environment::SYSTEM, system::TABLE),
    (Environment::BOOK, learner::TABLE),
    (Environment::BOOK, pictures::TABLE),
];

pub type Primitive = value::Primitive<Body<Runtime>>;
type Function = vm::Function<Runtime>;

const MANY: usize = usize::MAX;

const fn pure(name: &'static str, arity: RangeInclusive<usize>, function: Function) -> Primitive {
    Primitive::new(name, arity, Effect::None, Body::Function(function))
}

const fn mutator(name: &'static str, arity: RangeInclusive<usize>, function: Function) -> Primitive {
    Primitive::new(name, arity, Effect::Mutates, Body::Function(function))
}

const fn action(name: &'static str, arity: RangeInclusive<usize>, function: Function) -> Primitive {
    Primitive::new(name, arity, Effect::Any, Body::Function(function))
}

const fn rare(name: &'static str, arity: RangeInclusive<usize>, function: Function) -> Primitive {
    Primitive::new(name, arity, Effect::Rare, Body::Function(function))
}

const DONE: Result = Ok(Value::UNSPECIFIC);

fn truth(truth: bool) -> Result {
    Ok(truth.into())
}

/// The argument at `index`, unless it was left out.
fn optional(arguments: &[Value], index: usize) -> Option<Value> {
    arguments.get(index).copied().filter(|&argument| argument != Value::DEFAULT)
}

fn count(value: Value) -> Result<usize> {
    value.as_count().ok_or_else(|| wrong_type(value))
}

/// An index below `limit`.
fn index(value: Value, limit: usize) -> Result<usize> {
    let n = value.as_fixnum().ok_or_else(|| wrong_type(value))?;
    usize::try_from(n).ok().filter(|&n| n < limit).ok_or_else(|| bad_range(value))
}

/// The optional start and end that come at `first`, in a sequence of this `length`.
fn range(arguments: &[Value], first: usize, length: usize) -> Result<Range<usize>> {
    let end = optional(arguments, first + 1).map_or(Ok(length), |end| index(end, length + 1))?;
    Ok(optional(arguments, first).map_or(Ok(0), |start| index(start, end + 1))?..end)
}

fn text(value: Value) -> Result<String> {
    value.to_text().ok_or_else(|| wrong_type(value))
}

fn list(value: Value) -> Result<Vec<Value>> {
    value.to_vec().ok_or_else(|| wrong_type(value))
}

/// Whether `holds` for each argument and the next, after `convert`.
fn ordered<T>(
    rt: &Runtime,
    arguments: &[Value],
    convert: impl Fn(Value) -> Result<T>,
    holds: fn(&T, &T) -> bool,
) -> Result {
    let (mut previous, mut all_hold) = (convert(arguments[0])?, true);
    for &argument in &arguments[1..] {
        rt.heap.alarm.check()?;
        let next = convert(argument)?;
        all_hold = all_hold && holds(&previous, &next);
        previous = next;
    }
    truth(all_hold)
}
