//! Comparing lines across MIT releases, and showing where two differ.
//!
//! Two lines match if their canonical forms do. Those drop object numbers and respell inexact
//! numbers, but leave strings, exactness and everything else alone.

use super::lines::is_commentary;
use crate::read::lexer::{Token, datum_length, is_blank, tokens};
use similar::{Algorithm, DiffTag, capture_diff_slices};
use unicode_width::UnicodeWidthStr;

/// How many lines of one difference are shown, and how much of each.
const MOST_LINES: usize = 12;
const MOST_WORDS: usize = 120;

/// Splits a line into strings, words and the single characters between them.
fn words(line: &str) -> Vec<&str> {
    let is_separator = |character: char| is_blank(character) || "()[]{}\",;'".contains(character);
    let (mut words, mut rest) = (Vec::new(), line);
    while let Some(first) = rest.chars().next() {
        let string = rest
            .starts_with('"')
            .then(|| tokens(rest).next())
            .flatten()
            .filter(|(_, token)| matches!(token, Token::String(_)));
        let length =
            string.map(|(range, _)| range.end).or(rest.find(is_separator)).unwrap_or(rest.len()).max(first.len_utf8());
        words.push(&rest[..length]);
        rest = &rest[length..];
    }
    words
}

fn respelled(word: &str) -> String {
    let is_inexact =
        word.contains(['.', 'e']) && word.bytes().all(|byte| byte.is_ascii_digit() || b"+-.e".contains(&byte));
    word.parse::<f64>().ok().filter(|_| is_inexact).map_or(word.to_owned(), |x| format!("{x:?}"))
}

/// The line's words with their canonical spellings. What carries no meaning has an empty one.
fn spellings(line: &str) -> Vec<(&str, String)> {
    let is_number = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let words = words(line.trim_end_matches(is_blank));
    let mut spelled: Vec<(&str, String)> = words.iter().map(|&word| (word, respelled(word))).collect();
    for index in 0..words.len() {
        let (kept, meaningless) = match words[index..] {
            [";", "Value", " ", number, ..] if index == 0 && number.strip_suffix(':').is_some_and(is_number) => {
                (Some((1, "Value:")), 2..4)
            }
            [";", "No", " ", "value"] if index == 0 => (Some((1, "Unspecified return value")), 2..4),
            [";", "Ill-formed", " ", "special", " ", "form:", ..] if index == 0 => (Some((3, "syntax:")), 4..6),
            // Releases give a built-in procedure with its file, its address, its name, or none of them.
            [
                hash,
                "[",
                "compiled-procedure" | "compiled-closure" | "primitive-procedure" | "arity-dispatched-procedure",
                ref rest @ ..,
            ] if hash.ends_with('#') => {
                (Some((2, "compiled-procedure")), 3..3 + rest.iter().take_while(|&&word| word != "]").count())
            }
            ["#", "[", "compound-procedure", " ", "anonymous", " ", number, ..]
            | ["#", "[", "compound-procedure", " ", number, " ", "anonymous", ..]
                if is_number(number) =>
            {
                (None, 3..7)
            }
            [hash, "[", _, " ", number, ..] if hash.ends_with('#') && is_number(number) => (None, 3..5),
            _ => continue,
        };
        kept.inspect(|&(offset, spelling)| spelled[index + offset].1 = spelling.to_owned());
        meaningless.for_each(|offset| spelled[index + offset].1.clear());
    }
    spelled
}

pub fn canonical(line: &str) -> String {
    let joined: String = spellings(line).into_iter().map(|(_, spelling)| spelling).collect();
    joined.strip_prefix(";Value:").map_or(joined.clone(), |value| format!(";Value: {}", squeezed(value, false)))
}

/// A value with one space between its tokens, and perhaps its symbols in lower case.
fn squeezed(value: &str, folds_case: bool) -> String {
    let spell = |(range, token): (std::ops::Range<usize>, Token<'_>)| match token {
        Token::Atom(atom) if folds_case => atom.to_lowercase(),
        _ => value[range].to_owned(),
    };
    if value.contains(';') { value.trim().to_owned() } else { tokens(value).map(spell).collect::<Vec<_>>().join(" ") }
}

