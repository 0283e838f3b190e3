//! The `#!` and `#lang` lines that may start a file.

use super::lexer::{self, Token};
use crate::dialect::{self, Dialect};

const LANGUAGES: [&str; 6] = ["sicp", "r5rs", "racket", "racket/base", "scheme", "scheme/base"];

/// What stands before the first form of a file.
pub struct Preamble {
    /// The name on its `#lang` line.
    pub language: Option<String>,
    /// Where its forms start.
    pub end: usize,
}

impl Preamble {
    pub fn of(text: &str) -> Preamble {
        let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
        let code = if text.starts_with("#!/") || text.starts_with("#! ") { line_end(0) } else { 0 };
        let mut rest = &text[code..];
        while let Ok((after, Token::Blank)) = lexer::any_token(rest) {
            rest = after;
        }
        let Some(named) = rest.strip_prefix("#lang").filter(|named| named.starts_with(char::is_whitespace)) else {
            return Preamble { language: None, end: code };
        };
        let line = &text[text.len() - named.len()..line_end(text.len() - named.len())];
        // PLaneT names a language with two or more words; any other has one, and code may follow it.
        let words = line.trim_start();
        let name =
            if words.starts_with("planet") { words.split(';').next() } else { words.split([' ', '\t', ';']).next() };
        let name = name.unwrap_or_default();
        let end = text.len() - named.len() + (line.len() - words.len()) + name.len();
        Preamble { language: Some(name.split_whitespace().collect::<Vec<_>>().join(" ")), end }
    }

    pub fn dialect(&self) -> Option<&'static Dialect> {
        Some(match self.language.as_deref()? {
            "racket" | "racket/base" => &dialect::LANG_RACKET,
            "scheme" | "scheme/base" => &dialect::LANG_SCHEME,
            _ => &dialect::LANG_SICP,
        })
    }

    /// The language that it names, if we do not have that.
    pub fn unknown_language(&self) -> Option<&str> {
        let is_known = |name: &str| LANGUAGES.contains(&name) || name.starts_with("planet neil/sicp");
        self.language.as_deref().filter(|name| !is_known(name))
    }
}
