;;; The generic procedures of MIT's `sos` option, over its built-in classes and record types.
;;;
;;; A class is a test with a rank. Of two classes that an object is in, the one
;;; of higher rank is the more specific. A method is (classes . procedure), and
;;; its procedure takes the next method before the arguments.

(define (%builtin-classes)
  (define (both a? b?) (lambda (object) (and (a? object) (b? object))))
  `((<object> . ,(lambda (object) #t))
    (<boolean> . ,boolean?) (<char> . ,char?) (<pair> . ,pair?) (<procedure> . ,procedure?)
    (<string> . ,string?) (<symbol> . ,symbol?) (<vector> . ,vector?) (<record> . ,%record-field-names)
    (<number> . ,number?) (<exact> . ,(both number? exact?)) (<inexact> . ,(both number? inexact?))
    (<complex> . ,complex?) (<real> . ,real?)
    (<exact-real> . ,(both real? exact?)) (<inexact-real> . ,(both real? inexact?))
    (<rational> . ,rational?) (<exact-rational> . ,exact-rational?)
    (<integer> . ,integer?) (<exact-integer> . ,exact-integer?)))

(define-fields %class name rank predicate)

(define (%rank class) (if (%record? class 'class) (%class.rank class) +inf.0))

(define (%instance? object class)
  (if (%record? class 'class) ((%class.predicate class) object) (%record? object class)))

(define (%more-specific? a b)
  (let compare ((as (car a)) (bs (car b)))
    (cond ((null? as) #f)
          ((null? bs) (any (lambda (class) (> (%rank class) 0)) as))
          ((= (%rank (car as)) (%rank (car bs))) (compare (cdr as) (cdr bs)))
          (else (> (%rank (car as)) (%rank (car bs)))))))

;; Each generic procedure's methods, most specific first.
(define %methods (%make-table #f))

(define (%make-generic)
  (define (generic . arguments)
    (apply (let chain ((methods (hash-table-ref %methods generic)))
             (lambda actual
               (let ((applicable (find-tail (lambda (method) (every %instance? arguments (car method))) methods)))
                 (if (not applicable)
                     (error (format #f "No applicable methods for ~s with these arguments: ~s." generic arguments)))
                 (apply (cdar applicable) (chain (cdr applicable)) actual))))
           arguments))
  (hash-table-set! %methods generic '())
  generic)

(define (%add-method! generic classes procedure)
  (let ((methods (hash-table-ref %methods generic (lambda () (%is-not generic 'add-method "a generic procedure")))))
    (hash-table-set! %methods generic (sort (cons (cons classes procedure) methods) %more-specific?))))

(define (%define-generic form rename compare)
  `(,(rename 'define) ,(cadr form) (,%make-generic)))

(define (%define-method form rename compare)
  (let split ((rest (caddr form)) (names '()) (classes '()))
    (cond ((and (pair? rest) (pair? (car rest)))
           (split (cdr rest) (cons (caar rest) names) (cons (cadar rest) classes)))
          ((and (pair? rest) (identifier? (car rest)))
           (split (cdr rest) (cons (car rest) names) (cons (rename '<object>) classes)))
          (else `(,%add-method! ,(cadr form)
                                (,list ,@(reverse classes))
                                (,(rename 'lambda) (call-next-method . ,(append-reverse names rest)) ,@(cdddr form)))))))

(define (%install-generics!)
  (let ((classes (%builtin-classes)))
    (for-each (lambda (class rank)
                (environment-define system-global-environment (car class) (%record 'class (car class) rank (cdr class))))
              classes
              (iota (length classes))))
  (eval `(begin (define-syntax define-generic (er-macro-transformer ,%define-generic))
                (define-syntax define-method (er-macro-transformer ,%define-method)))
        system-global-environment))
