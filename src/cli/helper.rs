//! What the line editor does while an entry is typed: it completes names and file names, lights up
//! the matching parenthesis, and says where one is missing.

use crate::read::lexer::{Token, is_delimiter, tokens};
use crate::read::parentheses::{matching, unclosed};
use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use std::borrow::Cow;
use std::cell::Cell;

#[derive(Default)]
pub struct Helper {
    pub names: Vec<String>,
    /// True for the last drawing of an entry, which stays on the screen.
    is_finished: Cell<bool>,
    was_lit: Cell<bool>,
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..position];
        if let Some((string, Token::Unfinished)) = tokens(before).last()
            && before[string.start..].starts_with('"')
        {
            let (start, files) =
                FilenameCompleter::new().complete_path(&before[string.start..], position - string.start)?;
            return Ok((string.start + start, files));
        }
        let pair = |text: &str| Pair { display: text.to_owned(), replacement: text.to_owned() };
        let start = before.trim_end_matches(|character| !is_delimiter(character)).len();
        let prefix = &before[start..];
        let names: Vec<Pair> =
            self.names.iter().filter(|name| name.starts_with(prefix)).map(|name| pair(name)).collect();
        // A tab that has nothing to add may have been pasted, and must keep two words apart.
        Ok(match prefix {
            "" => (start, vec![pair("  ")]),
            _ if names.first().is_none_or(|name| name.display == prefix) || prefix.len() == 1 => {
                (position, vec![pair(" ")])
            }
            _ => (start, names),
        })
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        match matching(line, position).filter(|_| !self.is_finished.get()) {
            Some(at) => format!("{}\x1b[1;7m{}\x1b[0m{}", &line[..at], &line[at..=at], &line[at + 1..]).into(),
            None => line.into(),
        }
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("\x1b[2m{hint}\x1b[0m").into()
    }

    fn highlight_char(&self, line: &str, position: usize, kind: CmdKind) -> bool {
        self.is_finished.set(kind == CmdKind::ForcedRefresh);
        let is_lit = !self.is_finished.get() && matching(line, position).is_some();
        self.was_lit.replace(is_lit) || is_lit
    }
}

/// Text to show after the cursor, which no key can take into the entry.
pub struct Remark(String);

impl Hint for Remark {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper {
    type Hint = Remark;

    /// On a fresh line, if the indentation has gone on as if a list were closed; or after a second Enter.
    fn hint(&self, line: &str, position: usize, _: &Context<'_>) -> Option<Remark> {
        let code = line.trim_end();
        let fresh_lines = line[code.len()..].matches('\n').count();
        if position < line.len() || fresh_lines == 0 {
            return None;
        }
        let (opener, end) = unclosed(code)?;
        let line_of = |at: usize| code[..at].matches('\n').count() + 1;
        let start: String = code[opener..].lines().next()?.chars().take(20).collect();
        (end < code.len() || fresh_lines > 1)
            .then(|| Remark(format!("; a ) is probably missing at the end of line {}, for {start}", line_of(end))))
    }
}

impl Validator for Helper {}

impl rustyline::Helper for Helper {}
