//! The collector: Cheney's copying algorithm, as in §5.3.2, with two generations.
//!
//! A minor collection moves the nursery's survivors to the end of the old space. A full one moves
//! everything to a new old space. Neither recurses. Each root must be visited exactly once.

use super::heap::{CHUNK_WORDS, CODE_BYTES, Chunk, MINIMUM_GROWTH, NURSERY_BYTES};
use super::object::{Header, Layout};
use super::{CodeHead, Compiled, FORWARDED, HEADER, Halt, Heap, PAIR, Pool, Slot, Value, WORD_BYTES};
use std::rc::Rc;

/// A collection in progress: visit the roots, then `finish`.
pub(super) struct Collector<'h> {
    heap: &'h mut Heap,
    /// The old space as it was, in a full collection.
    condemned: Option<Vec<Chunk>>,
    /// The addresses that move: `size` bytes from `start`.
    start: u64,
    size: u64,
}

impl Heap {
    pub(super) fn collect(&mut self) -> Collector<'_> {
        // A dead stream cell in the old space keeps all that follows it through a minor collection.
        // While the old space is tiny, a full collection costs less than that.
        let cheap = self.bytes() < NURSERY_BYTES / 2 && !self.remembered.is_empty();
        let stressed = self.stress && self.collections.is_multiple_of(16) && self.bytes() < MINIMUM_GROWTH;
        if self.bytes() < self.next_full && !cheap && !stressed {
            let (start, size) = (self.nursery.start as u64, NURSERY_BYTES as u64);
            return Collector { heap: self, condemned: None, start, size };
        }
        self.old.next_chunk(0);
        let condemned = Some(std::mem::take(&mut self.old.filled));
        (self.old.filled_words, self.scanned, self.old_natives, self.old_codes, self.outside) = (0, (0, 0), 0, 0, 0);
        Collector { heap: self, condemned, start: 0, size: u64::MAX }
    }

    /// After a full collection, sets how far the heap may grow before the next. The program also
    /// `holds` some bytes outside it, and some inside are `exempt` from the limit.
    pub(super) fn plan_next(&mut self, holds: usize, exempt: usize) -> Result<(), Halt> {
        self.outside += holds;
        let live = self.bytes();
        // Near the limit the steps get smaller, but not so small that collecting is all we do.
        let room = self.limit.saturating_add(exempt).saturating_sub(live);
        let growth = live.max(MINIMUM_GROWTH).min(room.max(live / 8));
        self.next_full = live + growth;
        // Fresh pages are slow to get, so keep enough to grow into, and then to copy what is alive.
        let mut wanted = 2 * CHUNK_WORDS + (growth + live) / WORD_BYTES;
        self.old.spare.reverse();
        self.old.spare.retain_mut(|chunk| {
            chunk.used = 0;
            wanted.checked_sub(chunk.capacity).inspect(|&left| wanted = left).is_some()
        });
        if live.saturating_sub(exempt) > self.limit { Err(Halt::OutOfMemory) } else { Ok(()) }
    }
}

