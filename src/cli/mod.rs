//! The `sicp` command: choosing what to do, and the exit code. Only this module touches the
//! process's own streams and signals.

mod arguments;
mod check;
mod editor;
mod exercise;
mod files;
mod grade;
mod helper;
mod mit;
mod output;
mod repl;
mod report;
mod runner;
mod session;

use arguments::Invocation;
use output::{Output, has_colour};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const SUCCESS: u8 = 0;
/// A Scheme error, or a failed check.
const FAILURE: u8 = 1;
/// Wrong usage, or a file that cannot be read.
const MISUSE: u8 = 2;

/// How deep expressions may nest, and the Rust stack that the expander and the compiler need for that.
const MOST_NESTING: usize = 10_000;
const THREAD_STACK: usize = 128 << 20;

/// Output is buffered, but never waits longer than this.
const FLUSH_INTERVAL: Duration = Duration::from_millis(25);

pub fn main() -> ExitCode {
    let output = Output::new();
    let (finished, code) = mpsc::channel();
    let work = {
        let output = output.clone();
        move || {
            finished.send(match Invocation::of_process() {
                Err(usage) if usage.use_stderr() => usage.exit(),
                Err(help) => {
                    let text = if has_colour(&std::io::stdout()) {
                        help.render().ansi().to_string()
                    } else {
                        help.to_string()
                    };
                    _ = output.write(&text);
                    SUCCESS
                }
                Ok(Invocation::Run(arguments)) => runner::main(&arguments, &output),
                Ok(Invocation::Check(arguments)) => check::main(&arguments, &output),
                Ok(Invocation::Grade(arguments)) => grade::main(&arguments, &output),
                Ok(Invocation::Mit(arguments)) => mit::main(&arguments, &output),
            })
        }
    };
    if let Err(error) = std::thread::Builder::new().stack_size(THREAD_STACK).spawn(work) {
        output.complain(&format!("sicp: cannot start: {error}\n"));
        return MISUSE.into();
    }
    loop {
        let received = code.recv_timeout(FLUSH_INTERVAL);
        // If the output has closed, the program finds out at its next write.
        _ = output.flush();
        if received != Err(RecvTimeoutError::Timeout) {
            let code = received.unwrap_or(FAILURE);
            return if output.finish() || code != SUCCESS { code } else { FAILURE }.into();
        }
    }
}
