//! All that holds a program's values, but for its stack. Every later stage works on this.

use super::environment::Environments;
use super::{Halt, Heap, Root, Slot, Symbols, Value};
use rustc_hash::FxHashMap;

/// MIT has given out the numbers below this by the time it prompts.
const FIRST_OBJECT_NUMBER: usize = 12;

pub struct Memory {
    pub heap: Heap,
    pub symbols: Symbols,
    pub environments: Environments,
    /// The active `dynamic-wind`s, innermost first.
    pub winds: Slot,
    /// Parameters, handlers and the like, as an association list.
    pub dynamic: Slot,
    /// The objects whose numbers have been printed, and an index that is good for one collection.
    numbered: Vec<Root>,
    numbers: (usize, FxHashMap<Value, usize>),
}

impl Memory {
    pub fn new(heap: Heap, environments: Environments) -> Memory {
        let (symbols, numbered, numbers) = Default::default();
        let (winds, dynamic) = (Slot::new(Value::NIL), Slot::new(Value::NIL));
        Memory { heap, symbols, environments, winds, dynamic, numbered, numbers }
    }

    /// Collects garbage. The `stack_bytes` that are in the heap have a limit of their own.
    ///
    /// # Safety
    /// Only what is in `stack`, in a root or in this memory may be used afterwards.
    pub unsafe fn collect<'s>(
        &mut self,
        stack: impl Iterator<Item = &'s Slot>,
        stack_bytes: usize,
    ) -> Result<(), Halt> {
        let mut collector = self.heap.collect();
        let is_full = collector.is_full();
        stack.for_each(|slot| collector.visit(slot));
        collector.visit(&self.winds);
        collector.visit(&self.dynamic);
        if is_full {
            self.environments.all_cells().for_each(|global| collector.visit(&global.value));
        }
        collector.finish();
        if is_full { self.heap.plan_next(self.symbols.bytes, stack_bytes) } else { Ok(()) }
    }

    pub fn symbol(&mut self, name: &str) -> Value {
        self.symbols.intern(name).into()
    }

    /// What `key` is dynamically bound to.
    pub fn dynamic_value(&self, key: Value) -> Option<Value> {
        self.dynamic.get().items().find(|binding| binding.car() == Some(key))?.cdr()
    }

    pub fn procedure_name(&self, procedure: Value) -> Option<&str> {
        let of_primitive = procedure.as_primitive().map(|primitive| primitive.name);
        of_primitive.or_else(|| Some(self.symbols.name(procedure.code_head()?.name?)))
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
}
