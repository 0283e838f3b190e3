//! The ways in: files, `-e`, the REPL from a pipe, `--mit`, and their flags and exit codes.

use crate::support::{Folder, Ran, run_file, sicp};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

#[test]
fn the_main_job() {
    let expression = "(decode sample-message sample-tree)";
    sicp(&["-e", expression]).is(0, "(a d a b b c a)\n");
    Folder::new().pipe(&[], expression).is(0, ";Value: (a d a b b c a)\n");
    sicp(&["--bare", "-e", expression]).complains(1, "(load \"huffman.scm\")");
    sicp(&["--bare", "-e", "(load \"huffman-tools\") (length (code-table sample-tree))"]).is(0, "4\n");
}

#[test]
fn files_show_values_but_not_those_of_commands() {
    let folder = Folder::new()
        .with(
            "a.scm",
            "(define x 1) (set! x 2) (load \"b\") (define-record-type r (r) r?) (display \"hi\") x #f (if #f #f)",
        )
        .with("b.scm", "(+ x 1)");
    folder.run(&["a.scm", "b"]).is(0, "hi\n;Value: 2\n;Value: #f\n;Value: 3\n");
    folder.run(&["-q", "a.scm"]).is(0, "hi");
    folder.pipe(&["-i", "b.scm"], "(define y 1)").is(0, ";Value: y\n").complains(0, ";Unbound variable: x");
    folder.pipe(&["-q", "-i", "a.scm"], "(display x)").is(0, "hi2");
}

#[test]
fn a_file_stops_at_its_first_error_unless_told_to_go_on() {
    let folder = Folder::new().with("a.scm", "1 (car 0) 2 (list [3]) 4");
    folder.run(&["a.scm"]).is(1, ";Value: 1\n");
    folder.run(&["-k", "a.scm"]).is(1, ";Value: 1\n;Value: 2\n;Value: 4\n");
}

#[test]
fn exit_codes_and_help() {
    sicp(&["-e", "(exit 7)"]).is(7, "");
    sicp(&["nowhere.scm"]).complains(2, "cannot read nowhere.scm: No such file");
    sicp(&["--frobnicate"]).complains(2, "--frobnicate");
    sicp(&["--heap", "0"]).complains(2, "--heap");
    sicp(&["--help"]).prints(0, "Examples:");
    sicp(&["--version"]).is(0, concat!("sicp ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn the_repl_keeps_its_definitions_through_errors() {
    let input = "(define x\n 1) foo\n(define (f) (+ 1 (f))) (f) ) (let g ((l 0)) (g (cons l l))) (+ x 1)";
    let ran = Folder::new().pipe(&["--stack", "1", "--heap", "4"], input);
    let said: Vec<&str> = ran.out.lines().filter(|line| line.starts_with(';')).collect();
    let aborts = [
        ";Aborting!: maximum recursion depth exceeded",
        ";Unbalanced close parenthesis: #\\)",
        ";Aborting!: out of memory",
    ];
    assert_eq!(said, [&[";Value: x", ";Unbound variable: foo", ";Value: f"][..], &aborts, &[";Value: 2"]].concat());
}

#[test]
fn output_is_flushed_before_a_read_and_a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut child =
        folder.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    writeln!(input, "(begin (write-line 'name?) (read))").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "name?");
    writeln!(input, "ada (do () (#f) (write-line 1))").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), ";Value: ada");
    drop(lines);
    assert_eq!(Ran::from(child.wait_with_output().unwrap()).is(0, "").err, "");
}

#[test]
fn a_driver_loop_ends_with_its_input() {
    Folder::new().pipe(&[], "(eof-object? (read))\n").is(0, ";Value: #t\n");
    let folder = Folder::new().with(
        "loop.scm",
        "(let loop () (let ((x (read))) (if (number? x) (display x) (error \"Unknown expression\" x)) (loop)))",
    );
    folder.pipe(&["loop.scm"], "1 2").is(0, "12");
    let in_racket = Folder::new().with("loop.rkt", format!("#lang sicp\n{}", folder.read("loop.scm")));
    in_racket.pipe(&["loop.rkt"], "1 2").is(1, "12").complains(1, "Unknown expression #<eof>");
    folder.pipe(&["-e", "(list (eof-object? (read-line)) (read-line))"], "last").is(0, "(#t \"last\")\n");
}

