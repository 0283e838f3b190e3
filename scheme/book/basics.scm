;;; What the book assumes and MIT Scheme lacks.

(define nil '())
(define (inc x) (+ x 1))
(define (dec x) (- x 1))
(define (identity x) x)

;;; The operation and coercion tables of §2.4.3 and §2.5.2

(define %table (%make-table #t))

(define (%put! table row column item)
  (hash-table-set! %table (cons* table row column) item))

;; For a hint: what the latest `get` asked for, if it found nothing.
(define %missed #f)

(define (%get table row column)
  (let ((item (hash-table-ref/default %table (cons* table row column) #f)))
    (set! %missed (and (not item) (list row column)))
    item))

(define (put op type item) (%put! 'operation op type item))
(define (get op type) (%get 'operation op type))
(define (put-coercion from to item) (%put! 'coercion from to item))
(define (get-coercion from to) (%get 'coercion from to))

;;; R7RS libraries. Every standard name is always there.

(define-syntax import
  (syntax-rules ()
    ((_ set ...) (begin (%import 'set) ...))))

;; Binds any new names that the set gives, and returns how it renames.
(define (%import-set set)
  (define (standard? name)
    (and (equal? (list-head name 1) '(scheme))
         (member (cdr name)
                 '((base) (case-lambda) (char) (complex) (cxr) (eval) (file) (inexact)
                   (lazy) (load) (process-context) (read) (repl) (time) (write) (r5rs)))))
  (cond ((not (and (list? set) (pair? set))) (error "Ill-formed import set:" set))
        ((standard? set) '())
        ((not (and (pair? (cdr set)) (pair? (cadr set))))
         (error "Unknown library; only the standard (scheme ...) libraries can be imported:" set))
        ((memq (car set) '(only except)) (%import-set (cadr set)))
        ((eq? (car set) 'rename) (append (%import-set (cadr set)) (cddr set)))
        (else (error "Unsupported import set:" set))))

(define (%import set)
  (let ((here (nearest-repl/environment)))
    (for-each (lambda (names)
                (environment-define here (cadr names) (environment-lookup here (car names))))
              (%import-set set))))

(define-syntax define-library
  (syntax-rules ()
    ((_ . rest)
     (syntax-error "define-library is not supported: put the definitions in a file, and load it."))))

;;; The shape of a process (§1.2)

(define (trace-calls procedure)
  (let ((line (%from "pictures/text" 'trace-line)))
    (%trace-with (lambda (procedure arguments) (%trace-call procedure arguments line line)) procedure)))

;; The innermost traced call is (level . stack-depth). A call made at that very
;; depth has taken its frame, so it is a tail call.
(define (%trace-call procedure arguments show-call show-result)
  (%call-with-depth
   (lambda (depth)
     (let* ((outer (%dynamic-ref '%traced-call '(-1 . #f)))
            (tail-call? (eqv? depth (cdr outer)))
            (level (if tail-call? (car outer) (+ (car outer) 1))))
       (show-call level (cons (or (%procedure-name procedure) 'lambda) arguments))
       (if tail-call?
           (%apply-untraced procedure arguments)
           (let* ((call (cons level #f))
                  (result (%with-dynamic '%traced-call call
                            (lambda ()
                              (%call-with-depth
                               (lambda (depth)
                                 (set-cdr! call depth)
                                 (%apply-untraced procedure arguments)))))))
             (show-result level result)
             result))))))
