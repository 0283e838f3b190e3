//! Line editing with `rustyline`: an entry goes on until its parentheses close, new lines are
//! indented, the matching parenthesis lights up, and Tab completes bound names.

use super::output::{Output, has_colour};
use crate::read::lexer::is_delimiter;
use crate::read::parentheses::{indentation, is_complete, matching};
use crate::source::{decode_characters, reason};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{
    Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext, EventHandler,
};
use rustyline::{KeyCode, KeyEvent, Modifiers, RepeatCount};
use std::borrow::Cow;
use std::cell::Cell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use unicode_width::UnicodeWidthStr;

const HISTORY_ENTRIES: usize = 1000;

pub struct Editor {
    lines: rustyline::Editor<Helper, FileHistory>,
    history: Option<PathBuf>,
    prompt_width: Arc<AtomicUsize>,
}

impl Editor {
    pub fn new() -> Option<Editor> {
        let colour = if has_colour(&io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)
            .ok()?
            .completion_type(CompletionType::List)
            .color_mode(colour);
        let mut lines = rustyline::Editor::with_config(config.build()).ok()?;
        lines.set_helper(Some(Helper { names: Vec::new(), is_editing: Cell::new(true), was_lit: Cell::new(false) }));
        let prompt_width = Arc::<AtomicUsize>::default();
        for key in [KeyEvent(KeyCode::Enter, Modifiers::NONE), KeyEvent::ctrl('J')] {
            lines.bind_sequence(key, EventHandler::Conditional(Box::new(Enter { prompt_width: prompt_width.clone() })));
        }
        let history = std::env::var_os("SICP_HISTORY")
            .map(PathBuf::from)
            .or_else(|| Some(std::env::home_dir()?.join(".sicp_history")));
        // A history that is there but cannot be read is reported when it cannot be added to.
        history.as_ref().inspect(|path| _ = mend_encoding(path).map(|()| lines.load_history(path)));
        Some(Editor { lines, history, prompt_width })
    }

    /// The REPL is as good without a history, so it goes on after saying once that there is none.
    fn save(&mut self, output: &Output) {
        let Some(path) = &self.history else { return };
        let why = match mend_encoding(path).map_err(Into::into).and_then(|()| self.lines.append_history(path)) {
            Ok(()) => return,
            Err(ReadlineError::Io(error)) => reason(&error),
            Err(other) => other.to_string(),
        };
        output.complain(&format!("sicp: cannot save the history in {}: {why}\n", path.display()));
        self.history = None;
    }

    pub fn read(&mut self, prompt: &str, names: Vec<String>, output: &Output) -> io::Result<Option<String>> {
        if let Some(helper) = self.lines.helper_mut() {
            helper.names = names;
        }
        self.prompt_width.store(prompt.width(), Ordering::Relaxed);
        match self.lines.readline(prompt) {
            Ok(entry) => {
                if self.lines.add_history_entry(entry.trim_end()).unwrap_or(false) {
                    self.save(output);
                }
                Ok(Some(entry + "\n"))
            }
            Err(ReadlineError::Interrupted) => Err(io::ErrorKind::Interrupted.into()),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Err(io::ErrorKind::Interrupted.into())
            }
            Err(_) => Ok(None),
        }
    }
}

/// `rustyline` gives up on a history that is not all UTF-8, so this makes it so.
fn mend_encoding(path: &Path) -> io::Result<()> {
    let bytes = if path.is_file() { std::fs::read(path)? } else { Vec::new() };
    if str::from_utf8(&bytes).is_ok() {
        return Ok(());
    }
    // The old lines must survive a write that fails.
    let path = path.canonicalize()?;
    let mended = path.with_added_extension("new");
    std::fs::copy(&path, &mended)?;
    std::fs::write(&mended, decode_characters(&bytes))?;
    std::fs::rename(mended, path)
}

struct Enter {
    prompt_width: Arc<AtomicUsize>,
}

impl ConditionalEventHandler for Enter {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext<'_>) -> Option<Cmd> {
        let before = || &context.line()[..context.pos()];
        (!is_complete(context.line())).then(|| {
            Cmd::Insert(1, format!("\n{:1$}", "", indentation(before(), self.prompt_width.load(Ordering::Relaxed))))
        })
    }
}

struct Helper {
    names: Vec<String>,
    /// False for the last drawing of an entry, which stays on the screen.
    is_editing: Cell<bool>,
    was_lit: Cell<bool>,
}

impl Completer for Helper {
    type Candidate = String;

    fn complete(&self, line: &str, position: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..position].trim_end_matches(|character| !is_delimiter(character)).len();
        let prefix = &line[start..position];
        if prefix.is_empty() {
            return Ok((start, vec!["  ".to_owned()]));
        }
        Ok((start, self.names.iter().filter(|name| name.starts_with(prefix)).cloned().collect()))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        match matching(line, position).filter(|_| self.is_editing.get()) {
            Some(at) => format!("{}\x1b[1;7m{}\x1b[0m{}", &line[..at], &line[at..=at], &line[at + 1..]).into(),
            None => line.into(),
        }
    }

    fn highlight_char(&self, line: &str, position: usize, kind: CmdKind) -> bool {
        self.is_editing.set(kind != CmdKind::ForcedRefresh);
        let is_lit = self.is_editing.get() && matching(line, position).is_some();
        self.was_lit.replace(is_lit) || is_lit
    }
}

impl Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {}

impl rustyline::Helper for Helper {}
