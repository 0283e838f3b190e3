//! Standard output and standard error. No failure to write goes unnoticed.
//!
//! Both go through `anstream`, which makes a Windows console understand the codes for colour.

use crate::source::reason;
use anstream::AutoStream;
use std::io::ErrorKind::BrokenPipe;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

struct Streams {
    buffer: BufWriter<AutoStream<Stdout>>,
    /// The first error, after which nothing more is written.
    error: Option<io::Error>,
    has_lost_complaint: bool,
}

/// Standard output, with a buffer that any thread can flush; and standard error.
#[derive(Clone)]
pub struct Output(Arc<Mutex<Streams>>);

impl Output {
    pub fn new() -> Output {
        let buffer = BufWriter::with_capacity(1 << 15, AutoStream::always(io::stdout()));
        Output(Arc::new(Mutex::new(Streams { buffer, error: None, has_lost_complaint: false })))
    }

    fn lock(&self) -> MutexGuard<'_, Streams> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn attempt(&self, action: impl FnOnce(&mut BufWriter<AutoStream<Stdout>>) -> io::Result<()>) -> io::Result<()> {
        let mut streams = self.lock();
        if streams.error.is_none() {
            streams.error = action(&mut streams.buffer).err();
        }
        streams.error.as_ref().map_or(Ok(()), |error| Err(error.kind().into()))
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        self.attempt(|buffer| buffer.write_all(text.as_bytes()))
    }

    pub fn flush(&self) -> io::Result<()> {
        self.attempt(BufWriter::flush)
    }

    /// Writes to standard error, after what has been written here.
    pub fn complain(&self, text: &str) {
        _ = self.flush();
        let written = AutoStream::always(io::stderr()).write_all(text.as_bytes());
        let is_lost = written.is_err_and(|error| error.kind() != BrokenPipe);
        self.lock().has_lost_complaint |= is_lost;
    }

    /// Whether all that was written has arrived, and says why if not. A reader that has left wanted no more.
    pub fn finish(&self) -> bool {
        _ = self.flush();
        let why = self.lock().error.as_ref().filter(|error| error.kind() != BrokenPipe).map(reason);
        why.as_ref().inspect(|why| self.complain(&format!("sicp: cannot write to standard output: {why}\n")));
        why.is_none() && !self.lock().has_lost_complaint
    }
}

pub fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb" && name != "emacs")
}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    is_capable(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
