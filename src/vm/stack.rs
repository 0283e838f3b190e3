//! The stack, safe points and continuations.
//!
//! Only the top of the Scheme stack is a real array. When that fills, or a continuation is captured,
//! its frames move to the heap as a *segment*, and come back a few at a time as they are returned to.
//! So recursion is limited only by memory, a capture costs no more than the calls since the last
//! one, and a minor collection never scans a deep stack.
//!
//! Below each frame's register 0 lies the address of the call that made it. That instruction says
//! how far down the caller's frame starts, and where the result goes.

use super::{At, Next, Pause, Stop, Vm, World};
use crate::compile::{Code, Instruction, Op, TRACKED_REGISTERS};
use crate::fault::{Fault, Problem, Result};
use crate::value::{Alarm, Slot, Value, WORD_BYTES};
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// Frames start below this index.
const WORDS: usize = 16 * 1024;
/// Room for the top frame, which is never checked against the end.
const SLACK: usize = 64 * 1024;
/// How much comes back from a segment at once.
const REFILL_WORDS: usize = 24;
/// The fields of a segment before its stack words: the segment below, its length, and the words below.
const SEGMENT_HEAD: usize = 3;

/// What a collection costs, so that a loop of slow arithmetic on large numbers pauses soon.
const COLLECTION_FUEL: usize = 1000;

/// The call that the bottom frame returns to. It leaves the result in that frame's register 0.
static BOTTOM: [Instruction; 2] = [Op::Call.of(0, 0, 0), Op::Underflow.of(0, 0, 0)];

/// To call a procedure between two instructions, the VM pushes a frame that holds `TRAP`, the size
/// of the frame below, and the result. Below it lies the address of the instruction to go on with.
static TRAP: [Instruction; 2] = [Op::Call.of(2, 0, 4), Op::Resume.of(0, 0, 0)];

fn instruction<'c>(address: Value) -> &'c Instruction {
    // SAFETY: a return address leads to static code, or to code that the frame's closure keeps alive.
    unsafe { &*(address.bits() as *const Instruction) }
}

fn zeroed(words: usize) -> Box<[Slot]> {
    // SAFETY: zero bits are the fixnum 0. The pages stay untouched until they are needed.
    unsafe { Box::new_zeroed_slice(words).assume_init() }
}

/// A frame that waits for the one above it.
pub struct Frame {
    pub fp: usize,
    /// The call that it waits on, or the instruction that a trap interrupted.
    pub ip: *const Instruction,
    size: usize,
    is_trapped: bool,
}

impl Frame {
    /// The frame below the one at `fp`, which need not be in `words` itself.
    #[inline]
    fn below(words: &[Slot], fp: usize, is_trap: bool) -> Option<Frame> {
        let ip = instruction(words[fp - 1].get());
        let distance = if is_trap { words[fp + 1].get().as_count()? + 1 } else { ip.c.into() };
        (fp > 1).then(|| Frame { fp: fp - distance, ip, size: distance - 1, is_trapped: is_trap })
    }

    /// All the frames below the one at `fp`.
    pub fn all_below(words: &[Slot], fp: usize) -> impl Iterator<Item = Frame> {
        std::iter::successors(Frame::below(words, fp, false), |frame| {
            Frame::below(words, frame.fp, words[frame.fp].get() == Value::TRAP)
        })
    }

    /// Zeroes the registers that it will not read again, and so leaves only good values in it.
    #[inline]
    fn clean(&self, words: &[Slot]) {
        let Some(code) = words[self.fp].get().as_code() else { return };
        let live = if self.is_trapped {
            code.note(self.ip).map_or(1, |note| note.live)
        } else {
            let result = 1u64.checked_shl(At { ip: self.ip, fp: self.fp }.instruction().a.into()).unwrap_or(0);
            code.note(self.ip.wrapping_add(1)).map_or(1, |note| note.live & !result)
        };
        let mut dead = !live & u64::MAX >> (TRACKED_REGISTERS - self.size.min(TRACKED_REGISTERS));
        while dead != 0 {
            words[self.fp + dead.trailing_zeros() as usize].set(Value::count(0));
            dead &= dead - 1;
        }
    }
}

/// The frames of a segment below the index `end`, with all that lies under that segment.
#[derive(Clone, Copy)]
pub struct Tail {
    pub segment: Value,
    pub end: usize,
    /// How many words it holds.
    pub depth: usize,
}

