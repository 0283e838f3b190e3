//! Finding the inputs, and what is expected of them, in text as people paste it.
//!
//! There are three shapes. A *prompted* input follows `1 ]=>`, behind any indentation or comment
//! marks. In a Scheme file, every form is an input. Elsewhere, and in comments, a form that has a
//! line to itself is one. The last two expect what a comment after them says.

use crate::syntax::lexer::{Lexicon, Token, datum_length, is_blank, tokens};
use crate::syntax::source::Preamble;

/// A form outside Scheme code, and the text after a prompt, is looked for over at most this many lines.
const MOST_LINES: usize = 400;
/// How the lines start with which MIT ends its answer to an input.
const RESULTS: [&str; 7] =
    ["Value", "Unspecified return value", "No value", "Aborting!", "Quit!", "Abort!", "To continue"];
const ERRORS: [&str; 7] = [
    "Unbound variable",
    "Unassigned variable",
    "The object",
    "The procedure",
    "Division by zero",
    "Ill-formed",
    "Assertion failed",
];

#[derive(Debug, PartialEq)]
pub enum Expected {
    /// Only that there is no error, unless a comment after it gives the error.
    NoError(Vec<String>),
    /// Nothing: it may be an illustration in prose.
    Anything,
    /// All that MIT printed, ending with its result.
    Everything(Vec<String>),
    /// The result lines alone.
    Result(Vec<String>),
    /// The value or the output, with no `;Value:`.
    Bare(String),
}

#[derive(Debug, PartialEq)]
pub struct Case {
    /// From 1.
    pub line: usize,
    pub input: String,
    pub expected: Expected,
}

impl Case {
    pub fn has_expectation(&self) -> bool {
        !matches!(self.expected, Expected::NoError(_) | Expected::Anything)
    }
}

fn is_empty(text: &str) -> bool {
    text.chars().all(is_blank)
}

/// The text of a comment line.
fn commented(line: &str) -> Option<&str> {
    Some(line.trim_start_matches(is_blank).strip_prefix(';')?.trim_start_matches([';', ' ', '\t']))
}

fn is_result(text: &str) -> bool {
    let is_value = |rest: &str| {
        rest.trim_start_matches(|character: char| character == ' ' || character.is_ascii_digit()).starts_with(':')
    };
    text.strip_prefix("Value").map_or_else(|| RESULTS.iter().any(|start| text.starts_with(start)), is_value)
}

fn is_result_line(line: &str) -> bool {
    commented(line).is_some_and(is_result)
}

/// Whether MIT printed this line about loading, a warning or a restart.
pub fn is_commentary(line: &str) -> bool {
    commented(line).is_some_and(|text| {
        ["Loading ", "... done", "... aborted", "To continue", "(RESTART"].iter().any(|start| text.starts_with(start))
    })
}

/// What stands before and after the prompt, if the line has one.
fn prompt(line: &str) -> Option<(&str, &str)> {
    let rest = line.trim_start_matches(|character| is_blank(character) || character == ';' || character == '>');
    let word = rest.trim_start_matches(|character: char| character.is_ascii_digit());
    let after = word
        .trim_start_matches(is_blank)
        .strip_prefix("]=>")
        .or_else(|| word.strip_prefix(" error>").filter(|_| word.len() < rest.len()))?;
    Some((&line[..line.len() - rest.len()], after.strip_prefix(is_blank).unwrap_or(after)))
}

/// A line of a block whose prompts stand behind `margin`; `None` if the block has ended.
fn inside<'t>(line: &'t str, margin: &str) -> Option<&'t str> {
    let (marks, text) = (margin.trim_matches(is_blank), line.trim_start_matches(is_blank));
    if is_empty(line) || (!marks.is_empty() && text.trim_end_matches(is_blank) == marks) {
        return Some("");
    }
    if text.starts_with("```") || text.starts_with("~~~") || text.starts_with("|#") || prompt(line).is_some() {
        return None;
    }
    // People who comment a transcript out often leave MIT's own semicolons to serve.
    let own = |rest: &str| {
        !rest.starts_with(';')
            && (is_result(rest) || ERRORS.iter().any(|start| rest.starts_with(start)) || is_commentary(line))
    };
    match line.strip_prefix(margin).or_else(|| text.strip_prefix(marks).filter(|_| !marks.is_empty())) {
        Some(rest) if marks.ends_with(';') && own(rest.trim_start()) => Some(text),
        None if is_result_line(line) => Some(text),
        rest => rest,
    }
}

