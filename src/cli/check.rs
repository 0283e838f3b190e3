//! `sicp check`: finds the transcripts, and counts the differences.
//! It succeeds only if it has compared every stated result, and at least one.

use super::arguments::Check;
use super::output::{Output, has_colour};
use super::{FAILURE, MISUSE, SUCCESS, runner};
use crate::check::{Settings, check};
use crate::host::System;
use crate::source::{Source, Unreadable};
use std::path::{Path, PathBuf};
use std::time::Duration;

const CODE: [&str; 4] = ["scm", "ss", "rkt", "sch"];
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

fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|own| extensions.iter().any(|other| own.eq_ignore_ascii_case(other)))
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
