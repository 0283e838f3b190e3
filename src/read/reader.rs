//! From tokens to data. Open lists wait on an explicit stack, so nesting costs no Rust stack, and
//! reading can pause for more text at any token.

use super::escapes::{self, IllFormed, from_hex};
use super::lexer::{self, Bracket, Token};
use crate::dialect::Dialect;
use crate::fault::{Fault, Problem, Result};
use crate::number;
use crate::source::Span;
use crate::value::{CHARACTER_BYTES, Heap, Kind, PAIR_BYTES, Root, Symbols, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// How deep data may nest in text.
const MOST_DEPTH: usize = 1_000_000;

/// Room for this many is made at once, since growing a table by small steps is slow.
const USUAL_PAIRS: usize = 28;

/// R7RS's.
pub const CHARACTER_NAMES: [(&str, char); 9] = [
    ("space", ' '),
    ("newline", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("null", '\0'),
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("escape", '\x1b'),
    ("delete", '\x7f'),
];
/// These are read too.
const OLDER_NAMES: [(&str, char); 6] =
    [("nul", '\0'), ("altmode", '\x1b'), ("rubout", '\x7f'), ("linefeed", '\n'), ("page", '\x0c'), ("nbsp", '\u{a0}')];

/// A datum with the positions of its parts, good until the next collection.
pub struct Datum {
    pub value: Value,
    pub span: Span,
    /// For each pair, where its `car` was written.
    pub spans: FxHashMap<Value, Span>,
}

enum Waiting {
    /// The items so far are those of `Reader::items` from `first` on.
    Sequence {
        bracket: Bracket,
        first: usize,
        dot: Option<usize>,
    },
    Prefix(&'static str),
    Comment,
    Label(String),
}

pub enum Step {
    Done(Datum),
    /// The text ended first. Call again when there is more.
    More,
}

#[derive(Default)]
pub struct Reader {
    waiting: Vec<(Waiting, Span)>,
    items: Vec<(Value, Span)>,
    spans: FxHashMap<Value, Span>,
    /// Each label's datum, or a box that stands for it while it is being read.
    labels: FxHashMap<String, Value>,
    has_placeholders: bool,
    tokens: usize,
}

/// Where reading stands in a text, and how it reads.
pub struct Cursor {
    pub position: usize,
    pub dialect: &'static Dialect,
    /// As the dialect has it, until a directive in the text says otherwise.
    pub folds_case: bool,
    /// The strings so far, if equal ones are to be one object, as they are in a Racket program.
    pub literals: Option<FxHashMap<String, Root>>,
}

impl Cursor {
    pub fn new(dialect: &'static Dialect) -> Cursor {
        Cursor { position: 0, dialect, folds_case: dialect.lexicon.folds_case, literals: None }
    }

    fn string(&mut self, heap: &mut Heap, text: String) -> Value {
        let Some(literals) = &mut self.literals else { return heap.string(&text) };
        let literal = literals.entry(text).or_insert_with_key(|text| {
            let string = heap.string(text);
            heap.root(string)
        });
        literal.get()
    }
}

impl Reader {
    /// Where the outermost unfinished datum starts, if there is one.
    pub fn unfinished(&self) -> Option<Span> {
        self.waiting.first().map(|&(_, span)| span)
    }

    /// Reads on from the cursor, which stays after the last token used, also on an error.
    pub fn advance(&mut self, heap: &mut Heap, symbols: &mut Symbols, text: &str, cursor: &mut Cursor) -> Result<Step> {
        while let Ok((rest, token)) = lexer::token(&text[cursor.position..], &cursor.dialect.lexicon) {
            self.tokens += 1;
            heap.alarm.check_at(self.tokens)?;
            heap.reserve(self.items.len() + self.spans.len(), PAIR_BYTES)?;
            if matches!(token, Token::Unfinished) {
                break;
            }
            let span = Span::new(cursor.position, text.len() - rest.len());
            cursor.position = text.len() - rest.len();
            if matches!(token, Token::Blank) {
                continue;
            }
            self.check_dot(heap, Some(token)).map_err(|fault| fault.at(span))?;
            let finished = self.take(heap, symbols, token, span, cursor).map_err(|fault| fault.at(span))?;
            if let Some(datum) = finished.and_then(|(value, span)| self.deliver(heap, symbols, value, span)) {
                return Ok(Step::Done(datum));
            }
            self.check_dot(heap, None).map_err(|fault| fault.at(span))?;
        }
        Ok(Step::More)
    }

    /// Takes in a token, and returns the datum that it completes.
    fn take(
        &mut self,
        heap: &mut Heap,
        symbols: &mut Symbols,
        token: Token<'_>,
        span: Span,
        cursor: &mut Cursor,
    ) -> Result<Option<(Value, Span)>> {
        let value = match token {
            Token::Blank | Token::Unfinished => return Ok(None),
            Token::Open(bracket) => {
                return self.wait(Waiting::Sequence { bracket, first: self.items.len(), dot: None }, span);
            }
            Token::Prefix(name) => return self.wait(Waiting::Prefix(name), span),
            Token::DatumComment => return self.wait(Waiting::Comment, span),
            Token::Label(label) => {
                self.labels.insert(label.to_owned(), heap.object(Kind::Box, &[Value::FALSE]));
                return self.wait(Waiting::Label(label.to_owned()), span);
            }
            Token::Close(closer) => return self.close(heap, closer, span).map(Some),
            Token::Atom(".") => return self.dot().map(|()| None),
            Token::Atom(directive @ ("#!fold-case" | "#!no-fold-case")) => {
                cursor.folds_case = directive == "#!fold-case";
                return Ok(None);
            }
            Token::Illegal(character) => return Err(Problem::IllegalCharacter.with(&[character.into()])),
            Token::LabelReference(label) => {
                let unknown = || Problem::Read("Invalid datum label: #~a#").with(&[heap.string(label)]);
                let value = self.labels.get(label).copied().ok_or_else(unknown)?;
                self.has_placeholders |= value.is(Kind::Box);
                value
            }
            Token::String(text) => {
                let text = unescape(heap, text, true, cursor.dialect)?;
                heap.reserve(text.chars().count(), CHARACTER_BYTES)?;
                cursor.string(heap, text)
            }
            Token::BarredSymbol(text) => symbols.intern(&unescape(heap, text, false, cursor.dialect)?).into(),
            Token::Character(name) => character(name).ok_or_else(|| unknown_character(heap, name))?.into(),
            Token::Atom(text) => atom(heap, symbols, text, cursor.folds_case)?,
        };
        Ok(Some((value, span)))
    }

    fn wait(&mut self, waiting: Waiting, span: Span) -> Result<Option<(Value, Span)>> {
        if self.waiting.len() == MOST_DEPTH {
            return Err(Problem::Limit(format!("data may nest at most {MOST_DEPTH} deep in text")).into());
        }
        if self.waiting.is_empty() {
            self.items.reserve(USUAL_PAIRS);
            self.spans.reserve(USUAL_PAIRS);
        }
        self.waiting.push((waiting, span));
        Ok(None)
    }

    fn dot(&mut self) -> Result<()> {
        let Some((Waiting::Sequence { bracket: Bracket::List(_), dot, .. }, _)) = self.waiting.last_mut() else {
            return Err(Problem::Read("Dot allowed only in list").into());
        };
        dot.get_or_insert(self.items.len());
        Ok(())
    }

    /// Refuses a list that cannot go on, with the `next` token if there is one, because of a dot.
    #[inline(always)]
    fn check_dot(&self, heap: &mut Heap, next: Option<Token<'_>>) -> Result<()> {
        let Some(&(Waiting::Sequence { bracket: Bracket::List(_), first, dot }, _)) = self.waiting.last() else {
            return Ok(());
        };
        let message = match (next, dot.map(|dot| self.items.len() - dot)) {
            (Some(Token::Atom(".")), None) if self.items.len() == first => "Ill-formed dotted list: (.",
            (Some(Token::Atom(".")), Some(0)) => "Ill-formed dotted list: (~l . .",
            (Some(Token::Atom(".")), Some(_)) => "Ill-formed dotted list: (~l . ~l .",
            (Some(Token::Close(_)), Some(0)) => "Ill-formed dotted list: (~l .)",
            (_, Some(2..)) => "Ill-formed dotted list: (~l . ~l",
            _ => return Ok(()),
        };
        std::hint::cold_path();
        let (before, after) = self.items[first..].split_at(dot.unwrap_or(first) - first);
        let lists = [before, after].map(|items| items.iter().rfold(Value::NIL, |rest, item| heap.cons(item.0, rest)));
        Err(Problem::Read(message).with(&lists))
    }

    fn close(&mut self, heap: &mut Heap, closer: char, end: Span) -> Result<(Value, Span)> {
        let (bracket, first, dot, start) = match self.waiting.last() {
            Some(&(Waiting::Sequence { bracket, first, dot }, start)) if bracket.closer() == closer => {
                (bracket, first, dot, start)
            }
            _ => return Err(Problem::Unbalanced.with(&[closer.into()])),
        };
        self.waiting.pop();
        let span = Span { start: start.start, end: end.end };
        let tail = dot.and_then(|_| self.items.pop()).map_or(Value::NIL, |(tail, _)| tail);
        let items = &self.items[first..];
        let value = match bracket {
            Bracket::Vector => heap.object_with(Kind::Vector, items.len(), |index| items[index].0),
            Bracket::Bytes => {
                let byte = |&(item, span): &(Value, Span)| {
                    let byte = item.as_count().and_then(|n| u8::try_from(n).ok());
                    byte.ok_or_else(|| Problem::Read("The object ~s is not a byte.").with(&[item]).at(span))
                };
                let bytes = items.iter().map(byte).collect::<Result<Vec<u8>>>()?;
                heap.bytes_with(bytes.len(), |index| bytes[index])
            }
            Bracket::List(_) => items.iter().rfold(tail, |rest, &(item, span)| {
                let pair = heap.cons(item, rest);
                self.spans.insert(pair, span);
                pair
            }),
        };
        self.items.truncate(first);
        Ok((value, span))
    }

    /// Hands a finished datum to whatever waits for it, and returns it if nothing does.
    fn deliver(&mut self, heap: &mut Heap, symbols: &mut Symbols, mut value: Value, mut span: Span) -> Option<Datum> {
        loop {
            if let Some((Waiting::Sequence { .. }, _)) = self.waiting.last() {
                self.items.push((value, span));
                return None;
            }
            match self.waiting.pop() {
                Some((Waiting::Prefix(name), start)) => {
                    let operand = heap.cons(value, Value::NIL);
                    self.spans.insert(operand, span);
                    value = heap.cons(symbols.intern(name).into(), operand);
                    span.start = start.start;
                }
                Some((Waiting::Label(label), _)) => {
                    if let Some([meaning]) =
                        self.labels.insert(label, value).and_then(|placeholder| placeholder.fields(Kind::Box))
                    {
                        heap.store(meaning, value);
                    }
                }
                Some(_) => return None,
                None => {
                    if self.has_placeholders {
                        value = tie_knots(heap, value);
                    }
                    return Some(Datum { value, span, spans: std::mem::take(&mut self.spans) });
                }
            }
        }
    }
}

/// Replaces each placeholder in a datum by what it stands for. One that stands for itself, as in `#0=#0#`, is false.
fn tie_knots(heap: &mut Heap, datum: Value) -> Value {
    let meaning = |value: Value| match value.unpack(Kind::Box) {
        Some([meant]) if meant.is(Kind::Box) => Value::FALSE,
        Some([meant]) => meant,
        None => value,
    };
    let mut seen: FxHashSet<Value> = FxHashSet::default();
    let mut pending = vec![meaning(datum)];
    while let Some(value) = pending.pop() {
        let slots = value.parts();
        for slot in slots.filter(|_| seen.insert(value)).unwrap_or_default() {
            heap.store(slot, meaning(slot.get()));
            pending.push(slot.get());
        }
    }
    meaning(datum)
}

fn atom(heap: &mut Heap, symbols: &mut Symbols, text: &str, folds_case: bool) -> Result {
    if let Some(number) = number::parse::parse(heap, text, 10)? {
        return Ok(number);
    }
    let Some(marked) = text.strip_prefix('#').filter(|marked| !marked.starts_with(['%', ':'])) else {
        return Ok(if folds_case { symbols.intern(&fold_case(text)) } else { symbols.intern(text) }.into());
    };
    let (message, shown) = match marked.to_ascii_lowercase().as_str() {
        "t" | "true" => return Ok(Value::TRUE),
        "f" | "false" => return Ok(Value::FALSE),
        "!default" => return Ok(Value::DEFAULT),
        "!eof" => return Ok(Value::EOF),
        "!unspecific" => return Ok(Value::UNSPECIFIC),
        "!optional" => return Ok(Value::OPTIONAL),
        "!rest" => return Ok(Value::REST),
        name if name.starts_with('!') => ("Ill-formed named constant: #!~s", &marked[1..]),
        name if name.starts_with(['t', 'f']) => ("Ill-formed boolean: ~a", marked),
        _ => ("Ill-formed number: ~a", text),
    };
    Err(Problem::Read(message).with(&[heap.string(shown)]))
}

fn character(name: &str) -> Option<char> {
    let named =
        || Some(CHARACTER_NAMES.iter().chain(&OLDER_NAMES).find(|(known, _)| known.eq_ignore_ascii_case(name))?.1);
    name.parse().ok().or_else(named).or_else(|| from_hex(name.strip_prefix(['x', 'u', 'U'])?))
}

pub const UNKNOWN_CHARACTER: &str = "The object ~s, passed as an argument to name->char, is not in the correct range.";

fn unknown_character(heap: &mut Heap, name: &str) -> Fault {
    Problem::Read(UNKNOWN_CHARACTER).with(&[heap.string(name)])
}

/// Unicode's full case folding, by which `ß` is `ss`. Turkish dotless `ı` is its own letter.
pub fn fold_case(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return text.into();
    }
    let pieces: Vec<String> =
        text.split('ı').map(|piece| piece.to_uppercase().chars().flat_map(char::to_lowercase).collect()).collect();
    pieces.join("ı").into()
}

fn unescape(heap: &mut Heap, text: &str, in_string: bool, dialect: &Dialect) -> Result<String> {
    escapes::unescape(text, in_string, &dialect.lexicon)
        .map_err(|IllFormed(escape)| Problem::Read("Ill-formed string escape: \\~a").with(&[heap.string(escape)]))
}
