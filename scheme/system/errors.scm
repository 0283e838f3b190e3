;;; Raising and handling: R7RS's handlers, and MIT's handlers and restarts.
;;;
;;; Both kinds of handler are in one list, innermost first. R7RS's is a
;;; procedure, and MIT's a pair of the types that it wants and a procedure.
;;; `%late` looks a name up only when it is reached, so that a plain error does
;;; not wait for all of `conditions.scm` to be read.

(define (%handlers) (%dynamic-ref '%handlers '()))

(define (with-exception-handler handler thunk)
  (if (not (procedure? handler)) (%wrong-type handler 'with-exception-handler))
  (%with-dynamic '%handlers (cons handler (%handlers)) thunk))

(define (bind-condition-handler types handler thunk)
  (for-each (lambda (type) (%guarantee-type type 'bind-condition-handler)) types)
  (%with-dynamic '%handlers (cons (cons types handler) (%handlers)) thunk))

;; Calls the first of `handlers`, with only the others in force.
(define (%call-handler handlers raised)
  (%with-dynamic '%handlers (cdr handlers)
    (lambda ()
      (if (procedure? (car handlers))
          ((car handlers) raised)
          ((%late '%call-if-wanted) (caar handlers) (cdar handlers) raised)))))

(define (%call-if-wanted types handler raised)
  (let ((condition (%as-condition raised)))
    (if (or (null? types) (any (lambda (type) (%has-type? condition type)) types))
        (handler condition))))

;; A handler that returns has declined.
(define (%offer raised handlers)
  (if (pair? handlers)
      (begin (%call-handler handlers raised)
             (%offer raised (cdr handlers)))))

(define (signal-condition condition)
  (%offer condition (if (condition/error? condition) (%handlers) (filter pair? (%handlers)))))

(define (raise-continuable raised)
  (let offer ((handlers (%handlers)))
    (cond ((null? handlers) (standard-error-handler raised))
          ((procedure? (car handlers)) (%call-handler handlers raised))
          (else (%call-handler handlers raised)
                (offer (cdr handlers))))))

(define standard-error-hook #!default)

;; A program's `fluid-let` changes its own cell for the name, and not ours.
(define (%error-hook)
  (let ((hook (environment-lookup (nearest-repl/environment) 'standard-error-hook)))
    (and (procedure? hook) (not (%dynamic-ref '%in-hook #f)) hook)))

;; This returns only when the user chooses a restart, with the value that they give.
(define (standard-error-handler raised)
  (let ((hook (%error-hook)))
    (if hook (%with-dynamic '%in-hook #t (lambda () (hook ((%late '%as-condition) raised))))))
  (%fail (if (%record? raised 'condition) (%make-error ((%late 'condition/report-string) raised)) raised)))

(define (%signal raised call)
  (if (or (pair? (%handlers)) (%error-hook))
      (call/cc
       (lambda (resume)
         (%with-dynamic '%restarts (append (%value-restarts raised resume) (%restarts))
           (lambda ()
             (%note-circumstances! raised resume call)
             (%offer raised (%handlers))))
         (standard-error-handler raised)))
      (standard-error-handler raised)))

;; The VM calls this in place of a call that failed.
(define (%signal-call raised call)
  (let* ((replacement (%signal raised call))
         (culprit (car (%condition-irritants raised)))
         (mended (cond ((default-object? replacement) call)
                       ((file-error? raised) (cons* (car call) replacement (cddr call)))
                       (else (map (lambda (part) (if (eqv? part culprit) replacement part)) call)))))
    (apply (car mended) (cdr mended))))

;; The VM calls this for a variable with no value. The box marks a stand-in.
(define (%signal-variable condition) (%box (%signal condition #f)))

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

(define (ignore-errors thunk)
  (call/cc (lambda (leave) (bind-condition-handler (list condition-type:error) leave thunk))))

(define (warn message . irritants)
  (with-simple-restart 'muffle-warning "Ignore warning."
    (lambda ()
      (let ((warning (if (condition? message)
                         message
                         (make-condition condition-type:simple-warning #f 'bound-restarts
                                         (list 'message message 'irritants irritants)))))
        (signal-condition warning)
        (%notify "Warning: " (condition/report-string warning) "\n")))))

(define (error:bad-range-argument object caller) (%bad-range object caller))
(define (error:not-a predicate object #!optional caller) (%wrong-type object caller))

(define (guarantee predicate object #!optional caller)
  (if (predicate object) object (error:not-a predicate object caller)))

;;; Restarts. `src/driver/levels.rs` lists those that are bound when an error stops the program.

(define (%restarts) (%dynamic-ref '%restarts '()))
(define (bound-restarts) (list-copy (%restarts)))

(define-fields %restart name report effector interactor)

(define (%make-restart name reporter effector interactor)
  (%record 'restart name (if (string? reporter) reporter (call-with-output-string reporter)) effector interactor))

(define (restart? object) (%record? object 'restart))
(define (%as-restart object) (%guarantee-record object 'restart 'restart/name))
(define (restart/name restart) (%restart.name (%as-restart restart)))
(define (write-restart-report restart port) (write-string (%restart.report (%as-restart restart)) port))
(define (invoke-restart restart . arguments) (apply (%restart.effector (%as-restart restart)) arguments))

(define (invoke-restart-interactively restart)
  (call-with-values (or (%restart.interactor (%as-restart restart)) values) (%restart.effector restart)))

(define (with-restart name reporter effector interactor thunk)
  (%with-dynamic '%restarts (cons (%make-restart name reporter effector interactor) (%restarts)) thunk))

(define (with-simple-restart name reporter thunk)
  (call/cc (lambda (leave) (with-restart name reporter (lambda () (leave #!unspecific)) #f thunk))))

(define (%value-restarts raised resume)
  (if (%takes-value? raised) (list (%make-restart 'use-value "Specify a value to use instead." resume #f)) '()))

(define (find-restart name)
  (find (lambda (restart) (eq? (restart/name restart) name)) (%restarts)))

(define (%try-restart name . arguments)
  (let ((restart (find-restart name)))
    (if restart (apply invoke-restart restart arguments))))

(define (use-value value) (%try-restart 'use-value value))
(define (store-value value) (%try-restart 'store-value value))

(define (proceed #!optional value)
  (if (default-object? value) (%try-restart 'continue) (use-value value))
  (%notify "Unable to PROCEED\n"))

(define (muffle-warning)
  (%try-restart 'muffle-warning)
  (error "The restart named muffle-warning is not bound."))
