//! Calls that become sites: primitives that have an instruction or can be called directly, and
//! small procedures made of nothing else.

use super::Role;
use super::assembler::{Label, Operand, Target, bits};
use super::generate::Generator;
use super::instruction::Register;
use super::site::Site;
use super::{Instruction, Op};
use crate::expand::core::{Expr, Form, Lambda, Statement};
use crate::number::{ONE, ZERO};
use crate::value::environment::Global;
use crate::value::list::path_of;
use crate::value::{Effect, Value, promise};
use std::cell::OnceCell;
use std::rc::Rc;

/// How many forms a procedure may have, with those that it calls, to be copied in.
const SIZE_BUDGET: usize = 48;
/// The most operands of a call that is inlined.
const MOST_OPERANDS: usize = 12;
/// Sites stay below this register, so that a third operand fits an instruction's `count`.
const HIGHEST_REGISTER: Register = 100;

enum Inline {
    Test(Test),
    /// With its second operand, if that is implied.
    Arithmetic(Op, Option<Value>),
    Square,
    List,
    Simple(Op),
    Path(u8),
    RecordRef,
    Primitive(Value),
    Procedure(Rc<Lambda>),
}

/// A predicate, by the conditional jumps for it: `[if true, if false]`.
#[derive(Clone, Copy)]
enum Test {
    Unary([Op; 2]),
    Binary([Op; 2]),
    /// Whether it is a promise in this state.
    Promise(Value),
    /// `eq?`, with the second operand if it is implied.
    Same(Option<Value>),
    Equal(Option<Value>),
    /// `<`, or `>` if swapped; or their negations.
    Less {
        swapped: bool,
        negated: bool,
        implied: Option<Value>,
    },
}

fn classify(value: Value, operands: &[Expr]) -> Option<Inline> {
    let (primitive, count) = (value.as_primitive()?, operands.len());
    let has_immediate = || operands.iter().any(|operand| matches!(operand.form, Form::Immediate(_)));
    let less = |swapped, negated, implied| Inline::Test(Test::Less { swapped, negated, implied });
    Some(match (primitive.name, count) {
        ("eq?", 2) => Inline::Test(Test::Same(None)),
        ("eqv?" | "equal?", 2) if has_immediate() => Inline::Test(Test::Same(None)),
        ("null?" | "stream-null?" | "empty-stream?", 1) => Inline::Test(Test::Same(Some(Value::NIL))),
        ("not", 1) => Inline::Test(Test::Same(Some(Value::FALSE))),
        ("default-object?", 1) => Inline::Test(Test::Same(Some(Value::DEFAULT))),
        ("pair?", 1) => Inline::Test(Test::Unary([Op::IfPair, Op::UnlessPair])),
        ("symbol?", 1) => Inline::Test(Test::Unary([Op::IfSymbol, Op::UnlessSymbol])),
        ("number?", 1) => Inline::Test(Test::Unary([Op::IfNumber, Op::UnlessNumber])),
        ("odd?", 1) => Inline::Test(Test::Unary([Op::IfOdd, Op::UnlessOdd])),
        ("even?", 1) => Inline::Test(Test::Unary([Op::UnlessOdd, Op::IfOdd])),
        ("stream-pair?", 1) => Inline::Test(Test::Unary([Op::IfStream, Op::UnlessStream])),
        ("%forced?", 1) => Inline::Test(Test::Promise(promise::FORCED)),
        ("%delayed?", 1) => Inline::Test(Test::Promise(promise::DELAYED)),
        ("%record?", 2) => Inline::Test(Test::Binary([Op::IfRecord, Op::UnlessRecord])),
        ("char=?", 2) => Inline::Test(Test::Binary([Op::IfSameChar, Op::UnlessSameChar])),
        ("=", 2) => Inline::Test(Test::Equal(None)),
        ("zero?", 1) => Inline::Test(Test::Equal(Some(ZERO))),
        ("<", 2) => less(false, false, None),
        (">", 2) => less(true, false, None),
        (">=", 2) => less(false, true, None),
        ("<=", 2) => less(true, true, None),
        ("negative?", 1) => less(false, false, Some(ZERO)),
        ("positive?", 1) => less(true, false, Some(ZERO)),
        ("+", 2..=6) => Inline::Arithmetic(Op::Add, None),
        ("-", 2) => Inline::Arithmetic(Op::Subtract, None),
        ("*", 2..=6) => Inline::Arithmetic(Op::Multiply, None),
        ("/", 2) => Inline::Arithmetic(Op::Divide, None),
        ("quotient", 2) => Inline::Arithmetic(Op::Quotient, None),
        ("remainder", 2) => Inline::Arithmetic(Op::Remainder, None),
        ("modulo", 2) => Inline::Arithmetic(Op::Modulo, None),
        ("1+", 1) => Inline::Arithmetic(Op::Add, Some(ONE)),
        ("-1+", 1) => Inline::Arithmetic(Op::Subtract, Some(ONE)),
        ("square", 1) => Inline::Square,
        ("abs", 1) => Inline::Simple(Op::Abs),
        ("list", 1..=6) => Inline::List,
        ("cons", 2) => Inline::Simple(Op::Cons),
        ("car", 1) => Inline::Simple(Op::Car),
        ("cdr", 1) => Inline::Simple(Op::Cdr),
        ("cadr", 1) => Inline::Simple(Op::Cadr),
        ("cddr", 1) => Inline::Simple(Op::Cddr),
        ("caddr", 1) => Inline::Simple(Op::Caddr),
        ("vector-length", 1) => Inline::Simple(Op::VectorLength),
        ("%fulfil!", 2) => Inline::Simple(Op::Fulfil),
        ("set-car!", 2) => Inline::Simple(Op::SetCar),
        ("set-cdr!", 2) => Inline::Simple(Op::SetCdr),
        ("vector-ref", 2) => Inline::Simple(Op::VectorRef),
        ("vector-set!", 3) => Inline::Simple(Op::VectorSet),
        ("string-ref", 2) => Inline::Simple(Op::StringRef),
        ("string-length", 1) => Inline::Simple(Op::StringLength),
        ("%record-ref", 2) => Inline::RecordRef,
        ("%delay", 1) => Inline::Simple(Op::Delay),
        ("%promise-value", 1) => Inline::Simple(Op::PromiseValue),
        (name, 1) if let Some(path) = path_of(name) => Inline::Path(path),
        (_, 1..=MOST_OPERANDS) if primitive.accepts(count) && primitive.effect <= Effect::Mutates => {
            Inline::Primitive(value)
        }
        _ => return None,
    })
}

