#lang racket
;; A mapped stream calls its procedure again at every use, and a filtered one asks its source again.
(define calls 0)
(define (counted x) (set! calls (+ calls 1)) (* x calls))
(define (from n) (stream-cons n (from (+ n 1))))
(define mapped (stream-map counted (from 1)))
(list (stream-first mapped) (stream-first mapped) (stream-ref mapped 3) calls)
(define evens (stream-filter even? mapped))
calls
(list (stream-ref evens 2) calls (stream-ref evens 2) calls)
