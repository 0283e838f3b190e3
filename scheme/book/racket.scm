;;; For `#lang` files alone: the forms of modules, and a few of Racket's names that `#lang sicp`
;;; files use without asking. The rest is in `scheme/racket`.

(define-syntax #%require
  (syntax-rules ()
    ((_ module ...) ((%from "racket/modules" 'require) '(module ...)))))

(define-syntax #%provide
  (syntax-rules ()
    ((_ name ...) ((%from "racket/modules" 'provide) '(name ...)))))

(define-syntax module+
  (syntax-rules ()
    ((_ name form ...) ((%from "racket/modules" 'submodule) 'name '(form ...)))))

(define-syntax module*
  (syntax-rules ()
    ((_ name language form ...) (module+ name form ...))))

(define-syntax require #%require)
(define-syntax provide #%provide)
(define-syntax module module*)

(define (%import-language name environment) ((%from "racket/modules" 'import-language) name environment))
(define (%run-main environment) ((%from "racket/modules" 'run-main) environment))

;; A module prints the value of each of its forms.
(define (%print-result result)
  (for-each (lambda (value)
              (when (and (%shows-values?) (not (eq? value #!unspecific)))
                (if (eq? (%language) 'sicp) (write value (%console)) ((%from "racket/printer" 'print) value (%console)))
                (newline (%console))))
            (%values->list result)))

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
