//! A failure as data that any front end can render. Nothing in it points into the heap.

use super::{Driver, hints};
use crate::fault::Problem;
use crate::library::Runtime;
use crate::source::Source;
use crate::vm::{Failure, Place};
use std::ops::Range;
use std::rc::Rc;

/// A longer backtrace shows this many lines from each end.
const BACKTRACE_END: usize = 4;
/// The longest round of calls that is folded when it repeats.
const LONGEST_CYCLE: usize = 6;

pub struct Report {
    pub problem: Problem,
    /// In MIT's words.
    pub message: String,
    pub marks: Vec<Mark>,
    pub hints: Vec<String>,
    /// The lines of a backtrace, innermost first, if it says more than the marks do.
    pub backtrace: Vec<String>,
    /// What `(restart 1)` and so on would do, if the error has opened a level.
    pub restarts: Vec<String>,
}

/// A piece of a source to underline.
pub struct Mark {
    pub source: Rc<Source>,
    pub range: Range<usize>,
    pub label: &'static str,
}

impl Driver {
    pub(super) fn report(&mut self, failure: &Failure) -> Box<Report> {
        let runtime = &mut self.vm.world;
        let message = runtime.printer().message(&failure.problem, &failure.irritants);
        let (marks, hints, backtrace, restarts) = Default::default();
        let mut report = Report { problem: failure.problem.clone(), message, marks, hints, backtrace, restarts };
        if runtime.dialect.has_extras {
            hints::advise(runtime, &mut self.hint_allowance, failure, &mut report);
            if failure.backtrace.iter().map(|place| place.times).sum::<usize>() > 1 {
                report.backtrace = fold(runtime, &failure.backtrace);
            }
        }
        Box::new(report)
    }
}

fn is_same(a: &Place, b: &Place) -> bool {
    Rc::ptr_eq(&a.origin, &b.origin) && a.span == b.span
}

/// A backtrace in a few lines.
fn fold(runtime: &Runtime, mut places: &[Place]) -> Vec<String> {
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
            let at =
                place.origin.source.as_ref().map_or("in an eval".to_owned(), |source| {
                    format!("at {}", source.location(place.span.start as usize))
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
