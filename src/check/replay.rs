//! Evaluating one input of a transcript, within a time limit, and judging the result.

use super::compare::{difference, same_lines, same_value, significant};
use super::transcript::{Case, Role, Stated};
use crate::dialect::{Dialect, MIT};
use crate::driver::{Driver, Ending, Event, Input, OnError, Options, Request, Shows};
use crate::fault::Problem;
use crate::host::System;
use crate::read::lexer::datum_length;
use crate::source::Source;
use std::rc::Rc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// An input that prints more than this is taken to be endless.
const MOST_OUTPUT: usize = 8 << 20;

#[derive(Default)]
struct Screen {
    printed: String,
    /// The transcript's significant lines, which hold what its author typed when the program read.
    script: String,
    /// How much of each the reads so far have passed.
    printed_before: usize,
    script_before: usize,
}

impl Screen {
    /// The book's driver loops read. What was typed comes next in the transcript after what has been printed.
    fn type_in(&mut self) -> Option<String> {
        let seen = significant(self.printed[self.printed_before..].lines()).len();
        let lines = self.script[self.script_before..].split_inclusive('\n');
        self.script_before += lines.take(seen).map(str::len).sum::<usize>();
        self.printed_before = self.printed.len();
        let rest = &self.script[self.script_before..];
        let length = datum_length(rest).filter(|_| !rest.starts_with(';'))?;
        let typed = format!("{}\n", &rest[..length + rest[length..].find('\n').unwrap_or(rest.len() - length)]);
        self.printed += &format!("\n{typed}");
        Some(typed)
    }
}

/// What an input did.
#[derive(Default)]
pub struct Answer {
    printed: String,
    /// `;Value: 3`, or an error's message. Empty if the program left or ran out of input.
    pub result: String,
    pub has_failed: bool,
    has_left: bool,
    /// The value that a definition gave its variable.
    defined: Option<String>,
    hints: Vec<String>,
}

pub struct Replay {
    pub driver: Driver,
    limit: Duration,
}

impl Replay {
    pub fn new(options: &Options, limit: Duration) -> Replay {
        let mut driver = Driver::new(options, Box::<System>::default());
        if options.dialect.announces_loads {
            // A transcript's own lines about loading are passed over, and its files lie beside it.
            driver.set_dialect(&Dialect { announces_loads: false, loads_beside: true, ..MIT });
        }
        Replay { driver, limit }
    }

    pub fn answer(&mut self, source: Rc<Source>, stated: &[Stated]) -> Answer {
        let script = match stated.first() {
            Some(Stated::Everything(lines)) => significant(lines.iter().map(String::as_str)),
            Some(Stated::Bare(text)) => significant(text.lines()),
            _ => Vec::new(),
        };
        let mut screen = Screen { script: script.join("\n"), ..Screen::default() };
        let (alarm, limit) = (self.driver.alarm(), self.limit);
        let (finished, waiting) = mpsc::channel::<()>();
        let answer = std::thread::scope(|scope| {
            let alarm = &alarm;
            // If no thread can be had, the input just runs without a limit.
            _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                while waiting.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                    alarm.interrupt();
                }
            });
            let answer = self.evaluate(source, &mut screen);
            drop(finished);
            answer
        });
        alarm.dismiss();
        let wants_defined = !answer.has_failed && stated.iter().any(|stated| matches!(stated, Stated::Bare(_)));
        let defined = wants_defined.then(|| self.driver.last_defined(MOST_OUTPUT)).flatten();
        Answer { printed: screen.printed, defined, ..answer }
    }

    fn evaluate(&mut self, source: Rc<Source>, screen: &mut Screen) -> Answer {
        self.driver.start(Request { input: Input::Text(source), shows: Shows::Last, on_error: OnError::Stop });
        let mut answer = Answer::default();
        loop {
            match self.driver.next_event() {
                Event::Output(_) if screen.printed.len() > MOST_OUTPUT => self.driver.alarm().interrupt(),
                Event::Output(text) => screen.printed += &text,
                Event::WantsInput => self.driver.feed(screen.type_in().as_deref()),
                Event::Value(value) => answer.result = value.lines(),
                Event::Report(report) if report.problem != Problem::EndOfInput => {
                    let message = match report.problem {
                        Problem::Interrupted if screen.printed.len() > MOST_OUTPUT => {
                            format!("No answer after {} MiB of output", MOST_OUTPUT >> 20)
                        }
                        Problem::Interrupted => {
                            format!("No answer within the time limit of {} s", self.limit.as_secs())
                        }
                        _ => report.message,
                    };
                    answer.has_failed = !matches!(report.problem, Problem::Restart(_));
                    (answer.result, answer.hints) = (format!(";{message}"), report.hints);
                }
                Event::Done(ending) => return Answer { has_left: matches!(ending, Ending::Exit(_)), ..answer },
                _ => {}
            }
        }
    }
}

