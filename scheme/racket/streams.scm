;;; `racket/stream`. Both parts of such a stream are delayed. A list is a stream too, and so is one of the book's.
;;; Exercises 3.51 and 3.52 show when each part is evaluated, so that follows Racket 8.7 closely.

(%export stream-cons stream stream* empty-stream stream? stream-empty? stream-first stream-rest stream-ref stream-tail
         stream-take stream->list stream-length stream-map stream-filter stream-for-each stream-append stream-fold
         stream-andmap stream-ormap)

;; Its first item and the rest, each as a promise or, to be worked out at every use, as a thunk.
;; With no first, the rest stands for the whole.
(define-record-type stream (make-stream first rest) own?
  (first delayed-first)
  (rest delayed-rest))

(define empty-stream (make-stream #f #f))

(define (demand part) (if (procedure? part) (part) (force part)))

(define-syntax postponed (syntax-rules () ((_ s) (make-stream #f (delay (settled s 'stream-cons))))))
(define-syntax joined (syntax-rules () ((_ first rest) (make-stream (delay first) (delay rest)))))
(define-syntax stream-cons (syntax-rules () ((_ first rest) (joined first (postponed rest)))))
(define-syntax stream* (syntax-rules () ((_ rest) rest) ((_ first more ...) (stream-cons first (stream* more ...)))))
(define-syntax stream (syntax-rules () ((_ item ...) (stream* item ... empty-stream))))

(define (stream? object) (or (own? object) (stream-pair? object) (list? object)))

(define (settled s who)
  (cond ((or (pair? s) (null? s) (eq? s empty-stream)) s)
        ((not (own? s)) (%is-not s who "a stream"))
        (else (if (delayed-first s) s (force (delayed-rest s))))))

(define (stream-empty? s) (let ((s (settled s 'stream-empty?))) (or (null? s) (eq? s empty-stream))))
(define (filled s who) (if (stream-empty? (settled s who)) (%is-not s who "a stream with items") (settled s who)))

(define (stream-first s) (let ((s (filled s 'stream-first))) (if (own? s) (demand (delayed-first s)) (car s))))

(define (stream-rest s)
  (let ((s (filled s 'stream-rest)))
    (cond ((own? s) (demand (delayed-rest s))) ((stream-pair? s) (stream-cdr s)) (else (cdr s)))))

(define (stream-tail s count) (if (= count 0) s (stream-tail (stream-rest s) (- count 1))))
(define (stream-ref s index) (stream-first (stream-tail s index)))

(define (stream-take s count)
  (if (= count 0) empty-stream (joined (stream-first s) (stream-take (stream-rest s) (- count 1)))))

(define (stream-fold f initial s) (if (stream-empty? s) initial (let ((next (f initial (stream-first s)))) (stream-fold f next (stream-rest s)))))
(define (stream->list s) (reverse (stream-fold xcons '() s)))
(define (stream-length s) (do ((s s (stream-rest s)) (count 0 (+ count 1))) ((stream-empty? s) count)))
(define (stream-for-each f s) (stream-fold (lambda (nothing item) (f item) nothing) #!unspecific s))
(define (stream-andmap f s) (or (stream-empty? s) (and (f (stream-first s)) (stream-andmap f (stream-rest s)))))
(define (stream-ormap f s) (and (not (stream-empty? s)) (or (f (stream-first s)) (stream-ormap f (stream-rest s)))))

;; The book's streams stay the book's, so that `stream-car` works on the result.
(define book-map stream-map)
(define book-filter stream-filter)

(define (stream-map f s . more)
  (cond ((or (stream-pair? s) (pair? more)) (apply book-map f s more))
        ((stream-empty? s) empty-stream)
        (else (make-stream (lambda () (f (stream-first s))) (lambda () (stream-map f (stream-rest s)))))))

(define (stream-filter keep? s)
  (cond ((stream-pair? s) (book-filter keep? s))
        ((stream-empty? s) empty-stream)
        (else (postponed
               (let search ((s s))
                 (cond ((stream-empty? s) empty-stream)
                       ((keep? (stream-first s))
                        (let ((rest (stream-filter keep? (stream-rest s))))
                          (make-stream (lambda () (stream-first s)) (delay rest))))
                       (else (search (stream-rest s)))))))))

(define (stream-append . streams)
  (cond ((null? streams) empty-stream)
        ((null? (cdr streams)) (car streams))
        ((stream-empty? (car streams)) (apply stream-append (cdr streams)))
        (else (joined (stream-first (car streams)) (apply stream-append (stream-rest (car streams)) (cdr streams))))))
