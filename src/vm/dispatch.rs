//! The dispatch loop. `ip` and `fp` stay in machine registers; see `compile::instruction` for the operands.
//!
//! The loop is compiled twice. Only the instance that `parallel-execute` runs counts instructions.

use super::arithmetic::{self, fixnums};
use super::{At, Next, Stop, Vm};
use crate::compile::{Capture, Code, Instruction, Op};
use crate::fault::Result;
use crate::number::{self, ZERO};
use crate::primitives::{Function, promises};
use crate::value::environment::Global;
use crate::value::{Heap, Kind, Slot, Value};
use std::hint::cold_path;
use std::sync::atomic::Ordering;

/// Stops the optimiser from merging the ends of handlers, which adds jumps, and from turning a
/// branch, which the processor can predict, into a conditional move.
#[inline(always)]
fn keep_apart() {
    // SAFETY: there is no instruction.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    unsafe {
        std::arch::asm!("", options(nomem, nostack, preserves_flags));
    }
}

impl Vm {
    pub(super) fn dispatch<const INTERLEAVED: bool>(&mut self, start: At) -> Stop {
        let alarm = self.runtime.heap.alarm.clone();
        let threshold = &alarm.threshold;
        let mut ip = start.ip;
        let mut fp: *const Slot = self.stack.words.as_ptr().wrapping_add(start.fp);

        // SAFETY, for the whole loop. `ip` is in code that the closure in register 0 keeps alive, and
        // that code owns or holds whatever its instructions point to. The compiler names no register
        // beyond the stack's slack, reads none before writing it, and knows which hold boxes and closures.
        unsafe {
            macro_rules! register {
                ($index:expr) => {
                    (*fp.add($index as usize))
                };
            }
            macro_rules! frame_index {
                ($fp:expr) => {
                    $fp.offset_from_unsigned(self.stack.words.as_ptr())
                };
            }
            macro_rules! here {
                () => {
                    At { ip, fp: frame_index!(fp) }
                };
            }
            /// Lets safe code take over, and goes on where it says.
            macro_rules! hand_over {
                ($next:expr) => {{
                    cold_path();
                    let next: Next = $next;
                    match next {
                        Ok(at) => (ip, fp) = (at.ip, self.stack.words.as_ptr().add(at.fp)),
                        Err(stop) => return stop,
                    }
                    continue;
                }};
            }
            /// Goes to an instruction by way of a safe point.
            macro_rules! poll_at {
                ($ip:expr) => {{
                    ip = $ip;
                    if fp as usize > threshold.load(Ordering::Relaxed) {
                        hand_over!(self.safe_point(here!()));
                    }
                    keep_apart();
                    continue;
                }};
            }
            macro_rules! give {
                ($value:expr) => {{
                    let value = $value;
                    let call = (*fp.sub(1)).get().bits() as *const Instruction;
                    fp = fp.sub((*call).c.into());
                    register!((*call).a).set(value);
                    ip = call.add(1);
                    keep_apart();
                }};
            }

            loop {
                if INTERLEAVED {
                    if self.quantum == 0 {
                        match self.preempt(here!()) {
                            Ok(at) => (ip, fp) = (at.ip, self.stack.words.as_ptr().add(at.fp)),
                            Err(stop) => return stop,
                        }
                    } else {
                        self.quantum -= 1;
                    }
                }
                debug_assert!(frame_index!(fp) < self.stack.words.len());
                let i = &*ip;

                macro_rules! b {
                    () => {
                        register!(i.b).get()
                    };
                }
                macro_rules! c {
                    () => {
                        register!(i.c).get()
                    };
                }
                macro_rules! set {
                    ($value:expr) => {{
                        register!(i.a).set($value);
                        ip = ip.add(1);
                        keep_apart();
                    }};
                }
                /// The value in an `Option`, or else this site's plain call.
                macro_rules! sure {
                    ($option:expr) => {
                        match $option {
                            Some(value) => value,
                            None => hand_over!(self.stumble(here!(), None)),
                        }
                    };
                }
                /// Like `set!`, for a value that takes this many words of the nursery.
                macro_rules! set_new {
                    ($words:expr, $value:expr) => {{
                        if self.runtime.heap.has_room($words) {
                            set!($value)
                        } else {
                            cold_path();
                            register!(i.a).set($value);
                            poll_at!(ip.add(1))
                        }
                    }};
                }
                macro_rules! jump_if {
                    ($condition:expr) => {
                        if $condition {
                            ip = ip.byte_offset(i.distance());
                            keep_apart();
                        } else {
                            ip = ip.add(1);
                            keep_apart();
                        }
                    };
                }
                /// An operation on two fixnums, on flonums if it has a form for them, or else on any numbers.
                macro_rules! compute {
                    ($right:expr, $on_fixnums:ident, $general:path $(, $on_floats:tt)?) => {{
                        let (left, right) = (b!(), $right);
                        if left.are_fixnums(right) {
                            if let Some(n) = fixnums::$on_fixnums(left.bits() as i64, right.bits() as i64) {
                                set!(Value::from_bits(n as u64));
                                continue;
                            }
                        } else {
                            cold_path();
                            $(if let Some((x, y)) = arithmetic::floats(left, right)
                                && let Some(value) = Value::immediate_flonum(x $on_floats y)
                            {
                                set!(value);
                                continue;
                            })?
                        }
                        hand_over!(self.compute(here!(), $general, left, right))
                    }};
                }
                /// Jumps if a comparison of numbers comes out as `$wanted`.
                macro_rules! compare {
                    ($left:expr, $operator:tt, $right:expr, $general:ident, $wanted:expr) => {{
                        let (left, right) = ($left, $right);
                        if left.are_fixnums(right) {
                            jump_if!(((left.bits() as i64) $operator (right.bits() as i64)) == $wanted)
                        } else {
                            cold_path();
                            match arithmetic::floats(left, right).filter(|(x, y)| !x.is_nan() && !y.is_nan()) {
                                Some((x, y)) => jump_if!((x $operator y) == $wanted),
                                None => jump_if!(sure!(arithmetic::$general(left, right, i.count != 0)) == $wanted),
                            }
                        }
                    }};
                }
                macro_rules! direct_call {
                    ($($argument:expr),*) => {{
                        let function = std::mem::transmute::<usize, Function>(i.wide as usize);
                        register!(i.a).set(sure!(function(&mut self.runtime, &[$($argument),*]).ok()));
                        poll_at!(ip.add(1))
                    }};
                }
                /// Calls the procedure whose arguments are in the frame at `fp`.
                macro_rules! enter {
                    ($procedure:expr, $is_tail:expr) => {{
                        let procedure = $procedure;
                        if let Some(code) = procedure.as_code()
                            && code.arity.get() == usize::from(i.count)
                        {
                            register!(0).set(procedure);
                            poll_at!(code.entry.get())
                        }
                        cold_path();
                        hand_over!(self.unusual_call(here!(), procedure, $is_tail))
                    }};
                }
                macro_rules! enter_global {
                    ($is_tail:expr) => {{
                        let (procedure, (arity, entry)) = (global!().value.get(), global!().shortcut.get());
                        if arity != usize::from(i.count) {
                            hand_over!(self.unusual_call(here!(), procedure, $is_tail))
                        }
                        register!(0).set(procedure);
                        poll_at!(entry)
                    }};
                }
                macro_rules! open_frame {
                    () => {
                        let first = b!();
                        fp = fp.add(i.c.into());
                        (*fp.sub(1)).set(Value::from_bits(ip as u64));
                        register!(1).set(first);
                    };
                }
                macro_rules! car {
                    () => {{
                        let car = sure!(b!().car());
                        register!(i.a).set(car);
                        car
                    }};
                }
                macro_rules! global {
                    () => {
                        &*(i.wide as *const Global)
                    };
                }
                macro_rules! captured {
                    ($index:expr) => {
                        register!(0).get().known_field(Kind::Closure, $index as usize).get()
                    };
                }

                match i.op {
                    Op::Move => set!(b!()),
                    Op::MoveTwo => {
                        register!(i.a).set(b!());
                        register!(i.wide).set(c!());
                        ip = ip.add(1);
                    }
                    Op::Load => set!(i.constant()),
                    Op::LoadConstant => set!((*(i.wide as *const Slot)).get()),
                    Op::Captured => set!(captured!(i.wide)),
                    Op::CapturedBox => set!(captured!(i.wide).known_field(Kind::Box, 0).get()),
                    Op::Global => match global!().value.get() {
                        value if value.is_missing() => hand_over!(self.stumble(here!(), Some((global!().name, value)))),
                        value => set!(value),
                    },
                    Op::SetGlobal => {
                        let (global, old) = (global!(), global!().value.get());
                        if !global.watched.get() {
                            self.runtime.heap.store(&global.value, b!());
                        } else if old == Value::UNBOUND {
                            hand_over!(self.stumble(here!(), Some((global.name, old))));
                        } else {
                            global.define(&mut self.runtime.heap, b!());
                        }
                        // A tripped guard may have overwritten instructions, but never this one.
                        set!(if old == Value::UNASSIGNED { Value::UNSPECIFIC } else { old })
                    }
                    Op::Define => {
                        global!().define(&mut self.runtime.heap, b!());
                        set!(Value::UNSPECIFIC)
                    }
                    Op::MakeBox => set_new!(2, self.runtime.heap.object(Kind::Box, &[b!()])),
                    Op::Unbox => set!(b!().known_field(Kind::Box, 0).get()),
                    Op::SetBox => {
                        let slot = b!().known_field(Kind::Box, 0);
                        let old = slot.get();
                        self.runtime.heap.store(slot, c!());
                        set!(if old == Value::UNASSIGNED { Value::UNSPECIFIC } else { old })
                    }
                    Op::Check => match b!() {
                        Value::UNASSIGNED => hand_over!(
                            self.stumble(here!(), i.constant().as_symbol().map(|name| (name, Value::UNASSIGNED)))
                        ),
                        value => set!(value),
                    },
                    Op::Closure => {
                        let code = &*(i.wide as *const Code);
                        let capture = move |index: usize| match *code.captures.get_unchecked(index) {
                            Capture::Register(register) => register!(register).get(),
                            Capture::Field(field) => captured!(field),
                        };
                        set_new!(2 + code.captures.len(), self.runtime.heap.closure(code, code.captures.len(), capture))
                    }
                    Op::Tie => {
                        self.runtime.heap.store(b!().known_field(Kind::Closure, i.wide as usize), c!());
                        ip = ip.add(1);
                    }

                    Op::Call => {
                        let procedure = register!(i.wide).get();
                        open_frame!();
                        enter!(procedure, false)
                    }
                    Op::CallCaptured => {
                        let procedure = captured!(i.wide);
                        open_frame!();
                        enter!(procedure, false)
                    }
                    Op::CallGlobal => {
                        open_frame!();
                        enter_global!(false)
                    }
                    Op::TailCall => {
                        register!(i.a).set(b!());
                        enter!(c!(), true)
                    }
                    Op::TailCallGlobal => {
                        register!(i.a).set(b!());
                        enter_global!(true)
                    }
                    Op::Return => give!(b!()),
                    Op::ReturnConstant => give!(i.constant()),
                    Op::AddReturn => match b!().scaled_fixnums(c!()).and_then(|(x, y)| fixnums::add(x, y)) {
                        Some(sum) => give!(Value::from_bits(sum as u64)),
                        None => compute!(c!(), add, number::arithmetic::add, +),
                    },
                    Op::ConsReturn if self.runtime.heap.has_room(2) => give!(self.runtime.heap.cons(b!(), c!())),
                    Op::Mark => {
                        self.mark(here!());
                        ip = ip.add(1);
                    }

                    Op::Jump => ip = ip.byte_offset(i.distance()),
                    Op::Loop => {
                        register!(i.a).set(b!());
                        poll_at!(ip.byte_offset(i.distance()))
                    }
                    Op::Leave => ip = i.wide as *const Instruction,
                    Op::Bail => hand_over!(self.stumble(here!(), None)),
                    Op::Underflow => hand_over!(self.underflow(register!(0).get()).and_then(|at| self.poll(at))),
                    Op::Resume => hand_over!(Ok(self.resume(frame_index!(fp)))),

                    Op::IfEq => jump_if!(b!() == c!()),
                    Op::UnlessEq => jump_if!(b!() != c!()),
                    Op::IfEqK => jump_if!(b!() == i.small_constant()),
                    Op::UnlessEqK => jump_if!(b!() != i.small_constant()),
                    Op::IfCarEqK => jump_if!(car!() == i.small_constant()),
                    Op::UnlessCarEqK => jump_if!(car!() != i.small_constant()),
                    Op::IfPair => jump_if!(b!().is_pair()),
                    Op::UnlessPair => jump_if!(!b!().is_pair()),
                    Op::IfSymbol => jump_if!(b!().as_symbol().is_some()),
                    Op::UnlessSymbol => jump_if!(b!().as_symbol().is_none()),
                    Op::IfNumber => jump_if!(number::is_number(b!())),
                    Op::UnlessNumber => jump_if!(!number::is_number(b!())),
                    Op::IfPromise => jump_if!(b!().unpack(Kind::Promise) == Some([i.small_constant()])),
                    Op::UnlessPromise => jump_if!(b!().unpack(Kind::Promise) != Some([i.small_constant()])),
                    Op::IfStream => jump_if!(promises::is_stream_pair(b!())),
                    Op::UnlessStream => jump_if!(!promises::is_stream_pair(b!())),
                    Op::IfRecord => jump_if!(b!().unpack(Kind::Record) == Some([c!()])),
                    Op::UnlessRecord => jump_if!(b!().unpack(Kind::Record) != Some([c!()])),
                    Op::IfEqual => compare!(b!(), ==, c!(), equals, true),
                    Op::UnlessEqual => compare!(b!(), ==, c!(), equals, false),
                    Op::IfEqualK => compare!(b!(), ==, i.small_constant(), equals, true),
                    Op::UnlessEqualK => compare!(b!(), ==, i.small_constant(), equals, false),
                    Op::IfLess => compare!(b!(), <, c!(), less, true),
                    Op::UnlessLess => compare!(b!(), <, c!(), less, false),
                    Op::IfLessK => compare!(b!(), <, i.small_constant(), less, true),
                    Op::UnlessLessK => compare!(b!(), <, i.small_constant(), less, false),
                    Op::IfGreaterK => compare!(i.small_constant(), <, b!(), less, true),
                    Op::UnlessGreaterK => compare!(i.small_constant(), <, b!(), less, false),
                    Op::IfOdd => jump_if!(sure!(b!().as_fixnum()) & 1 == 1),
                    Op::UnlessOdd => jump_if!(sure!(b!().as_fixnum()) & 1 == 0),

                    Op::Add => compute!(c!(), add, number::arithmetic::add, +),
                    Op::AddK => compute!(i.constant(), add, number::arithmetic::add, +),
                    Op::Subtract => compute!(c!(), subtract, number::arithmetic::subtract, -),
                    Op::SubtractK => compute!(i.constant(), subtract, number::arithmetic::subtract, -),
                    Op::Multiply => compute!(c!(), multiply, multiply_numbers, *),
                    Op::MultiplyK => compute!(i.constant(), multiply, multiply_numbers, *),
                    Op::Divide => compute!(c!(), divide, divide_by_nonzero, /),
                    Op::DivideK => compute!(i.constant(), divide, divide_by_nonzero, /),
                    Op::Quotient => compute!(c!(), quotient, number::integer::quotient),
                    Op::QuotientK => compute!(i.constant(), quotient, number::integer::quotient),
                    Op::Remainder => compute!(c!(), remainder, number::integer::remainder),
                    Op::RemainderK => compute!(i.constant(), remainder, number::integer::remainder),
                    Op::Modulo => compute!(c!(), modulo, number::integer::modulo),
                    Op::ModuloK => compute!(i.constant(), modulo, number::integer::modulo),
                    Op::Abs => set!(sure!(arithmetic::abs(b!()))),

                    Op::Cons | Op::ConsReturn => set_new!(2, self.runtime.heap.cons(b!(), c!())),
                    Op::ConsK => set_new!(2, self.runtime.heap.cons(b!(), i.constant())),
                    Op::Car => set!(sure!(b!().car())),
                    Op::Cdr => set!(sure!(b!().cdr())),
                    Op::Cadr => set!(sure!(b!().cdr().and_then(Value::car))),
                    Op::Caddr => set!(sure!(b!().cdr().and_then(Value::cdr).and_then(Value::car))),
                    Op::Path => set!(sure!(b!().follow(i.count).ok())),
                    Op::SetCar => {
                        self.runtime.heap.store(&sure!(b!().pair_slots())[0], c!());
                        set!(Value::UNSPECIFIC)
                    }
                    Op::SetCdr => {
                        self.runtime.heap.store(&sure!(b!().pair_slots())[1], c!());
                        set!(Value::UNSPECIFIC)
                    }
                    Op::VectorRef => set!(sure!(b!().element(c!())).get()),
                    Op::VectorLength => set!(Value::count(sure!(b!().fields(Kind::Vector)).len())),
                    Op::VectorSet => {
                        self.runtime.heap.store(sure!(b!().element(c!())), register!(i.count).get());
                        set!(Value::UNSPECIFIC)
                    }
                    Op::RecordRef => {
                        set!(sure!(b!().fields(Kind::Record).and_then(|fields| fields.get(i.wide as usize))).get())
                    }
                    Op::Delay => set_new!(3, self.runtime.heap.object(Kind::Promise, &[promises::DELAYED, b!()])),
                    Op::PromiseValue => set!(sure!(b!().unpack::<2>(Kind::Promise))[1]),
                    Op::Fulfil => set!(sure!(promises::fulfil(&mut self.runtime.heap, b!(), c!()))),
                    Op::Primitive1 => direct_call!(b!()),
                    Op::Primitive2 => direct_call!(b!(), c!()),
                    Op::Primitive3 => direct_call!(b!(), c!(), register!(i.count).get()),
                }
            }
        }
    }

    /// Finishes an arithmetic instruction on numbers that live in the heap.
    #[inline(never)]
    fn compute(&mut self, at: At, operation: fn(&mut Heap, Value, Value) -> Result, left: Value, right: Value) -> Next {
        let Ok(value) = operation(&mut self.runtime.heap, left, right) else { return self.stumble(at, None) };
        self.stack.words[at.fp + usize::from(at.instruction().a)].set(value);
        self.poll(At { ip: at.ip.wrapping_add(1), ..at })
    }
}

/// What an exact zero does as a divisor depends on the dialect, so that is left to the real `/`.
fn divide_by_nonzero(heap: &mut Heap, a: Value, b: Value) -> Result {
    if b == ZERO {
        Err(crate::fault::Problem::DivisionByZero("/").into())
    } else {
        number::arithmetic::divide(heap, a, b)
    }
}

/// Whether an exact zero hides a wrong operand depends on their order, so that is left to the real `*`.
fn multiply_numbers(heap: &mut Heap, a: Value, b: Value) -> Result {
    if number::is_number(b) { number::arithmetic::multiply(heap, a, b) } else { Err(crate::fault::wrong_type(b)) }
}
