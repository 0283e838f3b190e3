//! What the shape of a text says, without reading it: for the editor, and for finding the place
//! where a parenthesis is missing or extra. People indent what they mean, so the first line whose
//! indentation disagrees with the parentheses is the likely place.

use crate::read::lexer::{Token, tokens};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// The forms whose bodies are indented by two, rather than lined up under the first operand.
const HAVE_BODIES: [&str; 13] = [
    "define",
    "lambda",
    "named-lambda",
    "let",
    "let*",
    "letrec",
    "letrec*",
    "fluid-let",
    "do",
    "case",
    "when",
    "unless",
    "syntax-rules",
];

/// Whether nothing in `text` is still open.
pub fn is_complete(text: &str) -> bool {
    let (mut depth, mut last): (usize, _) = (0, Token::Blank);
    for (_, token) in tokens(text) {
        depth = match token {
            Token::Open(_) => depth + 1,
            Token::Close(_) => depth.saturating_sub(1),
            _ => depth,
        };
        last = token;
    }
    depth == 0 && !matches!(last, Token::Unfinished | Token::Prefix(_) | Token::DatumComment)
}

/// Where the partner is of the parenthesis just before, or else at, `position`.
pub fn matching(text: &str, position: usize) -> Option<usize> {
    let mut open = Vec::new();
    for (range, token) in tokens(text) {
        match token {
            Token::Open(_) => open.push(range.end - 1),
            Token::Close(_) => match open.pop() {
                Some(opener) if range.end == position => return Some(opener),
                Some(opener) if opener == position => return Some(range.start),
                _ => {}
            },
            _ => {}
        }
    }
    None
}

/// A list in a text, and the ranges of its elements.
#[derive(Default)]
pub struct List {
    pub range: Range<usize>,
    pub elements: Vec<Range<usize>>,
}

/// The innermost list that is open at `position`, as far as the text has it.
pub fn enclosing(text: &str, position: usize) -> Option<List> {
    let mut open: Vec<List> = Vec::new();
    let mut prefix = None;
    for (range, token) in tokens(text) {
        let start = prefix.take().unwrap_or(range.start);
        let element = match token {
            Token::Prefix(_) => {
                prefix = Some(start);
                continue;
            }
            Token::Open(_) => {
                open.push(List { range: start..text.len(), elements: Vec::new() });
                continue;
            }
            Token::Close(_) => match open.pop() {
                Some(list) if list.range.start < position && position < range.end => {
                    return Some(List { range: list.range.start..range.end, ..list });
                }
                list => list.unwrap_or_default().range.start..range.end,
            },
            _ => start..range.end,
        };
        open.last_mut().into_iter().for_each(|list| list.elements.push(element.clone()));
    }
    open.pop().filter(|list| list.range.start < position)
}

/// The column for a new line after `text`, whose first line starts at column `offset`.
pub fn indentation(text: &str, offset: usize) -> usize {
    let column = |at: usize| text[..at].rsplit_once('\n').map_or(offset + text[..at].width(), |(_, line)| line.width());
    let Some(list) =
        enclosing(text, text.len()).filter(|_| tokens(text).last().is_some_and(|(_, last)| last != Token::Unfinished))
    else {
        return 0;
    };
    let opener = column(list.range.start + text[list.range.clone()].find(['(', '[', '{']).unwrap_or(0));
    let is_call = text[list.range.clone()].starts_with(['(', '[']);
    match &list.elements[..] {
        [head, ..] if HAVE_BODIES.contains(&&text[head.clone()]) || text[head.clone()].starts_with("define-") => {
            opener + 2
        }
        [head, operand, ..] if is_call && !text[head.clone()].starts_with(['(', '[']) => column(operand.start),
        _ => opener + 1,
    }
}

/// Each token with its column, and whether it is the first on its line. A tab goes to the next multiple of eight.
fn placed(text: &str) -> impl Iterator<Item = (Range<usize>, Token<'_>, usize, bool)> {
    let (mut column, mut counted, mut previous_end) = (0, 0, 0);
    tokens(text).map(move |(range, token)| {
        column = text[counted..range.start].chars().fold(column, |column, character| match character {
            '\n' => 0,
            '\t' => column / 8 * 8 + 8,
            _ => column + 1,
        });
        let starts_line = text[previous_end..range.start].contains('\n');
        (counted, previous_end) = (range.start, range.end);
        (range, token, column, starts_line)
    })
}

/// In a form that is never closed: the parenthesis that was probably meant to be, and where its partner belongs.
pub fn unclosed(text: &str) -> Option<(usize, usize)> {
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut end = 0;
    for (range, token, column, starts_line) in placed(text) {
        match (token, open.last()) {
            (Token::Close(_), _) => _ = open.pop(),
            (_, Some(&(opener, opener_column))) if starts_line && column <= opener_column => {
                return Some((opener, end));
            }
            (Token::Open(_), _) => open.push((range.end - 1, column)),
            _ => {}
        }
        end = range.end;
    }
    open.last().map(|&(opener, _)| (opener, end))
}

/// If the first stretch of a text, up to a line that starts a new form, closes more than it opens:
/// the parenthesis that is probably the extra one.
pub fn extra(text: &str) -> Option<usize> {
    let mut open: Vec<usize> = Vec::new();
    // The last token, if it closed a list, with that list's column.
    let mut closed: Option<(usize, usize)> = None;
    let mut suspect = None;
    for (range, token, column, starts_line) in placed(text) {
        let is_closer = matches!(token, Token::Close(_));
        if starts_line && !is_closer && column == 0 && open.is_empty() {
            return None;
        }
        if let Some((closer, _)) =
            closed.take().filter(|&(_, opener_column)| starts_line && !is_closer && column > opener_column)
        {
            suspect.get_or_insert(closer);
        }
        match token {
            Token::Open(_) => open.push(column),
            Token::Close(_) if open.is_empty() => return suspect.or(Some(range.start)),
            Token::Close(_) => closed = open.pop().map(|opener_column| (range.start, opener_column)),
            _ => {}
        }
    }
    None
}
