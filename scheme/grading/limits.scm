;;; Running a learner's code so that it always comes back, and in silence.

(%use "pictures/text")
(%export limited outcome-value? outcome-value outcome-output outcome-raised outcome-trouble outcome-text)

;; `trouble` is false, or one of error, time, depth, memory and exit.
(define-record-type outcome (make-outcome trouble value output) #f
  (trouble outcome-trouble)
  (value outcome-value)
  (output outcome-port))

(define (outcome-value? outcome) (not (outcome-trouble outcome)))
(define (outcome-raised outcome) (and (eq? (outcome-trouble outcome) 'error) (outcome-value outcome)))
(define (outcome-output outcome) (get-output-string (outcome-port outcome)))

(define (outcome-text outcome)
  (let ((value (outcome-value outcome)))
    (case (outcome-trouble outcome)
      ((#f) (cond ((eq? value #!unspecific) "no value") ((procedure? value) "a procedure") (else (label value 300))))
      ((error) (string "an error: " (shorten (if (condition? value) (condition/report-string value) (label value 200)) 300)))
      ((time) "no answer within the time limit")
      ((depth) "a recursion that never ended")
      ((memory) "no answer before the memory ran out")
      (else "an exit from the program"))))

;; The arguments of the `%watch!` that is in force.
(define watch '())

(define (set-watch! new)
  (set! watch new)
  (apply %watch! new))

;; (on-unbound name) may define a missing variable, and says whether it has.
(define (limited milliseconds on-unbound thunk)
  (let* ((outer (if (%dynamic-ref '%limited #f) watch '()))
         (output (open-output-string))
         (has-returned? #f)
         (result (call/cc
                  (lambda (leave)
                    (define (mend raised)
                      (let ((name (and (eq? (%condition-type raised) 'unbound-variable) (car (%condition-irritants raised)))))
                        (if (and name (on-unbound name)) (use-value (environment-lookup (nearest-repl/environment) name)))))
                    (set-watch! (list milliseconds leave))
                    (%with-dynamic '%limited #t
                      (lambda ()
                        (parameterize ((current-output-port output) (current-input-port (open-input-string "")))
                          (with-exception-handler
                           (lambda (raised) (leave (make-outcome 'error raised output)))
                           (lambda () (with-exception-handler mend (lambda () (make-outcome #f (thunk) output))))))))))))
    ;; A continuation that the learner has kept must not take the grader back.
    (if (and has-returned? (pair? watch)) ((second watch) 'exit))
    (set! has-returned? #t)
    (set-watch! outer)
    (if (symbol? result) (make-outcome result #f output) result)))
