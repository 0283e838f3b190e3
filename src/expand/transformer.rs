//! Macros whose transformers are procedures, as `sc-`, `rsc-` and `er-macro-transformer` make them.
//!
//! The expander never runs the VM. When it needs a transformer's answer it gives up, and what it
//! hands over is a thunk that asks for the answer and then expands the whole form again. Every pass
//! replays what earlier ones got from macros, so each transformer runs once and aliases stay the same.

use super::core::{Expr, Lambda};
use super::expander::{Context, Expander, Syntax};
use super::keyword::Keyword;
use crate::fault::{Problem, Result};
use crate::read::reader::Datum;
use crate::source::Origin;
use crate::source::Span;
use crate::value::environment::Environment;
use crate::value::{Foreign, Root, Symbol, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Each keyword that makes a transformer, and the procedure in `scheme/system/macros.scm` that calls such a one.
const KINDS: [(&str, &str); 3] = [
    ("sc-macro-transformer", "%transform-sc"),
    ("rsc-macro-transformer", "%transform-rsc"),
    ("er-macro-transformer", "%transform-er"),
];

pub struct Transformer {
    caller: &'static str,
    procedure: Root,
    environment: Environment,
    /// How many scopes surround its definition.
    depth: usize,
}

/// What the passes over one top-level form have learned.
#[derive(Default)]
pub struct Replay {
    /// What each macro use came to, in order; and how many of them this pass has met.
    answers: Vec<Value>,
    used: usize,
    /// The call that gives the answer which this pass stopped for.
    question: Option<Expr>,
    /// What each name that the form defines as a keyword meant before.
    pub shadowed: FxHashMap<Symbol, Option<Keyword>>,
    pub earlier_steps: usize,
}

/// A top-level form that waits for an answer. It holds its values in lists, to outlast collections.
pub struct Suspended {
    origin: Rc<Origin>,
    environment: Environment,
    form: Root,
    answers: Root,
    pairs: Root,
    spans: Vec<Span>,
    shadowed: FxHashMap<Symbol, Option<Keyword>>,
    steps: usize,
}

impl Foreign for Suspended {
    fn bytes(&self) -> usize {
        size_of_val(&self.spans[..])
    }
}

impl Suspended {
    /// Expands the form again, now that there is one more answer.
    pub fn resume(&self, context: &mut dyn Context, answer: Value) -> Result<Rc<Lambda>> {
        let spans = self.pairs.get().items().zip(self.spans.iter().copied()).collect();
        let datum = Datum { value: self.form.get(), span: self.origin.span, spans };
        let answers = self.answers.get().items().chain([answer]).collect();
        let replay =
            Replay { answers, shadowed: self.shadowed.clone(), earlier_steps: self.steps, ..Replay::default() };
        super::expander::pass(context, datum, self.environment, self.origin.clone(), replay)
    }
}

impl Expander<'_> {
    /// What a macro use came to in an earlier pass, or else what `expand` makes of it.
    pub fn recall(&mut self, expand: impl FnOnce(&mut Self) -> Result) -> Result {
        if self.replay.used == self.replay.answers.len() {
            let answer = expand(self)?;
            self.replay.answers.push(answer);
        }
        self.replay.used += 1;
        Ok(self.replay.answers[self.replay.used - 1])
    }

    /// Ends this pass, to call a procedure of the library.
    fn ask(&mut self, procedure: &str, arguments: &[Value], span: Span) -> Result {
        let operands = arguments.iter().map(|&argument| self.constant(argument, span)).collect();
        self.replay.question = Some(self.library_call(procedure, operands, span));
        Err(Problem::Other("The expander is waiting for a macro.").into())
    }

    /// If this pass over `form` stopped to ask, the expression that gets the answer and goes on.
    pub fn suspension(&mut self, form: Syntax) -> Option<Expr> {
        let question = self.replay.question.take()?;
        let (pairs, spans): (Vec<Value>, Vec<Span>) = self.spans.drain().unzip();
        let (heap, steps) = (&mut self.context.heap, self.replay.earlier_steps + self.steps + spans.len());
        let lists = [form.value, heap.list(&self.replay.answers), heap.list(&pairs)];
        let [root, answers, pairs] = lists.map(|list| heap.root(list));
        let (origin, environment, shadowed) =
            (self.origin.clone(), self.environment, std::mem::take(&mut self.replay.shadowed));
        let suspended = Suspended { origin, environment, form: root, answers, pairs, spans, shadowed, steps };
        let suspended = heap.foreign(suspended);
        let operands = vec![self.constant(suspended, form.span), question];
        let thunk = self.library_call("%resume-expansion", operands, form.span);
        Some(self.call(thunk, Vec::new(), form.span))
    }
}

/// The macro that `form` specifies, if it is of one of our kinds. Its procedure is evaluated at the top level.
pub fn specified(expander: &mut Expander<'_>, form: Syntax, depth: usize) -> Result<Option<Keyword>> {
    let head = form.value.car().unwrap_or(Value::FALSE);
    let Some(&(_, caller)) = KINDS.iter().find(|(name, _)| expander.is_word(head, name)) else { return Ok(None) };
    let [_, expression] = expander.list(form, form)?[..] else { return Err(expander.ill_formed(form)) };
    let environment = expander.environment;
    let procedure =
        expander.recall(|this| this.ask("eval", &[expression.value, environment.into()], expression.span))?;
    let procedure = expander.context.heap.root(procedure);
    Ok(Some(Keyword::Procedure(Rc::new(Transformer { caller, procedure, environment, depth }))))
}

pub fn transform(expander: &mut Expander<'_>, transformer: &Transformer, form: Syntax) -> Result {
    let bindings = expander.scopes.to_list(&mut expander.context.heap);
    let home = expander.context.heap.cons(transformer.environment.into(), Value::count(transformer.depth));
    expander.ask(transformer.caller, &[transformer.procedure.get(), form.value, home, bindings], form.span)
}
