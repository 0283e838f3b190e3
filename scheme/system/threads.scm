;;; MIT's threads, which the `parallel.scm` that came with the book is built on.
;;;
;;; They run only while the main program waits, which it also does for a while
;;; after each top-level form. So its continuation never outlives that form.

(define %thread-pool (list '()))
(define %main-turn #f)
(define %idle-turns 0)

;; The fields are its state, its events, who wants its value, that value, its way out, and whether it may be preempted.
(define %main-thread (%record 'thread #f 'running '() '() #f #f #t))
(define (%thread-ref thread field who) (%record-ref (%guarantee-record thread 'thread who) field))

(define (thread? object) (%record? object 'thread))
(define (current-thread) (%dynamic-ref '%thread %main-thread))
(define (thread-execution-state thread) (%thread-ref thread 1 'thread-execution-state))
(define (thread-dead? thread) (eq? (%thread-ref thread 1 'thread-dead?) 'dead))

(define (create-thread dynamic-state thunk #!optional name)
  (let ((thread (%record 'thread #f 'running '() '() #f #f #t)))
    (define (run exit)
      (%record-set! thread 5 exit)
      (%run-events!)
      (thunk))
    (%spawn! %thread-pool
             (lambda ()
               (%set-winds! '())
               (%set-dynamic! `((%pool . ,%thread-pool) (%thread . ,thread)))
               (%record-set! thread 4 (call/cc run))
               (%record-set! thread 1 'dead)
               (for-each (lambda (tell) (tell)) (reverse (%record-ref thread 3)))
               (set! %idle-turns 0)
               (%run-any! %thread-pool)))
    (%set-has-threads! #t)
    thread))

(define (exit-current-thread value)
  ((or (%record-ref (current-thread) 5) (lambda (value) (exit))) value))

;;; Events: thunks that a thread calls at its next turn

(define (signal-thread-event thread event)
  (if (thread-dead? thread)
      (error (format #f "Unable to signal event to thread ~s because it is dead." thread)))
  (if event (%record-set! thread 2 (append (%record-ref thread 2) (list event))))
  (if (eq? thread (current-thread)) (%run-events!)))

(define (%run-events!)
  (let ((events (%record-ref (current-thread) 2)))
    (when (pair? events)
      (%record-set! (current-thread) 2 (cdr events))
      ((car events))
      (%run-events!))))

(define (join-thread thread make-event)
  (let ((joiner (current-thread)))
    (define (tell)
      (let ((event (make-event thread (%record-ref thread 4))))
        (if (not (thread-dead? joiner)) (signal-thread-event joiner event))))
    (if (thread-dead? thread) (tell) (%record-set! thread 3 (cons tell (%record-ref thread 3))))))

(define (detach-thread thread)
  (%record-set! (%guarantee-record thread 'thread 'detach-thread) 3 '()))

;;; Waiting

(define (%preempt-thread)
  (set! %idle-turns 0)
  (if (%record-ref (current-thread) 6) (yield-current-thread)))

;; An error in a thread leaves the main program's last turn behind.
(define (%other-threads?)
  (set-car! %thread-pool (delq %main-turn (car %thread-pool)))
  (pair? (car %thread-pool)))

(define (yield-current-thread)
  (if (%pool) (%yield! (%pool)))
  (when (and (not (%dynamic-ref '%thread #f)) (%other-threads?))
    (call/cc (lambda (self)
               (set! %main-turn self)
               (%interleave #t)
               (%run-any! %thread-pool self)))
    (%interleave (%pool)))
  (%run-events!))

;; After so many turns in which nothing happened, each thread has almost surely had one.
(define (%all-waiting?) (> %idle-turns (* 40 (length (car %thread-pool)))))

(define (%wait-until done?)
  (let ((thread (current-thread)))
    (%record-set! thread 1 'waiting)
    (do () ((done?))
      (set! %idle-turns (+ %idle-turns 1))
      (when (and (eq? thread %main-thread) (%all-waiting?))
        (%nap)
        (set! %idle-turns 0))
      (yield-current-thread))
    (set! %idle-turns 0)
    (%record-set! thread 1 'running)))

(define (sleep-current-thread milliseconds)
  (let ((end (+ (/ (current-jiffy) 1000) milliseconds)))
    (%wait-until (lambda () (>= (/ (current-jiffy) 1000) end)))))

;; `src/driver/steps.rs` calls this with a form's value. A thread that never ends must leave time for the next form.
(define (%let-threads-run value)
  (set! %idle-turns 0)
  (do ((turns 0 (+ turns 1)))
      ((or (not (%other-threads?)) (%all-waiting?) (= turns 100000)))
    (yield-current-thread))
  (%set-has-threads! (%other-threads?))
  value)

;;; Mutexes. Each holds the thread that owns it.

(define (make-thread-mutex) (%record '%record #f #f))
(define (thread-mutex? object) (%record? object '%record))

(define (%mutex-owner mutex who)
  (if (thread-mutex? mutex) (%record-ref mutex 1) (%is-not mutex who "a thread-mutex")))

(define (thread-mutex-owner mutex) (%mutex-owner mutex 'thread-mutex-owner))

(define (try-lock-thread-mutex mutex)
  (and (not (%mutex-owner mutex 'try-lock-thread-mutex))
       (begin (%record-set! mutex 1 (current-thread)) #t)))

(define (lock-thread-mutex mutex)
  (define (take!)
    (let ((owner (%mutex-owner mutex 'lock-thread-mutex)))
      (if (or (eq? owner (current-thread)) (and owner (not (%pool)) (not (%other-threads?))))
          (error (format #f "Deadlock detected while trying to lock thread mutex: ~s." mutex)))
      (try-lock-thread-mutex mutex)))
  (%wait-until take!))

(define (unlock-thread-mutex mutex)
  (if (not (eq? (%mutex-owner mutex 'unlock-thread-mutex) (current-thread)))
      (error "Don't own mutex:" mutex))
  (%record-set! mutex 1 #f))

(define (with-thread-mutex-lock mutex thunk)
  (dynamic-wind (lambda () (lock-thread-mutex mutex)) thunk (lambda () (unlock-thread-mutex mutex))))

(define (with-thread-mutex-locked mutex thunk)
  (if (eq? (thread-mutex-owner mutex) (current-thread))
      (thunk)
      (with-thread-mutex-lock mutex thunk)))
