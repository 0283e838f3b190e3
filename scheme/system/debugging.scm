;;; `trace` and `pp`, in MIT's formats.

(define %traced '())

;; Sends each call of `procedure` to (tracer procedure arguments).
(define (%trace-with tracer procedure)
  (%set-tracer! procedure tracer)
  (set! %traced (cons procedure %traced))
  #!unspecific)

(define (untrace #!optional procedure)
  (for-each (lambda (procedure) (%set-tracer! procedure #f) (set! %traced (delq procedure %traced)))
            (if (default-object? procedure) %traced (list procedure))))

(define (%write-within width object)
  (let ((text (write-to-string object)))
    (display (if (> (string-length text) width) (string-append (string-head text width) "...") text))))

;; The value of each parameter, or false if the arguments do not fit.
(define (%parameter-values procedure arguments)
  (let ((given (length arguments))
        (least (car (procedure-arity procedure)))
        (most (cdr (procedure-arity procedure))))
    (cond ((not (<= least given (or most given))) #f)
          (most (append arguments (make-list (- most given) #!default)))
          (else (append (list-head arguments least) (list (list-tail arguments least)))))))

(define (%show-call procedure shown)
  (write procedure)
  (fold (lambda (value margin) (display margin) (%write-within 68 value) "\n          ")
        "\n    Args: "
        shown)
  (display "]\n"))

(define (%with-way-out thunk)
  (call/cc
   (lambda (return)
     (with-restart 'use-value "Return a value from the advised procedure." return
                   (lambda () (eval (prompt-for-expression "Procedure value") (nearest-repl/environment)))
                   thunk))))

(define (%tracer on-entry? on-exit?)
  (define (call procedure arguments shown)
    (when on-entry?
      (fresh-line)
      (display "[Entering ")
      (%show-call procedure shown))
    (let ((result (%apply-untraced procedure arguments)))
      (when on-exit?
        (fresh-line)
        (display "[")
        (%write-within 77 result)
        (display "\n      <== ")
        (%show-call procedure shown))
      result))
  (lambda (procedure arguments)
    (let ((shown (%parameter-values procedure arguments)))
      (if shown
          (%with-way-out (lambda () (call procedure arguments shown)))
          (%apply-untraced procedure arguments))))) ; for its error, which comes before any tracing

(define (trace-entry procedure) (%trace-with (%tracer #t #f) procedure))
(define (trace-exit procedure) (%trace-with (%tracer #f #t) procedure))
(define (trace-both procedure) (%trace-with (%tracer #t #t) procedure))
(define trace trace-both)

(define (pp object #!optional port . options)
  (define (show object)
    (write-string ((%from "pictures/layout" 'pp-text) object) port)
    (newline port))
  (cond ((%procedure-source object)
         => (lambda (source)
              (let ((name (%procedure-name object))
                    (body (%tidy-body (cdr source))))
                (show (if name
                          `(named-lambda (,name . ,(car source)) ,@body)
                          `(lambda ,(car source) ,@body))))))
        ((%record-field-names object)
         => (lambda (names)
              (show object)
              (for-each (lambda (name index) (show (list name (%record-ref object index))))
                        names
                        (iota (length names)))))
        (else (show object))))

(define pretty-print pp)

;;; MIT prints a procedure from its core forms, so `pp` spells each one way.

(define (%form? x keyword) (and (pair? x) (eq? (car x) keyword) (list? x) (pair? (cdr x))))

(define (%tidy-body forms)
  (append-map (lambda (form) (%as-body (%tidy form))) forms))

(define (%as-body form) (if (%form? form 'begin) (cdr form) (list form)))
(define (%as-form body) (if (and (pair? body) (null? (cdr body))) (car body) (cons 'begin body)))

(define (%tidy x)
  (cond ((%form? x 'quote) (if (or (boolean? (cadr x)) (number? (cadr x)) (string? (cadr x))) (cadr x) x))
        ((or (not (list? x)) (%form? x 'quasiquote)) x)
        ((and (pair? x) (%form? (car x) 'lambda) (list? (cadar x)) (= (length (cadar x)) (length (cdr x))))
         (%tidy `(let ,(map list (cadar x) (cdr x)) ,@(cddar x))))
        ((and (%form? x 'if) (equal? (map not (cddr x)) '(#f #t))) (%tidy `(and ,(cadr x) ,(caddr x))))
        ((and (%form? x 'if) (pair? (cddr x)))
         (%tidy-cond (cons (list (cadr x) (caddr x)) (map (lambda (last) (list 'else last)) (cdddr x)))))
        ((%form? x 'and)
         (cons 'and (append-map (lambda (test) (if (%form? test 'and) (cdr test) (list test))) (map %tidy (cdr x)))))
        ((%form? x 'when) (%tidy-cond (list (cdr x))))
        ((%form? x 'unless) (%tidy-cond (list (cons (list 'not (cadr x)) (cddr x)))))
        ((and (%form? x 'cond) (every pair? (cdr x))) (%tidy-cond (cdr x)))
        ((and (%form? x 'let*) (pair? (cadr x)))
         (%tidy `(let (,(caadr x))
                   ,@(if (null? (cdadr x)) (cddr x) `((let* ,(cdadr x) ,@(cddr x)))))))
        ((or (%form? x 'lambda) (%form? x 'define) (%form? x 'let))
         (cons* (car x) (if (%form? x 'let) (%tidy (cadr x)) (cadr x)) (%tidy-body (cddr x))))
        (else (map %tidy x))))

;; One test is an `if`, and more are a `cond`.
(define (%tidy-cond clauses)
  (let* ((tidy (map (lambda (clause) (cons (%tidy (car clause)) (%tidy-body (cdr clause)))) clauses))
         (final (last tidy))
         (inner (and (eq? (car final) 'else) (= (length final) 2) (cadr final)))
         (all (append (except-last-pair tidy)
                      (cond ((%form? inner 'cond) (cdr inner))
                            ((and (%form? inner 'if) (pair? (cddr inner)))
                             (cons (cons (cadr inner) (%as-body (caddr inner)))
                                   (map (lambda (last) (cons 'else (%as-body last))) (cdddr inner))))
                            (else (list final))))))
    (if (and (pair? (cdar all))
             (not (memq '=> (car all)))
             (not (eq? (caar all) 'else))
             (or (null? (cdr all)) (eq? (caadr all) 'else)))
        (cons* 'if (caar all) (map (lambda (clause) (%as-form (cdr clause))) all))
        (cons 'cond all))))

;;; MIT's REPL takes ,word as a command. We have its answers for an empty stack of environments.

(define (%repl-escape form)
  (let* ((word (if (pair? form) (car form) form))
         (matches (and (symbol? word)
                       (filter (lambda (command) (string-prefix? (string word) (string command)))
                               %repl-commands)))
         (matches (if (null? matches)
                      (filter (lambda (command) (string-search-forward (string word) (string command) 0))
                              %repl-commands)
                      matches)))
    (%notify (cond ((not matches) (string "Unrecognized REPL escape:" (list 'unquote form)))
                   ((null? matches) (string "No matching command for " (write-to-string word)))
                   ((pair? (cdr matches)) (string "Multiple matching commands for " word ": " matches))
                   ((memq (car matches) '(bury pop push)) "The environment stack is empty.")
                   ((memq (car matches) '(top-level up down)) (%repl-command (car matches)))
                   (else (string "sicp does not have MIT Scheme's ," (car matches) ".")))
             "\n")))

(define %repl-commands '(bury debug down envs ge help import name pop push top-level unname up ve))
