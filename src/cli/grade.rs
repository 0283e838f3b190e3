//! `sicp grade`: choosing the exercise for each file, and giving each a fresh interpreter.
//! The grading itself is in `scheme/grading`.

use super::arguments::Grade;
use super::files::{CODE, has_extension, under};
use super::output::Output;
use super::report::render;
use super::session::Session;
use super::{FAILURE, MISUSE, SUCCESS, exercise, runner};
use crate::driver::{Ending, Event, Input, OnError, Options, Request, Shows};
use crate::value::Value;
use std::path::{Path, PathBuf};

struct Grader<'a> {
    options: Options,
    output: &'a Output,
    /// The numbers of the exercises that have graders.
    known: Vec<String>,
}

pub fn main(arguments: &Grade, output: &Output) -> u8 {
    let options = Options { huffman: false, ..arguments.setup.options() };
    let mut grader = Grader { options, output, known: Vec::new() };
    let outcome = grader.run(arguments).inspect_err(|message| output.complain(message));
    outcome.map_or(MISUSE, |passed| if passed { SUCCESS } else { FAILURE })
}

impl Grader<'_> {
    /// Whether all passes, or else the message for wrong usage.
    fn run(&mut self, arguments: &Grade) -> Result<bool, String> {
        if !self.options.dialect.has_extras {
            return Err("sicp: there is no grader under --mit\n".to_owned());
        } else if arguments.list {
            return self.call("%list-exercises", Vec::new(), true, |_| true);
        }
        self.known =
            self.call("%exercise-numbers", Vec::new(), true, |all| all.items().filter_map(Value::to_text).collect())?;
        let number = arguments.operands.first().and_then(|word| word.to_str()).filter(|word| exercise::is_number(word));
        let (number, paths) = (number.map(exercise::of_word), &arguments.operands[usize::from(number.is_some())..]);
        number.as_ref().map(|number| self.check_known(number)).transpose()?;
        match (number, paths) {
            (_, []) => Err("sicp: grade needs a file or a folder, as in: sicp grade 2.68 mine.scm\n".to_owned()),
            (None, _) if paths.iter().any(|path| path.is_dir()) => self.progress(paths),
            (None, _) => paths.iter().try_fold(true, |passed, path| {
                runner::open(path)?;
                let number = exercise::of_path(path).ok_or_else(|| {
                    format!(
                        "sicp: {0} names no exercise, so give the number, as in: sicp grade 2.68 {0}\n",
                        path.display()
                    )
                })?;
                self.check_known(&number)?;
                Ok(self.grade(&number, std::slice::from_ref(path), true)? && passed)
            }),
            (Some(number), [folder]) if folder.is_dir() => {
                match self.answers(folder)?.iter().rfind(|(own, _)| *own == number) {
                    Some((_, path)) => self.grade(&number, std::slice::from_ref(path), true),
                    None => Err(format!("sicp: no file in {} is named for exercise {number}\n", folder.display())),
                }
            }
            (Some(number), _) => self.grade(&number, paths, true),
        }
    }

    fn check_known(&self, number: &String) -> Result<(), String> {
        let refusal =
            || format!("sicp: there is no grader for exercise {number}; sicp grade --list shows those there are\n");
        self.known.contains(number).then_some(()).ok_or_else(refusal)
    }

    /// The files at a path that are named for an exercise, each with its number.
    fn answers(&self, path: &Path) -> Result<Vec<(String, PathBuf)>, String> {
        let files =
            if path.is_dir() { under(path).into_iter().collect::<Result<_, _>>()? } else { vec![path.to_owned()] };
        let code = files.into_iter().filter(|file| has_extension(file, &CODE));
        Ok(code.filter_map(|file| Some((exercise::of_path(&file)?, file))).collect())
    }

    fn progress(&self, paths: &[PathBuf]) -> Result<bool, String> {
        let answers = paths.iter().map(|path| self.answers(path)).collect::<Result<Vec<_>, _>>()?.concat();
        let (graded, others): (Vec<_>, Vec<_>) =
            answers.into_iter().partition(|(number, _)| self.known.contains(number));
        if graded.is_empty() {
            return Err("sicp: no file there is named for an exercise that has a grader, as ex2.68.scm is\n".to_owned());
        }
        let mut results = Vec::new();
        for (number, file) in graded {
            let passed =
                self.grade(&number, std::slice::from_ref(&file), false).inspect_err(|why| self.output.complain(why));
            results.extend([
                number,
                file.display().to_string(),
                if passed == Ok(true) { "pass" } else { "fail" }.into(),
            ]);
        }
        let passed = self.call("%show-progress", results, true, Value::is_true)?;
        if !others.is_empty() {
            _ = self.output.write(&format!("Files for exercises that have no grader: {}\n", others.len()));
        }
        Ok(passed)
    }

    fn grade(&self, number: &str, files: &[PathBuf], is_shown: bool) -> Result<bool, String> {
        let names = files.iter().map(|file| Ok(runner::open(file)?.name.clone()));
        let arguments = [Ok(number.to_owned())].into_iter().chain(names).collect::<Result<_, String>>()?;
        self.call("%grade-files", arguments, is_shown, Value::is_true)
    }

    fn call<T>(
        &self,
        name: &'static str,
        arguments: Vec<String>,
        is_shown: bool,
        take: fn(Value) -> T,
    ) -> Result<T, String> {
        let mut driver = Session::new(&self.options, self.output).driver;
        driver.start(Request { input: Input::Call(name, arguments), shows: Shows::Nothing, on_error: OnError::Stop });
        loop {
            match driver.next_event() {
                Event::Output(text) if is_shown => _ = self.output.write(&text),
                Event::WantsInput => driver.feed(None),
                Event::Report(report) => return Err(render(&report, false)),
                Event::Done(Ending::Finished) => return Ok(take(driver.last_value().0)),
                Event::Done(_) => return Err("sicp: the program ended the grading\n".to_owned()),
                _ => {}
            }
        }
    }
}
