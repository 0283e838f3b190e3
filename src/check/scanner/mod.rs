//! Finding inputs and results in text as people paste it, a line at a time.
//!
//! An input follows a prompt (`prompted`), or is a form of a Scheme file, or is a form that starts a line
//! of prose or a comment (`prose`). A result starts a line or a comment, or follows a form.

mod prompted;
mod prose;

use super::lines::{self, Gathering, arrow, commented, is_commentary, is_empty, is_fence, prompt, stated, unmarked};
use super::transcript::{Role, Stated, Transcript};
use crate::read::lexer::{self, Token, datum_length};
use rustc_hash::FxHashSet;

const SCHEME_FENCES: [&str; 10] =
    ["", "scheme", "scm", "lisp", "racket", "text", "txt", "plaintext", "console", "sicp"];

#[derive(Clone, Copy, PartialEq)]
pub enum Region {
    Code,
    BlockComment,
    Prose,
    Fence,
    /// Of another language, where only prompts count.
    ForeignFence,
}

pub struct Scanner<'a, 't> {
    transcript: &'a mut Transcript,
    text: &'t str,
    /// What is left of each line, and where that line ends.
    lines: Vec<&'t str>,
    ends: Vec<usize>,
    first_line: usize,
    /// The next line to look at.
    next: usize,
    region: Region,
    /// The lines that start a form which is known never to close.
    unclosed: FxHashSet<usize>,
}

impl<'a, 't> Scanner<'a, 't> {
    pub fn new(transcript: &'a mut Transcript, text: &'t str, first_line: usize, region: Region) -> Scanner<'a, 't> {
        let lines: Vec<&str> = text.split('\n').collect();
        let ends = text.match_indices('\n').map(|(at, _)| at).chain([text.len()]).collect();
        Scanner { transcript, text, lines, ends, first_line, next: 0, region, unclosed: FxHashSet::default() }
    }

    fn number(&self) -> usize {
        self.first_line + self.next
    }

    /// All the text from the start of `part`, which ends the next line.
    fn text_from(&self, part: &str) -> &'t str {
        &self.text[self.ends[self.next] - part.len()..]
    }

    /// Goes on where `rest` starts, which ends the text.
    fn skip_to(&mut self, rest: &str) {
        let position = self.text.len() - rest.len();
        self.next += self.ends[self.next..].partition_point(|&end| end < position);
        self.lines[self.next] = &self.text[position..self.ends[self.next]];
    }

    fn content(&self, line: &'t str) -> &'t str {
        if self.region == Region::Code { line.trim_start_matches(lexer::is_blank) } else { unmarked(line) }
    }

    pub fn scan(&mut self) {
        while let Some(&line) = self.lines.get(self.next) {
            let content = self.content(line);
            if prompt(line).is_some() {
                self.prompted();
            } else if self.result_at(self.next).is_some() {
                self.results();
            } else if is_fence(line) && self.region != Region::Code {
                self.fence(content);
            } else if content.starts_with("#|") && self.region != Region::BlockComment {
                self.block_comment(content);
            } else if self.region == Region::Prose
                && content.starts_with('#')
                && content.trim_start_matches('#').starts_with(' ')
            {
                self.transcript.forget_mentions();
                self.phrases(content);
            } else if is_empty(content) || self.region == Region::ForeignFence {
                self.next += 1;
            } else if self.region == Region::Code && !content.starts_with(';') {
                self.code(content);
            } else {
                self.prose(content);
            }
        }
    }

    fn fence(&mut self, line: &str) {
        let language = line.trim_start_matches(['`', '~']).split_whitespace().next().unwrap_or_default().to_lowercase();
        self.region = match self.region {
            Region::Prose
                if ["elisp", "emacs-lisp", "clojure", "python", "lua", "haskell", "js", "javascript"]
                    .contains(&&*language) =>
            {
                Region::ForeignFence
            }
            Region::Prose if SCHEME_FENCES.contains(&&*language) => Region::Fence,
            Region::Fence | Region::ForeignFence => Region::Prose,
            other => other,
        };
        self.next += 1;
    }

    fn block_comment(&mut self, start: &str) {
        let text = self.text_from(start);
        // In prose, one that does not end soon is none.
        let reach = if self.region == Region::Code { text.len() } else { text.floor_char_boundary(4000) };
        match lexer::any_token(&text[..reach]) {
            Ok((after, Token::Blank)) => {
                let (end, line) = (reach - after.len(), self.number());
                Scanner::new(self.transcript, &text[2..end - 2], line, Region::BlockComment).scan();
                self.skip_to(&text[end..]);
            }
            _ if self.region == Region::Code => self.code(start),
            _ => self.skip_to(&text[2..]),
        }
    }

    /// The next form of a Scheme file.
    fn code(&mut self, start: &str) {
        let (text, role) = match self.text_from(start) {
            text if let Some(commented_out) = text.strip_prefix("#;") => (commented_out.trim_start(), Role::Mention),
            text => (text, Role::Code),
        };
        self.skip_to(text);
        let (form, rest) = text.split_at(datum_length(text).unwrap_or(text.len()));
        self.transcript.input(self.number(), form, role);
        self.skip_to(rest);
    }

    /// The result that a line states. Any comment is one if MIT's offer of restarts follows it.
    fn result_at(&self, index: usize) -> Option<&'t str> {
        let content = self.content(self.lines.get(index)?);
        let is_error = || self.lines.get(index + 1).is_some_and(|next| lines::is_restart_offer(next));
        let is_code = self.region == Region::Code && !content.starts_with(';') && lines::value(content).is_none();
        let plain = stated(content).filter(|text| !is_code || arrow(text).is_some_and(|_| text.contains("> ")));
        plain.or_else(|| commented(content).filter(|text| !is_empty(text) && is_error()))
    }

    fn results(&mut self) {
        let mut results = Vec::new();
        while let Some(text) = self.result_at(self.next).filter(|_| prompt(self.lines[self.next]).is_none()) {
            let line = self.number();
            results.push((line, self.whole_result(text)));
            let is_filler = |line: &&&str| is_empty(unmarked(line)) || is_commentary(unmarked(line));
            self.next += self.lines[self.next..].iter().take_while(is_filler).count();
        }
        self.transcript.answer(results);
    }

    /// The result that starts on the next line, with the lines that its value goes on in.
    fn whole_result(&mut self, text: &str) -> Stated {
        let mut whole = text.to_owned();
        self.next += 1;
        if let Some(value) = lines::value(text).or(arrow(text)) {
            let mut gathering = Gathering::default();
            let mut is_complete = gathering.add(value).is_some();
            while let Some(line) = self.lines.get(self.next).map(|line| self.content(line)).filter(|_| !is_complete) {
                let more = commented(line).or((self.region != Region::Code).then_some(line));
                let is_more = |more: &&str| {
                    !is_empty(more) && !is_fence(line) && prompt(line).is_none() && stated(line).is_none()
                };
                let Some(more) = more.filter(is_more) else { break };
                whole.extend([" ", more]);
                is_complete = gathering.add(more).is_some();
                self.next += 1;
            }
        }
        single_result(&whole)
    }
}

fn single_result(text: &str) -> Stated {
    match (arrow(text), text.strip_prefix("value")) {
        (Some(value), _) => Stated::Bare(value.to_owned()),
        (_, Some(rest)) => Stated::Result(format!(";Value{rest}")),
        _ => Stated::Result(format!(";{text}")),
    }
}
