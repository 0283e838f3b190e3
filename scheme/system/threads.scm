;;; MIT's threads, which the `parallel.scm` that came with the book is built on.
;;;
;;; They run only while the main program waits, which it also does for a while
;;; after each top-level form. So its continuation never outlives that form.

(define %thread-pool (list '()))
(define %main-turn #f)
(define %idle-turns 0)

(define-fields %thread label state events joiners value exit preemptible?)

(define %main-thread (%record 'thread #f 'running '() '() #f #f #t))
(define (%state thread who) (%thread.state (%guarantee-record thread 'thread who)))

(define (thread? object) (%record? object 'thread))
(define (current-thread) (%dynamic-ref '%thread %main-thread))
(define (thread-execution-state thread) (%state thread 'thread-execution-state))
(define (thread-dead? thread) (eq? (%state thread 'thread-dead?) 'dead))

(define (create-thread dynamic-state thunk #!optional name)
  (let ((thread (%record 'thread #f 'running '() '() #f #f #t)))
    (define (run exit)
      (%thread.exit! thread exit)
      (%run-events!)
      (thunk))
    (%spawn! %thread-pool
             (lambda ()
               (%set-winds! '())
               (%set-dynamic! `((%pool . ,%thread-pool) (%thread . ,thread)))
               (%thread.value! thread (call/cc run))
               (%thread.state! thread 'dead)
               (for-each (lambda (tell) (tell)) (reverse (%thread.joiners thread)))
               (set! %idle-turns 0)
               (%run-any! %thread-pool)))
    (%set-has-threads! #t)
    thread))

(define (exit-current-thread value)
  ((or (%thread.exit (current-thread)) (lambda (value) (exit))) value))

;;; Events: thunks that a thread calls at its next turn

(define (signal-thread-event thread event)
  (if (thread-dead? thread)
      (error (format #f "Unable to signal event to thread ~s because it is dead." thread)))
  (if event (%thread.events! thread (append (%thread.events thread) (list event))))
  (if (eq? thread (current-thread)) (%run-events!)))

(define (%run-events!)
  (let ((events (%thread.events (current-thread))))
    (when (pair? events)
      (%thread.events! (current-thread) (cdr events))
      ((car events))
      (%run-events!))))

(define (join-thread thread make-event)
  (let ((joiner (current-thread)))
    (define (tell)
      (let ((event (make-event thread (%thread.value thread))))
        (if (not (thread-dead? joiner)) (signal-thread-event joiner event))))
    (if (thread-dead? thread) (tell) (%thread.joiners! thread (cons tell (%thread.joiners thread))))))

(define (detach-thread thread)
  (%thread.joiners! (%guarantee-record thread 'thread 'detach-thread) '()))

;;; Waiting

(define (%preempt-thread)
  (set! %idle-turns 0)
  (if (%thread.preemptible? (current-thread)) (yield-current-thread)))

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
    (%thread.state! thread 'waiting)
    (do () ((done?))
      (set! %idle-turns (+ %idle-turns 1))
      (when (and (eq? thread %main-thread) (%all-waiting?))
        (%nap)
        (set! %idle-turns 0))
      (yield-current-thread))
    (set! %idle-turns 0)
    (%thread.state! thread 'running)))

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

;;; Mutexes

(define-fields %mutex label owner)

(define (make-thread-mutex) (%record '%record #f #f))
(define (thread-mutex? object) (%record? object '%record))

(define (%mutex-owner mutex who)
  (if (thread-mutex? mutex) (%mutex.owner mutex) (%is-not mutex who "a thread-mutex")))

(define (thread-mutex-owner mutex) (%mutex-owner mutex 'thread-mutex-owner))

(define (try-lock-thread-mutex mutex)
  (and (not (%mutex-owner mutex 'try-lock-thread-mutex))
       (begin (%mutex.owner! mutex (current-thread)) #t)))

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
  (%mutex.owner! mutex #f))

(define (with-thread-mutex-lock mutex thunk)
  (dynamic-wind (lambda () (lock-thread-mutex mutex)) thunk (lambda () (unlock-thread-mutex mutex))))

(define (with-thread-mutex-locked mutex thunk)
  (if (eq? (thread-mutex-owner mutex) (current-thread))
      (thunk)
      (with-thread-mutex-lock mutex thunk)))
