//! Inputs among sentences and comments, where most of what looks like Scheme is only mentioned.

use super::lines::{self, Gathering, arrow, commented, is_commentary, is_empty, is_fence, prompt, stated, unmarked};
use super::{Region, Role, Scanner, single_result};
use crate::read::lexer::{Token, datum_length, tokens};

impl<'t> Scanner<'_, 't> {
    /// A line of prose or a comment, which may start a form.
    pub(super) fn prose(&mut self, content: &'t str) {
        let (comment, line) = (commented(content), self.number());
        if let (Some(remark), Some(case)) = (comment, self.transcript.latest())
            && case.remarks.len() < 2
            && !is_empty(remark)
        {
            case.remarks.push((line - case.last_line, remark.trim_end().to_owned()));
        }
        let start = comment.unwrap_or(content);
        let follows_form = self.transcript.latest().is_some_and(|case| case.last_line == line);
        let role = if comment.is_some() || self.region == Region::BlockComment { Role::Mention } else { Role::Prose };
        if let Some(result) = comment
            .filter(|_| follows_form)
            .and_then(|remark| Some(&remark[remark.find(';')?..]).filter(|rest| stated(rest).is_some()))
        {
            self.lines[self.next] = result;
        } else if (comment.is_some() && follows_form) || is_commentary(content) {
            self.next += 1;
        } else if start.trim_start_matches(['\'', '#']).starts_with('(')
            || (start.starts_with("`(") && start.matches('`').count() == 1)
        {
            self.form(start, comment.is_some(), role);
        } else if let Some(rest) = self.lone_word(start, comment.is_some()) {
            self.transcript.input(line, &start[..start.len() - rest.len()], Role::Mention);
            self.lines[self.next] = rest;
        } else {
            self.phrases(start);
        }
    }

    /// What follows the word that starts a line, if that word seems to be an input.
    fn lone_word(&mut self, start: &'t str, is_comment: bool) -> Option<&'t str> {
        let (word, rest) = start.split_at(datum_length(start).filter(|_| !start.starts_with('`'))?);
        let is_known = self.transcript.words.contains(&word.to_lowercase());
        let is_literal = word.starts_with(['"', '\''])
            || word.starts_with("#\\")
            || ["#t", "#f"].contains(&word)
            || word.parse::<f64>().is_ok();
        let is_name = !word.ends_with([':', '.'])
            && !word.starts_with('#')
            && !word.contains(char::is_uppercase)
            && word.contains(char::is_alphabetic);
        if let Some(result) = stated(rest) {
            let is_value = !is_comment && arrow(result).is_none_or(|value| datum_length(value) == Some(value.len()));
            return (is_known || is_literal || (is_name && (is_value || rest.trim_start().starts_with(';'))))
                .then_some(rest);
        }
        let is_likely = match (is_comment, self.transcript.awaits_value()) {
            (true, is_awaited) => is_known && !is_literal && !is_awaited,
            (false, _) if is_literal || self.region == Region::Fence => is_literal || is_known || is_name,
            (false, true) => is_known,
            (false, false) => is_known || (is_name && (word.contains('-') || self.transcript.latest().is_none())),
        };
        (is_likely && (is_empty(rest) || commented(rest).is_some())).then_some(rest)
    }

    /// A form that starts a line of prose or a comment.
    fn form(&mut self, start: &'t str, is_comment: bool, role: Role) {
        let (first, mut gathering, mut starts) = (self.next, Gathering::default(), Vec::new());
        let (mut index, mut line) = (first, Some(start).filter(|_| !self.unclosed.contains(&first)));
        while let Some(text) = line {
            let end = gathering.add(text);
            starts.push(gathering.text.len().saturating_sub(text.len()));
            if let Some(left) = end.filter(|&left| left <= text.len()) {
                let rest = &text[text.len() - left..];
                let is_input = is_empty(rest)
                    || rest.trim_start().starts_with([';', '('])
                    || rest.trim_start().starts_with("#|")
                    || stated(rest).is_some();
                if is_input {
                    let role = if is_pattern(&gathering.text) { Role::Mention } else { role };
                    self.transcript.input(self.first_line + first, &gathering.text, role);
                }
                self.next = index;
                if !is_input {
                    return self.phrases(text);
                } else if is_comment && rest.trim_start().starts_with('(') {
                    return self.next_in_comment(rest.trim_start());
                }
                return self.lines[index] = rest;
            }
            index += 1;
            let next = self
                .lines
                .get(index)
                .filter(|next| !is_fence(next) && prompt(next).is_none() && stated(unmarked(next)).is_none());
            line = next
                .and_then(|next| if is_comment { commented(next) } else { Some(next.trim_start_matches(['>', ' '])) });
        }
        // The later lines that start what is still open will not close either.
        self.unclosed.extend(
            gathering.open.iter().filter_map(|open| starts.binary_search(open).ok()).map(|offset| first + offset),
        );
        if start.contains(';') && tokens(start).count() > 0 {
            let comment = &start[tokens(start).last().map_or(0, |(range, _)| range.end)..];
            self.transcript.unclosed_input(self.first_line + first, role);
            return self.lines[first] = comment;
        }
        if !self.transcript.awaits_value() || !is_comment {
            self.transcript.unclosed_input(self.first_line + first, role);
        }
        self.next += 1;
    }

    /// More forms on a commented line, which must stay comments.
    fn next_in_comment(&mut self, mut rest: &'t str) {
        while let Some(length) = datum_length(rest).filter(|_| rest.starts_with('(')) {
            self.transcript.input(self.number(), &rest[..length], Role::Mention);
            rest = rest[length..].trim_start();
        }
        self.lines[self.next] = if stated(rest).is_some() { rest } else { "" };
    }

    /// Inputs and results within a sentence: in backticks, after a prompt, or as a form with a comment.
    pub(super) fn phrases(&mut self, text: &'t str) {
        let line = self.number();
        self.next += 1;
        let mut follows_input = text.starts_with('`') || text.starts_with("**");
        for (index, piece) in text.split('`').filter(|piece| !piece.is_empty()).enumerate() {
            let piece = piece.trim_matches(['*', ' ']);
            let is_quoted = (index % 2 == 0) == text.starts_with('`');
            let prompted = piece.split_once("]=>").map(|(_, input)| input.trim_start());
            let with_result = piece
                .match_indices(';')
                .find(|&(at, _)| stated(&piece[at..]).is_some())
                .map(|(at, _)| piece.split_at(at));
            let input = match (prompted, with_result) {
                (Some(input), _) => datum_length(input)
                    .map(|length| &input[..length])
                    .or(Some(input).filter(|input| input.starts_with('('))),
                (None, Some((before, _))) => last_form(before),
                _ => Some(piece)
                    .filter(|piece| is_quoted && piece.starts_with('(') && datum_length(piece) == Some(piece.len())),
            };
            let result = with_result.map(|(_, result)| result).or(Some(piece)).and_then(stated);
            let is_answered = result.is_some() || text.contains("`;") || text.contains("=>");
            if let Some(input) = input.filter(|_| prompted.is_some() || is_answered || !self.transcript.awaits_value())
            {
                match datum_length(input) {
                    Some(_) => {
                        self.transcript.input(line, input, if prompted.is_some() { Role::Prose } else { Role::Mention })
                    }
                    None => self.transcript.unclosed_input(line, Role::Mention),
                }
                follows_input = true;
            }
            let is_placeholder = |result: &str| {
                lines::value(result).or(arrow(result)).is_some_and(|value| matches!(value.trim(), "" | "…" | "..."))
            };
            if let Some(result) = result.filter(|result| {
                follows_input
                    && (is_quoted || with_result.is_some() || arrow(result).is_some())
                    && !is_placeholder(result)
            }) {
                self.transcript.answer(vec![(line, single_result(result))]);
            }
        }
    }
}

/// The list that a text ends with.
fn last_form(text: &str) -> Option<&str> {
    let (text, mut depth) = (text.trim_end().strip_suffix(')').map(|_| text.trim_end())?, 0);
    let (start, _) = text.char_indices().rfind(|&(_, character)| {
        depth += i32::from(character == ')') - i32::from(character == '(');
        depth == 0
    })?;
    Some(&text[text[..start].trim_end_matches('\'').len()..])
}

/// Whether a form only shows a shape, with gaps to fill in.
fn is_pattern(form: &str) -> bool {
    let is_gap = |word: &str| {
        word.contains(['…', '⟨']) || word == "..." || (word.starts_with('<') && word.ends_with('>') && word.len() > 2)
    };
    !form.contains("define-syntax")
        && !form.contains("define-record-type")
        && tokens(form).any(|(_, token)| matches!(token, Token::Atom(word) if is_gap(word)))
}
