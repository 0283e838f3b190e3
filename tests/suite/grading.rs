//! `sicp grade`, `grade`, `borrow` and `help`.

use crate::support::{Folder, Ran, project, sicp, value};
use sicp_scheme::Interpreter;
use std::fs::read_to_string;

/// Each exercise of `answers.scm`, with a right answer and a wrong one.
fn answers() -> Vec<[String; 3]> {
    let text = read_to_string(project("tests/inputs/answers.scm")).unwrap();
    let parse = |entry: &str| {
        let (heading, right) = entry.split_once('\n').unwrap();
        let [number, good, bad] = heading.split('|').map(str::trim).collect::<Vec<_>>()[..] else {
            panic!("{heading}")
        };
        [number.to_owned(), right.to_owned(), right.replacen(good, bad, 1)]
    };
    text.split("\n;;; ").skip(1).map(parse).collect()
}

fn right(number: &str) -> String {
    answers().into_iter().find(|[own, ..]| own == number).unwrap()[1].clone()
}

fn grade(number: &str, program: &str) -> Ran {
    Folder::new().with("mine.scm", program).run(&["grade", number, "mine.scm"])
}

fn graders_tell_right_from_wrong(chapter: &str) {
    for [number, right, wrong] in answers().into_iter().filter(|[number, ..]| number.starts_with(chapter)) {
        grade(&number, &right).prints(0, &format!("Exercise {number} passes"));
        grade(&number, &wrong).prints(1, "wanted: ");
    }
}

#[test]
fn the_graders_of_chapter_1() {
    graders_tell_right_from_wrong("1.");
}

#[test]
fn the_graders_of_chapter_2() {
    graders_tell_right_from_wrong("2.");
}

#[test]
fn the_graders_of_chapter_3() {
    graders_tell_right_from_wrong("3.");
}

#[test]
fn every_listed_grader_has_answers_to_test_it() {
    let listed: Vec<String> = sicp(&["grade", "--list"]).out.lines().map(|line| line[..5].trim().to_owned()).collect();
    assert_eq!(listed, answers().into_iter().map(|[number, ..]| number).collect::<Vec<_>>());
}

#[test]
fn a_bundled_or_built_in_procedure_is_no_answer() {
    for (number, program) in [("2.68", ""), ("2.68", "(load \"huffman.scm\")"), ("2.18", "(define reverse reverse)")] {
        grade(number, program).prints(1, "You have not defined");
    }
    sicp(&["-q", "-e", "(grade \"2.69\")"]).prints(0, "You have not defined `successive-merge`");
}

#[test]
fn a_failure_shows_a_small_call_and_a_hint() {
    let slip = right("2.69").replace("(cdr s)) (car s)", "(cdr s)) s");
    grade("2.69", &slip)
        .prints(1, "  (generate-huffman-tree '((a 12) (b 15)))\n  gave:")
        .prints(1, "a list of one tree");
    grade("2.18", "(define (reverse l) (reverse l))").prints(1, "time limit");
    grade("2.18", "(define (reverse l) (+ 1 (reverse l)))").prints(1, "base case");
}

#[test]
fn a_name_with_two_meanings_is_supplied_only_in_its_own_sections() {
    for (number, stranger) in [("2.61", "make-queue"), ("3.21", "left-branch")] {
        let at_repl = sicp(&["-q", "-e", &format!("{}\n(grade \"{number}\")", right(number))]);
        for ran in [grade(number, &right(number)), at_repl] {
            assert!(!ran.prints(0, "passes").out.contains(stranger), "{number}");
        }
    }
}

#[test]
fn untidy_files_are_graded_by_their_last_definition() {
    let mess = "(define (same-parity . l) 0) (display \"noise\") (car 0) (let spin () (spin)) (exit 3) (read) (if)";
    let folder = Folder::new().with("lib/b.scm", format!("(error \"first\") {}", right("2.20")));
    let ran = folder.with("lib/a.scm", format!("{mess} (load \"b.scm\") )")).run(&["grade", "2.20", "lib/a.scm"]);
    assert!(!ran.prints(0, "a.scm:1:48 gave an error").out.contains("noise"));
    for language in ["sicp", "racket"] {
        for number in ["2.68", "3.55", "3.73"] {
            grade(number, &format!("#lang {language}\n{}", right(number))).prints(0, "passes");
        }
    }
    let own_streams = "(define-syntax cons-stream (syntax-rules () ((_ a b) (vector a (lambda () b)))))
        (define (stream-car s) (vector-ref s 0)) (define (stream-cdr s) ((vector-ref s 1)))";
    grade("3.55", &format!("{own_streams} {}", right("3.55"))).prints(0, "passes");
}

