//! The read-eval-print loop. It looks like MIT's, but explains errors and always stays at level 1.

use super::SUCCESS;
use super::output::has_colour;
use super::report::render;
use super::session::Session;
use crate::driver::{Ending, Event, Input, OnError, Request, Shows};
use crate::fault::Problem;
use std::io::{IsTerminal, stdin, stdout};

const BANNER: &str = concat!(
    "sicp ",
    env!("CARGO_PKG_VERSION"),
    ", a Scheme for SICP. (help) helps, Ctrl-C stops a program, and Ctrl-D leaves.\n"
);
const SUGGESTION: &str = "Try (decode sample-message sample-tree)\n";

/// At a terminal, a value is cut after so many characters.
const LONGEST_VALUE: usize = 2000;

fn cut(mut lines: String) -> String {
    if let Some((end, _)) = lines.char_indices().nth(LONGEST_VALUE) {
        let left = lines[end..].chars().count();
        lines.replace_range(end.., &format!(" ...\n;{left} more characters; (write it) shows all"));
    }
    lines
}

pub fn main(session: &mut Session, is_quiet: bool) -> u8 {
    let is_terminal = stdin().is_terminal();
    if is_terminal && !is_quiet {
        let has_sample = session.driver.bound_names().iter().any(|name| name == "sample-tree");
        session.driver.say(&[BANNER, if has_sample { SUGGESTION } else { "" }].concat());
    }
    let shows = if is_quiet { Shows::Nothing } else { Shows::Everything };
    session.driver.start(Request { input: Input::Console { is_terminal }, shows, on_error: OnError::GoOn });
    let (is_watched, mut named) = (is_terminal && stdout().is_terminal(), Vec::new());
    loop {
        let text = match session.next_event() {
            Event::Prompt { is_typed_ahead: false, .. } if is_terminal => "\n1 ]=> ".to_owned(),
            Event::Value(answer) if is_watched => cut(answer.lines()) + "\n" + &notices(session, &mut named),
            Event::Value(answer) => answer.lines() + "\n",
            Event::Report(report) => match report.problem {
                Problem::EndOfInput => String::new(),
                Problem::Interrupted => ";Quit!\n".to_owned(),
                _ => render(&report, has_colour(&stdout())),
            },
            Event::Done(Ending::Exit(code)) => return code,
            Event::Done(_) => return SUCCESS,
            _ => continue,
        };
        session.driver.say(&text);
    }
}

/// A line for each bundled answer that has been used, but for those of the exercises that are `named` already.
fn notices(session: &mut Session, named: &mut Vec<&'static str>) -> String {
    let mut lines = String::new();
    for (exercise, name) in session.driver.borrowed_answers() {
        if !named.contains(&exercise) {
            named.push(exercise);
            lines += &format!(";Note: `{name}` is the bundled answer to exercise {exercise}, not yours.\n");
        }
    }
    lines
}
