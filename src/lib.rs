//! A small, fast Scheme for readers of *Structure and Interpretation of Computer Programs*.
//!
//! ```
//! use sicp_scheme::{Error, Interpreter};
//!
//! let mut scheme = Interpreter::new();
//! let message = scheme.eval("(decode sample-message sample-tree)")?;
//! assert_eq!(message.to_string(), "(a d a b b c a)");
//!
//! assert_eq!(scheme.eval("(display \"hello\") (+ 1 2)")?.as_i64(), Some(3));
//! assert_eq!(scheme.take_output(), "hello");
//!
//! assert_eq!(scheme.eval("foo"), Err(Error::Runtime("Unbound variable: foo".into())));
//! # Ok::<(), Error>(())
//! ```
//!
//! Interpreters share nothing and print nothing. `docs/architecture.md` is the map of the source.

// The layers, lowest first. Each uses only those above it in this list.

#[doc(hidden)]
pub mod host; // clocks, files and the process's environment

mod dialect; // MIT's ways, ours and Racket's, as data

mod source; // bytes to text

mod value; // words, the heap and its collector

mod fault; // errors as values

mod number; // the numeric tower

mod read; // text to data

mod print; // values to text

mod expand; // data to core forms

mod compile; // core forms to bytecode

mod vm; // runs bytecode

mod library; // primitives, ports and the bundled Scheme

#[doc(hidden)]
pub mod driver; // text in, events out

mod interpreter; // the public API

#[cfg(feature = "cli")]
mod check; // compares transcripts

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli; // the command

pub use driver::Options;
pub use interpreter::{Error, Interpreter, Interrupter, Value};
