//! From text to data: tokens (`lexer`, `escapes`), then lists (`reader`), with a file's `#lang` line
//! taken first (`preamble`). `parentheses` judges the shape of a text that may not be readable.
//!
//! The reader makes ordinary heap data, and notes their positions on the side, by address. So a
//! datum must be expanded before the next collection.

mod escapes;
pub mod lexer;
pub mod parentheses;
pub mod preamble;
pub mod reader;
