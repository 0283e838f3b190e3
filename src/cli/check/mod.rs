//! `sicp check`: replays transcripts, each file in a fresh interpreter, and counts the differences.
//! It never succeeds without having compared something.

mod compare;
mod replay;
mod transcript;

use super::arguments::Check;
use super::console::{Output, has_colour};
use super::{FAILURE, MISUSE, SUCCESS, runner};
use crate::dialect::Dialect;
use crate::syntax::Source;
use crate::syntax::source::Preamble;
use replay::Replay;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;
use transcript::{Case, Expected};

const CODE: [&str; 4] = ["scm", "ss", "rkt", "sch"];
const PROSE: [&str; 5] = ["md", "markdown", "rst", "txt", "org"];
/// In a folder, larger files are taken not to be transcripts.
const LARGEST_IN_FOLDER: u64 = 16 << 20;
const LONGEST_INPUT_SHOWN: usize = 100;

#[derive(Default)]
struct Tally {
    matched: usize,
    different: usize,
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
            files_under(path)
                .iter()
                .filter_map(|file| Source::open(file).ok())
                .filter(|source| might_be_scheme(source))
                .for_each(|source| checker.check(&source));
        } else {
            match runner::open(path) {
                Ok(source) => checker.check(&source),
                Err(message) => {
                    output.complain(&message);
                    checker.tally.unreadable += 1;
                }
            }
        }
        if checker.tally.files + checker.tally.unreadable == before {
            output.complain(&format!(
                "sicp: nothing to check in {}: no result after a `1 ]=>` prompt, and no `;Value:` or `; =>` comment\n",
                path.display()
            ));
        }
    }
    let Tally { matched, different, files, unreadable } = checker.tally;
    if files > 0 {
        let plural = if files == 1 { "" } else { "s" };
        _ = output.write(&format!(
            "{matched} of {} results match, {different} differ{}, in {files} file{plural}\n",
            matched + different,
            if different == 1 { "s" } else { "" }
        ));
    }
    match (files, unreadable, different) {
        (0, ..) | (_, 1.., _) => MISUSE,
        (.., 0) => SUCCESS,
        _ => FAILURE,
    }
}

fn has_extension(file: &Source, extensions: &[&str]) -> bool {
    Path::new(&file.name).extension().is_some_and(|own| extensions.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

/// Keeps other Lisps, whose comments look like ours, out of a folder's search.
fn might_be_scheme(file: &Source) -> bool {
    let text = file.text.borrow();
    has_extension(file, &CODE) || has_extension(file, &PROSE) || text.contains("]=>") || text.contains(";Value")
}

/// In order of name. Hidden entries and links to folders are left out.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if entry.path().metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_IN_FOLDER) {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    files
}

struct Checker<'a> {
    arguments: &'a Check,
    output: &'a Output,
    preludes: Vec<Rc<Source>>,
    colour: bool,
    tally: Tally,
}

impl Checker<'_> {
    fn check(&mut self, file: &Source) {
        let text = file.text.borrow();
        let is_code = has_extension(file, &CODE);
        let cases = transcript::cases(&text, is_code);
        if !cases.iter().any(Case::has_expectation) {
            return;
        }
        self.tally.files += 1;
        let options = self.arguments.setup.options();
        let mut replay = Replay::new(&options, Duration::from_secs(self.arguments.timeout.into()));
        if is_code && !options.is_mit {
            let runtime = replay.evaluator.runtime();
            runtime.dialect = Preamble::of(&text).dialect().unwrap_or(Dialect::plain(runtime.is_mit));
        }
        for prelude in self.preludes.clone() {
            let case =
                Case { line: 1, input: format!("(load {:?})", prelude.name), expected: Expected::NoError(Vec::new()) };
            self.replay(&mut replay, prelude.clone(), &prelude.name, &case);
        }
        for case in &cases {
            // The path lets the input load files that lie beside the transcript.
            let source = Source {
                name: file.name.clone(),
                path: file.path.clone(),
                text: case.input.clone().into(),
                bundled: false,
            };
            self.replay(&mut replay, Rc::new(source), &file.name, case);
        }
    }

    fn replay(&mut self, replay: &mut Replay, source: Rc<Source>, name: &str, case: &Case) {
        let answer = replay.answer(source, &case.expected);
        let Some(difference) = replay::judge(case, &answer, self.colour) else {
            return self.tally.matched += usize::from(case.has_expectation());
        };
        self.tally.different += 1;
        let input = case.input.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, " ");
        let shown = &input[..input.floor_char_boundary(LONGEST_INPUT_SHOWN)];
        _ = self.output.write(&format!(
            "{name}:{}: {shown}{}\n{difference}\n",
            case.line,
            if shown.len() < input.len() { " ..." } else { "" }
        ));
    }
}
