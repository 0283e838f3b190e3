//! The inputs of a text, and the results that are stated for them.
//!
//! An input waits for an answer. A result answers the input that waits; if none does, it is prose. So no
//! result with an input before it is dropped: it becomes part of a [`Case`], or is [`Unchecked`] for a reason.

use super::lines::{self, stated};
use super::scanner::{Region, Scanner};
use crate::read::lexer::{self, Token};
use crate::read::preamble::Preamble;
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, PartialEq)]
pub enum Stated {
    /// All that MIT printed, ending with its result.
    Everything(Vec<String>),
    /// The result line alone.
    Result(String),
    /// The value or the output, with no `;Value:`.
    Bare(String),
}

/// Why an input is evaluated when no result is stated for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It is part of the program, and must not fail.
    Code,
    /// It may define something, or be only an illustration, so its errors are passed over.
    Prose,
    /// It is not.
    Mention,
}

#[derive(Debug)]
pub struct Case {
    /// From 1.
    pub line: usize,
    pub input: String,
    pub role: Role,
    pub stated: Vec<Stated>,
    /// The first comments after it, with how many lines after. One may give its value, or the message of its error.
    pub remarks: Vec<(usize, String)>,
    pub last_line: usize,
    is_complete: bool,
}

impl Case {
    fn new(line: usize, input: &str, role: Role) -> Case {
        let (stated, remarks, last_line) = (Vec::new(), Vec::new(), line + input.matches('\n').count());
        Case { line, input: input.to_owned(), role, stated, remarks, last_line, is_complete: true }
    }

    /// What stands for a file of the learner's own in a report.
    pub fn loading(name: &str) -> Case {
        Case::new(1, &format!("(load {name:?})"), Role::Code)
    }

    pub fn is_definition(&self) -> bool {
        self.input.starts_with("(define")
    }
}

/// A stated result that cannot be compared.
#[derive(Debug)]
pub struct Unchecked {
    pub line: usize,
    pub reason: String,
}

#[derive(Default)]
pub struct Transcript {
    pub cases: Vec<Case>,
    pub unchecked: Vec<Unchecked>,
    /// The cases from here on wait for an answer.
    waiting: usize,
    /// The words of all inputs.
    pub words: FxHashSet<String>,
}

impl Transcript {
    /// That of a text which `is_code` if it is a Scheme file.
    pub fn of(text: &str, is_code: bool) -> Transcript {
        let mut transcript = Transcript::default();
        let text = if is_code { text.into() } else { lines::unescaped(text) };
        let start = if is_code { Preamble::of(&text).end } else { 0 };
        let first_line = 1 + text[..start].matches('\n').count();
        Scanner::new(&mut transcript, &text[start..], first_line, if is_code { Region::Code } else { Region::Prose })
            .scan();
        transcript.cases.retain(|case| case.is_complete && (case.role != Role::Mention || !case.stated.is_empty()));
        transcript
    }

    pub fn input(&mut self, line: usize, input: &str, role: Role) {
        let (mut rest, mut last_line) = (input, line);
        while let Ok((after, token)) = lexer::any_token(rest) {
            let text = &rest[..rest.len() - after.len()];
            if let (Token::Atom(word), Role::Code | Role::Prose) = (token, role) {
                self.words.insert(word.to_lowercase());
            } else if text.starts_with(';') && stated(text).is_some() {
                self.unchecked
                    .push(Unchecked { line: last_line, reason: format!("it stands inside the input of line {line}") });
            }
            (rest, last_line) = (after, last_line + text.matches('\n').count());
        }
        self.cases.push(Case::new(line, input, role));
    }

    pub fn unclosed_input(&mut self, line: usize, role: Role) {
        self.input(line, "", role);
        self.cases.last_mut().into_iter().for_each(|case| case.is_complete = false);
    }

    /// A form that a sentence names is not answered under the next heading.
    pub fn forget_mentions(&mut self) {
        while self.latest().is_some_and(|case| case.role == Role::Mention) {
            self.cases.pop();
        }
    }

    pub fn latest(&mut self) -> Option<&mut Case> {
        self.cases[self.waiting..].last_mut()
    }

    /// Whether an input waits that is more likely to be answered than a stray word or phrase after it.
    pub fn awaits_value(&mut self) -> bool {
        self.latest().is_some_and(|case| !case.is_definition() && case.role != Role::Mention)
    }

    /// Gives results that come in a row to as many of the last inputs, since forms can be pasted at once.
    pub fn answer(&mut self, results: Vec<(usize, Stated)>) {
        let Some(first_line) = results.first().map(|&(line, _)| line) else { return };
        // What looks like a commented form, between a form and its report that it has no value, is its output.
        let has_value = matches!(&results[0].1, Stated::Result(line) if line.starts_with(";Value"));
        let output = self.cases[self.waiting..].iter().rev().take_while(|case| case.role == Role::Mention).count();
        if let [.., form] = &self.cases[self.waiting..self.cases.len() - output]
            && !form.is_definition()
            && matches!(results[0].1, Stated::Result(_))
            && !has_value
            && self.cases[self.cases.len() - output..]
                .iter()
                .zip(form.last_line + 1..)
                .all(|(case, line)| case.line == line)
        {
            self.cases.truncate(self.cases.len() - output);
        }
        let Some(latest) = self.latest() else { return };
        let is_own = latest.last_line == first_line || latest.input.contains("values");
        let last = self.cases.len() - 1;
        let start = if is_own { last } else { self.cases.len().saturating_sub(results.len()).max(self.waiting) };
        for ((line, result), index) in results.into_iter().zip(start..) {
            let case = &mut self.cases[index.min(last)];
            if !case.is_complete {
                self.unchecked
                    .push(Unchecked { line, reason: format!("the input of line {} never closes", case.line) });
            }
            case.stated.push(result);
        }
        self.waiting = self.cases.len();
    }
}

#[cfg(test)]
mod tests {
    use crate::source::decode;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    const SCRAPS: &str = "(1 \\]=> ?|2 error> |\n|\n\n|;+| +|> |- |`|\u{a0}|é|\\(|\\)|\"|#\\||\\||\\|#|#;|'|```|x|;Value( 1)?: |; =+> |;To continue, call|;Loading |#lang a|\\(define ){0,40}";

    proptest! {
        #![proptest_config(Config { cases: 5000, rng_seed: RngSeed::Fixed(234), failure_persistence: None, ..Config::default() })]

        #[test]
        fn any_bytes_give_cases_within_the_text(bytes in prop_oneof![any::<Vec<u8>>(), SCRAPS.prop_map(String::into_bytes)], is_code: bool) {
            let text = decode(&bytes).unwrap_or_default();
            let transcript = super::Transcript::of(&text, is_code);
            for line in transcript.cases.iter().map(|case| case.line).chain(transcript.unchecked.iter().map(|result| result.line)) {
                prop_assert!((1..=text.split('\n').count()).contains(&line));
            }
        }
    }
}
