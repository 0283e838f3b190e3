//! `syntax-rules`: matching a use against patterns, and filling in a template.
//!
//! Every identifier that a template brings in becomes an alias, the same one throughout one use.

use super::Keyword;
use super::expander::{Denotation, Expander, Syntax};
use super::scope::{Resolved, is_identifier, symbol_of};
use crate::fault::{Problem, Result};
use crate::value::environment::Environment;
use crate::value::equal::equal;
use crate::value::{Kind, Root, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Rules {
    /// `(ellipsis literals (pattern template)…)`, where a false ellipsis means `...`.
    data: Root,
    environment: Environment,
    /// How many scopes surround its definition.
    depth: usize,
}

/// Takes `name transformer`, for a macro at home in the outermost `depth` scopes.
pub fn definition(
    expander: &mut Expander<'_>,
    form: Syntax,
    operands: &[Syntax],
    depth: usize,
) -> Result<(Value, Keyword)> {
    let &[name, mut transformer] = operands else { return Err(expander.ill_formed(form)) };
    if !is_identifier(name.value) {
        return Err(expander.ill_formed(form));
    }
    if let Some(Denotation::Keyword(keyword)) = expander.denotation(transformer.value) {
        return Ok((name.value, keyword));
    }
    expander.expand_head(&mut transformer)?;
    if let Some(keyword) = super::transformer::specified(expander, transformer, depth)? {
        return Ok((name.value, keyword));
    }
    let Some((_, mut data)) = transformer.value.as_pair().filter(|&(head, _)| expander.is_word(head, "syntax-rules"))
    else {
        return Err(expander.error("Keyword binding value must be a keyword: ~s", transformer));
    };
    if !data.car().is_some_and(is_identifier) {
        data = expander.context.heap.cons(Value::FALSE, data);
    }
    let is_rule = |rule: &Value| rule.list_length() == Some(2) && rule.car().is_some_and(Value::is_pair);
    match data.to_vec().as_deref() {
        Some([_, literals, rules @ ..]) if literals.list_length().is_some() && rules.iter().all(is_rule) => {
            let rules = Rules { data: expander.context.heap.root(data), environment: expander.environment, depth };
            Ok((name.value, Keyword::Macro(Rc::new(rules))))
        }
        _ => Err(expander.ill_formed(transformer)),
    }
}

/// What a pattern variable matched: one form, or a match for each repetition.
#[derive(Clone)]
enum Match {
    One(Syntax),
    Many(Rc<[Match]>),
}

type Matches = FxHashMap<Value, Match>;

struct Use<'a, 'r> {
    expander: &'a mut Expander<'r>,
    rules: &'a Rules,
    form: Syntax,
    ellipsis: Value,
    literals: Value,
    aliases: FxHashMap<Value, Value>,
}

pub fn transcribe(expander: &mut Expander<'_>, rules: &Rules, form: Syntax) -> Result {
    let mut data = rules.data.get().items();
    let (ellipsis, literals) = (data.next().unwrap_or(Value::FALSE), data.next().unwrap_or(Value::NIL));
    let mut this = Use { expander, rules, form, ellipsis, literals, aliases: FxHashMap::default() };
    let operands = Syntax { value: form.value.cdr().unwrap_or(Value::NIL), ..form };
    for rule in data {
        let (Some(pattern), Some(template)) = (rule.car().and_then(Value::cdr), rule.items().nth(1)) else { continue };
        let mut matches = Matches::default();
        if this.matches(pattern, operands, &mut matches, 0)? {
            return Ok(this.fill(template, &matches, false, 0)?.value);
        }
    }
    let is_built_in = rules.environment == Environment::LIBRARY;
    Err(if is_built_in { expander.ill_formed(form) } else { expander.error("Ill-formed special form: ~s", form) })
}

/// The elements of a vector or a list, with what ends it.
fn sequence(expander: &Expander<'_>, syntax: Syntax) -> (Vec<Syntax>, Syntax) {
    match syntax.value.fields(Kind::Vector) {
        Some(items) => (
            items.iter().map(|item| Syntax { value: item.get(), ..syntax }).collect(),
            Syntax { value: Value::NIL, ..syntax },
        ),
        None => expander.elements(syntax),
    }
}

impl Use<'_, '_> {
    fn is_literal(&self, value: Value) -> bool {
        self.literals.items().any(|literal| literal == value)
    }

    fn is_named(&self, value: Value, name: &str) -> bool {
        symbol_of(value).is_some_and(|symbol| self.expander.context.symbols.name(symbol) == name)
    }

    fn is_ellipsis(&self, value: Value) -> bool {
        (if self.ellipsis.is_true() { value == self.ellipsis } else { self.is_named(value, "...") })
            && !self.is_literal(value)
    }

    /// The parts of a pattern or template that lies `depth` deep.
    fn parts(&mut self, value: Value, depth: usize) -> Result<(Vec<Syntax>, Syntax)> {
        self.expander.context.nesting_limit().check(depth)?;
        let parts = sequence(self.expander, Syntax { value, ..self.form });
        self.expander.spend(parts.0.len())?;
        Ok(parts)
    }

    fn same_meaning(&self, literal: Value, identifier: Value) -> bool {
        match (
            self.expander.scopes.resolve(literal, self.rules.environment, self.rules.depth),
            self.expander.resolve(identifier),
        ) {
            (Some(Resolved::Global(_, a)), Some(Resolved::Global(_, b))) => a == b,
            (Some(Resolved::Local(a, at_home)), Some(Resolved::Local(b, here))) => {
                a == b && at_home.depth == here.depth
            }
            _ => false,
        }
    }

    fn matches(&mut self, pattern: Value, input: Syntax, matches: &mut Matches, depth: usize) -> Result<bool> {
        if is_identifier(pattern) {
            if self.is_literal(pattern) {
                return Ok(self.same_meaning(pattern, input.value));
            }
            if !self.is_named(pattern, "_") {
                matches.insert(pattern, Match::One(input));
            }
            return Ok(true);
        }
        let is_vector = pattern.is(Kind::Vector);
        if (!pattern.is_pair() && !is_vector) || is_vector != input.value.is(Kind::Vector) {
            return Ok(equal(&self.expander.context.heap.alarm, pattern, input.value)?);
        }
        let (patterns, tail_pattern) = self.parts(pattern, depth)?;
        let repeated = patterns.iter().skip(1).position(|part| self.is_ellipsis(part.value));
        let (inputs, tail) = match repeated {
            None if !is_vector => self.leading(input, patterns.len()),
            _ => sequence(self.expander, input),
        };
        self.expander.spend(inputs.len())?;
        let (before, after) = repeated.map_or((&patterns[..], &[][..]), |at| (&patterns[..at], &patterns[at + 2..]));
        let Some(extra) =
            inputs.len().checked_sub(before.len() + after.len()).filter(|&extra| extra == 0 || repeated.is_some())
        else {
            return Ok(false);
        };
        let fixed = before.iter().zip(&inputs).chain(after.iter().zip(&inputs[before.len() + extra..]));
        for (pattern, &input) in fixed.chain([(&tail_pattern, &tail)]) {
            if !self.matches(pattern.value, input, matches, depth + 1)? {
                return Ok(false);
            }
        }
        let Some(at) = repeated else { return Ok(true) };
        let each = patterns[at].value;
        if is_identifier(each) && !self.is_literal(each) && !self.is_named(each, "_") {
            matches.insert(each, Match::Many(inputs[at..at + extra].iter().copied().map(Match::One).collect()));
            return Ok(true);
        }
        self.expander.spend(3 * extra)?;
        let mut rounds = vec![Matches::default(); extra];
        for (round, &input) in rounds.iter_mut().zip(&inputs[at..]) {
            if !self.matches(each, input, round, depth + 1)? {
                return Ok(false);
            }
        }
        for variable in self.identifiers(each)? {
            if !self.is_literal(variable) && !self.is_ellipsis(variable) && !self.is_named(variable, "_") {
                matches.insert(
                    variable,
                    Match::Many(rounds.iter().filter_map(|round| round.get(&variable).cloned()).collect()),
                );
            }
        }
        Ok(true)
    }

    /// Up to `count` elements of a list, and the rest of it.
    fn leading(&self, mut list: Syntax, count: usize) -> (Vec<Syntax>, Syntax) {
        let mut elements = Vec::new();
        while let Some((value, rest)) = list.value.as_pair().filter(|_| elements.len() < count) {
            elements.push(Syntax { value, span: self.expander.spans.get(&list.value).copied().unwrap_or(list.span) });
            list.value = rest;
        }
        (elements, list)
    }

    fn identifiers(&mut self, within: Value) -> Result<Vec<Value>> {
        let (mut found, mut pending) = (Vec::new(), vec![within]);
        while let Some(value) = pending.pop() {
            if is_identifier(value) {
                found.push(value);
            } else if value.is_pair() || value.is(Kind::Vector) {
                let (parts, tail) = self.parts(value, 0)?;
                pending.extend(parts.iter().chain([&tail]).map(|part| part.value));
            }
        }
        Ok(found)
    }

    /// The template with its variables replaced. Inside `(... template)` the ellipsis is `escaped`.
    fn fill(&mut self, template: Value, matches: &Matches, escaped: bool, depth: usize) -> Result<Syntax> {
        let span = self.form.span;
        if is_identifier(template) {
            let alias = [template, self.rules.environment.into(), Value::count(self.rules.depth)];
            return match matches.get(&template) {
                Some(Match::One(syntax)) => Ok(*syntax),
                Some(Match::Many(_)) => Err(self.expander.error("Missing ellipsis in expansion of ~s", self.form)),
                None => Ok(Syntax {
                    value: *self
                        .aliases
                        .entry(template)
                        .or_insert_with(|| self.expander.context.heap.object(Kind::Alias, &alias)),
                    span,
                }),
            };
        }
        if !template.is_pair() && !template.is(Kind::Vector) {
            return Ok(Syntax { value: template, span });
        }
        let (parts, tail) = self.parts(template, depth)?;
        if let [first, inner] = parts[..]
            && !escaped
            && self.is_ellipsis(first.value)
        {
            return self.fill(inner.value, matches, true, depth + 1);
        }
        let (mut filled, mut remaining) = (Vec::new(), &parts[..]);
        while let Some((part, later)) = remaining.split_first() {
            let ellipses = later.iter().take_while(|next| !escaped && self.is_ellipsis(next.value)).count();
            self.repeat(part.value, ellipses, matches, (escaped, depth + 1), &mut filled)?;
            remaining = &later[ellipses..];
        }
        let mut value = self.fill(tail.value, matches, escaped, depth + 1)?.value;
        let heap = &mut self.expander.context.heap;
        if template.is(Kind::Vector) {
            return Ok(Syntax {
                value: heap.object_with(Kind::Vector, filled.len(), |index| filled[index].value),
                span,
            });
        }
        for element in filled.into_iter().rev() {
            value = heap.cons(element.value, value);
            if element.span != span {
                self.expander.spans.insert(value, element.span);
            }
        }
        Ok(Syntax { value, span })
    }

    /// Fills a template that is followed by some `ellipses`, once for each repetition.
    fn repeat(
        &mut self,
        template: Value,
        ellipses: usize,
        matches: &Matches,
        (escaped, depth): (bool, usize),
        filled: &mut Vec<Syntax>,
    ) -> Result<()> {
        if ellipses == 0 {
            filled.push(self.fill(template, matches, escaped, depth)?);
            return Ok(());
        }
        let mut round: Matches = self
            .identifiers(template)?
            .into_iter()
            .filter_map(|name| Some((name, matches.get(&name)?.clone())))
            .collect();
        let repeating: Vec<(Value, Rc<[Match]>)> = round
            .iter()
            .filter_map(
                |(&name, matched)| if let Match::Many(each) = matched { Some((name, each.clone())) } else { None },
            )
            .collect();
        let Some(rounds) = repeating.iter().map(|(_, each)| each.len()).min() else {
            return Err(Problem::Syntax("Missing ellipsis in pattern: nothing repeats in ~s")
                .with(&[super::quotation::strip(&mut self.expander.context.heap, template)]));
        };
        self.expander.spend(rounds)?;
        for index in 0..rounds {
            round.extend(repeating.iter().map(|(name, each)| (*name, each[index].clone())));
            self.repeat(template, ellipses - 1, &round, (escaped, depth + 1), filled)?;
        }
        Ok(())
    }
}
