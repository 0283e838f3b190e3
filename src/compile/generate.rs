//! Code generation for each core form but calls and branches. One generator makes one procedure.
//!
//! Local variables live in registers. A closure copies what it captures, and the generator learns
//! what that is as it goes: a variable that it has not bound must come from outside.

use super::analysis::{Analysis, Group};
use super::assembler::{Assembler, Label, MOST_REGISTERS, Operand, Target, bits};
use super::code::{Body, MOST_DEFAULTED, Role, Surroundings};
use super::instruction::Register;
use super::site::Site;
use super::{Capture, Code, Compiler, Op};
use crate::expand::core::{Expr, Form, Lambda, Statement, Variable};
use crate::fault::{Fault, Problem, Result};
use crate::value::environment::Global;
use crate::value::{Pool, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// One level of source may be this many levels of core forms.
const LEVELS_PER_FORM: usize = 4;

/// Where a variable's value is, or its box if it has one.
#[derive(Clone, Copy, PartialEq)]
pub enum Location {
    Operand(Operand),
    /// A field of the running closure.
    Field(Register),
}

pub struct Generator<'r> {
    pub compiler: Compiler<'r>,
    pub analysis: &'r Analysis<'r>,
    pub out: Assembler,
    pub locations: FxHashMap<*const Variable, Location>,
    /// For each procedure that became a loop: where it starts, and its first parameter.
    pub loops: FxHashMap<*const Variable, (Label, Register)>,
    captured: Vec<Rc<Variable>>,
    pub sites: Vec<Site>,
    /// Each cell that a site bets on, with the site's number.
    pub bets: Vec<(Rc<Global>, usize)>,
    inner: Vec<Rc<Code>>,
    pool: Pool,
    pub right_to_left: bool,
    pub is_bundled: bool,
    depth: usize,
    fault: Option<Fault>,
}

