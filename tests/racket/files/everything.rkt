#lang racket/base
(require "library.rkt")
(provide (all-defined-out) (all-from-out "library.rkt"))
(define (volume r) (* r (area r)))
(define (filter . ignored) 'mine)
