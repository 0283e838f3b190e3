//! Hints for an unbound variable.

use super::Allowance;
use super::book::from_book;
use super::calls::quote_hint;
use super::files::unquoted_file;
use super::names::{is_near, is_racket_name, other_name};
use super::scene::{LONGEST_QUOTE, Scene, quotable};
use crate::library::Runtime;
use crate::library::bundle::LOADABLE;
use crate::library::index::definitions;
use crate::read::lexer::{defined_names, is_delimiter};
use crate::value::Value;
use std::ops::Range;

fn is_known(runtime: &mut Runtime, scene: &Scene<'_>, word: &str) -> bool {
    let word = if runtime.dialect.lexicon.folds_case { word.to_lowercase() } else { word.to_owned() };
    scene.locals.contains(&word) || runtime.lookup(&word).is_bound()
}

pub fn unbound(
    runtime: &mut Runtime,
    allowance: &mut Allowance,
    culprit: Value,
    scene: Option<&Scene<'_>>,
) -> Option<String> {
    let name = runtime.symbols.name(culprit.as_symbol()?).to_owned();
    if let Some((file, _)) = LOADABLE.iter().find(|(_, text)| definitions(text).any(|(defined, _)| defined == name)) {
        return Some(format!("`{name}` is defined in the bundled {file}: (load \"{file}\")"));
    }
    if name.contains(['−', '–', '—']) {
        return Some("this is a typographic dash, probably pasted from a web page: type a plain -".to_owned());
    }
    // What fails may be a part of a special form that we lack.
    let operator = scene.and_then(|scene| Some(&scene.text[scene.list_around(scene.range.start)?.1.first()?.clone()]));
    let operator = operator.filter(|operator| !runtime.lookup(operator).is_bound());
    if let Some(name) =
        operator.into_iter().chain([&name[..]]).find(|name| runtime.dialect.has_modules && is_racket_name(name))
    {
        return Some(format!("`{name}` is a part of Racket that sicp does not have"));
    }
    if let Some(ours) = other_name(&name) {
        return Some(format!("there is no `{name}` here; use `{ours}`"));
    }
    let Some(scene) = scene else { return from_book(&name).or_else(|| misspelling(runtime, allowance, &name, &[])) };
    if scene.locals.contains(&name) {
        return Some(format!(
            "the local `{name}` is not bound yet at this point; a `let` binds its names only for its body, and `let*` in turn"
        ));
    }
    let later = scene.text.get(scene.form.end..).filter(|later| allowance.covers(later.len()));
    if later.is_some_and(|later| defined_names(later).any(|(_, defined)| defined == name)) {
        return Some(format!("`{name}` is not defined yet: its definition comes further down"));
    }
    let is_operator =
        scene.elements().first().is_some_and(|first| scene.text[first.clone()].eq_ignore_ascii_case(&name))
            || scene.text[..scene.range.start].ends_with('(');
    unquoted_file(scene)
        .or_else(|| unquoted_data(runtime, scene))
        .or_else(|| from_book(&name))
        .or_else(|| misspelling(runtime, allowance, &name, &scene.locals))
        .or_else(|| infix(runtime, &name, scene))
        .or_else(|| is_operator.then(|| format!("`{name}` is not defined yet")))
}

/// A list of words that mean nothing, as an operand; or a list of lists that each start with such a word.
fn unquoted_data(runtime: &mut Runtime, scene: &Scene<'_>) -> Option<String> {
    let (list, elements) = scene.list_around(scene.range.start + usize::from(!scene.elements().is_empty()))?;
    let (outer, siblings) = scene.list_around(elements.first()?.start - 1)?;
    let mut is_unknown = |word: &str| word.starts_with(char::is_alphabetic) && !is_known(runtime, scene, word);
    let first_word = |list: &Range<usize>| scene.text[list.clone()].strip_prefix('(')?.split(is_delimiter).next();
    if siblings.len() > 1 && siblings.iter().all(|sibling| first_word(sibling).is_some_and(&mut is_unknown)) {
        return Some(quote_hint(quotable(outer)));
    }
    let is_operand = !["define", "lambda", "let", "if", "begin", "display"].contains(&&scene.text[siblings[0].clone()]);
    let is_data = elements.len() > 1 && elements.iter().all(|word| is_unknown(&scene.text[word.clone()]));
    (is_operand && is_data).then(|| quote_hint(quotable(list)))
}

fn misspelling(runtime: &Runtime, allowance: &mut Allowance, name: &str, locals: &[String]) -> Option<String> {
    // Comparing with a name costs about as much as scanning this many bytes.
    let count = runtime.environments.count(runtime.environment) + runtime.index.names().count();
    if name.len() > LONGEST_QUOTE || !allowance.covers(20 * count) {
        return None;
    }
    let own = runtime
        .environments
        .cells(runtime.environment)
        .filter(|global| !global.inherited.get() && !global.preloaded.get());
    let mut own: Vec<&str> = own.map(|global| runtime.symbols.name(global.name)).collect();
    own.sort_unstable();
    let ours = runtime.bound_names();
    let mut candidates = locals
        .iter()
        .map(String::as_str)
        .chain(own)
        .map(|other| (other, true))
        .chain(ours.iter().map(|other| (&other[..], false)));
    let (nearest, _) = candidates.find(|&(other, is_own)| is_near(name, other, is_own))?;
    Some(format!("did you mean `{nearest}`?"))
}

/// A name such as `x+1`, whose parts all mean something.
fn infix(runtime: &mut Runtime, name: &str, scene: &Scene<'_>) -> Option<String> {
    let parts: Vec<&str> = name.split(['+', '-', '*', '/']).collect();
    let mut is_operand = |part: &str| {
        let is_number = crate::number::is_number(runtime.lookup(part).value.get());
        is_number || part.parse::<u64>().is_ok() || scene.locals.iter().any(|local| local == part)
    };
    (parts.len() > 1 && parts.iter().all(|part| is_operand(part)))
        .then(|| "operators need spaces around them and come first, as in (+ x 1)".to_owned())
}
