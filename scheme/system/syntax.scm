;;; The derived forms that are macros. The rest are in `src/expand`.

(define-syntax fluid-let
  (syntax-rules ()
    ((_ (binding ...) form more ...) (%fluid-let (binding ...) () form more ...))))

(define-syntax %fluid-let
  (syntax-rules ()
    ((_ ((name value) binding ...) (done ...) form ...)
     (%fluid-let (binding ...) (done ... (name value other)) form ...))
    ((_ () ((name value other) ...) form ...)
     (let ((other value) ...)
       (define (swap!) (set! other (set! name other)) ... #t)
       (dynamic-wind swap! (lambda () form ...) swap!)))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) form more ...)
     (%parameterize (list parameter ...) (list value ...) (lambda () form more ...)))))

(define-syntax guard
  (syntax-rules (else)
    ((_ (name clause ... (else last ...)) form more ...)
     (%guard (lambda () form more ...)
             (lambda (name decline) (cond clause ... (else last ...)))))
    ((_ (name clause ...) form more ...)
     (%guard (lambda () form more ...)
             (lambda (name decline) (cond clause ... (else (decline))))))))

(define-syntax assert
  (syntax-rules ()
    ((_ test irritant ...)
     (if (not test) (error "Assertion failed:" 'test irritant ...)))))

(define-syntax receive
  (syntax-rules ()
    ((_ formals expression form more ...)
     (call-with-values (lambda () expression) (lambda formals form more ...)))))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () form more ...) (let () form more ...))
    ((_ ((formals expression) binding ...) form more ...)
     (receive formals expression (let*-values (binding ...) form more ...)))))

(define-syntax let-values
  (syntax-rules ()
    ((_ (binding ...) form more ...) (%let-values (binding ...) () form more ...))))

;; All the expressions are evaluated before any name is bound.
(define-syntax %let-values
  (syntax-rules ()
    ((_ () bindings form ...) (let*-values bindings form ...))
    ((_ ((formals expression) binding ...) (done ...) form ...)
     (let ((results expression))
       (%let-values (binding ...) (done ... (formals results)) form ...)))))

(define-syntax define-values
  (syntax-rules ()
    ((_ formals expression) (%define-values formals () formals expression))))

(define-syntax %define-values
  (syntax-rules ()
    ((_ () (name ...) formals expression)
     (begin (define name) ...
            (%assign-values (name ...) (receive formals expression (list name ...)))))
    ((_ (next . rest) (name ...) formals expression)
     (%define-values rest (name ... next) formals expression))
    ((_ last (name ...) formals expression)
     (%define-values () (name ... last) formals expression))))

(define-syntax %assign-values
  (syntax-rules ()
    ((_ (name ...) expression)
     (let ((remaining expression))
       (begin (set! name (car remaining)) (set! remaining (cdr remaining))) ...
       #!unspecific))))

(define-syntax case-lambda
  (syntax-rules ()
    ((_ (formals form more ...) ...) (%dispatch-on-arity (list (lambda formals form more ...) ...)))))

(define (%dispatch-on-arity procedures)
  (let ((arities (map procedure-arity procedures)))
    (named-lambda (%case-lambda . arguments)
      (let ((count (length arguments)))
        (let choose ((procedures procedures) (arities arities))
          (cond ((null? procedures)
                 (error "No clause of case-lambda takes this many arguments:" count))
                ((<= (caar arities) count (or (cdar arities) count))
                 (apply (car procedures) arguments))
                (else (choose (cdr procedures) (cdr arities)))))))))

;; Advice to MIT's compiler.
(define-syntax declare (syntax-rules () ((_ declaration ...) (begin))))

(define-syntax and-let*
  (syntax-rules ()
    ((_ ()) #t)
    ((_ () form ...) (let () form ...))
    ((_ ((name value))) value)
    ((_ ((test))) test)
    ((_ (name)) name)
    ((_ ((name value) clause ...) form ...) (let ((name value)) (and name (and-let* (clause ...) form ...))))
    ((_ ((test) clause ...) form ...) (and test (and-let* (clause ...) form ...)))
    ((_ (name clause ...) form ...) (and name (and-let* (clause ...) form ...)))))

(define-syntax cons-stream*
  (syntax-rules ()
    ((_ first rest) (cons-stream first rest))
    ((_ first more ...) (cons-stream first (cons-stream* more ...)))))
