//! The text around an error, as hints look at it.

use crate::read::lexer::is_delimiter;
use crate::read::parentheses::enclosing;
use crate::vm::Place;
use std::ops::Range;

/// A hint quotes the user's text only if it is this short.
pub const LONGEST_QUOTE: usize = 50;

/// The text around an error.
pub struct Scene<'t> {
    pub text: &'t str,
    /// The expression that failed, and the top-level form that it is in.
    pub range: Range<usize>,
    pub form: Range<usize>,
    /// The local names that are visible there, innermost first.
    pub locals: Vec<String>,
}

impl Scene<'_> {
    /// The innermost list around a position: its text, and the range of each element.
    pub fn list_around(&self, position: usize) -> Option<(&str, Vec<Range<usize>>)> {
        let (form, offset) = (self.text.get(self.form.clone())?, self.form.start);
        let list = enclosing(form, position.checked_sub(offset)?)?;
        Some((
            &form[list.range],
            list.elements.iter().map(|element| element.start + offset..element.end + offset).collect(),
        ))
    }

    /// The elements of the expression that failed, if it is a list.
    pub fn elements(&self) -> Vec<Range<usize>> {
        let is_list = self.text[self.range.clone()].starts_with(['(', '[']);
        self.list_around(self.range.start + 1).filter(|_| is_list).map(|(_, elements)| elements).unwrap_or_default()
    }

    /// The name that is written right against the parenthesis at `position`, as in `f(x)`.
    pub fn name_before(&self, position: usize) -> Option<&str> {
        let before = &self.text[..position];
        Some(&before[before.trim_end_matches(|character| !is_delimiter(character)).len()..])
            .filter(|name| name.starts_with(char::is_alphabetic))
    }
}

pub fn quotable(text: &str) -> Option<&str> {
    Some(text).filter(|text| text.len() <= LONGEST_QUOTE && !text.contains('\n'))
}

pub fn visible_locals(place: &Place) -> Vec<String> {
    let locals = place.origin.outline.get().map_or(&[][..], |outline| &outline.locals);
    let visible = locals.iter().filter(|(_, scope)| scope.start <= place.span.start && place.span.end <= scope.end);
    visible.rev().map(|(local, _)| local.to_string()).collect()
}