/// The lines that carry meaning.
pub fn significant<'t>(lines: impl IntoIterator<Item = &'t str>) -> Vec<&'t str> {
    lines.into_iter().filter(|line| !line.chars().all(is_blank) && !is_commentary(line)).collect()
}

pub fn same_lines(expected: &[&str], actual: &[&str]) -> bool {
    expected.len() == actual.len()
        && expected.iter().zip(actual).all(|(expected, actual)| canonical(expected) == canonical(actual))
}

/// Whether a value that someone typed is the one that was written. They may quote it, use capitals, or add a remark.
pub fn same_value(typed: &str, written: &str) -> bool {
    let typed = match typed.strip_prefix('\'').unwrap_or(typed) {
        "true" if written == "#t" => "#t",
        "false" if written == "#f" => "#f",
        other => other,
    };
    let (value, remark) = typed.split_at(datum_length(typed).unwrap_or(typed.len()));
    let is_remark = remark.trim_start().starts_with(';')
        || (remark.contains(char::is_alphabetic)
            && (remark.starts_with(", ")
                || (remark.starts_with(' ') && remark.trim_start().starts_with('(') && !value.starts_with('('))));
    squeezed(&canonical(if is_remark { value } else { typed }), true) == squeezed(&canonical(written), true)
}

/// A line, and under it carets for the words that `other` does not have.
fn marked(label: &str, line: &str, other: &str, colour: bool) -> String {
    let (own, others) = (spellings(line), spellings(other));
    let common = own.iter().zip(&others).take_while(|(a, b)| a.1 == b.1).count();
    let skipped = if own.len() > MOST_WORDS { common.saturating_sub(MOST_WORDS / 4) } else { 0 };
    let window = |words: &[(&str, String)]| -> Vec<String> {
        words.iter().skip(skipped).take(MOST_WORDS).map(|(_, spelling)| spelling.clone()).collect()
    };
    let (mut text, mut carets) = if skipped > 0 { ("...".to_owned(), "   ".to_owned()) } else { Default::default() };
    for step in capture_diff_slices(Algorithm::Myers, &window(&own), &window(&others)) {
        for (word, spelling) in &own[skipped..][step.old_range()] {
            let word = &word[..word.floor_char_boundary(4 * MOST_WORDS)].replace(char::is_control, " ");
            let differs = step.tag() != DiffTag::Equal && !spelling.is_empty();
            text += &if differs && colour { format!("\x1b[1;31m{word}\x1b[0m") } else { word.clone() };
            carets += &(if differs { "^" } else { " " }).repeat(word.width());
        }
    }
    let more = if own.len() > skipped + MOST_WORDS { "..." } else { "" };
    let carets = if carets.contains('^') { format!("{:12}{}\n", "", carets.trim_end()) } else { String::new() };
    format!("  {label:10}{text}{more}\n{carets}")
}

/// The lines that differ, expected against actual.
pub fn difference(expected: &[&str], actual: &[&str], colour: bool) -> String {
    let common = expected.iter().zip(actual).take_while(|(a, b)| canonical(a) == canonical(b)).count();
    let window = |lines: &[&str]| -> Vec<String> {
        lines[common..].iter().take(100 * MOST_LINES).map(|line| canonical(line)).collect()
    };
    let (mut text, mut shown) = (String::new(), 0);
    for step in capture_diff_slices(Algorithm::Myers, &window(expected), &window(actual))
        .iter()
        .filter(|step| step.tag() != DiffTag::Equal)
    {
        let (wanted, got) = (&expected[common..][step.old_range()], &actual[common..][step.new_range()]);
        for index in 0..wanted.len().max(got.len()) {
            shown += 1;
            if shown > MOST_LINES {
                return text + "  ... and more\n";
            }
            let (wanted, got) = (wanted.get(index), got.get(index));
            for (label, line, other) in [("expected:", wanted, got), ("actual:", got, wanted)] {
                text += &line.map_or(format!("  {label:10}(nothing)\n"), |line| {
                    marked(label, line, other.unwrap_or(line), colour)
                });
            }
        }
    }
    text
}