#[test]
fn numbers_come_from_paths_and_a_folder_gives_a_table() {
    let folder = Folder::new().with("s/ch2/68.scm", right("2.68")).with("s/2_69.rkt", "").with("s/ex2.71.scm", "");
    folder.run(&["grade", "s/ch2/68.scm"]).prints(0, "2.68 passes");
    folder.run(&["grade", "s"]).prints(1, "§2.3          1      1     12").prints(1, "2.69 fails: s");
    folder.run(&["grade", "s/ex2.71.scm"]).complains(2, "no grader for exercise 2.71");
    folder.run(&["grade", "2.68", "missing.scm"]).complains(2, "cannot read");
    folder.run(&["grade"]).complains(2, "Usage");
}

#[test]
fn a_program_called_grade_still_runs() {
    let folder = Folder::new().with("grade.scm", "(display 1)").with("a.scm", "(display 2)");
    folder.run(&["grade", "a.scm"]).is(0, "12");
    folder.run(&["grade", "2.68", "a.scm"]).prints(1, "2.68 fails");
    folder.run(&["grade", "--list"]).prints(0, "2.68");
}

#[test]
fn grading_at_the_repl_leaves_the_definitions_as_they_were() {
    let mut scheme = Interpreter::new();
    value(&mut scheme, &format!("{} (grade \"2.66\")", right("2.66")));
    assert!(scheme.take_output().contains("passes"));
    assert_eq!(value(&mut scheme, "(decode sample-message sample-tree)"), "(a d a b b c a)");
    assert!(scheme.eval("entry").is_err() && scheme.eval("(grade 2.20)").is_err());
}

#[test]
fn borrow_brings_what_a_helper_needs_and_keeps_the_learners_own() {
    let mut scheme = Interpreter::new();
    value(&mut scheme, "(define (flatmap f l) 'mine) (borrow 'flatmap 'prime-sum? 'integers)");
    assert_eq!(value(&mut scheme, "(list (flatmap 1 2) (prime-sum? '(3 4)) (stream-ref integers 4))"), "(mine #t 5)");
    for refused in ["encode-symbol-2", "eval-if", "compose"] {
        assert!(scheme.eval(&format!("(borrow '{refused})")).is_err());
    }
}

#[test]
fn help_knows_every_name() {
    let helped = |program: &str| sicp(&["-q", "-e", program]);
    helped("(help)").prints(0, "(grade \"2.68\")");
    helped("(help 'assoc)").prints(0, "(assoc key pairs)\n; The first pair");
    helped("(help 'vector-grow)").prints(0, "procedure of 2 arguments");
    helped("(define (f x) (* x 2)) (help 'f)").prints(0, "(define (f x)\n  (* x 2))");
    helped("(help 'flatmap)").prints(0, "§2.2.3");
    helped("(apropos \"huffman\")").prints(0, "generate-huffman-tree");
    assert!(!helped("(help 'encode-symbol)").prints(0, "2.68").out.contains("descend"));
    let topics = read_to_string(project("scheme/help/topics.scm")).unwrap();
    let names =
        topics.lines().skip(5).map(|line| line.trim_start_matches([' ', '\'', '(']).split([' ', ')']).next().unwrap());
    let all = helped(&names.filter(|name| *name != "it").map(|name| format!("(help '{name})")).collect::<String>());
    assert!(all.code == 0 && !all.out.contains("is not defined"), "{all:?}");
}

#[test]
fn the_repl_has_the_last_value_and_the_last_file() {
    let folder = Folder::new().with("a.scm", "(display \"loaded\")");
    folder.pipe(&[], "(+ 1 2) (define x 1) (* it 2)").prints(0, ";Value: 6");
    folder.pipe(&["-q"], "(load \"a\") (reload)").is(0, "loadedloaded");
    folder.pipe(&["-q", "-i", "a.scm"], "(reload)").is(0, "loadedloaded");
}
