//! Ports, and writing to them. `input` reads from them.
//!
//! An input port is a cursor in a text. A binary one keeps each byte as the character with that code.

use super::Runtime;
use super::console::Sent;
use crate::dialect::Dialect;
use crate::fault::{Problem, Result, wrong_type};
use crate::read::reader::Cursor;
use crate::source::{Source, reason};
use crate::value::{Foreign, Heap, Value};
use crate::vm::World;
use std::cell::{RefCell, RefMut};
use std::io::Write;
use std::path::PathBuf;
use std::rc::Rc;

pub struct Input {
    pub source: Rc<Source>,
    pub cursor: Cursor,
    /// Where the reading of the latest datum began.
    pub datum_start: usize,
    /// If it is a module: what is to be done before its first form, last first; and whether something is after its last.
    pub preparations: Vec<Preparation>,
    pub has_epilogue: bool,
}

pub enum Preparation {
    /// The file's own names win over keywords.
    Foresee,
    ImportLanguage(&'static str),
    /// The form at this position holds for the whole module, so it is evaluated ahead of its turn too.
    Hoist(usize),
}

const FILE_BUFFER_BYTES: usize = 1 << 13;

/// A file that is being written. What could not be written is dropped, so that each loss is reported once.
pub struct OutputFile {
    pub name: String,
    pub file: Box<dyn Write>,
    pub buffer: Vec<u8>,
}

impl OutputFile {
    fn flush(&mut self, heap: &mut Heap) -> Result<()> {
        let written = self.file.write_all(&self.buffer);
        self.buffer.clear();
        written.map_err(|error| Problem::File("write", reason(&error)).with(&[heap.string(&self.name)]))
    }
}

#[derive(Default)]
pub struct Files {
    /// Where relative names start. Empty for the host's own folder.
    pub folder: PathBuf,
    pub written: Vec<Rc<RefCell<OutputFile>>>,
    /// What `reload` loads.
    pub last_program: Option<String>,
}

impl Files {
    /// Writes out what the program has left in its files: in `all`, or only in those that it can no longer reach.
    pub fn flush(&mut self, heap: &mut Heap, all: bool) -> Result<()> {
        for file in self.written.iter().filter(|file| all || Rc::strong_count(file) == 1) {
            file.borrow_mut().flush(heap)?;
        }
        self.written.retain(|file| Rc::strong_count(file) > 1);
        Ok(())
    }
}

pub enum Sink {
    Console,
    /// The console's stream for errors.
    Errors,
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
    pub fn reading(source: Rc<Source>, dialect: &'static Dialect, description: &str) -> Port {
        let input = Input {
            source,
            cursor: Cursor::new(dialect),
            datum_start: 0,
            preparations: Vec::new(),
            has_epilogue: false,
        };
        Port { input: Some(input), description: description.to_owned(), ..Port::default() }
    }

    pub fn writing(sink: Sink, description: &str) -> Port {
        Port { sink: Some(sink), description: description.to_owned(), ..Port::default() }
    }

    pub fn into_value(self, heap: &mut Heap) -> Value {
        heap.foreign(RefCell::new(self))
    }
}

impl Foreign for RefCell<Port> {
    fn bytes(&self) -> usize {
        let port = self.borrow();
        let unread = port.input.as_ref().map_or(0, |input| input.source.text.borrow().len());
        unread + if let Some(Sink::Memory(bytes)) = &port.sink { bytes.len() } else { 0 }
    }

    fn description(&self) -> (String, String) {
        let port = self.borrow();
        let direction = match (&port.input, &port.sink) {
            (_, None) => "input",
            (None, _) => "output",
            _ => "i/o",
        };
        (format!("{}-{direction}-port", if port.is_binary { "binary" } else { "textual" }), port.description.clone())
    }
}

pub fn state_of<'h>(port: Value) -> Result<RefMut<'h, Port>> {
    port.as_foreign().map(RefCell::borrow_mut).ok_or_else(|| wrong_type(port))
}

pub fn input_of<'h>(port: Value) -> Result<RefMut<'h, Input>> {
    let state = state_of(port)?;
    if state.input_closed {
        return Err(Problem::Other("The port is closed: ~s").with(&[port]));
    }
    RefMut::filter_map(state, |state| state.input.as_mut()).map_err(|_| wrong_type(port))
}

impl Runtime {
    /// The port that a parameter such as `current-output-port` gives.
    pub fn current_port(&mut self, parameter: &str) -> Value {
        let bound = (self.dynamic.get() != Value::NIL)
            .then(|| self.library_value(parameter))
            .and_then(|key| self.dynamic_value(key));
        bound.unwrap_or(self.console.port())
    }

    pub fn write_bytes(&mut self, port: Value, bytes: &[u8]) -> Result<()> {
        let mut state = state_of(port)?;
        if state.output_closed {
            return Err(Problem::Other("The port is closed: ~s").with(&[port]));
        }
        state.written += bytes.len();
        match state.sink.as_mut().ok_or_else(|| wrong_type(port))? {
            Sink::Console if bytes.is_empty() => Ok(()),
            Sink::Console => {
                self.console.send(&self.memory.heap, Sent::Text(String::from_utf8_lossy(bytes).into()));
                Ok(())
            }
            Sink::Errors => {
                self.console.send(&self.memory.heap, Sent::Error(String::from_utf8_lossy(bytes).into()));
                Ok(())
            }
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
        let mut state = state_of(port)?;
        let (start, last_line) = text.rsplit_once('\n').map_or((state.column, text), |(_, last_line)| (0, last_line));
        state.column = start + last_line.chars().count();
        Ok(())
    }

    pub fn fresh_line(&mut self, port: Value) -> Result<()> {
        let is_fresh = state_of(port)?.column == 0;
        self.write(port, if is_fresh { "" } else { "\n" })
    }

    pub fn flush(&mut self, port: Value) -> Result<()> {
        if let Some(Sink::File(file)) = &state_of(port)?.sink {
            file.borrow_mut().flush(&mut self.heap)
        } else {
            Ok(())
        }
    }
}