impl Tail {
    const EMPTY: Tail = Tail { segment: Value::FALSE, end: 1, depth: 0 };

    #[inline]
    pub fn of(segment: Value, end: Value) -> Tail {
        let (end, below) = (
            end.as_count().unwrap_or(1),
            segment.as_segment().and_then(|head| head.get(SEGMENT_HEAD - 1)?.get().as_count()),
        );
        Tail { segment, end, depth: below.unwrap_or(0) + end - 1 }
    }

    /// Its top segment's words, and the tail under them.
    pub fn split<'h>(self) -> Option<(&'h [Slot], Tail)> {
        let (head, words) = self.segment.as_segment()?.split_at(SEGMENT_HEAD);
        Some((words, Tail::of(head[0].get(), head[1].get())))
    }
}

pub struct Stack {
    pub words: Box<[Slot]>,
    pub tail: Tail,
    /// A buffer that `apply` reuses.
    pub scratch: Vec<Value>,
    /// In words.
    limit: usize,
    alarm: Arc<Alarm>,
}

impl Stack {
    pub fn new(limit: usize, alarm: Arc<Alarm>) -> Stack {
        Stack { words: zeroed(WORDS + SLACK), tail: Tail::EMPTY, scratch: Vec::new(), limit: limit / WORD_BYTES, alarm }
    }

    pub fn clear(&mut self) {
        self.words[0].set(Value::of_address(&BOTTOM));
        self.tail = Tail::EMPTY;
    }

    #[inline]
    pub fn get(&self, index: usize) -> Value {
        self.words[index].get()
    }

    pub fn code<'h>(&self, fp: usize) -> Option<&'h Code> {
        self.get(fp).as_code()
    }

    #[inline]
    pub fn arguments(&self, fp: usize, count: usize) -> &[Value] {
        // SAFETY: a slot is a value, and nothing that is given arguments can reach the stack to write it.
        unsafe { &*(std::ptr::from_ref(&self.words[fp + 1..][..count]) as *const [Value]) }
    }

    /// Makes the stack reach `index`, which only a huge `apply` needs.
    pub fn make_room(&mut self, index: usize) {
        if index >= self.words.len() {
            let larger = zeroed(index + SLACK);
            larger.iter().zip(&self.words).for_each(|(to, from)| to.set(from.get()));
            self.words = larger;
            // The alarm's threshold is an address, and has to move too.
            self.alarm.ring();
        }
    }

    /// Lays out a call in the frame at `fp`, and returns the number of arguments.
    pub fn put_call(&mut self, fp: usize, procedure: Value, arguments: &[Value]) -> usize {
        self.make_room(fp + arguments.len());
        self.words[fp].set(procedure);
        self.words[fp + 1..].iter().zip(arguments).for_each(|(slot, &argument)| slot.set(argument));
        arguments.len()
    }

    /// Returns `value` from the frame at `fp`.
    pub(super) fn return_value(&self, fp: usize, value: Value) -> At {
        let call = instruction(self.get(fp - 1));
        let fp = fp - usize::from(call.c);
        self.words[fp + usize::from(call.a)].set(value);
        At { ip: std::ptr::from_ref(call).wrapping_add(1), fp }
    }

    /// The frame that is about to run `at`.
    fn top_frame(&self, at: At) -> Frame {
        // With no note, this is the bottom's or a trap's own frame, which holds just a result.
        let is_trap = at.instruction().op == Op::Resume;
        let note = self.code(at.fp).and_then(|code| code.note(at.ip));
        Frame {
            fp: at.fp,
            ip: at.ip,
            size: note.map_or(if is_trap { 3 } else { 1 }, |note| note.frame_size()),
            is_trapped: true,
        }
    }

    /// Pushes a trap's frame, and returns the frame for the procedure that it calls.
    pub(super) fn trap(&self, at: At) -> usize {
        let size = self.top_frame(at).size;
        let words = [
            Value::of_address(at.instruction()),
            Value::TRAP,
            Value::count(size),
            Value::FALSE,
            Value::of_address(&TRAP),
        ];
        self.words[at.fp + size..].iter().zip(words).for_each(|(slot, word)| slot.set(word));
        at.fp + size + words.len()
    }

    /// Pops the trap's frame at `fp`, and returns its result.
    pub(super) fn untrap(&self, fp: usize) -> (At, Value) {
        let below = Frame::below(&self.words, fp, true)
            .map_or(At { ip: &BOTTOM[1], fp }, |frame| At { ip: frame.ip, fp: frame.fp });
        (below, self.get(fp + 2))
    }
}

