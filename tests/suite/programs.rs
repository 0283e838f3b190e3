//! Scheme programs with their expected results: as MIT printed them, as Racket did, or in comments.

use crate::support::{BINARY, Ran, files_in};
use std::fs::{File, read_to_string};
use std::path::Path;
use std::process::Command;

fn beside(program: &Path) -> Command {
    let mut command = Command::new(BINARY);
    command.current_dir(program.parent().unwrap());
    command
}

fn stress() -> Option<&'static str> {
    std::env::var_os("SICP_GC_STRESS").map(|_| "--gc-stress")
}

fn stored(program: &Path) -> String {
    read_to_string(program.with_extension("txt")).unwrap()
}

/// Cuts a transcript as `tests/transcripts/record` does.
fn comparable(ran: &Ran) -> String {
    let body = ran.out[ran.out.find("1 ]=>").unwrap()..].trim_end().rsplit_once('\n').unwrap().0;
    let mut pieces = body.split("#[compiled-procedure ");
    let start = pieces.next().unwrap().to_owned();
    let masked = pieces.map(|piece| {
        format!(
            "#[compiled-procedure {}{}",
            piece.split([' ', ']']).next().unwrap(),
            &piece[piece.find(']').unwrap()..]
        )
    });
    format!("{start}{}\n[exit {}]\n", masked.collect::<String>(), ran.code)
}

#[test]
fn transcripts_are_those_of_mit_scheme() {
    for program in files_in("tests/transcripts", "scm") {
        let ran = Ran::from(
            beside(&program).arg("--mit").args(stress()).stdin(File::open(&program).unwrap()).output().unwrap(),
        );
        let (ours, theirs) = (comparable(&ran), stored(&program));
        assert!(
            ours == theirs,
            "{}:\n{}",
            program.display(),
            similar::TextDiff::from_lines(&theirs, &ours).unified_diff()
        );
    }
}

#[test]
fn modules_print_what_racket_prints() {
    for program in [files_in("tests/racket", "scm"), files_in("tests/racket", "rkt")].concat() {
        for flag in [stress(), Some("--model")] {
            let ran = Ran::from(beside(&program).args(flag).arg(&program).output().unwrap());
            let verdicts = ran.err.split_inclusive('\n').filter(|line| ["FAILURE\n", "ERROR\n"].contains(line));
            let ours = format!("{}[exit {}]\n{}", ran.out, ran.code, verdicts.collect::<String>());
            assert_eq!(ours, stored(&program), "{}: {}", program.display(), ran.err);
        }
    }
}

#[test]
fn scheme_files_give_the_results_in_their_comments_on_both_evaluators() {
    let programs = files_in("tests/scheme", "scm");
    for (program, model) in programs.iter().flat_map(|program| [(program, None), (program, Some("--model"))]) {
        let ran = Ran::from(
            beside(program)
                .args(["check", "--seed", "1", "--timeout", "300"])
                .args(model.or(stress()))
                .arg(program)
                .output()
                .unwrap(),
        );
        ran.prints(0, ", 0 differ");
    }
}