#[test]
fn load_looks_beside_the_file_then_in_the_folder_then_among_the_bundled() {
    let main = "(load \"both\") (load \"only-here.scm\") (load \"huffman\") (display (length rock-song))";
    let folder = Folder::new()
        .with("sub/main.scm", main)
        .with("sub/both.scm", "(display 'beside)")
        .with("both.scm", "(display 'wrong)")
        .with("only-here.scm", "(display 'here)");
    folder.run(&["--bare", "sub/main.scm"]).is(0, "besidehere36");
}

#[test]
fn files_are_written_even_if_never_closed() {
    let folder = Folder::new();
    folder.run(&["-e", "(write '(a \"b\") (open-output-file \"out.txt\"))"]).is(0, "");
    folder.run(&["-e", "(call-with-input-file \"out.txt\" read)"]).is(0, "(a \"b\")\n");
}

#[test]
fn a_seed_repeats_a_run() {
    let program = "(define (say x) (lambda () (do ((i 0 (+ i 1))) ((= i 40)) (display x)))) (parallel-execute (say 'a) (say 'b)) (random 1000000000)";
    let run = |seed| sicp(&["--seed", seed, "-e", program]).out;
    assert_eq!(run("1"), run("1"));
    assert_ne!(run("1"), run("2"));
}

#[test]
fn a_lang_line_chooses_the_language() {
    let program = "(define (f) 1) (define (f) 'Two) (define (g) unbound) (f)";
    assert_eq!(run_file(format!("#lang planet neil/sicp\n{program}")).is(0, "Two\n").err, "");
    assert_eq!(run_file(format!("#lang racket\n{program}")).is(0, "'Two\n").err, "");
    run_file("#lang sicp\nsample-tree").complains(1, ";Unbound variable: sample-tree");
    run_file("#lang typed/racket\n1").complains(2, "#lang typed/racket is not supported");
}

/// Each expected text is what `mit-scheme` printed for the same options and input.
#[test]
fn mit_options() {
    let folder = Folder::new().with("a.scm", "(display \"hi\") (define (a) 1)");
    folder.run(&["--mit", "--quiet", "--no-init-file", "--load", "a.scm", "--eval", "(display 1)", "2"]).is(0, "hi1");
    folder.pipe(&["--mit", "--quiet"], "(display 1) (+ 1 2) (exit 3)").is(3, "1");
    folder.pipe(&["--mit", "--quiet"], "(exit #f)").is(24, "");
    folder.pipe(&["--mit", "--quiet"], "(error \"x\") 1").is(
        14,
        ";x\n;To continue, call RESTART with an option number:\n; (RESTART 1) => Return to read-eval-print level 1.\n\n2 error> \n;Value: 1\n\n2 error> \nEnd of input stream reached.",
    );
    folder
        .pipe(&["--mit", "--load", "a.scm"], "(a)")
        .prints(0, ";Loading \"a.scm\"...hi\n;... done\n\n1 ]=> \n;Value: 1\n\n1 ]=> \nEnd of input stream reached.\n");
    for absent in ["nil", "put", "amb", "decode", "draw-pairs", "parallel-execute", "import"] {
        folder.pipe(&["--mit"], absent).prints(14, &format!(";Unbound variable: {absent}\n"));
    }
    folder
        .pipe(&["--mit"], "(include \"nowhere.scm\")")
        .prints(14, "nowhere.scm\" because: No such file or directory.");
    folder.pipe(&["--mit"], "(load \"huffman.scm\")").prints(14, ";Unable to find file");
}

#[cfg(unix)]
#[test]
fn under_the_name_mit_scheme_it_is_mit() {
    let folder = Folder::new();
    std::os::unix::fs::symlink(crate::support::BINARY, folder.path("mit-scheme")).unwrap();
    Ran::from(
        std::process::Command::new(folder.path("mit-scheme"))
            .args(["--quiet", "--eval", "(display 1)"])
            .output()
            .unwrap(),
    )
    .is(0, "1");
}
