//! Procedures, continuations, errors and `eval`: the hooks that `scheme/system/control.scm` builds on.

use super::{Body, DONE, Effect, MANY, Primitive, action, count, pure, rare, truth};
use crate::expand::{Context, Suspended, strip};
use crate::fault::{Move, Problem, Result, bad_range, is_not, wrong_type};
use crate::library::Runtime;
use crate::read::reader::Datum;
use crate::source::Origin;
use crate::value::environment::{Environment, Global};
use crate::value::{Kind, Slot, Value};
use crate::vm::{Control, World};
use std::ops::RangeInclusive;
use std::rc::Rc;

const fn control(name: &'static str, arity: RangeInclusive<usize>, control: Control) -> Primitive {
    Primitive::new(name, arity, Effect::Any, Body::Control(control))
}

pub const TABLE: &[Primitive] = &[
    control("apply", 1..=MANY, Control::Apply),
    control("%apply-untraced", 2..=2, Control::ApplyUntraced),
    control("call-with-current-continuation", 1..=1, Control::CallWithContinuation),
    control("%call-within", 2..=2, Control::CallWithin),
    control("%call-with-depth", 1..=1, Control::CallWithDepth),
    control("%interleave", 1..=1, Control::Interleave),
    action("%set-has-threads!", 1..=1, |rt, a| {
        rt.has_threads = a[0].is_true();
        DONE
    }),
    control("%fail", 1..=1, Control::Fail),
    rare("%rarely", 1..=1, |_, a| Ok(a[0])),
    action("%late", 1..=1, |rt, a| Ok(rt.library_value(&name(rt, a[0])))),
    pure("procedure?", 1..=1, |_, a| truth(a[0].is_procedure())),
    pure("compound-procedure?", 1..=1, |_, a| truth(a[0].is_compound_procedure())),
    pure("continuation?", 1..=1, |_, a| truth(a[0].is(Kind::Continuation))),
    pure("procedure-arity", 1..=1, |rt, a| {
        let of_code = a[0].as_code().map(|code| (code.lambda.required, code.lambda.most()));
        let arity = of_code.or(a[0].as_primitive().map(|primitive| (primitive.least, primitive.most())));
        let (least, most) = arity.or(a[0].is_procedure().then_some((0, None))).ok_or_else(|| wrong_type(a[0]))?;
        Ok(rt.heap.cons(Value::count(least), most.map_or(Value::FALSE, Value::count)))
    }),
    pure("%procedure-name", 1..=1, |rt, a| {
        Ok(rt.procedure_name(a[0]).map(str::to_owned).map_or(Value::FALSE, |name| rt.symbol(&name)))
    }),
    pure("%has-source?", 1..=1, |_, a| truth(a[0].as_code().is_some_and(|code| code.lambda.source.is_some()))),
    pure("%procedure-source", 1..=1, |rt, a| {
        Ok(a[0].as_code().and_then(|code| rt.as_written(&code.lambda)).unwrap_or(Value::FALSE))
    }),
    action("%set-tracer!", 2..=2, set_tracer),
    pure("values", 0..=MANY, |rt, a| Ok(rt.heap.values(a))),
    pure("%values->list", 1..=1, |rt, a| Ok(rt.heap.list(&a[0].each_value()))),
    pure("%box", 1..=1, |rt, a| Ok(rt.heap.object(Kind::Box, a))),
    pure("%winds", 0..=1, |rt, a| match *a {
        [continuation] => continuation
            .unpack(Kind::Continuation)
            .map(|[_, _, winds]| winds)
            .ok_or_else(|| wrong_type(continuation).by("within-continuation")),
        _ => Ok(rt.winds.get()),
    }),
    action("%set-winds!", 1..=1, |rt, a| Ok(rt.winds.replace(a[0]))),
    action("%dynamic", 0..=0, |rt, _| Ok(rt.dynamic.get())),
    action("%set-dynamic!", 1..=1, |rt, a| Ok(rt.dynamic.replace(a[0]))),
    pure("%dynamic-ref", 2..=2, |rt, a| Ok(rt.dynamic_value(a[0]).unwrap_or(a[1]))),
    rare("error", 1..=MANY, |rt, a| {
        Err(if is_condition(rt, a[0]) { Problem::Raised.with(&a[..1]) } else { Problem::Simple.with(a) })
    }),
    rare("raise", 1..=1, |_, a| Err(Problem::Raised.with(a))),
    rare("%wrong-type", 2..=3, |rt, a| {
        let fault = wrong_type(a[0]).by(&name(rt, a[1]));
        Err(if let Some(position) = a.get(2) { fault.position(count(*position)?) } else { fault })
    }),
    rare("%bad-range", 2..=2, |rt, a| Err(bad_range(a[0]).by(&name(rt, a[1])))),
    rare("%not-a-stream", 3..=3, |rt, a| Err(is_not(a[0], "a stream").by(&name(rt, a[1])).position(count(a[2])?))),
    rare("%not-satisfying", 3..=3, |rt, a| {
        // MIT prints the predicate as it signals, so that gets the earlier number.
        rt.object_number(a[2]);
        let mut fault = is_not(a[0], "an object satisfying ~s").by(&name(rt, a[1]));
        fault.0.irritants.push(a[2]);
        Err(fault)
    }),
    rare("%is-not", 3..=3, |rt, a| {
        let mut fault = is_not(a[0], "~a").by(&name(rt, a[1]));
        fault.0.irritants.push(a[2]);
        Err(fault)
    }),
    pure("condition?", 1..=1, |rt, a| truth(is_condition(rt, a[0]))),
    pure("%make-error", 1..=MANY, |rt, a| Ok(Problem::Simple.with(a).into_condition(&mut rt.heap))),
    pure("%condition-type", 1..=1, |rt, a| {
        Ok(a[0].as_condition().map_or(Value::FALSE, |(problem, _)| rt.symbol(problem.type_name())))
    }),
    pure("%condition-irritants", 1..=1, |_, a| Ok(condition_fields(a[0])?[1].get())),
    pure("%condition-details", 1..=1, |_, a| Ok(condition_fields(a[0])?[2].get())),
    action("%set-condition-details!", 2..=2, |rt, a| {
        rt.heap.store(&condition_fields(a[0])?[2], a[1]);
        DONE
    }),
    pure("%takes-value?", 1..=1, |_, a| truth(a[0].as_condition().is_some_and(|(problem, _)| problem.takes_value()))),
    pure("%from-error?", 1..=1, |_, a| truth(matches!(a[0].as_condition(), Some((Problem::Simple, _))))),
    action("%condition-report", 1..=1, |rt, a| {
        let (problem, irritants) =
            a[0].as_condition().ok_or_else(|| is_not(a[0], "a condition").by("write-condition-report"))?;
        let message = rt.printer().message(problem, &irritants);
        Ok(rt.heap.string(&message))
    }),
    action("restart", 1..=1, |_, a| {
        Err(Problem::Restart(a[0].as_count().ok_or_else(|| is_not(a[0], "an exact integer"))?).into())
    }),
    action("%repl-command", 1..=1, |rt, a| {
        Err(Problem::Move(match name(rt, a[0]).as_str() {
            "up" => Move::Up,
            "down" => Move::Down,
            _ => Move::Top,
        })
        .into())
    }),
    action("%compile", 2..=2, |rt, a| {
        let datum = Datum { value: a[0], span: Default::default(), spans: Default::default() };
        rt.thunk(datum, environment(a[1])?, Origin::new(None, rt.dialect, Default::default()))
    }),
    action("%resume-expansion", 2..=2, |rt, a| {
        let lambda = a[0].as_foreign::<Suspended>().ok_or_else(|| wrong_type(a[0]))?.resume(rt, a[1])?;
        Ok(rt.runnable(lambda))
    }),
    action("%alias", 3..=3, |rt, a| Ok(rt.heap.object(Kind::Alias, a))),
    pure("%alias-parts", 1..=1, |rt, a| {
        Ok(a[0].unpack(Kind::Alias).map_or(Value::FALSE, |[original, _, depth]| rt.heap.cons(original, depth)))
    }),
    pure("%strip-aliases", 1..=1, |rt, a| Ok(strip(&mut rt.heap, a[0]))),
    action("nearest-repl/environment", 0..=0, |rt, _| {
        let key = rt.symbol("%module");
        Ok(rt.dynamic_value(key).unwrap_or(rt.environment.into()))
    }),
    pure("environment?", 1..=1, |_, a| truth(environment(a[0]).is_ok())),
    pure("->environment", 1..=1, to_environment),
    action("environment-bound?", 2..=2, |rt, a| truth(global(rt, a)?.is_bound())),
    action("environment-lookup", 2..=2, |rt, a| match global(rt, a)?.value.get() {
        Value::UNBOUND => Err(Problem::Unbound.with(&a[1..])),
        Value::UNASSIGNED => Err(Problem::Unassigned.with(&a[1..])),
        value => Ok(value),
    }),
    // False if it has none.
    action("%value-of", 2..=2, |rt, a| {
        Ok(Some(global(rt, a)?.value.get()).filter(|it| !it.is_missing()).unwrap_or(Value::FALSE))
    }),
    action("environment-define", 3..=3, |rt, a| {
        global(rt, a)?.define(&mut rt.heap, a[2]);
        DONE
    }),
    action("%make-environment", 1..=1, |rt, a| Ok(rt.environments.add(environment(a[0])?).into())),
    action("%import!", 4..=4, |rt, a| {
        let (heir, ancestor) = (global(rt, a)?, global(rt, &a[2..])?);
        if !ancestor.lineage().any(|cell| Rc::ptr_eq(&cell, &heir)) {
            heir.follow(&mut rt.heap, &ancestor);
        }
        DONE
    }),
];

