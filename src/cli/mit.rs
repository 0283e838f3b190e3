//! `sicp --mit`: MIT Scheme's own REPL, byte for byte, with its nested error levels and restarts.
//!
//! An error opens a new level inside the failed computation, whose winds and bindings stay in force
//! until that level is left.

use super::arguments::{Mit, Task};
use super::console::{self, Names, Output, Stdio};
use super::repl::discard_typeahead;
use crate::evaluator::{Evaluator, Outcome};
use crate::fault::{Move, Problem, bad_range};
use crate::print::Style;
use crate::syntax::Source;
use crate::value::{Kind, Root, Value};
use crate::vm::Failure;
use std::io::IsTerminal;

const BANNER: &str = concat!("sicp ", env!("CARGO_PKG_VERSION"), ", standing in for MIT Scheme 12.1\n");
const FAREWELL: &str = "\nHappy hacking!\n";
/// MIT's exit code when the input ends inside an error REPL.
const ENDED_IN_ERROR: u8 = 14;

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

struct Level {
    /// The first is shown last.
    restarts: Vec<Restart>,
    continuation: Option<Root>,
    winds: Root,
    dynamic: Root,
}

struct Repl {
    evaluator: Evaluator,
    names: Names,
    levels: Vec<Level>,
    /// With `--quiet` and no terminal, level 1 prints nothing of its own.
    is_batch: bool,
    echoes: bool,
}

pub fn main(arguments: &Mit, output: &Output) -> u8 {
    let names = Names::default();
    let evaluator = Evaluator::new(&arguments.options, Box::new(Stdio::new(output, &names)));
    let is_batch = arguments.quiet && !std::io::stdin().is_terminal();
    let mut repl = Repl { evaluator, names, levels: Vec::new(), is_batch, echoes: console::input_is_file() };
    console::catch_interrupts(repl.evaluator.runtime().heap.alarm.clone());
    repl.push_level(Vec::new(), None);
    let mut outcome = repl.start(arguments);
    repl.evaluator.runtime().announces_loads = true;
    let code = loop {
        outcome = match outcome {
            Ok(()) => repl.step(),
            Err(failure) => match failure.problem {
                Problem::OutputClosed => break 0,
                Problem::Exit(code) => break repl.leave(code),
                Problem::EndOfInput => break repl.end_of_input(),
                Problem::Restart(number) => repl.restart(number),
                Problem::Move(to) => repl.go(to),
                _ if failure.problem.is_catchable() => repl.enter_error(*failure),
                _ => repl.abort(&failure.problem),
            },
        };
    };
    super::close_files(&mut repl.evaluator, output, code)
}

impl Repl {
    fn say(&mut self, text: &str) -> Outcome<()> {
        self.evaluator.runtime().say(text).map_err(Failure::of)
    }

    fn is_silent(&self) -> bool {
        self.is_batch && self.levels.len() == 1
    }

    fn start(&mut self, arguments: &Mit) -> Outcome<()> {
        self.say(if arguments.quiet { "" } else { BANNER })?;
        if !arguments.unhandled.is_empty() {
            let words: Vec<String> = arguments.unhandled.iter().map(|word| format!("{word:?}")).collect();
            self.say(&format!(";Warning: Unhandled command line options: ({})\n", words.join(" ")))?;
        }
        self.evaluator.runtime().announces_loads = !self.is_batch;
        for task in &arguments.tasks {
            match task {
                Task::Load(file) => {
                    let name = self.evaluator.runtime().heap.string(file);
                    self.evaluator.call("load", &[name])?;
                }
                Task::Evaluate(text) => {
                    let last = self.evaluator.evaluate_all(Source::new("--eval", text))?;
                    self.evaluator.runtime().dynamic.set(Value::NIL);
                    last.map_or(Ok(()), |last| self.show(last.value))?;
                }
            }
        }
        Ok(())
    }

    fn step(&mut self) -> Outcome<()> {
        let (level, is_silent) = (self.levels.len(), self.is_silent());
        if !is_silent {
            self.say(&format!("\n{level} {} ", if level == 1 { "]=>" } else { "error>" }))?;
        }
        let runtime = self.evaluator.runtime();
        runtime.echoes = self.echoes && !is_silent;
        if std::io::stdin().is_terminal() {
            self.names.replace(runtime.bound_names());
        }
        let value = self.read_and_evaluate()?;
        self.show(value)
    }

    fn read_and_evaluate(&mut self) -> Outcome<Value> {
        let console = self.evaluator.runtime().console_port.clone();
        Ok(self.evaluator.next(&console)?.ok_or_else(|| Failure::of(Problem::EndOfInput.into()))?.value)
    }

    fn show(&mut self, value: Value) -> Outcome<()> {
        // A continuation may have led back to an outer level.
        let dynamic = self.evaluator.runtime().dynamic.get();
        if let Some(index) = self.levels.iter().position(|level| level.dynamic.get() == dynamic) {
            self.levels.truncate(index + 1);
        }
        if self.is_silent() {
            return Ok(());
        }
        let lines = self.evaluator.runtime().value_lines(value).map_err(Failure::of)?;
        self.say(&lines)
    }

