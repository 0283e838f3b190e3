;;; `borrow`: defining the book's small helpers from `scheme/shelf`, with all that they need.

(%use "model/syntax" "pictures/text")
(%export borrow supply!)

;; For a name with two meanings, `borrow` takes the one that is in force here.
(define usual-section "3.5.3")

(define (global-names exp)
  (cond ((or (not (pair? exp)) (eq? (kind exp) 'constant)) '())
        ((eq? (kind exp) 'global) (list (%cell-name (target exp))))
        (else (append (global-names (car exp)) (global-names (cdr exp))))))

;; Defines `name` as it is in a section, after the unbound names that it needs, but none that is `barred`.
;; Gives the names that it has defined, each with its own section.
(define (supply! name section with-answers? barred)
  (define here (nearest-repl/environment))
  (define supplied '())
  (let next ((name name) (section section))
    (let ((found (and (not (assq name supplied))
                      (not (memq name barred))
                      (%book-definition (symbol->string name) section with-answers?))))
      (when found
        (set! supplied (cons (cons name (car found)) supplied))
        (let ((form (%read-form (cdr found) here)))
          (for-each (lambda (needed) (if (not (environment-bound? here needed)) (next needed (car found))))
                    (global-names (%reflect-form form)))
          (form)))))
  (reverse supplied))

(define (borrow names)
  (define here (nearest-repl/environment))
  (define (on-shelf? name) (%book-definition (symbol->string name) usual-section #f))
  ;; The book's queues are not MIT's, so a built-in name may be borrowed too.
  (define (present? name)
    (or (%own? here name) (%bundled? (%value-of here name)) (and (environment-bound? here name) (not (on-shelf? name)))))
  (define (check name)
    (cond ((not (symbol? name)) (error "borrow takes quoted names, as in (borrow 'flatmap), not" name))
          ((or (present? name) (on-shelf? name)))
          ((%book-section (symbol->string name))
           => (lambda (section) (error (string "This is no small helper, so copy it from §" section ":") name)))
          (else (error "There is no such helper to borrow:" name))))
  (if (null? names) (error "borrow takes quoted names, as in (borrow 'flatmap 'prime?)"))
  (for-each check names)
  (let* ((kept (filter present? names))
         (supplied (fold (lambda (name done) (if (present? name) done (append done (supply! name usual-section #f '()))))
                         '()
                         names)))
    (write-lines
     (footnotes (list (and (pair? supplied)
                           (cons "Borrowed:" (listed (map (lambda (one) (string (car one) " (§" (cdr one) ")")) supplied))))
                      (and (pair? kept) (cons "Defined already, and left alone:" (listed (map string kept)))))))))
