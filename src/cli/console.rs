//! The process's own streams as a [`Console`]: a line editor at a capable terminal, plain lines anywhere else.

use super::editor::Editor;
use crate::port::Console;
use crate::syntax::source::{decode_characters, marked_encoding, reason, unify_line_ends};
use crate::value::Alarm;
use std::cell::RefCell;
use std::io::ErrorKind::BrokenPipe;
use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Stdout, Write};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Input with no line end is handed over in pieces of this size.
const LONGEST_LINE: u64 = 64 << 20;
/// Only so much of an unfinished line of output is kept, to be the editor's prompt.
const LONGEST_PROMPT: usize = 1000;

/// How often a wait for input looks for a Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(20);

struct Streams {
    buffer: BufWriter<Stdout>,
    /// The first error, after which nothing more is written.
    error: Option<io::Error>,
    has_lost_complaint: bool,
}

/// Standard output, with a buffer that any thread can flush; and standard error.
#[derive(Clone)]
pub struct Output(Arc<Mutex<Streams>>);

impl Output {
    pub fn new() -> Output {
        let buffer = BufWriter::with_capacity(1 << 15, io::stdout());
        Output(Arc::new(Mutex::new(Streams { buffer, error: None, has_lost_complaint: false })))
    }

    fn lock(&self) -> MutexGuard<'_, Streams> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn attempt(&self, action: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) -> io::Result<()> {
        let mut streams = self.lock();
        if streams.error.is_none() {
            streams.error = action(&mut streams.buffer).err();
        }
        streams.error.as_ref().map_or(Ok(()), |error| Err(error.kind().into()))
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        self.attempt(|buffer| buffer.write_all(text.as_bytes()))
    }

    pub fn flush(&self) -> io::Result<()> {
        self.attempt(BufWriter::flush)
    }

    /// Writes to standard error, after what has been written here.
    pub fn complain(&self, text: &str) {
        _ = self.flush();
        let is_lost = io::stderr().write_all(text.as_bytes()).is_err_and(|error| error.kind() != BrokenPipe);
        self.lock().has_lost_complaint |= is_lost;
    }

    /// Whether all that was written has arrived, and says why if not. A reader that has left wanted no more.
    pub fn finish(&self) -> bool {
        _ = self.flush();
        let why = self.lock().error.as_ref().filter(|error| error.kind() != BrokenPipe).map(reason);
        why.as_ref().inspect(|why| self.complain(&format!("sicp: cannot write to standard output: {why}\n")));
        why.is_none() && !self.lock().has_lost_complaint
    }
}

fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb" && name != "emacs")
}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    is_capable(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Whether standard input is a regular file, whose text MIT echoes.
pub fn input_is_file() -> bool {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.and_then(|handle| std::fs::File::from(handle).metadata()).is_ok_and(|metadata| metadata.is_file())
}

/// From now on Ctrl-C stops the program rather than the process. If that cannot be arranged, it stays as it was.
pub fn catch_interrupts(alarm: Arc<Alarm>) {
    _ = ctrlc::set_handler(move || alarm.interrupt());
}

/// The names that Tab completes, which the REPL keeps up to date.
pub type Names = Rc<RefCell<Vec<String>>>;

pub struct Stdio {
    output: Output,
    /// What the editor needs, if there is to be one; and the editor, once it has been needed.
    names: Option<Names>,
    editor: Option<Editor>,
    unfinished_line: String,
    /// Plain lines, from a thread that waits for them so that we need not.
    lines: Option<Receiver<String>>,
}

impl Stdio {
    pub fn new(output: &Output, names: &Names) -> Stdio {
        let names = (is_capable(&io::stdin()) && io::stdout().is_terminal()).then(|| names.clone());
        Stdio { output: output.clone(), names, editor: None, unfinished_line: String::new(), lines: None }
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
}

impl Console for Stdio {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if self.names.is_some() {
            let start = text.rfind('\n').inspect(|_| self.unfinished_line.clear()).map_or(0, |end| end + 1);
            if self.unfinished_line.len() < LONGEST_PROMPT {
                self.unfinished_line += &text[start..];
            }
        }
        self.output.write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    fn notice(&mut self, text: &str) {
        self.output.complain(&format!("sicp: note: {text}\n"));
    }

    fn read(&mut self, alarm: &Alarm) -> io::Result<Option<String>> {
        if self.editor.is_none() {
            self.editor = self.names.clone().and_then(Editor::new);
        }
        let width = self.size().0;
        let Some(editor) = &mut self.editor else { return self.read_plainly(alarm) };
        // The editor redraws the line that it is on, so what is there already becomes its prompt.
        let mut prompt = std::mem::take(&mut self.unfinished_line);
        self.output.write(if prompt.len() < width { "\r" } else { "\n" })?;
        self.output.flush()?;
        prompt.truncate(if prompt.len() < width { prompt.len() } else { 0 });
        editor.read(&prompt, &self.output)
    }

    fn size(&self) -> (usize, usize) {
        let from_variable =
            |name: &str, default: usize| std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default);
        let measured =
            terminal_size::terminal_size_of(io::stdout()).map(|(width, height)| (width.0.into(), height.0.into()));
        measured.unwrap_or_else(|| (from_variable("COLUMNS", 80), from_variable("LINES", 50)))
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
