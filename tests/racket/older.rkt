#lang scheme
(define-struct p (x) #:transparent)
(list 1 'a "s" (mcons 1 2) ''a (make-p 1) (void))
(mcons 1 (mcons 2 null))
