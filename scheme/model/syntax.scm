;;; The representation of expressions (§4.1.2).
;;;
;;; The expander has done away with macros and derived forms, and has told each
;;; variable from any other of its name. `src/library/reflect.rs` hands over
;;; what is left, as tagged lists:
;;;
;;;   (constant value)
;;;   (local variable site)          (global cell site)
;;;   (set-local variable site e)    (set-global cell site e)
;;;   (define-local variable site e) (define-global cell site e)
;;;   (if ((test . e)) e)            (cond ((test . e) ...) e)
;;;   (and (e ...))                  (or (e ...))                 (begin (e ...))
;;;   (lambda (variable ...) locals body rest? prototype)
;;;   (let ((variable . e) ...) locals body backwards? site)
;;;   (call (operator operand ...) site backwards?)
;;;
;;; `locals` are the variables that a body defines. A `let*` has the shape of a
;;; `let`, and its body is its next clause. A site says where an expression was
;;; written, and `backwards?` that operands go from right to left, as in MIT Scheme.

(%export kind constant-value target site assigned-value clauses alternative subexpressions
         lambda-parameters lambda-rest? lambda-prototype let-bindings let-site locals body backwards?
         site-position site-place variable-name temporary?)

(define (kind exp) (car exp))

(define (constant-value exp) (cadr exp))

(define (target exp) (cadr exp))
(define (site exp) (caddr exp))
(define (assigned-value exp) (cadddr exp))

(define (clauses exp) (cadr exp))
(define (alternative exp) (caddr exp))

(define (subexpressions exp) (cadr exp))

(define (lambda-parameters exp) (cadr exp))
(define (let-bindings exp) (cadr exp))
(define (let-site exp) (cadr (cddddr exp)))
(define (locals exp) (caddr exp))
(define (body exp) (cadddr exp))
(define (lambda-rest? exp) (car (cddddr exp)))
(define (lambda-prototype exp) (cadr (cddddr exp)))

(define (backwards? exp) (if (eq? (kind exp) 'call) (cadddr exp) (car (cddddr exp))))

(define (site-position site) (car site))
(define (site-place site) (cdr site))

(define (variable-name variable) (vector-ref variable 0))

;; Whether the expander made it up.
(define (temporary? variable) (vector-ref variable 1))
