//! Top-level environments: tables of cells, each table with a parent.
//!
//! Compiled code points straight at a cell of its own environment, so a lookup is one load. A name
//! that the environment only inherits still gets a cell there, an *heir*, which follows its parent's
//! value until it is defined or assigned itself. Cells live as long as their interpreter.

use super::{Heap, Slot, Symbol, Value};
use rustc_hash::FxHashMap;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Environment(pub(super) u32);

impl Environment {
    /// Where the bundled libraries live. No program can reach it, so no redefinition affects them.
    pub const LIBRARY: Environment = Environment(0);
    pub const SYSTEM: Environment = Environment(1);
    /// The system, and what the book assumes.
    pub const BOOK: Environment = Environment(2);
    pub const USER: Environment = Environment(3);
    /// Where the `#lang` files of the command line run.
    pub const MODULE: Environment = Environment(4);
    /// MIT's package `(runtime thread)`.
    pub const THREADS: Environment = Environment(5);
    /// What every `#lang` file starts with.
    pub const MODULE_NAMES: Environment = Environment(6);
}

const NO_SHORTCUT: (usize, *const ()) = (usize::MAX, std::ptr::null());

/// Code that has the values of some cells built in, at numbered sites.
pub trait Dependent {
    /// A value that this site relies on has changed.
    fn give_up(&self, site: usize);
}

/// What a keyword means, which only the expander knows.
pub type Meaning = Rc<dyn Any>;

/// A top-level variable or keyword.
pub struct Global {
    pub value: Slot,
    /// Whether an assignment must go through [`Global::define`], because someone needs to hear of it.
    pub watched: Cell<bool>,
    /// If the value is a closure that has been called from here: with how many arguments, and where that call starts.
    shortcut: Cell<(usize, *const ())>,
    pub name: Symbol,
    pub is_library: bool,
    pub keyword: RefCell<Option<Meaning>>,
    /// Whether the value comes from a parent environment or a library.
    pub inherited: Cell<bool>,
    /// Whether the value is from the Huffman code that was loaded at start.
    pub preloaded: Cell<bool>,
    /// Whether the user's code refers to it.
    pub mentioned: Cell<bool>,
    /// Whether it is a keyword that the program defines as a variable further on. Inside other forms it is one already.
    pub defined_later: Cell<bool>,
    /// The cell that it follows while it is `inherited`.
    ancestor: RefCell<Weak<Global>>,
    heirs: RefCell<Vec<Rc<Global>>>,
    guards: RefCell<Vec<(Weak<dyn Dependent>, usize)>>,
}

impl Global {
    pub fn is_bound(&self) -> bool {
        self.value.get() != Value::UNBOUND || self.keyword.borrow().is_some()
    }

    /// Whether it has a value that the program did not give it.
    pub fn is_built_in(&self) -> bool {
        self.is_library || (self.inherited.get() && self.is_bound())
    }

    /// Whether the user's program has defined it, here or in a file that it is imported from.
    pub fn is_programs(self: &Rc<Self>) -> bool {
        let owner = self.lineage().find(|cell| !cell.inherited.get());
        self.is_bound() && owner.is_some_and(|owner| !owner.is_library && !owner.preloaded.get())
    }

    pub fn define(&self, heap: &mut Heap, value: Value) {
        self.inherited.set(false);
        self.preloaded.set(false);
        self.bind(heap, value, None);
    }

    pub fn define_keyword(&self, heap: &mut Heap, keyword: Meaning) {
        self.inherited.set(false);
        self.defined_later.set(false);
        self.bind(heap, Value::UNBOUND, Some(keyword));
    }

    /// Makes this cell an heir of another, as an import does. It must not be in that one's lineage.
    pub fn follow(self: &Rc<Self>, heap: &mut Heap, ancestor: &Rc<Global>) {
        if let Some(former) = self.ancestor.replace(Rc::downgrade(ancestor)).upgrade() {
            former.heirs.borrow_mut().retain(|heir| !Rc::ptr_eq(heir, self));
        }
        self.inherited.set(true);
        self.bind(heap, ancestor.value.get(), ancestor.keyword.borrow().clone());
        ancestor.heirs.borrow_mut().push(self.clone());
        ancestor.watched.set(true);
    }

    /// This cell, the one that it follows if it does, and so on.
    pub fn lineage(self: &Rc<Self>) -> impl Iterator<Item = Rc<Global>> {
        std::iter::successors(Some(self.clone()), |cell| {
            cell.ancestor.borrow().upgrade().filter(|_| cell.inherited.get())
        })
    }

    /// Binds this cell and the heirs that still follow it.
    fn bind(&self, heap: &mut Heap, value: Value, keyword: Option<Meaning>) {
        heap.store(&self.value, value);
        self.trip_guards();
        let heirs = self.heirs.borrow();
        self.watched.set(self.inherited.get() || !heirs.is_empty());
        for heir in heirs.iter().filter(|heir| heir.inherited.get()) {
            heir.bind(heap, value, keyword.clone());
        }
        self.keyword.replace(keyword);
    }

