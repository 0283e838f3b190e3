;;; The rules of the substitution model: what to rewrite next, and what it becomes.
;;;
;;; One step rewrites all that is ready. Only the redex that a real evaluation would come to
;;; first may have an effect or fail. Any other is tried, and left as it is if it would do either.

(%use "model/syntax" "model/environments" "views/terms")
(%export make-machine with-machine applications opened effects latest-term apply-silently
         start find-redexes rewrite)

(define most-hidden 250000)

;; `order` is applicative, normal or calls. (stop reason term) does not return.
;; (on-define value name) hears of internal definitions, and (on-result value term) of what primitives give.
(define-record-type machine (make-machine order stop on-define on-result log opened effects hidden) #f
  (order machine-order)
  (stop machine-stop)
  (on-define machine-on-define)
  (on-result machine-on-result)
  (log applications set-applications!) ; the name of each procedure that has been applied, latest first
  (opened opened set-opened!)
  (effects effects set-effects!)
  (hidden hidden set-hidden!)
  (latest latest-term set-latest-term!))

(define (with-machine machine thunk) (%with-dynamic '%machine machine thunk))
(define (machine) (%dynamic-ref '%machine #f))
(define (order? name) (eq? (machine-order (machine)) name))

(define (term-of exp env callers) (tidy (instantiate exp env callers apply-silently)))

(define (start exp env) (term-of exp env '()))

;; A sequence drops each value as soon as it has it, and so internal procedures take no step.
(define (tidy term)
  (if (and (term? term) (eq? (kind (term-exp term)) 'begin) (done? (car (term-parts term)))) (contract term) term))

;;; Trying what is not next

(define (attempt term thunk)
  (let ((log (applications (machine))))
    (call/cc
     (lambda (return)
       (define (give-up . ignored) (set-applications! (machine) log) (return term))
       (%with-dynamic '%give-up give-up (lambda () (with-exception-handler give-up thunk)))))))

(define (only-if-next!) ((%dynamic-ref '%give-up values)))

(define (stop reason term)
  (only-if-next!)
  ((machine-stop (machine)) reason term))

;; The library's procedures in Scheme that do nothing but compute. Its primitives say so themselves.
(define quiet-names
  '(inc dec identity square cube average append reverse length list-ref list-tail list-head last last-pair list-copy
    first second third memq memv member assq assv assoc map filter reduce fold-left fold-right apply iota gcd lcm
    min max abs stream-car stream-cdr force get get-coercion))

(define (quiet? procedure)
  (or (%pure? procedure)
      (%interpreted? procedure)
      (compound-procedure? procedure) ; part of a record type
      (memq (%procedure-name procedure) quiet-names)))

(define (breaks-substitution? procedure)
  (let ((name (and (procedure? procedure) (not (%interpreted? procedure)) (%procedure-name procedure))))
    (and name
         (or (string-suffix? "!" (string name))
             (memq name '(put call-with-current-continuation within-continuation %amb parallel-execute load))))))

;;; Contracting a term whose parts are ready

(define (operator term) (car (term-parts term)))
(define (operands term) (cdr (term-parts term)))
(define (call? term) (and (term? term) (eq? (kind (term-exp term)) 'call)))

(define (opens? term)
  (and (call? term) (done? (operator term)) (%ready-for? (done-value (operator term)) (operands term))))

(define (contents part) (if (done? part) (done-value part) part))

(define (contract term)
  (let* ((exp (term-exp term))
         (env (term-env term))
         (first (and (pair? (term-parts term)) (car (term-parts term)))))
    (define (go-on exp) (term-of exp env (term-callers term)))
    (define (others) (go-on (list (kind exp) (cdr (subexpressions exp)))))
    (set-latest-term! (machine) term)
    (case (kind exp)
      ((call) (if (opens? term) (open term) (apply-primitive term)))
      ((local) (make-done (lookup-variable-value (target exp) env (site exp)) #f))
      ((global) (make-done (lookup-global-value (target exp) env (site exp)) #f))
      ((if cond) (go-on (if (done-value first) (cdar (clauses exp)) (list (kind exp) (cdr (clauses exp)) (alternative exp)))))
      ((and) (if (done-value first) (others) first))
      ((or) (if (done-value first) first (others)))
      ((begin) (let ((statement (car (subexpressions exp))))
                 (when (definition? statement)
                   (set-variable-value! (target statement) (done-value first) env)
                   ((machine-on-define (machine)) (done-value first) (target statement)))
                 (others)))
      ((let let*)
       (term-of (if (case? exp) (chosen-case exp (done-value first)) (body exp))
                (extend-environment (map car (let-bindings exp)) (map contents (term-parts term)) (locals exp) env #f)
                (term-callers term)))
      (else (stop 'mutation term)))))

(define (chosen-case exp key)
  (let ((clause (find (lambda (clause) (memv key (case-data clause))) (clauses (body exp)))))
    (if clause (cdr clause) (alternative (body exp)))))

(define (count! operator)
  (let ((name (or (done-name operator) (%procedure-name (done-value operator)) 'lambda)))
    (set-applications! (machine) (cons name (applications (machine))))))

(define (open term)
  (count! (operator term))
  (body-term (done-value (operator term)) (map contents (operands term)) (term-callers term)))

(define (body-term procedure arguments callers)
  (let ((exp (procedure-lambda procedure)))
    (define (gather rest) (if (any term? rest) (list-term rest (procedure-environment procedure)) rest))
    (set-opened! (machine) (+ (opened (machine)) 1))
    (set-hidden! (machine) (+ (hidden (machine)) 1))
    (if (> (hidden (machine)) most-hidden) ((machine-stop (machine)) most-hidden #f))
    (term-of (body exp)
             (extend-environment (lambda-parameters exp) (parameter-values exp arguments gather) (locals exp)
                                 (procedure-environment procedure) procedure)
             (if (memq exp callers) callers (cons exp callers)))))

;; In normal order, the unevaluated arguments that a parameter after a dot takes.
(define (list-term arguments env)
  (let ((parts (cons list arguments)))
    (with-parts (start `(call ,(map (lambda (part) (list 'constant #f)) parts) (0 . #f) #f) env)
                (map (lambda (part) (if (term? part) part (make-done part #f))) parts))))

(define (apply-primitive term)
  (let* ((values (map done-value (term-parts term)))
         (procedures (filter procedure? values)))
    (if (any breaks-substitution? procedures) (stop 'mutation term))
    (when (not (every quiet? procedures))
      (only-if-next!)
      (set-effects! (machine) (+ (effects (machine)) 1)))
    (cond ((library-call? (term-exp term) 'cons)) ; part of a cons-stream
          ((procedure? (car values)) (count! (operator term))))
    (let ((value (apply (car values) (cdr values))))
      ((machine-on-result (machine)) value term)
      (make-done value #f))))

;;; What is ready

;; The parts that must be values before the term is rewritten.
(define (awaited term)
  (let ((exp (term-exp term)))
    (cond ((not (order? 'normal)) (term-parts term))
          ((opens? term) '())
          ((call? term) (if (done? (operator term)) (term-parts term) (list (operator term))))
          ((and (memq (kind exp) '(let let*)) (not (any temporary? (map car (let-bindings exp))))) '())
          (else (term-parts term)))))

;; Replaces each awaited part that is not a value by (change part next?), in the real order.
(define (change-parts term next? change)
  (let* ((exp (term-exp term))
         (count (length (awaited term)))
         (arrange (if (and (memq (kind exp) '(call let let*)) (backwards? exp)) reverse values)))
    (let each ((parts (arrange (list-head (term-parts term) count))) (next? next?) (changed '()))
      (if (null? parts)
          (with-parts term (append (arrange (reverse changed)) (list-tail (term-parts term) count)))
          (let ((part (if (done? (car parts)) (car parts) (change (car parts) next?))))
            (each (cdr parts) (and next? (done? part)) (cons part changed)))))))

(define (may-go-early? term)
  (case (kind (term-exp term))
    ((call) (or (opens? term) (and (procedure? (done-value (operator term))) (quiet? (done-value (operator term))))))
    ((set-local set-global define-global) #f)
    (else #t)))

;; The term with its redexes marked. In normal order, all is expanded before anything is reduced.
(define (find-redexes whole)
  (define found? #f)
  (define (search wanted?)
    (let mark ((term whole) (next? #t))
      (cond ((not (every done? (awaited term))) (change-parts term next? mark))
            ((and (wanted? term) (or next? (may-go-early? term))) (set! found? #t) (make-redex term next?))
            (else term))))
  (define (expansion? term) (or (opens? term) (memq (kind (term-exp term)) '(let let*))))
  (let ((expansions (and (order? 'normal) (search expansion?))))
    (if found? expansions (search term?))))

(define (rewrite marked)
  (define (replace term)
    (if (order? 'calls) (settle (if (every done? (term-parts term)) (contract term) term)) (contract term)))
  (set-hidden! (machine) 0)
  (let walk ((term marked))
    (cond ((done? term) term)
          ((not (redex? term)) (tidy (with-parts term (map-in-order walk (term-parts term)))))
          ((redex-next? term) (replace (redex-term term)))
          (else (attempt (redex-term term) (lambda () (replace (redex-term term))))))))

;;; Evaluating out of sight

(define (with-values-of-parts term)
  (let ((ready (change-parts term #t (lambda (part next?) (evaluate part)))))
    (if (every done? (awaited ready)) ready (with-values-of-parts ready))))

(define (evaluate term) (if (done? term) term (evaluate (contract (with-values-of-parts term)))))

;; For a primitive such as `map` that calls one of the program's procedures.
(define (apply-silently procedure arguments)
  (define (run)
    (if (%has-source? procedure) (count! (make-done procedure #f)))
    (done-value (evaluate (body-term procedure arguments '()))))
  (if (machine) (run) (with-machine (lone-machine) run)))

;; For a procedure that a trace has returned, and that is called afterwards.
(define (lone-machine)
  (define (refuse reason term) (error "A procedure that trace-steps has made can only be applied by substitution."))
  (make-machine 'applicative refuse list list '() 0 0 0))

;; Goes on until only calls are left: the one in tail position, recursive ones, and those that a primitive waits for.
(define (settle term)
  (cond ((done? term) term)
        ((not (call? term)) (settle (contract (with-values-of-parts term))))
        (else
         (let* ((primitive? (and (done? (operator term)) (not (opens? term))))
                (shows-all? (and primitive? (not (any recursive? (operands term))))))
           (define (settle-part part next?)
             (let ((go (lambda () (if (or shows-all? (recursive? part)) (settle part) (evaluate part)))))
               (if next? (go) (attempt part go))))
           (let ((settled (change-parts term #t settle-part)))
             (if (and (every done? (term-parts settled)) (not (opens? settled))) (contract settled) settled))))))

;; Whether it may call a procedure that has led to it.
(define (recursive? term)
  (define (caller? exp)
    (let ((value (case (kind exp)
                   ((global) ((world-reader (frame-world (term-env term))) (target exp)))
                   ((local) (cond ((find-binding (target exp) (term-env term)) => cdr) (else #f)))
                   (else #f))))
      (and (%interpreted? value) (memq (procedure-lambda value) (term-callers term)))))
  (and (term? term)
       (let search ((exp (term-exp term)))
         (case (kind exp)
           ((call) (or (caller? (car (subexpressions exp))) (any search (subexpressions exp))))
           ((if cond) (or (any search (map cdr (clauses exp))) (search (alternative exp))))
           ((and or begin) (search (last (subexpressions exp))))
           ((let let*) (search (body exp)))
           (else #f)))))
