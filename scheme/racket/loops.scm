;;; The simple `for` loops. A sequence is gone through as a stream, whose items may be multiple values.

(%use "racket/data" "racket/streams")
(%export for for* for/list for*/list for/vector for/sum for*/sum for/product for/and for*/and for/or for*/or for/first
         for*/first for/last for/fold for*/fold for/hash
         in-range in-naturals in-list in-vector in-string in-stream in-hash in-hash-keys in-hash-values in-mlist in-value)

(define (in-range first #!optional end step)
  (cond ((default-object? end) (in-range 0 first 1))
        ((default-object? step) (in-range first end 1))
        ((if (< step 0) (<= first end) (>= first end)) empty-stream)
        (else (stream-cons first (in-range (+ first step) end step)))))

(define (in-naturals #!optional first) (in-range (if (default-object? first) 0 first) +inf.0))
(define (in-hash hash) (hash-map hash values))
(define in-list values)
(define in-stream values)
(define in-value list)
(define in-vector vector->list)
(define in-string string->list)
(define in-mlist mlist->list)
(define in-hash-keys hash-keys)
(define in-hash-values hash-values)

(define (as-stream sequence)
  (cond ((exact-nonnegative-integer? sequence) (in-range sequence))
        ((vector? sequence) (in-vector sequence))
        ((string? sequence) (in-string sequence))
        ((hash? sequence) (in-hash sequence))
        ((mpair? sequence) (in-mlist sequence))
        ((stream? sequence) sequence)
        (else (%is-not sequence 'for "a sequence"))))

;; Calls `visit` with the next item of each, until one has none.
(define (side-by-side visit . sequences)
  (do ((streams (map as-stream sequences) (map stream-rest streams)))
      ((any stream-empty? streams))
    (apply visit (append-map (lambda (s) (%values->list (stream-first s))) streams))))

;; (walk nested? stop clauses names sequences body) gathers the clauses that go side by side, up to a keyword.
(define-syntax walk
  (syntax-rules (#:when #:unless #:break)
    ((_ nested? stop () () () body) body)
    ((_ nested? stop (#:when test . rest) () () body) (if test (walk nested? stop rest () () body)))
    ((_ nested? stop (#:unless test . rest) () () body) (walk nested? stop (#:when (not test) . rest) () () body))
    ((_ nested? stop (#:break test . rest) () () body) (if test (stop #f) (walk nested? stop rest () () body)))
    ((_ #t stop (clause . rest) () () body) (walk #f stop (clause) () () (walk #t stop rest () () body)))
    ((_ #f stop (((name ...) sequence) . rest) (names ...) (sequences ...) body)
     (walk #f stop rest (names ... name ...) (sequences ... sequence) body))
    ((_ #f stop ((name sequence) . rest) names sequences body) (walk #f stop (((name) sequence) . rest) names sequences body))
    ((_ nested? stop (other . rest) () () body) (syntax-error "sicp's for does not have this kind of clause:" other))
    ((_ nested? stop rest names (sequence ...) body) (side-by-side (lambda names (walk nested? stop rest () () body)) sequence ...))))

;; (combine so-far value) gives the next state, and the loop ends when that is `final?`.
(define-syntax gather
  (syntax-rules ()
    ((_ nested? initial combine final? clauses form ...)
     (let ((so-far initial))
       (call/cc (lambda (stop)
                  (walk nested? stop clauses () ()
                        (let ((value (let () form ...)))
                          (set! so-far (combine so-far value))
                          (if (final? so-far) (stop #f))))))
       so-far))))

(define (never state) #f)
(define (latest so-far value) value)
(define (nothing so-far value) #!unspecific)
(define (first-of found) (and (pair? found) (car found)))

(define-syntax define-loops
  (syntax-rules ()
    ((_ (name nested? finish initial combine final?) ...)
     (begin (define-syntax name
              (syntax-rules () ((_ . rest) (finish (gather nested? initial combine final? . rest)))))
            ...))))

(define (as-vector items) (list->vector (reverse items)))
(define (add-entry pairs entry) (cons (apply cons (%values->list entry)) pairs))
(define (as-hash pairs) (make-immutable-hash (reverse pairs)))

(define-loops
  (for #f values #!unspecific nothing never) (for* #t values #!unspecific nothing never)
  (for/list #f reverse '() xcons never) (for*/list #t reverse '() xcons never)
  (for/sum #f values 0 + never) (for*/sum #t values 0 + never)
  (for/and #f values #t latest not) (for*/and #t values #t latest not)
  (for/or #f values #f latest values) (for*/or #t values #f latest values)
  (for/first #f first-of '() xcons pair?) (for*/first #t first-of '() xcons pair?)
  (for/product #f values 1 * never)
  (for/last #f values #f latest never)
  (for/vector #f as-vector '() xcons never)
  (for/hash #f as-hash '() add-entry never))

(define-syntax fold-loop
  (syntax-rules (#:result)
    ((_ nested? ((name initial) ... #:result result) . rest)
     (receive (name ...) (fold-loop nested? ((name initial) ...) . rest) result))
    ((_ nested? ((name initial) ...) clauses form ...)
     (let ((state (values initial ...)))
       (call/cc (lambda (stop)
                  (walk nested? stop clauses () () (set! state (receive (name ...) state (let () form ...))))))
       state))))

(define-syntax for/fold (syntax-rules () ((_ . rest) (fold-loop #f . rest))))
(define-syntax for*/fold (syntax-rules () ((_ . rest) (fold-loop #t . rest))))
