//! `sicp FILE...` and `sicp -e EXPR`. Results go to standard output, and reports to standard error.

use super::arguments::Run;
use super::console::{self, Names, Output, Stdio};
use super::report::report;
use super::{FAILURE, MISUSE, SUCCESS, repl};
use crate::dialect::Dialect;
use crate::evaluator::{Evaluator, Outcome};
use crate::fault::Problem;
use crate::library::LOADABLE;
use crate::syntax::Source;
use crate::syntax::source::{Preamble, Unreadable, unify_line_ends};
use crate::vm::Failure;
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

/// Opens a program named on the command line. As for `load`, `.scm` may be left off, and bundled files count.
pub fn open(path: &Path) -> Result<Rc<Source>, String> {
    let bundled =
        || LOADABLE.iter().find(|(name, _)| path == Path::new(name)).map(|(name, text)| Source::bundled(name, text));
    match Source::open(path) {
        Err(Unreadable::Missing) if path.with_added_extension("scm").is_file() => {
            Source::open(&path.with_added_extension("scm"))
        }
        Err(Unreadable::Missing) => bundled().ok_or(Unreadable::Missing),
        opened => opened,
    }
    .map_err(|why| format!("sicp: cannot read {}: {why}\n", path.display()))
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
    evaluator: Evaluator,
    arguments: &'a Run,
    output: &'a Output,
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
    let names = Names::default();
    let mut evaluator = Evaluator::new(&arguments.setup.options(), Box::new(Stdio::new(output, &names)));
    evaluator.runtime().shows_values = !arguments.quiet;
    let opens_repl = arguments.interactive || (sources.is_empty() && arguments.expressions.is_empty());
    if opens_repl {
        console::catch_interrupts(evaluator.runtime().heap.alarm.clone());
    }
    let mut runner = Runner { evaluator, arguments, output, has_failed: false };
    let ran_files = sources.into_iter().try_for_each(|source| runner.file(source));
    if !arguments.quiet {
        runner.name_borrowed_definitions();
    }
    let end = ran_files
        .break_value()
        .or_else(|| arguments.expressions.iter().try_for_each(|text| runner.expression(text)).break_value());
    let code = match end {
        Some(End::Exit(code)) => code,
        _ if opens_repl => {
            runner.evaluator.recover();
            repl::main(&mut runner.evaluator, &names)
        }
        _ if runner.has_failed => FAILURE,
        _ => SUCCESS,
    };
    runner.end_line_at_terminal();
    let code = super::close_files(&mut runner.evaluator, output, code);
    // The process is about to end, and has no need to free its memory.
    std::mem::forget(runner);
    code
}

impl Runner<'_> {
    fn file(&mut self, source: Rc<Source>) -> ControlFlow<End> {
        match Preamble::of(&source.text.borrow()).language.as_deref() {
            None | Some("sicp") => {}
            Some(language) if language.starts_with("planet neil/sicp") => {}
            Some(language @ ("racket" | "racket/base" | "scheme" | "scheme/base" | "r5rs"))
                if !self.arguments.quiet =>
            {
                self.output.complain(&format!(
                    "sicp: running {} as #lang sicp; most of #lang {language} is not here\n",
                    source.name
                ));
            }
            Some("racket" | "racket/base" | "scheme" | "scheme/base" | "r5rs") => {}
            Some(language) => {
                self.output.complain(&format!(
                    "sicp: cannot run {}: #lang {language} is not supported; try #lang sicp\n",
                    source.name
                ));
                return ControlFlow::Break(End::Exit(MISUSE));
            }
        }
        self.evaluator.runtime().dialect = Dialect::MIT;
        let port = self.evaluator.open(source);
        loop {
            let outcome = match self.evaluator.next(&port) {
                Ok(None) => return ControlFlow::Continue(()),
                Ok(Some(evaluated)) if evaluated.is_command => Ok(()),
                Ok(Some(evaluated)) => self.evaluator.runtime().print_result(evaluated.value).map_err(Failure::of),
                Err(failure) => Err(failure),
            };
            self.settle(outcome)?;
        }
    }

    fn expression(&mut self, text: &str) -> ControlFlow<End> {
        let outcome =
            self.evaluator.evaluate_all(Source::new("-e", &unify_line_ends(text.to_owned()))).and_then(|last| {
                let runtime = self.evaluator.runtime();
                let Some(last) = last.filter(|last| runtime.shows_values && !last.is_command) else { return Ok(()) };
                runtime
                    .written_values(last.value)
                    .and_then(|values| values.iter().try_for_each(|value| runtime.say(&format!("{value}\n"))))
                    .map_err(Failure::of)
            });
        self.settle(outcome)
    }

    /// Reports a failure, and decides whether to go on.
    fn settle(&mut self, outcome: Outcome<()>) -> ControlFlow<End> {
        let Err(failure) = outcome else { return ControlFlow::Continue(()) };
        match failure.problem {
            Problem::Exit(code) => return ControlFlow::Break(End::Exit(code)),
            Problem::OutputClosed => return ControlFlow::Break(End::Exit(SUCCESS)),
            _ if failure.is_end_of_input(self.evaluator.runtime()) => {
                return ControlFlow::Break(End::Exit(if self.has_failed { FAILURE } else { SUCCESS }));
            }
            _ => self.has_failed = true,
        }
        self.end_line_at_terminal();
        self.output.complain(&report(self.evaluator.runtime(), &failure, console::has_colour(&std::io::stderr())));
        if !self.arguments.keep_going || failure.problem == Problem::Interrupted {
            return ControlFlow::Break(End::Error);
        }
        self.evaluator.recover();
        ControlFlow::Continue(())
    }

    /// Keeps a report or the shell's prompt off the program's last line. Elsewhere the output stays as it was printed.
    fn end_line_at_terminal(&mut self) {
        if std::io::stdout().is_terminal() {
            _ = self.evaluator.runtime().say("");
        }
    }

    /// So that an exercise does not seem solved when it is the bundled solution that ran.
    fn name_borrowed_definitions(&mut self) {
        let names = self.evaluator.borrowed_names();
        if !names.is_empty() {
            self.end_line_at_terminal();
            self.output.complain(&borrowing_note("", &names));
        }
    }
}
