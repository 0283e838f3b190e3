//! Ports, and the [`Console`] through which an interpreter meets the world.
//!
//! An input port is a cursor in a text. A binary one keeps each byte as the character with that code.

use crate::dialect::Dialect;
use crate::fault::{Fault, Problem, Result, wrong_type};
use crate::runtime::Runtime;
use crate::syntax::core::Origin;
use crate::syntax::lexer;
use crate::syntax::reader::{Cursor, Datum, Reader, Step};
use crate::syntax::source::{Preamble, reason};
use crate::syntax::{Source, Span};
use crate::value::environment::Environment;
use crate::value::{Alarm, Heap, Native, Value};
use std::cell::{RefCell, RefMut};
use std::fs::File;
use std::io::{self, Write};
use std::rc::Rc;

pub trait Console {
    fn write(&mut self, text: &str) -> io::Result<()>;

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Tells the user something that is no part of the program's output.
    fn notice(&mut self, _text: &str) {}

    /// Waits for whole lines of input. `None` is the end.
    fn read(&mut self, _alarm: &Alarm) -> io::Result<Option<String>> {
        Ok(None)
    }

    /// How many columns and rows a picture may take.
    fn size(&self) -> (usize, usize) {
        (80, 50)
    }
}

pub struct Input {
    pub source: Rc<Source>,
    pub cursor: Cursor,
    /// How often the console has been asked for more and had none.
    pub ends: usize,
}

const FILE_BUFFER_BYTES: usize = 1 << 13;

/// A file that is being written. What could not be written is dropped, so that each loss is reported once.
pub struct OutputFile {
    pub name: String,
    pub file: File,
    pub buffer: Vec<u8>,
}

impl OutputFile {
    fn flush(&mut self, heap: &mut Heap) -> Result<()> {
        let written = self.file.write_all(&self.buffer);
        self.buffer.clear();
        written.map_err(|error| Problem::File("write", reason(&error)).with(&[heap.string(&self.name)]))
    }
}

pub enum Sink {
    Console,
    Memory(Vec<u8>),
    File(Rc<RefCell<OutputFile>>),
}

#[derive(Default)]
pub struct Port {
    pub input: Option<Input>,
    pub sink: Option<Sink>,
    pub is_binary: bool,
    pub input_closed: bool,
    pub output_closed: bool,
    /// What follows its number when it is printed.
    pub description: String,
    pub column: usize,
    /// How many bytes have been written to it.
    pub written: usize,
}

impl Port {
    pub fn console(dialect: Dialect) -> Port {
        Port { sink: Some(Sink::Console), ..Port::reading(Source::new("input", ""), dialect, " for console") }
    }

    pub fn reading(source: Rc<Source>, dialect: Dialect, description: &str) -> Port {
        let input = Input { source, cursor: Cursor::new(dialect), ends: 0 };
        Port { input: Some(input), description: description.to_owned(), ..Port::default() }
    }

    pub fn writing(sink: Sink, description: &str) -> Port {
        Port { sink: Some(sink), description: description.to_owned(), ..Port::default() }
    }

    pub fn bytes(&self) -> usize {
        let unread = self.input.as_ref().map_or(0, |input| input.source.text.borrow().len());
        unread + if let Some(Sink::Memory(bytes)) = &self.sink { bytes.len() } else { 0 }
    }
}

pub fn input_of<'h>(port: Value) -> Result<RefMut<'h, Input>> {
    let state = port.as_port().ok_or_else(|| wrong_type(port))?.borrow_mut();
    if state.input_closed {
        return Err(Problem::Other("The port is closed: ~s").with(&[port]));
    }
    RefMut::filter_map(state, |state| state.input.as_mut()).map_err(|_| wrong_type(port))
}

fn console_fault(error: io::Error) -> Fault {
    if error.kind() == io::ErrorKind::Interrupted { Problem::Interrupted } else { Problem::OutputClosed }.into()
}

impl Runtime {
    pub fn port(&mut self, port: Port) -> Value {
        self.heap.native(Native::Port(Box::new(port.into())))
    }