impl<'r> Generator<'r> {
    pub fn new(compiler: Compiler<'r>, analysis: &'r Analysis<'r>, lambda: &Lambda, depth: usize) -> Generator<'r> {
        let (right_to_left, is_bundled) = (lambda.origin.dialect.right_to_left, lambda.origin.is_bundled());
        let (out, locations, loops, captured, sites, bets, inner) = Default::default();
        Generator {
            compiler,
            analysis,
            out,
            locations,
            loops,
            captured,
            sites,
            bets,
            inner,
            pool: lambda.pool.clone(),
            right_to_left,
            is_bundled,
            depth,
            fault: None,
        }
    }

    /// Generates a procedure that is known inside itself as `own_name`.
    pub fn procedure(&mut self, lambda: &Lambda, own_name: Option<&Rc<Variable>>, is_form: bool) {
        self.out.overflowed = lambda.parameters.len() >= MOST_REGISTERS.into();
        if self.out.overflowed {
            return;
        }
        (self.out.top, self.out.procedure) = (1 + lambda.parameters.len() as Register, lambda.name);
        if lambda.parameters.len() <= MOST_DEFAULTED {
            // A call that leaves arguments out starts at the first of these that it needs.
            for register in lambda.required as Register + 1..self.out.top {
                let is_rest = lambda.has_rest && register + 1 == self.out.top;
                self.out.load(register, Operand::Constant(if is_rest { Value::NIL } else { Value::DEFAULT }));
            }
        }
        own_name.inspect(|variable| self.locate_at(variable, Operand::Register(0)));
        self.bind_all(&lambda.parameters, 1);
        if is_form && lambda.origin.source.is_some() {
            // A form of a file keeps its frame, so that backtraces end with it.
            let result = self.operand(&lambda.body);
            self.out.deliver(result, Target::Return);
        } else {
            self.expression(&lambda.body, Target::Return);
        }
    }

    pub fn install(mut self, code: &Code) -> Result<()> {
        if self.out.overflowed {
            self.fault =
                Some(Problem::Limit(format!("a procedure may have at most {MOST_REGISTERS} variables")).into());
        }
        self.fault.map_or(Ok(()), Err)?;
        let needs: Vec<_> = self.sites.iter_mut().map(|site| site.settle(&self.out)).collect();
        let body = code.body.get_or_init(|| {
            Box::new(Body {
                listing: self.out.finish(&needs),
                has_runs: true.into(),
                sites: self.sites,
                _inner: self.inner,
            })
        });
        let Lambda { parameters, required, .. } = &*code.lambda;
        code.entry.set(body.listing.address(if parameters.len() <= MOST_DEFAULTED {
            parameters.len() - required
        } else {
            0
        }));
        debug_assert!(
            code.note(code.entry.get()).is_some_and(|note| note.live & !bits(0..=parameters.len() as Register) == 0),
            "the collector would follow what an earlier frame left in a register"
        );
        code.update_arity();
        self.bets.iter().for_each(|&(ref global, site)| global.guard(code.this.clone(), site));
        Ok(())
    }

    pub fn locate_at(&mut self, variable: &Rc<Variable>, operand: Operand) {
        self.locations.insert(Rc::as_ptr(variable), Location::Operand(operand));
    }

    /// Binds a variable whose value is in a register of its own.
    fn bind(&mut self, variable: &Rc<Variable>, register: Register) {
        if self.analysis.is_boxed(variable) {
            self.out.emit(Op::MakeBox.of(register, register, 0));
        }
        self.locate_at(variable, Operand::Register(register));
    }

    pub fn bind_all(&mut self, variables: &[Rc<Variable>], first: Register) {
        variables.iter().zip(first..=Register::MAX).for_each(|(variable, register)| self.bind(variable, register));
    }

    pub fn locate(&mut self, variable: &Rc<Variable>) -> Location {
        *self.locations.entry(Rc::as_ptr(variable)).or_insert_with(|| {
            self.captured.push(variable.clone());
            self.out.overflowed |= self.captured.len() >= MOST_REGISTERS.into();
            Location::Field(self.captured.len() as Register)
        })
    }

    /// The operand that an expression already is, with no code.
    pub fn ready(&self, expr: &Expr) -> Option<Operand> {
        match &expr.form {
            Form::Immediate(value) => Some(Operand::Constant(*value)),
            Form::Local(variable) if self.analysis.is_plain(variable) => {
                match self.locations.get(&Rc::as_ptr(variable)) {
                    Some(&Location::Operand(operand)) => Some(operand),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    pub fn operand(&mut self, expr: &Expr) -> Operand {
        self.ready(expr).unwrap_or_else(|| Operand::Register(self.fresh(expr)))
    }

    /// Evaluates into a new register.
    fn fresh(&mut self, expr: &Expr) -> Register {
        let register = self.out.reserve();
        self.expression(expr, Target::Register(register));
        register
    }

    pub fn register(&mut self, expr: &Expr) -> Register {
        let operand = self.operand(expr);
        self.out.in_register(operand)
    }

    pub fn expression(&mut self, expr: &Expr, target: Target) {
        self.within(expr, |this| this.form(expr, target));
    }

    /// Runs `generate` for `expr`, and gives back the registers that it took.
    pub fn within(&mut self, expr: &Expr, generate: impl FnOnce(&mut Self)) {
        if let Err(fault) = self.compiler.nesting_limit.check(self.depth / LEVELS_PER_FORM) {
            self.fault = Some(fault);
            return;
        }
        let saved = (self.out.top, self.out.span, self.depth);
        self.depth += 1;
        if self.out.site.is_none() {
            self.out.span = expr.span;
        }
        generate(self);
        (self.out.top, self.out.span, self.depth) = saved;
    }

    fn form(&mut self, expr: &Expr, target: Target) {
        match &expr.form {
            Form::Immediate(value) => self.out.deliver(Operand::Constant(*value), target),
            Form::Constant(constant) => {
                // The procedure that a site copies may die before the site does.
                let own = self.out.site.map(|_| self.pool.add(self.compiler.heap, constant.get()));
                let slot = own.as_ref().unwrap_or(constant).slot();
                self.out.produce(Op::LoadConstant.of(0, 0, 0).with_address(slot), target);
            }
            Form::Local(variable) => self.local(variable, target),
            Form::Global(global) => self.out.produce(Op::Global.of(0, 0, 0).with_address(Rc::as_ptr(global)), target),
            Form::SetLocal(variable, value) => self.assign(variable, value, target),
            Form::SetGlobal(global, value) | Form::Define(global, value) => {
                let op = if matches!(expr.form, Form::Define(..)) { Op::Define } else { Op::SetGlobal };
                let value = self.register(value);
                self.out.produce(op.of(0, value, 0).with_address(Rc::as_ptr(global)), target);
            }
            Form::If(clauses, otherwise, _) => self.conditional(clauses, otherwise, target),
            Form::And(operands) => self.junction(operands, false, target),
            Form::Or(operands) => self.junction(operands, true, target),
            Form::Lambda(lambda) if self.analysis.is_closed(lambda) => {
                let code = Code::new(self.compiler.heap, lambda.clone(), Vec::new(), Role::Closed);
                self.closure(code, target);
            }
            Form::Lambda(lambda) => {
                let code = self.inner(lambda, None);
                self.closure(code, target);
            }
            Form::Block(statements, result) => self.block(statements, result, target),
            Form::Call(operator, operands) => self.call(operator, operands, target),
        }
    }

    fn assign(&mut self, variable: &Rc<Variable>, value: &Expr, target: Target) {
        let value = self.register(value);
        let place = self.box_of(variable);
        self.out.produce(Op::SetBox.of(0, place, value), target);
    }

    fn box_of(&mut self, variable: &Rc<Variable>) -> Register {
        match self.locate(variable) {
            Location::Operand(operand) => self.out.in_register(operand),
            Location::Field(index) => {
                let register = self.out.reserve();
                self.out.emit(Op::Captured.of(register, 0, 0).with(index.into()));
                register
            }
        }
    }

    fn local(&mut self, variable: &Rc<Variable>, target: Target) {
        let unchecked = self.analysis.is_checked(variable).then(|| self.out.reserve());
        let first = unchecked.map_or(target, Target::Register);
        match (self.locate(variable), self.analysis.is_boxed(variable)) {
            (Location::Operand(operand), false) => self.out.deliver(operand, first),
            (Location::Field(index), false) => self.out.produce(Op::Captured.of(0, 0, 0).with(index.into()), first),
            (Location::Field(index), true) => self.out.produce(Op::CapturedBox.of(0, 0, 0).with(index.into()), first),
            _ => {
                let place = self.box_of(variable);
                self.out.produce(Op::Unbox.of(0, place, 0), first);
            }
        }
        if let Some(register) = unchecked {
            self.out.produce(Op::Check.of(0, register, 0).with(Value::from(variable.name).bits()), target);
        }
    }

    fn block(&mut self, statements: &[Statement], result: &Expr, target: Target) {
        for statement in statements {
            if let Statement::Define(variable, _) = statement
                && self.analysis.is_boxed(variable)
            {
                let register = self.out.in_register(Operand::Constant(Value::UNASSIGNED));
                self.bind(variable, register);
            }
        }
        statements.iter().for_each(|statement| self.statement(statement));
        self.procedures_before(result);
        self.expression(result, target);
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(bindings) => {
                self.bind_values(self.order(bindings.len()).map(|index| (&bindings[index].0, &bindings[index].1)))
            }
            Statement::Evaluate(expr) => {
                self.procedures_before(expr);
                self.expression(expr, Target::Nowhere);
            }
            Statement::Define(variable, value) => {
                self.procedures_before(value);
                if self.analysis.is_boxed(variable) {
                    self.within(value, |this| this.assign(variable, value, Target::Nowhere));
                } else if !matches!(value.form, Form::Lambda(_)) {
                    self.bind_values([(variable, value)]);
                }
            }
        }
    }

    /// Evaluates all the values, and then binds.
    fn bind_values<'e>(&mut self, bindings: impl IntoIterator<Item = (&'e Rc<Variable>, &'e Expr)>) {
        let mut own = Vec::new();
        for (variable, value) in bindings {
            match self.ready(value) {
                Some(same @ Operand::Register(_)) if !self.analysis.is_boxed(variable) => {
                    self.locate_at(variable, same)
                }
                _ => own.push((variable, self.fresh(value))),
            }
        }
        own.into_iter().for_each(|(variable, register)| self.bind(variable, register));
    }

    fn procedures_before(&mut self, form: &Expr) {
        self.analysis.procedures_before(form).inspect(|group| self.procedures(group));
    }

    /// Makes closures that may capture each other. One that is captured before it is made is tied in afterwards.
    fn procedures(&mut self, group: &Group<'_>) {
        let closures: Vec<_> =
            group.iter().rev().filter(|(variable, _)| self.analysis.as_loop(variable).is_none()).collect();
        let first = self.out.top;
        for (variable, _) in &closures {
            let register = self.out.reserve();
            self.locate_at(variable, Operand::Register(register));
        }
        let mut ties = Vec::new();
        for ((variable, lambda), register) in closures.into_iter().zip(first..self.out.top) {
            let code = self.inner(lambda, Some(variable));
            for (field, &capture) in (1..).zip(&code.captures) {
                if let Capture::Register(later) = capture
                    && later > register
                {
                    self.out.load(later, Operand::Constant(Value::FALSE));
                    ties.push(Op::Tie.of(0, register, later).with(field));
                }
            }
            self.closure(code, Target::Register(register));
        }
        ties.into_iter().for_each(|tie| self.out.emit(tie));
    }

    fn nested(&mut self, lambda: &Lambda) -> Generator<'_> {
        Generator::new(Compiler { heap: self.compiler.heap, ..self.compiler }, self.analysis, lambda, self.depth)
    }

    fn inner(&mut self, lambda: &Rc<Lambda>, own_name: Option<&Rc<Variable>>) -> Rc<Code> {
        let mut inner = self.nested(lambda);
        inner.procedure(lambda, own_name, false);
        let Generator { out, captured, sites, bets, inner, fault, .. } = inner;
        let capture = |variable| match self.locate(variable) {
            Location::Field(index) => Capture::Field(index),
            _ => Capture::Register(self.box_of(variable)),
        };
        let captures = captured.iter().map(capture).collect();
        let surroundings = Surroundings { captured, own_name: own_name.cloned(), loops: self.analysis.loops.clone() };
        let code = Code::new(self.compiler.heap, lambda.clone(), captures, Role::Inner(Box::new(surroundings)));
        let installed = Generator { out, sites, bets, inner, fault, ..self.nested(lambda) }.install(&code);
        self.fault = self.fault.take().or(installed.err());
        code
    }

    fn closure(&mut self, code: Rc<Code>, target: Target) {
        let reads = bits(
            code.captures
                .iter()
                .filter_map(|&capture| if let Capture::Register(register) = capture { Some(register) } else { None }),
        );
        self.out.produce_reading(Op::Closure.of(0, 0, 0).with_address(Rc::as_ptr(&code)), reads, target);
        self.inner.push(code);
    }
}
