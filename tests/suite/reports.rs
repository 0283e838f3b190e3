//! Errors that teach: the place, the backtrace and the hints.

use crate::support::{Folder, run_file};

#[test]
fn a_report_has_the_message_the_place_and_a_folded_backtrace() {
    let ran = run_file("(define (f n)\n  (if (= n 0) (car n) (* n (f (- n 1)))))\n(f 50)");
    let expected = "\
;The object 0, passed as the first argument to car, is not the correct type.
 --> a.scm:2:15
  |
2 |   (if (= n 0) (car n) (* n (f (- n 1)))))
  |               ^^^^^^^
backtrace, innermost first:
  f, at a.scm:2:15
  f, at a.scm:2:28 (50 times)
  the top level, at a.scm:3:1
";
    assert_eq!(ran.is(1, "").err, expected);
    let mutual = "(define (a n) (if (= n 0) (error \"x\") (not (b n)))) (define (b n) (not (a (- n 1)))) (a 30)";
    run_file(mutual).complains(1, "(those 2 again, 29 more times)");
    let macros =
        "(define-syntax m (rsc-macro-transformer (lambda (f e) 0)))\n(define (f x) (car x))\n(list (m) (f (m)))";
    assert!(run_file(macros).err.ends_with("  f, at a.scm:2:15\n  the top level, at a.scm:3:11\n"));
}

#[test]
fn the_place_is_in_the_users_code() {
    for (program, place) in [
        ("(define (mine m)\n  (encode m sample-tree))\n(mine '(z))", "a.scm:2:3"),
        ("(define (mine l)\n  (+ 1 (fold + 0 l)))\n(mine '(z))", "a.scm:2:8"),
        ("(define (head x)\n  (car x))\n(define (use x) (+ 1 (head x)))\n(use 5)", "a.scm:2:3"),
        ("(define-syntax twice (syntax-rules () ((_ e) (begin e e))))\n(twice\n  (cdr 1))", "a.scm:3:3"),
        ("(define (f)\n  (guard (e (#f 1))\n    (vector-ref 1 2)))\n(f)", "a.scm:3:5"),
        ("(define (f)\n  (let ((x)) (if)))", "a.scm:2:14"),
        (
            "(define-syntax m (rsc-macro-transformer (lambda (f e) (gc-flip) `(- . ,(cdr f)))))\n(list (m 1)\n (m (car 0)))",
            "a.scm:3:5",
        ),
        ("(define-syntax m (rsc-macro-transformer (lambda (f e)\n (cadr f))))\n(m)", "a.scm:3:1"),
        ("(list \"é\" nowhere)", "a.scm:1:11"),
    ] {
        run_file(program).complains(1, &format!("--> {place}\n"));
    }
    Folder::new()
        .with("a.scm", "(load \"b\")")
        .with("b.scm", "\n(let)")
        .run(&["a.scm"])
        .complains(1, "b.scm:2:1")
        .complains(1, "at a.scm:1:1");
}

#[test]
fn classic_slips_get_a_hint() {
    for (program, hint) in [
        ("(define (area radius) (* radus radius)) (area 1)", "did you mean `radius`?"),
        ("(dispaly 1)", "did you mean `display`?"),
        ("(code-table sample-tree)", "(load \"huffman-tools.scm\")"),
        ("(let ((a 1) (b a)) b)", "`let*`"),
        ("(5)", "write 5 without them"),
        ("(1 + 2)", "write (+ 1 2)"),
        ("(define (f a b) (a * b)) (f 1 2)", "write (* a b)"),
        ("(display square(3))", "write (square 3)"),
        ("(define (f x) (square(x))) (f 3)", "write (square x)"),
        ("(length (1 2 3))", "'(1 2 3)"),
        ("(length (red green))", "'(red green)"),
        ("(make-leaf-set ((a 4) (b 2)))", "'((a 4) (b 2))"),
        ("(define (f a #!optional b . c) a) (f)", "(f a #!optional b . c)"),
        ("(display “hi”)", "curly quote"),
        ("(display ‘a)", "curly quote"),
        ("（+ 1 2）", "full-width"),
        ("(− 2 1)", "dash"),
        ("(display it’s)", "curly quote"),
        ("(define n 1) (set! n (+ n) 1)", "one variable and one value"),
        ("(define (f a (b lazy)) a)", "plain name"),
        ("(display #\\nl)", "such as space, newline"),
        ("(let ([x 1]) x)", "#lang sicp"),
        ("1\n#lang sicp", "before the first form"),
        ("(flatmap list '(1))", "in §2.2.3; (borrow 'flatmap) defines it"),
        ("(let (x 1) x)", "(let ((name value) ...) body)"),
        ("(cond (= 1 2) 3)", "(cond (test result) ... (else result))"),
        ("(if 1 2 3 4)", "(if test consequent alternative)"),
        ("(define f (x) x)", "(define (name parameter ...) body)"),
        ("(define (f x) (cond ((> x 0) 1)) (else 2))", "last clause of a `cond`"),
        ("(if 1 else 2)", "last clause of a `cond`"),
        ("(map delay '(1))", "`delay` is a special form"),
        ("(apply cons-stream '(1 2))", "`cons-stream` is a special form"),
        ("(define (cons-stream a b) (cons a b)) (define (f n) (cons-stream n (f n))) (f 1)", "delays nothing"),
        ("((get 'add '(a b)) 1 2)", "found nothing under add and (a b)"),
        ("(define (f l) (+ (car l) (f (cdr l)))) (f '(1))", "the list is empty"),
        ("(cadr '(1))", "too short"),
        ("(load r.scm)", "(load \"r.scm\")"),
        ("(load 'r.scm)", "(load \"r.scm\")"),
        ("(load \"C:\\Users\\me\\a.scm\")", "forward slashes"),
        ("(load \"code\\new.scm\")", "forward slashes"),
        (
            "(define (apply p a) (error \"Unknown\")) (define apply-in-underlying-scheme apply) (apply 1 2)",
            "loaded twice",
        ),
        ("(encode \"abc\" sample-tree)", "lists of symbols"),
        ("(encode '(\"a\") sample-tree)", "lists of symbols"),
        ("(decode \"0110\" sample-tree)", "lists of symbols"),
    ] {
        let ran = run_file(program);
        assert!(
            ran.code == 1 && ran.err.lines().any(|line| line.starts_with("hint: ") && line.contains(hint)),
            "{program}: {}",
            ran.err
        );
    }
}