    /// Records that some compiled code has the present value built in.
    pub fn guard(&self, code: Weak<dyn Dependent>, site: usize) {
        let mut guards = self.guards.borrow_mut();
        if guards.len() == guards.capacity() {
            guards.retain(|(code, _)| code.strong_count() > 0);
            let alive = guards.len();
            guards.reserve(alive);
        }
        guards.push((code, site));
        self.watched.set(true);
    }

    /// Tells all that depend on the value that it has changed.
    pub fn trip_guards(&self) {
        self.shortcut.set(NO_SHORTCUT);
        for (code, site) in self.guards.take() {
            code.upgrade().inspect(|code| code.give_up(site));
        }
    }

    #[inline(always)]
    pub fn shortcut(&self) -> (usize, *const ()) {
        self.shortcut.get()
    }

    /// # Safety
    /// The present value must be a closure, and a call of it with `count` arguments must start at `entry`.
    pub unsafe fn set_shortcut(&self, count: usize, entry: *const ()) {
        self.shortcut.set((count, entry));
        self.watched.set(true);
    }
}

#[derive(Default)]
struct Table {
    parent: Option<Environment>,
    children: Vec<Environment>,
    cells: FxHashMap<Symbol, Rc<Global>>,
}

pub struct Environments(Vec<Table>);

impl Environments {
    /// The user's environment inherits the book's names only `with_book`.
    pub fn new(with_book: bool) -> Environments {
        let user_parent = if with_book { Environment::BOOK } else { Environment::SYSTEM };
        let system = Some(Environment::SYSTEM);
        let parents =
            [None, None, system, Some(user_parent), Some(Environment::MODULE_NAMES), system, Some(Environment::BOOK)];
        let mut tables: Vec<Table> = parents.map(|parent| Table { parent, ..Table::default() }).into();
        for (child, parent) in (0..).zip(parents) {
            parent.inspect(|parent| tables[parent.0 as usize].children.push(Environment(child)));
        }
        Environments(tables)
    }

    /// A new one, for a module or a part of the library.
    pub fn add(&mut self, parent: Environment) -> Environment {
        let child = Environment(self.0.len() as u32);
        self.0.push(Table { parent: Some(parent), ..Table::default() });
        self.0[parent.0 as usize].children.push(child);
        child
    }

    /// Whether it is the library or one of its parts.
    pub fn is_library(&self, environment: Environment) -> bool {
        self.parent(environment).unwrap_or(environment) == Environment::LIBRARY
    }

    pub fn parent(&self, environment: Environment) -> Option<Environment> {
        self.0[environment.0 as usize].parent
    }

    pub fn above(&self, environment: Environment) -> impl Iterator<Item = Environment> {
        std::iter::successors(self.parent(environment), |&above| self.parent(above))
    }

    /// The nearest cells for a name that would inherit it but follow nothing yet, each with its environment's parent.
    pub fn orphans_below(&self, environment: Environment, name: Symbol) -> Vec<(Environment, Rc<Global>)> {
        let (mut orphans, mut pending) = (Vec::new(), self.0[environment.0 as usize].children.clone());
        while let Some(child) = pending.pop() {
            let Table { parent, children, cells } = &self.0[child.0 as usize];
            match cells.get(&name) {
                Some(cell) if cell.inherited.get() && cell.lineage().nth(1).is_none() => {
                    orphans.extend(parent.map(|parent| (parent, cell.clone())))
                }
                Some(_) => {}
                None => pending.extend(children),
            }
        }
        orphans
    }

    pub fn find(&self, environment: Environment, name: Symbol) -> Option<&Rc<Global>> {
        self.0[environment.0 as usize].cells.get(&name)
    }

    /// Makes a cell that follows `ancestor`, or is unbound.
    pub fn insert(
        &mut self,
        heap: &mut Heap,
        environment: Environment,
        name: Symbol,
        ancestor: Option<&Rc<Global>>,
    ) -> Rc<Global> {
        let global = Rc::new(Global {
            value: Slot::new(Value::UNBOUND),
            watched: Cell::new(true),
            shortcut: Cell::new(NO_SHORTCUT),
            name,
            is_library: self.is_library(environment),
            keyword: RefCell::default(),
            inherited: Cell::new(true),
            preloaded: Cell::default(),
            mentioned: Cell::default(),
            defined_later: Cell::default(),
            ancestor: RefCell::default(),
            heirs: RefCell::default(),
            guards: RefCell::default(),
        });
        ancestor.inspect(|ancestor| global.follow(heap, ancestor));
        self.0[environment.0 as usize].cells.insert(name, global.clone());
        global
    }

    pub fn cells(&self, environment: Environment) -> impl Iterator<Item = &Rc<Global>> {
        self.0[environment.0 as usize].cells.values()
    }

    pub fn count(&self, environment: Environment) -> usize {
        self.0[environment.0 as usize].cells.len()
    }

    pub fn all_cells(&self) -> impl Iterator<Item = &Rc<Global>> {
        self.0.iter().flat_map(|table| table.cells.values())
    }
}
