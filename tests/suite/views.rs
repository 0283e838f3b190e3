//! `trace-steps`, `draw-calls` and `draw-environments`. The expected lines and frames are those of the book's figures.

use crate::properties::seeded;
use crate::support::{Folder, Ran, project, sicp, value};
use proptest::prelude::*;
use sicp_scheme::Interpreter;
use unicode_width::UnicodeWidthStr;

fn run(program: &str) -> Ran {
    sicp(&["-q", project("tests/inputs/processes.scm").to_str().unwrap(), "-e", program])
}

#[track_caller]
fn shown(program: &str) -> String {
    let ran = run(program);
    assert!(ran.code == 0 && ran.out.lines().all(|line| line.width() <= 80), "{ran:#?}");
    ran.out
}

/// The lines that are no comments, with `|` between them.
fn steps(program: &str) -> String {
    shown(program).lines().filter(|line| !line.starts_with(';')).collect::<Vec<_>>().join("|")
}

/// Each frame but the global one, as its title and its bindings.
fn frames(forms: &str) -> Vec<String> {
    let text = shown(&format!("(draw-environments {forms})"));
    let plain = |frame: &str| {
        let lines = frame.split('└').next().unwrap().lines();
        let own = lines.filter(|line| !line.trim_start().trim_start_matches(['│', '╎']).starts_with("   "));
        own.map(|line| line.trim_matches(|letter| " ─╌┐│╎".contains(letter))).collect::<Vec<_>>().join("|")
    };
    text.split('┌').skip(2).map(|frame| plain(frame).trim_end_matches('|').to_owned()).collect()
}

#[test]
fn substitution_has_the_lines_of_the_book() {
    assert_eq!(
        steps("(trace-steps '(f 5))"),
        "(f 5)|(sum-of-squares (+ 5 1) (* 5 2))|(sum-of-squares 6 10)|(+ (square 6) (square 10))\
         |(+ (* 6 6) (* 10 10))|(+ 36 100)|136"
    );
    assert_eq!(
        steps("(trace-steps '(f 5) 'normal)"),
        "(f 5)|(sum-of-squares (+ 5 1) (* 5 2))|(+ (square (+ 5 1)) (square (* 5 2)))\
         |(+ (* (+ 5 1) (+ 5 1)) (* (* 5 2) (* 5 2)))|(+ (* 6 6) (* 10 10))|(+ 36 100)|136"
    );
    assert_eq!(
        steps("(trace-steps '(factorial 3) 'calls)"),
        "(factorial 3)|(* 3 (factorial 2))|(* 3 (* 2 (factorial 1)))|(* 3 (* 2 1))|(* 3 2)|6"
    );
    assert_eq!(steps("(trace-steps '(factorial 6) 'calls)").split('|').count(), 12);
    assert_eq!(
        steps("(trace-steps '(fact 6) 'calls)"),
        "(fact 6)|(iter 1 1)|(iter 1 2)|(iter 2 3)|(iter 6 4)|(iter 24 5)|(iter 120 6)|(iter 720 7)|720"
    );
}

#[test]
fn the_exercises_on_the_order_of_evaluation() {
    assert!(shown("(trace-steps '(test 0 (p)))").starts_with("(test 0 (p))\n(test 0 (p))\n; This repeats"));
    assert!(steps("(trace-steps '(test 0 (p)) 'normal)").ends_with("|0"));
    assert!(shown("(trace-steps '(gcd 206 40))").ends_with("remainder 4\n"));
    assert!(shown("(trace-steps '(gcd 206 40) 'normal)").ends_with("remainder 18\n"));
}

