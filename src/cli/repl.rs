//! The read-eval-print loop. It looks like MIT's, but explains errors and always stays at level 1.

use super::SUCCESS;
use super::console::{Names, has_colour};
use super::report::report;
use crate::evaluator::{Evaluator, Outcome};
use crate::fault::Problem;
use crate::port::input_of;
use crate::runtime::Runtime;
use crate::syntax::lexer::tokens;
use crate::vm::Failure;
use std::io::{IsTerminal, stdin, stdout};

const BANNER: &str =
    concat!("sicp ", env!("CARGO_PKG_VERSION"), ", a Scheme for SICP. Ctrl-C stops a program, and Ctrl-D leaves.\n");
const SUGGESTION: &str = "Try (decode sample-message sample-tree)\n";

pub fn main(evaluator: &mut Evaluator, names: &Names) -> u8 {
    let is_interactive = stdin().is_terminal();
    let runtime = evaluator.runtime();
    let dialect = runtime.dialect;
    _ = input_of(runtime.console_port.get()).map(|mut input| input.cursor.dialect = dialect);
    if is_interactive && runtime.shows_values {
        let sample = runtime.symbols.intern("sample-tree");
        let has_sample = runtime.global(runtime.environment, sample).is_bound();
        _ = runtime.say(&[BANNER, if has_sample { SUGGESTION } else { "" }].concat());
    }
    loop {
        let failure = match step(evaluator, is_interactive.then_some(names)) {
            Ok(true) => continue,
            Ok(false) => return SUCCESS,
            Err(failure) => failure,
        };
        let runtime = evaluator.runtime();
        let text = match failure.problem {
            Problem::Exit(code) => return code,
            Problem::OutputClosed => return SUCCESS,
            _ if failure.is_end_of_input(runtime) => String::new(),
            Problem::Interrupted => ";Quit!\n".to_owned(),
            _ => report(runtime, &failure, has_colour(&stdout())),
        };
        if is_interactive {
            discard_typeahead(runtime, failure.problem == Problem::Interrupted);
        }
        if runtime.say(&text).is_err() {
            return SUCCESS;
        }
        evaluator.recover();
    }
}

/// A terminal can go on after Ctrl-D. After Ctrl-C, the rest of a paste is not wanted.
pub fn discard_typeahead(runtime: &mut Runtime, is_interrupted: bool) {
    if let Ok(mut input) = input_of(runtime.console_port.get()) {
        let end = input.source.text.borrow().len();
        input.ends = 0;
        input.cursor.position = if is_interrupted { end } else { input.cursor.position };
    }
}

/// Evaluates one form, with a prompt if there are `names` to complete. False at the end of the input.
fn step(evaluator: &mut Evaluator, names: Option<&Names>) -> Outcome<bool> {
    let runtime = evaluator.runtime();
    let console = runtime.console_port.clone();
    if let Some(names) = names {
        let is_waiting = input_of(console.get())
            .is_ok_and(|input| tokens(&input.source.text.borrow()[input.cursor.position..]).next().is_none());
        if is_waiting {
            names.replace(runtime.bound_names());
            runtime.say("\n1 ]=> ").map_err(Failure::of)?;
        }
    }
    let Some(evaluated) = evaluator.next(&console)? else { return Ok(false) };
    let runtime = evaluator.runtime();
    if runtime.shows_values {
        runtime.value_lines(evaluated.value).and_then(|lines| runtime.say(&(lines + "\n"))).map_err(Failure::of)?;
    }
    Ok(true)
}
