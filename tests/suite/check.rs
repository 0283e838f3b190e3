//! `sicp check`.

use crate::properties::seeded;
use crate::support::{Folder, Ran, project, sicp};
use proptest::prelude::*;

fn check(name: &str, text: &str) -> Ran {
    Folder::new().with(name, text).run(&["check", name])
}

fn check_input(name: &str) -> Ran {
    sicp(&["check", project("tests/inputs").join(name).to_str().unwrap()])
}

#[test]
fn transcripts_as_people_paste_them() {
    check_input("old-release.rst").is(0, "7 of 7 results match, 0 differ, in 1 file\n");
    check_input("notes.md").is(0, "2 of 2 results match, 0 differ, in 1 file\n");
    check_input("comments.scm").is(0, "5 of 5 results match, 0 differ, in 1 file\n");
    check_input("").prints(1, "16 of 17 results match, 1 differs, in 4 files\n");
    check_input("wrong.txt").prints(
        1,
        "wrong.txt:5: (list (twice 1) (twice 2))\n  expected: ;Value: (2 5)\n                       ^\n  actual:   ;Value: (2 4)\n                       ^\n",
    );
}

#[test]
fn whole_transcripts_of_the_real_mit_pass() {
    let transcripts = project("tests/transcripts");
    for name in ["numbers.txt", "control.txt", "arguments.txt", "huffman.txt"] {
        sicp(&["check", "--mit", transcripts.join(name).to_str().unwrap()]).prints(0, ", 0 differ");
    }
}

#[test]
fn more_shapes() {
    for (name, text, count) in [
        (
            "a.md",
            "```scheme\n(define (f x)\n  (* x 2))\n```\n(An aside.)\n> 1 ]=> (f 2)\n> ;Value: 4\n\nThen:\n\n    (f 3) ; => 6\n",
            2,
        ),
        (
            "a.txt",
            "1 ]=> (define a 1)\n(define b 2)\n;Value: a\n\n1 ]=>\n;Value: b\n\n1 ]=> (+ a b)\n;Value: 3\nProse follows at once.\n",
            3,
        ),
        (
            "a.txt",
            "1 ]=> (display \"a\")a\n;No value\n1 ]=> (iota 4)\n;Value 12: (0 1\n  2 3)\n\n1 ]=> \nEnd of input stream reached.",
            2,
        ),
        ("a.txt", "1 ]=> (begin (write-line 'in) (* 2 (read)))\nin\n21\n;Value: 42\n", 1),
        (
            "a.scm",
            "(define x 2) x\n;Value: 2\n#|\n1 ]=> (+ x 1)\n;Value: 3\n|#\n;; 1 ]=> (* x x)\n;;\n;; ;Value: 4\n;1 ]=> x\n;Value: 2\n",
            4,
        ),
        (
            "a.scm",
            "(list 'a .5) ; => '(A 0.5)\n(car '())\n;The object (), passed as the first argument to car, is not the correct type.\n(display 12) ;=> 12\n",
            3,
        ),
        ("a.scm", "#lang sicp\n(list 'A [+ 1 2])\n; => (A 3)\n;; The procedure above makes a list.\n", 1),
    ] {
        check(name, text).prints(0, &format!("{count} of {count} results match"));
    }
}

#[test]
fn what_stands_between_a_form_and_its_result_is_passed_over() {
    let text = "(display '(1 2))\n;(1 2)\n;Unspecified return value\n(define x (+ 1 2)) ; => 3\n;(+ x 1)\n;Value: 4\n";
    check("a.scm", text).prints(0, "3 of 3 results match");
    check("a.scm", "(+ 1 2)\n; a remark\n;Value: 4").prints(1, "0 of 1 results match");
    check("a.txt", "1 ]=> 1\n;Value: 1\n\n1 ]=> (exit)\nMoriturus te salutat\n").prints(0, ", 0 differ");
    Folder::new().with("a.clj", "(inc 1) ;; => 3").run(&["check", "."]).complains(2, "nothing to check");
}