/// How an input with no stated result has failed, if it must not.
pub fn unexpected_error(case: &Case, answer: &Answer, colour: bool) -> Option<String> {
    let result = significant(answer.result.lines());
    let is_foreseen = case.remarks.iter().any(|(_, remark)| same_lines(&[&format!(";{remark}")], &result));
    (case.role == Role::Code && answer.has_failed && !is_foreseen)
        .then(|| explain(&["(no error)"], &result, answer, colour))
}

/// The comment beside or under a form, if it is one datum and so may be meant as its value, but is not.
pub fn doubtful_remark<'c>(case: &'c Case, answer: &Answer) -> Option<&'c str> {
    let (distance, remark) = case.remarks.first()?;
    let is_word = remark.starts_with(char::is_alphabetic);
    let is_datum = datum_length(remark) == Some(remark.len())
        && remark.contains(|mark: char| mark.is_alphanumeric() || mark == '(');
    let is_beside = *distance == 0 || (*distance == 1 && !is_word && !remark.starts_with('('));
    let differs = || judge(&Stated::Bare(remark.clone()), answer, false).is_some();
    (is_datum && is_beside && !case.is_definition() && !answer.has_failed && differs()).then_some(remark)
}

fn explain(expected: &[&str], actual: &[&str], answer: &Answer, colour: bool) -> String {
    answer.hints.iter().fold(difference(expected, actual, colour), |text, hint| format!("{text}  hint: {hint}\n"))
}

/// How an answer differs from what is stated, if it does.
pub fn judge(stated: &Stated, answer: &Answer, colour: bool) -> Option<String> {
    let (printed, result) = (significant(answer.printed.lines()), significant(answer.result.lines()));
    let everything = [&printed[..], &result[..]].concat();
    let value = answer.result.strip_prefix(";Value: ");
    let (expected, actual) = match stated {
        // What follows `(exit)` is a farewell, which each release words its own way.
        Stated::Bare(text) if answer.has_left && text.contains(' ') => return None,
        Stated::Result(line) if value.is_some() && result.iter().any(|one| same_lines(&[line], &[one])) => return None,
        Stated::Result(line) => (vec![line.as_str()], result),
        Stated::Everything(lines) => {
            let mut expected = significant(lines.iter().map(String::as_str));
            // Where the author pressed Ctrl-C or went back to the top level, only what came before counts.
            if expected.last().is_some_and(|last| last.starts_with(";Quit!") || last.starts_with(";Abort!"))
                && !answer.has_failed
            {
                expected.pop();
                (expected, printed)
            } else {
                (expected, everything)
            }
        }
        Stated::Bare(text) => {
            let expected = significant(text.lines());
            let with_value = [&printed[..], value.as_slice()].concat();
            let is_message = answer.has_failed && same_lines(&[text.trim_start_matches(';')], &[&answer.result[1..]]);
            let is_output = !answer.has_failed
                && !expected.is_empty()
                && (same_lines(&expected, &printed)
                    || same_lines(&expected, &with_value)
                    || same_lines(&expected, &[&printed.join(" ")]));
            if is_message
                || is_output
                || value.into_iter().chain(answer.defined.as_deref()).any(|value| same_value(text, value))
            {
                return None;
            }
            let expected = if expected.is_empty() { vec!["(a value after the arrow)"] } else { expected };
            (expected, if answer.has_failed || with_value.is_empty() { everything } else { with_value })
        }
    };
    (!same_lines(&expected, &actual)).then(|| explain(&expected, &actual, answer, colour))
}
