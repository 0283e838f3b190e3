//! The one way to evaluate: a [`Request`] goes in, and [`Event`]s come out until one says that it is done.
//!
//! The driver never waits. What it has yet to do is on an agenda (`steps`), so it can return at any
//! point, when the program has written, wants input or has used its fuel, and go on from there.
//! The public API, the REPLs, the file runner and the checker only render its events.

mod event;
mod hints;
mod levels;
mod meter;
mod options;
mod report;
mod steps;

pub use event::{Answer, Ending, Event, Input, OnError, Request, Shows};
pub use options::Options;
pub use report::{Mark, Report};

// What a front end in another crate needs from the layers below.
pub use crate::fault::Problem;
pub use crate::read::{parentheses, preamble::Preamble};
pub use crate::source::{Source, decode};

use crate::fault::NestingLimit;
use crate::host::Host;
use crate::library::Runtime;
use crate::library::bundle::LOADABLE;
use crate::library::console::Sent;
use crate::library::shelf::huffman_exercise;
use crate::print::{Printer, Style};
use crate::value::environment::{Environment, Global};
use crate::value::{Alarm, Heap, Value};
use crate::vm::{Progress, Vm};
use levels::Level;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;
use steps::{Job, Step};

pub struct Driver {
    vm: Vm<Runtime>,
    fuel: Option<usize>,
    job: Job,
    agenda: VecDeque<Step>,
    /// What the VM gave last. It is good until the VM runs again.
    value: Value,
    /// The levels of MIT's REPL. There is always one.
    levels: Vec<Level>,
    /// The cells of the Huffman code that was loaded at the start.
    preloaded: Vec<Rc<Global>>,
    hint_allowance: hints::Allowance,
}

impl Driver {
    pub fn new(options: &Options, host: Box<dyn Host>) -> Driver {
        let bytes = |mib: usize| mib.max(1).saturating_mul(1 << 20);
        let (heap, seed) =
            (Heap::new(bytes(options.heap_mib), options.gc_stress), options.seed.unwrap_or_else(|| host.seed()));
        let mut runtime = Runtime::new(heap, host, options.dialect, NestingLimit(options.most_nesting), seed);
        runtime.uses_model = options.model;
        let mut driver = Driver {
            levels: vec![Level::here(&mut runtime)],
            vm: Vm::new(runtime, bytes(options.stack_mib)),
            fuel: None,
            job: Job::NONE,
            agenda: VecDeque::new(),
            value: Value::UNSPECIFIC,
            preloaded: Vec::new(),
            hint_allowance: Default::default(),
        };
        if options.huffman && options.dialect.has_extras {
            let input = Input::Text(Source::bundled(LOADABLE[0].0, LOADABLE[0].1));
            for input in [input].into_iter().chain(options.model.then(|| Input::Call("%start-afresh", Vec::new()))) {
                driver.start(Request { input, shows: Shows::Nothing, on_error: OnError::Stop });
                let event = driver.next_event();
                debug_assert!(matches!(event, Event::Done(Ending::Finished)));
            }
            let cells = driver.vm.world.environments.cells(Environment::USER);
            driver.preloaded = cells.filter(|global| !global.inherited.get()).cloned().collect();
            driver.preloaded.iter().for_each(|global| global.preloaded.set(true));
        }
        driver
    }

    /// Works until there is something to tell.
    pub fn next_event(&mut self) -> Event {
        loop {
            if let Some(event) = self.take_written() {
                return event;
            }
            let outcome = match self.run() {
                Some(Progress::Done(value)) => {
                    self.value = value;
                    continue;
                }
                Some(Progress::Failed(failure)) => Err(failure),
                Some(Progress::Paused) => Ok((self.fuel == Some(0)).then_some(Event::Paused)),
                Some(Progress::WantsInput) => Ok(Some(Event::WantsInput)),
                None => self.step(),
            };
            match outcome {
                // What has been written comes first, and the reader will ask again.
                Ok(Some(Event::WantsInput)) if !self.vm.world.console.sent.is_empty() => {}
                Ok(Some(event)) => return event,
                Ok(None) => {}
                Err(failure) => self.plan_recovery(*failure),
            }
        }
    }

    /// The next event, if it is of something that has been written already.
    pub fn take_written(&mut self) -> Option<Event> {
        Some(match self.vm.world.console.sent.pop_front()? {
            Sent::Text(text) => Event::Output(text),
            Sent::Error(text) => Event::ErrorOutput(text),
            Sent::Notice(text) => Event::Notice(text),
            Sent::Shown(fields) => Event::Shown(fields),
        })
    }

    /// Answers `WantsInput` with whole lines, or with the end of the input.
    pub fn feed(&mut self, text: Option<&str>) {
        self.vm.world.console.feed(text);
    }

