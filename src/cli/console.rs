//! The process's own streams as a [`Console`]: a line editor at a capable terminal, plain lines anywhere else.

use super::editor::Editor;
use crate::port::Console;
use crate::syntax::source::{decode_characters, marked_encoding, unify_line_ends};
use crate::value::Alarm;
use std::cell::RefCell;
use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Stdout, Write};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Input with no line end is handed over in pieces of this size.
const LONGEST_LINE: u64 = 64 << 20;
/// Only so much of an unfinished line of output is kept, to be the editor's prompt.
const LONGEST_PROMPT: usize = 1000;

/// Standard output, with a buffer that any thread can flush.
#[derive(Clone)]
pub struct Output(Arc<Mutex<BufWriter<Stdout>>>);

impl Output {
    pub fn new() -> Output {
        Output(Arc::new(Mutex::new(BufWriter::with_capacity(1 << 15, io::stdout()))))
    }

    fn lock(&self) -> MutexGuard<'_, BufWriter<Stdout>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        self.lock().write_all(text.as_bytes())
    }

    pub fn flush(&self) -> io::Result<()> {
        self.lock().flush()
    }

    /// Writes to standard error, after what has been written here. A failure to do so has nowhere to be told.
    pub fn complain(&self, text: &str) {
        _ = self.flush();
        _ = io::stderr().write_all(text.as_bytes());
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
}

impl Stdio {
    pub fn new(output: &Output, names: &Names) -> Stdio {
        let names = (is_capable(&io::stdin()) && io::stdout().is_terminal()).then(|| names.clone());
        Stdio { output: output.clone(), names, editor: None, unfinished_line: String::new() }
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

    fn read(&mut self) -> io::Result<Option<String>> {
        if self.editor.is_none() {
            self.editor = self.names.clone().and_then(Editor::new);
        }
        let width = self.size().0;
        let Some(editor) = &mut self.editor else { return read_lines() };
        // The editor redraws the line that it is on, so what is there already becomes its prompt.
        let mut prompt = std::mem::take(&mut self.unfinished_line);
        self.output.write(if prompt.len() < width { "\r" } else { "\n" })?;
        self.output.flush()?;
        prompt.truncate(if prompt.len() < width { prompt.len() } else { 0 });
        editor.read(&prompt)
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
fn read_lines() -> io::Result<Option<String>> {
    let mut input = io::stdin().lock();
    // Input that cannot be read has ended.
    let mut bytes = input.fill_buf().map(<[u8]>::to_vec).unwrap_or_default();
    input.consume(bytes.len());
    if bytes.is_empty() {
        return Ok(None);
    }
    let mut rest = input.take(LONGEST_LINE);
    if input_is_file() || marked_encoding(&bytes).is_some_and(|encoding| encoding != encoding_rs::UTF_8) {
        _ = rest.read_to_end(&mut bytes);
    } else if !bytes.ends_with(b"\n") {
        _ = rest.read_until(b'\n', &mut bytes);
    }
    Ok(Some(unify_line_ends(decode_characters(&bytes))))
}