/// Whether a value that starts on one line needs the next too.
fn is_open(value: &str) -> bool {
    datum_length(value).is_none() && !is_empty(value)
}

/// The lines of an answer up to its result, which leaves out any prose after it.
fn answer(text: &str) -> Expected {
    let lines: Vec<&str> = text.lines().collect();
    let is_message = |line: &&str| {
        line.starts_with(';') && !line.starts_with(";;") && !line.starts_with(";Warning") && !is_commentary(line)
    };
    let Some(last) = lines.iter().position(|line| is_result_line(line)).or_else(|| lines.iter().position(is_message))
    else {
        let is_dialogue = lines.iter().any(|line| line.starts_with(";;; "));
        let printed: Vec<&str> = lines
            .into_iter()
            .skip_while(|line| is_empty(line))
            .take_while(|line| is_dialogue || !is_empty(line))
            .filter(|line| !is_commentary(line))
            .collect();
        return if printed.is_empty() { Expected::NoError(Vec::new()) } else { Expected::Bare(printed.join("\n")) };
    };
    let mut kept: Vec<String> = lines[..=last].iter().map(|&line| line.to_owned()).collect();
    for line in lines[last + 1..].iter().take_while(|line| !is_empty(line)) {
        match kept.last_mut() {
            Some(value) if value.split_once(':').is_some_and(|(_, value)| is_open(value)) => {
                *value += &format!(" {}", line.trim_start())
            }
            _ if line.starts_with(";Value") => kept.push((*line).to_owned()),
            _ => break,
        }
    }
    Expected::Everything(kept)
}

struct Scanner<'t> {
    text: &'t str,
    lines: Vec<&'t str>,
    /// Where each line starts.
    starts: Vec<usize>,
    /// The next line to look at.
    next: usize,
    cases: Vec<Case>,
}

/// The cases of a text, which `is_code` if it is a Scheme file.
pub fn cases(text: &str, is_code: bool) -> Vec<Case> {
    let lines: Vec<&str> = text.split('\n').collect();
    let starts = lines.iter().scan(0, |start, line| Some(std::mem::replace(start, *start + line.len() + 1))).collect();
    let preamble = if is_code { Preamble::of(text).end } else { 0 };
    let mut scanner = Scanner { text, lines, starts, next: 0, cases: Vec::new() };
    scanner.next = if preamble > 0 { scanner.line_of(preamble) + 1 } else { 0 };
    let mut in_block_comment = false;
    while let Some(&line) = scanner.lines.get(scanner.next) {
        in_block_comment |= line.trim_start().starts_with("#|");
        if prompt(line).is_some() {
            scanner.prompted();
        } else if is_code && !in_block_comment && commented(line).is_none() && !is_empty(line) {
            scanner.code();
        } else {
            scanner.loose(is_code);
        }
        in_block_comment &= !line.contains("|#");
    }
    scanner.cases
}

