;;; Concurrency (§3.4), on top of `scheme/system/turns.scm`.
;;;
;;; The VM never interrupts this file's code, which is what makes `test-and-set!` atomic.

;; A nested call joins the pool of the outer one.
(define (parallel-execute . thunks)
  (let ((pool (or (%pool) (list '())))
        (running (length thunks)))
    (define (start! thunk finished)
      (%spawn! pool
               (lambda ()
                 (thunk)
                 (set! running (- running 1))
                 (if (= running 0) (%call-within finished values) (%run-any! pool)))))
    (for-each (lambda (thunk) (if (not (procedure? thunk)) (%wrong-type thunk 'parallel-execute)))
              thunks)
    (if (pair? thunks)
        (call/cc
         (lambda (finished)
           (%with-dynamic '%pool pool
             (lambda ()
               (for-each (lambda (thunk) (start! thunk finished)) thunks)
               (%interleave #t)
               (%run-any! pool))))))
    (%interleave (%pool))))

(define (test-and-set! cell)
  (or (car cell)
      (begin (set-car! cell #t) #f)))

(define (make-mutex)
  (let ((cell (list #f)))
    (define (the-mutex message)
      (case message
        ((acquire)
         (cond ((not (test-and-set! cell)) #!unspecific)
               ((%pool) (%yield! (%pool)) (the-mutex 'acquire))
               (else (error "Deadlock: this mutex is taken, and no other process can release it."))))
        ((release) (set-car! cell #f))
        (else (error "Unknown request -- MUTEX" message))))
    the-mutex))

(define (make-serializer)
  (let ((mutex (make-mutex)))
    (lambda (procedure)
      (define (serialized . arguments)
        (mutex 'acquire)
        (let ((result (apply procedure arguments)))
          (mutex 'release)
          result))
      serialized)))