impl Collector<'_> {
    pub fn is_full(&self) -> bool {
        self.condemned.is_some()
    }

    #[inline(always)]
    fn moves(&self, value: Value) -> bool {
        value.is_pointer() && value.0.wrapping_sub(self.start) < self.size
    }

    #[inline(always)]
    pub fn visit(&mut self, slot: &Slot) {
        let value = slot.get();
        if !self.moves(value) {
            return;
        }
        let from = (value.0 & !7) as *mut Value;
        // SAFETY: a pointer leads to an object, or to the forwarding word that replaced its first.
        unsafe {
            let first = *from;
            if let Some(moved) = first.payload(FORWARDED) {
                return slot.set(Value(moved));
            }
            debug_assert_eq!(first.payload(HEADER).is_none(), value.0 & 7 == PAIR, "a value outlived a collection");
            let to = if value.0 & 7 == PAIR {
                let to = self.heap.old.allocate(2);
                to.copy_from_nonoverlapping(from, 2);
                to
            } else {
                let words = 1 + Header(first).words();
                let to = self.heap.old.allocate(words);
                to.copy_from_nonoverlapping(from, words);
                to
            };
            slot.set(Value(to as u64 | value.0 & 7));
            *from = Value::immediate(FORWARDED, slot.get().0);
        }
    }

    /// Moves everything that the roots lead to, and frees the rest.
    pub fn finish(mut self) {
        let mut remembered = std::mem::take(&mut self.heap.remembered);
        if self.is_full() {
            let mut roots = std::mem::take(&mut self.heap.roots);
            roots.retain(|root| Rc::strong_count(&root.0) > 1);
            roots.iter().for_each(|root| self.visit(root.slot()));
            self.heap.roots = roots;
        } else {
            // SAFETY: old objects, roots, constants and global cells are freed by full collections alone.
            remembered.iter().for_each(|&slot| self.visit(unsafe { &*slot }));
        }
        remembered.clear();
        self.heap.remembered = remembered;
        self.scan();
        self.sweep_natives();
        self.sweep_codes();
        if self.is_full() {
            self.heap.pools.retain(Pool::sweep);
            self.heap.full_collections += 1;
        }

        let heap = self.heap;
        if cfg!(debug_assertions) {
            // SAFETY: the nursery holds only garbage now. Zeroes make a stale pointer show at once.
            unsafe { heap.nursery.start.write_bytes(0, heap.free.offset_from_unsigned(heap.nursery.start)) };
        }
        (heap.free, heap.new_outside, heap.wanted) = (heap.nursery.start, 0, false);
        heap.collections += 1;
        heap.old.spare.extend(self.condemned.into_iter().flatten().filter(|chunk| chunk.capacity > 0));
    }

    /// Visits each word of the old space that is not yet scanned, including those that arrive meanwhile.
    fn scan(&mut self) {
        let (mut number, mut index) = self.heap.scanned;
        loop {
            let old = &self.heap.old;
            let &Chunk { start, used, .. } = old.filled.get(number).unwrap_or(&old.current);
            if index == used {
                if number == old.filled.len() {
                    break;
                }
                (number, index) = (number + 1, 0);
                continue;
            }
            while index < used {
                // SAFETY: the first `used` words of a chunk are whole objects.
                let slot = unsafe { &*start.add(index).cast::<Slot>() };
                index += 1;
                if slot.get().payload(HEADER).is_none() {
                    self.visit(slot);
                    continue;
                }
                let header = Header(slot.get());
                if !header.holds_values() {
                    index += header.words();
                } else if header.is(Layout::CLOSURE) {
                    // SAFETY: a closure's first field is its code.
                    self.keep(unsafe { &*((*start.add(index)).0 as *const CodeHead) });
                }
            }
        }
        self.heap.scanned = (number, index);
    }

    fn keep(&mut self, code: &CodeHead) {
        code.keep();
        if !self.is_full() {
            return;
        }
        let pool = &code.pool.0;
        let constants = pool.constants.borrow();
        if !constants.is_empty() && !pool.marked.replace(true) {
            constants.iter().for_each(|constant| self.visit(constant.slot()));
        }
    }

    /// Most code is that of a top-level form, and dies young. Any closure of new code is new too, and has been scanned.
    fn sweep_codes(&mut self) {
        let Heap { codes, old_codes, outside, .. } = self.heap;
        let is_dead = |code: &mut Rc<dyn Compiled>| !code.head().marked.take() && Rc::strong_count(code) == 1;
        codes.extract_if(*old_codes.., is_dead).for_each(drop);
        *outside += (codes.len() - *old_codes) * CODE_BYTES;
        *old_codes = codes.len();
    }

    fn sweep_natives(&mut self) {
        let mut kept = self.heap.old_natives;
        for index in self.heap.old_natives..self.heap.natives.len() {
            let (mut object, native) = self.heap.natives[index];
            // SAFETY: the condemned space is still there, and `natives` owns each box once.
            unsafe {
                if self.moves(object) {
                    let Some(moved) = (*((object.0 & !7) as *const Value)).payload(FORWARDED) else {
                        drop(Box::from_raw(native));
                        continue;
                    };
                    object = Value(moved);
                }
                self.heap.outside += (*native).bytes();
            }
            self.heap.natives[kept] = (object, native);
            kept += 1;
        }
        self.heap.natives.truncate(kept);
        self.heap.old_natives = kept;
    }
}
