//! Error reports as text: MIT's message, then the place, hints, and a short backtrace.

use crate::driver::{Mark, Report};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// How much of a very long line is shown on each side of the place.
const CONTEXT_BYTES: usize = 60;

fn snippet(mark: &Mark, colour: bool) -> String {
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
    format!("{:width$}--> {}\n{drawn}\n", "", mark.source.location(start), width = line.to_string().len())
}

pub fn render(report: &Report, colour: bool) -> String {
    let paint = |code: &str, text: &str| if colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() };
    let mut text = paint("1;31", &format!(";{}", report.message)) + "\n";
    report.marks.iter().for_each(|mark| text += &snippet(mark, colour));
    report.hints.iter().for_each(|hint| text += &format!("{} {hint}\n", paint("1;36", "hint:")));
    if !report.backtrace.is_empty() {
        text += &format!("{}\n{}\n", paint("1", "backtrace, innermost first:"), report.backtrace.join("\n"));
    }
    text
}
