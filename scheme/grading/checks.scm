;;; The words in which graders are written.
;;;
;;; A check is an expression, evaluated where the learner's names are visible. So a failure
;;; shows the very call that failed. Random cases grow from small ones, and are the same on every run.

(%use "pictures/text" "grading/limits")
(%export section exercise exercises exercise-number exercise-section exercise-names exercise-body
         run-checks failure? failure-calls failure-got failure-wanted failure-hint
         gives near holds signals run try bind! afresh slip either some-procedure own? own-names learners replacing
         trials between pick numbers distinct-numbers tree same? same-items?)

(define patience 2000) ; milliseconds for one call

;;; Exercises

;; Each of its `names` is a symbol that the learner must define, or a text that describes what they must.
(define-record-type grader (make-grader number section names body) #f
  (number exercise-number)
  (section exercise-section)
  (names exercise-names)
  (body exercise-body))

(define known '())
(define present-section #f)

(define (exercises) (reverse known))
(define (section name) (set! present-section name))

(define (add-exercise! number names body)
  (set! known (cons (make-grader number present-section names body) (remove (lambda (old) (string=? (exercise-number old) number)) known))))

(define-syntax exercise
  (syntax-rules ()
    ((_ number names check ...) (add-exercise! number 'names (lambda () check ...)))))

;;; A run of checks

(define-record-type failure (make-failure calls got wanted hint passed) failure?
  (calls failure-calls)
  (got failure-got)
  (wanted failure-wanted)
  (hint failure-hint set-failure-hint!)
  (passed failure-passed))

(define scope #f) ; where checks are evaluated
(define supply #f)
(define fail #f)
(define passed 0)
(define history '()) ; the calls that have led to the present state, latest first
(define slips '())
(define seed 0)

;; Checks use these as the system has them, whatever the learner has made of them.
(define plain-names
  '(+ - * / = < > abs sqrt sin exp square cube inc dec identity even? odd? not list cons car cdr cadr null?
    length map for-each apply append reverse set-car! set-cdr!))

;; Gives the number of checks, or the first failure. (on-unbound name) may supply a definition.
(define (run-checks body answers on-unbound)
  (set! scope (%make-environment (nearest-repl/environment)))
  (for-each (lambda (name) (%import! scope name %library name)) plain-names)
  (for-each (lambda (answer) (%import! scope (car answer) (nearest-repl/environment) (cdr answer))) answers)
  (set! supply on-unbound)
  (set! slips '())
  (set! seed 1)
  (set! passed 0)
  (or (attempt body) passed))

;; The failure, or false.
(define (attempt body)
  (let* ((outer fail)
         (failure (call/cc (lambda (return) (set! fail return) (afresh) (body) #f))))
    (set! fail outer)
    failure))

;; Passes if one of the ways does, since the exercise leaves the choice open. Else blames the one that came furthest.
(define (either . ways)
  (let ((before passed))
    (let next ((ways ways) (best #f))
      (set! passed before)
      (if (null? ways)
          (fail best)
          (let ((failure (attempt (car ways))))
            (if failure (next (cdr ways) (if (and best (>= (failure-passed best) (failure-passed failure))) best failure))))))))

(define (learners name) (%value-of (nearest-repl/environment) name))

;; Runs `thunk` with one of the learner's names bound to something else.
(define (replacing name value thunk)
  (let ((here (nearest-repl/environment)) (old (learners name)))
    (dynamic-wind (lambda () (environment-define here name value))
                  thunk
                  (lambda () (if old (environment-define here name old) (%forget! here name))))))

(define (own? name) (and (%own? (nearest-repl/environment) name) (not (%bundled? (learners name)))))
(define (own-names) (sort (filter own? (%own-names (nearest-repl/environment))) symbol<?))

;; For an exercise that gives its procedure no name. Calls (check name) with those that take so many arguments.
(define (some-procedure count check)
  (define (fits? name)
    (and (compound-procedure? (learners name)) (equal? (procedure-arity (learners name)) (cons count count))))
  (define (way name) (lambda () (%import! scope name (nearest-repl/environment) name) (check name)))
  (let* ((names (filter fits? (own-names)))
         (wanted (string "a procedure of " (counted count "argument")))
         (failure (if (null? names)
                      (make-failure '() #f (string wanted ", under any name") #f passed)
                      (attempt (lambda () (apply either (map way names)))))))
    (if (and failure (> (length names) 1) (not (failure-hint failure)))
        (set-failure-hint! failure (string "the answer is " wanted " under any name, and this one of yours came closest")))
    (if failure (fail failure))))

;;; Checks

(define (evaluate call) (limited patience supply (lambda () (eval call scope))))

(define (bind! name value) (environment-define scope name value))
(define (afresh) (set! history '()))

;; A step that may fail. Gives its outcome.
(define (try call)
  (set! history (cons call history))
  (evaluate call))

(define (judge call outcome right? wanted expected)
  (define (sure? test) (let ((verdict (limited patience supply test))) (and (outcome-value? verdict) (outcome-value verdict))))
  (define (hint)
    (let ((found (find (lambda (slip) (sure? (lambda () ((car slip) (outcome-value outcome) expected)))) (append slips common-slips))))
      (and found (cdr found))))
  (if (not (sure? right?))
      (fail (make-failure (reverse (cons call history)) (outcome-text outcome) wanted
                          (if (and (outcome-value? outcome) (not (eq? expected signals))) (hint) (trouble-hint outcome))
                          passed)))
  (if (pair? history) (set! history (cons call history)))
  (set! passed (+ passed 1))
  (outcome-value outcome))

(define (holds call test wanted #!optional expected)
  (let ((outcome (evaluate call)))
    (judge call outcome (lambda () (and (outcome-value? outcome) (test (outcome-value outcome)))) wanted expected)))

(define (gives call expected) (holds call (lambda (value) (same? value expected)) (label expected 300) expected))

(define (near call expected tolerance)
  (holds call (lambda (value) (<= (abs (- value expected)) tolerance)) (string "about " (inexact expected)) expected))

(define (signals call)
  (let ((outcome (evaluate call)))
    (judge call outcome (lambda () (eq? (%condition-type (outcome-raised outcome)) 'simple-error)) "an error of your own, from `error`" signals)))

;; A step that must not fail. It and the checks after it are shown with any failure, until `afresh`.
(define (run . calls)
  (for-each (lambda (call)
              (holds call (lambda (value) #t) "no error")
              (if (null? history) (set! history (list call))))
            calls))

;; Like `equal?`, but a flonum need only be close, and any true value will do for #t.
(define (same? value expected)
  (cond ((pair? expected) (and (pair? value) (same? (car value) (car expected)) (same? (cdr value) (cdr expected))))
        ((and (number? expected) (number? value))
         (or (= value expected)
             (and (inexact? (+ value expected)) (<= (magnitude (- value expected)) (* 1e-9 (max 1 (abs expected)))))))
        ((eq? expected #t) (and value (not (eq? value #!unspecific))))
        (else (equal? value expected))))

;; In any order, but each as often.
(define (same-items? items expected #!optional alike?)
  (define (times item list) (count (lambda (other) ((if (default-object? alike?) same? alike?) other item)) list))
  (and (list? items)
       (= (length items) (length expected))
       (every (lambda (item) (= (times item items) (times item expected))) expected)))

;;; Hints. (test value expected) says whether a slip is the one that was made.

(define (slip test hint) (set! slips (cons (cons test hint) slips)))

(define (leaves tree) (cond ((pair? tree) (append (leaves (car tree)) (leaves (cdr tree)))) ((null? tree) '()) (else (list tree))))

(define common-slips
  (list (cons (lambda (value expected) (eq? value #!unspecific))
              "it must return the answer. Does it only display it, or does no clause of a `cond` apply?")
        (cons (lambda (value expected) (same? value (list expected)))
              "that is a list with the answer in it, not the answer itself")
        (cons (lambda (value expected) (and (pair? (cdr expected)) (same? value (reverse expected))))
              "the items are right, but in the opposite order")
        (cons (lambda (value expected) (and (pair? value) (pair? expected) (same? (leaves value) (leaves expected))))
              "the items are right, but not the structure. `cons` adds one item to the front of a list, and `append` joins two lists")
        (cons (lambda (value expected) (and (list? expected) (dotted-list? value) (pair? value)))
              "a dot means that the last `cons` was given something that is no list")
        (cons (lambda (value expected) (and (procedure? value) (not (default-object? expected))))
              "it has returned a procedure instead of calling it")))

(define (trouble-hint outcome)
  (cond ((and (memq (outcome-trouble outcome) '(time depth)) (own? 'cons-stream) (learners 'cons-stream))
         "your `cons-stream` is a procedure, so it delays nothing. Remove it, and use the built-in special form")
        ((memq (outcome-trouble outcome) '(time depth)) "does each recursive call come closer to a base case?")
        (else #f)))

;;; Random cases

(define (between low high)
  (set! seed (modulo (* seed 48271) 2147483647))
  (+ low (modulo seed (+ (- high low) 1))))

(define (pick items) (list-ref items (between 0 (- (length items) 1))))

;; Calls (check size) three times for each size up to 7.
(define (trials least check)
  (for-each (lambda (size) (afresh) (check size)) (append-map (lambda (size) (make-list 3 size)) (iota (- 8 least) least))))

(define (numbers count) (map-in-order (lambda (index) (between 1 20)) (iota count)))

(define (distinct-numbers count)
  (do ((found '() (lset-adjoin = found (between 1 20)))) ((= (length found) count) found)))

;; A list of numbers and of such lists, none of them empty.
(define (tree size)
  (map-in-order (lambda (index) (if (and (> size 1) (= (between 0 2) 0)) (tree (- size 1)) (between 1 9)))
                (iota (max 1 (min size 3)))))
