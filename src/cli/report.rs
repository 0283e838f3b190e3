//! Error reports: MIT's message, then the place, hints, and a short backtrace.

use super::hints;
use crate::runtime::Runtime;
use crate::syntax::Source;
use crate::vm::{Failure, Place};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::ops::Range;

/// A longer backtrace shows this many lines from each end.
const BACKTRACE_END: usize = 4;
/// The longest round of calls that is folded when it repeats.
const LONGEST_CYCLE: usize = 6;
/// How much of a very long line is shown on each side of the place.
const CONTEXT_BYTES: usize = 60;

/// A piece of a source to underline.
pub struct Mark<'s> {
    pub source: &'s Source,
    pub range: Range<usize>,
    pub label: &'static str,
}

pub fn location(source: &Source, position: usize) -> String {
    let (line, column) = source.line_and_column(position);
    format!("{}:{line}:{column}", source.name)
}

fn snippet(mark: &Mark<'_>, colour: bool) -> String {
    let text = mark.source.text.borrow();
    let start = text.floor_char_boundary(mark.range.start);
    // No more of a line matters than this, however long it is.
    let (low, high) = (
        text.floor_char_boundary(start.saturating_sub(3 * CONTEXT_BYTES)),
        text.floor_char_boundary(start + 3 * CONTEXT_BYTES),
    );
    let line_start = text[low..start].rfind('\n').map_or(low, |end| low + end + 1);
    let line_end = text[start..high].find('\n').map_or(high, |length| start + length);
    let is_long = line_end - line_start > 2 * CONTEXT_BYTES;
    let from = if is_long {
        text.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT_BYTES)))
    } else {
        line_start
    };
    let to = if is_long { text.floor_char_boundary(line_end.min(start + CONTEXT_BYTES)) } else { line_end };
    let (before, after) = (if from > line_start { "..." } else { "" }, if to < line_end { "..." } else { "" });
    let underlined =
        before.len() + start - from..before.len() + text.floor_char_boundary(mark.range.end).clamp(start, to) - from;
    let annotation = AnnotationKind::Primary.span(underlined).label((!mark.label.is_empty()).then_some(mark.label));
    let line = mark.source.line_and_column(start).0;
    let snippet =
        Snippet::source(format!("{before}{}{after}", &text[from..to])).line_start(line).annotation(annotation);
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let drawn = renderer.term_width(4 * CONTEXT_BYTES).render(&[Group::with_level(Level::ERROR).element(snippet)]);
    format!("{:width$}--> {}\n{drawn}\n", "", location(mark.source, start), width = line.to_string().len())
}

fn is_same(a: &Place, b: &Place) -> bool {
    std::rc::Rc::ptr_eq(&a.origin, &b.origin) && a.span == b.span
}

fn backtrace(runtime: &Runtime, mut places: &[Place]) -> Vec<String> {
    // Each line is a place, or says how often the last so many places came round again.
    let mut lines: Vec<Result<&Place, (usize, usize)>> = Vec::new();
    while !places.is_empty() {
        let repeats =
            |length: usize| places.iter().zip(&places[length..]).take_while(|(a, b)| is_same(a, b)).count() / length;
        let (length, again) = (2..=LONGEST_CYCLE.min(places.len()))
            .map(|length| (length, repeats(length)))
            .find(|&(_, again)| again > 0)
            .unwrap_or((1, 0));
        lines.extend(places[..length].iter().map(Ok).chain((again > 0).then_some(Err((length, again)))));
        places = &places[length * (1 + again)..];
    }
    let describe = |line: &Result<&Place, (usize, usize)>| match line {
        Err((length, again)) => {
            format!("  (those {length} again, {again} more time{})", if *again == 1 { "" } else { "s" })
        }
        Ok(place) => {
            let unnamed = if place.is_top_level { "the top level" } else { "a lambda" };
            let name = place.procedure.map_or(unnamed, |name| runtime.symbols.name(name));
            let at = place.origin.source.as_ref().map_or("in an eval".to_owned(), |source| {
                format!("at {}", location(source, place.span.start as usize))
            });
            format!(
                "  {name}, {at}{}",
                if place.times > 1 { format!(" ({} times)", place.times) } else { String::new() }
            )
        }
    };
    if lines.len() <= 2 * BACKTRACE_END + 1 {
        return lines.iter().map(describe).collect();
    }
    let gap = format!("  ... {} more ...", lines.len() - 2 * BACKTRACE_END);
    lines[..BACKTRACE_END]
        .iter()
        .map(describe)
        .chain([gap])
        .chain(lines[lines.len() - BACKTRACE_END..].iter().map(describe))
        .collect()
}

pub fn report(runtime: &mut Runtime, failure: &Failure, colour: bool) -> String {
    let paint = |code: &str, text: &str| if colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() };
    let mut text = paint("1;31", &format!(";{}", runtime.message(&failure.problem, &failure.irritants))) + "\n";
    let advice = hints::advise(runtime, failure);
    advice.marks.iter().for_each(|mark| text += &snippet(mark, colour));
    advice.hints.iter().for_each(|hint| text += &format!("{} {hint}\n", paint("1;36", "hint:")));
    if failure.backtrace.iter().map(|place| place.times).sum::<usize>() > 1 {
        text += &format!(
            "{}\n{}\n",
            paint("1", "backtrace, innermost first:"),
            backtrace(runtime, &failure.backtrace).join("\n")
        );
    }
    text
}
