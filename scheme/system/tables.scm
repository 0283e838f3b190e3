;;; Hash tables, on top of `src/library/primitives/tables.rs`.

(define (make-equal-hash-table #!optional size) (%make-table #t))
(define (make-strong-eqv-hash-table #!optional size) (%make-table #f))
(define (make-string-hash-table #!optional size) (%make-table #t))

(define (make-hash-table #!optional same? . options)
  (if (not (or (default-object? same?) (procedure? same?))) (%bad-range same? 'make-hash-table-type*))
  (%make-table (not (memq same? (list eq? eqv?)))))

(define (hash-table-ref table key #!optional fail succeed)
  (let ((entry (%table-entry table key)))
    (cond ((not entry) (if (default-object? fail) (%bad-range key 'hash-table-ref) (fail)))
          ((default-object? succeed) (cdr entry))
          (else (succeed (cdr entry))))))

(define (hash-table-ref/default table key default)
  (let ((entry (%table-entry table key)))
    (if entry (cdr entry) default)))

(define hash-table/get hash-table-ref/default)
(define hash-table/put! hash-table-set!)

(define (hash-table-update! table key f #!optional fail)
  (hash-table-set! table key (f (hash-table-ref table key fail))))

(define (hash-table-update!/default table key f default)
  (hash-table-set! table key (f (hash-table-ref/default table key default))))

(define (hash-table-intern! table key make)
  (hash-table-ref table key (lambda () (let ((value (make))) (hash-table-set! table key value) value))))

(define (hash-table-contains? table key) (pair? (%table-entry table key)))
(define (hash-table-keys table) (map car (hash-table->alist table)))
(define (hash-table-values table) (map cdr (hash-table->alist table)))

(define (hash-table-count test table)
  (count (lambda (entry) (test (car entry) (cdr entry))) (hash-table->alist table)))

(define (hash-table-walk table f)
  (for-each (lambda (entry) (f (car entry) (cdr entry))) (hash-table->alist table)))

(define (hash-table-fold table f initial)
  (fold (lambda (entry so-far) (f (car entry) (cdr entry) so-far)) initial (hash-table->alist table)))

(define %rows-of-2d (%make-table #f))

(define (2d-put! row column value)
  (hash-table-update!/default %rows-of-2d row
                              (lambda (entries) (cons (cons column value) (del-assq column entries)))
                              '()))

(define (2d-get row column)
  (let ((entry (assq column (hash-table-ref/default %rows-of-2d row '()))))
    (and entry (cdr entry))))

(define (2d-remove! row column)
  (and (assq column (2d-get-alist-x row))
       (begin (hash-table-update! %rows-of-2d row (lambda (entries) (del-assq column entries))) #t)))

(define (2d-get-alist-x row) (alist-copy (hash-table-ref/default %rows-of-2d row '())))

(define (2d-get-alist-y column)
  (filter-map (lambda (row) (and (assq column (cdr row)) (cons (car row) (2d-get (car row) column))))
              (hash-table->alist %rows-of-2d)))

(define (hash-table-clear! table)
  (for-each (lambda (key) (hash-table-delete! table key)) (hash-table-keys table)))

(define (hash-table/remove! table key) (hash-table-delete! table key))

(define (hash-table-empty? table) (= (hash-table-size table) 0))

(define (alist->hash-table entries . options)
  (let ((table (apply make-hash-table options)))
    (for-each (lambda (entry) (hash-table-set! table (car entry) (cdr entry))) (reverse entries))
    table))

;;; Older names, and weak tables, whose keys we simply keep.

(define hash-table/clear! hash-table-clear!)
(define hash-table/count hash-table-size)
(define hash-table/key-list hash-table-keys)
(define hash-table/datum-list hash-table-values)
(define hash-table-exists? hash-table-contains?)
(define make-eq-hash-table make-strong-eqv-hash-table)
(define make-eqv-hash-table make-strong-eqv-hash-table)
(define make-strong-eq-hash-table make-strong-eqv-hash-table)
(define make-key-weak-eq-hash-table make-strong-eqv-hash-table)
(define make-key-weak-eqv-hash-table make-strong-eqv-hash-table)
