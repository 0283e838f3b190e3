//! The text of an error: its problem's template, with the irritants filled in.

use super::Printer;
use super::Style;
use crate::fault::Problem;
use crate::value::Value;

impl Printer<'_> {
    /// `~s` writes the next irritant, `~a` displays it, `~l` writes its elements, `~h` gives its number,
    /// `~e` is the message of `error`, and `~~` a tilde.
    pub fn message(&mut self, problem: &Problem, irritants: &[Value]) -> String {
        let length = self.dialect.notation.longest_irritant;
        let style = Style { breadth: 100, ..Style::WRITE.within(length) };
        // These are raised through `error` in MIT, and so have its tighter limits.
        let brief = Style { breadth: 5, depth: 5, ..style };
        let style = if matches!(problem, Problem::Syntax(_) | Problem::Other(_)) { brief } else { style };
        let template = problem.to_string();
        let (mut text, mut rest, mut irritants) = (String::new(), &template[..], irritants.iter().copied());
        while let Some((before, piece)) = rest.split_once('~') {
            let directive;
            (directive, rest) = piece.split_at_checked(1).unwrap_or(("", piece));
            text += before;
            let irritant = if directive == "~" { None } else { irritants.next() };
            match (directive, irritant.unwrap_or(Value::UNSPECIFIC)) {
                ("~", _) => text.push('~'),
                ("s", value) => text += &self.show(value, style),
                ("a", value) => text += &self.show(value, Style { quoted: false, ..style }),
                ("l", list) => {
                    let written = self.show(list, style);
                    let inside = written.strip_prefix('(').unwrap_or(&written);
                    text += inside.strip_suffix(')').unwrap_or(inside);
                }
                ("h", value) => text += &self.memory.object_number(value).to_string(),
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
        }
        text + rest
    }
}
