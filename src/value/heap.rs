//! Allocation. New objects go to a small nursery; survivors move to the old space.
//!
//! Allocating never collects and never fails. When the nursery is full, objects go straight to the
//! old space and the [`Alarm`] asks the VM to collect at its next safe point. Whoever allocates an
//! amount that the program chose calls [`Heap::reserve`] first.

use super::object::{Header, Layout};
use super::{CLOSURE, Compiled, Foreign, Kind, Native, OBJECT, PAIR, Pool, Slot, Value};
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use thiserror::Error;

pub const WORD_BYTES: usize = size_of::<Value>();
pub const PAIR_BYTES: usize = 2 * WORD_BYTES;
pub const CHARACTER_BYTES: usize = size_of::<char>();
/// A guess at the memory behind one procedure, so that a loop of `eval` leads to collections.
pub(super) const CODE_BYTES: usize = 1024;

/// Small enough to stay in the processor's cache.
pub(super) const NURSERY_WORDS: usize = 64 * 1024;
pub(super) const NURSERY_BYTES: usize = NURSERY_WORDS * WORD_BYTES;
pub(super) const CHUNK_WORDS: usize = 128 * 1024;
/// The old space may always grow by this much between full collections.
pub(super) const MINIMUM_GROWTH: usize = 4 << 20;
const MOST_REMEMBERED: usize = 64 * 1024;

/// Why long work must be given up.
#[derive(Debug, Error)]
pub enum Halt {
    #[error("out of memory")]
    OutOfMemory,
    #[error("interrupted")]
    Interrupted,
}

type Result<T = Value, E = Halt> = std::result::Result<T, E>;

/// Calls the VM to its next safe point. The VM compares its frame pointer with `threshold` at each
/// call to detect a full stack; ringing sets it to zero, so one test serves all three purposes.
#[derive(Default, Debug)]
pub struct Alarm {
    pub threshold: AtomicUsize,
    interrupted: AtomicBool,
}

impl Alarm {
    pub fn ring(&self) {
        self.threshold.store(0, Ordering::SeqCst);
    }

    /// Asks the running program to stop. Any thread may call this.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::SeqCst);
        self.ring();
    }

    /// Forgets any interruption.
    pub fn dismiss(&self) {
        self.interrupted.store(false, Ordering::SeqCst);
    }

    /// Fails from an interruption on, until it is dismissed.
    pub fn check(&self) -> Result<()> {
        if self.interrupted.load(Ordering::SeqCst) { Err(Halt::Interrupted) } else { Ok(()) }
    }

    /// Like `check`, but only at a few of the steps of a long loop.
    #[inline(always)]
    pub fn check_at(&self, step: usize) -> Result<()> {
        if step & 0xffff == 0xffff { self.check() } else { Ok(()) }
    }
}

/// A value that stays good across collections.
#[derive(Clone)]
pub struct Root(pub(super) Rc<Slot>);

impl Root {
    pub fn get(&self) -> Value {
        self.0.get()
    }

    pub fn slot(&self) -> &Slot {
        &self.0
    }
}

/// A block of words that is filled from the start.
pub(super) struct Chunk {
    pub start: *mut Value,
    pub used: usize,
    pub capacity: usize,
}

impl Chunk {
    fn new(capacity: usize) -> Chunk {
        let words: Box<[MaybeUninit<Value>]> = Box::new_uninit_slice(capacity);
        Chunk { start: Box::into_raw(words).cast(), used: 0, capacity }
    }
}

impl Drop for Chunk {
    fn drop(&mut self) {
        let words = std::ptr::slice_from_raw_parts_mut(self.start.cast::<MaybeUninit<Value>>(), self.capacity);
        // SAFETY: this is the box that `new` took apart.
        drop(unsafe { Box::from_raw(words) });
    }
}

/// The old space: objects lie in the order of their arrival, so the collector can scan the newest.
pub(super) struct Space {
    pub filled: Vec<Chunk>,
    pub filled_words: usize,
    pub current: Chunk,
    pub spare: Vec<Chunk>,
}

impl Space {
    #[inline(always)]
    pub fn allocate(&mut self, words: usize) -> *mut Value {
        if self.current.used + words > self.current.capacity {
            self.next_chunk(words);
        }
        let address = self.current.start.wrapping_add(self.current.used);
        self.current.used += words;
        address
    }

