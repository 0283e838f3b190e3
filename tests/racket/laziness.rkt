#lang racket
(define (noisy n) (stream-cons (begin (printf "h~a " n) n) (begin (printf "t~a " n) (noisy (+ n 1)))))
(define evens (stream-filter (lambda (x) (printf "p~a " x) (even? x)) (noisy 1))) 'made
(stream-empty? evens) (define r (stream-rest evens)) 'rest (stream-first r)
(define m (stream-map (lambda (x) (printf "m~a " x) x) (noisy 1))) 'made (stream-empty? m) (define m2 (stream-rest m)) 'rest (stream-first m2)
(define s (stream-rest (noisy 1))) 'rest (stream-empty? s) (stream-first (stream-tail (noisy 1) 2))
(define a (stream-append (noisy 1) (noisy 5))) 'app (stream->list (stream-take a 2))
