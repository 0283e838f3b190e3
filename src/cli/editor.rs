//! Line editing with `rustyline`: the keys, the history, and what an entry comes to.
//! An entry goes on until its parentheses close, and new lines are indented.

use super::helper::Helper;
use super::output::{Output, has_colour};
use crate::read::lexer::tokens;
use crate::read::parentheses::{indentation, is_complete};
use crate::source::{decode_characters, reason};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Event, EventContext, EventHandler};
use rustyline::{KeyCode, KeyEvent, Modifiers, RepeatCount};
use std::io;
use std::ops::Range;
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
        lines.set_helper(Some(Helper::default()));
        let prompt_width = Arc::<AtomicUsize>::default();
        let enter = |modifiers| KeyEvent(KeyCode::Enter, modifiers);
        for key in [enter(Modifiers::NONE), KeyEvent::ctrl('J'), enter(Modifiers::ALT)] {
            let handler = Enter { prompt_width: prompt_width.clone(), always_breaks: key.1 == Modifiers::ALT };
            lines.bind_sequence(key, EventHandler::Conditional(Box::new(handler)));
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
                Ok(Some(without_prompts(&entry) + "\n"))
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

/// An entry with any prompts that were pasted along with it blanked out.
fn without_prompts(entry: &str) -> String {
    let mut plain = entry.to_owned();
    let words: Vec<Range<usize>> = tokens(entry).map(|(range, _)| range).collect();
    for pair in words.windows(2) {
        let (before, level, rest) = (&entry[..pair[0].start], &entry[pair[0].clone()], &entry[pair[1].start..]);
        let starts_line = before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| last == '\n');
        let prompt = ["]=>", "error>"].into_iter().find(|prompt| rest.starts_with(prompt));
        if let Some(prompt) = prompt.filter(|_| starts_line && level.parse::<u32>().is_ok()) {
            let range = pair[0].start..pair[1].start + prompt.len();
            plain.replace_range(range.clone(), &" ".repeat(range.len()));
        }
    }
    plain
}

struct Enter {
    prompt_width: Arc<AtomicUsize>,
    always_breaks: bool,
}

impl ConditionalEventHandler for Enter {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext<'_>) -> Option<Cmd> {
        let entry = without_prompts(context.line());
        let (before, after) = entry.split_at(context.pos());
        let is_within_lines = entry.trim().contains('\n') && !after.trim().is_empty() && !before.trim().is_empty();
        (self.always_breaks || is_within_lines || !is_complete(&entry)).then(|| {
            Cmd::Insert(1, format!("\n{:1$}", "", indentation(before, self.prompt_width.load(Ordering::Relaxed))))
        })
    }
}