    #[cold]
    pub fn next_chunk(&mut self, words: usize) {
        let capacity = words.max(1).next_multiple_of(CHUNK_WORDS);
        let spare = self.spare.iter().rposition(|chunk| (capacity..=2 * capacity).contains(&chunk.capacity));
        let next = spare.map_or_else(|| Chunk::new(capacity), |index| self.spare.swap_remove(index));
        self.filled_words += self.current.used;
        self.filled.push(std::mem::replace(&mut self.current, next));
    }

    pub fn bytes(&self) -> usize {
        (self.filled_words + self.current.used) * WORD_BYTES
    }
}

pub struct Heap {
    pub(super) free: *mut Value,
    end: *mut Value,
    pub(super) nursery: Chunk,
    pub(super) old: Space,
    /// The chunk and word up to which the old space has no pointers to the nursery but `remembered`.
    pub(super) scanned: (usize, usize),
    pub(super) remembered: Vec<*const Slot>,
    pub(super) roots: Vec<Root>,
    /// A collection frees those that no closure uses; a minor one only from `old_codes` on.
    pub(super) codes: Vec<Rc<dyn Compiled>>,
    pub(super) old_codes: usize,
    /// Those that have constants.
    pub(super) pools: Vec<Pool>,
    /// Every `Native` and its object; those from `old_natives` on are new since the last collection.
    pub(super) natives: Vec<(Value, *mut Native)>,
    pub(super) old_natives: usize,
    /// Bytes held outside the heap: by what survived a collection, and by what is new since.
    pub(super) outside: usize,
    pub(super) new_outside: usize,
    pub(super) next_full: usize,
    pub(super) wanted: bool,
    /// How many collections have run. Addresses are stable while it stands still.
    pub collections: usize,
    /// How many of them were full ones, which alone move what has left the nursery.
    pub full_collections: usize,
    pub limit: usize,
    /// Collect at every safe point, to expose a value that breaks the rule.
    pub stress: bool,
    pub alarm: Arc<Alarm>,
}

impl Heap {
    pub fn new(limit: usize, stress: bool) -> Heap {
        let nursery = Chunk::new(NURSERY_WORDS);
        Heap {
            free: nursery.start,
            end: nursery.start.wrapping_add(NURSERY_WORDS),
            nursery,
            old: Space { filled: Vec::new(), filled_words: 0, current: Chunk::new(0), spare: Vec::new() },
            scanned: (0, 0),
            remembered: Vec::new(),
            roots: Vec::new(),
            codes: Vec::new(),
            old_codes: 0,
            pools: Vec::new(),
            natives: Vec::new(),
            old_natives: 0,
            outside: 0,
            new_outside: 0,
            next_full: MINIMUM_GROWTH.min(limit),
            wanted: false,
            collections: 0,
            full_collections: 0,
            limit,
            stress,
            alarm: Arc::default(),
        }
    }

    /// Refuses an allocation that could never fit.
    pub fn reserve(&self, count: usize, bytes_each: usize) -> Result<()> {
        let fits = u32::try_from(count).is_ok() && count.saturating_mul(bytes_each) <= self.limit;
        if fits { Ok(()) } else { Err(Halt::OutOfMemory) }
    }

    /// Counts memory that Rust holds for the program towards the next collection.
    pub fn charge(&mut self, bytes: usize) {
        self.new_outside += bytes;
        if self.new_outside > NURSERY_BYTES {
            self.want_collection();
        }
    }

    /// Like `charge`, for memory that only a full collection can free.
    pub fn charge_old(&mut self, bytes: usize) {
        self.outside += bytes;
        self.charge(bytes);
    }

    pub fn bytes(&self) -> usize {
        self.old.bytes() + self.outside
    }

    pub fn wants_collection(&self) -> bool {
        self.wanted || self.stress
    }

    fn want_collection(&mut self) {
        if !std::mem::replace(&mut self.wanted, true) {
            self.alarm.ring();
        }
    }

    pub fn want_full_collection(&mut self) {
        self.next_full = 0;
        self.want_collection();
    }

    /// Whether that many words fit the nursery.
    #[inline(always)]
    pub fn has_room(&self, words: usize) -> bool {
        self.free.wrapping_add(words) <= self.end
    }

