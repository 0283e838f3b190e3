//! Each stated limit: what is below it works, and past it the REPL gives a clear error and goes on.

use crate::support::{Folder, run_file};

#[test]
fn the_repl_survives_each_limit() {
    let nested = |depth: usize| format!("{}0{}", "(+ 1 ".repeat(depth), ")".repeat(depth));
    for (input, message) in [
        (format!("{}{}", "(".repeat(3_000_000), ")".repeat(3_000_000)), "data may nest at most 1000000 deep"),
        (nested(10_001), "expressions may nest at most 10000 deep"),
        ("(expt 7 (expt 10 12))".into(), "at most 16777216 bits"),
        ("(arithmetic-shift 1 (expt 10 12))".into(), "at most 16777216 bits"),
        ("#e1e999999999".into(), "at most 16777216 bits"),
        ("(/ (expt 2 2000000) (- (expt 2 1500000) 1))".into(), "at most 1048576 bits"),
        ("(let ((n (expt 2 1500000))) (+ (/ (+ n 1)) (/ (- n 1))))".into(), "at most 1048576 bits"),
        ("(let ((n (expt 2 1500000))) (* (/ (+ n 1) 7) (/ 5 (- n 1))))".into(), "at most 1048576 bits"),
        ("(make-vector 100000000000 0)".into(), "Aborting!: out of memory"),
        ("(make-string 100000000000)".into(), "Aborting!: out of memory"),
        ("(iota 100000000000)".into(), "Aborting!: out of memory"),
        ("(define-syntax m (syntax-rules () ((_ x) (m (x))))) (m 1)".into(), "does a macro never stop?"),
        ("(define-syntax m (syntax-rules () ((_ x) (list (m x))))) (m 1)".into(), "nest at most 10000 deep"),
        ("(define-syntax m (rsc-macro-transformer (lambda (form env) form))) (m)".into(), "does a macro never stop?"),
        ("(define-syntax m (rsc-macro-transformer (lambda (f e) (list '- f)))) (m)".into(), "does a macro never stop?"),
        ("(eval '#0=(list #0#) system-global-environment)".into(), "nest at most 10000 deep"),
    ] {
        let ran = Folder::new().pipe(&[], format!("(define kept 1)\n{input}\nkept"));
        assert!(ran.prints(0, message).out.ends_with(";Value: 1\n") && ran.out.len() < 2000, "{message}");
    }
    run_file(nested(9_990)).is(0, ";Value: 9990\n");
}

#[test]
fn numbers_strings_and_symbols_count_towards_the_heap() {
    for item in ["(expt 7 10000)", "(make-string 1000)", "(string->symbol (string (length l) (make-string 9999 #\\a)))"]
    {
        Folder::new()
            .run(&["--heap", "4", "-e", &format!("(let grow ((l '())) (grow (cons {item} l)))")])
            .complains(1, ";Aborting!: out of memory");
    }
}

#[test]
fn long_forms_are_not_deep_ones() {
    let each = |piece: fn(usize) -> String| (0..15_000).map(piece).collect::<String>();
    run_file(format!("(define (f x) (cond {})) (f 14999)", each(|i| format!("((= x {i}) {i})"))))
        .is(0, ";Value: 14999\n");
    run_file(format!("(let () {} (+ {}))", each(|i| format!("(define a{i} {i})")), each(|i| format!("a{i} "))))
        .is(0, ";Value: 112492500\n");
    let one = "(define-syntax one (er-macro-transformer (lambda (form rename compare) 1)))";
    run_file(format!("{one} (+ {})", "(one) ".repeat(500))).is(0, ";Value: 500\n");
    run_file("(apply (lambda all (length all)) (iota 300000))").is(0, ";Value: 300000\n");
}

#[test]
fn a_result_that_cannot_fit_is_refused_and_steps_on_the_way_are_freed() {
    let run = |program: &str| Folder::new().run(&["--heap", "8", "-e", program]);
    for call in ["string->list (make-string", "string->vector (make-string", "vector->list (make-vector"] {
        let size = if call.contains("make-string") { 2_000_000 } else { 1_000_000 };
        run(&format!("(begin ({call} {size})) (exit 7))")).complains(1, ";Aborting!: out of memory");
    }
    let cycle = "(let ((f (eval `(lambda () ',(make-vector 999 0)) (the-environment)))) (vector-set! (f) 0 f))";
    let cycle = cycle.replace("(the-environment)", "system-global-environment");
    run(&format!("(do ((i 0 (+ i 1))) ((= i 5000) i) {cycle})")).is(0, "5000\n");
}

/// 20000! has 77,338 digits. Keeping each partial product would take 300 MB.
#[cfg(target_os = "linux")]
#[test]
fn a_long_product_or_sum_keeps_only_its_last_step() {
    let program = "(display (string-length (number->string (apply * (iota 20000 1)))))
                   (apply + (map / (iota 30000 1)))
                   (call-with-input-file \"/proc/self/status\" (lambda (port) (display (read-string 9999 port))))";
    let ran = Folder::new().run(&["-e", program]);
    let peak = ran.prints(0, "77338").out.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
    assert!(peak.parse::<usize>().unwrap() < 100_000, "{peak} kB");
}
