#lang racket
(require compatibility/mlist racket/trace)
(struct p (x [y #:mutable]) #:transparent)
(struct q p (z) #:transparent)
(struct o (x))
(list (p 1 '(a)) 'b "s" #\a (q 1 2 3))
(list (o 1) 'a (void) 1.5 '() (vector 1 'v) (box 2))
(list (cons 1 (mcons 1 '())) (vector (mcons 1 2)) (list* 1 2 (mcons 1 2)) (hash 'a (p 1 2)))
(values ''(a ,b) '(a . ,b) '#:k (make-hash '((a . 1))) (stream 1) eof '|a b|)
(displayln (list (p 1 "a") (mlist 1 2) (mcons 1 2) ''a (box "a") (hash 1 "a") (o 1)))
(writeln (list (p 1 "a") (mlist "a") #\b))
(define ring (mlist 1 2))
(set-mcdr! (mcdr ring) ring)
ring
(displayln ring)
(let ([v (q 1 2 3)]) (set-p-y! v 5) (list (p? v) (q? (p 1 2)) (p-y v) (q-z v) (equal? v (q 1 5 3)) (equal? (o 1) (o 1))))
(struct-copy p (p 1 2) [y 9])
(list (equal? (mlist 1 2) (mlist 1 2)) (mlength (mappend (mlist 1) (mlist 2))) (mlist->list (mreverse (mmap add1 (mlist 1 2)))))
(massoc "b" (mlist (mcons "a" 1) (mcons "b" 2)))

(list (sqrt -4) (expt 1 .5) (exact->inexact 1/3) (* 0 1.5) pi (sqr 3) (sgn -2.5) (exact-round 2.5) 1e21 (log 8 2))
(list (< -1 (random) 1) (random 1) (random 4 5) (real->decimal-string 3.14159) (~r 2.5) (~r 1/3 #:precision 2))
(define (defaults a [b (* a 2)] . more) (when b (define c (+ a b)) (cons c more)))
(list (defaults 1) (defaults 1 5 6) (defaults 1 #f) ((λ (x) (cond [x (define y 2) y])) #t))

(define h (make-hash))
(hash-set! h (list 1 "k") 1)
(hash-update! h 'n add1 0)
(list (hash-ref h '(1 "k")) (hash-ref h 'z #f) (hash-ref h 'z (lambda () 7)) (hash-ref! h 'w 3) (hash-count h))
(let ([base (hash 'a 1)]) (list (hash-set base 'a 2) base (hash-has-key? (hash-remove base 'a) 'a) (equal? base (hash 'a 1))))

(list (range 3) (range 5 1 -2) (build-list 3 sqr) (foldl cons '() '(1 2)) (foldr list 0 '(1 2) '(3 4)) (remove 2 '(2 1 2)))
(list (sort '("bb" "a") < #:key string-length) (flatten '(1 (2 (3)))) (remove-duplicates '(1 2 1)) (append* '((1) (2))))
(list (permutations '(1 2 3)) (combinations '(1 2 3)) (combinations '(1 2 3) 2) (cartesian-product '(1 2) '(a)))
(list (argmax abs '(1 -3 3)) (index-of '(a b) 'b) (list-set '(1 2) 0 'x) (add-between '(1 2) 0) (andmap + '(1) '(2)) (ormap not '(1)))
(list ((compose add1 *) 2 3) (((curry list) 1) 2) ((curry + 1) 2) ((curryr - 1) 5) ((const 1) 2) ((negate odd?) 1))
(list (format "~a ~s ~v~n" "a" "a" 'a) (~a 1 "b" 'c #:min-width 5) (string-join '("a" "b") ", ") (string-split " a b ") (string-split "a,,b" ","))

(for/list ([x 3] [y '(a b c d)]) (list x y))
(for*/list ([x (in-range 1 4)] #:when (odd? x) [y (in-string "ab")]) (cons x y))
(for ([(key value) (hash 'a 1)] [n (in-naturals 5)]) (printf "~a ~a ~a\n" key value n))
(list (for/sum ([x #(1 2)]) x) (for/and ([x '(1 #f 2)]) x) (for/or ([x (in-naturals)]) (and (> x 2) x)) (for/first ([x '()]) x))
(for/fold ([total 0] [seen '()]) ([x (in-list '(1 2 3))] #:break (= x 3)) (values (+ total x) (cons x seen)))
(list (for/vector ([x 2]) x) (for/hash ([x 1]) (values x 'v)) (for/product ([x (in-range 1 5)]) x))

(define (shape exp)
  (match exp
    [(? number? n) #:when (> n 9) 'big]
    [(or 0 'zero "none") 'nothing]
    [(list '+ a a) (list 'double a)]
    [`(let ((,names ,values) ...) ,@body) (list names values body)]
    [(list 'last _ ... end) end]
    [(p x (and y (not 0))) (list x y)]
    [(vector a b) (cons b a)]
    [(cons head _) head]
    [_ 'other]))
(map shape (list 10 0 "none" '(+ 1 1) '(+ 1 2) '(let ((a 1) (b 2)) x y) '(last 1 2 3) (q 1 2 3) (p 1 0) #(1 2)))
(match-define (list one two) '(1 2))
(match-let ([(cons a b) (cons one two)]) (match* (a b) [(1 y) y]))

(define (caught thunk) (with-handlers ([exn:fail:contract:divide-by-zero? (const 'zero)] [exn:fail? exn-message] [symbol? list]) (thunk)))
(map caught (list (thunk (error 'who "bad ~a" 1)) (thunk (error "bad:" 'a "s")) (thunk (/ 1 0)) (thunk (raise 'up)) (thunk (let/ec k (k 1) 2))))
(with-handlers ([exn:fail? (const 'uneven)]) (map + '(1) '(1 2)))

(define (from n) (stream-cons (begin (display n) n) (from (+ n 1))))
(stream-ref (from 1) 3)
(stream->list (stream-take (stream-map add1 (stream-filter odd? (from 1))) 2))
(list (stream-empty? empty-stream) (stream->list (stream-append '(1) (stream 2))) (force 1))

(define (down n) (if (= n 0) '(end) (cons n (down (- n 1)))))
(define (loop n) (if (= n 0) 'done (loop (- n 1))))
(trace down loop)
(length (down 11))
(loop 2)
(eval '(sqrt 4) (make-base-namespace))
(eprintf "not on standard output\n")
(print-as-expression #f)
(print-mpair-curly-braces #f)
(list 'a (mlist 1 2))