#[test]
fn indentation_shows_where_a_parenthesis_is_missing_or_extra() {
    run_file("(define (g x)\n  (let ((y (* x 2))\n    (+ y 1)))\n\n(define (h) 1)\n")
        .complains(1, "a.scm:2:8")
        .complains(1, "a.scm:2:20");
    run_file("(define (g x)\n  (+ x 1)\n\n(define (h) 1)\n").complains(1, "a.scm:1:1").complains(1, "a.scm:2:10");
    run_file("(define (f x)\n  (if (> x 0)\n      1)\n      2))\n")
        .complains(1, ";Unbalanced")
        .complains(1, "a.scm:3:8");
    run_file("(define (f x)\n  (display x))\n  (+ x 1))\n")
        .complains(1, ";Unbound variable: x")
        .complains(1, "a.scm:2:14");
    run_file("(display \"a)\n(display \"b\")\n").complains(1, "a.scm:1:10");
}

#[test]
fn borrowed_huffman_definitions_are_named() {
    let program = "(define (encode-symbol s t) '()) (encode '(a) sample-tree)";
    run_file(program).complains(0, "huffman.scm: encode, sample-tree ");
    assert_eq!(run_file(format!("(load \"huffman.scm\") {program}")).err, "");
    assert_eq!(run_file("(define (f) (weight 1)) (define (weight x) x) (define (g symbols) symbols)").err, "");
    assert_eq!(Folder::new().with("a.scm", program).run(&["-q", "a.scm"]).err, "");
}

#[test]
fn huge_or_cyclic_data_is_cut_short() {
    for data in [
        "(iota 100000)",
        "(make-string 100000 #\\a)",
        "'#0=(#0# . #0#)",
        "(expt 10 10000)",
        "(do ((i 0 (+ i 1)) (x 1 (list x x))) ((= i 99) x))",
    ] {
        let ran = run_file(format!("(symbol->string\n{data})"));
        assert!(ran.code == 1 && ran.err.len() < 1000, "{data}");
    }
    run_file("(display '#0=(1 . #0#)) (define ones (cons-stream 1 ones)) (stream-cdr ones)")
        .is(0, "#0=(1 . #0#)\n;Value: #0={1 . #0#}\n");
}

#[test]
fn a_hint_is_true_or_absent() {
    let hints = |program: &str| -> Vec<String> {
        run_file(program).err.lines().filter_map(|line| line.strip_prefix("hint: ")).map(str::to_owned).collect()
    };
    for caller in ["map", "apply", "for-each", "filter"] {
        let hint = format!("the first argument of `{caller}` must be a procedure, but it is 5");
        assert_eq!(hints(&format!("({caller} 5 '(1))")), [hint]);
    }
    for program in
        ["(paint 5)", "(car 5)", "(get 'a 'b) (put 'a 'b 1) (get 'a 'b) (error \"No method\")", "(car \"a\")"]
    {
        assert_eq!(hints(program), [""; 0], "{program}");
    }
    assert_eq!(hints("(f 5)"), ["`f` is not defined yet"]);
    assert_eq!(hints("(cc 100 5)"), ["the book defines `cc` in §1.2.2"]);
    assert_eq!(hints("(print 1)"), ["there is no `print` here; use `display`"]);
}
