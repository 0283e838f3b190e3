//! Everything that one interpreter owns but its stack: what primitives work on.

use crate::compile::Code;
use crate::dialect::Dialect;
use crate::fault::{Problem, Result};
use crate::library::Library;
use crate::port::{Console, OutputFile, Port};
use crate::syntax::core::{Lambda, Origin};
use crate::syntax::expand;
use crate::syntax::reader::Datum;
use crate::value::environment::{Environment, Environments};
use crate::value::{Heap, Native, Root, Slot, Symbols, Value};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Instant;

/// MIT has given out the numbers below this by the time it prompts.
const FIRST_OBJECT_NUMBER: usize = 12;
/// A guess at the memory behind one procedure, so that a loop of `eval` leads to collections.
const CODE_BYTES: usize = 1024;

pub struct Runtime {
    pub heap: Heap,
    pub symbols: Symbols,
    pub environments: Environments,
    pub library: Library,
    codes: Vec<Rc<Code>>,
    /// The active `dynamic-wind`s, innermost first.
    pub winds: Slot,
    /// Parameters, handlers and the like, as an association list.
    pub dynamic: Slot,
    /// Where top-level forms are evaluated, and how.
    pub environment: Environment,
    pub dialect: Dialect,
    /// Whether to be MIT Scheme and nothing more.
    pub is_mit: bool,
    /// Whether `load` looks beside the loading file, which MIT does not.
    pub loads_beside: bool,
    /// Whether `load` says what it does.
    pub announces_loads: bool,
    /// Whether the values of top-level forms are shown.
    pub shows_values: bool,
    /// Whether any of MIT's threads waits for a turn.
    pub has_threads: bool,
    pub most_nesting: usize,
    pub console: Box<dyn Console>,
    pub console_port: Root,
    pub output_files: Vec<Rc<RefCell<OutputFile>>>,
    /// How many top-level forms have been read.
    pub forms_read: usize,
    /// Whether what is read from the console is written to it too.
    pub echoes: bool,
    /// Where relative file names start. Empty for the process's own folder.
    pub folder: PathBuf,
    pub random: fastrand::Rng,
    pub started: Instant,
    pub generated_symbols: usize,
    /// The objects whose numbers have been printed, and an index that is good for one collection.
    numbered: Vec<Root>,
    numbers: (usize, FxHashMap<Value, usize>),
    /// How many bytes hints may still scan, so that very many errors take linear time.
    pub hint_allowance: usize,
    /// A buffer that `apply` reuses.
    pub scratch: Vec<Value>,
}

impl Runtime {
    pub fn new(
        mut heap: Heap,
        console: Box<dyn Console>,
        is_mit: bool,
        most_nesting: usize,
        random: fastrand::Rng,
    ) -> Runtime {
        let console_port = heap.native(Native::Port(Box::new(Port::console(Dialect::plain(is_mit)).into())));
        Runtime {
            console_port: heap.root(console_port),
            heap,
            symbols: Symbols::default(),
            environments: Environments::new(!is_mit),
            library: Library::new(is_mit),
            codes: Vec::new(),
            winds: Slot::new(Value::NIL),
            dynamic: Slot::new(Value::NIL),
            environment: Environment::USER,
            dialect: Dialect::plain(is_mit),
            is_mit,
            loads_beside: !is_mit,
            announces_loads: is_mit,
            shows_values: false,
            has_threads: false,
            most_nesting,
            console,
            output_files: Vec::new(),
            forms_read: 0,
            echoes: false,
            folder: PathBuf::new(),
            random,
            started: Instant::now(),
            generated_symbols: 0,
            numbered: Vec::new(),
            numbers: Default::default(),
            hint_allowance: 20_000_000,
            scratch: Vec::new(),
        }
    }

    pub fn check_nesting(&self, depth: usize) -> Result<()> {
        if depth < self.most_nesting {
            return Ok(());
        }
        Err(Problem::Limit(format!("expressions may nest at most {} deep", self.most_nesting)).into())
    }

    /// A procedure of no arguments that evaluates a top-level form.
    pub fn thunk(&mut self, datum: Datum, environment: Environment, origin: Rc<Origin>) -> Result {
        let lambda = expand(self, datum, environment, origin)?;
        Ok(self.closure_of_form(lambda))
    }

    pub fn closure_of_form(&mut self, lambda: Rc<Lambda>) -> Value {
        let code = Code::closed(self, lambda, true);
        self.heap.closure(&code, 0, |_| Value::FALSE)
    }

    pub fn adopt(&mut self, code: Rc<Code>) {
        self.heap.charge_old(CODE_BYTES);
        self.codes.push(code);
    }

    /// Collects, with the stack's slots as roots. The `stack_bytes` in the heap have a limit of their own.
    pub fn collect<'s>(&mut self, stack: impl Iterator<Item = &'s Slot>, stack_bytes: usize) -> Result<()> {
        let mut collector = self.heap.collect();
        let is_full = collector.is_full();
        stack.for_each(|slot| collector.visit(slot));
        collector.visit(&self.winds);
        collector.visit(&self.dynamic);
        if is_full {
            self.environments.all_cells().for_each(|global| collector.visit(&global.value));
        }
        collector.finish();
        if is_full {
            self.codes.retain(|code| code.marked.take() || Rc::strong_count(code) > 1);
            self.heap.plan_next(self.symbols.bytes + self.codes.len() * CODE_BYTES, stack_bytes);
            if self.heap.bytes().saturating_sub(stack_bytes) > self.heap.limit {
                return Err(Problem::OutOfMemory.into());
            }
        }
        Ok(())
    }

    /// The number that an object is printed with.
    pub fn object_number(&mut self, object: Value) -> usize {
        let (collections, numbers) = &mut self.numbers;
        if std::mem::replace(collections, self.heap.collections) != self.heap.collections {
            *numbers = self.numbered.iter().map(Root::get).zip(FIRST_OBJECT_NUMBER..).collect();
        }
        *numbers.entry(object).or_insert_with(|| {
            self.numbered.push(self.heap.root(object));
            FIRST_OBJECT_NUMBER + self.numbered.len() - 1
        })
    }

    /// What `key` is dynamically bound to.
    pub fn dynamic_value(&self, key: Value) -> Option<Value> {
        self.dynamic.get().items().find(|binding| binding.car() == Some(key))?.cdr()
    }

    pub fn symbol(&mut self, name: &str) -> Value {
        self.symbols.intern(name).into()
    }
}
