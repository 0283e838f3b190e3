//! What `help`, `borrow` and the grader need to know of a learner's program, and a limit on its time.

use super::control::{environment, global};
use super::{DONE, Primitive, action, count, pure, text, truth};
use crate::expand::Context;
use crate::fault::{Result, wrong_type};
use crate::library::port::Port;
use crate::library::{Runtime, Watch, shelf};
use crate::source::Source;
use crate::value::Value;
use std::time::Duration;

pub const TABLE: &[Primitive] = &[
    action("%own?", 2..=2, |rt, a| truth(global(rt, a)?.is_programs())),
    action("%defined-here?", 2..=2, |rt, a| {
        global(rt, a).map(|cell| (cell.is_programs() && !cell.inherited.get()).into())
    }),
    action("%own-names", 1..=1, |rt, a| {
        let own = rt.environments.cells(environment(a[0])?).filter(|cell| cell.is_programs());
        let names: Vec<Value> = own.map(|cell| cell.name.into()).collect();
        Ok(rt.heap.list(&names))
    }),
    action("%bound-names", 0..=0, |rt, _| {
        let names: Vec<Value> = rt.bound_names().iter().map(|name| rt.symbol(name)).collect();
        Ok(rt.heap.list(&names))
    }),
    action("%keyword?", 2..=2, |rt, a| truth(global(rt, a)?.keyword.borrow().is_some())),
    // Gives a name back the meaning that it inherits.
    action("%forget!", 2..=2, |rt, a| {
        let cell = global(rt, a)?;
        let above = rt.environments.parent(environment(a[0])?).ok_or_else(|| wrong_type(a[0]))?;
        let ancestor = rt.global(above, cell.name);
        cell.follow(&mut rt.heap, &ancestor);
        DONE
    }),
    pure("%bundled?", 1..=1, |_, a| {
        truth(a[0].as_code().is_some_and(|code| code.is_bundled && a[0].is_compound_procedure()))
    }),
    // The file and the line of a form or a procedure, or false.
    pure("%where", 1..=1, |rt, a| {
        let origin = a[0].as_code().map(|code| &code.lambda.origin);
        let place = origin.and_then(|origin| Some(origin.source.as_ref()?.location(origin.span.start as usize)));
        Ok(place.map_or(Value::FALSE, |place| rt.heap.string(&place)))
    }),
    // Of a name, a section, and whether answers to exercises count. Gives its own section and a port to read it from.
    action("%book-definition", 3..=3, |rt, a| {
        let Some(helper) = shelf::helper(&text(a[0])?, &text(a[1])?, a[2].is_true()) else { return truth(false) };
        let port = Port::reading(Source::bundled(helper.file, helper.text), rt.dialect, "").into_value(&mut rt.heap);
        let section = rt.heap.string(helper.section);
        Ok(rt.heap.cons(section, port))
    }),
    pure("%book-section", 1..=1, |rt, a| Ok(optional_text(rt, shelf::section_of(&text(a[0])?)))),
    pure("%huffman-exercise", 1..=1, |rt, a| Ok(optional_text(rt, shelf::huffman_exercise(&text(a[0])?)))),
    action("%enter-program", 1..=1, |rt, a| rt.enter_program(a[0]).and(DONE)),
    action("%last-file", 0..=1, |rt, a| {
        rt.files.last_program = a.first().map_or(Ok(rt.files.last_program.take()), |&name| text(name).map(Some))?;
        Ok(optional_text(rt, rt.files.last_program.clone().as_deref()))
    }),
    action("%watch!", 0..=2, watch),
];

fn optional_text(runtime: &mut Runtime, text: Option<&str>) -> Value {
    text.map_or(Value::FALSE, |text| runtime.heap.string(text))
}

/// With milliseconds and a continuation, sets the watch; with nothing, ends it.
fn watch(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    runtime.watch = match *arguments {
        [time, rescue] if rescue.is_procedure() => {
            let deadline = runtime.host.uptime() + Duration::from_millis(count(time)? as u64);
            Some(Watch { deadline, rescue: runtime.heap.root(rescue), is_new: true })
        }
        [] => None,
        _ => return Err(wrong_type(arguments[0])),
    };
    runtime.heap.alarm.ring();
    DONE
}
