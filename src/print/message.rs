//! The text of an error: its problem's template, with the irritants filled in.

use super::Style;
use crate::fault::Problem;
use crate::runtime::Runtime;
use crate::value::Value;

/// Outside `--mit`, a value in a message is cut short after this many bytes.
const LONGEST_IRRITANT: usize = 400;
/// Even MIT's own limits can leave a message too long to hold.
const LONGEST_MIT_IRRITANT: usize = 1 << 20;

impl Runtime {
    /// `~s` writes the next irritant, `~a` displays it, `~h` gives its number, and `~e` is the message of `error`.
    pub fn message(&mut self, problem: &Problem, irritants: &[Value]) -> String {
        let length = if self.is_mit { LONGEST_MIT_IRRITANT } else { LONGEST_IRRITANT };
        let style = Style { breadth: 100, ..Style::WRITE.within(length) };
        // These are raised through `error` in MIT, and so have its tighter limits.
        let brief = Style { breadth: 5, depth: 5, ..style };
        let style = if matches!(problem, Problem::Syntax(_) | Problem::Other(_)) { brief } else { style };
        let template = problem.to_string();
        let (mut pieces, mut irritants) = (template.split('~'), irritants.iter().copied());
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (directive, rest) = piece.split_at_checked(1).unwrap_or(("", piece));
            match (directive, irritants.next().unwrap_or(Value::UNSPECIFIC)) {
                ("s", value) => text += &self.show(value, style),
                ("a", value) => text += &self.show(value, Style { quoted: false, ..style }),
                ("h", value) => text += &self.object_number(value).to_string(),
                (_, message) => {
                    let is_text = message.as_string().is_some();
                    text +=
                        &if is_text { self.show(message, Style::DISPLAY.within(length * 10)) } else { String::new() };
                    for irritant in (!is_text).then_some(message).into_iter().chain(&mut irritants) {
                        if text.len() > length * 10 {
                            return text + " ...";
                        }
                        text = text + " " + &self.show(irritant, brief);
                    }
                }
            }
            text += rest;
        }
        text
    }
}
