//! Checking a transcript: `scanner` finds its inputs and results, `replay` evaluates each input in one
//! fresh interpreter, and `compare` says where the results differ. Every stated result is accounted for.

mod compare;
mod lines;
mod replay;
mod scanner;
mod transcript;

use crate::driver::Options;
use crate::source::Source;
use replay::{Replay, doubtful_remark, judge, unexpected_error};
use std::rc::Rc;
use std::time::Duration;
use transcript::{Case, Transcript, Unchecked};

const LONGEST_INPUT_SHOWN: usize = 100;

pub struct Settings {
    pub options: Options,
    /// How long one input may run.
    pub limit: Duration,
    /// The learner's own files, to be loaded first.
    pub preludes: Vec<Rc<Source>>,
    pub colour: bool,
}

#[derive(Default)]
pub struct Verdict {
    pub states_results: bool,
    pub matched: usize,
    pub different: usize,
    pub unchecked: usize,
    /// The bundled Huffman definitions that results rest on.
    pub borrowed: Vec<String>,
    /// Why files that the program wrote are incomplete.
    pub lost: Vec<String>,
}

/// Hands each finding to `tell`. A file that states no result is run only if its comments are `worth_doubting`.
pub fn check(
    settings: &Settings,
    file: &Source,
    is_code: bool,
    worth_doubting: bool,
    tell: &mut dyn FnMut(&str),
) -> Verdict {
    let (text, colour) = (file.text.borrow(), settings.colour);
    let Transcript { cases, unchecked, .. } = Transcript::of(&text, is_code);
    let states_results = !unchecked.is_empty() || cases.iter().any(|case| !case.stated.is_empty());
    let mut verdict = Verdict { states_results, unchecked: unchecked.len(), ..Verdict::default() };
    if !(states_results || (worth_doubting && cases.iter().any(|case| !case.remarks.is_empty()))) {
        return verdict;
    }
    let mut replay = Replay::new(&settings.options, settings.limit);
    replay.driver.foresee(if is_code { &text } else { "" });
    let mut differs = |name: &str, case: &Case, difference: String| {
        verdict.different += 1;
        format!("{name}:{}: {}\n{difference}\n", case.line, brief(&case.input))
    };
    for prelude in &settings.preludes {
        let (case, answer) = (Case::loading(&prelude.name), replay.answer(prelude.clone(), &[]));
        if let Some(error) = unexpected_error(&case, &answer, colour) {
            tell(&differs(&prelude.name, &case, error));
        }
    }
    for case in &cases {
        let answer = replay.answer(file.excerpt(&case.input), &case.stated);
        for stated in &case.stated {
            match judge(stated, &answer, colour) {
                Some(difference) => tell(&differs(&file.name, case, difference)),
                None => verdict.matched += 1,
            }
        }
        if !case.stated.is_empty() {
            verdict.borrowed.extend(replay.driver.borrowed_names().into_iter().filter(|_| !case.is_definition()));
            verdict.borrowed.sort_unstable();
            verdict.borrowed.dedup();
        } else if let Some(error) = unexpected_error(case, &answer, colour).filter(|_| states_results) {
            tell(&differs(&file.name, case, error));
        } else if let Some(remark) = doubtful_remark(case, &answer) {
            let (name, line, remark, result) = (&file.name, case.line, brief(remark), brief(&answer.result));
            tell(&format!("{name}:{line}: note: if the comment `{remark}` is a result, it differs from {result}\n"));
        }
    }
    for Unchecked { line, reason } in &unchecked {
        tell(&format!("{}:{line}: not compared: {reason}\n\n", file.name));
    }
    Verdict { lost: replay.driver.flush_files(), ..verdict }
}

/// A text on one short line.
fn brief(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, " ");
    let shown = &text[..text.floor_char_boundary(LONGEST_INPUT_SHOWN)];
    format!("{shown}{}", if shown.len() < text.len() { " ..." } else { "" })
}
