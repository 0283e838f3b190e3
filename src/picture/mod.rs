//! The book's pictures, as terminal text or as SVG. Diagrams are laid out once, in character cells.
//!
//! A picture takes time in step with what it shows, not with the data behind it. It fits the
//! window, and its notes say what it left out.

mod grid;
pub mod huffman;
pub mod lines;
pub mod pairs;
mod route;
mod svg;

pub use svg::is_svg;

use crate::print::Printer;
use crate::print::Style;
use crate::value::Value;
use unicode_width::UnicodeWidthChar;

/// Where a picture goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    /// With its columns and rows.
    Terminal(usize, usize),
    Svg,
}

/// The columns that a text takes, counted as the grid counts them.
pub fn width(text: &str) -> usize {
    text.chars().filter_map(UnicodeWidthChar::width).sum()
}

/// A text in at most that many columns.
pub fn shorten(text: &str, columns: usize) -> String {
    if width(text) <= columns {
        return text.to_owned();
    }
    let mut used = 0;
    let fitting = text.chars().take_while(|character| {
        used += character.width().unwrap_or(0);
        used < columns
    });
    fitting.chain(['…']).collect()
}

/// A value as `write` prints it, in at most that many columns.
pub fn label(printer: &mut Printer<'_>, value: Value, columns: usize) -> String {
    shorten(&printer.show(value, Style::WRITE.within(8 * columns + 8)), columns)
}

/// Notes as lines that fit the window.
fn footnotes(notes: &[String], columns: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for note in notes {
        lines.push(";".to_owned());
        for word in note.split(' ') {
            match lines.last_mut() {
                Some(line) if width(line) + 1 + width(word) <= columns => *line += &format!(" {word}"),
                _ => lines.push(format!("; {word}")),
            }
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}
