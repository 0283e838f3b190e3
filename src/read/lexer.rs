//! Tokens, with `nom`. The reader, the line editor and the error reports all see text through this.
//!
//! Every non-empty text starts with some token, so lexing never fails and always moves on.

use super::escapes::{IllFormed, escape};
use crate::dialect::{LANG_SICP, Lexicon};
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till, take_while};
use nom::character::complete::{anychar, char, digit1};
use nom::combinator::{recognize, value, verify};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Token<'t> {
    /// White space or a comment.
    Blank,
    Open(Bracket),
    Close(char),
    /// `'`, `` ` ``, `,` or `,@`, as the name that it stands for.
    Prefix(&'static str),
    DatumComment,
    Label(&'t str),
    LabelReference(&'t str),
    /// The text between the quotes, escapes and all.
    String(&'t str),
    BarredSymbol(&'t str),
    /// The text after `#\`.
    Character(&'t str),
    /// A symbol, a number, a dot, or something that starts with `#`.
    Atom(&'t str),
    Illegal(char),
    /// A string, symbol or comment that the text ends inside.
    Unfinished,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Bracket {
    List(char),
    Vector,
    Bytes,
}

impl Bracket {
    pub fn closer(self) -> char {
        match self {
            Bracket::List('[') => ']',
            Bracket::List('{') => '}',
            _ => ')',
        }
    }
}

fn ends_atom(character: char, lexicon: &Lexicon) -> bool {
    if lexicon.follows_categories && !matches!(character, ' '..='~') {
        return is_blank(character) || matches!(character, '«' | '»');
    }
    is_delimiter(character)
}

/// Whether a symbol may start with the character, and be written with it and without bars.
pub fn is_constituent(character: char, lexicon: &Lexicon) -> bool {
    use GeneralCategory::*;
    if lexicon.follows_categories && !character.is_ascii() {
        let category = character.general_category();
        return !is_blank(character)
            && !matches!(category, OpenPunctuation | ClosePunctuation | InitialPunctuation | FinalPunctuation)
            && !matches!(category, SpacingMark | EnclosingMark | Control | Format | Unassigned);
    }
    !is_delimiter(character) && (lexicon.has_wide_symbols || character != '\\')
}

/// What word processors and input methods put in place of quotes and parentheses.
pub const LOOKALIKES: &str = "‘’“”（）；＇＂";

pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

#[inline]
pub fn is_delimiter(character: char) -> bool {
    match character {
        '(' | ')' | '[' | ']' | '{' | '}' | '"' | ';' | '\'' | '`' | ',' => true,
        '!'..='~' => false,
        _ => is_blank(character) || character.is_control() || LOOKALIKES.contains(character),
    }
}

type Lexed<'t> = IResult<&'t str, Token<'t>, ()>;

/// The text up to the first `closer` that no backslash protects.
fn quoted<'t>(inside: &'t str, lexicon: &Lexicon, closer: char, token: fn(&'t str) -> Token<'t>) -> Lexed<'t> {
    let mut characters = inside.char_indices();
    while let Some((at, character)) = characters.next() {
        if character == closer {
            return Ok((&inside[at + 1..], token(&inside[..at])));
        } else if character == '\\' {
            if let (true, Err(IllFormed(escape))) = (lexicon.gives_up_early, escape(&inside[at + 1..], lexicon)) {
                let (read, rest) = inside.split_at(at + 1 + escape.len());
                return Ok((rest, token(read)));
            }
            characters.next();
        }
    }
    Ok(("", Token::Unfinished))
}

fn block_comment(text: &str) -> Lexed<'_> {
    let (mut rest, _) = tag("#|").parse(text)?;
    let mut depth: isize = 1;
    while depth > 0 {
        let step: IResult<&str, isize, ()> =
            alt((value(1, tag("#|")), value(-1, tag("|#")), value(0, anychar))).parse(rest);
        let Ok((after, change)) = step else { return Ok(("", Token::Unfinished)) };
        (rest, depth) = (after, depth + change);
    }
    Ok((rest, Token::Blank))
}

/// What starts with `#` and is no atom.
#[inline(never)]
fn hash<'t>(text: &'t str, lexicon: &Lexicon) -> Lexed<'t> {
    let marks = if lexicon.has_wide_symbols { "tfbodxeils!%:" } else { "tfbodxeils!" };
    let named = recognize((verify(anychar, |&first| first.is_alphanumeric()), take_till(is_delimiter)));
    alt((
        block_comment,
        value(Token::DatumComment, tag("#;")),
        value(Token::Open(Bracket::Vector), tag("#(")),
        value(Token::Open(Bracket::Bytes), tag_no_case("#u8(")),
        preceded(tag("#\\"), alt((named, recognize(anychar)))).map(Token::Character),
        delimited(char('#'), digit1, char('=')).map(Token::Label),
        delimited(char('#'), digit1, char('#')).map(Token::LabelReference),
        // MIT takes any `#1` for the start of a label.
        verify(preceded((char('#'), digit1), anychar), |_: &char| lexicon.gives_up_early).map(Token::Illegal),
        preceded(char('#'), verify(anychar, |mark| !marks.contains(mark.to_ascii_lowercase()))).map(Token::Illegal),
    ))
    .parse(text)
}

/// The first token of a non-empty text.
pub fn token<'t>(text: &'t str, lexicon: &Lexicon) -> Lexed<'t> {
    let (rest, first) = anychar(text)?;
    let single = |token| Ok((rest, token));
    match first {
        '(' | '[' | '{' if first == '(' || lexicon.has_brackets => single(Token::Open(Bracket::List(first))),
        ')' | ']' | '}' if first != '}' || lexicon.has_brackets => single(Token::Close(first)),
        ';' => value(Token::Blank, take_while(|character| character != '\n')).parse(rest),
        '\'' => single(Token::Prefix("quote")),
        '`' => single(Token::Prefix("quasiquote")),
        ',' if let Some(rest) = rest.strip_prefix('@') => Ok((rest, Token::Prefix("unquote-splicing"))),
        ',' => single(Token::Prefix("unquote")),
        '"' => quoted(rest, lexicon, first, Token::String),
        '|' => quoted(rest, lexicon, first, Token::BarredSymbol),
        '#' if let Ok(lexed) = hash(text, lexicon) => Ok(lexed),
        // The commonest token of all needs no search for its end.
        ' ' if rest.starts_with(|next: char| next.is_ascii_graphic()) => single(Token::Blank),
        _ if is_blank(first) => value(Token::Blank, take_while(is_blank)).parse(rest),
        _ if is_constituent(first, lexicon) => {
            recognize((anychar, take_till(|next| ends_atom(next, lexicon)))).map(Token::Atom).parse(text)
        }
        _ => single(Token::Illegal(first)),
    }
}

/// The first token by the most liberal rules, for looking at a text of any dialect.
pub fn any_token(text: &str) -> Lexed<'_> {
    token(text, &LANG_SICP.lexicon)
}

