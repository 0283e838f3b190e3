//! The constants of compiled code.
//!
//! They are no roots: a constant may lead to the very procedure that holds it, and such a cycle must
//! be freed like any other. So a pool lives while a closure of its code does.

use super::{Heap, Slot, Value};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// A value in a pool. It stays at one address, so an instruction can point to it.
#[derive(Clone)]
pub struct Constant(Rc<Slot>);

impl Constant {
    pub fn get(&self) -> Value {
        self.0.get()
    }

    pub fn slot(&self) -> &Slot {
        &self.0
    }
}

#[derive(Default)]
pub(super) struct Contents {
    pub constants: RefCell<Vec<Constant>>,
    /// Whether the present full collection has reached it.
    pub marked: Cell<bool>,
}

/// The constants of one top-level form, which all its procedures share.
#[derive(Clone, Default)]
pub struct Pool(pub(super) Rc<Contents>);

impl Pool {
    pub fn add(&self, heap: &mut Heap, value: Value) -> Constant {
        let (constant, mut constants) = (Constant(Rc::new(Slot::new(value))), self.0.constants.borrow_mut());
        if constants.is_empty() {
            heap.pools.push(self.clone());
        }
        heap.store(constant.slot(), value);
        constants.push(constant.clone());
        constant
    }

    /// After a full collection, whether it is alive. If not, it lets go of what has been freed.
    pub(super) fn sweep(&self) -> bool {
        let is_alive = self.0.marked.take();
        if !is_alive {
            self.0.constants.take().iter().for_each(|constant| constant.0.set(Value::FALSE));
        }
        is_alive
    }
}
