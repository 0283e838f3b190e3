;;; Taking turns, for `parallel-execute` and for MIT's threads.
;;;
;;; While interleaving is on, the VM calls `%preempt` at random between any two
;;; instructions of the user's code. It never interrupts the library's code, so a
;;; library procedure is atomic up to where it yields.

;; A pool is a list of one element: the continuations that wait for a turn.
(define (%pool) (%dynamic-ref '%pool #f))
(define (%join! pool turn) (set-car! pool (cons turn (car pool))))

;; The `joiners` take the place of the one chosen.
(define (%run-any! pool . joiners)
  (let ((chosen (list-ref (car pool) (random (length (car pool))))))
    (set-car! pool (append joiners (delq chosen (car pool))))
    (%call-within chosen values)))

(define (%yield! pool)
  (call/cc (lambda (self) (%join! pool self) (%run-any! pool))))

;; Adds a process to a pool. `thunk` must end by running another.
(define (%spawn! pool thunk)
  (if (call/cc (lambda (process) (%join! pool process) #f))
      (thunk)))

(define (%preempt)
  (cond ((not (%pool)) (%interleave #f))
        ((%dynamic-ref '%uninterrupted #f) 'go-on)
        ((%dynamic-ref '%thread #f) ((%late '%preempt-thread)))
        (else (%yield! (%pool))))
  #f)
