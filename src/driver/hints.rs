//! Guessing what a learner meant, from an error and the text around it. A hint is true, or it is absent.

use super::names::{is_near, other_name};
use super::{Mark, Report};
use crate::expand::{LIST_AS_PARAMETER, NOT_ASSIGNABLE};
use crate::fault::Problem;
use crate::library::Runtime;
use crate::library::bundle::LOADABLE;
use crate::library::index::definitions;
use crate::print::Style;
use crate::read::lexer::{LOOKALIKES, Token, defined_names, is_delimiter, tokens};
use crate::read::parentheses::{self, enclosing};
use crate::read::reader::UNKNOWN_CHARACTER;
use crate::value::Value;
use crate::vm::{Failure, Place};
use std::ops::Range;

/// A hint quotes the user's text only if it is this short.
const LONGEST_QUOTE: usize = 50;
const OPERATORS: [&str; 9] = ["+", "-", "*", "/", "=", "<", ">", "<=", ">="];
/// These take a procedure first.
const CALLERS: &str = "map apply for-each filter remove fold fold-left fold-right reduce append-map filter-map \
    vector-map vector-for-each stream-filter stream-for-each call/cc call-with-current-continuation any every find";
const TAKE_FORMS: [&str; 3] = ["trace-steps", "draw-calls", "draw-environments"];
/// Parentheses are judged within so many bytes of an error, so that a report takes no longer in a longer file.
const NEARBY: usize = 4000;
/// What each report adds to the allowance for looking through all names, or all of a file.
const ALLOWANCE_EACH: usize = 2000;

/// How many bytes hints may still scan, so that very many errors take linear time.
pub struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Allowance {
        Allowance(20_000_000)
    }
}

impl Allowance {
    fn covers(&mut self, cost: usize) -> bool {
        self.0.checked_sub(cost).inspect(|&left| self.0 = left).is_some()
    }
}

/// The text around an error.
struct Scene<'t> {
    text: &'t str,
    /// The expression that failed, and the top-level form that it is in.
    range: Range<usize>,
    form: Range<usize>,
    /// The local names that are visible there, innermost first.
    locals: Vec<String>,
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

