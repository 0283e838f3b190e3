//! The console is a port with no device behind it. What is written waits in a queue, and the VM pauses
//! for the driver to take it. What is read must have been typed already, or the read asks for more.

use super::port::{Port, Sink, input_of};
use crate::dialect::Dialect;
use crate::fault::{Problem, Result};
use crate::read::reader::Reader;
use crate::source::Source;
use crate::value::{Heap, Root, Value};
use std::collections::VecDeque;

pub enum Sent {
    Text(String),
    Error(String),
    /// Something to tell the user that is no part of the program's output.
    Notice(String),
    Shown(Vec<String>),
}

pub struct Console {
    port: Root,
    pub sent: VecDeque<Sent>,
    /// Whether what is read is written too.
    pub echoes: bool,
    /// Whether a module prints the values of its forms.
    pub shows_values: bool,
    /// A datum that waits for more text. Nothing may be collected meanwhile.
    pub unfinished: Option<Reader>,
    /// Whether the answer to the last request for text was that there is none; and how often in a row it has been.
    is_at_end: bool,
    pub ends: usize,
}

impl Console {
    pub fn new(heap: &mut Heap, dialect: &'static Dialect) -> Console {
        let port =
            Port { sink: Some(Sink::Console), ..Port::reading(Source::new("input", ""), dialect, " for console") };
        let port = port.into_value(heap);
        let (sent, echoes, shows_values, unfinished, is_at_end, ends) = Default::default();
        Console { port: heap.root(port), sent, echoes, shows_values, unfinished, is_at_end, ends }
    }

    pub fn port(&self) -> Value {
        self.port.get()
    }

    pub fn send(&mut self, heap: &Heap, sent: Sent) {
        self.sent.push_back(sent);
        heap.alarm.ring();
    }

    /// Takes in whole lines, or the end of the input.
    pub fn feed(&mut self, text: Option<&str>) {
        self.is_at_end = text.is_none();
        if let (Some(text), Ok(input)) = (text, input_of(self.port())) {
            input.source.text.borrow_mut().push_str(text);
            self.ends = 0;
        }
    }

    /// For a read that has used up all the text. It succeeds only at the end of the input.
    pub fn run_dry(&mut self, heap: &Heap) -> Result<()> {
        heap.alarm.check()?;
        heap.reserve(input_of(self.port())?.source.text.borrow().len(), 1)?;
        if !std::mem::take(&mut self.is_at_end) {
            return Err(Problem::WantsInput.into());
        }
        self.ends += 1;
        Ok(())
    }

    /// Passes over what has been typed but not read.
    pub fn discard_typeahead(&mut self) {
        if let Ok(mut input) = input_of(self.port()) {
            let end = input.source.text.borrow().len();
            input.cursor.position = end;
        }
    }
}