/// Every token but the blanks, with the range that it covers.
pub fn tokens(text: &str) -> impl Iterator<Item = (std::ops::Range<usize>, Token<'_>)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let start = text.len() - rest.len();
        let token;
        (rest, token) = any_token(rest).ok()?;
        Some((start..text.len() - rest.len(), token))
    })
    .filter(|(_, token)| *token != Token::Blank)
}

/// The length of the first datum in `text`, with the blanks before it, if it is complete.
pub fn datum_length(text: &str) -> Option<usize> {
    let (mut depth, mut wanted): (usize, usize) = (0, 1);
    for (range, token) in tokens(text) {
        match token {
            Token::Open(_) => depth += 1,
            Token::Close(_) => depth = depth.saturating_sub(1),
            Token::Unfinished => return None,
            Token::DatumComment if depth == 0 => wanted += 2,
            Token::Prefix(_) | Token::Label(_) => continue,
            _ => {}
        }
        wanted -= usize::from(depth == 0);
        if wanted == 0 {
            return Some(range.end);
        }
    }
    None
}

/// The word that each top-level list starts with, and the position of the list.
pub fn heads(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let (mut depth, mut opener, mut previous): (usize, _, _) = (0, None, Token::Blank);
    tokens(text).filter_map(move |(range, token)| {
        let is_data = matches!(std::mem::replace(&mut previous, token), Token::Prefix(_) | Token::DatumComment);
        let starts_form = matches!(token, Token::Open(_)) && depth == 0 && !is_data;
        let start = std::mem::replace(&mut opener, starts_form.then_some(range.start));
        match token {
            Token::Open(_) => depth += 1,
            Token::Close(_) => depth = depth.saturating_sub(1),
            Token::Atom(word) => return Some((start?, word)),
            _ => {}
        }
        None
    })
}

/// The names that a text defines at its top level, with their positions.
pub fn defined_names(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let (mut depth, mut is_head, mut wants_name): (usize, bool, bool) = (0, false, false);
    tokens(text).filter_map(move |(range, token)| {
        let was_head = std::mem::replace(&mut is_head, matches!(token, Token::Open(_)) && depth == 0);
        match token {
            Token::Open(_) => depth += 1,
            Token::Atom(name) if std::mem::take(&mut wants_name) => return Some((range.start, name)),
            Token::Atom("define") => wants_name = was_head,
            Token::Close(_) => (depth, wants_name) = (depth.saturating_sub(1), false),
            _ => {}
        }
        None
    })
}
