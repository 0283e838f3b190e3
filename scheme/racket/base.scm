;;; Racket's syntax, errors, numbers and procedures, where MIT Scheme has none or another meaning.

(%use "racket/printer" "racket/text")
(%export λ define-syntax-rule begin0 let/cc let/ec local thunk time lazy force call/ec set!-values
         error raise raise-user-error raise-argument-error with-handlers exn? exn:fail? exn:fail:contract?
         exn:fail:contract:divide-by-zero? exn-message
         void void? eof symbol=? xor const negate compose curry curryr
         pi add1 sub1 sqr sgn exact-round exact-floor exact-ceiling exact-truncate natural? expt log
         random random-seed degrees->radians radians->degrees quotient/remainder integer-sqrt real->decimal-string
         build-vector vector-empty? current-seconds current-milliseconds current-inexact-milliseconds sleep
         eval make-base-namespace current-namespace define-namespace-anchor namespace-anchor->namespace object-name)

;;; Syntax

(define-syntax λ lambda)
(define-syntax lazy delay-force)

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template) (define-syntax name (syntax-rules () ((_ . pattern) template))))))

(define-syntax begin0 (syntax-rules () ((_ first form ...) (let ((value first)) form ... value))))
(define-syntax let/cc (syntax-rules () ((_ name form ...) (call/cc (lambda (name) form ...)))))
(define-syntax let/ec let/cc)
(define-syntax local (syntax-rules () ((_ (definition ...) form ...) (let () definition ... (let () form ...)))))
(define-syntax thunk (syntax-rules () ((_ form ...) (lambda () form ...))))
(define-syntax time (syntax-rules () ((_ form ...) (timed (lambda () form ...)))))
(define-syntax set!-values (syntax-rules () ((_ names value) (%assign-values names (%values->list value)))))

(define call/ec call/cc)

(define (timed thunk)
  (with-timings thunk (lambda (running collecting real) (printf "cpu time: ~a real time: ~a gc time: ~a\n" running real collecting))))

(define system-force force)
(define (force object) (if (promise? object) (system-force object) object))

;;; Errors

(define system-error error)
(define system-raise raise)

(define (error source . arguments)
  (system-error
   (cond ((not (symbol? source)) (string-join (cons (format "~a" source) (map (lambda (value) (format "~v" value)) arguments))))
         ((null? arguments) (format "error: ~a" source))
         (else (format "~a: ~a" source (apply format arguments))))))

(define raise-user-error error)
(define (raise object #!optional barrier?) (system-raise object))
(define (raise-argument-error who expected value) (error who "contract violation\n  expected: ~a\n  given: ~v" expected value))

(define exn? condition?)
(define exn:fail? condition?)
(define (exn:fail:contract? object) (and (condition? object) (not (%from-error? object))))
(define (exn:fail:contract:divide-by-zero? object) (eq? (%condition-type object) 'divide-by-zero))

(define (exn-message condition)
  (if (exn:fail:contract:divide-by-zero? condition) "/: division by zero" (condition/report-string condition)))

(define-syntax with-handlers
  (syntax-rules ()
    ((_ ((test handler) ...) form ...) (handling (list (cons test handler) ...) (lambda () form ...)))))

(define (handling handlers thunk)
  (guard (raised ((find (lambda (entry) ((car entry) raised)) handlers) => (lambda (entry) ((cdr entry) raised))))
    (thunk)))

;;; Procedures and small things

(define (void . ignored) #!unspecific)
(define (void? object) (eq? object #!unspecific))
(define eof #!eof)
(define (symbol=? a b) (eq? a b))
(define (xor a b) (if a (and (not b) a) b))
(define const constant-procedure)
(define ((negate f) . arguments) (not (apply f arguments)))
(define (object-name procedure) (%procedure-name procedure))

(define (compose . procedures)
  (reduce-right (lambda (f g) (lambda arguments (call-with-values (lambda () (apply g arguments)) f))) values procedures))

;; It calls `f` once it has enough arguments, but not at once if it could take more.
(define (curried f join given ready?)
  (if (and ready? (>= (length given) (car (procedure-arity f))))
      (apply f given)
      (lambda more (curried f join (join given more) #t))))

(define (curry-with join f given)
  (if (null? given)
      (lambda given (curried f join given (eqv? (length given) (cdr (procedure-arity f)))))
      (curried f join given (eqv? (length given) (cdr (procedure-arity f))))))

(define (curry f . given) (curry-with append f given))
(define (curryr f . given) (curry-with (lambda (old new) (append new old)) f given))

(define (build-vector count f) (list->vector (map-in-order f (iota count))))
(define (vector-empty? vector) (= (vector-length vector) 0))

;;; Numbers

(define pi (* 4 (atan 1.)))
(define (add1 x) (+ x 1))
(define (sub1 x) (- x 1))
(define (sqr x) (* x x))
(define (sgn x) (cond ((zero? x) x) ((exact? x) (/ x (abs x))) ((< x 0) -1.) (else 1.)))
(define exact-round round->exact)
(define exact-floor floor->exact)
(define exact-ceiling ceiling->exact)
(define exact-truncate truncate->exact)
(define natural? exact-nonnegative-integer?)
(define (degrees->radians x) (* x (/ pi 180)))
(define (radians->degrees x) (* x (/ 180 pi)))
(define (quotient/remainder n d) (values (quotient n d) (remainder n d)))
(define (integer-sqrt n) (call-with-values (lambda () (exact-integer-sqrt n)) (lambda (root rest) root)))
(define (real->decimal-string x #!optional places) (~r x '#:precision (list '= (if (default-object? places) 2 places))))

;; Of `math/number-theory`.
(define (prime? n)
  (and (> (abs n) 1) (let try ((d 2)) (or (> (* d d) (abs n)) (and (not (= (remainder n d) 0)) (try (+ d 1)))))))

(define system-expt expt)
(define system-log log)
(define (expt base power) (if (and (eqv? base 1) (number? power)) 1 (system-expt base power)))
(define (log x . base) (if (eqv? x 0) (/ 1 x) (apply system-log x base)))

;; After `random-seed` the numbers repeat, but they are not Racket's.
(define seed #f)
(define system-random random)

(define (random-seed n) (set! seed (+ (modulo n 2147483646) 1)) #!unspecific)

(define (fraction)
  (if seed (begin (set! seed (modulo (* seed 48271) 2147483647)) (/ seed 2147483647.)) (system-random 1.)))

(define (random #!optional low high)
  (cond ((default-object? low) (fraction))
        ((not (default-object? high)) (+ low (random (- high low))))
        ((and seed (exact-positive-integer? low)) (floor->exact (* low (fraction))))
        (else (system-random low))))

;;; The clock and `eval`

(define (current-inexact-milliseconds) (* 1000 (current-second)))
(define (current-milliseconds) (floor->exact (current-inexact-milliseconds)))
(define (current-seconds) (floor->exact (current-second)))
(define (sleep seconds) (sleep-current-thread (round->exact (* 1000 seconds))) #!unspecific)

(define system-eval eval)
(define (current-namespace) (nearest-repl/environment))
(define (eval form #!optional namespace) (system-eval form (if (default-object? namespace) (current-namespace) namespace)))
(define namespace-anchor->namespace values)
(define-syntax define-namespace-anchor (syntax-rules () ((_ name) (define name (current-namespace)))))

(define (make-base-namespace)
  (let ((namespace (%make-environment %module-names)))
    (%import-language "racket" namespace)
    namespace))
