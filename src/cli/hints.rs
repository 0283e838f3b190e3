//! Guessing what a learner meant, from an error and the text around it.

use super::parentheses::{self, enclosing};
use super::report::{Mark, location};
use crate::fault::Problem;
use crate::library::{LOADABLE, definitions};
use crate::print::Style;
use crate::runtime::Runtime;
use crate::syntax::lexer::{LOOKALIKES, Token, is_delimiter, tokens};
use crate::syntax::reader::UNKNOWN_CHARACTER;
use crate::syntax::{LIST_AS_PARAMETER, NOT_ASSIGNABLE};
use crate::value::Value;
use crate::vm::{Failure, Place};
use std::ops::Range;

/// A hint quotes the user's text only if it is this short.
const LONGEST_QUOTE: usize = 50;
const OPERATORS: [&str; 9] = ["+", "-", "*", "/", "=", "<", ">", "<=", ">="];

#[derive(Default)]
pub struct Advice<'f> {
    pub marks: Vec<Mark<'f>>,
    pub hints: Vec<String>,
}

/// The text around an error.
struct Scene<'t> {
    text: &'t str,
    /// The expression that failed, and the top-level form that it is in.
    range: Range<usize>,
    form: Range<usize>,
}

impl Scene<'_> {
    /// The innermost list around a position: its text, and the range of each element.
    fn list_around(&self, position: usize) -> Option<(&str, Vec<Range<usize>>)> {
        let (form, offset) = (self.text.get(self.form.clone())?, self.form.start);
        let list = enclosing(form, position.checked_sub(offset)?)?;
        Some((
            &form[list.range],
            list.elements.iter().map(|element| element.start + offset..element.end + offset).collect(),
        ))
    }

    /// The elements of the expression that failed, if it is a list.
    fn elements(&self) -> Vec<Range<usize>> {
        let is_list = self.text[self.range.clone()].starts_with(['(', '[']);
        self.list_around(self.range.start + 1).filter(|_| is_list).map(|(_, elements)| elements).unwrap_or_default()
    }

    /// The name that is written right against the parenthesis at `position`, as in `f(x)`.
    fn name_before(&self, position: usize) -> Option<&str> {
        let before = &self.text[..position];
        Some(&before[before.trim_end_matches(|character| !is_delimiter(character)).len()..])
            .filter(|name| name.starts_with(char::is_alphabetic))
    }
}

fn quotable(text: &str) -> Option<&str> {
    Some(text).filter(|text| text.len() <= LONGEST_QUOTE && !text.contains('\n'))
}

pub fn advise<'f>(runtime: &mut Runtime, failure: &'f Failure) -> Advice<'f> {
    let mut advice = Advice::default();
    let located = failure.backtrace.iter().find_map(|place| Some((place, place.origin.source.as_deref()?)));
    let text = located.map(|(_, source)| source.text.borrow());
    let scene = located.zip(text.as_ref()).map(|((place, _), text)| Scene {
        text,
        range: place.span.range(),
        form: place.origin.span.get().range(),
    });
    let scene = scene.filter(|scene| scene.text.get(scene.range.clone()).is_some());
    let culprit = failure.irritants.first().copied().unwrap_or(Value::FALSE);

    if let (Some(scene), Some((_, source))) = (&scene, located) {
        advice.marks = marks(runtime, &failure.problem, culprit, scene)
            .into_iter()
            .map(|(range, label)| Mark { source, range, label })
            .collect();
        advice.hints.extend(call_syntax(runtime, &failure.problem, scene));
    }
    if let Some(name) = failure.inside {
        advice.hints.push(format!("the error arose inside the bundled `{}`", runtime.symbols.name(name)));
    }
    advice.hints.extend(match &failure.problem {
        Problem::Unbound | Problem::UnboundAssignment => {
            unbound(runtime, culprit, failure.backtrace.first(), scene.as_ref())
        }
        Problem::NotApplicable if advice.hints.is_empty() => {
            scene.as_ref().and_then(|scene| not_applicable(runtime, culprit, scene))
        }
        Problem::Arity { .. } => parameters(runtime, culprit),
        Problem::IllegalCharacter => culprit.as_char().and_then(character),
        Problem::Read(_) if culprit.to_text().as_deref() == Some("#lang") => {
            Some("`#lang` works only before the first form of a file, run as `sicp FILE`".to_owned())
        }
        Problem::Unassigned => Some("it is used before its definition has given it a value".to_owned()),
        Problem::Syntax(message) if message.starts_with("Definition may not") => {
            Some("`define` belongs at the top level or directly in a body; here, wrap it in (let () ...)".to_owned())
        }
        Problem::Syntax(NOT_ASSIGNABLE) => Some("`set!` takes one variable and one value, as in (set! x 1)".to_owned()),
        Problem::Syntax(LIST_AS_PARAMETER) => Some("each parameter must be a plain name, not a list".to_owned()),
        Problem::Read(UNKNOWN_CHARACTER) => {
            Some("after #\\ comes one character, or a name such as space, newline or tab".to_owned())
        }
        Problem::TooDeep => Some(
            "does the recursion reach a base case? If it really is this deep, raise the limit with --stack MIB"
                .to_owned(),
        ),
        Problem::OutOfMemory => {
            Some("if the program really needs this much, raise the limit with --heap MIB".to_owned())
        }
        Problem::Restart(_) => Some("an error leaves you at level 1 here, so there is nothing to restart".to_owned()),
        _ => None,
    });
    advice
}