impl Scanner<'_> {
    fn line_of(&self, position: usize) -> usize {
        self.starts.partition_point(|&start| start <= position) - 1
    }

    /// The text from the prompt on the next line to the end of its block.
    fn block(&mut self) -> String {
        let (margin, first) = prompt(self.lines[self.next]).unwrap_or_default();
        let later: Vec<&str> = self.lines[self.next + 1..].iter().map_while(|line| inside(line, margin)).collect();
        self.next += 1 + later.len();
        [first].into_iter().chain(later).collect::<Vec<_>>().join("\n")
    }

    /// Whether the next line is a prompt with an answer but no input, as when several forms were pasted at once.
    fn is_at_continuation(&self) -> bool {
        self.lines.get(self.next).and_then(|line| prompt(line)).is_some_and(|(margin, input)| {
            let first =
                self.lines[self.next + 1..].iter().map_while(|line| inside(line, margin)).find(|line| !is_empty(line));
            is_empty(input) && first.is_some_and(|line| line.starts_with(';') && !line.starts_with(";;"))
        })
    }

    fn prompted(&mut self) {
        let (first_line, block) = (self.next, self.block());
        let mut later = Vec::new();
        while self.is_at_continuation() {
            later.push(self.block());
        }
        if block.trim_start().starts_with("End of input stream") {
            return;
        }
        let (mut inputs, mut end) = (Vec::new(), 0);
        while let Some(length) = datum_length(&block[end..]) {
            let start = end + tokens(&block[end..]).next().map_or(0, |(range, _)| range.start);
            if block[end..start].lines().any(is_result_line) {
                break;
            }
            end += length;
            inputs.push((first_line + 1 + block[..start].matches('\n').count(), &block[start..end]));
            let is_followed = block[end..].starts_with(' ') && block[end..].trim_start_matches(' ').starts_with('(');
            if inputs.len() > later.len() && !is_followed {
                break;
            }
        }
        let (rest_of_line, below) = block[end..].split_once('\n').unwrap_or((&block[end..], ""));
        let has_comment =
            rest_of_line.starts_with(is_blank) && commented(rest_of_line).is_some_and(|text| !is_result(text));
        let mut answers: Vec<Expected> = [if has_comment { below } else { &block[end..] }]
            .into_iter()
            .chain(later.iter().map(String::as_str))
            .map(answer)
            .collect();
        while answers.len() < inputs.len() {
            answers.insert(0, Expected::NoError(Vec::new()));
        }
        self.cases.extend(inputs.into_iter().zip(answers).map(|((line, input), expected)| Case {
            line,
            input: input.to_owned(),
            expected,
        }));

        // Code may follow the answer in prose, before the next prompt.
        let result = (first_line + block[..end].matches('\n').count()..self.next)
            .find(|&index| self.lines[index].split(';').skip(1).any(|text| is_result(text.trim_start())));
        if let Some(result) = result.filter(|_| later.is_empty()) {
            self.next = (result + 1..self.next).find(|&index| is_empty(self.lines[index])).unwrap_or(self.next);
        }
    }

    /// The forms that start on the next line of a Scheme file.
    fn code(&mut self) {
        let mut position = self.starts[self.next];
        loop {
            let start = position + tokens(&self.text[position..]).next().map_or(0, |(range, _)| range.start);
            position = datum_length(&self.text[start..]).map_or(self.text.len(), |length| start + length);
            self.next = self.line_of(position) + 1;
            let rest_of_line = self.text[position..].split('\n').next().unwrap_or_default();
            let is_last = tokens(rest_of_line).next().is_none_or(|(_, token)| token == Token::Unfinished);
            let expected = if is_last {
                self.comments(&self.text[start..position], rest_of_line)
            } else {
                Expected::NoError(Vec::new())
            };
            self.cases.push(Case {
                line: self.line_of(start) + 1,
                input: self.text[start..position].to_owned(),
                expected,
            });
            if is_last {
                // A block comment that starts here takes the lines up to its end.
                let blank = crate::syntax::lexer::token(self.text[position..].trim_start_matches(' '), Lexicon::Racket)
                    .map_or(0, |(rest, _)| rest.len());
                self.next = self.next.max(if rest_of_line.trim_start().starts_with("#|") {
                    self.line_of(self.text.len() - blank) + 1
                } else {
                    0
                });
                return;
            }
        }
    }

    /// A form in prose or in a comment, if the next line starts one.
    fn loose(&mut self, is_code: bool) {
        let (first, is_comment) = (self.next, commented(self.lines[self.next]).is_some());
        self.next += 1;
        let uncovered = |line| if is_comment { commented(line) } else { Some(line) };
        let start = uncovered(self.lines[first]).unwrap_or_default().trim_start_matches(is_blank);
        let is_word = !is_comment
            && !is_empty(start)
            && start.split([';']).next().is_some_and(|code| code.split_whitespace().count() == 1)
            && !start.starts_with(['`', '~', '#']);
        if !start.starts_with('(') && !start.starts_with("'(") && !is_word {
            return;
        }
        let mut text = start.to_owned();
        let mut more = self.lines[first + 1..]
            .iter()
            .take(MOST_LINES)
            .map_while(|&line| uncovered(line).filter(|_| prompt(line).is_none()));
        let length = loop {
            match (datum_length(&text), more.next()) {
                (Some(length), _) => break length,
                (None, Some(line)) if !line.trim_start().starts_with("```") => text = text + "\n" + line,
                _ => return,
            }
        };
        let (input, rest) = text.split_at(length);
        let rest = if arrow(rest.trim_start()).is_some() { format!(";{rest}") } else { rest.to_owned() };
        if !is_empty(&rest) && commented(&rest).is_none() {
            return;
        }
        self.next = first + 1 + input.matches('\n').count();
        let expected = match self.comments(input, &rest) {
            Expected::NoError(_) if is_code || is_comment || !input.starts_with('(') => return,
            Expected::NoError(_) if !input.starts_with("(define") => Expected::Anything,
            expected => expected,
        };
        self.cases.push(Case { line: first + 1, input: input.to_owned(), expected });
    }

    /// What the comment on the rest of a form's line, or the comments on the lines after it, expect of it.
    fn comments(&mut self, input: &str, rest_of_line: &str) -> Expected {
        let below = self.lines.iter().enumerate().skip(self.next).filter(|(_, line)| !is_empty(line)).take(MOST_LINES);
        let below =
            below.map_while(|(index, &line)| Some((index + 1, commented(line).filter(|_| prompt(line).is_none())?)));
        let comments: Vec<(usize, &str)> = commented(rest_of_line)
            .map(|text| (self.next, text))
            .into_iter()
            .chain(below)
            .filter(|(_, text)| !is_empty(text))
            .collect();
        // A remark on the form's own line, or lines about loading, may come before the result.
        let is_expectation =
            |text: &str| is_result(text) || arrow(text).is_some() || ERRORS.iter().any(|start| text.starts_with(start));
        let skipped = comments
            .iter()
            .take_while(|&&(after, text)| {
                (after == self.next && !is_expectation(text))
                    || text.starts_with("Loading ")
                    || text.starts_with("... done")
            })
            .count();
        // So may its output or a remark, right under it, unless that looks like a form with a result of its own.
        let run = comments.windows(2).take_while(|pair| pair[1].0 == pair[0].0 + 1).count() + 1;
        let is_under =
            comments.first().is_some_and(|&(after, _)| after <= self.next + 1) && !input.starts_with("(define");
        let result = comments.iter().take(run).position(|(_, text)| is_expectation(text)).filter(|&at| {
            let has_form = comments[..at].iter().any(|(_, text)| text.starts_with(['(', '\'']));
            is_under
                && is_result(comments[at].1)
                && !comments[at].1.starts_with("To continue")
                && !(has_form && comments[at].1.starts_with("Value"))
        });
        let skipped = result.unwrap_or(skipped);
        let (mut found, later) = match comments[skipped..] {
            [(after, text), (_, next), ..] if next.starts_with("To continue") => ((after, text.to_owned()), &[][..]),
            [(after, text), ref later @ ..] if is_expectation(text) && !is_prose(text) => {
                ((after, text.to_owned()), later)
            }
            _ => return Expected::NoError(comments.iter().take(2).map(|(_, text)| format!(";{text}")).collect()),
        };
        for &(after, text) in later {
            if !is_open(arrow(&found.1).or(found.1.split_once(':').map(|(_, value)| value)).unwrap_or_default()) {
                break;
            }
            found = (after, format!("{} {text}", found.1));
        }
        self.next = found.0;
        arrow(&found.1)
            .map_or_else(|| Expected::Result(vec![format!(";{}", found.1)]), |value| Expected::Bare(value.to_owned()))
    }
}