#[test]
fn procedures_as_values_and_the_huffman_code_in_steps() {
    insta::assert_snapshot!(shown(
        "(trace-steps '(kar (kons 1 2))) (trace-steps '(((add-1 one) inc) 0))
         (trace-steps '((lambda (g) (lambda (square) (g square))) (lambda (x) (square x))))
         (trace-steps '(decode sample-message sample-tree) 'calls)
         (trace-steps '(generate-huffman-tree '((a 4) (b 2) (c 1) (d 1))) 'calls)"
    ));
}

#[test]
fn effects_and_errors_wait_for_their_turn() {
    let program = "(trace-steps '(list (car '()) (begin (display \"right\") (square 2)) (* 2 3)))";
    run(program).complains(1, "first argument to car").prints(1, "6)\nright\n").prints(1, "(list (car '()) 4 6)\n");
    run(program).prints(1, "; This failed: (car '())\n");
    let racket = "#lang sicp\n(trace-steps '(list (begin (display 1) 1) (begin (display 2) 2)))";
    Folder::new().with("a.rkt", racket).run(&["a.rkt"]).prints(0, "\n1\n(list 1 (begin (display 2) 2))\n2\n");
}

#[test]
fn substitution_stops_at_assignment() {
    for expression in ["((make-withdraw 9) 1)", "(map set-car! '((1)) '(2))", "(call/cc list)"] {
        let text = shown(&format!("(trace-steps '{expression})"));
        assert!(text.contains("§3.1.3") && text.contains("draw-environments"), "{text}");
    }
}

#[test]
fn call_trees_count_as_the_book_does() {
    assert!(shown("(draw-calls '(fib 5))").ends_with("; 15 calls of fib, greatest depth 5\n"));
    assert!(shown("(draw-calls '(fib 2))").starts_with("(fib 2) → 1\n├ (fib 1) → 1\n└ (fib 0) → 0\n"));
    assert!(shown("(draw-calls '(count-change 11))").contains("cc 55"));
    // fib(n) makes 2 fib(n + 1) - 1 calls.
    let large = shown("(draw-calls '(fib 15))");
    assert!(large.contains("is cut") && large.contains("1973 calls") && large.lines().count() < 205);
}

#[test]
fn frames_are_those_of_the_books_figures() {
    assert_eq!(frames("'(square 5)"), ["E1 → global (square, finished)|x: 5"]);
    let bindings: Vec<String> = frames("'(f 5)").iter().map(|frame| frame.split_once(")|").unwrap().1.into()).collect();
    assert_eq!(bindings, ["a: 5", "x: 6|y: 10", "x: 10", "x: 6"]);
    let first = "'(define w1 (make-withdraw 100))";
    assert!(shown(&format!("(draw-environments {first})")).contains("w1: P2 → E1"));
    assert_eq!(
        frames(&format!("{first} '(w1 50)")),
        ["E1 → global (make-withdraw)|balance: 50", "E2 → E1 (lambda, finished)|amount: 50"]
    );
    assert_eq!(
        frames(&format!("{first} '(w1 50) '(define w2 (make-withdraw 100))")),
        ["E1 → global (make-withdraw)|balance: 50", "E3 → global (make-withdraw)|balance: 100"]
    );
    let root = frames("'(root 2)");
    assert!(root[0].ends_with("|x: 2|good-enough?: P3 → E1|improve: P4 → E1|iterate: P5 → E1"), "{root:?}");
    assert!(root.iter().filter(|frame| frame.contains("guess:")).all(|frame| frame.contains(" → E1 (")));
    assert_eq!(frames("'(case 1 ((1) (let ((y 2)) y)))"), ["E1 → global (let, finished)|y: 2"]);
}

#[test]
fn shared_pairs_and_frames_that_were_not_recorded() {
    insta::assert_snapshot!(shown(
        "(define w (make-withdraw 9)) (draw-environments '(define x (list 'a 'b)) '(define z (cons x x)) '(w 2))"
    ));
}

#[test]
fn the_learners_definitions_are_untouched() {
    let setup = "(define w (make-withdraw 100)) (define x (list 1)) (define n 1) (put 'a 'b 1)
        (define t (make-equal-hash-table))";
    let changes = "(begin (w 10) (set-car! x 2) (set! n 2) (put 'a 'b 2) (hash-table-set! t 1 1) (eval '(define n 3) user-initial-environment))";
    let views = format!(
        "(draw-environments '(define-syntax n (syntax-rules ())) '(define n 4) '{changes}) (draw-calls '{changes})"
    );
    assert!(
        shown(&format!("{setup} {views} (write (list (w 0) x n (get 'a 'b) (hash-table-size t)))"))
            .ends_with("(100 (1) 1 1 0)")
    );
}

#[test]
fn endless_processes_stop_at_a_stated_limit() {
    for (program, note) in [
        ("(trace-steps '(deeper 0))", "limit of 200 lines"),
        ("(trace-steps '(deeper 0) 5)", "limit of 5 lines"),
        ("(trace-steps '(square (deeper 0)) 'calls)", "250000 applications"),
        ("(trace-steps '(iota 10000))", "5000 parts"),
        ("(draw-calls '(p))", "limit of 100000 levels"),
        ("(draw-environments '(p))", "limit of 250000 frames"),
        ("(draw-environments '(factorial 50))", "Of 50 frames, the first 20 and the last 20"),
    ] {
        assert!(shown(program).contains(note), "{program}");
    }
}

#[test]
fn an_error_shows_how_far_it_got() {
    run("(draw-environments '(f 'a))").prints(1, "┌─ E1 → global (f) ─┐").complains(1, "processes.scm:5:");
    run("(draw-calls '(+ (f 'a) (square 2)))").prints(1, "(f 'a)\n(square 2) → 4\n").complains(1, "correct type");
    run("(trace-steps (f 5))").complains(1, "needs a quote: '(f 5)");
    run("(draw-environments)").complains(1, "--model");
}

#[test]
fn text_stays_text_in_svg() {
    for view in ["draw-calls", "draw-environments"] {
        let folder = Folder::new();
        folder
            .run(&["-q", "-e", &format!("(define (<b> x) \"</text>&\") ({view} '(<b> \"<i>\") \"p.svg\")")])
            .is(0, "");
        let svg = folder.read("p.svg");
        assert!(svg.contains("&lt;b&gt;") && svg.contains("&lt;/text&gt;&amp;") && !svg.contains("<i>"), "{svg}");
    }
}

#[test]
fn on_the_model_a_procedure_can_draw_the_present_state() {
    let program = "(define (down n) (if (= n 0) (begin (draw-environments) 0) (+ n (down (- n 1))))) (down 2)";
    let ran = sicp(&["--model", "-e", program]);
    ran.prints(0, "┌─ E1 → global (down) ─┐\n   │ n: 2").prints(0, "┌─ E3 → global (down) ─┐\n   │ n: 0");
    sicp(&["--model", "-e", "(define (f x) (x 1)) (f 5)"]).complains(1, "-e:1:15").complains(1, "its value is 5");
}

/// Numeric expressions whose few names shadow each other and the top-level `square`.
fn expression() -> impl Strategy<Value = String> {
    const SHAPES: [&str; 14] = [
        "(+ A B)",
        "(sum-of-squares A 1)",
        "(if (< A B) C 7)",
        "(cond ((odd? A) B) ((and (> x 1) (or #f y)) C) (else 3))",
        "(let ((x A) (y B)) C)",
        "(let* ((y A) (x B)) C)",
        "((lambda (x . more) (+ A (length more))) B C)",
        "(((lambda (h) (lambda (square) (h (+ square A)))) (lambda (y) (square (remainder B 9)))) C)",
        "(let () (define (h y) A) (define z (h B)) (define (k) (+ z x)) (+ (k) C))",
        "(let loop ((n 2) (x A)) (if (= n 0) x (loop (- n 1) B)))",
        "(case (modulo A 3) ((0) B) ((1 5) C) (else 0))",
        "(kar (kons A B))",
        "(apply + (map (lambda (x) A) (cons B '(1))))",
        "(stream-car (stream-cdr (cons-stream A (cons-stream B (car '())))))",
    ];
    let any = "[0-9xy]".prop_recursive(3, 12, 3, |inner| {
        (0..SHAPES.len(), [inner.clone(), inner.clone(), inner])
            .prop_map(|(shape, [a, b, c])| SHAPES[shape].replace('A', &a).replace('B', &b).replace('C', &c))
    });
    any.prop_filter("a combination", |text| text.starts_with('('))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn each_line_of_a_trace_has_the_same_value(expression in expression(), option in "'applicative|'normal|'calls") {
        let mut scheme = Interpreter::new();
        let definitions = std::fs::read_to_string(project("tests/inputs/processes.scm")).unwrap();
        let expected = value(&mut scheme, &format!("{definitions} (define x 4) (define y 5) {expression}"));
        value(&mut scheme, &format!("(trace-steps '{expression} {option} 300)"));
        let trace = scheme.take_output();
        let lines = trace.lines().take_while(|line| !line.starts_with("; Applications") && !line.starts_with("; Stopped"));
        let code: String = lines.map(|line| format!("\n{}", line.trim_start_matches("; "))).collect();
        for form in code.split("\n(").skip(1).map(|form| format!("({}", form.split("\n").take_while(|line| line.parse::<i128>().is_err()).collect::<Vec<_>>().join("\n"))) {
            let found = value(&mut scheme, &form);
            prop_assert!(form.starts_with("(define") || found == expected, "{form} is {found}, not {expected}\n{trace}");
        }
        prop_assert!(trace.contains("; Stopped") || code.ends_with(&format!("\n{expected}")), "{trace}");
    }
}
