//! Printing values that have no parts to print. Whatever has a written form reads back the same.

use super::Printer;
use crate::dialect::{Dialect, Lexicon, Notation};
use crate::number;
use crate::read::lexer::{is_blank, is_constituent};
use crate::read::reader::{CHARACTER_NAMES, fold_case};
use crate::value::environment::Environment;
use crate::value::{Kind, Native, Symbol, Value};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// The procedures that MIT prints without a name.
const ARITY_DISPATCHED: &str = "+ - * / = < > <= >= max min map for-each apply append append! append-map append-map! \
    bitwise-and bitwise-ior bitwise-xor %case-lambda";

fn is_visible(character: char) -> bool {
    character == ' ' || !(character.is_control() || is_blank(character))
}

fn quote(out: &mut String, characters: impl Iterator<Item = char>, delimiter: char, lexicon: &Lexicon) {
    out.push(delimiter);
    for character in characters {
        match character {
            '\n' => *out += "\\n",
            '\t' => *out += "\\t",
            '\r' => *out += "\\r",
            '\x07' => *out += "\\a",
            '\x08' => *out += "\\b",
            '\x0b' if lexicon.has_c_escapes => *out += "\\v",
            '\x0c' if lexicon.has_c_escapes => *out += "\\f",
            '\x1b' if lexicon.has_c_escapes => *out += "\\e",
            _ if character == '\\' || character == delimiter => out.extend(['\\', character]),
            _ if is_visible(character) => out.push(character),
            _ if lexicon.has_c_escapes => *out += &format!("\\u{:04X}", u32::from(character)),
            _ => *out += &format!("\\x{:x};", u32::from(character)),
        }
    }
    out.push(delimiter);
}

fn needs_bars(name: &str, dialect: &Dialect) -> bool {
    let is_eager = dialect.notation.bars_eagerly;
    let is_special = |character| {
        !is_constituent(character, &dialect.lexicon)
            || matches!(character, '|' | '\\')
            || (is_eager && character == '#')
    };
    matches!(name, "" | ".")
        || name.contains(is_special)
        || (name.starts_with('#') && !name.starts_with("#%"))
        || number::parse::is_number(name)
        || (is_eager && name.starts_with(|first: char| first.general_category() == GeneralCategory::DecimalNumber))
        || (dialect.lexicon.folds_case && fold_case(name) != name)
}

fn character_name(character: char, notation: &Notation) -> String {
    match notation.character_names.iter().chain(&CHARACTER_NAMES).find(|&&(_, named)| named == character) {
        Some((name, _)) => (*name).to_owned(),
        _ if is_visible(character) => character.to_string(),
        _ => format!("x{:x}", u32::from(character)),
    }
}

impl Printer<'_> {
    /// Prints anything but a number or a bytevector. Of a string, it prints no more than `most` characters.
    pub(super) fn print_atom(&mut self, out: &mut String, value: Value, quoted: bool, most: usize) {
        let notation = &self.dialect.notation;
        if let Some(symbol) = value.as_symbol() {
            self.print_symbol(out, symbol, quoted || notation.bars_eagerly);
        } else if let Some(characters) =
            value.as_string().map(|text| text.iter().take(most).map(|character| character.get()))
        {
            if quoted { quote(out, characters, '"', &self.dialect.lexicon) } else { out.extend(characters) }
        } else if let Some(character) = value.as_char() {
            if quoted { *out += &format!("#\\{}", character_name(character, notation)) } else { out.push(character) }
        } else if let Some(name) = constant_name(value, notation) {
            *out += name;
        } else {
            let (kind, details) = self.describe(value);
            *out += &match self.memory.procedure_name(value) {
                _ if notation.shows_insides => format!("#[{kind} {}{details}]", self.memory.object_number(value)),
                Some(name) => format!("#<procedure:{name}>"),
                None => format!("#<{}>", if value.is_procedure() { "procedure" } else { &kind }),
            };
        }
    }

    fn print_symbol(&mut self, out: &mut String, symbol: Symbol, quoted: bool) {
        let is_interned = self.memory.symbols.is_interned(symbol);
        if !is_interned {
            *out += &format!("#[uninterned-symbol {} ", self.memory.object_number(symbol.into()));
        }
        let name = self.memory.symbols.name(symbol);
        if quoted && needs_bars(name, self.dialect) {
            quote(out, name.chars(), '|', &self.dialect.lexicon)
        } else {
            *out += name
        }
        *out += if is_interned { "" } else { "]" };
    }

    /// What stands before and after the number of an object that has no written form.
    fn describe(&mut self, value: Value) -> (String, String) {
        let name = |value: Option<[Value; 1]>| {
            value.and_then(|[name]| name.as_symbol()).map_or("", |name| self.memory.symbols.name(name)).to_owned()
        };
        let (kind, details) = if value.is(Kind::Continuation) {
            ("continuation", String::new())
        } else if value.is_procedure() {
            match self.memory.procedure_name(value) {
                name if value.is_compound_procedure() => {
                    ("compound-procedure", name.map_or(String::new(), |name| format!(" {name}")))
                }
                Some(name) if ARITY_DISPATCHED.split(' ').any(|other| other == name) => {
                    ("arity-dispatched-procedure", String::new())
                }
                name => (
                    "compiled-procedure",
                    name.map_or(String::new(), |name| format!(" {}", name.trim_start_matches('%'))),
                ),
            }
        } else if let Some([kind]) = value.unpack(Kind::Record) {
            return (name(kind.unpack(Kind::RecordType).or(Some([kind]))), String::new());
        } else if value.is(Kind::RecordType) {
            ("record-type", format!(" {}", name(value.unpack(Kind::RecordType))))
        } else if let Some([path]) = value.unpack(Kind::Pathname) {
            ("pathname", format!(" {:?}", path.to_text().unwrap_or_default()))
        } else if let Some((problem, _)) = value.as_condition() {
            ("condition", format!(" \"{}\"", problem.type_name()))
        } else if let Some(Native::Foreign(foreign)) = value.as_native() {
            return foreign.description();
        } else if value.is(Kind::Promise) {
            ("promise", " (unevaluated)".to_owned())
        } else {
            let kinds =
                [(Kind::Table, "hash-table"), (Kind::Alias, "syntactic-closure"), (Kind::Values, "multi-values")];
            let other = if value.as_environment().is_some() { "environment" } else { "object" };
            (kinds.iter().find(|(kind, _)| value.is(*kind)).map_or(other, |(_, name)| name), String::new())
        };
        (kind.to_owned(), details)
    }
}

fn constant_name(value: Value, notation: &Notation) -> Option<&'static str> {
    Some(match value {
        Value::TRUE => "#t",
        Value::FALSE => "#f",
        Value::NIL => "()",
        Value::UNSPECIFIC => notation.unspecific,
        Value::EOF => notation.end_of_file,
        Value::DEFAULT => "#!default",
        Value::OPTIONAL => "#!optional",
        Value::REST => "#!rest",
        Value::UNASSIGNED => "#!unassigned",
        // MIT represents this environment by false.
        _ if value == Environment::SYSTEM.into() => "#f",
        _ => return None,
    })
}
