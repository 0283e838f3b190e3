//! Core forms as Scheme data, for the model evaluator and the stepper. `scheme/model/syntax.scm` has their shapes.

use super::Runtime;
use crate::compile::{Code, Role};
use crate::expand::core::{Expr, Form, Lambda, Statement, Variable, Written};
use crate::source::Span;
use crate::value::environment::Global;
use crate::value::{Foreign, Kind, Value};
use crate::vm::{Place, World};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Cell(pub Rc<Global>);

impl Foreign for Cell {}

impl Foreign for Place {}

struct Reflector<'r> {
    runtime: &'r mut Runtime,
    /// By their addresses.
    variables: FxHashMap<Value, Value>,
    /// The innermost procedure.
    lambda: &'r Lambda,
    is_form: bool,
    sites: usize,
}

/// A procedure as `(lambda-node captured loops)`, where the two lists pair its free variables with their
/// values and with lambda nodes. It uses the variables that are `known` from other procedures.
pub fn procedure(runtime: &mut Runtime, procedure: Value, code: &Code, known: Value) -> Value {
    let identified = |variable: Value| Some((variable.unpack::<3>(Kind::Vector)?[2], variable));
    let variables = known.items().filter_map(identified).collect();
    let mut reflector = Reflector { runtime, variables, lambda: &code.lambda, is_form: false, sites: 0 };
    let node = reflector.lambda(&code.lambda);
    let (mut captured, mut loops) = (Vec::new(), Vec::new());
    if let Role::Inner(around) = &code.role {
        let values = procedure.captures().iter().map(|slot| slot.get()).chain([procedure]);
        for (variable, value) in around.captured.iter().chain(&around.own_name).zip(values) {
            captured.push(reflector.binding(variable, value));
        }
        for (variable, lambda) in around.loops.iter() {
            let node = reflector.lambda(lambda);
            loops.push(reflector.binding(variable, node));
        }
    }
    let parts = [node, runtime.heap.list(&captured), runtime.heap.list(&loops)];
    runtime.heap.list(&parts)
}

pub fn form(runtime: &mut Runtime, lambda: &Lambda) -> Value {
    Reflector { runtime, variables: FxHashMap::default(), lambda, is_form: true, sites: 0 }.expression(&lambda.body)
}

/// Where the model evaluator was last in the user's code, and the procedure that it called there.
pub fn whereabouts(runtime: &mut Runtime) -> Option<(Place, Value)> {
    let [site, procedure] = runtime.library_value("%whereabouts").fields(Kind::Vector)?.first_chunk()?;
    Some((site.replace(Value::FALSE).cdr()?.as_foreign::<Place>()?.clone(), procedure.get()))
}

impl<'r> Reflector<'r> {
    fn node(&mut self, tag: &str, fields: &[Value]) -> Value {
        let (tag, fields) = (self.runtime.symbol(tag), self.runtime.heap.list(fields));
        self.runtime.heap.cons(tag, fields)
    }

    fn each<T>(&mut self, items: impl IntoIterator<Item = T>, reflect: impl Fn(&mut Self, T) -> Value) -> Value {
        let values: Vec<Value> = items.into_iter().map(|item| reflect(self, item)).collect();
        self.runtime.heap.list(&values)
    }

    fn variable(&mut self, variable: &Rc<Variable>) -> Value {
        let address = Value::of_address(&**variable);
        let fields = [variable.name.into(), variable.is_temporary.into(), address];
        *self.variables.entry(address).or_insert_with(|| self.runtime.heap.object(Kind::Vector, &fields))
    }

    fn binding(&mut self, variable: &Rc<Variable>, value: Value) -> Value {
        let variable = self.variable(variable);
        self.runtime.heap.cons(variable, value)
    }

    /// A number that grows along the text, and the place if it is the user's.
    fn site(&mut self, span: Span) -> Value {
        let (origin, procedure) = (self.lambda.origin.clone(), self.lambda.name);
        let place =
            (!origin.is_bundled()).then_some(Place { origin, span, procedure, is_top_level: self.is_form, times: 1 });
        let place = place.map_or(Value::FALSE, |place| self.runtime.heap.foreign(place));
        self.sites += 1;
        self.runtime.heap.cons(Value::count(self.sites), place)
    }

    fn is_backwards(&self) -> Value {
        self.lambda.origin.dialect.right_to_left.into()
    }

    /// A node that refers to a variable, or stores `value` in it.
    fn access(&mut self, tag: &str, target: Value, value: Option<&'r Expr>, span: Span) -> Value {
        let value = value.map_or(Value::FALSE, |value| self.expression(value));
        let fields = [target, self.site(span), value];
        self.node(tag, &fields)
    }

