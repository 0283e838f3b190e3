//! What must always hold: see `docs/architecture.md`. The tests for "no panic" are in `properties`,
//! and for "MIT is the reference" in `programs`.

use crate::support::value;
use sicp_scheme::{Error, Interpreter, Options};
use std::time::Duration;

fn limited(stack_mib: usize, heap_mib: usize) -> Interpreter {
    let mut options = Options::default();
    (options.stack_mib, options.heap_mib) = (stack_mib, heap_mib);
    Interpreter::with_options(&options)
}

#[test]
fn code_that_has_run_sees_any_inlined_name_redefined() {
    let calls = "+ 1 2|+ 1 2 3|- x 1|* x x|/ 4 2|quotient 4 2|remainder 4 2|modulo 4 2|1+ 1|square 2|abs 1|= x 1|< x 2|> 2 x|<= x x|>= x 0|zero? 0|\
                 odd? x|even? 2|not #f|not (< 2 x)|eq? x x|null? '()|pair? p|symbol? 'a|number? x|car p|cdr p|cadr p|caddr p|cddr p|cons 1 2|\
                 list 1 2|set-car! p 1|vector-ref (vector 1) 0|vector-length (vector)|length p|memq 1 p|force (delay 1)|inc x|apply + p|map - p";
    for call in calls.split('|') {
        let name = call.split(' ').next().unwrap();
        let mut scheme = Interpreter::new();
        let uses = format!(
            "(define (tail x p) ({call})) (define (inner x p) (vector ({call}))) (define (test x p) (if ({call}) 'yes 'no)) (define (either x p) (or ({call}) 'other))"
        );
        let all = "(let ((p '(1 2 3))) (vector (tail 1 p) (inner 1 p) (test 1 p) (either 1 p)))";
        value(&mut scheme, &format!("{uses} {all} (define ({name} . arguments) 'mine)"));
        assert_eq!(value(&mut scheme, all), "#(mine #(mine) yes mine)", "{call}");
        value(&mut scheme, &format!("(set! {name} (lambda arguments #f))"));
        assert_eq!(value(&mut scheme, all), "#(#f #(#f) no other)", "{call}");
    }
}

#[test]
fn a_redefined_keyword_affects_later_code_only() {
    let program = "(define (earlier) (delay 1)) (define (delay x) 'mine) (list (promise? (earlier)) (delay 1))";
    assert_eq!(value(&mut Interpreter::new(), program), "(#t mine)");
}

#[test]
fn system_and_book_procedures_ignore_redefinitions() {
    let mut scheme = Interpreter::new();
    value(
        &mut scheme,
        "(define (reverse x) 'mine) (set! cons 'mine) (define + -) (define (apply f x) 'mine) (eval '(define (car x) 'mine) system-global-environment)",
    );
    assert_eq!(
        value(&mut scheme, "(list (map inc '(1 2)) `(,@'(1) 2) (stream-head (cons-stream 1 '()) 1) (car 0))"),
        "((2 3) (1 2) (1) mine)"
    );
}

#[test]
fn tail_calls_take_no_stack() {
    let next = "(loop (- n 1))";
    for body in [
        format!("(cond (#f 1) (else {next}))"),
        format!("(case n ((a) 1) (else {next}))"),
        format!("(and #t (or #f (when #t (let* ((a 1)) (begin 1 {next})))))"),
        format!("(let inner ((i 0)) (if (= i 1) {next} (inner 1)))"),
        format!("(call/cc (lambda (k) {next}))"),
        "(cond ((- n 1) => loop))".to_owned(),
        "(apply loop (list (- n 1)))".to_owned(),
        "(call-with-values (lambda () (- n 1)) loop)".to_owned(),
        "(car (list n))".to_owned(),
    ] {
        let program = format!(
            "(define (loop n) (if (eqv? n 0) 'done {body})) (loop 1) (define (car x) (loop (- (first x) 1))) (loop 100000)"
        );
        assert_eq!(value(&mut limited(1, 8), &program), "done", "{body}");
    }
    let through_eval =
        "(define (loop n) (if (= n 0) 'done (eval `(loop ,(- n 1)) user-initial-environment))) (loop 50000)";
    assert_eq!(value(&mut limited(1, 8), through_eval), "done");
}

#[test]
fn recursion_goes_two_million_deep_and_then_stops_cleanly() {
    let mut scheme = Interpreter::new();
    assert_eq!(
        value(&mut scheme, "(define (count-up n) (if (= n 0) 0 (+ 1 (count-up (- n 1))))) (count-up 2000000)"),
        "2000000"
    );
    let mut small = limited(4, 2);
    for runaway in ["(+ 1 (f))", "(+ 1 (call/cc (lambda (k) (f))))"] {
        let outcome = limited(4, 64).eval(&format!("(define (f) {runaway}) (f)"));
        assert_eq!(outcome, Err(Error::TooDeep));
    }
    assert_eq!(small.eval("(define kept 1) (define (f) (+ 1 (f))) (f)"), Err(Error::TooDeep));
    assert_eq!(small.eval("(let grow ((l '())) (grow (cons l l)))"), Err(Error::OutOfMemory));
    assert_eq!(value(&mut small, "(+ kept (length (iota 1000)))"), "1001");
}

