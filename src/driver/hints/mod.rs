//! Guessing what a learner meant, from an error and the text around it. A hint is true, or it is absent.

mod book;
mod calls;
mod files;
mod forms;
mod marks;
mod names;
mod scene;
mod unbound;

use super::{Mark, Report};
use crate::fault::Problem;
use crate::library::Runtime;
use crate::read::lexer::LOOKALIKES;
use crate::read::reader::UNKNOWN_CHARACTER;
use crate::value::Value;
use crate::vm::Failure;
use book::operand_order;
use calls::{call_syntax, missing_quote, parameters, wrong_argument, wrong_operator};
use marks::marks;
use scene::{Scene, visible_locals};
use unbound::unbound;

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
        report.hints.extend(book::text_for_symbols(failure));
    }
    report.hints.extend(book::empty_get(runtime, &failure.problem, culprit));
    report.hints.extend(book::of_program(runtime, failure));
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
        Problem::Syntax(message) => forms::syntax(runtime, message, culprit),
        Problem::WrongType(argument, _) => {
            calls::short_list(&argument.procedure, culprit).or_else(|| files::unquoted_file(scene.as_ref()?))
        }
        Problem::Read(UNKNOWN_CHARACTER) => {
            Some("after #\\ comes one character, or a name such as space, newline or tab".to_owned())
        }
        Problem::Read(_) | Problem::File(..) => scene.as_ref().and_then(files::backslashes),
        // The web page has no options to raise a limit with.
        Problem::TooDeep if runtime.host.screen().is_graphic => {
            Some("does the recursion reach a base case?".to_owned())
        }
        Problem::TooDeep => Some(
            "does the recursion reach a base case? If it really is this deep, raise the limit with --stack MIB"
                .to_owned(),
        ),
        Problem::OutOfMemory if !runtime.host.screen().is_graphic => {
            Some("if the program really needs this much, raise the limit with --heap MIB".to_owned())
        }
        Problem::Restart(_) => Some("an error leaves you at level 1 here, so there is nothing to restart".to_owned()),
        _ => None,
    });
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