    fn local(&mut self, tag: &str, variable: &Rc<Variable>, value: Option<&'r Expr>, span: Span) -> Value {
        let variable = self.variable(variable);
        self.access(tag, variable, value, span)
    }

    fn global(&mut self, tag: &str, global: &Rc<Global>, value: Option<&'r Expr>, span: Span) -> Value {
        let cell = self.runtime.heap.foreign(Cell(global.clone()));
        self.access(tag, cell, value, span)
    }

    fn expression(&mut self, expr: &'r Expr) -> Value {
        let span = expr.span;
        match &expr.form {
            Form::Immediate(value) => self.node("constant", &[*value]),
            Form::Constant(constant) => self.node("constant", &[constant.get()]),
            Form::Local(variable) => self.local("local", variable, None, span),
            Form::Global(global) => self.global("global", global, None, span),
            Form::SetLocal(variable, value) => self.local("set-local", variable, Some(value), span),
            Form::SetGlobal(global, value) => self.global("set-global", global, Some(value), span),
            Form::Define(global, value) => self.global("define-global", global, Some(value), span),
            Form::If(clauses, otherwise, written) => {
                let clauses = self.each(clauses, |this, (test, then)| {
                    let (test, then) = (this.expression(test), this.expression(then));
                    this.runtime.heap.cons(test, then)
                });
                let fields = [clauses, self.expression(otherwise)];
                self.node(if *written == Written::AsIf { "if" } else { "cond" }, &fields)
            }
            Form::And(operands) | Form::Or(operands) => {
                let operands = self.each(operands, Self::expression);
                self.node(if matches!(expr.form, Form::And(_)) { "and" } else { "or" }, &[operands])
            }
            Form::Lambda(lambda) => self.lambda(lambda),
            Form::Block(statements, result) if statements.iter().all(|it| matches!(it, Statement::Let(_))) => {
                self.lets(statements, result, span)
            }
            Form::Block(..) => match self.body(expr) {
                [Value::NIL, body] => body,
                [locals, body] => {
                    let fields = [Value::NIL, locals, body, self.is_backwards(), self.site(span)];
                    self.node("let", &fields)
                }
            },
            Form::Call(operator, operands) => {
                let parts = self.each([&**operator].into_iter().chain(operands), Self::expression);
                let fields = [parts, self.site(span), self.is_backwards()];
                self.node("call", &fields)
            }
        }
    }

    /// A `let`, or one for each clause of a `let*`.
    fn lets(&mut self, statements: &'r [Statement], body: &'r Expr, span: Span) -> Value {
        let bindings = statements.iter().filter_map(|it| if let Statement::Let(all) = it { Some(all) } else { None });
        let reflect = |this: &mut Self, (variable, value): &'r (Rc<Variable>, Expr)| {
            let value = this.expression(value);
            this.binding(variable, value)
        };
        let clauses: Vec<Value> = bindings.map(|bindings| self.each(bindings, reflect)).collect();
        let ([mut locals, mut node], mut tag) = (self.body(body), "let");
        let site = self.site(span);
        for &bindings in clauses.iter().rev() {
            node = self.node(tag, &[bindings, locals, node, self.is_backwards(), site]);
            (locals, tag) = (Value::NIL, "let*");
        }
        node
    }

    /// The variables that a body defines, which belong in the frame around it; and the body.
    fn body(&mut self, body: &'r Expr) -> [Value; 2] {
        let (statements, result) = match &body.form {
            Form::Block(statements, result) if !matches!(statements[0], Statement::Let(_)) => (statements, result),
            _ => return [Value::NIL, self.expression(body)],
        };
        let (mut locals, mut nodes) = (Vec::new(), Vec::new());
        for statement in statements {
            if let Statement::Define(variable, value) = statement {
                locals.push(self.variable(variable));
                nodes.push(self.local("define-local", variable, Some(value), value.span));
            } else if let Statement::Evaluate(expr) = statement {
                nodes.push(self.expression(expr));
            }
        }
        nodes.push(self.expression(result));
        let nodes = self.runtime.heap.list(&nodes);
        [self.runtime.heap.list(&locals), self.node("begin", &[nodes])]
    }

    fn lambda(&mut self, lambda: &'r Rc<Lambda>) -> Value {
        let outer = (self.lambda, self.is_form);
        (self.lambda, self.is_form) = (lambda, false);
        let parameters = self.each(&lambda.parameters, Self::variable);
        let [locals, body] = self.body(&lambda.body);
        (self.lambda, self.is_form) = outer;
        let prototype = Code::closure(&mut self.runtime.heap, lambda.clone(), Role::Interpreted);
        self.node("lambda", &[parameters, locals, body, lambda.has_rest.into(), prototype])
    }
}
