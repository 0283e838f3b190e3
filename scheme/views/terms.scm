;;; Terms: expressions that are part of the way through the substitution model (§1.1.5).
;;;
;;; Nothing is really substituted until a term is spelled, so nothing can be captured. A term keeps
;;; its expression and an environment of what stands for each variable: a value, or in normal
;;; order another term. Its *parts* are the subexpressions that may be rewritten before it is.

(%use "model/syntax" "model/environments" "pictures/text")
(%export done? make-done done-value done-name term? term-exp term-env term-parts term-callers with-parts
         make-redex redex? redex-term redex-next? active instantiate small? plain?
         library-call? case? case-data definition?)

;; A value, with the name by which it was written, if that is how to show it.
(define-record-type done (make-done value name) done?
  (value done-value)
  (name done-name))

;; `callers` are the lambda expressions whose application has led to it.
(define-record-type term (make-term exp env parts callers) term?
  (exp term-exp)
  (env term-env)
  (parts term-parts)
  (callers term-callers))

;; Marks a term that the coming step rewrites. `next?` says that a real evaluation would come to it first.
(define-record-type redex (make-redex term next?) redex?
  (term redex-term)
  (next? redex-next?))

(define (with-parts term parts) (make-term (term-exp term) (term-env term) parts (term-callers term)))

(define (definition? exp) (eq? (kind exp) 'define-local))

(define (active exp)
  (case (kind exp)
    ((call) (subexpressions exp))
    ((if cond) (list (caar (clauses exp))))
    ((and or begin) (let ((first (car (subexpressions exp))))
                      (list (if (definition? first) (assigned-value first) first))))
    ((let let*) (map cdr (let-bindings exp)))
    ((set-local set-global define-global) (list (assigned-value exp)))
    (else '())))

;; `applier` is for the procedures that it makes.
(define (instantiate exp env callers applier)
  (let term-of ((exp exp))
    (define (unevaluated) (make-term exp env (map term-of (active exp)) callers))
    (case (kind exp)
      ((constant) (make-done (constant-value exp) #f))
      ((lambda) (make-done (make-procedure exp env applier) #f))
      ((local) (let ((value (cdr (find-binding (target exp) env))))
                 (cond ((%missing? value) (unevaluated)) ((term? value) value) (else (make-done value #f)))))
      ((global) (let ((value ((world-reader (frame-world env)) (target exp))))
                  (if (or (%missing? value) (and (small? value) (not (eqv? (%cell-owner (target exp)) 0))))
                      (unevaluated)
                      (make-done value (%cell-name (target exp))))))
      ((and or begin) (if (null? (cdr (subexpressions exp))) (term-of (car (subexpressions exp))) (unevaluated)))
      ((if cond) (if (null? (clauses exp)) (term-of (alternative exp)) (unevaluated)))
      (else (if (library-call? exp '%delay)
                (make-done (%delay (done-value (term-of (cadr (subexpressions exp))))) #f)
                (unevaluated))))))

;;; Values

;; Whether it can be written after a quote. (spend!) is called for each piece.
(define (plain? value spend!)
  (and (spend!)
       (cond ((pair? value) (and (plain? (car value) spend!) (plain? (cdr value) spend!)))
             ((vector? value) (every (lambda (item) (plain? item spend!)) (vector->list value)))
             (else (or (number? value) (symbol? value) (null? value) (boolean? value) (string? value) (char? value)
                       (eq? value #!unspecific) (default-object? value) (bytevector? value))))))

;; Whether it reads better than its name would.
(define (small? value)
  (let ((room 30))
    (or (number? value)
        (and (plain? value (lambda () (set! room (- room 1)) (> room 0)))
             (<= (width (label value 25)) 24)))))

;;; What the expander has made of some special forms

(define (library-call? exp name)
  (and (eq? (kind exp) 'call)
       (let ((operator (car (subexpressions exp))))
         (and (eq? (kind operator) 'global)
              (eq? (%cell-name (target operator)) name)
              (not (%cell-owner (target operator)))))))

(define (case? exp)
  (and (eq? (kind exp) 'let)
       (pair? (let-bindings exp))
       (eq? (variable-name (caar (let-bindings exp))) 'temporary)
       (temporary? (caar (let-bindings exp)))
       (eq? (kind (body exp)) 'cond)))

(define (case-data clause)
  (map (lambda (test) (constant-value (third (subexpressions test)))) (subexpressions (car clause))))