    /// A port that is ready to read the forms of a program: past its `#!` and `#lang` lines.
    pub fn program_port(&mut self, source: Rc<Source>) -> Value {
        let preamble = Preamble::of(&source.text.borrow());
        let description = format!(
            " for file: {:?}",
            source
                .path
                .as_deref()
                .and_then(|path| std::path::absolute(path).ok())
                .unwrap_or(source.name.clone().into())
        );
        let mut port = Port::reading(source, self.dialect, &description);
        if let Some(input) = port.input.as_mut().filter(|_| !self.is_mit) {
            let dialect = preamble.dialect().unwrap_or(self.dialect);
            let literals = dialect.shares_literals.then(Default::default);
            input.cursor = Cursor { position: preamble.end, dialect, literals };
        }
        if let Some(input) = port.input.as_ref().filter(|input| !self.is_mit && !input.source.bundled) {
            self.foresee_definitions(&input.source.text.borrow(), input.cursor.dialect);
        }
        self.port(port)
    }

    /// A file's own procedure wins over a keyword of ours, also above its definition. In Racket it wins over any.
    pub fn foresee_definitions(&mut self, text: &str, dialect: Dialect) {
        let is_module = dialect == Dialect::RACKET;
        let module_forms = ["require", "provide"].into_iter().filter(|_| is_module);
        for name in lexer::defined_names(text).map(|(_, name)| name).chain(module_forms) {
            if self.library.is_keyword(name, is_module) {
                let name = self.symbols.intern(name);
                let global = self.global(if is_module { Environment::MODULE } else { Environment::USER }, name);
                global.defined_later.set(global.inherited.get());
            }
        }
    }

    /// The port that a parameter such as `current-output-port` gives.
    pub fn current_port(&mut self, parameter: &str) -> Value {
        let bound = (self.dynamic.get() != Value::NIL)
            .then(|| self.library_value(parameter))
            .and_then(|key| self.dynamic_value(key));
        bound.unwrap_or(self.console_port.get())
    }

    pub fn write_bytes(&mut self, port: Value, bytes: &[u8]) -> Result<()> {
        let mut state = port.as_port().ok_or_else(|| wrong_type(port))?.borrow_mut();
        if state.output_closed {
            return Err(Problem::Other("The port is closed: ~s").with(&[port]));
        }
        state.written += bytes.len();
        match state.sink.as_mut().ok_or_else(|| wrong_type(port))? {
            Sink::Console => self.console.write(&String::from_utf8_lossy(bytes)).map_err(console_fault),
            Sink::File(file) => {
                let mut file = file.borrow_mut();
                file.buffer.extend_from_slice(bytes);
                if file.buffer.len() < FILE_BUFFER_BYTES { Ok(()) } else { file.flush(&mut self.heap) }
            }
            Sink::Memory(memory) => {
                self.heap.reserve(memory.len() + bytes.len(), 1)?;
                self.heap.charge_old(bytes.len());
                memory.extend_from_slice(bytes);
                Ok(())
            }
        }
    }

    pub fn write(&mut self, port: Value, text: &str) -> Result<()> {
        self.write_bytes(port, text.as_bytes())?;
        if let Some(mut state) = port.as_port().map(|port| port.borrow_mut()) {
            let (start, last_line) =
                text.rsplit_once('\n').map_or((state.column, text), |(_, last_line)| (0, last_line));
            state.column = start + last_line.chars().count();
        }
        Ok(())
    }

    pub fn fresh_line(&mut self, port: Value) -> Result<()> {
        let is_fresh = port.as_port().is_some_and(|state| state.borrow().column == 0);
        self.write(port, if is_fresh { "" } else { "\n" })
    }

    pub fn flush(&mut self, port: Value) -> Result<()> {
        match port.as_port().ok_or_else(|| wrong_type(port))?.borrow_mut().sink.as_mut() {
            Some(Sink::Console) => self.console.flush().map_err(console_fault),
            Some(Sink::File(file)) => file.borrow_mut().flush(&mut self.heap),
            _ => Ok(()),
        }
    }

    /// Writes out what the program has left in its files: in `all`, or only in those that it can no longer reach.
    pub fn flush_files(&mut self, all: bool) -> Result<()> {
        for file in self.output_files.iter().filter(|file| all || Rc::strong_count(file) == 1) {
            file.borrow_mut().flush(&mut self.heap)?;
        }
        self.output_files.retain(|file| Rc::strong_count(file) > 1);
        Ok(())
    }

