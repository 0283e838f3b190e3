//! The local scopes around the form being expanded, and what an identifier means in them.
//!
//! An identifier is a symbol, or an alias that a macro made for one. An alias that nothing in the
//! expansion binds means what its original meant where the macro was defined. That is all of hygiene.

use super::Keyword;
use super::core::Variable;
use crate::value::environment::Environment;
use crate::value::{Heap, Kind, Symbol, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone)]
pub enum Local {
    Variable(Rc<Variable>),
    Keyword(Keyword),
}

#[derive(Clone)]
pub struct Binding {
    pub local: Local,
    pub depth: usize,
    /// Which form of its body defines it.
    position: usize,
}

pub enum Resolved {
    Local(Value, Binding),
    Global(Environment, Symbol),
}

#[derive(Default)]
struct Scope {
    identifiers: Vec<Value>,
    /// Which form of the body is being expanded.
    position: usize,
}

pub struct Scopes {
    /// The innermost is last. Its depth is the number of scopes.
    open: Vec<Scope>,
    bindings: FxHashMap<Value, Vec<Binding>>,
    definitions_in_sequence: bool,
}

pub fn is_identifier(value: Value) -> bool {
    value.as_symbol().is_some() || value.is(Kind::Alias)
}

/// The symbol behind an identifier.
pub fn symbol_of(mut identifier: Value) -> Option<Symbol> {
    while let Some([original]) = identifier.unpack(Kind::Alias) {
        identifier = original;
    }
    identifier.as_symbol()
}

impl Scopes {
    pub fn new(definitions_in_sequence: bool) -> Scopes {
        Scopes { open: Vec::new(), bindings: FxHashMap::default(), definitions_in_sequence }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn enter(&mut self) {
        self.open.push(Scope::default());
    }

    /// Notes which form of the innermost body is being expanded.
    pub fn move_to(&mut self, position: usize) {
        self.open.last_mut().into_iter().for_each(|scope| scope.position = position);
    }

    pub fn leave(&mut self) {
        for identifier in self.open.pop().unwrap_or_default().identifiers {
            self.bindings.get_mut(&identifier).and_then(Vec::pop);
        }
    }

    /// Binds in the innermost scope. False if the identifier was bound there already.
    pub fn bind(&mut self, identifier: Value, local: Local) -> bool {
        let depth = self.depth();
        let Some(scope) = self.open.last_mut() else { return false };
        let bindings = self.bindings.entry(identifier).or_default();
        let is_new = bindings.last().is_none_or(|binding| binding.depth < depth);
        bindings.push(Binding { local, depth, position: scope.position });
        scope.identifiers.push(identifier);
        is_new
    }

    /// `(identifier . depth)` for each binding, innermost first.
    pub fn to_list(&self, heap: &mut Heap) -> Value {
        let mut list = Value::NIL;
        for (depth, scope) in (1..).zip(&self.open) {
            for &identifier in &scope.identifiers {
                let binding = heap.cons(identifier, Value::count(depth));
                list = heap.cons(binding, list);
            }
        }
        list
    }

    /// What an identifier means in `environment` inside the outermost `depth` scopes.
    pub fn resolve(&self, mut identifier: Value, mut environment: Environment, mut depth: usize) -> Option<Resolved> {
        let position = self.open.last().map_or(0, |scope| scope.position);
        let is_ahead = |binding: &Binding| {
            self.definitions_in_sequence && binding.depth == self.depth() && binding.position > position
        };
        loop {
            let bindings = self.bindings.get(&identifier).map_or(&[][..], Vec::as_slice);
            if let Some(binding) = bindings.iter().rfind(|binding| binding.depth <= depth && !is_ahead(binding)) {
                return Some(Resolved::Local(identifier, binding.clone()));
            }
            let Some([original, home, home_depth]) = identifier.unpack(Kind::Alias) else {
                return Some(Resolved::Global(environment, identifier.as_symbol()?));
            };
            (identifier, environment, depth) = (original, home.as_environment()?, depth.min(home_depth.as_count()?));
        }
    }
}