/// The operation that has its second operand built in, and the constant for it.
fn with_constant(op: Op, k: Value) -> Option<(Op, Value)> {
    Some(match op {
        Op::Add => (Op::AddK, Value::fixnum(k.as_fixnum()?)?),
        Op::Subtract if k != ZERO => (Op::AddK, Value::fixnum(-k.as_fixnum()?)?),
        Op::Multiply => (Op::MultiplyK, k),
        Op::Divide => (Op::DivideK, k),
        Op::Quotient => (Op::QuotientK, k),
        Op::Remainder => (Op::RemainderK, k),
        Op::Modulo => (Op::ModuloK, k),
        Op::Cons => (Op::ConsK, k),
        _ => return None,
    })
}

/// How a call of `callee` can be inlined within `budget`. Only a call that
/// `is_last` in its site may have an effect.
fn inlining(callee: &Global, operands: &[Expr], budget: &mut usize, is_last: bool) -> Option<Inline> {
    let (value, count) = (callee.value.get(), operands.len());
    if let Some(primitive) = value.as_primitive() {
        return classify(value, operands).filter(|_| is_last || primitive.effect == Effect::None);
    }
    let code = value.as_code().filter(|code| {
        matches!(code.role, Role::Closed) && code.tracer().is_none() && code.lambda.fixed_arity() == Some(count)
    })?;
    let lambda = &code.lambda;
    let is_small = count <= MOST_OPERANDS && !is_rare(&lambda.body) && fits(&lambda.body, budget, is_last);
    is_small.then(|| Inline::Procedure(lambda.clone()))
}

/// Whether this is a call that a site leaves to the real procedure: one that fails, or is marked `%rarely`.
fn is_rare(expr: &Expr) -> bool {
    let Form::Call(operator, _) = &expr.form else { return false };
    let Form::Global(callee) = &operator.form else { return false };
    callee.value.get().as_primitive().is_some_and(|primitive| primitive.effect == Effect::Rare)
}

