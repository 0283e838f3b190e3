#lang racket
(provide area (rename-out [helper exported-helper]) count! counter (struct-out point) twice)
(displayln "library runs")
'printed-once
(struct point (x y) #:transparent)
(define (helper r) (* r r))
(define (area r) (* 3 (helper r)))
(define counter 0)
(define (count!) (set! counter (+ counter 1)))
(define-syntax-rule (twice form) (list (helper form) form))
(module+ main (displayln "not for a required file"))
