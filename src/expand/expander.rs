//! From data to core forms: the walk itself, and the helpers that the special forms share.
//!
//! The walk recurses, so it counts its depth against the nesting limit, and all its work against a
//! budget, so that no macro and no circular datum can keep it going.

use super::core::{Expr, Form, Lambda, MOST_OPERANDS, Statement, Variable};
use super::keyword::Meaning;
use super::scope::{Local, Resolved, Scopes, is_identifier, symbol_of};
use super::transformer::{self, Replay};
use super::{Keyword, binding, body, control, quotation, rules};
use crate::dialect::Dialect;
use crate::fault::{Fault, NestingLimit, Problem, Result};
use crate::read::reader::Datum;
use crate::source::{Origin, Outline, Span};
use crate::value::environment::{Environment, Global};
use crate::value::{Kind, Memory, Pool, Symbol, Value};
use rustc_hash::FxHashMap;
use std::ops::DerefMut;
use std::rc::Rc;

/// How many forms, and pieces of macro input and output, one top-level form may take.
const MOST_STEPS: usize = 5_000_000;
/// What one use of a macro counts for, besides its input and output.
const MACRO_STEPS: usize = 8;
/// Ctrl-C must not stop the expansion of a library definition, and none takes this many.
const UNINTERRUPTED_STEPS: usize = 100_000;
/// The most memory that a step leaves in use, which must fit the heap limit too.
const STEP_BYTES: usize = 64;

const MIT_RULES: &str = "assert begin0 delay delay-force let*-values parameterize unless when \
    sc-macro-transformer rsc-macro-transformer er-macro-transformer";

/// What the expander needs besides the memory. The library provides it.
pub trait Context: DerefMut<Target = Memory> {
    /// The cell for a name, made on first mention.
    fn global(&mut self, environment: Environment, name: Symbol) -> Rc<Global>;

    /// The cell for a name in the library, which no program can change.
    fn library_global(&mut self, name: &str) -> Rc<Global> {
        let name = self.symbols.intern(name);
        self.global(Environment::LIBRARY, name)
    }

    /// The forms of a file, for `include`.
    fn read_file(&mut self, name: Value, folds_case: bool) -> Result<Vec<Datum>>;

    fn nesting_limit(&self) -> NestingLimit;
}

/// A datum and where it was written.
#[derive(Clone, Copy)]
pub struct Syntax {
    pub value: Value,
    pub span: Span,
}

pub struct Expander<'r> {
    pub context: &'r mut dyn Context,
    pub environment: Environment,
    pub origin: Rc<Origin>,
    pub pool: Pool,
    /// The top-level form, if reading its text again is sure to give the same; otherwise false.
    pub rereadable: Value,
    pub scopes: Scopes,
    /// For each pair, where its `car` was written.
    pub spans: FxHashMap<Value, Span>,
    /// Top-level names that do not mean here what their cells say: those that the form defines as
    /// variables, and those that an earlier pass defined as keywords further on.
    overridden: FxHashMap<Symbol, Option<Keyword>>,
    pub replay: Replay,
    /// The first error in a nested scope, which waits in case the enclosing one has its own.
    postponed: Option<Fault>,
    nesting: usize,
    /// Whether the head of a top-level form is being looked at.
    is_at_top: bool,
    pub steps: usize,
    /// Each local name so far, with the text in which it is visible.
    pub locals: Vec<(Rc<str>, Span)>,
    /// Whether the last form at the top is a definition.
    defines: bool,
}

pub enum Denotation {
    Variable(Rc<Variable>),
    Global(Rc<Global>),
    Keyword(Keyword),
}

/// Expands a top-level form to a procedure of no arguments.
pub fn expand(
    context: &mut dyn Context,
    datum: Datum,
    environment: Environment,
    origin: Rc<Origin>,
) -> Result<Rc<Lambda>> {
    pass(context, datum, environment, origin, Replay::default())
}

pub fn pass(
    context: &mut dyn Context,
    datum: Datum,
    environment: Environment,
    origin: Rc<Origin>,
    replay: Replay,
) -> Result<Rc<Lambda>> {
    let scopes = Scopes::new(origin.dialect.definitions_in_sequence);
    let is_plain = |text: &str| text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
    let is_rereadable = !datum.spans.is_empty()
        && origin
            .source
            .as_ref()
            .is_some_and(|source| source.text.borrow().get(datum.span.range()).is_some_and(is_plain));
    let mut expander = Expander {
        rereadable: if is_rereadable { datum.value } else { Value::FALSE },
        context,
        environment,
        origin,
        pool: Pool::default(),
        scopes,
        spans: datum.spans,
        overridden: replay.shadowed.clone(),
        replay,
        postponed: None,
        nesting: 0,
        is_at_top: false,
        steps: 0,
        locals: Vec::new(),
        defines: false,
    };
    let form = Syntax { value: datum.value, span: datum.span };
    let body = expander
        .top_level(form)
        .and_then(|body| expander.postponed.take().map_or(Ok(body), Err))
        .inspect(|body| expander.outline(body))
        .or_else(|fault| expander.suspension(form).ok_or(fault));
    let body = body.map_err(|fault| fault.at(datum.span).within(expander.origin.clone()))?;
    Ok(binding::generated(&expander, Vec::new(), body))
}