/// What a message calls the procedure that `caller` is or names. A tilde would start a directive.
fn name(runtime: &Runtime, caller: Value) -> String {
    let name = caller.as_symbol().map(|symbol| runtime.symbols.name(symbol)).or(runtime.procedure_name(caller));
    name.unwrap_or("#f").replace('~', "~~")
}

/// The VM makes conditions of one kind, and `scheme/system/conditions.scm` of another.
fn is_condition(runtime: &mut Runtime, value: Value) -> bool {
    value.is(Kind::Condition) || value.unpack(Kind::Record) == Some([runtime.symbol("condition")])
}

fn condition_fields<'h>(value: Value) -> Result<&'h [Slot]> {
    value.fields(Kind::Condition).ok_or_else(|| is_not(value, "a condition").by("access-condition"))
}

pub fn environment(value: Value) -> Result<Environment> {
    let system = (!value.is_true()).then_some(Environment::SYSTEM);
    value.as_environment().or(system).ok_or_else(|| wrong_type(value).by("runtime-environment->syntactic"))
}

/// An environment, or one of MIT's packages by its name.
fn to_environment(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let named = |name: &Value| name.as_symbol().map(|name| runtime.symbols.name(name));
    let package = arguments[0].to_vec().and_then(|names| names.iter().map(named).collect::<Option<Vec<&str>>>());
    match package.as_deref() {
        Some([]) => Ok(Environment::SYSTEM),
        Some(["user"]) => Ok(Environment::USER),
        Some(["runtime", "thread"]) => Ok(Environment::THREADS),
        _ => environment(arguments[0]).map_err(|_| is_not(arguments[0], "an environment")),
    }
    .map(Value::from)
}

/// The cell for `environment name`.
pub fn global(runtime: &mut Runtime, arguments: &[Value]) -> Result<Rc<Global>> {
    Ok(runtime.global(environment(arguments[0])?, arguments[1].as_symbol().ok_or_else(|| wrong_type(arguments[1]))?))
}

/// Makes calls of a procedure go to `(tracer procedure arguments)`, or not if that is false.
fn set_tracer(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let &[procedure, tracer] = arguments else { return DONE };
    let code = procedure
        .as_code()
        .filter(|_| procedure.is_compound_procedure())
        .ok_or_else(|| is_not(procedure, "a compound procedure").by("trace"))?;
    code.set_tracer(tracer.is_true().then(|| runtime.heap.root(tracer)));
    runtime
        .environments
        .all_cells()
        .filter(|global| global.value.get().as_code().is_some_and(|other| std::ptr::eq(other, code)))
        .for_each(|global| global.trip_guards());
    DONE
}