#[test]
fn nothing_recurses_without_bound_on_a_small_rust_stack() {
    let work = || {
        let mut scheme = Interpreter::new();
        let deep = format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000));
        assert_eq!(value(&mut scheme, &format!("(define a '{deep}) (gc-flip) (equal? a (tree-copy a))")), "#t");
        assert_eq!(value(&mut scheme, "a"), deep);
        for (open, close) in [
            ("(+ 0 ", ")"),
            ("(let ((x 1)) ", ")"),
            ("(let loop () ", ")"),
            ("((lambda () ", "))"),
            ("(cond (#f 0) (else ", "))"),
            ("(car `(,", "))"),
            ("(do () (#t ", "))"),
        ] {
            let nest = |depth: usize| format!("{}1{}", open.repeat(depth), close.repeat(depth));
            let deepest = (1..).find(|&depth| scheme.eval(&nest(depth)).is_err()).unwrap();
            assert!(deepest > 60, "{open}");
            assert_eq!(
                scheme.eval(&nest(100_000)),
                Err(Error::Runtime("Limit exceeded: expressions may nest at most 300 deep".into()))
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(if cfg!(windows) { 2 << 20 } else { 1 << 20 })
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn continuations_and_errors_pass_through_procedures_that_call_procedures() {
    for call in [
        "(map f '(1))",
        "(sort '(1 2) f)",
        "(force (delay (f)))",
        "(dynamic-wind list f list)",
        "(vector-map f #(1))",
        "(hash-table-update!/default (make-equal-hash-table) 1 f 0)",
    ] {
        let mut scheme = Interpreter::new();
        assert_eq!(
            value(
                &mut scheme,
                &format!("(call/cc (lambda (f) {call})) (call/cc (lambda (k) (define (f . x) (k 'out)) {call}))")
            ),
            "out"
        );
        assert_eq!(value(&mut scheme, &format!("(define (f . x) (raise 'up)) (guard (e (#t e)) {call})")), "up");
    }
}

#[test]
fn any_loop_can_be_interrupted() {
    for endless in [
        "(let loop () (loop))",
        "(define (f) (f)) (sort '(1 2) (lambda (a b) (f)))",
        "(let ((k (call/cc values))) (k k))",
        "(parallel-execute (lambda () (do () (#f))))",
        "(sleep-current-thread 1e9)",
        "(apply + (map / (iota 400000 1)))",
        "(let ((n (expt 7 5000000))) (do () (#f) (number->string n)))",
        "(list-tail '#0=(1 . #0#) (expt 10 15))",
    ] {
        let mut scheme = Interpreter::new();
        value(&mut scheme, "(define kept 1)");
        let interrupter = scheme.interrupter();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(30));
            interrupter.interrupt();
        });
        assert_eq!(scheme.eval(endless), Err(Error::Interrupted));
        assert_eq!(value(&mut scheme, "kept"), "1");
    }
}

#[test]
fn garbage_of_every_kind_is_freed() {
    let mut scheme = limited(1, 2);
    value(
        &mut scheme,
        "(define (from n) (cons-stream n (from (+ n 1)))) (define (times n f) (do ((i 0 (+ i 1))) ((= i n) 'done) (f i)))",
    );
    for (program, expected) in [
        ("(times 500000 (lambda (i) (let ((ring (list i i))) (set-cdr! (cdr ring) ring))))", "done"),
        ("(times 20000 (lambda (i) (* i (expt 3 5000))))", "done"),
        (
            "(times 10000 (lambda (i) (eval '(letrec ((a (lambda () b)) (b (lambda () a))) '(a b)) system-global-environment)))",
            "done",
        ),
        ("(stream-ref (from 0) 500000)", "500000"),
        ("(let ((s (from 0))) (+ 1 (stream-ref (stream-map 1+ s) 500000)))", "500002"),
        ("(force (let chain ((n 500000)) (if (= n 0) (delay 'end) (delay-force (chain (- n 1))))))", "end"),
    ] {
        assert_eq!(value(&mut scheme, program), expected);
    }
}

#[test]
fn interpreters_share_nothing() {
    let (mut one, mut other) = (Interpreter::new(), Interpreter::new());
    value(&mut one, "(define x 1) (put 'a 'b 1) (define (car x) 0) (display \"one\")");
    assert_eq!(value(&mut other, "(display \"other\") (list (get 'a 'b) (car '(1)))"), "(#f 1)");
    assert_eq!(other.eval("x"), Err(Error::Runtime("Unbound variable: x".into())));
    assert_eq!(
        (one.take_output(), other.take_output(), one.take_output()),
        ("one".into(), "other".into(), String::new())
    );
}

#[test]
fn the_api_gives_typed_values_and_errors() {
    let mut scheme = Interpreter::new();
    assert_eq!(scheme.eval("1/4").unwrap().as_f64(), Some(0.25));
    assert_eq!(scheme.eval("(expt 2 62)").unwrap().as_i64(), Some(1 << 62));
    assert_eq!(scheme.eval("\"a\\nb\"").unwrap().as_str(), Some("a\nb"));
    assert_eq!(scheme.eval("(null? 1)").unwrap().as_bool(), Some(false));
    assert_eq!(scheme.eval("(if)"), Err(Error::Syntax("Ill-formed syntax: (if)".into())));
    assert_eq!(scheme.eval("(exit 3)"), Err(Error::Exit(3)));
    assert!(scheme.eval("(define level 1) (fluid-let ((level 2)) (car 0))").is_err());
    assert_eq!(value(&mut scheme, "level"), "1");
}