    #[inline(always)]
    fn allocate(&mut self, words: usize) -> *mut Value {
        if !self.has_room(words) {
            return self.allocate_old(words);
        }
        let address = self.free;
        self.free = address.wrapping_add(words);
        address
    }

    #[inline(never)]
    fn allocate_old(&mut self, words: usize) -> *mut Value {
        self.want_collection();
        self.old.allocate(words)
    }

    #[inline(always)]
    pub(super) fn in_nursery(&self, address: u64) -> bool {
        address.wrapping_sub(self.nursery.start as u64) < NURSERY_BYTES as u64
    }

    /// Whether a minor collection would move this value.
    pub fn is_young(&self, value: Value) -> bool {
        self.in_nursery(value.0)
    }

    /// Writes to a slot, and remembers it if it now leads from outside the nursery into it.
    #[inline(always)]
    pub fn store(&mut self, slot: &Slot, value: Value) {
        slot.set(value);
        if self.in_nursery(value.0) && !self.in_nursery(slot.as_ptr() as u64) {
            self.remember(slot);
        }
    }

    #[inline(never)]
    fn remember(&mut self, slot: &Slot) {
        self.remembered.push(slot);
        if self.remembered.len() > MOST_REMEMBERED {
            self.want_collection();
        }
    }

    pub fn root(&mut self, value: Value) -> Root {
        let root = Root(Rc::new(Slot::new(value)));
        self.store(root.slot(), value);
        self.roots.push(root.clone());
        root
    }

    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        let address = self.allocate(2);
        // SAFETY: two words were just allocated.
        unsafe { address.cast::<[Value; 2]>().write([car, cdr]) };
        Value(address as u64 + PAIR)
    }

    /// An object of `length` elements. `T` must suit the layout.
    #[inline(always)]
    fn build<T>(&mut self, layout: Layout, length: usize, mut element: impl FnMut(usize) -> T) -> Value {
        let header = Header::new(layout, length);
        debug_assert_eq!(header.words(), (length * size_of::<T>()).div_ceil(WORD_BYTES));
        let address = self.allocate(1 + header.words());
        // SAFETY: the header and `length` elements fit the words just allocated.
        unsafe {
            address.write(header.0);
            for index in 0..length {
                address.add(1).cast::<T>().add(index).write(element(index));
            }
        }
        Value(address as u64 + if header.is(Layout::CLOSURE) { CLOSURE } else { OBJECT })
    }

    #[inline(always)]
    pub fn object_with(&mut self, kind: Kind, length: usize, field: impl FnMut(usize) -> Value) -> Value {
        self.build(Layout::of(kind), length, field)
    }

    #[inline(always)]
    pub fn object(&mut self, kind: Kind, fields: &[Value]) -> Value {
        self.build(Layout::of(kind), fields.len(), |index| fields[index])
    }

    /// Like `object`, for a few fields that were just written: `memcpy` would wait for them, so they go one by one.
    pub fn object_of_arguments(&mut self, kind: Kind, fields: &[Value]) -> Value {
        // SAFETY: this is a plain read, which the optimiser may not widen.
        self.object_with(kind, fields.len(), |index| unsafe { std::ptr::read_volatile(&fields[index]) })
    }

    /// A piece of the VM's stack: the words of `head`, then those of `rest`.
    #[inline(always)]
    pub fn segment(&mut self, head: &[Value], rest: &[Slot]) -> Value {
        let address = self.allocate(1 + head.len() + rest.len());
        // SAFETY: the header and both parts fit the words just allocated.
        unsafe {
            address.write(Header::new(Layout::SEGMENT, head.len() + rest.len()).0);
            address.add(1).copy_from_nonoverlapping(head.as_ptr(), head.len());
            address.add(1 + head.len()).copy_from_nonoverlapping(rest.as_ptr().cast(), rest.len());
        }
        Value(address as u64 + OBJECT)
    }

    pub fn adopt(&mut self, code: Rc<dyn Compiled>) {
        self.charge(CODE_BYTES);
        self.codes.push(code);
    }

    #[inline(always)]
    pub fn closure(&mut self, code: &impl Compiled, count: usize, mut captured: impl FnMut(usize) -> Value) -> Value {
        let code = Value::of_address(code);
        self.build(Layout::CLOSURE, 1 + count, |index| if index == 0 { code } else { captured(index - 1) })
    }

    pub fn string_with(&mut self, length: usize, character: impl FnMut(usize) -> char) -> Value {
        self.build(Layout::STRING, length, character)
    }

    /// The strings among `strings`, one after another.
    pub fn joined_string(&mut self, strings: &[Value]) -> Value {
        let parts = strings.iter().filter_map(|string| string.as_string());
        let header = Header::new(Layout::STRING, parts.clone().map(<[_]>::len).sum());
        let address = self.allocate(1 + header.words());
        // SAFETY: the header and all the parts fit the words just allocated.
        unsafe {
            address.write(header.0);
            parts.fold(address.add(1).cast::<Cell<char>>(), |to, part| {
                to.copy_from_nonoverlapping(part.as_ptr(), part.len());
                to.add(part.len())
            });
        }
        Value(address as u64 + OBJECT)
    }

    pub fn string(&mut self, text: &str) -> Value {
        if text.is_ascii() {
            return self.string_with(text.len(), |index| text.as_bytes()[index].into());
        }
        let mut characters = text.chars();
        self.string_with(text.chars().count(), |_| characters.next().unwrap_or_default())
    }

    pub fn bytes_with(&mut self, length: usize, byte: impl FnMut(usize) -> u8) -> Value {
        self.build(Layout::BYTES, length, byte)
    }

    #[inline]
    pub fn flonum(&mut self, x: f64) -> Value {
        Value::immediate_flonum(x).unwrap_or_else(|| self.build(Layout::FLONUM, 1, |_| x))
    }

    pub fn native(&mut self, native: Native) -> Value {
        self.charge(native.bytes());
        let address = Box::into_raw(Box::new(native));
        let object = self.build(Layout::NATIVE, 1, |_| address as u64);
        self.natives.push((object, address));
        object
    }

    pub fn foreign(&mut self, foreign: impl Foreign) -> Value {
        self.native(Native::Foreign(Box::new(foreign)))
    }

    /// Folds numbers. No collection can come meanwhile, so it frees the digits of each step by itself.
    pub fn fold_numbers<E: From<Halt>>(
        &mut self,
        first: Value,
        rest: &[Value],
        operation: impl Fn(&mut Heap, Value, Value) -> Result<Value, E>,
    ) -> Result<Value, E> {
        let start = self.natives.len();
        let mut kept: Vec<(Value, *mut Native)> = Vec::new();
        rest.iter().try_fold(first, |so_far, &next| {
            self.alarm.check()?;
            let before = self.natives.len();
            let result = operation(self, so_far, next)?;
            if self.natives.len() > start {
                let parts = result.unpack(Kind::Complex).unwrap_or([result; 2]);
                kept.extend(&self.natives[before..]);
                for (_, native) in kept.extract_if(.., |(object, _)| !parts.contains(object)) {
                    // SAFETY: only the steps so far have seen it, and they are over.
                    unsafe { *native = Native::Integer(Default::default()) };
                }
            }
            Ok(result)
        })
    }

    /// A list of a number of items that the program chose, which come last first.
    pub fn long_list(&mut self, backwards: impl ExactSizeIterator<Item = Value>) -> Result {
        self.reserve(backwards.len(), PAIR_BYTES)?;
        backwards
            .enumerate()
            .try_fold(Value::NIL, |rest, (step, item)| self.alarm.check_at(step).map(|()| self.cons(item, rest)))
    }

    /// A string whose length the program chose.
    pub fn long_string(&mut self, text: &str) -> Result {
        self.reserve(text.chars().count(), CHARACTER_BYTES).map(|()| self.string(text))
    }

    pub fn list_onto(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rfold(tail, |rest, &item| self.cons(item, rest))
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.list_onto(items, Value::NIL)
    }

    /// What `(values item…)` returns.
    pub fn values(&mut self, items: &[Value]) -> Value {
        if let [only] = items { *only } else { self.object(Kind::Values, items) }
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for &(_, address) in &self.natives {
            // SAFETY: `natives` owns each box once.
            drop(unsafe { Box::from_raw(address) });
        }
    }
}
