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

#[doc(hidden)]
pub mod cli;
mod compile;
mod dialect;
mod evaluator;
mod fault;
mod interpreter;
mod library;
mod number;
mod picture;
mod port;
mod primitives;
mod print;
mod runtime;
mod syntax;
mod value;
mod vm;

pub use evaluator::Options;
pub use interpreter::{Error, Interpreter, Interrupter, Value};
