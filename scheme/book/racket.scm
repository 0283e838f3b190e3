;;; For `#lang` files alone: module forms, and the names from Racket that
;;; learners' files use most.

(define-syntax #%require
  (syntax-rules (sicp-pict planet)
    ((_) (begin))
    ((_ sicp-pict more ...) (begin (%pict-names) (#%require more ...)))
    ((_ (planet "sicp.ss" . version) more ...) (#%require sicp-pict more ...))
    ((_ module more ...) (begin (%require 'module) (#%require more ...)))))

(define-syntax require #%require)

;; A file is loaded. Racket's own libraries are passed over: a name from one is
;; either here already, or unbound where it is used.
(define (%require module)
  (cond ((string? module) (load module) #!unspecific)
        ((and (pair? module) (memq (car module) '(only only-in file)) (pair? (cdr module)))
         (%require (cadr module)))
        ((not (or (symbol? module) (and (pair? module) (memq (car module) %module-path-words))))
         (error "This is no module. For the require of §4.3, define it before its use:" module))))

(define %module-path-words
  '(lib planet submod quote prefix prefix-in rename rename-in all-except except-in prefix-all-except
    combine-in for-syntax for-template for-label for-meta))

(define-syntax #%provide (syntax-rules () ((_ name ...) (begin))))
(define-syntax provide #%provide)

(define null '())
(define empty '())
(define empty? null?)
(define rest cdr)
(define foldl fold)
(define foldr fold-right)
(define (add1 x) (+ x 1))
(define (sub1 x) (- x 1))
(define (void . ignored) #!unspecific)
(define (displayln object) (display object) (newline))
(define (printf template . arguments) (apply format #t template arguments))
(define (current-inexact-milliseconds) (* 1000 (current-second)))
