//! Generated programs print the same however they are run. `SICP_PROGRAMS` says how many to try.

use crate::generator::{PRELUDE, program};
use crate::support::{Folder, Ran};
use std::fs::File;
use std::process::Command;

const PER_PROCESS: u64 = 100;

/// Compares a plain run of each batch of programs with what `other` prints for it.
fn compare(count: u64, other: impl Fn(&Folder) -> Ran) {
    let count = std::env::var("SICP_PROGRAMS").map_or(count, |count| count.parse().unwrap());
    for first in (0..count).step_by(PER_PROCESS as usize) {
        let seeds = first..first + PER_PROCESS;
        let programs: String = seeds.clone().map(program).collect();
        let folder = Folder::new().with("a.scm", PRELUDE.to_owned() + &programs);
        let (plain, other) = (folder.run(&["-q", "a.scm"]), other(&folder));
        let (mut lines, mut other_lines) = (plain.out.lines(), other.out.lines());
        for seed in seeds {
            let (line, other_line) = (lines.next().unwrap_or(&plain.err), other_lines.next().unwrap_or(&other.err));
            assert!(
                line == other_line && line.starts_with(&format!("{seed} ")),
                "{}\nplain: {line}\nother: {other_line}",
                program(seed)
            );
        }
    }
}

#[test]
fn collector_stress_changes_nothing() {
    compare(300, |folder| folder.run(&["-q", "--gc-stress", "a.scm"]));
}

#[test]
fn the_model_evaluator_prints_the_same() {
    compare(300, |folder| folder.run(&["-q", "--model", "a.scm"]));
}

#[test]
#[ignore = "needs MIT Scheme"]
fn mit_scheme_prints_the_same() {
    compare(2000, |folder| {
        let input = File::open(folder.path("a.scm")).unwrap();
        let ran =
            Ran::from(Command::new("mit-scheme").args(["--quiet", "--no-init-file"]).stdin(input).output().unwrap());
        // MIT's messages call a local `x` something like `#[uninterned-symbol 12 .x.5]`.
        let plainly = |piece: &str| format!("{}{}", piece.split('.').nth(1).unwrap(), piece.split_once(']').unwrap().1);
        let mut pieces = ran.out.split("#[uninterned-symbol");
        Ran { out: pieces.next().map(str::to_owned).into_iter().chain(pieces.map(plainly)).collect(), ..ran }
    });
}
