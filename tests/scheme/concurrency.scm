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

;; MIT's threads interleave too, and have run by the next top-level form.
(define allow (access allow-preempt-current-thread (->environment '(runtime thread))))
(define (race)
  (let* ((x 10)
         (threads (list (create-thread #f (lambda () (set! x (* x x))))
                        (create-thread #f (lambda () (set! x (+ x 1)))))))
    (do () ((every thread-dead? threads) x) (yield-current-thread))))
(sort (delete-duplicates (list-tabulate 2000 (lambda (i) (race)))) <) ; => (11 100 101 110 121)
(define ran #f)
(define thread (create-thread #f (lambda () (set! ran #t))))
ran ; => #t
(define endless (create-thread #f (lambda () (do () (#f) (sleep-current-thread 60000)))))
(thread-execution-state endless) ; => waiting
(signal-thread-event endless (lambda () (exit-current-thread 'stopped)))
(thread-dead? endless) ; => #t
(create-thread #f (lambda () (error "from a thread")))
;from a thread
(begin (set! ran #f) (create-thread #f (lambda () (set! ran #t))) 'first) ; => first
ran ; => #t
