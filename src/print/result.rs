//! How the value of a top-level form is shown.

use super::Style;
use crate::dialect::Notation;
use crate::fault::Result;
use crate::runtime::Runtime;
use crate::value::{Kind, Slot, Value};

impl Runtime {
    /// Each of the values that a form gave, as `write` prints it. An unspecified one is left out.
    pub fn written_values(&mut self, value: Value) -> Result<Vec<String>> {
        let values = value.fields(Kind::Values).map_or(vec![value], |values| values.iter().map(Slot::get).collect());
        values
            .into_iter()
            .filter(|&value| value != Value::UNSPECIFIC)
            .map(|value| self.print(value, Style::WRITE))
            .collect()
    }

    /// What MIT's REPL says of a value, with no line end.
    pub fn value_lines(&mut self, value: Value) -> Result<String> {
        let lines: Vec<String> =
            self.written_values(value)?.iter().map(|written| format!(";Value: {written}")).collect();
        let nothing = if value.is(Kind::Values) { ";No values" } else { ";Unspecified return value" };
        Ok(if lines.is_empty() { nothing.to_owned() } else { lines.join("\n") })
    }

    /// Writes to the console, from the start of a line.
    pub fn say(&mut self, text: &str) -> Result<()> {
        self.fresh_line(self.console_port.get())?;
        self.write(self.console_port.get(), text)
    }

    /// Shows the value of a form in a file, if it has one.
    pub fn print_result(&mut self, value: Value) -> Result<()> {
        if !self.shows_values {
            return Ok(());
        }
        self.written_values(value)?.iter().try_for_each(|written| match self.dialect.notation {
            Notation::Mit => self.say(&format!(";Value: {written}\n")),
            Notation::Racket => self.write(self.console_port.get(), &format!("{written}\n")),
        })
    }
}
