;; A comment may come before the language.
#lang sicp
(define (f x) x)
(list 1 "a" #\a 'B '|a b| 1.0 .5 1e21 1e13 1e14 1e-4 1e-5 12345678901234567890. 1/2 (sqrt -4) (make-rectangular 1 -1))
''a
(display (list 1 "a" #\b '|A b|))
(newline)
(list (if #f #f) (cons-stream 1 2) (vector 1 '(2)) (make-vector 2) nil true (inc 1))
(if #f #f)
(values 1 2)
(begin 1 2)
(define x 1)
(set! x 2)
(do ((i 0 (+ i 1))) ((= i 1)))
(define ring (list 1 2))
(set-cdr! (cdr ring) ring)
ring
(let ([Case 1] [case 2]) (list Case case))
(define (say x) (display x) x)
(list (say 1) (let ((a (say 2)) (b (say 3))) a) ((begin (say 4) list) (say 5)))
(list (- 1. .1 .7) (expt 1.1 1000) (exact? (runtime)))
(let ((a (amb 1 2 3))) (if (< a 3) (amb) a))
(/ 1. 0)
(display "never reached")
