//! Printing values that have no parts to print. Whatever has a written form reads back the same.

use crate::dialect::{Dialect, Notation};
use crate::number;
use crate::runtime::Runtime;
use crate::syntax::reader::{CHARACTER_NAMES, fold_case};
use crate::value::environment::Environment;
use crate::value::{Kind, Symbol, Value};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// The procedures that MIT prints without a name.
const ARITY_DISPATCHED: &str = "+ - * / = < > <= >= max min map for-each apply append append! append-map append-map! \
    bitwise-and bitwise-ior bitwise-xor %case-lambda";

fn is_visible(character: char) -> bool {
    character == ' ' || !(character.is_control() || crate::syntax::lexer::is_blank(character))
}

fn quote(out: &mut String, characters: impl Iterator<Item = char>, delimiter: char, notation: Notation) {
    let is_racket = notation == Notation::Racket;
    out.push(delimiter);
    for character in characters {
        match character {
            '\n' => *out += "\\n",
            '\t' => *out += "\\t",
            '\r' => *out += "\\r",
            '\x07' => *out += "\\a",
            '\x08' => *out += "\\b",
            '\x0b' if is_racket => *out += "\\v",
            '\x0c' if is_racket => *out += "\\f",
            '\x1b' if is_racket => *out += "\\e",
            _ if character == '\\' || character == delimiter => out.extend(['\\', character]),
            _ if is_visible(character) => out.push(character),
            _ if is_racket => *out += &format!("\\u{:04X}", u32::from(character)),
            _ => *out += &format!("\\x{:x};", u32::from(character)),
        }
    }
    out.push(delimiter);
}

fn needs_bars(name: &str, dialect: Dialect) -> bool {
    let is_mit = dialect.notation == Notation::Mit;
    let is_special = |character| {
        !dialect.lexicon.is_constituent(character) || matches!(character, '|' | '\\') || (is_mit && character == '#')
    };
    matches!(name, "" | ".")
        || name.contains(is_special)
        || (name.starts_with('#') && !name.starts_with("#%"))
        || number::parse::is_number(name)
        || (is_mit && name.starts_with(|first: char| first.general_category() == GeneralCategory::DecimalNumber))
        || (dialect.folds_case && fold_case(name) != name)
}

fn character_name(character: char, notation: Notation) -> String {
    match (character, notation, CHARACTER_NAMES[..9].iter().find(|&&(_, named)| named == character)) {
        ('\0', Notation::Racket, _) => "nul".to_owned(),
        ('\x7f', Notation::Racket, _) => "rubout".to_owned(),
        ('\x1b', Notation::Racket, _) => "u001B".to_owned(),
        (.., Some((name, _))) => (*name).to_owned(),
        _ if is_visible(character) => character.to_string(),
        _ => format!("x{:x}", u32::from(character)),
    }
}

impl Runtime {
    /// Prints anything but a number or a bytevector. Of a string, it prints no more than `most` characters.
    pub(super) fn print_atom(&mut self, out: &mut String, value: Value, quoted: bool, most: usize) {
        let notation = self.dialect.notation;
        if let Some(symbol) = value.as_symbol() {
            self.print_symbol(out, symbol, quoted || notation == Notation::Mit);
        } else if let Some(characters) =
            value.as_string().map(|text| text.iter().take(most).map(|character| character.get()))
        {
            if quoted { quote(out, characters, '"', notation) } else { out.extend(characters) }
        } else if let Some(character) = value.as_char() {
            if quoted { *out += &format!("#\\{}", character_name(character, notation)) } else { out.push(character) }
        } else if let Some(name) = constant_name(value, notation) {
            *out += name;
        } else {
            let (kind, details) = self.describe(value);
            *out += &match notation {
                Notation::Mit => format!("#[{kind} {}{details}]", self.object_number(value)),
                Notation::Racket if value.is_procedure() => {
                    self.procedure_name(value).map_or("#<procedure>".to_owned(), |name| format!("#<procedure:{name}>"))
                }
                Notation::Racket => format!("#<{kind}>"),
            };
        }
    }

    fn print_symbol(&mut self, out: &mut String, symbol: Symbol, quoted: bool) {
        let is_interned = self.symbols.is_interned(symbol);
        if !is_interned {
            *out += &format!("#[uninterned-symbol {} ", self.object_number(symbol.into()));
        }
        let name = self.symbols.name(symbol);
        if quoted && needs_bars(name, self.dialect) {
            quote(out, name.chars(), '|', self.dialect.notation)
        } else {
            *out += name
        }
        *out += if is_interned { "" } else { "]" };
    }

    pub fn procedure_name(&self, procedure: Value) -> Option<&str> {
        procedure
            .as_primitive()
            .map(|primitive| primitive.name)
            .or_else(|| Some(self.symbols.name(procedure.as_code()?.lambda.name?)))
    }

    /// What stands before and after the number of an object that has no written form.
    fn describe(&mut self, value: Value) -> (String, String) {
        let name = |value: Option<[Value; 1]>| {
            value.and_then(|[name]| name.as_symbol()).map_or("", |name| self.symbols.name(name)).to_owned()
        };
        let (kind, details) = if value.is(Kind::Continuation) {
            ("continuation", String::new())
        } else if value.is_procedure() {
            match self.procedure_name(value) {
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
        } else if let Some(port) = value.as_port().map(|port| port.borrow()) {
            let direction = if port.sink.is_none() {
                "input"
            } else if port.input.is_none() {
                "output"
            } else {
                "i/o"
            };
            return (
                format!("{}-{direction}-port", if port.is_binary { "binary" } else { "textual" }),
                port.description.clone(),
            );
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

fn constant_name(value: Value, notation: Notation) -> Option<&'static str> {
    Some(match (value, notation) {
        (Value::TRUE, _) => "#t",
        (Value::FALSE, _) => "#f",
        (Value::NIL, _) => "()",
        (Value::UNSPECIFIC, Notation::Racket) => "#<void>",
        (Value::EOF, Notation::Racket) => "#<eof>",
        (Value::UNSPECIFIC, _) => "#!unspecific",
        (Value::EOF, _) => "#!eof",
        (Value::DEFAULT, _) => "#!default",
        (Value::OPTIONAL, _) => "#!optional",
        (Value::REST, _) => "#!rest",
        (Value::UNASSIGNED, _) => "#!unassigned",
        // MIT represents this environment by false.
        _ if value == Environment::SYSTEM.into() => "#f",
        _ => return None,
    })
}

impl Value {
    /// Whether this is a procedure that MIT would call compound: one that its system library does not define.
    pub fn is_compound_procedure(self) -> bool {
        self.as_code().is_some_and(|code| !code.lambda.origin.is_library())
    }
}
