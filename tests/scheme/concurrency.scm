;; §3.4.2: the five results of two unserialized processes, and the two that serializing leaves.
(define (outcomes tries protect)
  (do ((i 0 (+ i 1))
       (seen '() (let ((x 10) (s (protect)))
                   (parallel-execute (s (lambda () (set! x (* x x))))
                                     (s (lambda () (set! x (+ x 1)))))
                   (if (memv x seen) seen (cons x seen)))))
      ((= i tries) (sort seen <))))

(outcomes 2000 (lambda () identity)) ; => (11 100 101 110 121)
(outcomes 2000 make-serializer) ; => (101 121)

;; The book's own mutex spins on test-and-set!, here around a pair and with nested calls.
(define cell (list false))
(define total (list 0))
(define (add-ten!)
  (do ((i 0 (+ i 1))) ((= i 10))
    (let wait () (if (test-and-set! cell) (wait)))
    (set-car! total (+ (car total) 1))
    (set-car! cell false)))
(parallel-execute add-ten! (lambda () (parallel-execute add-ten! add-ten!)))
total ; => (30)

(parallel-execute (lambda () (error "from a process")) list)
;from a process
(call/cc (lambda (k) (parallel-execute (lambda () (k 'escaped))))) ; => escaped
(let ((mutex (make-mutex))) (mutex 'acquire) (mutex 'acquire))
;Deadlock: this mutex is taken, and no other process can release it.
