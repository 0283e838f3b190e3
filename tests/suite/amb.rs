//! `amb` and `try-again` (§4.3).

use crate::support::{Folder, run_file};

const REQUIRE: &str = "(define (require p) (if (not p) (amb)))";

#[test]
fn a_files_own_require_wins_even_above_its_definition() {
    let pick = "(define (pick) (let ((n (amb 1 2 3))) (require (even? n)) n))";
    run_file(format!("#lang sicp\n{pick} {REQUIRE} (pick)")).is(0, "2\n");
    run_file(format!("#lang sicp\n(require (even? 1)) {REQUIRE}")).complains(1, "define it before its use");
}

#[test]
fn a_parser_that_needs_operands_from_the_left_gets_a_hint() {
    let parser = format!(
        "{REQUIRE} (define words '(the cat))
         (define (word w) (require (eq? (car words) w)) (set! words (cdr words)) w)
         (list (word 'the) (word 'cat))"
    );
    run_file(&parser).complains(1, "from right to left here").complains(1, "#lang sicp");
    run_file(format!("#lang sicp\n{parser}")).is(0, "(the cat)\n");
}

#[test]
fn going_back_into_an_earlier_form_is_mentioned() {
    let program = "(define x (amb 1 2)) (amb) (display x)";
    run_file(program).is(0, ";Value: x\n2").complains(0, "went back into an earlier form");
    assert_eq!(run_file(format!("#lang sicp\n{program}")).is(0, "2").err, "");
}

#[test]
fn try_again_gives_the_next_value() {
    let ran = Folder::new().pipe(&[], "(list (amb 1 2)) try-again try-again (define try-again 7) try-again");
    ran.prints(0, ";Value: (1)\n;Value: (2)\n;;; There are no more values\n").prints(0, ";Value: 7\n");
}
