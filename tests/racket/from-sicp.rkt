#lang sicp
(#%require (only "files/library.rkt" area) (prefix my- "files/library.rkt") (rename "files/everything.rkt" cubic volume))
(#%require (only racket/base printf random error make-hash hash-ref hash-set!) rackunit)
(define table (make-hash))
(hash-set! table 'a 1)
(printf "~a ~s ~a~n" (area 1) "s" (hash-ref table 'a))
(list (my-area 2) (cubic 1) (random 3 4))
(check-equal? (list 1 2) '(1 2))
