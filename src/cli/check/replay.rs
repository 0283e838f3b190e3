//! Evaluating one input of a transcript, within a time limit, and judging the result.

use super::compare::{difference, same_lines, same_value, significant};
use super::transcript::{Case, Role, Stated};
use crate::cli::hints;
use crate::evaluator::{Evaluator, Options};
use crate::fault::Problem;
use crate::port::{Console, input_of};
use crate::print::Style;
use crate::syntax::Source;
use crate::syntax::lexer::datum_length;
use crate::value::Alarm;
use crate::vm::Failure;
use std::cell::RefCell;
use std::io;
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

struct Recorder(Rc<RefCell<Screen>>);

impl Console for Recorder {
    fn write(&mut self, text: &str) -> io::Result<()> {
        let printed = &mut self.0.borrow_mut().printed;
        printed.push_str(text);
        if printed.len() > MOST_OUTPUT { Err(io::ErrorKind::OutOfMemory.into()) } else { Ok(()) }
    }

    /// The book's driver loops read. What was typed comes next in the transcript after what has been printed.
    fn read(&mut self, _: &Alarm) -> io::Result<Option<String>> {
        let screen = &mut *self.0.borrow_mut();
        let seen = significant(screen.printed[screen.printed_before..].lines()).len();
        let lines = screen.script[screen.script_before..].split_inclusive('\n');
        screen.script_before += lines.take(seen).map(str::len).sum::<usize>();
        screen.printed_before = screen.printed.len();
        let rest = &screen.script[screen.script_before..];
        let Some(length) = datum_length(rest).filter(|_| !rest.starts_with(';')) else { return Ok(None) };
        let typed = format!("{}\n", &rest[..length + rest[length..].find('\n').unwrap_or(rest.len() - length)]);
        screen.printed += &format!("\n{typed}");
        Ok(Some(typed))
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
    pub evaluator: Evaluator,
    screen: Rc<RefCell<Screen>>,
    limit: Duration,
}

impl Replay {
    pub fn new(options: &Options, limit: Duration) -> Replay {
        let screen = Rc::<RefCell<Screen>>::default();
        let mut evaluator = Evaluator::new(options, Box::new(Recorder(screen.clone())));
        evaluator.runtime().announces_loads = false;
        evaluator.runtime().loads_beside = true;
        Replay { evaluator, screen, limit }
    }

    pub fn answer(&mut self, source: Rc<Source>, stated: &[Stated]) -> Answer {
        let script = match stated.first() {
            Some(Stated::Everything(lines)) => significant(lines.iter().map(String::as_str)),
            Some(Stated::Bare(text)) => significant(text.lines()),
            _ => Vec::new(),
        };
        self.screen.replace(Screen { script: script.join("\n"), ..Screen::default() });
        let (alarm, limit) = (self.evaluator.runtime().heap.alarm.clone(), self.limit);
        let (finished, waiting) = mpsc::channel::<()>();
        let answer = std::thread::scope(|scope| {
            let alarm = &alarm;
            // If no thread can be had, the input just runs without a limit.
            _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                while waiting.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                    alarm.interrupt();
                }
            });
            let answer = self.evaluate(source, stated);
            drop(finished);
            answer
        });
        alarm.dismiss();
        Answer { printed: self.screen.take().printed, ..answer }
    }

    fn evaluate(&mut self, source: Rc<Source>, stated: &[Stated]) -> Answer {
        let outcome = self.evaluator.evaluate_all(source);
        let runtime = self.evaluator.runtime();
        let name =
            outcome.as_ref().ok().and_then(|last| last.as_ref().filter(|last| last.is_command)?.value.as_symbol());
        let variable = name.map(|name| runtime.global(runtime.environment, name).value.get());
        let defined = variable
            .filter(|_| stated.iter().any(|stated| matches!(stated, Stated::Bare(_))))
            .map(|value| runtime.show(value, Style::WRITE.within(MOST_OUTPUT)));
        let answer = match outcome.and_then(|last| {
            last.map_or(Ok(String::new()), |last| runtime.value_lines(last.value).map_err(Failure::of))
        }) {
            Ok(result) => Answer { result, defined, ..Answer::default() },
            Err(failure) => match failure.problem {
                Problem::Exit(_) => Answer { has_left: true, ..Answer::default() },
                _ if failure.is_end_of_input(runtime) => Answer::default(),
                Problem::Restart(_) => Answer { result: ";Abort!".to_owned(), ..Answer::default() },
                ref problem => {
                    let message = match problem {
                        Problem::Interrupted => {
                            format!("No answer within the time limit of {} s", self.limit.as_secs())
                        }
                        Problem::OutputClosed => format!("No answer after {} MiB of output", MOST_OUTPUT >> 20),
                        _ => runtime.message(problem, &failure.irritants),
                    };
                    let hints = if runtime.is_mit { Vec::new() } else { hints::advise(runtime, &failure).hints };
                    Answer { result: format!(";{message}"), has_failed: true, hints, ..Answer::default() }
                }
            },
        };
        _ = input_of(runtime.console_port.get()).map(|mut input| input.ends = 0);
        self.evaluator.recover();
        answer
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
