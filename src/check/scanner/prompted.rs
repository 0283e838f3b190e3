//! Inputs after MIT's prompts, each with all that was printed for it.

use super::lines::{self, Gathering, commented, is_commentary, is_empty, is_result, prompt, stated};
use super::{Role, Scanner, Stated, single_result};
use crate::read::lexer::{self, tokens};

impl<'t> Scanner<'_, 't> {
    /// The lines from the prompt on the next line to the end of its block.
    fn block(&self, first: usize) -> Vec<&'t str> {
        let (margin, input) = prompt(self.lines[first]).unwrap_or_default();
        [input]
            .into_iter()
            .chain(self.lines[first + 1..].iter().map_while(|line| lines::inside(line, margin)))
            .collect()
    }

    pub(super) fn prompted(&mut self) {
        let (first, mut block) = (self.next, self.block(self.next));
        // When several forms are pasted at once, the later prompts have an answer but no input.
        let mut later: Vec<(usize, Vec<&str>)> = Vec::new();
        let mut end = first + block.len();
        while self.lines.get(end).is_some_and(|line| prompt(line).is_some_and(|(_, input)| is_empty(input))) {
            let more = self.block(end);
            if !more
                .iter()
                .find(|line| !is_empty(line))
                .is_some_and(|line| line.starts_with(';') && !line.starts_with(";;"))
            {
                break;
            }
            later.push((end, more));
            end += later[later.len() - 1].1.len();
        }
        let (mut index, mut inputs) = (0, 0);
        if block[0].trim_start().starts_with("End of input stream") {
            return self.next += 1;
        }
        while inputs <= later.len() || (block[index].starts_with(' ') && block[index].trim_start().starts_with('(')) {
            let is_gap = |line: &&&str| tokens(line).next().is_none() && stated(line).is_none();
            let start = index + block[index..].iter().take_while(is_gap).count();
            if block.get(start).is_none_or(|line| stated(line).is_some() || line.starts_with("End of input stream")) {
                break;
            }
            let mut gathering = Gathering::default();
            let mut lines = block.iter().enumerate().skip(start);
            let Some((last, left)) = lines.find_map(|(last, line)| Some((last, gathering.add(line)?.min(line.len()))))
            else {
                self.transcript.unclosed_input(self.first_line + first + start, Role::Code);
                // Its results are looked for one by one, so that each is listed.
                let results = block.iter().enumerate().skip(start).filter_map(|(index, line)| {
                    let result = line.match_indices(';').find_map(|(at, _)| stated(&line[at..]))?;
                    Some((self.first_line + first + index, single_result(result)))
                });
                self.transcript.answer(results.collect());
                return self.next = first + block.len();
            };
            let offset = tokens(&gathering.text).next().map_or(0, |(range, _)| range.start);
            self.transcript.input(self.first_line + first + start, &gathering.text[offset..], Role::Code);
            (index, inputs, block[last]) = (last, inputs + 1, &block[last][block[last].len() - left..]);
        }
        if inputs == 0 {
            return self.lines[first] = if stated(block[0]).is_some() { block[0] } else { "" };
        }
        if block[index].starts_with(lexer::is_blank) && commented(block[index]).is_some() {
            block[index] = if stated(block[index]).is_some() { block[index].trim_start() } else { "" };
        }
        let mut answers = Vec::new();
        for (start, lines) in [(first + index, &block[index..])]
            .into_iter()
            .chain(later.iter().map(|(start, lines)| (*start, &lines[..])))
        {
            let (stated, used) = answer(lines, inputs > 1 + later.len());
            answers.extend(stated.map(|stated| (self.first_line + start + used - 1, stated)));
            // The first line is what is left of the input's.
            self.lines[start] = if used == 0 { lines[0] } else { "" };
            self.next = start + used;
        }
        if let [(_, Stated::Bare(printed))] = &answers[..] {
            // It printed this, and its result may still come.
            return self
                .transcript
                .latest()
                .into_iter()
                .for_each(|case| case.stated.push(Stated::Bare(printed.clone())));
        }
        self.transcript.answer(answers);
    }
}

/// What MIT answered in the lines after an input, and how many of them that takes. Results that `may_be_shared`
/// among several inputs, and those in other shapes, are left to be found like any others.
fn answer(lines: &[&str], may_be_shared: bool) -> (Option<Stated>, usize) {
    let is_result_line = |line: &&str| commented(line).is_some_and(is_result);
    let is_message = |line: &&str| {
        line.starts_with(';') && !line.starts_with(";;") && !line.starts_with(";Warning") && !is_commentary(line)
    };
    let lines = &lines[..lines
        .iter()
        .position(|line| {
            stated(line).is_some()
                && !is_result_line(line)
                && (line.starts_with([';', ' ']) || lines::value(line).is_some())
        })
        .unwrap_or(lines.len())];
    let Some(mut last) = lines.iter().position(is_result_line).or_else(|| lines.iter().position(is_message)) else {
        let is_dialogue = lines.iter().any(|line| line.starts_with(";;; "));
        let start = lines.iter().take_while(|line| is_empty(line)).count();
        let printed = lines[start..].iter().take_while(|line| is_dialogue || !is_empty(line));
        let (used, printed) = (
            start + printed.clone().count(),
            printed.filter(|line| !is_commentary(line)).copied().collect::<Vec<_>>().join("\n"),
        );
        return if printed.is_empty() || stated(&printed).is_some() {
            (None, 0)
        } else {
            (Some(Stated::Bare(printed)), used)
        };
    };
    if may_be_shared && lines[..last].iter().all(|line| is_empty(line)) && is_result_line(&lines[last]) {
        return (None, 0);
    }
    let mut kept: Vec<String> = lines[..last].iter().map(|&line| line.to_owned()).collect();
    loop {
        let text = commented(lines[last]).unwrap_or_default();
        let (mut whole, mut gathering) =
            (if is_result(text) { format!(";{text}") } else { lines[last].to_owned() }, Gathering::default());
        let mut is_complete = lines::value(text).is_none_or(|value| gathering.add(value).is_some());
        while let Some(more) =
            lines.get(last + 1).filter(|more| !is_complete && !is_empty(more) && !is_result_line(more))
        {
            whole.extend([" ", more.trim_start()]);
            (is_complete, last) = (gathering.add(more).is_some(), last + 1);
        }
        kept.push(whole);
        // Each of several values has a line. Any others answer this input too, and can only be wrong.
        match lines[last + 1..].iter().position(|line| !is_empty(line)).map(|gap| last + 1 + gap) {
            Some(next) if commented(lines[next]).and_then(lines::value).is_some() => last = next,
            _ => return (Some(Stated::Everything(kept)), last + 1),
        }
    }
}
