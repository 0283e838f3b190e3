//! `sicp --mit`: MIT Scheme's own REPL, byte for byte.

use super::arguments::{Mit, Task};
use super::output::Output;
use super::session::{Session, input_is_file};
use crate::dialect::{Dialect, MIT};
use crate::driver::{Ending, Event, Input, OnError, Report, Request, Shows};
use crate::fault::Problem;
use crate::source::Source;
use std::io::{IsTerminal, stdin};

const BANNER: &str = concat!("sicp ", env!("CARGO_PKG_VERSION"), ", standing in for MIT Scheme 12.1\n");
const FAREWELL: &str = "\nHappy hacking!\n";
/// MIT's exit code when the input ends inside an error REPL.
const ENDED_IN_ERROR: u8 = 14;

struct Repl {
    session: Session,
    /// With `--quiet` and no terminal, level 1 prints nothing of its own.
    is_batch: bool,
    echoes: bool,
    level: usize,
}

pub fn main(arguments: &Mit, output: &Output) -> u8 {
    let (mut session, is_terminal) = (Session::new(&arguments.options, output), stdin().is_terminal());
    let is_batch = arguments.quiet && !is_terminal;
    session.catch_interrupts();
    session.driver.say(if arguments.quiet { "" } else { BANNER });
    if !arguments.unhandled.is_empty() {
        let words: Vec<String> = arguments.unhandled.iter().map(|word| format!("{word:?}")).collect();
        session.driver.say(&format!(";Warning: Unhandled command line options: ({})\n", words.join(" ")));
    }
    session.driver.set_dialect(if is_batch { &Dialect { announces_loads: false, ..MIT } } else { &MIT });
    let mut repl = Repl { session, is_batch, echoes: input_is_file(), level: 1 };
    let shows = if is_batch { Shows::Nothing } else { Shows::Last };
    let mut endings = arguments.tasks.iter().map(|task| match task {
        Task::Load(file) => repl.run(Input::Call("load", vec![file.clone()]), Shows::Nothing),
        Task::Evaluate(text) => repl.run(Input::Text(Source::new("--eval", text)), shows),
    });
    let ending = endings.find(|&ending| ending != Ending::Finished).filter(|&ending| ending != Ending::Failed);
    repl.session.driver.set_dialect(&MIT);
    let shows = if is_batch { Shows::InErrorLevels } else { Shows::Everything };
    let code = match ending.unwrap_or_else(|| repl.run(Input::Console { is_terminal }, shows)) {
        Ending::Exit(code) => code,
        _ if repl.level > 1 => ENDED_IN_ERROR,
        _ => 0,
    };
    _ = output.write(if is_batch { "" } else { FAREWELL });
    repl.session.close(code)
}

impl Repl {
    fn run(&mut self, input: Input, shows: Shows) -> Ending {
        self.session.driver.start(Request { input, shows, on_error: OnError::Nest });
        loop {
            let event = self.session.next_event();
            if let Event::Prompt { level, .. } = event {
                self.level = level;
                self.session.driver.set_echo(self.echoes && !(self.is_batch && level == 1));
            }
            let text = match (event, self.is_batch && self.level == 1) {
                (Event::Prompt { level: 1, .. }, false) => "\n1 ]=> ".to_owned(),
                (Event::Prompt { level, .. }, false) => format!("\n{level} error> "),
                (Event::Value(answer), _) => answer.lines(),
                (Event::Report(report), _) if report.problem != Problem::EndOfInput => render(&report),
                (Event::Report(report), false) => report.message,
                (Event::Done(ending), _) => return ending,
                _ => continue,
            };
            self.session.driver.say(&text);
        }
    }
}

fn render(Report { message, restarts, .. }: &Report) -> String {
    let offer = if restarts.is_empty() { "" } else { "\n;To continue, call RESTART with an option number:" };
    let restarts = restarts.iter().enumerate().rev();
    let lines: String = restarts.map(|(index, restart)| format!("\n; (RESTART {}) => {restart}", index + 1)).collect();
    format!(";{message}{offer}{lines}")
}