/// What to underline, with a label for each.
fn marks(runtime: &Runtime, problem: &Problem, culprit: Value, scene: &Scene<'_>) -> Vec<(Range<usize>, &'static str)> {
    let (text, start) = (scene.text, scene.range.start);
    let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
    if *problem == Problem::Unclosed {
        let string =
            tokens(&text[start..]).find(|(_, token)| *token == Token::Unfinished).map(|(range, _)| start + range.start);
        // One missing quote turns all later strings inside out, so the first string that spans lines is the suspect.
        let spanning = || {
            tokens(&text[start..]).find(|(_, token)| matches!(token, Token::String(inside) if inside.contains('\n')))
        };
        return match (string, parentheses::unclosed(&text[line_start..])) {
            (Some(last), _) => {
                let at = spanning().map_or(last, |(range, _)| start + range.start);
                vec![(at..at + 1, "this is never closed")]
            }
            (_, Some((opener, end))) => vec![
                (line_start + opener..line_start + opener + 1, "this parenthesis is not closed"),
                (line_start + end..line_start + end, "by the indentation, a `)` is missing here"),
            ],
            _ => vec![(scene.range.clone(), "nothing follows this")],
        };
    }
    // An unbound operator is found by its call.
    let name = culprit.as_symbol().filter(|_| *problem == Problem::Unbound).map(|name| runtime.symbols.name(name));
    let operator = scene
        .elements()
        .into_iter()
        .next()
        .filter(|first| name.is_some_and(|name| text[first.clone()].eq_ignore_ascii_case(name)));
    let mut marks = vec![(operator.unwrap_or(scene.range.clone()), "")];
    // A form that closes early often fails before the reader meets the parenthesis that is left over.
    let stretch = text[..text.ceil_char_boundary(start + 1)].rfind("\n(").map_or(0, |end| end + 1);
    match parentheses::extra(&text[stretch..]).map(|at| stretch + at) {
        Some(at) if at == start => marks[0].1 = "this closes nothing",
        Some(at) if *problem == Problem::Unbalanced || at < scene.form.end => {
            marks.push((at..at + 1, "by the indentation, this `)` is one too many"))
        }
        _ => {}
    }
    marks
}

/// `f(x)`, as the failed expression or as one of its operands.
fn call_syntax(runtime: &mut Runtime, problem: &Problem, scene: &Scene<'_>) -> Option<String> {
    let is_likely =
        matches!(problem, Problem::NotApplicable | Problem::Unbound | Problem::Arity { .. } | Problem::WrongType(..));
    let mut lists = [scene.range.clone()]
        .into_iter()
        .chain(scene.elements().into_iter().skip(2))
        .filter(|range| is_likely && scene.text[range.clone()].starts_with('('));
    lists.find_map(|list| {
        let name = scene.name_before(list.start)?;
        let is_operator = scene.text[..list.start - name.len()].ends_with('(');
        let symbol = runtime.symbols.intern(name);
        let is_keyword = runtime.global(runtime.environment, symbol).keyword.borrow().is_some();
        let operands =
            quotable(&scene.text[list.start + 1..list.end]).unwrap_or("...)").replace(", ", " ").replace(',', " ");
        let is_slip = !is_keyword && (!is_operator || *problem == Problem::NotApplicable);
        is_slip
            .then(|| format!("a call has its parenthesis before the name: write ({name} {operands}, not {name}(...)"))
    })
}

fn not_applicable(runtime: &mut Runtime, culprit: Value, scene: &Scene<'_>) -> Option<String> {
    let words: Vec<&str> = scene.elements().into_iter().map(|element| &scene.text[element]).collect();
    let whole = quotable(&scene.text[scene.range.clone()]);
    let shown = runtime.show(culprit, Style::WRITE.within(LONGEST_QUOTE));
    Some(match words[..] {
        [left, operator, right, ref more @ ..] if OPERATORS.contains(&operator) => {
            match whole.filter(|_| more.is_empty()) {
                Some(_) => format!("the operator comes first: write ({operator} {left} {right})"),
                None => format!("the operator comes first, as in ({operator} a b)"),
            }
        }
        [only] => format!(
            "parentheses mean a call, so there may be an extra pair: write {} without them",
            quotable(only).unwrap_or("the expression")
        ),
        [first, ..] if first == shown || first.starts_with(['\'', '"']) => quote_hint(whole),
        [first, ..] => format!(
            "{} is called as a procedure here, but its value is {shown}",
            quotable(first).unwrap_or("the first element")
        ),
        [] => return None,
    })
}

