//! Evaluating top-level forms one at a time. The public API, the REPLs, the file runner and the
//! checker all drive this.

use crate::dialect::Dialect;
use crate::fault::Problem;
use crate::library::LOADABLE;
use crate::port::{Console, input_of};
use crate::runtime::Runtime;
use crate::syntax::Source;
use crate::value::environment::{Environment, Global};
use crate::value::{Heap, Root, Value};
use crate::vm::{Failure, Vm};
use std::rc::Rc;

/// How an [`Interpreter`](crate::Interpreter) is set up.
///
/// ```
/// let mut options = sicp_scheme::Options::default();
/// options.heap_mib = 64;
/// let mut scheme = sicp_scheme::Interpreter::with_options(&options);
/// assert_eq!(scheme.eval("(make-vector 100000000 0)"), Err(sicp_scheme::Error::OutOfMemory));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether the Huffman code is loaded at the start. It is by default.
    pub huffman: bool,
    /// The limit on recursion, in MiB.
    pub stack_mib: usize,
    /// The limit on live data, in MiB.
    pub heap_mib: usize,
    /// The seed of `random` and of `parallel-execute`. By default each interpreter has a new one.
    pub seed: Option<u64>,
    /// Whether to collect garbage at every chance, which is slow, and only of use in testing.
    pub gc_stress: bool,
    pub(crate) is_mit: bool,
    /// The expander recurses, so this must suit the thread's stack.
    pub(crate) most_nesting: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            huffman: true,
            stack_mib: 256,
            heap_mib: 512,
            seed: None,
            gc_stress: false,
            is_mit: false,
            most_nesting: 300,
        }
    }
}

pub type Outcome<T> = Result<T, Box<Failure>>;

/// The result of a top-level form. The value is good until the next evaluation.
pub struct Evaluated {
    pub value: Value,
    /// Whether the form was a definition, an assignment or a `load`, whose value nobody asked for.
    pub is_command: bool,
}

pub struct Evaluator {
    pub vm: Vm,
    /// The cells of the Huffman code that was loaded at the start.
    preloaded: Vec<Rc<Global>>,
}

