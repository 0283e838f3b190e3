;;; Dynamic state, continuations, errors and `eval`.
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

(define (primitive-procedure? object) #f)
(define (compiled-procedure? object) (and (procedure? object) (not (compound-procedure? object))))
(define (false? object) (not object))
(define (boolean=? a b . more)
  (and (eq? (not a) (not b))
       (or (null? more) (apply boolean=? b more))))
(define (identity-procedure x) x)
(define unspecific #!unspecific)
(define true #t)
(define false #f)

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

(define (%converter parameter)
  (cond ((memq parameter (list current-input-port current-output-port current-error-port))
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

;;; Errors

(define (%handlers) (%dynamic-ref '%handlers '()))

(define (with-exception-handler handler thunk)
  (if (not (procedure? handler)) (%wrong-type handler 'with-exception-handler))
  (%with-dynamic '%handlers (cons handler (%handlers)) thunk))

(define (%call-handler handlers raised)
  (%with-dynamic '%handlers (cdr handlers) (lambda () ((car handlers) raised))))

(define (raise-continuable raised)
  (if (null? (%handlers))
      (%fail raised)
      (%call-handler (%handlers) raised)))

;; A handler that returns has declined. This returns only when the user chooses
;; a restart, with the value that they give.
(define (%signal raised)
  (let offer ((handlers (%handlers)))
    (if (null? handlers)
        (%fail raised)
        (begin (%call-handler handlers raised)
               (offer (cdr handlers))))))

;; The VM calls this in place of a call that failed.
(define (%signal-call raised call)
  (let* ((replacement (%signal raised))
         (culprit (car (%condition-irritants raised)))
         (mended (cond ((default-object? replacement) call)
                       ((file-error? raised) (cons* (car call) replacement (cddr call)))
                       (else (map (lambda (part) (if (eqv? part culprit) replacement part)) call)))))
    (apply (car mended) (cdr mended))))

;; The VM calls this for a variable with no value. The box marks a stand-in.
(define (%signal-variable condition) (%box (%signal condition)))

(define (%guard body clauses)
  ((call/cc
    (lambda (leave)
      (with-exception-handler
       (lambda (raised)
         ((call/cc
           (lambda (return)
             (leave (lambda ()
                      (clauses raised
                               (lambda ()
                                 (return (lambda () (raise-continuable raised)))))))))))
       (lambda ()
         (let ((result (body)))
           (lambda () result))))))))

(define (error-object? object) (condition? object))
(define (file-error? object) (eq? (%condition-type object) 'file-operation-error))
(define (read-error? object) (eq? (%condition-type object) 'parse-error))

(define (error-object-message condition)
  (if (%from-error? condition)
      (car (%condition-irritants condition))
      (condition/report-string condition)))

(define (error-object-irritants condition)
  (let ((irritants (%condition-irritants condition)))
    (if (%from-error? condition) (list-copy (cdr irritants)) '())))

(define (access-condition condition field)
  (let ((irritants (%condition-irritants condition)))
    (cond ((and (%from-error? condition) (eq? field 'message)) (car irritants))
          ((and (%from-error? condition) (eq? field 'irritants)) (cdr irritants))
          ((and (not (%from-error? condition)) (eq? field 'datum) (pair? irritants))
           (car irritants))
          (else (%bad-range field 'condition-accessor)))))

(define (warn message . irritants)
  (%notify "Warning: " (condition/report-string (apply %make-error message irritants)) "\n"))

;;; Clocks

(define (jiffies-per-second) 1000000)
(define (real-time-clock) (quotient (current-jiffy) 1000))
(define (system-clock) (/ (current-jiffy) 1e6))

(define (with-timings thunk receiver)
  (let* ((start (real-time-clock))
         (result (thunk))
         (elapsed (- (real-time-clock) start)))
    (receiver elapsed 0 elapsed)
    result))
