//! What one line of a transcript is, behind the marks that people put before it: a prompt, a stated
//! result, or a line about loading.

use crate::read::lexer::{Token, is_blank, tokens};
use std::borrow::Cow;

/// How MIT's answers start, other than values. Each has a second part that tells it from prose.
const MESSAGES: [(&str, &str); 15] = [
    ("Unspecified return value", ""),
    ("Aborting!", ""),
    ("Quit!", ""),
    ("Abort!", ""),
    ("Unbound variable", ":"),
    ("Unassigned variable", ":"),
    ("The object", ", passed as"),
    ("The object", "is not applicable"),
    ("The procedure", "has been called with"),
    ("Division by zero", "signalled by"),
    ("Ill-formed", "special form"),
    ("Ill-formed", "syntax:"),
    ("Assertion failed", ""),
    ("Unable to", " file \""),
    ("Limit exceeded:", ""),
];

pub fn is_empty(text: &str) -> bool {
    text.chars().all(is_blank)
}

/// A page that was saved as HTML or by a Markdown editor, with the characters that its escapes stand for.
pub fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains("=&gt;") && !text.contains("\\]=") && !text.contains("<pre>") {
        return text.into();
    }
    let tags = ["<pre>", "</pre>", "<code>", "</code>", "<p>", "</p>", "<br>", "<li>", "</li>"].map(|tag| (tag, ""));
    let entities = [("&gt;", ">"), ("&lt;", "<"), ("&quot;", "\""), ("&#39;", "'"), ("&nbsp;", " "), ("&amp;", "&")];
    let escapes = tags.into_iter().chain(entities).chain([("\\]=", "]="), ("]=\\>", "]=>")]);
    escapes.fold(text.to_owned(), |text, (escape, plain)| text.replace(escape, plain)).into()
}

/// A line without its indentation, and the marks of Markdown's quotations and list items.
pub fn unmarked(mut line: &str) -> &str {
    loop {
        line = line.trim_start_matches(is_blank);
        let after_number = line.trim_start_matches(|character: char| character.is_ascii_digit());
        let item = if after_number == line {
            line.strip_prefix(['-', '*', '+'])
        } else {
            after_number.strip_prefix(['.', ')'])
        };
        match line.strip_prefix('>').or(item.filter(|rest| rest.starts_with(is_blank) && !is_empty(rest))) {
            Some(rest) => line = rest,
            None => return line,
        }
    }
}

/// The text of a comment line.
pub fn commented(line: &str) -> Option<&str> {
    Some(line.trim_start_matches(is_blank).strip_prefix(';')?.trim_start_matches(|mark| mark == ';' || is_blank(mark)))
}

pub fn is_fence(line: &str) -> bool {
    unmarked(line).starts_with("```") || unmarked(line).starts_with("~~~")
}

/// What follows `Value:` or `Value 12:`.
pub fn value(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("Value").or(text.strip_prefix("value"))?;
    rest.trim_start_matches(|character: char| character == ' ' || character.is_ascii_digit()).strip_prefix(':')
}

/// What follows an arrow such as `=>`, `==>` or `->`.
pub fn arrow(text: &str) -> Option<&str> {
    let shaft = text.trim_start_matches(['=', '-']);
    let rest =
        shaft.strip_prefix('>').filter(|_| shaft.len() < text.len()).or(text.strip_prefix(['⇒', '→', '⟹', '⟶']))?;
    // Our own reports point at a place in this way.
    let is_place =
        text.starts_with("--> ") && rest.rsplitn(3, ':').filter(|part| part.parse::<u32>().is_ok()).count() == 2;
    (!is_place).then(|| rest.trim_matches(is_blank))
}

/// Whether this is how MIT ends its answer to an input, without the semicolon.
pub fn is_result(text: &str) -> bool {
    value(text).is_some()
        || matches!(text.trim_end_matches(is_blank), "No value" | "No values")
        || MESSAGES.iter().any(|(start, sign)| text.starts_with(start) && text.contains(sign))
}

