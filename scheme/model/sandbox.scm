;;; A world in which to try forms out. Whatever they do, the real definitions stay as they are.
;;;
;;; The first use of a global variable copies its value in, with all that it leads
;;; to. A compiled procedure is read back from its source, so that it can be watched.

(%use "model/syntax" "model/environments" "model/evaluator")
(%export make-sandbox sandbox-environment sandbox-bindings top-level-name expand-in read-in
         check-quoted watching-for-errors contents)

(define-record-type sandbox (new-sandbox scope applier copies globals names) #f
  (scope sandbox-scope) ; where forms are expanded, so that their macros stay here too
  (applier sandbox-applier)
  (copies sandbox-copies)
  (globals sandbox-globals)
  (names sandbox-names)
  (environment sandbox-environment set-sandbox-environment!)
  (bindings own-bindings set-own-bindings!)
  (unfilled unfilled set-unfilled!)
  (variables known-variables set-known-variables!))

;; `applier` applies its compound procedures. (watcher frame go-on) is called for each new frame.
(define (make-sandbox applier watcher)
  (let ((sandbox (new-sandbox (%make-environment (nearest-repl/environment)) applier
                              (make-strong-eqv-hash-table) (make-equal-hash-table) (make-strong-eqv-hash-table))))
    (define (read cell) (cdr (global-binding sandbox cell)))
    (define (write cell value)
      ;; A definition hides a keyword from the forms that follow.
      (if (and (%missing? (%cell-value cell)) (environment-bound? (sandbox-scope sandbox) (%cell-name cell)))
          (environment-define (sandbox-scope sandbox) (%cell-name cell) #f))
      (set-cdr! (global-binding sandbox cell) value)
      (own! sandbox (global-binding sandbox cell)))
    (set-own-bindings! sandbox '())
    (set-unfilled! sandbox '())
    (set-known-variables! sandbox '())
    (set-sandbox-environment!
     sandbox
     (make-global-frame (make-world read write watcher (world-frames (frame-world the-global-environment)) '())))
    sandbox))

(define (expand-in sandbox datum) (%compile datum (sandbox-scope sandbox)))
(define (read-in sandbox port) (%read-form port (sandbox-scope sandbox)))

;;; Global variables

;; The names and values that the forms have used or defined, but for the built-in ones.
(define (sandbox-bindings sandbox) (reverse (own-bindings sandbox)))

(define (own! sandbox binding)
  (if (not (memq binding (own-bindings sandbox)))
      (set-own-bindings! sandbox (cons binding (own-bindings sandbox))))
  (name! sandbox binding))

(define (name! sandbox binding) (hash-table-set! (sandbox-names sandbox) (cdr binding) (car binding)))

(define (top-level-name sandbox value) (hash-table-ref/default (sandbox-names sandbox) value #f))

(define (global-binding sandbox cell)
  (define (first-use)
    (let ((binding (cons (%cell-name cell) (copy-in sandbox (%cell-value cell)))))
      (cond ((memv (%cell-owner cell) '(#f 0)) (if (procedure? (cdr binding)) (name! sandbox binding)))
            (else (own! sandbox binding)))
      binding))
  (or (hash-table-ref/default (sandbox-copies sandbox) cell #f)
      (remember! sandbox cell (hash-table-intern! (sandbox-globals sandbox)
                                                  (cons (%cell-name cell) (%cell-owner cell))
                                                  first-use))))

;;; Copying. Each copy is made empty and filled later, so cycles and long lists need no care.

(define (copy-in sandbox value)
  (let ((result (copy sandbox value)))
    (do () ((null? (unfilled sandbox)) result)
      (let ((fill! (car (unfilled sandbox))))
        (set-unfilled! sandbox (cdr (unfilled sandbox)))
        (fill!)))))

(define (remember! sandbox original copy)
  (hash-table-set! (sandbox-copies sandbox) original copy)
  copy)

(define (later! sandbox fill!) (set-unfilled! sandbox (cons fill! (unfilled sandbox))))

(define (copy sandbox value)
  (define (inner part) (copy sandbox part))
  (define (made new fill!)
    (later! sandbox (lambda () (fill! new)))
    (remember! sandbox value new))
  (define (each-part put!) (lambda (new) (let ((parts (contents value)))
                                           (for-each (lambda (index part) (put! new index (inner part)))
                                                     (iota (length parts))
                                                     parts))))
  (cond ((or (number? value) (symbol? value) (null? value)) value)
        ((hash-table-ref/default (sandbox-copies sandbox) value #f))
        ((pair? value) (made (cons #f #f) (lambda (new) (set-car! new (inner (car value))) (set-cdr! new (inner (cdr value))))))
        ((string? value) (remember! sandbox value (string-copy value)))
        ((vector? value) (made (vector-copy value) (each-part vector-set!)))
        ((%record-field-names value) (made (%copy-record value) (each-part %record-set!)))
        ((hash-table? value)
         (made (%make-table (%compares-contents? value))
               (lambda (new) (hash-table-walk value (lambda (key item) (hash-table-set! new key (inner item)))))))
        ((procedure? value)
         (let ((new (remember! sandbox value (copy-procedure sandbox value))))
           (if (bound-to-its-name? value) (name! sandbox (cons (%procedure-name value) new)))
           new))
        ((not (promise? value)) value)
        ((promise-forced? value) (made (delay #f) (lambda (new) (%fulfil! new (inner (force value))))))
        ((and (%delayed? value) (compound-procedure? (%promise-value value)))
         (remember! sandbox value (%delay (inner (%promise-value value)))))
        (else (remember! sandbox value (delay (copy-in sandbox (force value)))))))

;; The values that are directly inside one.
(define (contents value)
  (cond ((pair? value) (list (car value) (cdr value)))
        ((vector? value) (vector->list value))
        ((%record-field-names value)
         => (lambda (names) (map (lambda (index) (%record-ref value index)) (iota (length names)))))
        ((hash-table? value) (hash-table-values value))
        ((promise? value) (list (%promise-value value)))
        (else '())))

(define (bound-to-its-name? procedure)
  (let ((name (%procedure-name procedure)))
    (and name (eq? procedure (%value-of (nearest-repl/environment) name)))))

(define (copy-procedure sandbox procedure)
  (cond ((%interpreted? procedure)
         (make-procedure (procedure-lambda procedure)
                         (copy-environment sandbox (procedure-environment procedure))
                         (sandbox-applier sandbox)))
        ((compound-procedure? procedure) (read-back sandbox procedure))
        (else (stand-in sandbox procedure))))

(define (copy-binding sandbox binding)
  (let ((new (cons (car binding) #f)))
    (later! sandbox (lambda () (set-cdr! new (copy sandbox (%unbox (cdr binding))))))
    new))

(define (new-frame number bindings enclosing maker) (make-frame number bindings enclosing (frame-world enclosing) maker))

(define (copy-environment sandbox env)
  (cond ((not (enclosing-environment env)) (sandbox-environment sandbox))
        ((hash-table-ref/default (sandbox-copies sandbox) env #f))
        (else (remember! sandbox env
                         (new-frame (frame-number env)
                                    (map (lambda (binding) (copy-binding sandbox binding)) (frame-bindings env))
                                    (copy-environment sandbox (enclosing-environment env))
                                    (frame-maker env))))))

;; A compiled procedure keeps the variables that it uses, but no frames. They go in one frame, numbered `?`.
(define (read-back sandbox procedure)
  (define (shared-binding binding)
    (set-known-variables! sandbox (lset-adjoin eq? (known-variables sandbox) (car binding)))
    (if (eq? (%unbox (cdr binding)) (cdr binding))
        (copy-binding sandbox binding)
        (hash-table-intern! (sandbox-copies sandbox) (cdr binding) (lambda () (copy-binding sandbox binding)))))
  (let* ((parts (%reflect-procedure procedure (known-variables sandbox)))
         (global (sandbox-environment sandbox))
         (captured (if (null? (second parts)) global (new-frame '? (map shared-binding (second parts)) global #f)))
         (env (if (null? (third parts)) captured (new-frame #f (third parts) captured #f))))
    (for-each (lambda (loop) (set-cdr! loop (make-procedure (cdr loop) env (sandbox-applier sandbox)))) (third parts))
    (if (part-of-record? (first parts))
        procedure
        (make-procedure (first parts) env (sandbox-applier sandbox)))))

;; Whether `define-record-type` wrote it.
(define (part-of-record? exp)
  (or (any temporary? (lambda-parameters exp))
      (and (eq? (kind (body exp)) 'call)
           (let ((operator (car (subexpressions (body exp)))))
             (and (eq? (kind operator) 'global) (eq? (%cell-name (target operator)) '%record))))))

;; Our own version of a built-in procedure that would reach the real world.
(define (stand-in sandbox procedure)
  (define (run-here form) (run-in (sandbox-environment sandbox) form))
  (define (putter get) (named-lambda (put row column item) (hash-table-set! (sandbox-globals sandbox) (list get row column) item)))
  (define (getter get)
    (lambda (row column)
      (hash-table-ref (sandbox-globals sandbox) (list get row column) (lambda () (copy-in sandbox (get row column))))))
  (case (%procedure-name procedure)
    ((eval) (named-lambda (eval datum environment) (run-here (expand-in sandbox datum))))
    ((load) (named-lambda (load name)
              (let ((port (%open-program name)))
                (do ((form (read-in sandbox port) (read-in sandbox port)))
                    ((not form))
                  (run-here form)))))
    ((%resume-expansion) (lambda (rest answer) (let ((form (procedure rest answer))) (lambda () (run-here form)))))
    ((put) (putter get))
    ((put-coercion) (putter get-coercion))
    ((get get-coercion) (getter procedure))
    (else procedure)))

;;; For the procedures that show a program run

(define (check-quoted who form)
  (if (not (or (symbol? form) (and (pair? form) (or (symbol? (car form)) (pair? (car form))))))
      (error (string who " needs an expression with a quote before it, as in (" who " '(f 5)), but got the value")
             form)))

;; If an error is about to end `thunk`, calls `show` first. The usual report follows.
(define (watching-for-errors show thunk)
  (dynamic-wind values
                (lambda ()
                  (bind-condition-handler '() (lambda (condition) (if (not (%has-type? condition condition-type:warning)) (show))) thunk))
                (lambda () (vector-fill! %whereabouts #f))))
