//! Reading characters and data from ports.
//!
//! A read from the console may fail with `WantsInput`. It loses nothing, and is made again when there is more.

use super::Runtime;
use super::port::input_of;
use crate::fault::{Problem, Result};
use crate::read::reader::{Datum, Reader, Step};
use crate::source::{Origin, Span};
use crate::value::Value;

impl Runtime {
    /// MIT leaves at the end of the console's input. Other dialects first let the program see it.
    fn reach_end(&self, port: Value) -> Result<()> {
        let is_over = port == self.console.port() && self.console.ends > self.dialect.ends_of_input;
        if is_over { Err(Problem::EndOfInput.into()) } else { Ok(()) }
    }

    /// The next character, which is used up if `take`.
    pub fn next_char(&mut self, port: Value, take: bool) -> Result<Option<char>> {
        let mut input = input_of(port)?;
        let next = input.source.text.borrow()[input.cursor.position..].chars().next();
        input.cursor.position += next.filter(|_| take).map_or(0, char::len_utf8);
        drop(input);
        if next.is_none() && port == self.console.port() {
            self.console.run_dry(&self.memory.heap)?;
            self.reach_end(port)?;
            self.console.ends = 0;
        }
        Ok(next)
    }

    /// The next datum. On the console, as in MIT, the blanks after it go with it.
    pub fn read(&mut self, port: Value) -> Result<Option<Datum>> {
        let (is_console, mut input) = (port == self.console.port(), input_of(port)?);
        let (source, start, dialect) = (input.source.clone(), input.cursor.position, input.cursor.dialect);
        let mut reader = self.console.unfinished.take_if(|_| is_console).unwrap_or_else(|| {
            input.datum_start = start;
            Reader::default()
        });
        let text = source.text.borrow();
        let step = loop {
            match reader.advance(&mut self.memory.heap, &mut self.memory.symbols, &text, &mut input.cursor) {
                Err(fault)
                    if is_console
                        && dialect.ignores_stray_closers
                        && fault.0.irritants == [')'.into()]
                        && reader.unfinished().is_none() => {}
                step => break step,
            }
        };
        let end = input.cursor.position;
        if is_console && matches!(step, Ok(Step::Done(_))) {
            input.cursor.position = text.len() - text[end..].trim_start_matches(char::is_whitespace).len();
        }
        drop(input);
        if is_console && self.console.echoes {
            self.write(port, &text[start..end])?;
        }
        match step {
            Ok(Step::Done(datum)) => Ok(Some(datum)),
            Ok(Step::More) => self.read_to_end(port, reader, &text, Span::new(end, text.len())).map(|()| None),
            Err(fault) => Err(fault),
        }
        .map_err(|fault| fault.within(Origin::new(Some(source.clone()), dialect, Span::default())))
    }

    /// Deals with the end of the text, which may come inside a datum or an `unread` string.
    fn read_to_end(&mut self, port: Value, reader: Reader, text: &str, unread: Span) -> Result<()> {
        let is_console = port == self.console.port();
        if is_console && let Err(fault) = self.console.run_dry(&self.memory.heap) {
            self.console.unfinished = (fault.0.problem == Problem::WantsInput).then_some(reader);
            return Err(fault);
        }
        input_of(port)?.cursor.position = text.len();
        if is_console && !self.dialect.reads_whole_data {
            self.write(port, if self.console.echoes { &text[unread.range()] } else { "" })?;
        } else if let Some(span) = reader.unfinished().or((unread.start < unread.end).then_some(unread)) {
            return Err(Problem::Unclosed.with(&[port]).at(span));
        }
        self.reach_end(port)
    }
}