/// Whether MIT printed this line after the message of an error.
pub fn is_restart_offer(line: &str) -> bool {
    commented(unmarked(line)).is_some_and(|text| text.starts_with("To continue, call"))
}

/// The result that a line or a comment starts with.
pub fn stated(line: &str) -> Option<&str> {
    let text = commented(line).unwrap_or(line.trim_start_matches(is_blank)).trim_end_matches(is_blank);
    (is_result(text) || arrow(text).is_some()).then_some(text)
}

/// Whether MIT printed this line about loading, a warning or a restart.
pub fn is_commentary(line: &str) -> bool {
    commented(line).is_some_and(|text| {
        ["Loading ", "... done", "... aborted", "To continue", "(RESTART"].iter().any(|start| text.starts_with(start))
    })
}

/// What stands before and after the prompt, if the line has one.
pub fn prompt(line: &str) -> Option<(&str, &str)> {
    let rest = unmarked(unmarked(line).trim_start_matches(|character| is_blank(character) || character == ';'));
    let word = rest.trim_start_matches(|character: char| character.is_ascii_digit());
    let after = word
        .trim_start_matches(is_blank)
        .strip_prefix("]=>")
        .or_else(|| word.strip_prefix(" error>").filter(|_| word.len() < rest.len()))?;
    Some((&line[..line.len() - rest.len()], after.strip_prefix(is_blank).unwrap_or(after)))
}

/// A line of a block whose prompts stand behind `margin`; `None` if the block has ended.
pub fn inside<'t>(line: &'t str, margin: &str) -> Option<&'t str> {
    if is_fence(line) || line.trim_start().starts_with("|#") || prompt(line).is_some() {
        return None;
    }
    // Under a list item, its mark has become indentation.
    let indented: String = margin.chars().map(|mark| if mark == '>' || mark == ';' { mark } else { ' ' }).collect();
    let (marks, text) = (indented.trim(), line.trim_start_matches(is_blank));
    if is_empty(line) || (!marks.is_empty() && text.trim_end_matches(is_blank) == marks) {
        return Some("");
    }
    // People who comment a transcript out often leave MIT's own semicolons to serve.
    let own = |rest: &str| !rest.starts_with(';') && (is_result(rest) || is_commentary(line));
    let behind = line.strip_prefix(margin).or(line.strip_prefix(&indented));
    match behind.or_else(|| text.strip_prefix(marks).filter(|_| !marks.is_empty())) {
        Some(rest) if marks.ends_with(';') && own(rest.trim_start()) => Some(text),
        None if commented(line).is_some_and(is_result) => Some(text),
        rest => rest,
    }
}

/// A datum that may go on over many lines. Each is looked at once.
#[derive(Default)]
pub struct Gathering {
    pub text: String,
    /// Where the lists start that are open, and how far the text has been looked at.
    pub open: Vec<usize>,
    seen: usize,
    in_string: bool,
}

impl Gathering {
    /// Adds a line. Once the datum is complete, gives the length of what is left of that line.
    pub fn add(&mut self, line: &str) -> Option<usize> {
        self.text.extend(["\n", line].into_iter().skip(usize::from(self.text.is_empty())));
        if self.in_string && !line.contains(['"', '|']) {
            return None;
        }
        let from = std::mem::replace(&mut self.seen, self.text.len());
        self.in_string = false;
        let mut end = None;
        for (range, token) in tokens(&self.text[from..]) {
            match token {
                Token::Open(_) => self.open.push(from + range.start),
                Token::Close(_) => _ = self.open.pop(),
                Token::Unfinished => (self.seen, self.in_string) = (from + range.start, true),
                _ => {}
            }
            if self.open.is_empty() && !matches!(token, Token::Unfinished | Token::Prefix(_) | Token::Label(_)) {
                end = Some(from + range.end);
                break;
            }
        }
        let left = self.text.len() - end?;
        self.text.truncate(end?);
        Some(left)
    }
}