/// What fits has no assignment and no procedure inside, so it needs no analysis.
fn fits(expr: &Expr, budget: &mut usize, is_last: bool) -> bool {
    let Some(left) = budget.checked_sub(1) else { return false };
    *budget = left;
    match &expr.form {
        Form::Immediate(_) | Form::Constant(_) | Form::Global(_) | Form::Local(_) => !expr.is_unassigned(),
        Form::If(clauses, otherwise, _) => {
            clauses.iter().all(|(test, then)| fits(test, budget, false) && fits(then, budget, is_last))
                && fits(otherwise, budget, is_last)
        }
        Form::And(operands) | Form::Or(operands) => operands.iter().all(|operand| fits(operand, budget, false)),
        Form::Block(statements, result) => {
            let binds = |statement: &Statement| {
                let Statement::Let(bindings) = statement else { return false };
                bindings.iter().all(|(_, value)| fits(value, budget, false))
            };
            statements.iter().all(binds) && fits(result, budget, is_last)
        }
        Form::Call(..) if is_rare(expr) => true,
        Form::Call(operator, operands) if let Form::Global(callee) = &operator.form => {
            operands.iter().all(|operand| fits(operand, budget, false))
                && inlining(callee, operands, budget, is_last).is_some()
        }
        _ => false,
    }
}

/// A call that will become a site, or part of one.
struct Plan<'e> {
    inline: Inline,
    callee: &'e Rc<Global>,
    operands: &'e [Expr],
    /// The `not`s around it, innermost first.
    wrappers: Vec<Rc<Global>>,
}

