//! Where Racket files are treated differently from Racket, on purpose. `programs` has where they are not.

use crate::support::{Folder, run_file};

#[test]
fn what_racket_refuses_but_ran_before_still_runs() {
    run_file("#lang racket\n(define x (list 1)) (define x (list 2)) (set-car! x 3) x").is(0, "'(3)\n");
    let folder = Folder::new()
        .with("open.rkt", "#lang racket\n(define (cube x) 'shared) (define (own) 'theirs)")
        .with("a.rkt", "#lang racket\n(require \"open.rkt\") (define (own) 'mine) (list (cube 1) (own))")
        .with("b.rkt", "#lang racket\n(own)");
    folder.run(&["a.rkt", "b.rkt"]).is(0, "'(shared mine)\n'mine\n");
}

#[test]
fn the_repl_loads_a_module_with_its_own_names_only() {
    let library = "#lang racket\n(provide f) (define (helper) (remove 1 '(1 1))) (define (f) (helper))";
    let folder = Folder::new().with("m.rkt", library);
    folder.pipe(&["-q"], "(load \"m.rkt\") (write (list (f) (helper) (remove odd? '(1 2))))").is(0, "((1) (1) (2))");
}

#[test]
fn what_is_not_there_is_said_by_name() {
    for (program, code, said) in [
        ("(require racket/gui)", 0, "racket/gui is not here"),
        ("(require (only-in racket/base make-semaphore))", 0, "`make-semaphore` of racket/base is not here"),
        ("(send a b)", 1, "`send` is a part of Racket"),
        ("(define-logger mine)", 1, "`define-logger` is a part of Racket"),
        ("(require sicp-pict) (escher)", 1, "`escher` is a part of Racket"),
        ("(define (f #:key k) k)", 1, "keyword parameters"),
        ("(sort '(1) < #:other 1)", 1, "#:other"),
        ("(struct a (b) #:guard car)", 1, "#:guard"),
        ("(match 1 [(regexp \"a\") 1])", 1, "regexp"),
        ("(module+ other 1)", 0, "not other"),
        ("(require \"missing.rkt\")", 1, "missing.rkt"),
        ("(require \"a.scm\")", 1, "in a circle"),
    ] {
        run_file(format!("#lang racket\n{program}")).complains(code, said);
    }
}