    /// After `WantsInput`: whether it is the REPL that waits, and not a program.
    pub fn is_at_prompt(&self) -> bool {
        matches!(self.agenda.front(), Some(Step::Evaluate(None)))
    }

    /// How many more calls and rounds of loops the program may make before `Paused`. At first there is no limit.
    pub fn refuel(&mut self, fuel: usize) {
        self.fuel = Some(fuel);
    }

    /// With this, any thread can interrupt the program.
    pub fn alarm(&self) -> Arc<Alarm> {
        self.vm.world.heap.alarm.clone()
    }

    /// Writes to the console, from the start of a line. The text comes back as `Output`.
    pub fn say(&mut self, text: &str) {
        let runtime = &mut self.vm.world;
        // The console never closes, and has room for anything.
        _ = runtime.fresh_line(runtime.console.port()).and_then(|()| runtime.write(runtime.console.port(), text));
    }

    pub fn set_echo(&mut self, echoes: bool) {
        self.vm.world.console.echoes = echoes;
    }

    #[cfg(feature = "cli")]
    pub(crate) fn set_dialect(&mut self, dialect: &'static crate::dialect::Dialect) {
        self.vm.world.dialect = dialect;
    }

    /// Gets ready for a program that will come a piece at a time.
    pub fn foresee(&mut self, program: &str) {
        let runtime = &mut self.vm.world;
        if runtime.dialect.has_extras {
            runtime.dialect = Preamble::of(program).dialect().unwrap_or(runtime.dialect);
            let environment = if runtime.dialect.has_modules { Environment::MODULE } else { Environment::USER };
            runtime.foresee_definitions(program, runtime.dialect, environment);
        }
    }

    /// The value of the request that has just finished, and the means to print it.
    pub(crate) fn last_value(&mut self) -> (Value, Printer<'_>) {
        (self.value, self.vm.world.printer())
    }

    /// If that request ended with a definition: the variable's value, in about so many bytes.
    pub fn last_defined(&mut self, length: usize) -> Option<String> {
        let name =
            self.value.as_symbol().filter(|_| self.job.is_command() && self.job.ending == Some(Ending::Finished))?;
        let value = self.vm.world.environments.find(self.vm.world.environment, name)?.value.get();
        Some(self.vm.world.printer().show(value, Style::WRITE.within(length)))
    }

    /// Every name that is bound at the top level, in order.
    pub fn bound_names(&self) -> Vec<String> {
        self.vm.world.bound_names()
    }

    /// The bundled Huffman definitions that the user's code refers to, in order.
    pub fn borrowed_names(&self) -> Vec<String> {
        let borrowed = self.preloaded.iter().filter(|global| global.preloaded.get() && global.mentioned.get());
        let mut names: Vec<String> =
            borrowed.map(|global| self.vm.world.symbols.name(global.name).to_owned()).collect();
        names.sort_unstable();
        names
    }

    /// The exercises whose bundled answers the user's code has used, each with the answer's name.
    pub fn borrowed_answers(&mut self) -> Vec<(&'static str, String)> {
        let mut answers = Vec::new();
        for name in self.borrowed_names() {
            let answer = match name.as_str() {
                "sample-tree" | "sample-message" | "rock-pairs" | "rock-song" => continue,
                "encode" => "encode-symbol",
                "generate-huffman-tree" => "successive-merge",
                name => name,
            };
            let exercise = huffman_exercise(answer).filter(|_| self.vm.world.lookup(answer).preloaded.get());
            answers.extend(exercise.map(|exercise| (exercise, answer.to_owned())));
        }
        answers
    }

    /// Writes out the files that the program has left open, and says what went wrong.
    pub fn flush_files(&mut self) -> Vec<String> {
        let runtime = &mut self.vm.world;
        std::iter::from_fn(|| {
            let fault = runtime.files.flush(&mut runtime.memory.heap, true).err()?;
            Some(runtime.printer().message(&fault.0.problem, &fault.0.irritants))
        })
        .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::System;
    use crate::library::bundle::PARTS;

    #[test]
    fn every_part_loads_and_refers_only_to_names_that_exist() {
        let mut driver = Driver::new(&Options::default(), Box::<System>::default());
        for &(name, _) in PARTS {
            let input = Input::Call("%part", vec![name.to_owned()]);
            driver.start(Request { input, shows: Shows::Nothing, on_error: OnError::Stop });
            if let Event::Report(report) = driver.next_event() {
                panic!("{name}: {}", report.message);
            }
            let runtime = &driver.vm.world;
            let cells = runtime.environments.cells(driver.value.as_environment().unwrap());
            let missing = cells.filter(|cell| !cell.is_bound());
            assert_eq!(missing.map(|cell| runtime.symbols.name(cell.name)).collect::<Vec<_>>(), [""; 0], "in {name}");
        }
    }
}
