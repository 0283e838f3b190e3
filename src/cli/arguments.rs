//! The command line. `--mit` takes MIT Scheme's own options, which do not fit `clap`'s grammar.

use super::{MOST_NESTING, exercise};
use crate::dialect::{MIT, OURS};
use crate::driver::Options;
use clap::{Args, Parser, value_parser};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  sicp                                            Open the REPL
  sicp -e '(decode sample-message sample-tree)'   Print (a d a b b c a)
  sicp -i ex2.68.scm                              Run a file, then open the REPL
  sicp grade 2.68 mine.scm                        Test your answer to an exercise
  sicp check notes.md                             Compare with the MIT transcripts in a file
  sicp --mit --quiet < ex1.3.scm                  Behave exactly as mit-scheme does

Exit codes: 0 success, 1 a Scheme error or a failed check, 2 wrong usage or an unreadable file.";

const CHECK_EXAMPLES: &str = "\
Examples:
  sicp check transcript.txt
  sicp check --load my-2.68.scm their-notes.md
  sicp check chapter-2/

Exit codes: 0 all match, 1 some differ, 2 nothing to check or an unreadable file.";

const GRADE_EXAMPLES: &str = "\
Examples:
  sicp grade 2.68 mine.scm
  sicp grade ex2.68.scm       The number may be in the path
  sicp grade solutions/       A table of progress

Exit codes: 0 it passes, 1 it fails, 2 no such grader or wrong usage.";

const USAGE: &str = "sicp [OPTIONS] [FILE]...
       sicp grade [EXERCISE] <FILE>...
       sicp check [OPTIONS] <FILE>...
       sicp --mit [--quiet] [--load FILE...] [--eval EXPR...]";

/// A small, fast Scheme for readers of SICP.
#[derive(Parser)]
#[command(name = "sicp", version, override_usage = USAGE, after_help = EXAMPLES)]
pub struct Run {
    /// Files to run in one environment. With none, the REPL opens
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Evaluate after the files, and write the value
    #[arg(short, long = "eval", value_name = "EXPR", allow_hyphen_values = true)]
    pub expressions: Vec<String>,
    /// Show only what the program prints
    #[arg(short, long)]
    pub quiet: bool,
    /// Go on after an error
    #[arg(short, long)]
    pub keep_going: bool,
    /// Open the REPL afterwards
    #[arg(short, long)]
    pub interactive: bool,
    #[command(flatten)]
    pub setup: Setup,
}

/// Replays MIT Scheme transcripts and `;Value:` comments, and shows where the results differ.
#[derive(Parser)]
#[command(name = "sicp check", bin_name = "sicp check", after_help = CHECK_EXAMPLES)]
pub struct Check {
    /// Transcripts, notes or Scheme files, or folders to search for them
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Load your own definitions before each transcript
    #[arg(long, value_name = "FILE")]
    pub load: Vec<PathBuf>,
    /// How long one input may run
    #[arg(long, value_name = "SECONDS", default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    pub timeout: u32,
    #[command(flatten)]
    pub setup: Setup,
}

/// Tests your answers to the book's exercises.
#[derive(Parser)]
#[command(name = "sicp grade", bin_name = "sicp grade", after_help = GRADE_EXAMPLES)]
pub struct Grade {
    /// The number of an exercise, unless the paths have it; then files or folders
    #[arg(value_name = "EXERCISE or FILE", required_unless_present = "list")]
    pub operands: Vec<PathBuf>,
    /// List the exercises that have graders
    #[arg(long, conflicts_with = "operands")]
    pub list: bool,
    #[command(flatten)]
    pub setup: Setup,
}

#[derive(Args)]
pub struct Setup {
    /// Start without the bundled Huffman code
    #[arg(long)]
    bare: bool,
    /// Be MIT Scheme 12.1, with its names alone
    #[arg(long)]
    mit: bool,
    /// Run on the book's environment model, with real frames (slow)
    #[arg(long)]
    model: bool,
    /// The limit on recursion
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u32).range(1..))]
    #[arg(default_value_t = Options::default().stack_mib as u32)]
    stack: u32,
    /// The limit on live data
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u32).range(1..))]
    #[arg(default_value_t = Options::default().heap_mib as u32)]
    heap: u32,
    /// Repeat a run of `random` and `parallel-execute`
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Collect garbage at every chance (slow; for testing)
    #[arg(long)]
    gc_stress: bool,
}

