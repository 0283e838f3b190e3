//! What `scheme/model` needs of the engine: code as data, the cells of top-level variables, and procedures
//! that the VM can call but does not compile.

use super::{DONE, Primitive, action, count, pure, truth};
use crate::compile::{Code, Role};
use crate::fault::{Problem, Result, wrong_type};
use crate::library::reflect::{self, Cell};
use crate::value::environment::Global;
use crate::value::{Effect, Kind, Slot, Value};
use crate::vm::{Place, Tail};
use std::rc::Rc;

pub const TABLE: &[Primitive] = &[
    action("%reflect-form", 1..=1, |rt, a| Ok(reflect::form(rt, &code(a[0])?.lambda))),
    action("%reflect-procedure", 2..=2, |rt, a| Ok(reflect::procedure(rt, a[0], code(a[0])?, a[1]))),
    action("%command?", 1..=1, |_, a| truth(code(a[0])?.lambda.origin.outline.get().is_some_and(|it| it.is_command))),
    // The text of a top-level form in three pieces, the middle one being a site's place or else the whole.
    action("%excerpt", 1..=1, |rt, a| {
        let (origin, span) = match a[0].as_foreign::<Place>() {
            Some(place) => (&place.origin, place.span),
            None => code(a[0]).map(|code| (&code.lambda.origin, code.lambda.origin.span))?,
        };
        let pieces = origin.text_around(span).unwrap_or_default().map(|piece| rt.heap.string(&piece));
        Ok(rt.heap.list(&pieces))
    }),
    pure("%uses-model?", 0..=0, |rt, _| truth(rt.uses_model)),
    // Of a prototype, the procedure that applies it, a lambda node and an environment.
    pure("%make-interpreted", 4..=4, |rt, a| Ok(rt.heap.closure(code(a[0])?, 3, |index| a[1 + index]))),
    pure("%interpreted?", 1..=1, |_, a| truth(interpreted(a[0]).is_some())),
    pure("%captured", 2..=2, |_, a| a[0].captures().get(count(a[1])?).map(Slot::get).ok_or_else(|| wrong_type(a[0]))),
    // Whether calling it with these arguments takes no more than evaluating its body.
    pure("%ready-for?", 2..=2, |_, a| {
        let given = a[1].items().count();
        let fits = |code: &Code| code.lambda.required <= given && code.lambda.most().is_none_or(|most| given <= most);
        truth(interpreted(a[0]).is_some_and(|code| fits(code) && code.tracer().is_none()))
    }),
    pure("%pure?", 1..=1, |_, a| truth(a[0].as_primitive().is_some_and(|it| it.effect == Effect::None))),
    pure("%unbox", 1..=1, |_, a| Ok(a[0].unpack(Kind::Box).map_or(a[0], |[value]| value))),
    pure("%unassigned", 0..=0, |_, _| Ok(Value::UNASSIGNED)),
    pure("%missing?", 1..=1, |_, a| truth(a[0].is_missing())),
    // The condition for reading a variable that holds this, or with no value given, for assigning an unbound one.
    pure("%variable-error", 1..=2, |rt, a| {
        let problem = match a.get(1) {
            Some(&Value::UNASSIGNED) => Problem::Unassigned,
            Some(_) => Problem::Unbound,
            None => Problem::UnboundAssignment,
        };
        Ok(problem.with(&a[..1]).into_condition(&mut rt.heap))
    }),
    pure("%cell-name", 1..=1, |_, a| Ok(cell(a[0])?.name.into())),
    action("%cell-value", 1..=1, |_, a| Ok(cell(a[0])?.value.get())),
    action("%set-cell-value!", 2..=2, |rt, a| {
        cell(a[0])?.define(&mut rt.heap, a[1]);
        DONE
    }),
    // False for a cell of the library; else a number for the program's definition that it follows, or 0.
    action("%cell-owner", 1..=1, |_, a| {
        let owner = cell(a[0])?.lineage().find(|cell| !cell.is_library && !cell.inherited.get());
        let number = owner.map_or(Value::count(0), |owner| Value::of_address(&*owner));
        Ok(if cell(a[0])?.is_library { Value::FALSE } else { number })
    }),
    // The records that the frames of a continuation still need.
    pure("%waiting-records", 1..=1, |rt, a| {
        let first = a[0].unpack(Kind::Continuation).map(|[segment, end]| Tail::of(segment, end));
        let tails = std::iter::successors(first, |tail| Some(tail.split()?.1));
        let words = tails.filter_map(|tail| tail.split()?.0.get(..tail.end)).flatten().map(Slot::get);
        Ok(rt.heap.long_list(Vec::from_iter(words.filter(|word| word.is(Kind::Record))).into_iter())?)
    }),
];

fn code<'h>(procedure: Value) -> Result<&'h Code> {
    procedure.as_code().ok_or_else(|| wrong_type(procedure))
}

/// The code of what `%make-interpreted` has made. A top-level form has no lambda node.
fn interpreted<'h>(procedure: Value) -> Option<&'h Code> {
    procedure.as_code().filter(|code| matches!(code.role, Role::Interpreted) && procedure.captures().len() > 1)
}

fn cell<'h>(value: Value) -> Result<&'h Rc<Global>> {
    value.as_foreign().map(|Cell(global)| global).ok_or_else(|| wrong_type(value))
}
