//! Hash tables: a vector of association lists.
//!
//! A key that is known only by its address hashes differently once the collector has moved it. So a
//! table with such keys notes when it hashed them, and is rebuilt on first use after a collection.

use super::{DONE, Primitive, mutator, pure, truth};
use crate::fault::{Result, wrong_type};
use crate::value::equal::{equal, eqv, hash};
use crate::value::{Heap, Kind, Slot, Value};

const FIRST_SIZE: usize = 8;

pub const TABLE: &[Primitive] = &[
    pure("%make-table", 1..=1, |rt, a| {
        let buckets = rt.heap.object(Kind::Vector, &[Value::NIL; FIRST_SIZE]);
        Ok(rt.heap.object(Kind::Table, &[buckets, Value::count(0), a[0], Value::FALSE]))
    }),
    pure("hash-table?", 1..=1, |_, a| truth(a[0].is(Kind::Table))),
    pure("hash-table-size", 1..=1, |rt, a| Ok(Table::open(&mut rt.heap, a[0])?.count.get())),
    pure("%table-entry", 2..=2, |rt, a| Ok(Table::open(&mut rt.heap, a[0])?.entry(a[1]).unwrap_or(Value::FALSE))),
    pure("hash-table->alist", 1..=1, |rt, a| {
        let entries = Table::open(&mut rt.heap, a[0])?.entries().filter_map(Value::as_pair);
        let copies: Vec<Value> = entries.map(|(key, value)| rt.heap.cons(key, value)).collect();
        Ok(rt.heap.list(&copies))
    }),
    mutator("hash-table-set!", 3..=3, |rt, a| Table::open(&mut rt.heap, a[0])?.set(&mut rt.heap, a[1], a[2])),
    mutator("hash-table-delete!", 2..=2, |rt, a| Table::open(&mut rt.heap, a[0])?.delete(&mut rt.heap, a[1])),
];

#[derive(Clone, Copy)]
struct Table<'h> {
    buckets: &'h Slot,
    count: &'h Slot,
    is_structural: bool,
    hashed_at: &'h Slot,
}

impl<'h> Table<'h> {
    fn open(heap: &mut Heap, value: Value) -> Result<Table<'h>> {
        let Some([buckets, count, structural, hashed_at]) = value.fields(Kind::Table) else {
            return Err(wrong_type(value).by("hash-table-ref"));
        };
        let table = Table { buckets, count, is_structural: structural.get().is_true(), hashed_at };
        if hashed_at.get().as_count().is_some_and(|then| then != heap.collections) {
            table.rebuild(heap, table.buckets().len());
        }
        Ok(table)
    }

    fn buckets(self) -> &'h [Slot] {
        self.buckets.get().fields(Kind::Vector).unwrap_or_default()
    }

    fn entries(self) -> impl Iterator<Item = Value> + use<'h> {
        self.buckets().iter().flat_map(|bucket| bucket.get().items())
    }

    /// The bucket for a key, and whether the key's address chose it.
    fn bucket(self, key: Value) -> (&'h Slot, bool) {
        let (hash, by_address) = hash(key, self.is_structural);
        (&self.buckets()[hash as usize & (self.buckets().len() - 1)], by_address)
    }

    fn entry(self, key: Value) -> Option<Value> {
        let same = if self.is_structural { equal } else { eqv };
        self.bucket(key).0.get().items().find(|entry| entry.car().is_some_and(|other| same(key, other)))
    }

    /// Puts the list `cell`, whose first element is an entry, at the front of its bucket.
    fn link(self, heap: &mut Heap, cell: Value) {
        let Some([entry, next]) = cell.pair_slots() else { return };
        let (bucket, by_address) = self.bucket(entry.get().car().unwrap_or(Value::FALSE));
        heap.store(next, bucket.get());
        heap.store(bucket, cell);
        if by_address {
            self.hashed_at.set(Value::count(heap.collections));
        }
    }

    /// Moves the same cells to their present buckets, so that doing it need not cause another collection.
    fn rebuild(self, heap: &mut Heap, size: usize) {
        let chains = self.buckets().iter().map(|bucket| bucket.replace(Value::NIL));
        let cells: Vec<Value> = chains
            .flat_map(|first| std::iter::successors(Some(first), |cell| cell.cdr()))
            .filter(|cell| cell.is_pair())
            .collect();
        if size != self.buckets().len() {
            let larger = heap.object_with(Kind::Vector, size, |_| Value::NIL);
            heap.store(self.buckets, larger);
        }
        self.hashed_at.set(Value::FALSE);
        cells.into_iter().for_each(|cell| self.link(heap, cell));
    }

    fn set(self, heap: &mut Heap, key: Value, value: Value) -> Result {
        if let Some([_, slot]) = self.entry(key).and_then(Value::pair_slots) {
            heap.store(slot, value);
            return DONE;
        }
        let count = self.count.get().as_count().unwrap_or(0) + 1;
        self.count.set(Value::count(count));
        if count > self.buckets().len() {
            self.rebuild(heap, self.buckets().len() * 2);
        }
        let entry = heap.cons(key, value);
        let cell = heap.list(&[entry]);
        self.link(heap, cell);
        DONE
    }

    /// Returns how many entries it removed.
    fn delete(self, heap: &mut Heap, key: Value) -> Result {
        let Some(entry) = self.entry(key) else { return Ok(Value::count(0)) };
        let bucket = self.bucket(key).0;
        let others: Vec<Value> = bucket.get().items().filter(|&other| other != entry).collect();
        let others = heap.list(&others);
        heap.store(bucket, others);
        self.count.set(Value::count(self.count.get().as_count().unwrap_or(1) - 1));
        Ok(Value::count(1))
    }
}
