//! `sicp FILE...` and `sicp -e EXPR`. Results go to standard output, and reports to standard error.

use super::arguments::Run;
use super::files::refusal;
use super::output::{Output, has_colour};
use super::report::render;
use super::session::Session;
use super::{FAILURE, MISUSE, SUCCESS, repl};
use crate::dialect::OURS;
use crate::driver::{Ending, Event, Input, OnError, Request, Shows};
use crate::fault::Problem;
use crate::host::System;
use crate::library::bundle::LOADABLE;
use crate::read::preamble::Preamble;
use crate::source::{Source, Unreadable, unify_line_ends};
use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

/// Opens a program named on the command line. As for `load`, `.scm` may be left off, and bundled files count.
pub fn open(path: &Path) -> Result<Rc<Source>, String> {
    let bundled =
        || LOADABLE.iter().find(|(name, _)| path == Path::new(name)).map(|(name, text)| Source::bundled(name, text));
    match Source::open(&System::default(), path) {
        Err(Unreadable::Missing) if path.with_added_extension("scm").is_file() => {
            Source::open(&System::default(), &path.with_added_extension("scm"))
        }
        Err(Unreadable::Missing) => bundled().ok_or(Unreadable::Missing),
        opened => opened,
    }
    .map_err(|why| refusal(path, why))
}

pub fn borrowing_note(place: &str, names: &[String]) -> String {
    format!("sicp: note: {place}taken from the bundled huffman.scm: {} (--bare runs without it)\n", names.join(", "))
}

/// Why the run ends early.
enum End {
    Error,
    Exit(u8),
}

struct Runner<'a> {
    session: Session,
    arguments: &'a Run,
    opens_repl: bool,
    has_failed: bool,
}

pub fn main(arguments: &Run, output: &Output) -> u8 {
    let sources = match arguments.files.iter().map(|path| open(path)).collect::<Result<Vec<_>, _>>() {
        Ok(sources) => sources,
        Err(message) => {
            output.complain(&message);
            return MISUSE;
        }
    };
    let session = Session::new(&arguments.setup.options(), output);
    let opens_repl = arguments.interactive || (sources.is_empty() && arguments.expressions.is_empty());
    if opens_repl {
        session.catch_interrupts();
    }
    let mut runner = Runner { session, arguments, opens_repl, has_failed: false };
    let ran_files = sources.into_iter().try_for_each(|source| runner.file(source));
    if !arguments.quiet {
        runner.name_borrowed_definitions();
    }
    let end = ran_files
        .break_value()
        .or_else(|| arguments.expressions.iter().try_for_each(|text| runner.expression(text)).break_value());
    let code = match end {
        Some(End::Exit(code)) => code,
        _ if opens_repl => repl::main(&mut runner.session, arguments.quiet),
        _ if runner.has_failed => FAILURE,
        _ => SUCCESS,
    };
    runner.session.end_line_at_terminal();
    runner.session.close(code)
}

impl Runner<'_> {
    fn file(&mut self, source: Rc<Source>) -> ControlFlow<End> {
        if let Some(language) = Preamble::of(&source.text.borrow()).unknown_language() {
            let name = &source.name;
            self.session
                .output
                .complain(&format!("sicp: cannot run {name}: #lang {language} is not supported; try #lang sicp\n"));
            return ControlFlow::Break(End::Exit(MISUSE));
        }
        self.session.driver.set_dialect(&OURS);
        self.run(source, Shows::Expressions)
    }

    fn expression(&mut self, text: &str) -> ControlFlow<End> {
        self.run(Source::new("-e", &unify_line_ends(text.to_owned())), Shows::LastExpression)
    }

    fn run(&mut self, source: Rc<Source>, shows: Shows) -> ControlFlow<End> {
        let (&Run { quiet, keep_going, .. }, is_file) = (self.arguments, shows == Shows::Expressions);
        let (label, on_error) =
            (if is_file { ";Value: " } else { "" }, if keep_going && is_file { OnError::GoOn } else { OnError::Stop });
        let shows = if quiet { Shows::Nothing } else { shows };
        self.session.driver.start(Request { input: Input::Text(source), shows, on_error });
        let mut stops = false;
        loop {
            match self.session.next_event() {
                Event::Value(answer) => {
                    answer.written.iter().for_each(|value| self.session.driver.say(&format!("{label}{value}\n")))
                }
                Event::Report(report) if report.problem == Problem::EndOfInput => {
                    return ControlFlow::Break(End::Exit(if self.has_failed { FAILURE } else { SUCCESS }));
                }
                Event::Report(report) => {
                    self.session.end_line_at_terminal();
                    self.session.output.complain(&render(&report, has_colour(&std::io::stderr())));
                    (self.has_failed, stops) = (true, !keep_going || report.problem == Problem::Interrupted);
                    // With nothing to come, the program's `dynamic-wind`s are not even left.
                    if stops && !self.opens_repl {
                        return ControlFlow::Break(End::Error);
                    }
                }
                Event::Done(Ending::Exit(code)) => return ControlFlow::Break(End::Exit(code)),
                Event::Done(_) if stops => return ControlFlow::Break(End::Error),
                Event::Done(_) => return ControlFlow::Continue(()),
                _ => {}
            }
        }
    }

    /// So that an exercise does not seem solved when it is the bundled solution that ran.
    fn name_borrowed_definitions(&mut self) {
        let names = self.session.driver.borrowed_names();
        if !names.is_empty() {
            self.session.end_line_at_terminal();
            self.session.output.complain(&borrowing_note("", &names));
        }
    }
}
