;;; Promises and streams (§3.5). `src/library/primitives/promises.rs` has the representation.

;; `%rarely` lets the compiler copy the rest of this into its callers.
(define (force promise)
  (if (%forced? promise)
      (%promise-value promise)
      (%rarely
       (if (%delayed? promise)
           (%fulfil! promise ((%promise-value promise)))
           (let ((thunk (%promise-thunk promise)))
             (force (%resolve! promise (and thunk (thunk)))))))))

(define the-empty-stream '())
(define empty-stream? stream-null?)

(define (stream-car s)
  (if (stream-pair? s) (car s) (%not-satisfying s 'stream-car stream-pair?)))

(define (stream-cdr s)
  (if (stream-pair? s) (force (cdr s)) (%not-satisfying s 'stream-cdr stream-pair?)))

(define stream-first stream-car)
(define stream-rest stream-cdr)
(define head stream-car)
(define tail stream-cdr)

(define (%stream-end? s who position)
  (cond ((stream-pair? s) #f)
        ((null? s) #t)
        (else (%not-a-stream s who position))))

(define (list->stream items)
  (if (%end? items 'list->stream)
      '()
      (cons-stream (car items) (list->stream (cdr items)))))

(define (stream . items) (list->stream items))

(define (stream->list s)
  (do ((s s (stream-cdr s))
       (items '() (cons (car s) items)))
      ((%stream-end? s 'stream->list 1) (reverse items))))

(define (stream-length s)
  (do ((s s (stream-cdr s))
       (n 0 (+ n 1)))
      ((%stream-end? s 'stream-length 1) n)))

(define (stream-head s n)
  (%check-count n 'stream-head)
  (let next ((s s) (n n) (items '()))
    (cond ((= n 0) (reverse items))
          ((stream-pair? s) (next (force (cdr s)) (- n 1) (cons (car s) items)))
          (else (%bad-range n 'stream-head)))))

(define (stream-tail s n)
  (%check-count n 'stream-tail)
  (let next ((s s) (n n))
    (cond ((= n 0) s)
          ((stream-pair? s) (next (force (cdr s)) (- n 1)))
          (else (%bad-range n 'stream-tail)))))

(define (stream-ref s n)
  (let ((rest (stream-tail s n)))
    (if (stream-pair? rest) (car rest) (%bad-range n 'stream-ref))))

(define (%stream-map f s)
  (cond ((stream-pair? s) (cons-stream (f (car s)) (%stream-map f (force (cdr s)))))
        ((null? s) '())
        (else (error "Unknown arguments to STREAM-MAP."))))

(define (%stream-map-2 f s t)
  (cond ((and (stream-pair? s) (stream-pair? t))
         (cons-stream (f (car s) (car t)) (%stream-map-2 f (force (cdr s)) (force (cdr t)))))
        ((or (null? s) (null? t)) '())
        (else (error "Unknown arguments to STREAM-MAP."))))

(define (stream-map f s . more)
  (cond ((null? more)
         ;; MIT also takes the stream first.
         (cond ((procedure? f) (%stream-map f s))
               ((procedure? s) (%stream-map s f))
               (else (error "Unknown arguments to STREAM-MAP."))))
        ((null? (cdr more)) (%stream-map-2 f s (car more)))
        (else (%stream-map-2 (lambda (item others) (apply f item others))
                             s
                             (apply stream-map list more)))))

(define (stream-filter keep? s)
  (cond ((%stream-end? s 'stream-filter 2) '())
        ((keep? (car s)) (cons-stream (car s) (stream-filter keep? (force (cdr s)))))
        (else (stream-filter keep? (force (cdr s))))))

(define (stream-for-each f s . more)
  (if (null? more)
      (do ((s s (force (cdr s))))
          ((%stream-end? s 'stream-for-each 2) #!unspecific)
        (f (car s)))
      (stream-for-each (%spread f) (apply stream-map list s more))))

(define (stream-accumulate combine initial s) (fold-right combine initial (stream->list s)))

(define (stream-append . streams)
  (let join ((s '()) (later streams))
    (cond ((null? later) s)
          ((%stream-end? s 'stream-append 1) (join (car later) (cdr later)))
          (else (cons-stream (car s) (join (force (cdr s)) later))))))

(define (stream-last-pair s)
  (if (and (stream-pair? s) (stream-pair? (stream-cdr s))) (stream-last-pair (stream-cdr s)) s))

(define (stream-append-map f s)
  (let join ((items '()) (s (delay s)))
    (cond ((stream-pair? items) (cons-stream (car items) (join (stream-cdr items) s)))
          ((%stream-end? (force s) 'stream-append-map 2) '())
          (else (join (f (car (force s))) (cdr (force s)))))))

(define (promise-forced? promise) (%forced? promise))
