//! Core forms: what is left of a program when its macros are gone and its names are resolved.
//!
//! They are plain data, and never change. Each local variable is one shared [`Variable`], so a form means
//! the same wherever it is moved. Long sequences are flat, so the nesting limit bounds a tree's depth.

use crate::source::{Origin, Span};
use crate::value::environment::Global;
use crate::value::{Constant, Pool, Symbol, Value};
use std::rc::Rc;

pub struct Expr {
    pub form: Form,
    pub span: Span,
}

pub enum Form {
    /// A constant that is not in the heap.
    Immediate(Value),
    Constant(Constant),
    Local(Rc<Variable>),
    Global(Rc<Global>),
    SetLocal(Rc<Variable>, Box<Expr>),
    SetGlobal(Rc<Global>, Box<Expr>),
    Define(Rc<Global>, Box<Expr>),
    /// Tests with their consequents, and the alternative.
    If(Box<[(Expr, Expr)]>, Box<Expr>, Written),
    /// One or more operands, as for `Or`.
    And(Box<[Expr]>),
    Or(Box<[Expr]>),
    Lambda(Rc<Lambda>),
    Block(Box<[Statement]>, Box<Expr>),
    /// At most [`MOST_OPERANDS`] operands.
    Call(Box<Expr>, Box<[Expr]>),
}

/// How the program spelled a conditional, so that it can be shown that way.
#[derive(Clone, Copy, PartialEq)]
pub enum Written {
    AsIf,
    InClauses,
}

pub const MOST_OPERANDS: usize = 200;

pub enum Statement {
    Evaluate(Expr),
    /// A `let`, as it is written. It binds its variables for the rest of the block.
    Let(Vec<(Rc<Variable>, Expr)>),
    /// An internal definition. Its variable is visible in the whole block, which has no `Let`.
    Define(Rc<Variable>, Expr),
}

pub struct Variable {
    pub name: Symbol,
    /// Whether the expander or one of the library's macros made it up. No diagram shows such a one.
    pub is_temporary: bool,
}

/// A procedure's parameter list and body, for `pp`.
pub enum AsWritten {
    Kept(Constant),
    /// They can be read again from its top-level form, which is `(keyword (name . parameters) . body)`.
    InOrigin,
}

pub struct Lambda {
    pub name: Option<Symbol>,
    /// The required parameters, then the optional ones, then the one for the rest.
    pub parameters: Box<[Rc<Variable>]>,
    pub required: usize,
    pub has_rest: bool,
    pub body: Expr,
    pub source: Option<AsWritten>,
    /// The constants of its top-level form.
    pub pool: Pool,
    pub origin: Rc<Origin>,
}

impl Lambda {
    /// The most arguments that it takes.
    pub fn most(&self) -> Option<usize> {
        (!self.has_rest).then_some(self.parameters.len())
    }

    /// The number of arguments, if only one number will do.
    pub fn fixed_arity(&self) -> Option<usize> {
        self.most().filter(|&most| most == self.required)
    }
}

impl Form {
    pub fn at(self, span: Span) -> Expr {
        Expr { form: self, span }
    }

    /// Adds the expressions that are directly inside it to a list.
    pub fn push_parts<'e>(&'e self, parts: &mut Vec<&'e Expr>) {
        match self {
            Form::Immediate(_) | Form::Constant(_) | Form::Local(_) | Form::Global(_) => {}
            Form::SetLocal(_, value) | Form::SetGlobal(_, value) | Form::Define(_, value) => parts.push(value),
            Form::If(clauses, otherwise, _) => {
                parts.extend(clauses.iter().flat_map(|(test, then)| [test, then]).chain([&**otherwise]))
            }
            Form::And(operands) | Form::Or(operands) => parts.extend(operands),
            Form::Lambda(lambda) => parts.push(&lambda.body),
            Form::Block(statements, result) => {
                for statement in statements {
                    match statement {
                        Statement::Evaluate(value) | Statement::Define(_, value) => parts.push(value),
                        Statement::Let(bindings) => parts.extend(bindings.iter().map(|(_, value)| value)),
                    }
                }
                parts.push(result);
            }
            Form::Call(operator, operands) => parts.extend(operands.iter().chain([&**operator])),
        }
    }
}

impl Expr {
    pub fn unspecific(span: Span) -> Expr {
        Form::Immediate(Value::UNSPECIFIC).at(span)
    }

    pub fn local(variable: &Rc<Variable>, span: Span) -> Expr {
        Form::Local(variable.clone()).at(span)
    }

    /// Whether this is what stands for the value that a binding or an assignment leaves out.
    pub fn is_unassigned(&self) -> bool {
        matches!(self.form, Form::Immediate(Value::UNASSIGNED))
    }

    /// The cell and the value's expression, if this is a top-level definition; and what the form itself gives.
    pub fn as_definition(&self) -> Option<(&Global, &Expr, Value)> {
        let Form::Block(statements, result) = &self.form else { return None };
        let [Statement::Evaluate(Expr { form: Form::Define(global, value), .. })] = &statements[..] else {
            return None;
        };
        if let Form::Immediate(result) = result.form { Some((global, value, result)) } else { None }
    }

    /// A `let`.
    pub fn binding(bindings: Vec<(Rc<Variable>, Expr)>, body: Expr, span: Span) -> Expr {
        Expr::block(vec![Statement::Let(bindings)], body, span)
    }

    /// Expressions evaluated in turn, for the value of the last.
    pub fn series(mut expressions: Vec<Expr>, span: Span) -> Expr {
        let last = expressions.pop().unwrap_or(Expr::unspecific(span));
        Expr::block(expressions.into_iter().map(Statement::Evaluate).collect(), last, span)
    }

    pub fn block(statements: Vec<Statement>, result: Expr, span: Span) -> Expr {
        if statements.is_empty() { result } else { Form::Block(statements.into(), Box::new(result)).at(span) }
    }
}