    fn push_level(&mut self, restarts: Vec<Restart>, continuation: Option<Root>) {
        let runtime = self.evaluator.runtime();
        if !self.levels.is_empty() {
            // Only the state of `load` carries over. The fresh list tells this level from all others.
            let bindings = [("%loading", Value::FALSE), ("%indentation", Value::count(0))].map(|(name, default)| {
                let key = runtime.symbol(name);
                runtime.heap.cons(key, runtime.dynamic_value(key).unwrap_or(default))
            });
            runtime.dynamic.set(runtime.heap.list(&bindings));
        }
        let (winds, dynamic) = (runtime.heap.root(runtime.winds.get()), runtime.heap.root(runtime.dynamic.get()));
        self.levels.push(Level { restarts, continuation, winds, dynamic });
    }

    fn enter_error(&mut self, failure: Failure) -> Outcome<()> {
        let mut text = format!(
            ";{}\n;To continue, call RESTART with an option number:",
            self.evaluator.runtime().message(&failure.problem, &failure.irritants)
        );
        let restarts: Vec<Restart> = self.bound_restarts().into_iter().chain(self.restarts(&failure)).collect();
        let returns = (1..=self.levels.len()).map(|level| format!("Return to read-eval-print level {level}."));
        let descriptions: Vec<String> =
            returns.chain(restarts.iter().map(|restart| restart.description.clone())).collect();
        for (index, description) in descriptions.iter().enumerate().rev() {
            text += &format!("\n; (RESTART {}) => {description}", index + 1);
        }
        self.push_level(restarts, failure.continuation);
        self.say(&text)
    }

    /// Those of `with-restart`, outermost first.
    fn bound_restarts(&mut self) -> Vec<Restart> {
        let runtime = self.evaluator.runtime();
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
                let name = self.evaluator.runtime().show(culprit.unwrap_or(Value::FALSE), Style::WRITE);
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

    /// Leaves the computation, and all levels above `level`.
    fn return_to(&mut self, level: usize) -> Outcome<()> {
        self.evaluator.runtime().heap.alarm.dismiss();
        self.levels.truncate(level);
        let (winds, dynamic) = (self.levels[level - 1].winds.get(), self.levels[level - 1].dynamic.clone());
        self.evaluator.call("%rewind", &[winds])?;
        self.evaluator.runtime().dynamic.set(dynamic.get());
        Ok(())
    }

    fn abort(&mut self, problem: &Problem) -> Outcome<()> {
        let is_interrupted = *problem == Problem::Interrupted;
        if std::io::stdin().is_terminal() {
            discard_typeahead(self.evaluator.runtime(), is_interrupted);
        }
        self.return_to(if is_interrupted { 1 } else { self.levels.len() })?;
        self.say(&format!(";{problem}"))
    }

    fn go(&mut self, to: Move) -> Outcome<()> {
        if to == Move::Down {
            self.push_level(Vec::new(), None);
            return Ok(());
        }
        self.return_to(if to == Move::Up { (self.levels.len() - 1).max(1) } else { 1 })?;
        self.say(&format!(";{to}"))
    }

    fn restart(&mut self, number: usize) -> Outcome<()> {
        let returns = self.levels.len() - 1;
        if (1..=returns.max(1)).contains(&number) {
            self.return_to(number)?;
            return self.say(";Abort!");
        }
        let level = &self.levels[returns];
        let chosen =
            number.checked_sub(returns + 1).and_then(|index| level.restarts.get(index)).zip(level.continuation.clone());
        let Some((Restart { prompt, defines, bound, .. }, continuation)) = chosen else {
            return Err(Failure::of(bad_range(Value::count(number)).by("restart")));
        };
        if let Some(restart) = bound.as_ref().map(Root::get) {
            return self.evaluator.call("invoke-restart-interactively", &[restart]).and_then(|value| self.show(value));
        }
        let (prompt, defines) = (prompt.clone(), defines.and_then(Value::as_symbol));
        let value = match prompt {
            Some(prompt) => self.say(&format!("\n{prompt}: ")).and_then(|()| self.read_and_evaluate())?,
            None => Value::DEFAULT,
        };
        let runtime = self.evaluator.runtime();
        defines.inspect(|&name| runtime.global(runtime.environment, name).define(&mut runtime.heap, value));
        self.levels.pop();
        let value = self.evaluator.vm.run(continuation.get(), &[value])?;
        self.show(value)
    }

    fn end_of_input(&mut self) -> u8 {
        let code = if self.levels.len() > 1 { ENDED_IN_ERROR } else { 0 };
        if !self.is_silent() {
            _ = self.say("End of input stream reached.");
        }
        self.evaluator.recover();
        self.leave(code)
    }

    fn leave(&mut self, code: u8) -> u8 {
        let runtime = self.evaluator.runtime();
        _ = runtime.write(runtime.console_port.get(), if self.is_batch { "" } else { FAREWELL });
        code
    }
}
