;;; Syntactic closures and explicit renaming. `src/expand/transformer.rs` calls
;;; the `%transform-` procedures.
;;;
;;; The expander knows only symbols and aliases. So a syntactic environment is a
;;; way to rename, which leaves a name alone at the macro's use and makes it an
;;; alias at the macro's home, and a closure is opened by renaming what is in it.

(define-fields %scope label rename bindings)
(define-fields %closure form rename free)

(define (%syntactic-environment rename bindings)
  (%record 'syntactic-environment 'top-level rename bindings))

(define (%renamer environment who)
  (%scope.rename (%guarantee-record environment 'syntactic-environment who)))

;; Throughout one use of a macro, a name has one alias.
(define (%aliaser home)
  (let ((aliases (%make-table #f)))
    (lambda (name)
      (if (not (identifier? name)) (%wrong-type name 'rename))
      (hash-table-intern! aliases name (lambda () (%alias name (car home) (cdr home)))))))

(define (make-syntactic-closure environment free form)
  (let ((rename (%renamer environment 'make-syntactic-closure)))
    (if (or (pair? form) (identifier? form))
        (%record 'syntactic-closure form rename free)
        form)))

(define (close-syntax form environment) (make-syntactic-closure environment '() form))
(define (syntactic-closure? object) (or (%closed? object) (pair? (%alias-parts object))))
(define (%closed? object) (%record? object 'syntactic-closure))

(define (identifier? object)
  (if (%closed? object)
      (identifier? (%closure.form object))
      (or (symbol? object) (syntactic-closure? object))))

(define (make-synthetic-identifier name) (string->uninterned-symbol (string (strip-syntactic-closures name))))
(define new-identifier make-synthetic-identifier)

;; Pairs that do not change are kept, and with them their places in the source.
(define (%open form rename)
  (cond ((%closed? form)
         (%open (%closure.form form)
                (lambda (name)
                  (if (memq name (%closure.free form)) (rename name) ((%closure.rename form) name)))))
        ((identifier? form) (rename form))
        ((pair? form)
         (let ((first (%open (car form) rename))
               (rest (%open (cdr form) rename)))
           (if (and (eq? first (car form)) (eq? rest (cdr form))) form (cons first rest))))
        ((vector? form)
         (let* ((items (vector->list form))
                (opened (%open items rename)))
           (if (eq? opened items) form (list->vector opened))))
        (else form)))

(define (strip-syntactic-closures form) (%strip-aliases (%open form values)))

;; The (identifier . depth) among `bindings` that a name refers to, or else its symbol.
(define (%denotation name bindings)
  (or (assq name bindings)
      (let ((parts (%alias-parts name)))
        (if parts
            (%denotation (car parts) (filter (lambda (binding) (<= (cdr binding) (cdr parts))) bindings))
            name))))

(define (identifier=? environment-1 name-1 environment-2 name-2)
  (define (denotation environment name)
    (let ((rename (%renamer environment 'identifier=?)))
      (%denotation (%open name rename) (%scope.bindings environment))))
  (eq? (denotation environment-1 name-1) (denotation environment-2 name-2)))

(define (%transform-sc procedure form home bindings)
  (%open (procedure form (%syntactic-environment values bindings)) (%aliaser home)))

(define (%transform-rsc procedure form home bindings)
  (%open (procedure form (%syntactic-environment (%aliaser home) bindings)) values))

(define (%transform-er procedure form home bindings)
  (define (compare a b)
    (if (and (identifier? a) (identifier? b))
        (eq? (%denotation a bindings) (%denotation b bindings))
        (eq? a b)))
  (%open (procedure form (%aliaser home) compare) values))