    /// Waits for more text, if this is the console. False at the end.
    fn fill(&mut self, port: Value) -> Result<bool> {
        if port != self.console_port.get() {
            return Ok(false);
        }
        self.flush(port)?;
        let (more, mut input) = (self.console.read(&self.heap.alarm).map_err(console_fault)?, input_of(port)?);
        input.ends = if more.is_some() { 0 } else { input.ends + 1 };
        let mut text = input.source.text.borrow_mut();
        self.heap.reserve(text.len(), 1)?;
        Ok(more.map(|more| text.push_str(&more)).is_some())
    }

    /// MIT leaves at the end of the console's input. We first let the program see the end once.
    /// Racket never leaves, so there only an endless loop is stopped.
    fn reach_end(&self, port: Value) -> Result<()> {
        let most = if self.dialect == Dialect::RACKET { 100 } else { usize::from(!self.is_mit) };
        if input_of(port)?.ends > most { Err(Problem::EndOfInput.into()) } else { Ok(()) }
    }

    /// The next character, which is used up if `take`.
    pub fn next_char(&mut self, port: Value, take: bool) -> Result<Option<char>> {
        loop {
            let mut input = input_of(port)?;
            let next = input.source.text.borrow()[input.cursor.position..].chars().next();
            if let Some(character) = next {
                input.cursor.position += if take { character.len_utf8() } else { 0 };
                return Ok(next);
            }
            drop(input);
            if !self.fill(port)? {
                self.reach_end(port)?;
                input_of(port)?.ends = 0;
                return Ok(None);
            }
        }
    }

    /// The next datum. On the console, as in MIT, the blanks after it go with it.
    pub fn read(&mut self, port: Value) -> Result<Option<Datum>> {
        let (is_console, mut reader) = (port == self.console_port.get(), Reader::default());
        loop {
            let mut input = input_of(port)?;
            let (source, start) = (input.source.clone(), input.cursor.position);
            let text = source.text.borrow();
            let step = reader.advance(&mut self.heap, &mut self.symbols, &text, &mut input.cursor);
            let (end, origin) = (input.cursor.position, Origin::new(Some(source.clone()), input.cursor.dialect));
            if is_console && matches!(step, Ok(Step::Done(_))) {
                input.cursor.position = text.len() - text[end..].trim_start_matches(char::is_whitespace).len();
            }
            drop(input);
            if is_console && self.echoes {
                self.write(port, &text[start..end])?;
            }
            let unread = Span::new(end, text.len());
            drop(text);
            match step {
                Ok(Step::Done(datum)) => return Ok(Some(datum)),
                Ok(Step::More) if self.fill(port)? => {}
                Ok(Step::More) => {
                    return self
                        .read_to_end(port, reader.unfinished(), unread)
                        .map(|()| None)
                        .map_err(|fault| fault.within(origin));
                }
                Err(fault)
                    if is_console
                        && self.is_mit
                        && fault.0.irritants == [')'.into()]
                        && reader.unfinished().is_none() => {}
                Err(fault) => return Err(fault.within(origin)),
            }
        }
    }

    /// Deals with the end of the text, which may come inside an `open` datum or an `unread` string.
    fn read_to_end(&mut self, port: Value, open: Option<Span>, unread: Span) -> Result<()> {
        let mut input = input_of(port)?;
        input.cursor.position = unread.end as usize;
        let rest = input.source.text.borrow()[unread.range()].to_owned();
        drop(input);
        if port == self.console_port.get() && self.is_mit {
            self.write(port, if self.echoes { &rest } else { "" })?;
        } else if let Some(span) = open.or((!rest.is_empty()).then_some(unread)) {
            return Err(Problem::Unclosed.with(&[port]).at(span));
        }
        self.reach_end(port)
    }

    /// After an error in reading the datum that began at `start`, skips the rest of it.
    pub fn skip_datum(&mut self, port: Value, start: usize) -> Result<()> {
        let mut input = input_of(port)?;
        let end = {
            let text = input.source.text.borrow();
            lexer::datum_length(&text[start..]).map_or(text.len(), |length| start + length)
        };
        input.cursor.position = input.cursor.position.max(end);
        Ok(())
    }

    /// Reads a form of a program, and makes the procedure that evaluates it.
    pub fn read_form(&mut self, port: Value, environment: Environment) -> Result<Option<Value>> {
        let Some(datum) = self.read(port)? else { return Ok(None) };
        self.forms_read += 1;
        let origin = input_of(port).map(|input| Origin::new(Some(input.source.clone()), input.cursor.dialect))?;
        self.thunk(datum, environment, origin).map(Some)
    }
}
