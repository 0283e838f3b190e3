//! Hash tables: a vector of association lists.
//!
//! A key that is known only by its address hashes differently once the collector has moved it. So a
//! table notes which buckets have such keys, and sorts those out on first use after they have moved.

use super::{DONE, Primitive, mutator, pure, truth};
use crate::fault::{Result, wrong_type};
use crate::value::equal::{Lasts, equal, eqv, hash};
use crate::value::{Heap, Kind, Slot, Value};

const FIRST_SIZE: usize = 8;

pub const TABLE: &[Primitive] = &[
    pure("%make-table", 1..=1, |rt, a| {
        let buckets = rt.heap.object(Kind::Vector, &[Value::NIL; FIRST_SIZE]);
        Ok(rt.heap.object(Kind::Table, &[buckets, Value::count(0), a[0], Value::FALSE, Value::FALSE, Value::NIL]))
    }),
    pure("hash-table?", 1..=1, |_, a| truth(a[0].is(Kind::Table))),
    pure("%compares-contents?", 1..=1, |_, a| {
        a[0].unpack(Kind::Table).map(|[_, _, flag]| flag).ok_or_else(|| wrong_type(a[0]))
    }),
    pure("hash-table-size", 1..=1, |rt, a| Ok(Table::open(&mut rt.heap, a[0])?.count.get())),
    pure("%table-entry", 2..=2, |rt, a| {
        Ok(Table::open(&mut rt.heap, a[0])?.entry(&rt.heap, a[1])?.unwrap_or(Value::FALSE))
    }),
    pure("hash-table->alist", 1..=1, |rt, a| {
        let entries = Table::open(&mut rt.heap, a[0])?.entries().filter_map(Value::as_pair);
        let copies: Vec<Value> = entries.map(|(key, value)| rt.heap.cons(key, value)).collect();
        Ok(rt.heap.long_list(copies.into_iter().rev())?)
    }),
    mutator("hash-table-set!", 3..=3, |rt, a| Table::open(&mut rt.heap, a[0])?.set(&mut rt.heap, a[1], a[2])),
    mutator("hash-table-delete!", 2..=2, |rt, a| Table::open(&mut rt.heap, a[0])?.delete(&mut rt.heap, a[1])),
];

#[derive(Clone, Copy)]
struct Table<'h> {
    buckets: &'h Slot,
    count: &'h Slot,
    is_structural: bool,
    /// The count of full collections when an address was hashed, and of all when a young one was; or false.
    hashed_at: &'h Slot,
    young_at: &'h Slot,
    /// The indices of the buckets that young addresses chose.
    young_buckets: &'h Slot,
}

impl<'h> Table<'h> {
    fn open(heap: &mut Heap, value: Value) -> Result<Table<'h>> {
        let Some([buckets, count, structural, hashed_at, young_at, young_buckets]) = value.fields(Kind::Table) else {
            return Err(wrong_type(value).by("hash-table-ref"));
        };
        let table =
            Table { buckets, count, is_structural: structural.get().is_true(), hashed_at, young_at, young_buckets };
        if hashed_at.get().as_count().is_some_and(|then| then != heap.full_collections) {
            table.rebuild(heap, table.buckets().len());
        } else if young_at.get().as_count().is_some_and(|then| then != heap.collections) {
            let cells = table.unlink(young_buckets.get().items().filter_map(Value::as_count));
            cells.into_iter().for_each(|cell| table.link(heap, cell));
        }
        Ok(table)
    }

    fn buckets(self) -> &'h [Slot] {
        self.buckets.get().fields(Kind::Vector).unwrap_or_default()
    }

    fn entries(self) -> impl Iterator<Item = Value> + use<'h> {
        self.buckets().iter().flat_map(|bucket| bucket.get().items())
    }

    /// The index of the bucket for a key.
    fn place(self, heap: &Heap, key: Value) -> (usize, Lasts) {
        let (hash, lasts) = hash(heap, key, self.is_structural);
        (hash as usize & (self.buckets().len() - 1), lasts)
    }

    fn entry(self, heap: &Heap, key: Value) -> Result<Option<Value>> {
        for entry in self.buckets()[self.place(heap, key).0].get().items() {
            let other = entry.car().unwrap_or(Value::FALSE);
            if if self.is_structural { equal(&heap.alarm, key, other)? } else { eqv(key, other) } {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    /// Puts the list `cell`, whose first element is an entry, at the front of its bucket.
    fn link(self, heap: &mut Heap, cell: Value) {
        let Some([entry, next]) = cell.pair_slots() else { return };
        let (index, lasts) = self.place(heap, entry.get().car().unwrap_or(Value::FALSE));
        heap.store(next, self.buckets()[index].get());
        heap.store(&self.buckets()[index], cell);
        if lasts < Lasts::Always {
            self.hashed_at.set(Value::count(heap.full_collections));
        }
        if lasts == Lasts::UntilAnyCollection {
            self.young_at.set(Value::count(heap.collections));
            let indices = heap.cons(Value::count(index), self.young_buckets.get());
            heap.store(self.young_buckets, indices);
        }
    }

    /// Empties some buckets, among them all that have young keys, and returns their cells.
    fn unlink(self, indices: impl Iterator<Item = usize>) -> Vec<Value> {
        self.young_at.set(Value::FALSE);
        self.young_buckets.set(Value::NIL);
        let chains = indices.map(|index| self.buckets()[index].replace(Value::NIL));
        let cells = chains.flat_map(|first| std::iter::successors(Some(first), |cell| cell.cdr()));
        cells.filter(|cell| cell.is_pair()).collect()
    }

    /// Moves the same cells to their present buckets, so that doing it need not cause another collection.
    fn rebuild(self, heap: &mut Heap, size: usize) {
        let cells = self.unlink(0..self.buckets().len());
        if size != self.buckets().len() {
            let larger = heap.object_with(Kind::Vector, size, |_| Value::NIL);
            heap.store(self.buckets, larger);
        }
        self.hashed_at.set(Value::FALSE);
        cells.into_iter().for_each(|cell| self.link(heap, cell));
    }

    fn set(self, heap: &mut Heap, key: Value, value: Value) -> Result {
        if let Some([_, slot]) = self.entry(heap, key)?.and_then(Value::pair_slots) {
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
        let Some(entry) = self.entry(heap, key)? else { return Ok(Value::count(0)) };
        let bucket = &self.buckets()[self.place(heap, key).0];
        let others: Vec<Value> = bucket.get().items().filter(|&other| other != entry).collect();
        let others = heap.list(&others);
        heap.store(bucket, others);
        self.count.set(Value::count(self.count.get().as_count().unwrap_or(1) - 1));
        Ok(Value::count(1))
    }
}
