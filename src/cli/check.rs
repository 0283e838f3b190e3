//! `sicp check`: finds the transcripts, and counts the differences.
//! It succeeds only if it has compared every stated result, and at least one.

use super::arguments::Check;
use super::files::{CODE, has_extension, refusal, under};
use super::output::{Output, has_colour};
use super::{FAILURE, MISUSE, SUCCESS, runner};
use crate::check::{Settings, check};
use crate::host::System;
use crate::source::{Source, Unreadable};
use std::path::Path;
use std::time::Duration;

const PROSE: [&str; 5] = ["md", "markdown", "rst", "txt", "org"];
/// In a folder, larger files are taken not to be transcripts, unless their names say so.
const LARGEST_IN_FOLDER: u64 = 16 << 20;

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
    let (options, limit) = (arguments.setup.options(), Duration::from_secs(arguments.timeout.into()));
    let settings = Settings { options, limit, preludes, colour: has_colour(&std::io::stdout()) };
    let mut checker = Checker { arguments, output, settings, tally: Tally::default() };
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

struct Checker<'a> {
    arguments: &'a Check,
    output: &'a Output,
    settings: Settings,
    tally: Tally,
}

impl Checker<'_> {
    fn cannot_read(&mut self, message: &str) {
        self.output.complain(message);
        self.tally.unreadable += 1;
    }

    fn check_folder(&mut self, folder: &Path) {
        for found in under(folder) {
            let Ok(path) = found.inspect_err(|message| self.cannot_read(message)) else { continue };
            let is_ours = has_extension(&path, &CODE) || has_extension(&path, &PROSE);
            let is_worth_reading =
                path.metadata().map_or(is_ours, |file| file.is_file() && (is_ours || file.len() <= LARGEST_IN_FOLDER));
            if is_worth_reading {
                match Source::open(&System::default(), &path) {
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
        let is_named = self.arguments.files.iter().any(|named| file.path.as_ref() == Some(named));
        let is_code = has_extension(Path::new(&file.name), &CODE);
        let verdict = check(&self.settings, file, is_code, is_named, &mut |text| _ = self.output.write(text));
        verdict.lost.iter().for_each(|lost| self.cannot_read(&format!(";{lost}\n")));
        if !verdict.borrowed.is_empty() {
            self.output.complain(&runner::borrowing_note(&format!("in {}, ", file.name), &verdict.borrowed));
        }
        self.tally.matched += verdict.matched;
        self.tally.different += verdict.different;
        self.tally.unchecked += verdict.unchecked;
        self.tally.files += usize::from(verdict.states_results);
    }
}
