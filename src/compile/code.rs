//! Compiled procedures. Instructions never move, so return addresses are plain pointers.
//!
//! The heap owns every `Code`, and a collection frees those that no closure uses.

use super::analysis::{Analysis, Loops};
use super::generate::Generator;
use super::instruction::Register;
use super::site::Site;
use super::{Compiler, Instruction};
use crate::expand::core::{Form, Lambda, Variable};
use crate::fault::Result;
use crate::source::Span;
use crate::value::{CodeHead, Compiled, Heap, Root, Symbol, Value};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

/// How many registers a liveness mask covers. Any beyond it count as live, and always hold a value.
pub const TRACKED_REGISTERS: usize = 64;

/// Up to this many parameters, code can fill in those that a call leaves out by itself.
pub const MOST_DEFAULTED: usize = 16;

/// What the collector and the error reports need to know of an instruction.
#[derive(Clone, Copy)]
pub struct Note {
    /// The registers whose values are needed from this instruction on.
    pub live: u64,
    /// The registers in use.
    pub top: Register,
    pub span: Span,
    /// The procedure that it belongs to, which may be a loop inside the code's own.
    pub procedure: Option<Symbol>,
    pub site: Option<u32>,
}

impl Note {
    /// The size of a frame that is stopped here.
    pub fn frame_size(&self) -> usize {
        usize::from(self.top).max(self.live.ilog2() as usize + 1)
    }
}

pub struct Listing {
    pub instructions: Box<[Cell<Instruction>]>,
    pub notes: Box<[Note]>,
}

impl Listing {
    pub fn address(&self, index: usize) -> *const Instruction {
        self.instructions.as_ptr().cast::<Instruction>().wrapping_add(index)
    }

    /// Out of range if the instruction is not one of these.
    #[inline]
    pub fn index(&self, address: *const Instruction) -> usize {
        (address as usize).wrapping_sub(self.address(0) as usize) / size_of::<Instruction>()
    }

    #[inline]
    fn note(&self, address: *const Instruction) -> Option<&Note> {
        self.notes.get(self.index(address))
    }
}

/// Where the maker of a closure finds a value to capture.
#[derive(Clone, Copy)]
pub enum Capture {
    Register(Register),
    /// A field of its own closure.
    Field(Register),
}

pub struct Body {
    pub listing: Listing,
    pub has_runs: Cell<bool>,
    pub sites: Vec<Site>,
    /// The code that its instructions make closures of.
    pub _inner: Vec<Rc<Code>>,
}

/// What kind of thing some code is.
pub enum Role {
    /// A top-level form.
    Form,
    /// A procedure outside all local scopes, whose body means the same anywhere.
    Closed,
    Inner(Box<Surroundings>),
    /// It is never compiled. Each closure holds first a procedure, which is called with it and the arguments.
    Interpreted,
}

/// Where an inner procedure's free variables have gone, so that a closure can be shown as it was written.
pub struct Surroundings {
    /// The variable for each field of the closure.
    pub captured: Vec<Rc<Variable>>,
    pub own_name: Option<Rc<Variable>>,
    /// The procedures around it that have no closure to capture.
    pub loops: Loops,
}

#[repr(C)]
pub struct Code {
    head: CodeHead,
    /// The number of arguments with which a call may jump straight to `entry`. No number will do if
    /// the code is not compiled yet, is traced, or has optional parameters.
    arity: Cell<usize>,
    pub(super) entry: Cell<*const Instruction>,
    pub captures: Box<[Capture]>,
    pub lambda: Rc<Lambda>,
    pub role: Role,
    pub is_bundled: bool,
    /// The procedure that is called in its place.
    tracer: RefCell<Option<Root>>,
    pub(super) body: OnceCell<Box<Body>>,
    pub(super) this: Weak<Code>,
}

// SAFETY: no other type is code. It starts with its head, and `new` has it adopted.
unsafe impl Compiled for Code {
    fn head(&self) -> &CodeHead {
        &self.head
    }
}

