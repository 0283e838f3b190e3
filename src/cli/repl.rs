//! The read-eval-print loop. It looks like MIT's, but explains errors and always stays at level 1.

use super::SUCCESS;
use super::output::has_colour;
use super::report::render;
use super::session::Session;
use crate::driver::{Ending, Event, Input, OnError, Request, Shows};
use crate::fault::Problem;
use std::io::{IsTerminal, stdin, stdout};

const BANNER: &str =
    concat!("sicp ", env!("CARGO_PKG_VERSION"), ", a Scheme for SICP. Ctrl-C stops a program, and Ctrl-D leaves.\n");
const SUGGESTION: &str = "Try (decode sample-message sample-tree)\n";

pub fn main(session: &mut Session, is_quiet: bool) -> u8 {
    let is_terminal = stdin().is_terminal();
    if is_terminal && !is_quiet {
        let has_sample = session.driver.bound_names().iter().any(|name| name == "sample-tree");
        session.driver.say(&[BANNER, if has_sample { SUGGESTION } else { "" }].concat());
    }
    let shows = if is_quiet { Shows::Nothing } else { Shows::Everything };
    session.driver.start(Request { input: Input::Console { is_terminal }, shows, on_error: OnError::GoOn });
    loop {
        let text = match session.next_event() {
            Event::Prompt { is_typed_ahead: false, .. } if is_terminal => "\n1 ]=> ".to_owned(),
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
