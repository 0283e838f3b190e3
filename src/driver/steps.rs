//! The read-eval-print loop, taken apart into steps. One that starts the VM ends at once, and the
//! next is taken when the VM has finished. A failure replaces the agenda by the steps that recover from it.

use super::{Answer, Driver, Ending, Event, Input, OnError, Request, Shows};
use crate::expand::Context;
use crate::fault::Problem;
use crate::library::port::input_of;
use crate::library::reflect::whereabouts;
use crate::read::lexer::tokens;
use crate::read::reader::Cursor;
use crate::source::Origin;
use crate::value::environment::Environment;
use crate::value::{Kind, Root, Symbol, Value};
use crate::vm::{Failure, World};
use std::rc::Rc;

pub type Outcome<T = Option<Event>> = Result<T, Box<Failure>>;

/// The request under way.
pub struct Job {
    /// The port that its forms come from, if it is a text.
    text: Option<Root>,
    is_console: bool,
    is_terminal: bool,
    shows: Shows,
    on_error: OnError,
    /// The latest form.
    form: Option<Rc<Origin>>,
    /// How it has ended, if no more forms are to be read.
    pub ending: Option<Ending>,
}

impl Job {
    pub const NONE: Job = Job {
        text: None,
        is_console: false,
        is_terminal: false,
        shows: Shows::Nothing,
        on_error: OnError::Stop,
        form: None,
        ending: Some(Ending::Finished),
    };

    /// Whether nobody asked for the latest form's value.
    pub fn is_command(&self) -> bool {
        self.form.as_ref().and_then(|form| form.outline.get()).is_some_and(|outline| outline.is_command)
    }
}

pub enum Step {
    Prompt,
    /// Reads a form from this port or else the console, and starts it.
    Evaluate(Option<Root>),
    LetThreadsRun,
    Show,
    Tell(Event),
    /// Leaves the innermost `dynamic-wind`, until there is none. It holds those outside the one that is being left.
    Unwind(Option<Root>),
    /// Takes up the dynamic bindings of the present level.
    EnterLevel,
    /// Gives the value to a failed computation, and to the variable that was missing.
    Resume(Root, Option<Symbol>),
}

impl Driver {
    /// Begins a request. The one before must be done.
    pub fn start(&mut self, Request { input, shows, on_error }: Request) {
        let runtime = &mut self.vm.world;
        (runtime.console.unfinished, runtime.console.ends) = (None, 0);
        runtime.console.shows_values = matches!(shows, Shows::Everything | Shows::Expressions | Shows::LastExpression);
        (self.job, self.value) = (Job { shows, on_error, ending: None, ..Job::NONE }, Value::UNSPECIFIC);
        match input {
            Input::Text(source) => {
                runtime.files.last_program =
                    source.path.as_ref().map(|path| path.display().to_string()).or(runtime.files.last_program.take());
                let port = runtime.program_port(source);
                _ = runtime.enter_program(port);
                self.job.text = Some(runtime.heap.root(port));
            }
            Input::Call(procedure, arguments) => {
                let procedure = runtime.library_value(procedure);
                let arguments: Vec<Value> = arguments.iter().map(|argument| runtime.heap.string(argument)).collect();
                self.vm.start(procedure, &arguments);
                self.job.ending = Some(Ending::Finished);
            }
            Input::Console { is_terminal } => {
                if let Ok(mut input) = input_of(runtime.console.port()) {
                    input.cursor = Cursor { position: input.cursor.position, ..Cursor::new(runtime.dialect) };
                }
                (self.job.is_console, self.job.is_terminal) = (true, is_terminal);
            }
        }
    }

    pub(super) fn call(&mut self, procedure: &str, argument: Value) {
        let procedure = self.vm.world.library_value(procedure);
        self.vm.start(procedure, &[argument]);
    }

    pub(super) fn step(&mut self) -> Outcome {
        let Some(step) = self.agenda.pop_front() else {
            if self.job.ending.is_none() {
                self.agenda.extend(self.job.is_console.then_some(Step::Prompt));
                self.agenda.extend([Step::Evaluate(self.job.text.clone()), Step::LetThreadsRun, Step::Show]);
            }
            return Ok(self.job.ending.map(Event::Done));
        };
        match step {
            Step::Prompt => {
                let input = input_of(self.vm.world.console.port()).map_err(Failure::of)?;
                let is_typed_ahead = tokens(&input.source.text.borrow()[input.cursor.position..]).next().is_some();
                return Ok(Some(Event::Prompt { level: self.levels.len(), is_typed_ahead }));
            }
            Step::Evaluate(text) => return self.evaluate(text),
            Step::LetThreadsRun if self.vm.world.has_threads => self.call("%let-threads-run", self.value),
            Step::LetThreadsRun => {}
            Step::Show => return self.show(),
            Step::Tell(event) => return Ok(Some(event)),
            Step::Unwind(outer) => self.unwind(outer),
            Step::EnterLevel => self.enter_level(),
            Step::Resume(continuation, variable) => self.resume(&continuation, variable),
        }
        Ok(None)
    }

