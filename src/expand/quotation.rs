//! `quote` and `quasiquote`. Quoted data hold symbols, never the aliases that macros make.

use super::core::Expr;
use super::expander::{Expander, Syntax};
use super::scope::symbol_of;
use crate::fault::Result;
use crate::value::{Heap, Kind, Slot, Value};
use rustc_hash::FxHashMap;

/// The datum with symbols for its aliases: the same object if it has none, else a copy.
pub fn strip(heap: &mut Heap, datum: Value) -> Value {
    if datum.parts().is_none() {
        return symbol_of(datum).map_or(datum, Value::from);
    }
    let mut copies: FxHashMap<Value, Value> = FxHashMap::default();
    let (mut pending, mut has_alias) = (vec![datum], false);
    while let Some(value) = pending.pop() {
        has_alias |= value.is(Kind::Alias);
        if let Some(slots) = value.parts().filter(|_| copies.insert(value, value).is_none()) {
            pending.extend(slots.iter().map(Slot::get));
        }
    }
    if !has_alias {
        return datum;
    }
    for (original, copy) in &mut copies {
        *copy = match original.fields(Kind::Vector) {
            Some(items) => heap.object_with(Kind::Vector, items.len(), |_| Value::FALSE),
            None => heap.cons(Value::FALSE, Value::FALSE),
        };
    }
    for (&original, &copy) in &copies {
        for (from, to) in original.parts().unwrap_or_default().iter().zip(copy.parts().unwrap_or_default()) {
            let part = from.get();
            heap.store(to, copies.get(&part).copied().or(symbol_of(part).map(Value::from)).unwrap_or(part));
        }
    }
    copies[&datum]
}

pub fn quote(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let [datum] = operands else { return Err(expander.ill_formed(form)) };
    let datum = strip(&mut expander.context.heap, datum.value);
    Ok(expander.constant(datum, form.span))
}

pub fn quasiquote(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result<Expr> {
    let &[template] = operands else { return Err(expander.ill_formed(form)) };
    let built = build(expander, template, 1)?;
    or_quoted(expander, built, template)
}

fn or_quoted(expander: &mut Expander<'_>, built: Option<Expr>, template: Syntax) -> Result<Expr> {
    built.map_or_else(|| quote(expander, template, &[template]), Ok)
}

/// The operand, if `template` is `(word operand)`.
fn operand_of(expander: &Expander<'_>, template: Syntax, word: &str) -> Option<Syntax> {
    let (head, rest) = template.value.as_pair()?;
    let (value, end) = rest.as_pair()?;
    (end == Value::NIL && expander.is_word(head, word))
        .then(|| Syntax { value, span: expander.spans.get(&rest).copied().unwrap_or(template.span) })
}

/// The expression that builds a template inside `level` quasiquotes; `None` if it is constant.
fn build(expander: &mut Expander<'_>, template: Syntax, level: usize) -> Result<Option<Expr>> {
    let span = template.span;
    for (word, inner) in [("unquote", level - 1), ("unquote-splicing", level - 1), ("quasiquote", level + 1)] {
        let Some(operand) = operand_of(expander, template, word) else { continue };
        if inner == 0 {
            return if word == "unquote" {
                expander.expression(operand).map(Some)
            } else {
                Err(expander.error("Misplaced ,@: ~s", template))
            };
        }
        let operands = Syntax { value: expander.context.heap.list(&[operand.value]), span: operand.span };
        let Some(operands) = expander.nested(|expander| build(expander, operands, inner))? else { return Ok(None) };
        let word = expander.context.symbols.intern(word).into();
        let word = expander.constant(word, span);
        return Ok(Some(expander.library_call("cons", vec![word, operands], span)));
    }
    if let Some(items) = template.value.fields(Kind::Vector) {
        let value = items.iter().rfold(Value::NIL, |rest, item| expander.context.heap.cons(item.get(), rest));
        let list = expander.nested(|expander| build(expander, Syntax { value, span }, level))?;
        return Ok(list.map(|list| expander.library_call("list->vector", vec![list], span)));
    }
    if template.value.is_pair() { expander.nested(|expander| build_list(expander, template, level)) } else { Ok(None) }
}

fn build_list(expander: &mut Expander<'_>, template: Syntax, level: usize) -> Result<Option<Expr>> {
    let (mut elements, mut tail) = expander.elements(template);
    let span = template.span;
    // `(a . ,b)` reads as `(a unquote b)`.
    if let [_, .., word, operand] = elements[..]
        && tail.value == Value::NIL
        && ["unquote", "quasiquote"].iter().any(|name| expander.is_word(word.value, name))
    {
        tail.value = expander.context.heap.list(&[word.value, operand.value]);
        elements.truncate(elements.len() - 2);
    }
    expander.spend(elements.len())?;
    let mut parts = Vec::new();
    for &element in &elements {
        parts.push(match operand_of(expander, element, "unquote-splicing").filter(|_| level == 1) {
            Some(spliced) => (Some(expander.expression(spliced)?), true),
            None => (build(expander, element, level)?, false),
        });
    }
    let built_tail = build(expander, tail, level)?;
    if built_tail.is_none() && parts.iter().all(|(built, _)| built.is_none()) {
        return Ok(None);
    }
    let (mut lists, mut run) = (Vec::new(), Vec::new());
    for (element, (built, is_spliced)) in elements.into_iter().zip(parts) {
        let part = or_quoted(expander, built, element)?;
        if is_spliced {
            lists.extend([expander.library_call("list", std::mem::take(&mut run), span), part]);
        } else {
            run.push(part);
        }
    }
    if !run.is_empty() {
        lists.push(expander.library_call("list", run, span));
    }
    if tail.value != Value::NIL {
        lists.push(or_quoted(expander, built_tail, tail)?);
    }
    Ok(if lists.len() == 1 { lists.pop() } else { Some(expander.library_call("append", lists, span)) })
}