/// What follows `=>` or `==>`.
fn arrow(text: &str) -> Option<&str> {
    Some(text.strip_prefix('=')?.trim_start_matches('=').strip_prefix('>')?.trim_matches(is_blank))
        .filter(|value| !value.is_empty())
}

/// Whether a comment only starts as one of MIT's errors does.
fn is_prose(text: &str) -> bool {
    let fits = |start: &str, marks: &[&str]| !text.starts_with(start) || marks.iter().any(|mark| text.contains(mark));
    !(fits("The procedure", &["has been called with"])
        && fits("The object", &[", passed as", "is not applicable"])
        && fits("Division by zero", &["signalled by"]))
}

#[cfg(test)]
mod tests {
    use crate::syntax::source::decode;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    const SCRAPS: &str = "(1 \\]=> ?|2 error> |\n|\n\n|;+| +|> |\u{a0}|é|\\(|\\)|\"|#\\||\\|#|#;|'|```|x|;Value( 1)?: |; =+> |;To continue|;Loading |#lang a|\\(define ){0,40}";

    proptest! {
        #![proptest_config(Config { cases: 5000, rng_seed: RngSeed::Fixed(234), failure_persistence: None, ..Config::default() })]

        #[test]
        fn any_bytes_give_cases_within_the_text(bytes in prop_oneof![any::<Vec<u8>>(), SCRAPS.prop_map(String::into_bytes)], is_code: bool) {
            let text = decode(&bytes).unwrap_or_default();
            for case in super::cases(&text, is_code) {
                prop_assert!((1..=text.split('\n').count()).contains(&case.line));
            }
        }
    }
}
