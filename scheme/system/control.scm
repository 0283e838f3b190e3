;;; Dynamic state, continuations, `eval` and the clocks.
;;;
;;; A continuation carries two lists with it: the active winds, and the dynamic
;;; bindings, which hold the parameters and the exception handlers.

(define call/cc call-with-current-continuation)

(define (call-with-values producer consumer)
  (apply consumer (%values->list (producer))))

(define with-values call-with-values)

(define (eval expression environment)
  ((%compile expression environment)))

(define (interaction-environment) (nearest-repl/environment))
(define (environment . libraries) system-global-environment)
(define (scheme-report-environment #!optional version) (nearest-repl/environment))
(define (null-environment #!optional version) system-global-environment)

(define (environment-assign! environment name value)
  (if (not (environment-bound? environment name)) (environment-lookup environment name))
  (environment-define environment name value))

(define (primitive-procedure? object) #f)
(define (compiled-procedure? object) (and (procedure? object) (not (compound-procedure? object))))
(define (false? object) (not object))
(define (boolean=? a b . more)
  (and (eq? (not a) (not b))
       (or (null? more) (apply boolean=? b more))))
(define (boolean/and . objects) (and (every values objects) #t))
(define (boolean/or . objects) (and (any values objects) #t))
(define (identity-procedure x) x)
(define (constant-procedure value) (lambda ignored value))
(define (thunk? object) (and (procedure? object) (= (car (procedure-arity object)) 0)))
(define unspecific #!unspecific)
(define true #t)
(define false #f)

(define (%guarantee-record object type who)
  (if (%record? object type) object (%wrong-type object who)))

;;; Dynamic bindings

(define (%with-dynamic key value thunk)
  (let ((outer (%dynamic)))
    (%set-dynamic! (cons (cons key value) (%without key outer)))
    (let ((result (thunk)))
      (%set-dynamic! outer)
      result)))

;; Dropping the outer binding keeps the list short in a deep recursion.
(define (%without key bindings)
  (cond ((not (assq key bindings)) bindings)
        ((eq? key (caar bindings)) (cdr bindings))
        (else (cons (car bindings) (%without key (cdr bindings))))))

(define %converter-request '(converter))

(define (make-parameter value #!optional converter)
  (let* ((convert (if (default-object? converter) values converter))
         (initial (convert value)))
    (define (parameter #!optional request)
      (if (eq? request %converter-request)
          convert
          (%dynamic-ref parameter initial)))
    parameter))

;; `src/print/write.rs` looks at these, and at the variables that came before them.
(define (param:printer-list-breadth-limit) (%dynamic-ref param:printer-list-breadth-limit #f))
(define (param:printer-list-depth-limit) (%dynamic-ref param:printer-list-depth-limit #f))
(define *unparser-list-breadth-limit* #!default)
(define *unparser-list-depth-limit* #!default)

(define (%converter parameter)
  (cond ((memq parameter (list current-input-port current-output-port current-error-port
                               param:printer-list-breadth-limit param:printer-list-depth-limit))
         values)
        ((and (eq? (%procedure-name parameter) 'parameter)
              (not (compound-procedure? parameter)))
         (parameter %converter-request))
        (else (%wrong-type parameter 'parameterize))))

(define (%parameterize parameters new-values body)
  (let bind ((parameters parameters)
             (converted (map (lambda (parameter value) ((%converter parameter) value))
                             parameters
                             new-values)))
    (if (null? parameters)
        (body)
        (%with-dynamic (car parameters) (car converted)
          (lambda () (bind (cdr parameters) (cdr converted)))))))

(define (without-interrupts thunk) (%with-dynamic '%uninterrupted #t thunk))

;;; Winds. Each is (depth before after . dynamic-bindings).

(define (%wind-depth winds) (if (null? winds) 0 (caar winds)))

(define (dynamic-wind before during after)
  (before)
  (let ((outer (%winds)))
    (%set-winds! (cons (cons* (+ (%wind-depth outer) 1) before after (%dynamic)) outer))
    (let ((result (during)))
      (%set-winds! outer)
      (after)
      result)))

;; Leaves and enters winds until `target` is the active list.
(define (%rewind target)
  (let ((here (%winds)))
    (cond ((eq? here target) 'done)
          ((>= (%wind-depth here) (%wind-depth target))
           (%set-winds! (cdr here))
           (%set-dynamic! (cdddar here))
           ((caddar here))
           (%rewind target))
          (else
           (%rewind (cdr target))
           (%set-dynamic! (cdddar target))
           ((cadar target))
           (%set-winds! target)))))

(define (%throw continuation value)
  (%rewind (%winds continuation))
  (continuation value))

(define (within-continuation continuation thunk)
  (%rewind (%winds continuation))
  (%call-within continuation thunk))

(define (exit #!optional code)
  (%rewind '())
  (emergency-exit code))

;;; Clocks

(define (jiffies-per-second) 1000000)
(define (real-time-clock) (quotient (current-jiffy) 1000))
(define (system-clock) (/ (current-jiffy) 1e6))

(define process-time-clock real-time-clock)
(define (internal-time/ticks->seconds ticks) (/ ticks 1e3))

(define (get-universal-time) (+ (floor->exact (current-second)) 2208988800)) ; from 1900

(define (with-timings thunk receiver)
  (let* ((start (real-time-clock))
         (result (thunk))
         (elapsed (- (real-time-clock) start)))
    (receiver elapsed 0 elapsed)
    result))
