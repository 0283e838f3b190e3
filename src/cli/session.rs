//! The process's own streams as the console: a line editor at a capable terminal, plain lines anywhere else.

use super::editor::Editor;
use super::output::{Output, has_colour, is_capable};
use super::{FAILURE, SUCCESS};
use crate::driver::{Driver, Ending, Event, Options};
use crate::host::{Screen, System};
use crate::source::{decode_characters, marked_encoding, unify_line_ends};
use crate::value::Alarm;
use std::io::{self, BufRead, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// Input with no line end is handed over in pieces of this size.
const LONGEST_LINE: u64 = 64 << 20;
/// Only so much of an unfinished line of output is kept, to be the editor's prompt.
const LONGEST_PROMPT: usize = 1000;

/// How often a wait for input looks for a Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(20);

/// Whether standard input is a regular file, whose text MIT echoes.
pub fn input_is_file() -> bool {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.and_then(|handle| std::fs::File::from(handle).metadata()).is_ok_and(|metadata| metadata.is_file())
}

fn screen() -> Screen {
    let from_variable =
        |name: &str, default: usize| std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default);
    let measured =
        terminal_size::terminal_size_of(io::stdout()).map(|(width, height)| (width.0.into(), height.0.into()));
    let Screen { columns, rows, .. } = Screen::PLAIN;
    let (columns, rows) = measured.unwrap_or_else(|| (from_variable("COLUMNS", columns), from_variable("LINES", rows)));
    Screen { columns, rows, has_colour: has_colour(&io::stdout()), ..Screen::PLAIN }
}

/// A driver whose console is the process's.
pub struct Session {
    pub driver: Driver,
    pub output: Output,
    /// Whether there is to be an editor; and the editor, once it has been needed.
    edits: bool,
    editor: Option<Editor>,
    unfinished_line: String,
    /// Plain lines, from a thread that waits for them so that we need not.
    lines: Option<Receiver<String>>,
}

impl Session {
    pub fn new(options: &Options, output: &Output) -> Session {
        let driver = Driver::new(options, Box::new(System::with_screen(screen)));
        let edits = is_capable(&io::stdin()) && io::stdout().is_terminal();
        Session { driver, output: output.clone(), edits, editor: None, unfinished_line: String::new(), lines: None }
    }

    /// From now on Ctrl-C stops the program rather than the process. If that cannot be arranged, it stays as it was.
    pub fn catch_interrupts(&self) {
        let alarm = self.driver.alarm();
        _ = ctrlc::set_handler(move || alarm.interrupt());
    }

    /// The next event that is not the console's own business. When the output has closed, that is a quiet exit.
    pub fn next_event(&mut self) -> Event {
        loop {
            let outcome = match self.driver.next_event() {
                Event::Output(text) => self.write(&text),
                Event::Notice(text) => {
                    self.output.complain(&format!("sicp: note: {text}\n"));
                    continue;
                }
                Event::ErrorOutput(text) => {
                    self.output.complain(&text);
                    continue;
                }
                Event::WantsInput => self.read().map(|text| self.driver.feed(text.as_deref())),
                event => return event,
            };
            match outcome.map_err(|error| error.kind()) {
                Ok(()) => {}
                Err(io::ErrorKind::Interrupted) => self.driver.alarm().interrupt(),
                Err(_) => return Event::Done(Ending::Exit(SUCCESS)),
            }
        }
    }

    /// Keeps a report or the shell's prompt off the program's last line. Elsewhere the output stays as it was printed.
    pub fn end_line_at_terminal(&mut self) {
        if io::stdout().is_terminal() {
            self.driver.say("");
            if let Some(Event::Output(line_end)) = self.driver.take_written() {
                _ = self.write(&line_end);
            }
        }
    }

    /// The exit code, once the files that the program has left open are written out.
    pub fn close(mut self, code: u8) -> u8 {
        let lost = self.driver.flush_files();
        lost.iter().for_each(|message| self.output.complain(&format!(";{message}\n")));
        // The process is about to end, and has no need to free its memory.
        std::mem::forget(self);
        if lost.is_empty() || code != SUCCESS { code } else { FAILURE }
    }

    fn read_plainly(&mut self, alarm: &Alarm) -> io::Result<Option<String>> {
        if self.lines.is_none() {
            let (sender, receiver) = mpsc::sync_channel(0);
            std::thread::Builder::new()
                .spawn(move || while read_lines().is_some_and(|text| sender.send(text).is_ok()) {})?;
            self.lines = Some(receiver);
        }
        while let (Some(lines), Ok(())) = (&self.lines, alarm.check()) {
            match lines.recv_timeout(PATIENCE) {
                Ok(text) => return Ok(Some(text)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    // A terminal can go on after its end.
                    self.lines = None;
                    return Ok(None);
                }
            }
        }
        Err(io::ErrorKind::Interrupted.into())
    }

    fn write(&mut self, text: &str) -> io::Result<()> {
        if self.edits {
            let start = text.rfind('\n').inspect(|_| self.unfinished_line.clear()).map_or(0, |end| end + 1);
            if self.unfinished_line.len() < LONGEST_PROMPT {
                self.unfinished_line += &text[start..];
            }
        }
        self.output.write(text)
    }

    /// Waits for whole lines. `None` is the end.
    fn read(&mut self) -> io::Result<Option<String>> {
        self.output.flush()?;
        if self.edits && self.editor.is_none() {
            self.editor = Editor::new();
        }
        let Some(editor) = &mut self.editor else { return self.read_plainly(&self.driver.alarm()) };
        let width = screen().columns;
        // The editor redraws the line that it is on, so what is there already becomes its prompt.
        let mut prompt = std::mem::take(&mut self.unfinished_line);
        self.output.write(if prompt.len() < width { "\r" } else { "\n" })?;
        self.output.flush()?;
        prompt.truncate(if prompt.len() < width { prompt.len() } else { 0 });
        editor.read(&prompt, self.driver.bound_names(), &self.output)
    }
}

/// Whatever whole lines have arrived. A file, or anything in UTF-16, is taken all at once, to be decoded as one.
fn read_lines() -> Option<String> {
    let mut input = io::stdin().lock();
    // Input that cannot be read has ended.
    let mut bytes = input.fill_buf().map(<[u8]>::to_vec).unwrap_or_default();
    input.consume(bytes.len());
    if bytes.is_empty() {
        return None;
    }
    let mut rest = input.take(LONGEST_LINE);
    if input_is_file() || marked_encoding(&bytes).is_some_and(|encoding| encoding != encoding_rs::UTF_8) {
        _ = rest.read_to_end(&mut bytes);
    } else if !bytes.ends_with(b"\n") {
        _ = rest.read_until(b'\n', &mut bytes);
    }
    Some(unify_line_ends(decode_characters(&bytes)))
}
