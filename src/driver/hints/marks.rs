//! What a report underlines: the expression that failed, and a parenthesis that is missing or extra.

use super::scene::Scene;
use crate::fault::Problem;
use crate::library::Runtime;
use crate::read::lexer::{Token, tokens};
use crate::read::parentheses;
use crate::value::Value;
use std::ops::Range;

/// Parentheses are judged within so many bytes of an error, so that a report takes no longer in a longer file.
const NEARBY: usize = 4000;

/// What to underline, with a label for each.
pub fn marks(
    runtime: &Runtime,
    problem: &Problem,
    culprit: Value,
    scene: &Scene<'_>,
) -> Vec<(Range<usize>, &'static str)> {
    let (text, start) = (scene.text, scene.range.start);
    if *problem == Problem::Unclosed {
        let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
        let string =
            tokens(&text[start..]).find(|(_, token)| *token == Token::Unfinished).map(|(range, _)| start + range.start);
        // One missing quote turns all later strings inside out, so the first string that spans lines is the suspect.
        let spanning = || {
            tokens(&text[start..]).find(|(_, token)| matches!(token, Token::String(inside) if inside.contains('\n')))
        };
        return match (string, parentheses::unclosed(&text[line_start..])) {
            (Some(last), _) => {
                let at = spanning().map_or(last, |(range, _)| start + range.start);
                vec![(at..at + 1, "this is never closed")]
            }
            (_, Some((opener, end))) => vec![
                (line_start + opener..line_start + opener + 1, "this parenthesis is not closed"),
                (line_start + end..line_start + end, "by the indentation, a `)` is missing here"),
            ],
            _ => vec![(scene.range.clone(), "nothing follows this")],
        };
    }
    // An unbound operator is found by its call.
    let name = culprit.as_symbol().filter(|_| *problem == Problem::Unbound).map(|name| runtime.symbols.name(name));
    let operator = scene
        .elements()
        .into_iter()
        .next()
        .filter(|first| name.is_some_and(|name| text[first.clone()].eq_ignore_ascii_case(name)));
    let mut marks = vec![(operator.unwrap_or(scene.range.clone()), "")];
    // A form that closes early often fails before the reader meets the parenthesis that is left over.
    let near = text.floor_char_boundary(start.saturating_sub(NEARBY))..text.floor_char_boundary(start + NEARBY);
    let stretch = match text[near.start..text.ceil_char_boundary(start + 1)].rfind("\n(") {
        Some(end) => near.start + end + 1,
        None if near.start == 0 => 0,
        None => scene.form.start.min(start),
    };
    match parentheses::extra(&text[stretch..near.end]).map(|at| stretch + at) {
        Some(at) if at == start => marks[0].1 = "this closes nothing",
        Some(at) if *problem == Problem::Unbalanced || at < scene.form.end => {
            marks.push((at..at + 1, "by the indentation, this `)` is one too many"))
        }
        _ => {}
    }
    marks
}