#[test]
fn a_different_value_is_never_ignored() {
    for (input, answer) in [
        ("2", ";Value: 2."),
        ("1/2", ";Value: .5"),
        ("(/ 1. 3)", ";Value: .33333333"),
        ("\"1.0\"", ";Value: \"1.\""),
        ("\"a  b\"", ";Value: \"a b\""),
        ("'(1 2)", ";Value: (12)"),
        ("(named-lambda (f) 1)", ";Value: #[compound-procedure 12 g]"),
        ("(display 1)", "2\n;Unspecified return value"),
        ("(display 1)", ";Unspecified return value"),
        ("(car 0)", ";Value: 0"),
        ("1", ";Unbound variable: x"),
        ("(error \"one\")", ";other\n;To continue, call RESTART with an option number:"),
    ] {
        check("a.txt", &format!("1 ]=> {input}\n{answer}\n")).prints(1, "0 of 1 results match");
    }
    check("a.scm", "1 ; => 1 2\n(list 1) ; => (1) (2)\n\"a\" ; => \"A\"").prints(1, "0 of 3 results match");
    check("a.scm", "(car 0)\n1 ; => 1").prints(1, "expected: (no error)");
}

#[test]
fn it_never_passes_having_compared_nothing() {
    check("a.scm", "(define x 1)").complains(2, "nothing to check in a.scm");
    check("a.txt", "1 ]=> (+ 1 2)\n").complains(2, "nothing to check");
    sicp(&["check", "."]).complains(2, "nothing to check");
    sicp(&["check", "nowhere.txt"]).complains(2, "cannot read");
}

#[test]
fn each_file_is_fresh_and_may_start_with_the_learners_definitions() {
    let folder = Folder::new()
        .with("a.txt", "1 ]=> (define x 1)\n;Value: x")
        .with("b.txt", "1 ]=> x\n;Value: 1")
        .with("mine.scm", "(define x 1)");
    folder.run(&["check", "a.txt", "b.txt"]).prints(1, ";Unbound variable: x");
    folder.run(&["check", "--load", "mine.scm", "b.txt"]).prints(0, "1 of 1");
    let folder = folder.with("c.scm", "nil ; => ()\n(pair? sample-tree) ; => #t");
    for (flag, matching) in [("--bare", "1 of 2"), ("--mit", "0 of 2")] {
        folder.run(&["check", flag, "c.scm"]).prints(1, matching);
    }
}

#[test]
fn an_endless_input_fails_and_the_rest_go_on() {
    let folder = Folder::new().with("a.scm", "(let loop () (loop)) ; => 1\n(+ 1 1) ; => 2");
    folder.run(&["check", "--timeout", "1", "a.scm"]).prints(1, "time limit").prints(1, "1 of 2 results match");
}