/// Adds the marks and the hints to a report.
pub fn advise(runtime: &mut Runtime, allowance: &mut Allowance, failure: &Failure, report: &mut Report) {
    allowance.0 += ALLOWANCE_EACH;
    let located = failure.backtrace.iter().find_map(|place| Some((place, place.origin.source.as_ref()?)));
    let text = located.map(|(_, source)| source.text.borrow());
    let scene = located.zip(text.as_ref()).map(|((place, _), text)| Scene {
        text,
        range: place.span.range(),
        form: place.origin.span.range(),
        locals: visible_locals(place),
    });
    let scene = scene.filter(|scene| scene.text.get(scene.range.clone()).is_some());
    let culprit = failure.irritants.first().copied().unwrap_or(Value::FALSE);

    if let (Some(scene), Some((_, source))) = (&scene, located) {
        report.marks = marks(runtime, &failure.problem, culprit, scene)
            .into_iter()
            .map(|(range, label)| Mark { source: source.clone(), range, label })
            .collect();
    }
    // What failed inside an `eval` is not the text at this place.
    let scene = scene.filter(|_| failure.backtrace.first().is_some_and(|place| place.origin.source.is_some()));
    report.hints.extend(scene.as_ref().and_then(|scene| call_syntax(runtime, failure, scene)));
    report.hints.extend(missing_quote(failure));
    if let Some(name) = failure.inside {
        report.hints.push(format!("the error arose inside the bundled `{}`", runtime.symbols.name(name)));
    }
    report.hints.extend(match &failure.problem {
        Problem::Unbound | Problem::UnboundAssignment => unbound(runtime, allowance, culprit, scene.as_ref()),
        Problem::NotApplicable if report.hints.is_empty() => {
            let explain = if failure.was_operator { wrong_operator } else { wrong_argument };
            scene.as_ref().and_then(|scene| explain(runtime, culprit, scene))
        }
        Problem::Simple if culprit.to_text().as_deref() == Some("amb tree exhausted") => {
            operand_order(runtime, failure)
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
}

/// What to underline, with a label for each.
fn marks(runtime: &Runtime, problem: &Problem, culprit: Value, scene: &Scene<'_>) -> Vec<(Range<usize>, &'static str)> {
    let (text, start) = (scene.text, scene.range.start);
    if *problem == Problem::Unclosed {
        let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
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
    let near = text.floor_char_boundary(start.saturating_sub(NEARBY))..text.floor_char_boundary(start + NEARBY);
    let stretch = match text[near.start..text.ceil_char_boundary(start + 1)].rfind("\n(") {
        Some(end) => near.start + end + 1,
        None if near.start == 0 => 0,
        None => scene.form.start.min(start),
    };
    match parentheses::extra(&text[stretch..near.end]).map(|at| stretch + at) {
        Some(at) if at == start => marks[0].1 = "this closes nothing",
        Some(at) if *problem == Problem::Unbalanced || at < scene.form.end => {
            marks.push((at..at + 1, "by the indentation, this `)` is one too many"))
        }
        _ => {}
    }
    marks
}

/// `f(x)`, as the failed expression or as one of its operands.
fn call_syntax(runtime: &mut Runtime, failure: &Failure, scene: &Scene<'_>) -> Option<String> {
    let problem = &failure.problem;
    let is_likely =
        matches!(problem, Problem::NotApplicable | Problem::Unbound | Problem::Arity { .. } | Problem::WrongType(..));
    let mut lists = [scene.range.clone()]
        .into_iter()
        .chain(scene.elements().into_iter().skip(2))
        .filter(|range| is_likely && scene.text[range.clone()].starts_with('('));
    lists.find_map(|list| {
        let name = scene.name_before(list.start)?;
        let is_operator = scene.text[..list.start - name.len()].ends_with('(');
        let is_procedure = runtime.lookup(name).value.get().is_procedure();
        // Otherwise the list is a good call that only lacks a space before it.
        let first = scene.list_around(list.start + 1)?.1.first().map(|first| &scene.text[first.clone()])?;
        let head = runtime.lookup(first);
        let is_call = head.value.get().is_procedure() || head.keyword.borrow().is_some();
        let operands =
            quotable(&scene.text[list.start + 1..list.end]).unwrap_or("...)").replace(", ", " ").replace(',', " ");
        let is_slip = is_procedure && !is_call && (!is_operator || *problem == Problem::NotApplicable);
        is_slip
            .then(|| format!("a call has its parenthesis before the name: write ({name} {operands}, not {name}(...)"))
    })
}

/// A combination as an operand of a procedure that takes quoted forms.
fn missing_quote(failure: &Failure) -> Option<String> {
    let origin = &failure.backtrace.last()?.origin;
    let text = origin.source.as_ref()?.text.borrow();
    let form = text.get(origin.span.range())?;
    let words: Vec<&str> = enclosing(form, 1)?.elements.into_iter().map(|element| &form[element]).collect();
    let (name, operands) = words.split_first().filter(|(name, _)| TAKE_FORMS.contains(name))?;
    let is_code = |operand: &&&str| {
        let head = operand.strip_prefix('(').and_then(|inside| inside.split(is_delimiter).next());
        head.is_some_and(|head| !["quote", "quasiquote", "list", "cons", "read", "string-append"].contains(&head))
    };
    let operand = operands.iter().take(if *name == "draw-environments" { usize::MAX } else { 1 }).find(is_code)?;
    Some(format!("`{name}` takes code as data, so it needs a quote: '{}", quotable(operand).unwrap_or("(...)")))
}

/// A procedure of ours has called something that it was given.
fn wrong_argument(runtime: &mut Runtime, culprit: Value, scene: &Scene<'_>) -> Option<String> {
    let name = &scene.text[scene.elements().first()?.clone()];
    let callee = runtime.lookup(name).value.get();
    let is_ours = callee.is_procedure() && !callee.is_compound_procedure() && !scene.locals.contains(&name.to_owned());
    let shown = runtime.printer().show(culprit, Style::WRITE.within(LONGEST_QUOTE));
    // `apply` passes its other arguments on, so there the fault may lie with one of those.
    let is_first = name != "apply"
        || scene
            .elements()
            .get(1)
            .is_some_and(|first| !runtime.lookup(&scene.text[first.clone()]).value.get().is_procedure());
    is_ours.then(|| match is_first && CALLERS.split(' ').any(|caller| caller == name) {
        true => format!("the first argument of `{name}` must be a procedure, but it is {shown}"),
        false => format!("`{name}` was given something that holds or is {shown} where a procedure is needed"),
    })
}

/// §4.3.2's parser finds nothing if its operands are taken from the right.
fn operand_order(runtime: &Runtime, failure: &Failure) -> Option<String> {
    let mut sources = failure.backtrace.iter().take(10).filter_map(|place| place.origin.source.as_deref());
    (runtime.dialect.right_to_left && sources.any(|source| source.text.borrow().contains("(set! "))).then(|| {
        "operands are evaluated from right to left here, but from left to right in §4.3, and a program that uses \
         `set!` can depend on that. Fix the order with `let*`, or start the file with `#lang sicp`"
            .to_owned()
    })
}

fn wrong_operator(runtime: &mut Runtime, culprit: Value, scene: &Scene<'_>) -> Option<String> {
    let words: Vec<&str> = scene.elements().into_iter().map(|element| &scene.text[element]).collect();
    let whole = quotable(&scene.text[scene.range.clone()]);
    let shown = runtime.printer().show(culprit, Style::WRITE.within(LONGEST_QUOTE));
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

fn visible_locals(place: &Place) -> Vec<String> {
    let locals = place.origin.outline.get().map_or(&[][..], |outline| &outline.locals);
    let visible = locals.iter().filter(|(_, scope)| scope.start <= place.span.start && place.span.end <= scope.end);
    visible.rev().map(|(local, _)| local.to_string()).collect()
}

fn is_known(runtime: &mut Runtime, scene: &Scene<'_>, word: &str) -> bool {
    let word = if runtime.dialect.lexicon.folds_case { word.to_lowercase() } else { word.to_owned() };
    scene.locals.contains(&word) || runtime.lookup(&word).is_bound()
}

fn unbound(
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
    if let Some(ours) = other_name(&name) {
        return Some(format!("there is no `{name}` here; use `{ours}`"));
    }
    let Some(scene) = scene else { return misspelling(runtime, allowance, &name, &[]) };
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
    unquoted_data(runtime, scene)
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
        .map_or(String::new(), |source| format!(", defined at {}", source.location(lambda.body.span.start as usize)));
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