impl Setup {
    pub fn options(&self) -> Options {
        let (stack_mib, heap_mib) = (self.stack as usize, self.heap as usize);
        Options {
            huffman: !self.bare,
            stack_mib,
            heap_mib,
            seed: self.seed,
            gc_stress: self.gc_stress,
            model: self.model,
            dialect: if self.mit { &MIT } else { &OURS },
            most_nesting: MOST_NESTING,
        }
    }
}

pub enum Task {
    Load(String),
    Evaluate(String),
}

pub struct Mit {
    pub quiet: bool,
    pub tasks: Vec<Task>,
    pub unhandled: Vec<String>,
    pub options: Options,
}

pub enum Invocation {
    Run(Run),
    Check(Check),
    Grade(Grade),
    Mit(Mit),
}

impl Invocation {
    /// A request for help comes as an error too.
    pub fn of_process() -> Result<Invocation, clap::Error> {
        // The shells of Windows leave *.scm to the program.
        let mut words: Vec<OsString> = wild::args_os().collect();
        let is_called_mit =
            words.first().and_then(|name| Path::new(name).file_stem()).is_some_and(|name| name == "mit-scheme");
        // Only plain flags may come before `check` or `grade`, so it is never an option's value.
        let first_operand = words
            .iter()
            .skip(1)
            .position(|word| !["--mit", "--bare", "--model"].iter().any(|flag| word == flag))
            .map(|index| index + 1);
        if let Some(index) = first_operand.filter(|&index| words[index] == "check" && !is_called_mit) {
            words.remove(index);
            return Check::try_parse_from(words).map(Invocation::Check);
        }
        if let Some(index) = first_operand.filter(|&index| words[index] == "grade" && !is_called_mit) {
            // A program of that name still runs, unless what follows can only be meant for the grader.
            let is_program = ["grade", "grade.scm"].iter().any(|name| Path::new(name).is_file());
            let next = words.get(index + 1).and_then(|word| word.to_str());
            if !is_program || next.is_some_and(|word| word == "--list" || exercise::is_number(word)) {
                words.remove(index);
                return Grade::try_parse_from(words).map(Invocation::Grade);
            }
        }
        if is_called_mit || words.iter().any(|word| word == "--mit") {
            return Mit::parse(words.iter().skip(1).map(|word| word.to_string_lossy().into_owned()))
                .map(Invocation::Mit);
        }
        Run::try_parse_from(words).map(Invocation::Run)
    }
}

impl Mit {
    fn parse(words: impl Iterator<Item = String>) -> Result<Mit, clap::Error> {
        let (mut quiet, mut tasks, mut unhandled) = (false, Vec::new(), Vec::new());
        let mut ours = vec!["sicp".to_owned(), "--mit".to_owned()];
        let mut words = words.peekable();
        while let Some(word) = words.next() {
            let operands = std::iter::from_fn(|| words.next_if(|next| !next.starts_with("--")));
            match word.as_str() {
                "--quiet" | "--silent" | "--batch-mode" => quiet = true,
                "--mit" | "--no-init-file" | "--no-suspend-file" | "--interactive" | "--emacs" => {}
                "--load" => tasks.extend(operands.map(Task::Load)),
                "--eval" => tasks.extend(operands.map(Task::Evaluate)),
                "--args" | "--" => operands.for_each(drop),
                "--stack" | "--heap" | "--seed" => ours.extend([word].into_iter().chain(operands.take(1))),
                "--bare" | "--model" | "--gc-stress" | "--help" | "--version" => ours.push(word),
                _ => unhandled.push(word),
            }
        }
        Ok(Mit { quiet, tasks, unhandled, options: Run::try_parse_from(ours)?.setup.options() })
    }
}
