//! `sicp check`: replays transcripts, each file in a fresh interpreter, and counts the differences.
//! It succeeds only if it has compared every stated result, and at least one.

mod compare;
mod lines;
mod replay;
mod scanner;
mod transcript;

use super::arguments::Check;
use super::console::{Output, has_colour};
use super::{FAILURE, MISUSE, SUCCESS, runner};
use crate::dialect::Dialect;
use crate::syntax::Source;
use crate::syntax::source::{Preamble, Unreadable};
use replay::Replay;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;
use transcript::{Case, Transcript, Unchecked};

const CODE: [&str; 4] = ["scm", "ss", "rkt", "sch"];
const PROSE: [&str; 5] = ["md", "markdown", "rst", "txt", "org"];
/// In a folder, larger files are taken not to be transcripts, unless their names say so.
const LARGEST_IN_FOLDER: u64 = 16 << 20;
const LONGEST_INPUT_SHOWN: usize = 100;

#[derive(Default)]
struct Tally {
    matched: usize,
    different: usize,
    unchecked: usize,
    files: usize,
    unreadable: usize,
}

pub fn main(arguments: &Check, output: &Output) -> u8 {
    let preludes = match arguments.load.iter().map(|path| runner::open(path)).collect::<Result<Vec<_>, _>>() {
        Ok(preludes) => preludes,
        Err(message) => {
            output.complain(&message);
            return MISUSE;
        }
    };
    let mut checker =
        Checker { arguments, output, preludes, colour: has_colour(&std::io::stdout()), tally: Tally::default() };
    for path in &arguments.files {
        let before = checker.tally.files + checker.tally.unreadable;
        if path.is_dir() {
            checker.check_folder(path);
        } else {
            match runner::open(path) {
                Ok(source) => checker.check(&source),
                Err(message) => checker.cannot_read(&message),
            }
        }
        if checker.tally.files + checker.tally.unreadable == before {
            output.complain(&format!(
                "sicp: nothing to check in {}: no result after a `1 ]=>` prompt, and no `;Value:` or `; =>` comment\n",
                path.display()
            ));
        }
    }
    let Tally { matched, different, unchecked, files, unreadable } = checker.tally;
    if files > 0 {
        let plural = if files == 1 { "" } else { "s" };
        let left = if unchecked == 0 { String::new() } else { format!(", {unchecked} not compared") };
        _ = output.write(&format!(
            "{matched} of {} results match, {different} differ{}{left}, in {files} file{plural}\n",
            matched + different + unchecked,
            if different == 1 { "s" } else { "" }
        ));
    }
    match (files, unreadable, different + unchecked) {
        (0, ..) | (_, 1.., _) => MISUSE,
        (.., 0) => SUCCESS,
        _ => FAILURE,
    }
}

fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|own| extensions.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

struct Checker<'a> {
    arguments: &'a Check,
    output: &'a Output,
    preludes: Vec<Rc<Source>>,
    colour: bool,
    tally: Tally,
}