fn quote_hint(list: Option<&str>) -> String {
    format!("if this is meant as a list of data, put a quote before it: '{}", list.unwrap_or("(...)"))
}

fn unbound(runtime: &mut Runtime, culprit: Value, place: Option<&Place>, scene: Option<&Scene<'_>>) -> Option<String> {
    let name = runtime.symbols.name(culprit.as_symbol()?).to_owned();
    if let Some((file, _)) = LOADABLE.iter().find(|(_, text)| definitions(text).any(|(defined, _)| defined == name)) {
        return Some(format!("`{name}` is defined in the bundled {file}: (load \"{file}\")"));
    }
    if name.contains(['−', '–', '—']) {
        return Some("this is a typographic dash, probably pasted from a web page: type a plain -".to_owned());
    }
    let mut locals: Vec<String> = Vec::new();
    if let Some(place) = place {
        let visible = place
            .origin
            .locals
            .borrow()
            .clone()
            .into_iter()
            .filter(|(_, scope)| scope.start <= place.span.start && place.span.end <= scope.end);
        locals.extend(visible.rev().map(|(local, _)| runtime.symbols.name(local).to_owned()));
    }
    if locals.contains(&name) {
        return Some(format!(
            "the local `{name}` is not bound yet at this point; a `let` binds its names only for its body, and `let*` in turn"
        ));
    }
    let own: Vec<String> = runtime
        .environments
        .cells(runtime.environment)
        .filter(|global| !global.inherited.get() && !global.preloaded.get())
        .map(|global| runtime.symbols.name(global.name).to_owned())
        .collect();
    let known: Vec<String> = [locals, own, runtime.bound_names()].concat();
    // A list whose first word means nothing, and nor does another, was hardly meant as a call.
    if let Some((scene, (list, elements))) = scene.and_then(|scene| {
        Some((scene, scene.list_around(scene.range.start + usize::from(!scene.elements().is_empty()))?))
    }) {
        let words: Vec<String> = elements.iter().map(|element| scene.text[element.clone()].to_lowercase()).collect();
        let is_unknown = |word: &String| word.starts_with(char::is_alphabetic) && !known.contains(word);
        if words.first().is_some_and(is_unknown) && (words[1..].iter().any(is_unknown) || words[0].chars().count() == 1)
        {
            let is_nested = |outer: &(&str, Vec<Range<usize>>)| scene.text[outer.1[0].clone()].starts_with('(');
            let outer = scene.list_around(elements[0].start - 1).filter(is_nested);
            return Some(quote_hint(quotable(outer.map_or(list, |(outer, _)| outer))));
        }
    }
    let length = name.chars().count();
    let candidates = known.iter().filter(|other| other.len().abs_diff(name.len()) <= 3 && length <= LONGEST_QUOTE);
    let nearest = candidates
        .map(|other| (strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()), other))
        .min_by_key(|&(distance, _)| distance);
    match nearest.filter(|&(distance, _)| distance < length && distance <= (length / 3).clamp(1, 3)) {
        Some((_, other)) => Some(format!("did you mean `{other}`?")),
        None => name
            .contains(['+', '*', '/'])
            .then(|| "operators need spaces around them and come first, as in (+ x 1)".to_owned()),
    }
}

fn parameters(runtime: &mut Runtime, procedure: Value) -> Option<String> {
    let lambda = &procedure.as_code()?.lambda;
    let mut words = vec![runtime.procedure_name(procedure).unwrap_or("lambda")];
    for (index, parameter) in lambda.parameters.iter().enumerate().take(20) {
        let is_rest = lambda.has_rest && index + 1 == lambda.parameters.len();
        words.extend(if is_rest { Some(".") } else { (index == lambda.required).then_some("#!optional") });
        words.push(runtime.symbols.name(parameter.name));
    }
    let source = lambda.origin.source.as_ref().filter(|_| !lambda.origin.is_bundled());
    let place = source
        .map_or(String::new(), |source| format!(", defined at {}", location(source, lambda.body.span.start as usize)));
    Some(format!("its parameters are ({}){place}", words.join(" ")))
}

fn character(illegal: char) -> Option<String> {
    if "[]{}".contains(illegal) {
        return Some(
            "MIT Scheme has round parentheses only; square ones need `#lang sicp` on the first line".to_owned(),
        );
    }
    let (_, plain) = LOOKALIKES.chars().zip("''\"\"();'\"".chars()).find(|&(fancy, _)| fancy == illegal)?;
    let kind = if illegal > '\u{ff00}' { "a full-width character" } else { "a curly quote" };
    Some(format!(
        "{illegal} is {kind}, probably pasted from a web page or typed with an input method: type a plain {plain}"
    ))
}