impl<W: World> Vm<W> {
    /// Moves the frames below `fp` to the heap. The frame at `fp` must then move down to 1.
    pub(super) fn spill(&mut self, fp: usize) -> Result<()> {
        let Stack { words, tail, limit, .. } = &mut self.stack;
        if tail.depth + fp > *limit {
            return Err(Problem::TooDeep.into());
        }
        if fp > 1 {
            Frame::all_below(words, fp).for_each(|frame| frame.clean(words));
            let head: [Value; SEGMENT_HEAD] = [tail.segment, Value::count(tail.end), Value::count(tail.depth)];
            *tail = Tail { segment: self.world.heap.segment(&head, &words[..fp]), end: fp, depth: tail.depth + fp - 1 };
        }
        Ok(())
    }

    /// Returns `value` to the frames in the heap, when the stack has none.
    pub(super) fn underflow(&mut self, value: Value) -> Next {
        let Some((words, under)) = self.stack.tail.split() else { return Err(Stop::Done(value)) };
        let end = self.stack.tail.end;
        let is_enough = |&fp: &usize| end - fp >= REFILL_WORDS && words[fp].get() != Value::TRAP;
        let start = if end <= REFILL_WORDS {
            1
        } else {
            Frame::all_below(words, end).map(|frame| frame.fp).find(is_enough).unwrap_or(1)
        };
        self.stack.words[1..].iter().zip(&words[start..end]).for_each(|(to, from)| to.set(from.get()));
        self.stack.tail = if start == 1 {
            under
        } else {
            Tail { end: start, depth: self.stack.tail.depth - (end - start), ..self.stack.tail }
        };
        Ok(self.stack.return_value(1 + end - start, value))
    }

    fn reset_alarm(&self) {
        let threshold = self.stack.words.as_ptr().wrapping_add(WORDS) as usize;
        self.world.heap.alarm.threshold.store(if self.world.heap.stress { 0 } else { threshold }, Ordering::SeqCst);
    }

    /// A safe point, if the alarm asks for one.
    #[inline]
    pub(super) fn poll(&mut self, at: At) -> Next {
        let is_quiet =
            self.stack.words[at.fp].as_ptr() as usize <= self.world.heap.alarm.threshold.load(Ordering::Relaxed);
        if is_quiet { Ok(at) } else { self.safe_point(at) }
    }

    /// Sees to whatever the alarm rang for: a pause, an interruption, a full stack or a full nursery.
    #[inline(never)]
    pub(super) fn safe_point(&mut self, at: At) -> Next {
        if matches!(at.instruction().op, Op::Underflow | Op::Resume) {
            return Ok(at);
        }
        if self.world.wants_pause() {
            return Err(Stop::Paused(Pause::At(at)));
        }
        self.reset_alarm();
        self.answer_alarm(at).map_err(|(fault, at)| Stop::Failed(self.abort(fault, at.fp, Some(at.ip))))
    }

    fn answer_alarm(&mut self, mut at: At) -> std::result::Result<At, (Fault, At)> {
        self.world.heap.alarm.check().map_err(|halt| (halt.into(), at))?;
        if at.fp >= WORDS || (at.fp >= WORDS / 8 && self.world.heap.wants_collection()) {
            self.spill(at.fp).map_err(|fault| (fault, at))?;
            let size = self.stack.top_frame(at).size;
            (0..size).for_each(|index| self.stack.words[1 + index].set(self.stack.get(at.fp + index)));
            at.fp = 1;
        }
        if self.world.heap.wants_collection() {
            self.fuel = self.fuel.map(|fuel| fuel.saturating_sub(COLLECTION_FUEL));
            self.collect(at).map_err(|fault| (fault, at))?;
        }
        Ok(at)
    }

    fn collect(&mut self, at: At) -> Result<()> {
        let (top, words) = (self.stack.top_frame(at), &self.stack.words);
        top.clean(words);
        Frame::all_below(words, at.fp).for_each(|frame| frame.clean(words));
        self.mark.as_ref().inspect(|mark| mark.keep_alive());
        let in_segments = self.stack.tail.depth * WORD_BYTES;
        let tail: &Slot = Slot::from_mut(&mut self.stack.tail.segment);
        // SAFETY: at a safe point, all that the program still needs is in its stack.
        Ok(unsafe { self.world.collect(words[..at.fp + top.size].iter().chain([tail]), in_segments) }?)
    }
}