impl Expander<'_> {
    pub fn dialect(&self) -> &'static Dialect {
        self.origin.dialect
    }

    pub fn error(&mut self, message: &'static str, culprit: Syntax) -> Fault {
        Problem::Syntax(message).with(&[quotation::strip(&mut self.context.heap, culprit.value)]).at(culprit.span)
    }

    pub fn ill_formed(&mut self, form: Syntax) -> Fault {
        // MIT words it one way for what it defines with `syntax-rules`, and another for the rest.
        let is_rules = form.value.car().is_some_and(|head| MIT_RULES.split(' ').any(|name| self.is_word(head, name)));
        self.error(if is_rules { "Ill-formed special form: ~s" } else { "Ill-formed syntax: ~s" }, form)
    }

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.replay.earlier_steps + self.steps > MOST_STEPS {
            return Err(Problem::Limit(format!(
                "expanding one form may take at most {MOST_STEPS} steps; does a macro never stop?"
            ))
            .into());
        }
        if self.steps > UNINTERRUPTED_STEPS {
            self.context.heap.alarm.check()?;
        }
        Ok(self.context.heap.reserve(self.steps, STEP_BYTES)?)
    }

    /// Runs `inner` one level deeper.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.context.nesting_limit().check(self.nesting)?;
        self.spend(1)?;
        self.nesting += 1;
        let result = inner(self);
        self.nesting -= 1;
        result
    }

    /// Runs `inner` in a new scope.
    pub fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.scopes.depth();
        self.scopes.enter();
        let result = inner(self);
        (depth..self.scopes.depth()).for_each(|_| self.scopes.leave());
        result
    }

    /// Runs `inner`, but holds back a syntax error in it. MIT looks into a scope only after the one
    /// around it, and so reports the outermost of several errors.
    pub fn postponing(&mut self, span: Span, inner: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let earlier = self.postponed.take();
        let result = inner(self);
        match result.and_then(|expr| self.postponed.take().map_or(Ok(expr), Err)) {
            Err(fault) if matches!(fault.0.problem, Problem::Syntax(_)) => {
                self.postponed = earlier.or(Some(fault.at(span)));
                Ok(Expr::unspecific(span))
            }
            result => {
                self.postponed = earlier;
                result
            }
        }
    }

    /// The elements of a list, and what ends it. What a macro wrote has the position of the whole.
    pub fn elements(&self, list: Syntax) -> (Vec<Syntax>, Syntax) {
        let mut items = list.value.items();
        let mut elements = Vec::new();
        while let (pair, Some(value)) = (items.rest, items.next()) {
            elements.push(Syntax { value, span: self.spans.get(&pair).copied().unwrap_or(list.span) });
        }
        (elements, Syntax { value: items.rest, span: list.span })
    }

    /// The elements of `list`, a part of `form` that must be a proper list.
    pub fn list(&mut self, list: Syntax, form: Syntax) -> Result<Vec<Syntax>> {
        let (elements, end) = self.elements(list);
        if end.value == Value::NIL { Ok(elements) } else { Err(self.ill_formed(form)) }
    }

    pub fn resolve(&self, identifier: Value) -> Option<Resolved> {
        self.scopes.resolve(identifier, self.environment, usize::MAX)
    }

    /// Whether `value` is the word `name`, and no local variable.
    pub fn is_word(&self, value: Value, name: &str) -> bool {
        matches!(self.resolve(value), Some(Resolved::Global(_, symbol)) if self.context.symbols.name(symbol) == name)
    }

    /// Whether it is a word such as `#:key`, in a dialect that has those.
    pub fn is_racket_keyword(&self, value: Value) -> bool {
        self.dialect().has_racket_parameters
            && symbol_of(value).is_some_and(|word| self.context.symbols.name(word).starts_with("#:"))
    }

    pub fn denotation(&mut self, identifier: Value) -> Option<Denotation> {
        self.denotation_in(identifier, Value::NIL)
    }

    /// What an identifier means as the head of `form`.
    fn denotation_in(&mut self, identifier: Value, form: Value) -> Option<Denotation> {
        Some(match self.resolve(identifier)? {
            Resolved::Local(_, binding) => match binding.local {
                Local::Keyword(keyword) => Denotation::Keyword(keyword),
                Local::Variable(variable) => Denotation::Variable(variable),
            },
            Resolved::Global(environment, name) => {
                let global = self.context.global(environment, name);
                let overridden = self.overridden.get(&name).filter(|_| environment == self.environment).cloned();
                let is_hidden = global.defined_later.get() && !self.is_at_top;
                match overridden.unwrap_or_else(|| Keyword::of(&global).filter(|_| !is_hidden)) {
                    Some(keyword) if !control::yields(self, &keyword, form) => Denotation::Keyword(keyword),
                    _ => Denotation::Global(global),
                }
            }
        })
    }

    /// Binds a new variable in the innermost scope; `None` if the identifier is none, or is bound there.
    pub fn declare(&mut self, identifier: Value, visible_in: Span) -> Option<Rc<Variable>> {
        let home = identifier.unpack(Kind::Alias).and_then(|[_, home]| home.as_environment());
        let is_temporary = home.is_some_and(|home| self.context.environments.is_library(home));
        let variable = Rc::new(Variable { name: symbol_of(identifier)?, is_temporary });
        self.locals.push((self.context.symbols.shared_name(variable.name), visible_in));
        self.scopes.bind(identifier, Local::Variable(variable.clone())).then_some(variable)
    }

    /// A variable that no identifier refers to.
    pub fn temporary(&mut self) -> Rc<Variable> {
        Rc::new(Variable { name: self.context.symbols.intern("temporary"), is_temporary: true })
    }

    /// An identifier that means `name` in the library, whatever the program has done to that name.
    pub fn library_word(&mut self, name: &str) -> Value {
        let symbol = self.context.symbols.intern(name);
        self.context.heap.object(Kind::Alias, &[symbol.into(), Environment::LIBRARY.into(), Value::count(0)])
    }

    pub fn constant(&mut self, value: Value, span: Span) -> Expr {
        if value.is_pointer() {
            Form::Constant(self.pool.add(&mut self.context.heap, value))
        } else {
            Form::Immediate(value)
        }
        .at(span)
    }

    pub fn library_call(&mut self, name: &str, operands: Vec<Expr>, span: Span) -> Expr {
        let operator = Form::Global(self.context.library_global(name)).at(span);
        self.call(operator, operands, span)
    }

    /// A call with more operands than an instruction can hold goes through `apply`.
    pub fn call(&mut self, operator: Expr, mut operands: Vec<Expr>, span: Span) -> Expr {
        if operands.len() <= MOST_OPERANDS {
            return Form::Call(Box::new(operator), operands.into()).at(span);
        }
        let mut lists = Vec::new();
        while !operands.is_empty() {
            let last = operands.split_off(operands.len().saturating_sub(MOST_OPERANDS));
            lists.push(self.library_call("list", last, span));
        }
        lists.reverse();
        let arguments = self.library_call("append", lists, span);
        self.library_call("apply", vec![operator, arguments], span)
    }

    /// Expands macros at the head of `form` until there is none. If it is then a special form, says which.
    pub fn expand_head(&mut self, form: &mut Syntax) -> Result<Option<(Meaning, Vec<Syntax>)>> {
        while let Some(Denotation::Keyword(keyword)) =
            form.value.car().and_then(|head| self.denotation_in(head, form.value))
        {
            self.spend(MACRO_STEPS).map_err(|fault| fault.at(form.span))?;
            form.value = match keyword {
                Keyword::Macro(rules) => {
                    self.recall(|this| rules::transcribe(this, &rules, *form)).map_err(|fault| fault.at(form.span))?
                }
                Keyword::Procedure(procedure) => self.recall(|this| transformer::transform(this, &procedure, *form))?,
                Keyword::Special(special) => {
                    let mut operands = self.list(*form, *form)?;
                    operands.remove(0);
                    let Meaning::Rewrite(rewrite) = special.meaning else {
                        return Ok(Some((special.meaning, operands)));
                    };
                    self.recall(|this| rewrite(this, *form, &operands))?
                }
            };
        }
        Ok(None)
    }

    fn top_level(&mut self, mut form: Syntax) -> Result<Expr> {
        self.is_at_top = true;
        let special = self.expand_head(&mut form)?;
        self.is_at_top = false;
        self.defines = matches!(special, Some((Meaning::Define | Meaning::DefineSyntax, _)));
        match special {
            Some((Meaning::Begin, forms)) => self.nested(|this| {
                let mut expressions = forms.iter().map(|&form| this.top_level(form)).collect::<Result<Vec<Expr>>>()?;
                if this.dialect().has_modules && this.origin.source.is_some() {
                    // A module prints the value of each form, in a `begin` too.
                    let last = expressions.pop();
                    expressions = expressions
                        .into_iter()
                        .map(|expr| this.library_call("%print-result", vec![expr], form.span))
                        .chain(last)
                        .collect();
                }
                Ok(Expr::series(expressions, form.span))
            }),
            Some((Meaning::Define, operands)) => {
                let definition = body::Definition::parse(self, form, &operands)?;
                self.overridden.insert(definition.name, None);
                let value = definition.value(self)?;
                let global = self.context.global(self.environment, definition.name);
                let define = Statement::Evaluate(Form::Define(global, Box::new(value)).at(form.span));
                Ok(Expr::block(vec![define], self.value_of_definition(definition.name, form.span), form.span))
            }
            Some((Meaning::DefineSyntax, operands)) => {
                let (identifier, keyword) = rules::definition(self, form, &operands, 0)?;
                let name = symbol_of(identifier).ok_or_else(|| self.ill_formed(form))?;
                let global = self.context.global(self.environment, name);
                self.overridden.remove(&name);
                self.replay.shadowed.entry(name).or_insert_with(|| Keyword::of(&global));
                global.define_keyword(&mut self.context.heap, Rc::new(keyword));
                Ok(self.value_of_definition(name, form.span))
            }
            Some((Meaning::Auxiliary, operands))
                if self.dialect().has_mit_names
                    && operands.len() == 1
                    && form.value.car().is_some_and(|head| self.is_word(head, "unquote")) =>
            {
                let command = quotation::quote(self, form, &operands)?;
                Ok(self.library_call("%repl-escape", vec![command], form.span))
            }
            None if self.dialect().has_extras
                && self.is_word(form.value, "try-again")
                && matches!(self.denotation(form.value), Some(Denotation::Global(global)) if !global.is_bound()) =>
            {
                Ok(self.library_call("%try-again", Vec::new(), form.span))
            }
            _ => self.expression(form),
        }
    }

    fn outline(&mut self, body: &Expr) {
        let is_command = match &body.form {
            Form::SetGlobal(..) => true,
            Form::Call(operator, _) if let Form::Global(global) = &operator.form => {
                self.defines || self.context.symbols.name(global.name) == "load"
            }
            _ => self.defines,
        };
        self.origin.outline.get_or_init(|| Outline { is_command, locals: std::mem::take(&mut self.locals).into() });
    }

    fn value_of_definition(&self, name: Symbol, span: Span) -> Expr {
        Form::Immediate(if self.dialect().commands_have_values { name.into() } else { Value::UNSPECIFIC }).at(span)
    }

    pub fn expression(&mut self, form: Syntax) -> Result<Expr> {
        self.nested(|this| this.classify(form)).map_err(|fault| fault.at(form.span))
    }

    pub fn expressions(&mut self, forms: &[Syntax]) -> Result<Vec<Expr>> {
        let mut expressions = Vec::with_capacity(forms.len());
        for &form in forms {
            expressions.push(self.expression(form)?);
        }
        Ok(expressions)
    }

    pub fn sequence(&mut self, forms: &[Syntax], span: Span) -> Result<Expr> {
        Ok(Expr::series(self.expressions(forms)?, span))
    }

    fn classify(&mut self, mut form: Syntax) -> Result<Expr> {
        match self.expand_head(&mut form)? {
            Some((Meaning::Expression(expand), operands)) => expand(self, form, &operands),
            Some((Meaning::Begin, forms)) => self.sequence(&forms, form.span),
            Some((Meaning::Define | Meaning::DefineSyntax, operands)) => {
                self.postponing(form.span, |this| Err(body::misplaced(this, form, &operands)))
            }
            Some(_) => Err(self.error("Special keyword can't be expanded: ~s", form)),
            None if is_identifier(form.value) && !self.is_racket_keyword(form.value) => {
                self.postponing(form.span, |this| this.reference(form))
            }
            None if form.value.is_pair() => {
                let (parts, end) = self.elements(form);
                let operator = self.expression(parts[0])?;
                if end.value != Value::NIL {
                    return Err(self.error("Combination must be a proper list: ~s", form));
                }
                let operands = self.expressions(&parts[1..])?;
                Ok(self.call(operator, operands, form.span))
            }
            None => quotation::quote(self, form, &[form]),
        }
    }

    fn reference(&mut self, name: Syntax) -> Result<Expr> {
        match self.denotation(name.value) {
            Some(Denotation::Variable(variable)) => Ok(Expr::local(&variable, name.span)),
            Some(Denotation::Global(global)) => {
                global.mentioned.update(|before| before || !self.origin.is_bundled());
                Ok(Form::Global(global).at(name.span))
            }
            Some(Denotation::Keyword(Keyword::Special(special))) if special.is_classifier() => {
                Err(self.error("Classifier may not be used as an expression: #[classifier-item ~h]", name))
            }
            _ => Err(self.error("Transformer may not be used as an expression: #[transformer-item ~h]", name)),
        }
    }
}