impl Generator<'_> {
    /// The callee and the operands, if this is a call of a global that is looked up last.
    fn global_call<'e>(&self, expr: &'e Expr) -> Option<(&'e Rc<Global>, &'e [Expr])> {
        let Form::Call(operator, operands) = &expr.form else { return None };
        let Form::Global(callee) = &operator.form else { return None };
        (!self.is_read_early(operator, operands)).then_some((callee, operands))
    }

    fn plan<'e>(&self, mut callee: &'e Rc<Global>, mut operands: &'e [Expr]) -> Option<Plan<'e>> {
        if self.out.site.is_none() && self.out.top > HIGHEST_REGISTER {
            return None;
        }
        let mut inline = inlining(callee, operands, &mut { SIZE_BUDGET }, true)?;
        let mut wrappers = Vec::new();
        if let Inline::Test(Test::Same(Some(Value::FALSE))) = inline
            && let Some((inner, inner_operands)) = self.global_call(&operands[0])
            && let Some(test @ (Inline::Test(_) | Inline::Procedure(_))) =
                inlining(inner, inner_operands, &mut { SIZE_BUDGET }, false)
        {
            wrappers.push(callee.clone());
            (inline, callee, operands) = (test, inner, inner_operands);
        }
        Some(Plan { inline, callee, operands, wrappers })
    }

    /// Generates a call in line, if it can be.
    pub fn inline(&mut self, callee: &Rc<Global>, operands: &[Expr], target: Target) -> bool {
        if let Some(plan) = self.plan(callee, operands) {
            self.site(plan, target, None);
        } else if let Some(site) = self.out.site {
            self.bets.push((callee.clone(), site as usize));
            self.out.emit(Op::Bail.of(0, 0, 0));
        } else if let ([operand], Some("%rarely")) =
            (operands, callee.value.get().as_primitive().map(|primitive| primitive.name))
        {
            self.expression(operand, target);
        } else {
            return false;
        }
        true
    }

    /// An operand of `or`: a true value goes to the target, and a false one jumps.
    pub fn deliver_unless_false(&mut self, expr: &Expr, target: Target, if_false: Label) {
        let plan = self.global_call(expr).and_then(|(callee, operands)| self.plan(callee, operands));
        if let Some(plan) = plan.filter(|plan| matches!(plan.inline, Inline::Test(_))) {
            return self.site(plan, target, Some(if_false));
        }
        let value = self.operand(expr);
        self.out.deliver(value, Target::Jump(false, if_false));
        self.out.deliver(value, target);
    }

    fn site(&mut self, Plan { inline, callee, operands, wrappers }: Plan<'_>, target: Target, if_false: Option<Label>) {
        let mut values = vec![Operand::Register(0); operands.len()];
        for index in self.order(operands.len()) {
            values[index] = self.operand(&operands[index]);
        }
        let outer = self.out.site;
        let number = outer.map_or(self.sites.len(), |number| number as usize);
        self.bets.extend([callee].into_iter().chain(&wrappers).map(|global| (global.clone(), number)));
        let is_negated = !wrappers.is_empty();
        if outer.is_none() {
            let (callee, operands, top, start, end) =
                (callee.clone(), values.clone(), self.out.top, self.out.here(), self.out.label());
            self.sites.push(Site {
                callee,
                operands,
                wrappers,
                target,
                if_false,
                top,
                start,
                end,
                positions: [0; 3],
                plain: OnceCell::new(),
            });
            self.out.site = Some(number as u32);
        }
        match (&inline, target, if_false) {
            (_, _, Some(label)) => {
                self.operation(&inline, &values, Target::Jump(is_negated, label));
                self.out.deliver(Operand::Constant(Value::TRUE), target);
            }
            (_, Target::Jump(truth, label), _) => {
                self.operation(&inline, &values, Target::Jump(truth != is_negated, label))
            }
            _ if is_negated || matches!(inline, Inline::Test(_)) => {
                let (otherwise, end) = (self.out.label(), self.out.label());
                self.operation(&inline, &values, Target::Jump(is_negated, otherwise));
                self.out.deliver(Operand::Constant(Value::TRUE), target);
                self.out.jump(end);
                self.out.place(otherwise);
                self.out.deliver(Operand::Constant(Value::FALSE), target);
                self.out.place(end);
            }
            _ => self.operation(&inline, &values, target),
        }
        if outer.is_none() {
            // A site needs an instruction of its own, to be overwritten when a guard trips.
            let Site { start, end, .. } = self.sites[number];
            self.out.place(end);
            if self.out.position(start) == self.out.position(end) {
                self.out.emit(Op::Move.of(0, 0, 0));
                self.out.place(end);
            }
            self.out.site = None;
        }
    }

    fn operation(&mut self, inline: &Inline, values: &[Operand], target: Target) {
        match *inline {
            Inline::Test(test) => {
                if let Target::Jump(truth, label) = target {
                    let jump = self.test(test, values, truth);
                    self.out.emit_jump(jump, label);
                }
            }
            Inline::Arithmetic(op, implied) => {
                let rest: Vec<Operand> = values[1..].iter().copied().chain(implied.map(Operand::Constant)).collect();
                self.chain(values[0], &rest, target, |this, left, right| match (left, right) {
                    (Operand::Constant(_), Operand::Register(_)) if matches!(op, Op::Add | Op::Multiply) => {
                        this.binary(op, right, left)
                    }
                    _ => this.binary(op, left, right),
                });
            }
            Inline::Square => self.operation(&Inline::Arithmetic(Op::Multiply, None), &[values[0]; 2], target),
            Inline::List | Inline::Simple(Op::Cons) => {
                let end = matches!(inline, Inline::List).then_some(Operand::Constant(Value::NIL));
                let backwards: Vec<Operand> = end.into_iter().chain(values.iter().rev().copied()).collect();
                self.chain(backwards[0], &backwards[1..], target, |this, rest, item| this.binary(Op::Cons, item, rest));
            }
            Inline::Simple(op) => self.simple(op.of(0, 0, 0), values, target),
            Inline::Path(path) => self.simple(Op::Path.of(0, 0, 0).counting(path), values, target),
            Inline::RecordRef => match values[1] {
                Operand::Constant(index) if let Some(index) = index.as_count() => {
                    self.simple(Op::RecordRef.of(0, 0, 0).with(1 + index as u64), &values[..1], target)
                }
                _ => self.out.emit(Op::Bail.of(0, 0, 0)),
            },
            Inline::Primitive(primitive) => {
                let Some(function) = (self.compiler.function_of)(primitive) else {
                    return self.out.emit(Op::Bail.of(0, 0, 0));
                };
                if let Some(op) = [Op::Primitive1, Op::Primitive2, Op::Primitive3].get(values.len() - 1) {
                    return self.simple(op.of(0, 0, 0).with(function as u64), values, target);
                }
                let row: Vec<Register> = values.iter().map(|_| self.out.reserve()).collect();
                row.iter().zip(values).for_each(|(&register, &value)| self.out.load(register, value));
                let call = Op::PrimitiveMany.of(0, row[0], 0).counting(row.len() as u8).with(function as u64);
                self.out.produce_reading(call, bits(row), target);
            }
            Inline::Procedure(ref lambda) => {
                // A procedure can be copied into a rare branch of its own, so the copy gets its own locations.
                let outer = std::mem::take(&mut self.locations);
                lambda.parameters.iter().zip(values).for_each(|(parameter, &value)| self.locate_at(parameter, value));
                self.expression(&lambda.body, target);
                self.locations = outer;
            }
        }
    }

    /// Folds operands with the instruction that `step` makes.
    fn chain(
        &mut self,
        mut so_far: Operand,
        rest: &[Operand],
        target: Target,
        step: impl Fn(&mut Self, Operand, Operand) -> Instruction,
    ) {
        let Some((&last, middle)) = rest.split_last() else { return };
        for &next in middle {
            let (instruction, register) = (step(self, so_far, next), self.out.reserve());
            self.out.produce(instruction, Target::Register(register));
            so_far = Operand::Register(register);
        }
        let instruction = step(self, so_far, last);
        self.out.produce(instruction, target);
    }

    fn binary(&mut self, op: Op, left: Operand, right: Operand) -> Instruction {
        let left = self.out.in_register(left);
        match right {
            Operand::Constant(k) if let Some((op, k)) = with_constant(op, k) => op.of(0, left, 0).with(k.bits()),
            _ => op.of(0, left, self.out.in_register(right)),
        }
    }

    /// An instruction with up to three operands, all in registers.
    fn simple(&mut self, instruction: Instruction, values: &[Operand], target: Target) {
        let registers: Vec<Register> = values.iter().map(|&value| self.out.in_register(value)).collect();
        let Ok(count) = registers.get(2).map_or(Ok(instruction.count), |&third| u8::try_from(third)) else {
            return self.out.emit(Op::Bail.of(0, 0, 0));
        };
        let instruction =
            Instruction { b: registers[0], c: registers.get(1).copied().unwrap_or(0), count, ..instruction };
        self.out.produce_reading(instruction, bits(registers), target);
    }

    /// The instruction that jumps if the test's result is `truth`.
    fn test(&mut self, test: Test, values: &[Operand], truth: bool) -> Instruction {
        let second = |implied: Option<Value>| implied.map_or_else(|| values[1], Operand::Constant);
        let small = |operand| {
            let Operand::Constant(k) = operand else { return None };
            (Instruction::is_small(k) && (matches!(test, Test::Same(_)) || k.as_fixnum().is_some())).then_some(k)
        };
        // Each triple has the jumps for two registers, for a constant on the right, and for one on the left.
        let (jumps, left, right, negated) = match test {
            Test::Unary(jumps) => return jumps[usize::from(!truth)].of(0, self.out.in_register(values[0]), 0),
            Test::Promise(state) => {
                let op = if truth { Op::IfPromise } else { Op::UnlessPromise };
                return op.of(0, self.out.in_register(values[0]), 0).with(state.bits());
            }
            Test::Binary(jumps) => {
                let op = jumps[usize::from(!truth)];
                return op.of(0, self.out.in_register(values[0]), self.out.in_register(values[1]));
            }
            Test::Same(implied) => (
                [[Op::IfEq, Op::UnlessEq], [Op::IfEqK, Op::UnlessEqK], [Op::IfEqK, Op::UnlessEqK]],
                values[0],
                second(implied),
                false,
            ),
            Test::Equal(implied) => (
                [[Op::IfEqual, Op::UnlessEqual], [Op::IfEqualK, Op::UnlessEqualK], [Op::IfEqualK, Op::UnlessEqualK]],
                values[0],
                second(implied),
                false,
            ),
            Test::Less { swapped, negated, implied } => {
                let (left, right) = if swapped { (second(implied), values[0]) } else { (values[0], second(implied)) };
                (
                    [
                        [Op::IfLess, Op::UnlessLess],
                        [Op::IfLessK, Op::UnlessLessK],
                        [Op::IfGreaterK, Op::UnlessGreaterK],
                    ],
                    left,
                    right,
                    negated,
                )
            }
        };
        let which = usize::from(truth == negated);
        let jump = match (small(left), small(right)) {
            (_, Some(k)) => jumps[1][which].of(0, self.out.in_register(left), 0).with(k.bits()),
            (Some(k), _) => jumps[2][which].of(0, self.out.in_register(right), 0).with(k.bits()),
            _ => jumps[0][which].of(0, self.out.in_register(left), self.out.in_register(right)),
        };
        jump.counting(negated.into())
    }
}
