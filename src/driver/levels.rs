//! The error levels of MIT's REPL, and its restarts.
//!
//! An error opens a new level inside the failed computation, whose winds and bindings stay in force
//! until that level is left.

use super::steps::Step;
use super::{Driver, Event};
use crate::expand::Context;
use crate::fault::{Move, Problem, bad_range};
use crate::library::Runtime;
use crate::print::Style;
use crate::value::{Kind, Root, Symbol, Value};
use crate::vm::Failure;

/// A way to go on from an error.
struct Restart {
    description: String,
    /// The question that it asks, if it takes a value.
    prompt: Option<String>,
    /// The variable that it gives that value to.
    defines: Option<Value>,
    /// The object, if it is one that the program bound.
    bound: Option<Root>,
}

pub struct Level {
    /// The first is shown last.
    restarts: Vec<Restart>,
    continuation: Option<Root>,
    winds: Root,
    dynamic: Root,
}

impl Level {
    pub fn here(runtime: &mut Runtime) -> Level {
        let [winds, dynamic] = [runtime.winds.get(), runtime.dynamic.get()].map(|state| runtime.heap.root(state));
        Level { restarts: Vec::new(), continuation: None, winds, dynamic }
    }
}

impl Driver {
    /// Plans what MIT does after an error, an abort, or a command that names a level.
    pub(super) fn change_level(&mut self, failure: Failure) {
        let depth = self.levels.len();
        let level = match failure.problem {
            Problem::Move(Move::Down) => return self.push_level(Vec::new(), None),
            Problem::Move(Move::Up) => (depth - 1).max(1),
            Problem::Move(Move::Top) | Problem::Interrupted => 1,
            Problem::Restart(number) if (1..depth.max(2)).contains(&number) => number,
            Problem::Restart(number) => return self.restart(number),
            _ if failure.problem.is_catchable() => return self.enter_error(failure),
            _ => depth,
        };
        self.vm.world.heap.alarm.dismiss();
        self.levels.truncate(level);
        let report = self.report(&failure);
        self.call("%rewind", self.levels[level - 1].winds.get());
        self.agenda.extend([Step::EnterLevel, Step::Tell(Event::Report(report))]);
    }

    pub(super) fn enter_level(&mut self) {
        self.levels.last().inspect(|level| self.vm.world.dynamic.set(level.dynamic.get()));
    }

    /// A continuation may have led back to an outer level.
    pub(super) fn follow_continuation(&mut self) {
        if let Some(index) = self.levels.iter().position(|level| level.dynamic.get() == self.vm.world.dynamic.get()) {
            self.levels.truncate(index + 1);
        }
    }

    fn push_level(&mut self, restarts: Vec<Restart>, continuation: Option<Root>) {
        let runtime = &mut self.vm.world;
        // Only the state of `load` carries over. The fresh list tells this level from all others.
        let bindings = [("%loading", Value::FALSE), ("%indentation", Value::count(0))].map(|(name, default)| {
            let key = runtime.symbol(name);
            let value = runtime.dynamic_value(key).unwrap_or(default);
            runtime.heap.cons(key, value)
        });
        runtime.memory.dynamic.set(runtime.memory.heap.list(&bindings));
        self.levels.push(Level { restarts, continuation, ..Level::here(runtime) });
    }

    fn enter_error(&mut self, failure: Failure) {
        let mut report = self.report(&failure);
        let restarts: Vec<Restart> = self.bound_restarts().into_iter().chain(self.restarts(&failure)).collect();
        let returns = (1..=self.levels.len()).map(|level| format!("Return to read-eval-print level {level}."));
        report.restarts = returns.chain(restarts.iter().map(|restart| restart.description.clone())).collect();
        self.push_level(restarts, failure.continuation);
        self.agenda.push_back(Step::Tell(Event::Report(report)));
    }

    /// Those of `with-restart`, outermost first.
    fn bound_restarts(&mut self) -> Vec<Restart> {
        let runtime = &mut self.vm.world;
        let key = runtime.symbol("%restarts");
        let objects = runtime.dynamic_value(key).and_then(Value::to_vec).unwrap_or_default();
        let restart = |object: Value| {
            let [_, _, description] = object.unpack(Kind::Record)?;
            let (description, bound) = (description.to_text()?, Some(runtime.heap.root(object)));
            Some(Restart { description, prompt: None, defines: None, bound })
        };
        objects.into_iter().rev().filter_map(restart).collect()
    }

    fn restarts(&mut self, failure: &Failure) -> Vec<Restart> {
        let culprit = failure.irritants.first().copied();
        let asking = |description: String, prompt: String, defines| Restart {
            description,
            prompt: Some(prompt),
            defines,
            bound: None,
        };
        let retries = |verb: &str, noun: &str| {
            let prompt = format!("New {noun} name (an expression to be evaluated)");
            let description = format!("Try to {verb} the same {noun} again.");
            vec![
                asking(format!("Try to {verb} a different {noun}."), prompt, None),
                Restart { description, prompt: None, defines: None, bound: None },
            ]
        };
        match &failure.problem {
            problem @ (Problem::Unbound | Problem::UnboundAssignment | Problem::Unassigned) => {
                let name = self.vm.world.printer().show(culprit.unwrap_or(Value::FALSE), Style::WRITE);
                let (verb, word) = if *problem == Problem::Unassigned { ("Set", "to") } else { ("Define", "as") };
                let store =
                    asking(format!("{verb} {name} to a given value."), format!("{verb} {name} {word}"), culprit);
                let replace = asking(
                    format!("Specify a value to use instead of {name}."),
                    format!("Value to use instead of {name}"),
                    None,
                );
                if *problem == Problem::UnboundAssignment { vec![store] } else { vec![store, replace] }
            }
            Problem::NotApplicable => {
                vec![asking("Specify a procedure to use in its place.".into(), "New procedure".into(), None)]
            }
            problem if problem.takes_value() => {
                vec![asking("Specify an argument to use in its place.".into(), "New argument".into(), None)]
            }
            Problem::File(verb, _) => retries(verb, "file"),
            Problem::Folder(_) => retries("enter", "directory"),
            _ => Vec::new(),
        }
    }

    /// Plans a restart that goes on with the failed computation.
    fn restart(&mut self, number: usize) {
        let level = &self.levels[self.levels.len() - 1];
        let chosen = number.checked_sub(self.levels.len()).and_then(|index| level.restarts.get(index));
        let Some((Restart { prompt, defines, bound, .. }, continuation)) = chosen.zip(level.continuation.clone())
        else {
            return self.enter_error(*Failure::of(bad_range(Value::count(number)).by("restart")));
        };
        let resume = Step::Resume(continuation, defines.and_then(Value::as_symbol));
        match (bound.as_ref().map(Root::get), prompt.clone()) {
            (Some(restart), _) => self.call("invoke-restart-interactively", restart),
            (_, Some(prompt)) => {
                self.say(&format!("\n{prompt}: "));
                self.agenda.extend([Step::Evaluate(None), Step::LetThreadsRun, resume]);
            }
            _ => {
                self.value = Value::DEFAULT;
                self.agenda.push_back(resume);
            }
        }
        self.agenda.push_back(Step::Show);
    }

    pub(super) fn resume(&mut self, continuation: &Root, variable: Option<Symbol>) {
        let runtime = &mut self.vm.world;
        variable.inspect(|&name| runtime.global(runtime.environment, name).define(&mut runtime.heap, self.value));
        self.levels.truncate((self.levels.len() - 1).max(1));
        self.vm.start(continuation.get(), &[self.value]);
    }
}