    fn evaluate(&mut self, text: Option<Root>) -> Outcome {
        let runtime = &mut self.vm.world;
        let port = text.as_ref().map_or(runtime.console.port(), Root::get);
        if text.is_some() {
            let loading = runtime.symbol("%loading");
            let binding = runtime.heap.cons(loading, port);
            runtime.memory.dynamic.set(runtime.memory.heap.list(&[binding]));
        }
        let thunk = match runtime.read_form(port, runtime.environment) {
            Ok(Some(thunk)) => thunk,
            Ok(None) => {
                self.job.ending = Some(if text.is_some() { Ending::Finished } else { Ending::EndOfInput });
                self.agenda = [Step::EnterLevel].into();
                let shows_last = matches!(self.job.shows, Shows::Last | Shows::LastExpression);
                self.agenda.extend((shows_last && self.job.form.is_some()).then_some(Step::Show));
                return Ok(None);
            }
            Err(fault) if fault.0.problem == Problem::WantsInput => {
                self.agenda.push_front(Step::Evaluate(text));
                return Ok(Some(Event::WantsInput));
            }
            Err(fault) => {
                self.job.ending = (fault.0.problem == Problem::EndOfInput).then_some(Ending::EndOfInput);
                return Err(Failure::of(fault));
            }
        };
        if text.is_none() {
            // A Ctrl-C from before the form was typed is not meant for it.
            runtime.heap.alarm.dismiss();
        }
        self.job.form = thunk.as_code().map(|code| code.lambda.origin.clone());
        self.vm.start(thunk, &[]);
        Ok(None)
    }

    fn show(&mut self) -> Outcome {
        self.follow_continuation();
        let (runtime, is_last) = (&mut self.vm.world, self.job.ending.is_some());
        if self.job.is_console
            && runtime.dialect.has_extras
            && !self.job.is_command()
            && self.value != Value::UNSPECIFIC
        {
            let name = runtime.symbols.intern("it");
            let last_value = runtime.global(Environment::BOOK, name);
            last_value.define(&mut runtime.heap, self.value);
            last_value.preloaded.set(true);
        }
        let is_shown = match self.job.shows {
            Shows::Nothing => false,
            Shows::Everything => true,
            Shows::Expressions => !self.job.is_command(),
            Shows::Last => is_last,
            Shows::LastExpression => is_last && !self.job.is_command(),
            Shows::InErrorLevels => self.levels.len() > 1,
        };
        if !is_shown {
            return Ok(None);
        } else if self.job.shows == Shows::Expressions && runtime.dialect.has_modules {
            self.call("%print-result", self.value);
            return Ok(None);
        }
        let written = runtime.written_values(self.value).map_err(Failure::of)?;
        Ok(Some(Event::Value(Answer { written, is_from_values: self.value.is(Kind::Values) })))
    }

    fn unwind(&mut self, left_for: Option<Root>) {
        let runtime = &mut self.vm.world;
        runtime.heap.alarm.dismiss();
        left_for.inspect(|outer| runtime.winds.set(outer.get()));
        let Some(outer) = runtime.winds.get().cdr() else { return runtime.dynamic.set(Value::NIL) };
        self.agenda.push_front(Step::Unwind(Some(runtime.heap.root(outer))));
        self.call("%rewind", outer);
    }

    pub(super) fn plan_recovery(&mut self, mut failure: Failure) {
        let runtime = &mut self.vm.world;
        // The model evaluator's frames say nothing of the user's code, so it keeps a note of its own.
        let has_own_place = failure.problem.is_from_reader() || matches!(failure.problem, Problem::Syntax(_));
        if let Some((place, procedure)) = whereabouts(runtime).filter(|_| !has_own_place) {
            failure.was_operator = failure.irritants.first() == Some(&procedure);
            failure.backtrace.insert(0, place);
        }
        if let Some(Step::Unwind(outer @ Some(_))) = self.agenda.front_mut() {
            // An after-thunk that fails has still been left. One that cannot be stopped ends the attempt.
            if !failure.problem.is_catchable() && failure.problem != Problem::TooDeep {
                *outer = Some(runtime.heap.root(Value::NIL));
            }
            return;
        }
        let has_choked = runtime.console.ends > 0 && failure.irritants.contains(&Value::EOF);
        let has_run_out =
            failure.problem == Problem::EndOfInput || (has_choked && runtime.dialect.forgives_end_of_input);
        if self.job.is_terminal {
            runtime.console.ends = 0;
            if failure.problem == Problem::Interrupted {
                // The rest of a paste is not wanted.
                runtime.console.discard_typeahead();
            }
        }
        self.agenda.clear();
        let (is_console, on_error) = (self.job.is_console, self.job.on_error);
        self.job.ending = match failure.problem {
            Problem::Exit(code) => {
                runtime.winds.set(Value::NIL);
                self.job.ending = Some(Ending::Exit(code));
                return self.agenda.push_back(Step::Unwind(None));
            }
            _ if has_run_out && is_console && on_error == OnError::GoOn => self.job.ending,
            _ if has_run_out => Some(Ending::EndOfInput),
            _ if is_console && on_error != OnError::Stop => None,
            Problem::Interrupted => Some(Ending::Failed),
            _ => (on_error != OnError::GoOn || self.job.text.is_none()).then_some(Ending::Failed),
        };
        if on_error == OnError::Nest && !has_run_out {
            return self.change_level(failure);
        }
        let mut report = self.report(&failure);
        if has_run_out {
            report.problem = Problem::EndOfInput;
        }
        self.agenda.extend([Step::Tell(Event::Report(report)), Step::Unwind(None)]);
    }
}
