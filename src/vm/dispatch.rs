//! The dispatch loop. `ip` and `fp` stay in machine registers; see `compile::instruction` for the operands.
//!
//! The loop is compiled three times, so that a program pays for counting only if it is counted: one
//! instance is `METERED` by fuel, and one is also `INTERLEAVED`, for `parallel-execute`.
//!
//! A handler that ends normally has set `ip` to where its run goes on. Any other way out is a `continue`.

use super::{At, Function, Next, Pause, Stop, Vm, World};
use crate::compile::{Capture, Code, Instruction, Op, with_runs};
use crate::fault::Result;
use crate::number::{self, ZERO, quick};
use crate::value::environment::Global;
use crate::value::{Fixnum, Heap, Kind, Slot, Value, promise};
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

impl<W: World> Vm<W> {
    pub(super) fn dispatch<const INTERLEAVED: bool, const METERED: bool>(&mut self, start: At) -> Stop {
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
                        Ok(at) if METERED && self.burn_fuel() => return Stop::Paused(Pause::At(at)),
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
                    if METERED && self.burn_fuel() {
                        return Stop::Paused(Pause::At(here!()));
                    }
                    if fp as usize > self.world.heap.alarm.threshold.load(Ordering::Relaxed) {
                        hand_over!(self.safe_point(here!()));
                    }
                    keep_apart();
                }};
            }
            macro_rules! return_value {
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
                let mut i = &*ip;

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
                macro_rules! k {
                    () => {
                        Value::from_bits(i.payload)
                    };
                }
                macro_rules! small_k {
                    () => {
                        Value::from_bits(i.small_payload())
                    };
                }
                /// A constant that the compiler has made sure of, so that its tag needs no test.
                macro_rules! fixnum {
                    ($constant:expr) => {{
                        std::hint::assert_unchecked($constant.as_fixnum().is_some());
                        $constant
                    }};
                }
                macro_rules! set {
                    ($value:expr) => {{
                        register!(i.a).set($value);
                        ip = ip.add(1);
                        keep_apart();
                    }};
                }
                /// The value in an `Option`, or else this site's plain call.
                macro_rules! or_fall_back {
                    ($option:expr) => {
                        match $option {
                            Some(value) => value,
                            None => hand_over!(self.fall_back(here!(), None)),
                        }
                    };
                }
                /// Like `set!`, for a value that takes this many words of the nursery.
                macro_rules! set_new {
                    ($words:expr, $value:expr) => {{
                        if self.world.heap.has_room($words) {
                            set!($value)
                        } else {
                            cold_path();
                            register!(i.a).set($value);
                            poll_at!(ip.add(1))
                        }
                    }};
                }
                macro_rules! jump_if {
                    ($condition:expr) => {{
                        if $condition {
                            cold_path();
                            ip = ip.byte_offset(i.distance());
                            keep_apart();
                            continue;
                        }
                        ip = ip.add(1);
                        keep_apart();
                    }};
                }
                /// An operation on two fixnums, on flonums if it has a form for them, or else on any numbers.
                macro_rules! compute {
                    ($right:expr, $on_fixnums:ident, $general:path $(, $on_floats:tt)?) => {{
                        let (left, right) = (b!(), $right);
                        let result = match left.both_fixnums(right) {
                            Some((x, y)) if let Some(n) = Fixnum::$on_fixnums(x, y) => n.into(),
                            $(None if let Some((x, y)) = quick::floats(left, right)
                                && let Some(value) = Value::immediate_flonum(x $on_floats y) => value,)?
                            _ => hand_over!(self.compute(here!(), $general, left, right)),
                        };
                        set!(result)
                    }};
                }
                /// Jumps if a comparison of numbers comes out as `$wanted`.
                macro_rules! compare {
                    ($left:expr, $operator:tt, $right:expr, $general:ident, $wanted:expr) => {{
                        let (left, right) = ($left, $right);
                        if let Some((x, y)) = left.both_fixnums(right) {
                            jump_if!((x $operator y) == $wanted)
                        } else {
                            match quick::floats(left, right).filter(|(x, y)| !x.is_nan() && !y.is_nan()) {
                                Some((x, y)) => jump_if!((x $operator y) == $wanted),
                                None => jump_if!(or_fall_back!(quick::$general(left, right, i.count != 0)) == $wanted),
                            }
                            continue;
                        }
                    }};
                }
                macro_rules! direct_call {
                    ($arguments:expr) => {{
                        let function = std::mem::transmute::<usize, Function<W>>(i.payload as usize);
                        register!(i.a).set(or_fall_back!(function(&mut self.world, $arguments).ok()));
                        poll_at!(ip.add(1))
                    }};
                }
                /// Calls the procedure whose arguments are in the frame at `fp`.
                macro_rules! enter {
                    ($procedure:expr, $is_tail:expr) => {{
                        let procedure = $procedure;
                        let entry = match procedure.as_code() {
                            Some(code) if code.arity() == usize::from(i.count) => code.entry(),
                            Some(_) => hand_over!(self.unusual_call(here!(), procedure, $is_tail)),
                            None => hand_over!(self.call_other(here!(), procedure, $is_tail)),
                        };
                        register!(0).set(procedure);
                        poll_at!(entry)
                    }};
                }
                macro_rules! enter_global {
                    ($is_tail:expr) => {{
                        let (procedure, (arity, entry)) = (global!().value.get(), global!().shortcut());
                        if arity != usize::from(i.count) {
                            hand_over!(self.unusual_call(here!(), procedure, $is_tail))
                        }
                        register!(0).set(procedure);
                        poll_at!(entry.cast())
                    }};
                }
                macro_rules! open_frame {
                    () => {
                        let first = b!();
                        fp = fp.add(i.c.into());
                        (*fp.sub(1)).set(Value::of_address(i));
                        register!(1).set(first);
                    };
                }
                macro_rules! car {
                    () => {{
                        let car = or_fall_back!(b!().car());
                        register!(i.a).set(car);
                        car
                    }};
                }
                macro_rules! global {
                    () => {
                        &*(i.payload as *const Global)
                    };
                }
                macro_rules! captured {
                    ($index:expr) => {
                        register!(0).get().captured($index as usize).get()
                    };
                }

                macro_rules! handlers {
                    ({ $($op:ident => $handler:expr,)* } $($run:ident: $first:ident $($later:ident)+,)*) => {
                        macro_rules! handle {
                            $(($op) => { $handler };)*
                        }
                        match i.op {
                            $(Op::$op => handle!($op),)*
                            $(Op::$run => {
                                handle!($first);
                                // Another process may take its turn after any instruction.
                                if !INTERLEAVED {
                                    $(i = &*ip;
                                    handle!($later);)+
                                }
                            })*
                        }
                    };
                }

                with_runs!(handlers {
                    Move => set!(b!()),
                    MoveTwo => {
                        register!(i.a).set(b!());
                        register!(i.payload).set(c!());
                        ip = ip.add(1);
                    },
                    Load => set!(k!()),
                    LoadConstant => set!((*(i.payload as *const Slot)).get()),
                    Captured => set!(captured!(i.payload)),
                    CapturedBox => set!(captured!(i.payload).box_slot().get()),
                    Global => match global!().value.get() {
                        value if value.is_missing() => {
                            hand_over!(self.fall_back(here!(), Some((global!().name, value))))
                        }
                        value => set!(value),
                    },
                    SetGlobal => {
                        let (global, old) = (global!(), global!().value.get());
                        if !global.watched.get() {
                            self.world.heap.store(&global.value, b!());
                        } else if old == Value::UNBOUND {
                            hand_over!(self.fall_back(here!(), Some((global.name, old))));
                        } else {
                            global.define(&mut self.world.heap, b!());
                        }
                        // A tripped guard may have overwritten instructions, but never this one.
                        set!(if old == Value::UNASSIGNED { Value::UNSPECIFIC } else { old })
                    },
                    Define => {
                        global!().define(&mut self.world.heap, b!());
                        set!(Value::UNSPECIFIC)
                    },
                    MakeBox => set_new!(2, self.world.heap.object(Kind::Box, &[b!()])),
                    Unbox => set!(b!().box_slot().get()),
                    SetBox => {
                        let slot = b!().box_slot();
                        let old = slot.get();
                        self.world.heap.store(slot, c!());
                        set!(if old == Value::UNASSIGNED { Value::UNSPECIFIC } else { old })
                    },
                    Check => match b!() {
                        Value::UNASSIGNED => {
                            hand_over!(self.fall_back(here!(), k!().as_symbol().map(|name| (name, Value::UNASSIGNED))))
                        }
                        value => set!(value),
                    },
                    Closure => {
                        let code = &*(i.payload as *const Code);
                        let (captures, own) = (&*code.captures, register!(0).get());
                        let capture = move |index: usize| match *captures.get_unchecked(index) {
                            Capture::Register(register) => register!(register).get(),
                            Capture::Field(field) => own.captured(field.into()).get(),
                        };
                        set_new!(2 + captures.len(), self.world.heap.closure(code, captures.len(), capture))
                    },
                    Tie => {
                        self.world.heap.store(b!().captured(i.payload as usize), c!());
                        ip = ip.add(1);
                    },

                    Call => {
                        let procedure = register!(i.payload).get();
                        open_frame!();
                        enter!(procedure, false)
                    },
                    CallCaptured => {
                        let procedure = captured!(i.payload);
                        open_frame!();
                        enter!(procedure, false)
                    },
                    CallGlobal => {
                        open_frame!();
                        enter_global!(false)
                    },
                    TailCall => {
                        register!(i.a).set(b!());
                        enter!(c!(), true)
                    },
                    TailCallGlobal => {
                        register!(i.a).set(b!());
                        enter_global!(true)
                    },
                    Return => return_value!(b!()),
                    ReturnConstant => return_value!(k!()),
                    AddReturn => match b!().both_fixnums(c!()).and_then(|(x, y)| x.add(y)) {
                        Some(sum) => return_value!(sum.into()),
                        None => compute!(c!(), add, number::arithmetic::add, +),
                    },
                    ConsReturn => match self.world.heap.has_room(2) {
                        true => return_value!(self.world.heap.cons(b!(), c!())),
                        false => set_new!(2, self.world.heap.cons(b!(), c!())),
                    },
                    Mark => {
                        self.mark(here!());
                        ip = ip.add(1);
                    },

                    Jump => ip = ip.byte_offset(i.distance()),
                    Loop => poll_at!(ip.byte_offset(i.distance())),
                    Leave => ip = i.payload as *const Instruction,
                    Bail => hand_over!(self.fall_back(here!(), None)),
                    Underflow => hand_over!(self.underflow(register!(0).get()).and_then(|at| self.poll(at))),
                    Resume => hand_over!(Ok(self.end_trap(frame_index!(fp)))),

                    IfEq => jump_if!(b!() == c!()),
                    UnlessEq => jump_if!(b!() != c!()),
                    IfEqK => jump_if!(b!() == small_k!()),
                    UnlessEqK => jump_if!(b!() != small_k!()),
                    IfCarEqK => jump_if!(car!() == small_k!()),
                    UnlessCarEqK => jump_if!(car!() != small_k!()),
                    IfPair => jump_if!(b!().is_pair()),
                    UnlessPair => jump_if!(!b!().is_pair()),
                    IfSymbol => jump_if!(b!().as_symbol().is_some()),
                    UnlessSymbol => jump_if!(b!().as_symbol().is_none()),
                    IfNumber => jump_if!(number::is_number(b!())),
                    UnlessNumber => jump_if!(!number::is_number(b!())),
                    IfPromise => jump_if!(b!().unpack(Kind::Promise) == Some([small_k!()])),
                    UnlessPromise => jump_if!(b!().unpack(Kind::Promise) != Some([small_k!()])),
                    IfStream => jump_if!(promise::is_stream_pair(b!())),
                    UnlessStream => jump_if!(!promise::is_stream_pair(b!())),
                    IfRecord => jump_if!(b!().unpack(Kind::Record) == Some([c!()])),
                    UnlessRecord => jump_if!(b!().unpack(Kind::Record) != Some([c!()])),
                    IfSameChar => jump_if!(or_fall_back!(b!().is_same_char(c!()))),
                    UnlessSameChar => jump_if!(!or_fall_back!(b!().is_same_char(c!()))),
                    IfEqual => compare!(b!(), ==, c!(), equals, true),
                    UnlessEqual => compare!(b!(), ==, c!(), equals, false),
                    IfEqualK => compare!(b!(), ==, fixnum!(small_k!()), equals, true),
                    UnlessEqualK => compare!(b!(), ==, fixnum!(small_k!()), equals, false),
                    IfLess => compare!(b!(), <, c!(), less, true),
                    UnlessLess => compare!(b!(), <, c!(), less, false),
                    IfLessK => compare!(b!(), <, fixnum!(small_k!()), less, true),
                    UnlessLessK => compare!(b!(), <, fixnum!(small_k!()), less, false),
                    IfGreaterK => compare!(fixnum!(small_k!()), <, b!(), less, true),
                    UnlessGreaterK => compare!(fixnum!(small_k!()), <, b!(), less, false),
                    IfOdd => jump_if!(or_fall_back!(b!().as_fixnum()) & 1 == 1),
                    UnlessOdd => jump_if!(or_fall_back!(b!().as_fixnum()) & 1 == 0),

                    Add => compute!(c!(), add, number::arithmetic::add, +),
                    AddK => compute!(fixnum!(k!()), add, number::arithmetic::add, +),
                    Subtract => compute!(c!(), subtract, number::arithmetic::subtract, -),
                    Multiply => compute!(c!(), multiply, multiply_numbers, *),
                    MultiplyK => compute!(k!(), multiply, multiply_numbers, *),
                    Divide => compute!(c!(), divide, divide_by_nonzero, /),
                    DivideK => compute!(k!(), divide, divide_by_nonzero, /),
                    Quotient => compute!(c!(), quotient, number::integer::quotient),
                    QuotientK => compute!(k!(), quotient, number::integer::quotient),
                    Remainder => compute!(c!(), remainder, number::integer::remainder),
                    RemainderK => compute!(k!(), remainder, number::integer::remainder),
                    Modulo => compute!(c!(), modulo, number::integer::modulo),
                    ModuloK => compute!(k!(), modulo, number::integer::modulo),
                    Abs => set!(or_fall_back!(quick::abs(b!()))),

                    Cons => set_new!(2, self.world.heap.cons(b!(), c!())),
                    ConsK => set_new!(2, self.world.heap.cons(b!(), k!())),
                    Car => set!(or_fall_back!(b!().car())),
                    Cdr => set!(or_fall_back!(b!().cdr())),
                    Cadr => set!(or_fall_back!(b!().cdr().and_then(Value::car))),
                    Cddr => set!(or_fall_back!(b!().cdr().and_then(Value::cdr))),
                    Caddr => set!(or_fall_back!(b!().cdr().and_then(Value::cdr).and_then(Value::car))),
                    Path => set!(or_fall_back!(b!().follow(i.count).ok())),
                    SetCar => {
                        self.world.heap.store(&or_fall_back!(b!().pair_slots())[0], c!());
                        set!(Value::UNSPECIFIC)
                    },
                    SetCdr => {
                        self.world.heap.store(&or_fall_back!(b!().pair_slots())[1], c!());
                        set!(Value::UNSPECIFIC)
                    },
                    VectorRef => set!(or_fall_back!(b!().element(c!())).get()),
                    VectorLength => set!(Value::count(or_fall_back!(b!().fields(Kind::Vector)).len())),
                    VectorSet => {
                        self.world.heap.store(or_fall_back!(b!().element(c!())), register!(i.count).get());
                        set!(Value::UNSPECIFIC)
                    },
                    StringRef => set!(or_fall_back!(b!().as_string().and_then(|it| it.get(c!().as_index()?))).get().into()),
                    StringLength => set!(Value::count(or_fall_back!(b!().as_string()).len())),
                    RecordRef => {
                        set!(
                            or_fall_back!(b!().fields(Kind::Record).and_then(|fields| fields.get(i.payload as usize)))
                                .get()
                        )
                    },
                    Delay => set_new!(3, self.world.heap.object(Kind::Promise, &[promise::DELAYED, b!()])),
                    PromiseValue => set!(or_fall_back!(b!().unpack::<2>(Kind::Promise))[1]),
                    Fulfil => set!(or_fall_back!(promise::fulfil(&mut self.world.heap, b!(), c!()))),
                    Primitive1 => direct_call!(&[b!()]),
                    Primitive2 => direct_call!(&[b!(), c!()]),
                    Primitive3 => direct_call!(&[b!(), c!(), register!(i.count).get()]),
                    PrimitiveMany => direct_call!(std::slice::from_raw_parts(fp.add(i.b.into()).cast(), i.count.into())),
                });
            }
        }
    }

    /// Uses up a unit of fuel, and says whether there was none.
    #[inline(always)]
    fn burn_fuel(&mut self) -> bool {
        self.fuel.as_mut().is_some_and(|fuel| std::mem::replace(fuel, fuel.saturating_sub(1)) == 0)
    }

    /// Finishes an arithmetic instruction on numbers that live in the heap.
    #[inline(never)]
    fn compute(&mut self, at: At, operation: fn(&mut Heap, Value, Value) -> Result, left: Value, right: Value) -> Next {
        let Ok(value) = operation(&mut self.world.heap, left, right) else { return self.fall_back(at, None) };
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
