;;; `match`, with its everyday patterns.
;;;
;;; A pattern becomes a procedure of a value and of the values bound so far, latest first.
;;; It gives those with its own added, or false.

(%export match match-let match-define match-lambda match* define/match)

(define equal? (%from "racket/data" 'equal?))
(define values-as (%from "racket/structs" 'values-as))

(define (anything value bound) bound)
(define (variable value bound) (cons value bound))
(define ((same datum) value bound) (and (equal? datum value) bound))
(define ((again distance) value bound) (and (equal? (list-ref bound distance) value) bound))
(define ((satisfying test) value bound) (and (test value) bound))
(define ((all . patterns) value bound) (fold (lambda (pattern bound) (and bound (pattern value bound))) bound patterns))
(define ((some . patterns) value bound) (any (lambda (pattern) (pattern value bound)) patterns))
(define ((none . patterns) value bound) (and (not ((apply some patterns) value bound)) bound))
(define ((applied f pattern) value bound) (pattern (f value) bound))
(define ((pair first rest) value bound)
  (let ((bound (and (pair? value) (first (car value) bound)))) (and bound (rest (cdr value) bound))))

;; Each of its `count` variables gets a list. It takes as many items as leave the rest a match.
(define ((repeated item count rest) value bound)
  (let take ((value value) (found '()))
    (let ((own (and (pair? value) (item (car value) bound))))
      (or (and own (take (cdr value) (cons (list-head own count) found)))
          (rest value (append (fold (lambda (row lists) (map cons row lists)) (make-list count '()) found) bound))))))

(define ((instance constructor fields) value bound)
  (let ((values (values-as constructor value))) (and values (fields values bound))))

;; The expression for a pattern, paired with its variables in order.
(define (translate whole rename)
  (define variables '())
  (define (call name . arguments) (cons (rename name) arguments))
  (define (word pattern) (and (identifier? pattern) (%strip-aliases pattern)))
  (define (literal datum) (call 'same (call 'quote datum)))
  (define (each patterns) (map-in-order one patterns))
  (define (sequence patterns end)
    (cond ((null? patterns) (end))
          ((and (pair? (cdr patterns)) (memq (word (cadr patterns)) '(... ___)))
           (let* ((before (length variables)) (item (one (car patterns))) (count (- (length variables) before)))
             (call 'repeated item count (sequence (cddr patterns) end))))
          (else (let ((first (one (car patterns)))) (call 'pair first (sequence (cdr patterns) end))))))
  (define (whole-list patterns) (sequence patterns (lambda () (literal '()))))
  (define (unquoted template)
    (cond ((not (pair? template)) (if (memq (word template) '(... ___)) template (list 'quote template)))
          ((eq? (word (car template)) 'unquote) (cadr template))
          ((and (pair? (car template)) (eq? (word (caar template)) 'unquote-splicing) (null? (cdr template))) (cadar template))
          ((and (pair? (cdr template)) (memq (word (cadr template)) '(... ___)))
           `(list-rest ,(unquoted (car template)) ,(cadr template) ,(unquoted (cddr template))))
          (else `(cons ,(unquoted (car template)) ,(unquoted (cdr template))))))
  (define (alternatives patterns)
    (let ((before variables))
      (map-in-order (lambda (pattern) (set! variables before) (one pattern)) patterns)))
  (define (one pattern)
    (cond ((eq? (word pattern) '_) (rename 'anything))
          ((word pattern)
           (cond ((list-index (lambda (other) (eq? other pattern)) variables) => (lambda (distance) (call 'again distance)))
                 (else (set! variables (cons pattern variables)) (rename 'variable))))
          ((not (pair? pattern)) (literal pattern))
          (else
           (let ((parts (cdr pattern)))
             (case (word (car pattern))
               ((quote) (literal (car parts)))
               ((quasiquote) (one (unquoted (car parts))))
               ((==) (call 'same (car parts)))
               ((list) (whole-list parts))
               ((cons list-rest list*) (sequence (except-last-pair parts) (lambda () (one (last parts)))))
               ((vector) (call 'all (call 'satisfying (rename 'vector?)) (call 'applied (rename 'vector->list) (whole-list parts))))
               ((?) (apply call 'all (call 'satisfying (car parts)) (each (cdr parts))))
               ((app) (call 'applied (car parts) (one (cadr parts))))
               ((and) (apply call 'all (each parts)))
               ((or) (apply call 'some (alternatives parts)))
               ((not) (apply call 'none (each parts)))
               ((struct) (call 'instance (car parts) (whole-list (cadr parts))))
               ((regexp pregexp hash-table list-no-order mcons mlist box)
                (error "sicp's match does not have this kind of pattern:" (word (car pattern))))
               (else (call 'instance (car pattern) (whole-list parts))))))))
  (let ((expression (one whole))) (cons expression (reverse variables))))

(define (no-clause value) (error "match: no matching clause for" value))

;; (attempt pattern value) gives the list of the variables' values, or false.
(define (attempt pattern value) (let ((bound (pattern value '()))) (and bound (reverse bound))))

(define (expand-match form rename compare)
  (define value (rename 'value))
  (define (with-clause clause otherwise)
    (let* ((pattern (translate (car clause) rename))
           (guarded? (and (pair? (cdr clause)) (eq? (%strip-aliases (cadr clause)) '#:when)))
           (found (rename 'found)))
      (define (using body) `(,(rename 'apply) (,(rename 'lambda) ,(cdr pattern) ,@body) ,found))
      `(,(rename 'let) ((,found (,(rename 'attempt) ,(car pattern) ,value)))
        (,(rename 'if) (,(rename 'and) ,found ,(if guarded? (using (list (third clause))) #t))
         ,(using (if guarded? (cdddr clause) (cdr clause)))
         ,otherwise))))
  `(,(rename 'let) ((,value ,(cadr form))) ,(fold-right with-clause `(,(rename 'no-clause) ,value) (cddr form))))

(define (expand-match-define form rename compare)
  (let ((variables (cdr (translate (second form) rename))))
    `(,(rename 'define-values) ,variables (,(rename 'match) ,(third form) (,(second form) (,(rename 'values) ,@variables))))))

(define-syntax match (er-macro-transformer expand-match))
(define-syntax match-define (er-macro-transformer expand-match-define))

(define-syntax match-lambda (syntax-rules () ((_ clause ...) (lambda (value) (match value clause ...)))))

(define-syntax match*
  (syntax-rules ()
    ((_ (value ...) ((pattern ...) form ...) ...) (match (list value ...) ((list pattern ...) form ...) ...))))

(define-syntax match-let
  (syntax-rules ()
    ((_ ((pattern value) ...) form ...) (match* (value ...) ((pattern ...) form ...)))))

(define-syntax define/match
  (syntax-rules ()
    ((_ (name parameter ...) clause ...) (define (name parameter ...) (match* (parameter ...) clause ...)))))
