;;; `rackunit` and its `run-tests`.
;;;
;;; A check is a test of its own, unless it is in a test case, which ends at its first failure.
;;; A failure is reported on the error port, and the program goes on.

(%use "racket/data" "racket/text")
(%export check check-equal? check-not-equal? check-eq? check-not-eq? check-eqv? check-not-eqv? check-= check-within
         check-true check-false check-not-false check-pred check-exn check-not-exn fail fail-check
         define-check define-simple-check define-binary-check
         test-case test-begin test-suite define-test-suite run-tests
         test-equal? test-eq? test-eqv? test-= test-true test-false test-not-false test-pred test-exn test-not-exn)

;; Its details are labels with values.
(define-record-type failure (make-failure details) failure?
  (details failure-details))

(define-record-type test-suite (make-suite name run) #f
  (name suite-name)
  (run suite-run))

;; While `run-tests` runs: the numbers of successes, failures and errors.
(define (tally) (%dynamic-ref '%tally (make-vector 3 0)))
(define (titles) (%dynamic-ref '%titles '()))

(define (report title verdict lines)
  (let ((rule (make-string 20 #\-)) (path (reverse (if title (cons title (titles)) (titles)))))
    (eprintf "~a\n" (string-join `(,rule ,@(if (null? path) '() (list (string-join (map ~a path) " > "))) ,verdict ,@lines ,rule) "\n"))))

(define (run-test title thunk)
  (define (count! index) (let ((counts (tally))) (vector-set! counts index (+ (vector-ref counts index) 1))))
  (define (line detail) (string (string-pad-right (string (car detail) ":") 12) (cdr detail)))
  (guard (raised ((failure? raised) (count! 1) (report title "FAILURE" (map line (failure-details raised))))
                 (#t (count! 2) (report title "ERROR" (list (if (condition? raised) (condition/report-string raised) (~v raised))))))
    (let ((value (%with-dynamic '%in-test #t thunk)))
      (count! 0)
      (if (%dynamic-ref '%tally #f) #!unspecific value))))

(define (fail-check #!optional message) (raise (make-failure (if (default-object? message) '() `((message . ,(~v message)))))))

;; `passes?` takes as many arguments as there are labels. One more is a message.
(define (run-check name labels passes? call arguments)
  (define (attempt)
    (let* ((values (arguments)) (own (list-head values (min (length labels) (length values)))))
      (for-each (lambda (message) (if (and message (not (string? message))) (%is-not message name "a message, which is a string")))
                (list-tail values (length own)))
      (if (not (apply passes? own))
          (raise (make-failure `((name . ,name) (check . ,(~s call))
                                 ,@(map (lambda (label value) (cons label (~v value))) (append labels '(message)) values)))))))
  (if (%dynamic-ref '%in-test #f) (attempt) (run-test #f attempt))
  #!unspecific)

(define-syntax define-checks
  (syntax-rules ()
    ((_ (name labels passes?) ...)
     (begin (define-syntax name
              (syntax-rules ()
                ((_ . operands) (run-check 'name 'labels passes? '(name . operands) (lambda () (list . operands))))))
            ...))))

(define (close? a b tolerance)
  (cond ((and (number? a) (number? b)) (<= (magnitude (- a b)) tolerance))
        ((and (pair? a) (pair? b)) (and (close? (car a) (car b) tolerance) (close? (cdr a) (cdr b) tolerance)))
        (else (equal? a b))))

(define (raises? test thunk) (guard (raised (#t (test raised))) (thunk) #f))

(define-checks
  (check (test left right) (lambda (test a b) (test a b)))
  (check-equal? (actual expected) equal?)
  (check-eq? (actual expected) eq?)
  (check-eqv? (actual expected) eqv?)
  (check-not-equal? (actual unwanted) (lambda (a b) (not (equal? a b))))
  (check-not-eq? (actual unwanted) (lambda (a b) (not (eq? a b))))
  (check-not-eqv? (actual unwanted) (lambda (a b) (not (eqv? a b))))
  (check-= (actual expected tolerance) (lambda (a b tolerance) (<= (magnitude (- a b)) tolerance)))
  (check-within (actual expected tolerance) close?)
  (check-true (actual) (lambda (value) (eq? value #t)))
  (check-false (actual) not)
  (check-not-false (actual) values)
  (check-pred (test actual) (lambda (test value) (test value)))
  (check-exn (test thunk) raises?)
  (check-not-exn (thunk) (lambda (thunk) (not (raises? (lambda (raised) #t) thunk))))
  (fail () (lambda () #f)))

(define-syntax define-simple-check
  (syntax-rules ()
    ((_ (name parameter ...) form ...)
     (define (name . arguments)
       (run-check 'name '(parameter ...) (lambda (parameter ...) form ...) '(name parameter ...) (lambda () arguments))))))

(define-syntax define-check
  (syntax-rules () ((_ header form ...) (define-simple-check header (let () form ...) #t))))

(define-syntax define-binary-check
  (syntax-rules ()
    ((_ (name test a b)) (define-simple-check (name a b) (test a b)))
    ((_ header form ...) (define-simple-check header form ...))))

(define-syntax test-case (syntax-rules () ((_ title form ...) (run-test title (lambda () #!unspecific form ...)))))
(define-syntax test-begin (syntax-rules () ((_ form ...) (test-case #f form ...))))

(define-syntax define-tests
  (syntax-rules ()
    ((_ (name check) ...)
     (begin (define-syntax name (syntax-rules () ((_ title . operands) (test-case title (check . operands))))) ...))))

(define-tests (test-equal? check-equal?) (test-eq? check-eq?) (test-eqv? check-eqv?) (test-= check-=) (test-true check-true)
  (test-false check-false) (test-not-false check-not-false) (test-pred check-pred) (test-exn check-exn) (test-not-exn check-not-exn))

;; A suite inside one that is running runs at once.
(define (suite name run)
  (let ((suite (make-suite name run)))
    (if (pair? (titles)) (run-suite suite) suite)))

(define (run-suite suite) (%with-dynamic '%titles (cons (suite-name suite) (titles)) (suite-run suite)) #!unspecific)

(define-syntax test-suite (syntax-rules () ((_ name form ...) (suite name (lambda () #!unspecific form ...)))))
(define-syntax define-test-suite (syntax-rules () ((_ name form ...) (define name (test-suite (symbol->string 'name) form ...)))))

(define (run-tests suite #!optional verbosity)
  (let ((counts (make-vector 3 0)))
    (%with-dynamic '%tally counts (lambda () (run-suite suite)))
    (let* ((all (vector->list counts)) (unsuccessful (apply + (cdr all))))
      (if (not (eq? verbosity 'quiet))
          (apply (if (= unsuccessful 0) printf eprintf) "~a success(es) ~a failure(s) ~a error(s) ~a test(s) run\n"
                 (append all (list (apply + all)))))
      unsuccessful)))