impl Value {
    #[inline(always)]
    pub fn as_code<'h>(self) -> Option<&'h Code> {
        self.code()
    }
}

impl Code {
    pub(super) fn new(heap: &mut Heap, lambda: Rc<Lambda>, captures: Vec<Capture>, role: Role) -> Rc<Code> {
        let (arity, entry) = (Cell::new(usize::MAX), Cell::new(std::ptr::null()));
        let head = CodeHead::new(lambda.name, !lambda.origin.is_library(), lambda.pool.clone());
        let (tracer, body) = Default::default();
        let code = Rc::new_cyclic(|this| Code {
            this: this.clone(),
            arity,
            entry,
            captures: captures.into(),
            head,
            is_bundled: lambda.origin.is_bundled(),
            lambda,
            role,
            tracer,
            body,
        });
        heap.adopt(code.clone());
        code
    }

    /// A closure of new code, with nothing captured.
    pub fn closure(heap: &mut Heap, lambda: Rc<Lambda>, role: Role) -> Value {
        let code = Code::new(heap, lambda, Vec::new(), role);
        heap.closure(&*code, 0, |_| Value::FALSE)
    }

    pub fn is_form(&self) -> bool {
        matches!(self.role, Role::Form)
    }

    #[inline(always)]
    pub fn arity(&self) -> usize {
        self.arity.get()
    }

    /// Where a call starts once it has all its parameters.
    #[inline(always)]
    pub fn entry(&self) -> *const Instruction {
        self.entry.get()
    }

    pub fn is_compiled(&self) -> bool {
        !self.entry.get().is_null()
    }

    /// Runs a form that only defines a procedure or a small constant, as most do, without compiling it.
    pub fn define_at_once(&self, heap: &mut Heap) -> Option<Value> {
        let (global, value, result) = self.lambda.body.as_definition().filter(|_| self.is_form())?;
        let value = match &value.form {
            Form::Lambda(lambda) => Code::closure(heap, lambda.clone(), Role::Closed),
            Form::Immediate(value) => *value,
            _ => return None,
        };
        global.define(heap, value);
        Some(result)
    }

    pub fn compile(&self, compiler: Compiler<'_>) -> Result<()> {
        let analysis = Analysis::of(&self.lambda, self.is_form());
        let mut generator = Generator::new(compiler, &analysis, &self.lambda, 0);
        generator.procedure(&self.lambda, None, self.is_form());
        generator.install(self)
    }

    /// Where a call with this many arguments can start, if it needs nothing done for it.
    pub fn entry_for(&self, count: usize) -> Option<*const Instruction> {
        let Lambda { parameters, required, has_rest, .. } = &*self.lambda;
        let is_defaulted = (*required..=parameters.len() - usize::from(*has_rest)).contains(&count)
            && parameters.len() <= MOST_DEFAULTED;
        let is_plain =
            self.arity.get() == count || (is_defaulted && self.is_compiled() && self.tracer.borrow().is_none());
        is_plain.then(|| self.entry.get().wrapping_sub(parameters.len() - count))
    }

    pub fn tracer(&self) -> Option<Root> {
        self.tracer.borrow().clone()
    }

    pub fn set_tracer(&self, tracer: Option<Root>) {
        self.tracer.replace(tracer);
        self.update_arity();
    }

    pub(super) fn update_arity(&self) {
        let is_plain = self.is_compiled() && self.tracer.borrow().is_none();
        self.arity.set(self.lambda.fixed_arity().filter(|_| is_plain).unwrap_or(usize::MAX));
    }

    /// The note for an instruction of this code.
    #[inline]
    pub fn note(&self, address: *const Instruction) -> Option<&Note> {
        let body = self.body.get()?;
        body.listing.note(address).or_else(|| body.sites.iter().find_map(|site| site.plain.get()?.note(address)))
    }
}