impl Evaluator {
    pub fn new(options: &Options, console: Box<dyn Console>) -> Evaluator {
        let bytes = |mib: usize| mib.max(1).saturating_mul(1 << 20);
        let random = options.seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed);
        let runtime = Runtime::new(
            Heap::new(bytes(options.heap_mib), options.gc_stress),
            console,
            options.is_mit,
            options.most_nesting,
            random,
        );
        let mut evaluator = Evaluator { vm: Vm::new(runtime, bytes(options.stack_mib)), preloaded: Vec::new() };
        if options.huffman && !options.is_mit {
            let (name, text) = LOADABLE[0];
            let loaded = evaluator.evaluate_all(Source::bundled(name, text));
            debug_assert!(loaded.is_ok());
            let cells = evaluator.vm.runtime.environments.cells(Environment::USER);
            evaluator.preloaded = cells.filter(|global| !global.inherited.get()).cloned().collect();
            evaluator.preloaded.iter().for_each(|global| global.preloaded.set(true));
        }
        evaluator
    }

    /// The bundled Huffman definitions that the user's code refers to, in order.
    pub fn borrowed_names(&self) -> Vec<String> {
        let borrowed = self.preloaded.iter().filter(|global| global.preloaded.get() && global.mentioned.get());
        let mut names: Vec<String> =
            borrowed.map(|global| self.vm.runtime.symbols.name(global.name).to_owned()).collect();
        names.sort_unstable();
        names
    }

    pub fn runtime(&mut self) -> &mut Runtime {
        &mut self.vm.runtime
    }

    /// Opens a program, and chooses the dialect and the environment that its `#lang` line asks for.
    pub fn open(&mut self, source: Rc<Source>) -> Root {
        let runtime = self.runtime();
        let port = runtime.program_port(source);
        runtime.dialect = input_of(port).map_or(runtime.dialect, |input| input.cursor.dialect);
        runtime.environment = if runtime.dialect == Dialect::RACKET { Environment::MODULE } else { Environment::USER };
        runtime.heap.root(port)
    }

    /// Reads and evaluates the next form of a port. `None` is the end.
    pub fn next(&mut self, port: &Root) -> Outcome<Option<Evaluated>> {
        let runtime = self.runtime();
        let start = input_of(port.get()).map_err(Failure::of)?.cursor.position;
        let is_console = port.get() == runtime.console_port.get();
        if !is_console {
            let loading = runtime.symbol("%loading");
            let binding = runtime.heap.cons(loading, port.get());
            runtime.dynamic.set(runtime.heap.list(&[binding]));
        }
        let thunk = match runtime.read_form(port.get(), runtime.environment) {
            Ok(Some(thunk)) => thunk,
            Ok(None) => return Ok(None),
            Err(fault) => {
                if !runtime.is_mit && fault.0.problem.is_catchable() {
                    runtime.skip_datum(port.get(), start).map_err(Failure::of)?;
                }
                return Err(Failure::of(fault));
            }
        };
        if is_console {
            // A Ctrl-C from before the form was typed is not meant for it.
            runtime.heap.alarm.dismiss();
        }
        let origin = thunk.as_code().map(|code| code.lambda.origin.clone());
        let mut value = self.vm.run(thunk, &[])?;
        if self.vm.runtime.has_threads {
            value = self.call("%let-threads-run", &[value])?;
        }
        Ok(Some(Evaluated { value, is_command: origin.is_some_and(|origin| origin.is_command.get()) }))
    }

    /// Evaluates all the forms of a text, for the result of the last.
    pub fn evaluate_all(&mut self, source: Rc<Source>) -> Outcome<Option<Evaluated>> {
        let (port, mut last) = (self.open(source), None);
        // Finding the end evaluates nothing, so the last value stays good.
        while let Some(evaluated) = self.next(&port)? {
            last = Some(evaluated);
        }
        Ok(last)
    }

    /// What went wrong in writing out the files that the program has left open.
    pub fn flush_files(&mut self) -> Vec<String> {
        let runtime = self.runtime();
        let message = |runtime: &mut Runtime| {
            runtime.flush_files(true).err().map(|fault| runtime.message(&fault.0.problem, &fault.0.irritants))
        };
        std::iter::from_fn(|| message(runtime)).collect()
    }

    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Outcome<Value> {
        let procedure = self.runtime().library_value(name);
        self.vm.run(procedure, arguments)
    }

    /// After a failure, leaves every `dynamic-wind` and dynamic binding that the program was in.
    pub fn recover(&mut self) {
        self.vm.runtime.heap.alarm.dismiss();
        while let Some(outer) = self.vm.runtime.winds.get().cdr() {
            let outer = self.runtime().heap.root(outer);
            // An after-thunk that fails has still been left. One that cannot be stopped ends the attempt.
            if self
                .call("%rewind", &[outer.get()])
                .is_err_and(|failure| !failure.problem.is_catchable() && failure.problem != Problem::TooDeep)
            {
                break;
            }
            self.vm.runtime.winds.set(outer.get());
        }
        self.vm.runtime.heap.alarm.dismiss();
        self.vm.runtime.winds.set(Value::NIL);
        self.vm.runtime.dynamic.set(Value::NIL);
    }
}

impl Failure {
    /// Whether the program just ran out of input: it read past the console's end, or choked on the end itself.
    /// MIT would have left by then. Racket would not, so there the choking is an error like any other.
    pub fn is_end_of_input(&self, runtime: &Runtime) -> bool {
        let has_ended = input_of(runtime.console_port.get()).is_ok_and(|input| input.ends > 0);
        let choked = has_ended && self.irritants.contains(&Value::EOF);
        self.problem == Problem::EndOfInput || (choked && runtime.dialect != Dialect::RACKET)
    }
}
