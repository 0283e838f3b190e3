//! What a program finds ready: primitives, ports, and the bundled Scheme files (`index`).
//!
//! Primitives work on a [`Runtime`]. It is also all that the expander and the VM know of this layer,
//! each through a small trait of its own.

pub mod bundle;
pub mod console;
pub mod index;
mod input;
pub mod port;
mod primitives;
mod program;
pub mod reflect;
pub mod shelf;

use crate::dialect::Dialect;
use crate::expand::Context;
use crate::fault::{NestingLimit, Result};
use crate::host::Host;
use crate::print::Printer;
use crate::read::reader::Datum;
use crate::value::environment::{Environment, Environments, Global};
use crate::value::{Heap, Memory, Root, Symbol, Value};
use crate::vm::World;
use console::Console;
use index::Index;
use port::Files;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use std::time::Duration;

/// While this is set, running past the deadline or aborting calls `rescue` with the reason, and does not end the run.
pub struct Watch {
    pub deadline: Duration,
    pub rescue: Root,
    /// Whether the driver has yet to hear of it.
    pub is_new: bool,
}

pub struct Runtime {
    pub memory: Memory,
    pub index: Index,
    pub host: Box<dyn Host>,
    pub console: Console,
    pub files: Files,
    /// Where top-level forms are evaluated, and how.
    pub environment: Environment,
    pub dialect: &'static Dialect,
    /// Whether programs run on the model evaluator, and are not compiled.
    pub uses_model: bool,
    /// Whether any of MIT's threads waits for a turn.
    pub has_threads: bool,
    pub watch: Option<Watch>,
    nesting_limit: NestingLimit,
    random: fastrand::Rng,
    forms_read: usize,
    generated_symbols: usize,
}

impl Runtime {
    pub fn new(
        mut heap: Heap,
        host: Box<dyn Host>,
        dialect: &'static Dialect,
        nesting_limit: NestingLimit,
        seed: u64,
    ) -> Runtime {
        Runtime {
            console: Console::new(&mut heap, dialect),
            memory: Memory::new(heap, Environments::new(dialect.has_extras)),
            index: Index::new(dialect),
            host,
            files: Files::default(),
            environment: Environment::USER,
            dialect,
            uses_model: false,
            has_threads: false,
            watch: None,
            nesting_limit,
            random: fastrand::Rng::with_seed(seed),
            forms_read: 0,
            generated_symbols: 0,
        }
    }

    pub fn printer(&mut self) -> Printer<'_> {
        Printer { memory: &mut self.memory, dialect: self.dialect, environment: self.environment }
    }

    /// The cell that a name means at the top level.
    pub fn lookup(&mut self, name: &str) -> Rc<Global> {
        let name = self.symbols.intern(name);
        self.global(self.environment, name)
    }
}

impl Deref for Runtime {
    type Target = Memory;

    #[inline(always)]
    fn deref(&self) -> &Memory {
        &self.memory
    }
}

impl DerefMut for Runtime {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Memory {
        &mut self.memory
    }
}

impl Context for Runtime {
    fn global(&mut self, environment: Environment, name: Symbol) -> Rc<Global> {
        self.environments.find(environment, name).cloned().unwrap_or_else(|| self.first_mention(environment, name))
    }

    fn read_file(&mut self, name: Value, folds_case: bool) -> Result<Vec<Datum>> {
        let port = self.open_included(name, folds_case)?;
        std::iter::from_fn(|| self.read(port).transpose()).collect()
    }

    fn nesting_limit(&self) -> NestingLimit {
        self.nesting_limit
    }
}

impl World for Runtime {
    fn library_value(&mut self, name: &str) -> Value {
        self.library_global(name).value.get()
    }

    fn wants_pause(&self) -> bool {
        !self.console.sent.is_empty() || self.watch.as_ref().is_some_and(|watch| watch.is_new)
    }

    fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    fn nesting_limit(&self) -> NestingLimit {
        self.nesting_limit
    }
}
