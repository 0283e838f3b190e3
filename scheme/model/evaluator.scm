;;; The environment model of evaluation (§3.2), as an `eval` and an `apply` (§4.1.1).
;;;
;;; `sicp --model` runs whole programs on this, and `draw-environments` draws the
;;; frames that it makes. `syntax.scm` says what expressions look like, and
;;; `environments.scm` what frames do.
;;;
;;; It borrows its control from the Scheme that it is written in. A call in tail
;;; position there is one here, so loops take no space, and continuations and
;;; errors need no code at all.

(%use "model/syntax" "model/environments")
(%export run run-in apply-compound)

(define apply-in-underlying-scheme apply)

(define (eval exp env)
  (case (kind exp)
    ((local) (lookup-variable-value (target exp) env (site exp)))
    ((global) (lookup-global-value (target exp) env (site exp)))
    ((call) (eval-combination exp env))
    ((constant) (constant-value exp))
    ((if cond) (eval-clauses (clauses exp) (alternative exp) env))
    ((begin) (eval-sequence (subexpressions exp) env))
    ((and) (eval-and (subexpressions exp) env))
    ((or) (eval-or (subexpressions exp) env))
    ((let let*) (eval-let exp env))
    ;; Evaluating a lambda expression pairs its code with the present environment.
    ((lambda) (make-procedure exp env apply-compound))
    ((define-local set-local) (set-variable-value! (target exp) (eval (assigned-value exp) env) env))
    ((set-global) (set-global-value! (target exp) (eval (assigned-value exp) env) env (site exp)))
    ((define-global) (define-global! (target exp) (eval (assigned-value exp) env) env))))

;; What is not one of ours is a primitive. So is a call that must fail, or that `trace` wants to hear of.
(define (apply procedure arguments)
  (if (%ready-for? procedure arguments)
      (apply-compound procedure arguments)
      (apply-in-underlying-scheme procedure arguments)))

;; The new frame hangs from the procedure's environment, not from the caller's.
(define (apply-compound procedure arguments)
  (let ((exp (procedure-lambda procedure)))
    (eval-body (body exp)
               (extend-environment (lambda-parameters exp)
                                   (parameter-values exp arguments values)
                                   (locals exp)
                                   (procedure-environment procedure)
                                   procedure))))

(define (eval-body exp env)
  (let ((watcher (world-watcher (frame-world env))))
    (if watcher
        (watcher env (lambda () (eval exp env)))
        (eval exp env))))

(define (eval-combination exp env)
  (let ((parts (list-of-values (subexpressions exp) (backwards? exp) env)))
    (note-whereabouts! (site exp) (car parts) env)
    (apply (car parts) (cdr parts))))

;; The language leaves the order open (exercise 4.1). MIT Scheme goes from right to left, and Racket the other way.
(define (list-of-values exps backwards? env)
  (cond ((null? exps) '())
        (backwards?
         (let ((rest (list-of-values (cdr exps) #t env)))
           (cons (eval (car exps) env) rest)))
        (else
         (let ((first (eval (car exps) env)))
           (cons first (list-of-values (cdr exps) #f env))))))

;; A `let` is a call of a procedure that has no name, so it makes a frame too.
(define (eval-let exp env)
  (let ((values (list-of-values (map cdr (let-bindings exp)) (backwards? exp) env)))
    (note-whereabouts! (let-site exp) #f env)
    (eval-body (body exp) (extend-environment (map car (let-bindings exp)) values (locals exp) env #f))))

(define (eval-clauses clauses alternative env)
  (cond ((null? clauses) (eval alternative env))
        ((eval (caar clauses) env) (eval (cdar clauses) env))
        (else (eval-clauses (cdr clauses) alternative env))))

(define (eval-sequence exps env)
  (cond ((null? (cdr exps)) (eval (car exps) env))
        (else (eval (car exps) env)
              (eval-sequence (cdr exps) env))))

(define (eval-and exps env)
  (if (null? (cdr exps))
      (eval (car exps) env)
      (and (eval (car exps) env) (eval-and (cdr exps) env))))

(define (eval-or exps env)
  (if (null? (cdr exps))
      (eval (car exps) env)
      (or (eval (car exps) env) (eval-or (cdr exps) env))))

;; A top-level form comes from the expander as a procedure of no arguments.
(define (run-in env form) (eval (%reflect-form form) env))

(define (run form) (run-in the-global-environment form))
