//! The symbol table. A symbol is an index into it, and lives as long as its interpreter.

use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What the table spends on a symbol, besides its letters.
const ENTRY_BYTES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Symbol(pub(super) u32);

#[derive(Default)]
pub struct Symbols {
    names: Vec<Rc<str>>,
    interned: FxHashMap<Rc<str>, Symbol>,
    /// The memory that the table takes, which counts towards the heap limit.
    pub bytes: usize,
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.interned.get(name) {
            return symbol;
        }
        let symbol = self.uninterned(name);
        self.interned.insert(self.names[symbol.0 as usize].clone(), symbol);
        symbol
    }

    pub fn uninterned(&mut self, name: &str) -> Symbol {
        self.bytes += name.len() + ENTRY_BYTES;
        self.names.push(name.into());
        Symbol(self.names.len() as u32 - 1)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    pub fn shared_name(&self, symbol: Symbol) -> Rc<str> {
        self.names[symbol.0 as usize].clone()
    }

    pub fn is_interned(&self, symbol: Symbol) -> bool {
        self.interned.get(self.name(symbol)) == Some(&symbol)
    }
}