/// Ways to state that `FORM` gives `VALUE`, with the kinds of file that each is found in.
const SHAPES: [(&str, &str); 24] = [
    ("scm md txt", "FORM\n;Value: VALUE"),
    ("scm md txt", "FORM ;Value: VALUE"),
    ("scm md txt", "FORM ; => VALUE"),
    ("scm md txt", "FORM ;; -> VALUE"),
    ("scm md txt", "FORM\n;; ==> VALUE"),
    ("scm md txt", "#| sum |# FORM\n;Value: VALUE"),
    ("scm md txt", "FORM\n#| sum |#\n;Value: VALUE"),
    ("scm md txt", "FORM\n; a remark\n\n;Value 12: VALUE"),
    ("scm md txt", "(define x 1) FORM\n;Value: VALUE"),
    ("scm md txt", ";; FORM\n;; ;Value: VALUE"),
    ("scm md txt", ";; 1 ]=> FORM\n;;\n;; ;Value: VALUE"),
    ("scm", "#|\n1 ]=> FORM\n;Value: VALUE\n|#"),
    ("md txt", "1 ]=> FORM\n\n;Value: VALUE"),
    ("md txt", "2 error> FORM\n;Value: VALUE\nAnd so on."),
    ("md txt", "1 ]=> FORM ;Value: VALUE"),
    ("md txt", "1 ]=&gt; FORM\n;Value: VALUE"),
    ("md txt", "FORM\nwhich gives\n;Value: VALUE"),
    ("md txt", "FORM => VALUE"),
    ("md", "```scheme\nFORM\n```\n\ngives\n\n```\n;Value: VALUE\n```"),
    ("md", "- 1 ]=> FORM\n  ;Value: VALUE"),
    ("md", "1. `1 ]=> FORM`\n2. `;Value: VALUE`"),
    ("md", "`1 ]=> FORM`\n\n`;Value: VALUE`"),
    ("md", "> 1 ]=> FORM\n> ;Value: VALUE"),
    ("md", "Typing `FORM` gives `;Value: VALUE`."),
];

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_one_wrong_result_fails_the_check(kind in "scm|md|txt", picks in prop::collection::vec(0..1000usize, 1..7), wrong in 0..1000usize) {
        let shapes: Vec<&str> = SHAPES.iter().filter(|shape| shape.0.contains(&kind)).map(|shape| shape.1).collect();
        let text = |wrong: Option<usize>| -> String {
            let case = |(index, pick): (usize, &usize)| {
                let value = pick + index + usize::from(wrong == Some(index));
                shapes[pick % shapes.len()].replace("FORM", &format!("(+ {pick} {index})")).replace("VALUE", &value.to_string()) + "\n\n"
            };
            picks.iter().enumerate().map(case).collect()
        };
        let (name, count) = (format!("a.{kind}"), picks.len());
        for (text, code, matched) in [(text(None), 0, count), (text(Some(wrong % count)), 1, count - 1)] {
            let ran = check(&name, &text);
            prop_assert!(ran.code == code && ran.out.contains(&format!("{matched} of {count} results match")), "{text}{ran:?}");
        }
    }
}

#[test]
fn a_result_that_cannot_be_compared_is_listed() {
    check("a.txt", "1 ]=> 1\n;Value: 1\n1 ]=> (+ 1 (* 2 3)\n;Value: 8\n")
        .prints(1, "a.txt:4: not compared: the input of line 3 never closes")
        .prints(1, "1 of 2 results match, 0 differ, 1 not compared");
    check("a.scm", "1 ; => 1\n(list 1\n ;Value: 2\n 2)").prints(1, "a.scm:3: not compared");
    check("a.scm", "(+ 1 2) ; => 3,5").prints(1, "0 of 1");
    Folder::new().with("a.scm", "1 ; => 1").with("b.scm", "{\\rtf1 2}").run(&["check", "."]).complains(2, "b.scm");
}

#[test]
fn a_comment_of_one_datum_gets_a_note_at_most() {
    check("a.scm", "1 ; => 1\n(+ 1 2) ; 4").prints(0, "a.scm:2: note: if the comment `4` is a result");
    check("a.scm", "1 ; => 1\n(+ 1 2) ; 3").is(0, "1 of 1 results match, 0 differ, in 1 file\n");
}

#[test]
fn what_is_only_an_illustration_does_not_fail() {
    let prose = "(define (<name> <parameters>) <body>)\n\n(define (f x)\n\nwords → more → words\n\n(define (g) ...)\n";
    check("a.md", &format!("{prose}\n1 ]=> (+ 1 2)\n;Value: 3\n")).prints(0, "1 of 1");
    check("a.txt", "1 ]=> x\n;Unbound variable: x\n --> input:1:1\n").prints(0, "1 of 1");
    let traced = "1 ]=> (define (f) 1)\n1 ]=> (trace f)\n1 ]=> (f)\n[Entering #[compound-procedure 19 f]]\n[1\n      <== #[compound-procedure 19 f]]\n;Value: 1";
    check("a.txt", traced).prints(0, ", 0 differ");
}

#[test]
fn a_result_that_rests_on_a_bundled_answer_says_so() {
    check("a.scm", "(encode-symbol 'a sample-tree) ; => (0)").complains(0, "huffman.scm: encode-symbol, sample-tree");
    assert_eq!(check("a.scm", "(define (encode-symbol s) s) (encode-symbol 1) ; => 1").err, "");
}