impl Checker<'_> {
    fn cannot_read(&mut self, message: &str) {
        self.output.complain(message);
        self.tally.unreadable += 1;
    }

    /// In order of name. Hidden entries and links to folders are left out.
    fn check_folder(&mut self, folder: &Path) {
        let refusal = |path: &Path, why: Unreadable| format!("sicp: cannot read {}: {why}\n", path.display());
        let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = match entries {
            Ok(paths) => paths,
            Err(why) => return self.cannot_read(&refusal(folder, why.into())),
        };
        paths.retain(|path| path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b".")));
        paths.sort();
        for path in paths {
            let is_ours = has_extension(&path, &CODE) || has_extension(&path, &PROSE);
            let is_worth_reading =
                path.metadata().map_or(is_ours, |file| file.is_file() && (is_ours || file.len() <= LARGEST_IN_FOLDER));
            if path.is_dir() && !path.is_symlink() {
                self.check_folder(&path);
            } else if is_worth_reading {
                match Source::open(&path) {
                    // Other Lisps have comments that look like ours.
                    Ok(file)
                        if is_ours
                            || ["]=>", "]=&gt;", ";Value"].iter().any(|sign| file.text.borrow().contains(sign)) =>
                    {
                        self.check(&file)
                    }
                    Err(why) if is_ours || matches!(why, Unreadable::Io(_)) => self.cannot_read(&refusal(&path, why)),
                    _ => {}
                }
            }
        }
    }

    fn check(&mut self, file: &Source) {
        let (text, is_code) = (file.text.borrow(), has_extension(Path::new(&file.name), &CODE));
        let Transcript { cases, unchecked, .. } = Transcript::of(&text, is_code);
        let states_results = !unchecked.is_empty() || cases.iter().any(|case| !case.stated.is_empty());
        if !states_results
            && !self
                .arguments
                .files
                .iter()
                .any(|named| file.path.as_ref() == Some(named) && cases.iter().any(|case| !case.remarks.is_empty()))
        {
            return;
        }
        let options = self.arguments.setup.options();
        let mut replay = Replay::new(&options, Duration::from_secs(self.arguments.timeout.into()));
        if is_code && !options.is_mit {
            let runtime = replay.evaluator.runtime();
            runtime.dialect = Preamble::of(&text).dialect().unwrap_or(Dialect::plain(runtime.is_mit));
            runtime.foresee_definitions(&text, runtime.dialect);
        }
        for prelude in self.preludes.clone() {
            let (case, answer) = (Case::loading(&prelude.name), replay.answer(prelude.clone(), &[]));
            replay::unexpected_error(&case, &answer, self.colour)
                .inspect(|error| self.differs(&prelude.name, &case, error));
        }
        let mut borrowed = Vec::new();
        for case in &cases {
            let answer = replay.answer(file.excerpt(&case.input), &case.stated);
            for stated in &case.stated {
                match replay::judge(stated, &answer, self.colour) {
                    Some(difference) => self.differs(&file.name, case, &difference),
                    None => self.tally.matched += 1,
                }
            }
            if !case.stated.is_empty() && !case.is_definition() {
                borrowed.extend(
                    replay
                        .evaluator
                        .borrowed_names()
                        .into_iter()
                        .filter(|name| !borrowed.contains(name))
                        .collect::<Vec<_>>(),
                );
            }
            if let Some(error) = replay::unexpected_error(case, &answer, self.colour)
                .filter(|_| case.stated.is_empty() && states_results)
            {
                self.differs(&file.name, case, &error);
            } else if let Some(remark) = replay::doubtful_remark(case, &answer).filter(|_| case.stated.is_empty()) {
                let (name, line, remark, result) = (&file.name, case.line, brief(remark), brief(&answer.result));
                _ = self.output.write(&format!(
                    "{name}:{line}: note: if the comment `{remark}` is a result, it differs from {result}\n"
                ));
            }
        }
        for Unchecked { line, reason } in &unchecked {
            _ = self.output.write(&format!("{}:{line}: not compared: {reason}\n\n", file.name));
        }
        for lost in replay.evaluator.flush_files() {
            self.cannot_read(&format!(";{lost}\n"));
        }
        if !borrowed.is_empty() {
            borrowed.sort_unstable();
            self.output.complain(&runner::borrowing_note(&format!("in {}, ", file.name), &borrowed));
        }
        self.tally.unchecked += unchecked.len();
        self.tally.files += usize::from(states_results);
    }

    fn differs(&mut self, name: &str, case: &Case, difference: &str) {
        self.tally.different += 1;
        _ = self.output.write(&format!("{name}:{}: {}\n{difference}\n", case.line, brief(&case.input)));
    }
}

/// A text on one short line.
fn brief(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, " ");
    let shown = &text[..text.floor_char_boundary(LONGEST_INPUT_SHOWN)];
    format!("{shown}{}", if shown.len() < text.len() { " ..." } else { "" })
}
