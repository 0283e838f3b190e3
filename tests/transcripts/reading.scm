;; Text that learners paste by accident
(list 'Straße 'ΑΣ 'don’t '(a → b) 'a； (string->symbol "a⟨"))
'|a\
 b|
⟨exp⟩
,|A b|
'(A . (b . (c)) (D) e)
'(a "s" 1.50 . b . c)
'(a . . b)
'(a .)
#\nl
(define (f (a lazy) b (c lazy-memo)) a)
(lambda ('a) 1)
(lambda ((a) 1) 1)
(set! n 1 2)
(delay 1 2)
(when)
(if 1 (if) 2 3)
(if 1 2 3 (if))
(define x (cons-stream 1) 2)
(set! x (if) 1)
(make-accumulator 5)
(stream-cdr car)
;; A body's repeated names are found last, and together.
(define (f) (define (g) 1) (define (g) 2) (define (h)))
(define (f) (define g 1) (define h 1) (define h 1) (define g 1) (define g 1) 1)
(define (f (a 1) (a 2)) 1)
#12: 3
,up
,down
,top-level
(if 1 (define g false) 2)
;; Escapes
(map char->integer (string->list "\033[\101\x;\477\e"))
(list '|a\101b| '٣a)
"\x1b[ 1
"\12a 2
"\x41" 3
