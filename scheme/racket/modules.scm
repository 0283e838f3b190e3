;;; Racket's modules. A required file runs once, in an environment of its own, and an import makes
;;; a name there stand for the same variable here.
;;;
;;; What a module *offers* is a list of (name environment . name-there).

(%export require provide submodule run-main load-module import-language)

;;; Racket's own libraries

(define language-parts
  '("racket/base" "racket/data" "racket/lists" "racket/loops" "racket/match" "racket/printer" "racket/streams"
    "racket/structs" "racket/text"))

;; The parts behind each. One with none has only names that are always there.
(define libraries
  `(((racket racket/base scheme scheme/base) ,@language-parts)
    ((rackunit rackunit/text-ui) "racket/rackunit")
    ((test-engine/racket-tests) "racket/check-expect")
    ((racket/trace) "racket/trace")
    ((racket/stream) "racket/streams")
    ((compatibility/mlist racket/mpair scheme/mpair) "racket/data")
    ((racket/list scheme/list) "racket/lists")
    ((racket/match) "racket/match")
    ((racket/string racket/format racket/port) "racket/text")
    ((racket/math scheme/math racket/function racket/promise racket/bool racket/local racket/vector) "racket/base")
    ((racket/include racket/pretty srfi/1 rnrs/mutable-pairs-6 r5rs sicp))))

(define pict-names
  '(above3 beside3 black diagonal-shading frame frame-edge1 frame-edge2 frame-origin frame? gray make-relative-frame
    mark-of-zorro number->painter paint-hi-res paint-hires procedure->painter segment segment-end segment-start segment?
    superpose vect vect-x vect-y vect? vector-add vector-scale vector-sub vector-xcor vector-ycor vects->painter
    vects->segments white zero-vector))

(define (offered-by parts)
  (append-map (lambda (part) (map (lambda (name) (cons* name (%part part) name)) (%from part '%exports))) parts))

(define noted '())

(define (note-once! text)
  (when (not (member text noted))
    (set! noted (cons text noted))
    (%notice text)))

(define (library name)
  (let ((row (find (lambda (row) (memq name (car row))) libraries)))
    (cond ((eq? name 'sicp-pict) (map (lambda (name) (cons* name %library (symbol '%pict: name))) pict-names))
          ((and (memq name '(r5rs sicp)) (not (eq? (%language) 'sicp))) (r5rs))
          ((and (eq? name 'rnrs/mutable-pairs-6) (not (eq? (%language) 'sicp)))
           (map (lambda (name own) (cons* name (%part "racket/data") own)) '(set-car! set-cdr!) '(set-mcar! set-mcdr!)))
          ((eq? name 'math/number-theory) (list (cons* 'prime? (%part "racket/base") 'prime?)))
          (row (offered-by (cdr row)))
          (else (note-once! (string "the Racket library " name " is not here, so its names are unbound")) '()))))

;; These languages have mutable pairs under the usual names, which here are the only pairs.
(define (r5rs)
  ((%from "racket/printer" 'print-pairs-as-mutable!))
  (map (lambda (name) (cons* name %library name)) '(display write)))

;;; Files

(define-record-type module (make-module environment provisions mains running?) #f
  (environment module-environment)
  (provisions module-provisions set-module-provisions!) ; false if it has no `provide`
  (offers module-offers set-module-offers!)
  (mains module-mains set-module-mains!)
  (running? module-running? set-module-running!))

(define by-environment (make-strong-eqv-hash-table))
(define by-path (make-equal-hash-table))

(define (module-of environment)
  (hash-table-intern! by-environment environment (lambda () (make-module environment #f '() #f))))

(define (present-module) (module-of (nearest-repl/environment)))

(define (run-module port environment)
  (define (run-forms port environment)
    (do ((form (%read-form port environment) (%read-form port environment)))
        ((not form))
      (%print-result (form))))
  (%with-dynamic '%module environment
    (lambda () (%with-dynamic '%loading port (lambda () ((%dynamic-ref '%loader run-forms) port environment))))))

;; One that fails is forgotten, so that it can be mended and required again.
(define (instantiate name)
  (let* ((port (%open-program name))
         (path (%program-path port))
         (known (hash-table-ref/default by-path path #f)))
    (cond ((not known)
           (let ((module (module-of (%make-environment %module-names))))
             (dynamic-wind (lambda () (set-module-running! module #t) (hash-table-set! by-path path module))
                           (lambda ()
                             (%with-dynamic '%required #t (lambda () (run-module port (module-environment module))))
                             (set-module-offers! module (%with-dynamic '%loading port (lambda () (offers-of module))))
                             (set-module-running! module #f))
                           (lambda () (if (module-running? module) (hash-table-delete! by-path path))))
             module))
          ((module-running? known) (error "These files require each other in a circle, which closes at" name))
          (else known))))

;; `load` gives all of a file's names, as DrRacket's Run does, but not those of its language.
(define (load-module port environment)
  (let ((own (%make-environment environment)))
    (for-each (lambda (name) (%import! own name %library name)) '(require provide #%require #%provide module module+ module*))
    (dynamic-wind values
                  (lambda () (run-module port own))
                  (lambda () (for-each (lambda (name) (if (not (inherited-from? environment own name)) (%import! environment name own name)))
                                       (%own-names own))))
    #!unspecific))

(define (inherited-from? outer inner name)
  (and (not (%defined-here? inner name)) (%own? outer name) (eq? (%value-of outer name) (%value-of inner name))))

;;; Provide

(define (provide specifications)
  (let ((module (present-module)))
    (set-module-provisions! module (append (or (module-provisions module) '()) specifications))))

(define (head specification) (and (pair? specification) (list? specification) (car specification)))

(define (without names offers) (remove (lambda (offer) (memq (car offer) names)) offers))
(define (prefixed prefix offers) (map (lambda (offer) (cons (symbol prefix (car offer)) (cdr offer))) offers))

(define (offers-of module)
  (define environment (module-environment module))
  (define (own name)
    (if (not (environment-bound? environment name)) (error "A file provides a name that it does not define:" name))
    (cons* name environment name))
  (define (renamed old new) (cons new (cdr (own old))))
  (define (defined) (map own (filter (lambda (name) (%defined-here? environment name)) (%own-names environment))))
  (define (each specifications) (append-map one specifications))
  (define (one specification)
    (let ((parts (if (head specification) (cdr specification) '())))
      (case (head specification)
        ((#f) (list (own specification)))
        ((all-defined-out all-defined all-defined-except) (without parts (defined)))
        ((all-from-out all-from) (append-map offers parts))
        ((rename-out) (map (lambda (pair) (apply renamed pair)) parts))
        ((rename) (list (apply renamed parts)))
        ((except-out) (without (map car (each (cdr parts))) (one (car parts))))
        ((prefix-out) (prefixed (car parts) (one (cadr parts))))
        ((combine-out) (each parts))
        ((struct-out) (filter (lambda (offer) (substring? (string (car parts)) (string (car offer)))) (defined)))
        ((contract-out) (note-once! "contracts are not checked") (each (map car parts)))
        (else (error "sicp does not have this form of provide:" specification)))))
  (if (module-provisions module) (each (module-provisions module)) (map own (%own-names environment))))

;;; Require

(define (offers specification)
  (let ((parts (if (head specification) (cdr specification) '())))
    (define (chosen all wanted)
      (let* ((old (if (pair? wanted) (car wanted) wanted))
             (offer (or (assq old all) (built-in old (car parts)))))
        (if offer (list (cons (if (pair? wanted) (cadr wanted) old) (cdr offer))) '())))
    (define (choose all wanted) (append-map (lambda (one) (chosen all one)) wanted))
    (case (head specification)
      ((#f) (cond ((string? specification) (file-offers specification))
                  ((symbol? specification) (library specification))
                  (else (not-a-module specification))))
      ((file) (file-offers (car parts)))
      ((only only-in) (choose (offers (car parts)) (cdr parts)))
      ((except-in all-except) (without (cdr parts) (offers (car parts))))
      ((prefix prefix-in) (prefixed (car parts) (append (offers (cadr parts)) (everyday-names (cadr parts)))))
      ((rename) (choose (offers (car parts)) (list (reverse (cdr parts)))))
      ((rename-in) (let ((all (offers (car parts)))) (append (choose all (cdr parts)) (without (map car (cdr parts)) all))))
      ((combine-in) (append-map offers parts))
      ((planet) (library (if (substring? "sicp" (string parts)) 'sicp-pict specification)))
      ((lib submod quote for-syntax for-template for-label for-meta) (library specification))
      (else (not-a-module specification)))))

(define (not-a-module specification)
  (error "This is no module. For the require of §4.3, define it before its use:" specification))

;; Most names of Racket's libraries are our system's, and so in no part.
(define (built-in name module)
  (cond ((string? module) (error "A file is asked for a name that it does not provide:" name module))
        ((environment-bound? %module-names name) (cons* name %module-names name))
        (else (note-once! (string "`" name "` of " module " is not here")) #f)))

(define (everyday-names module)
  (if (symbol? module)
      (map (lambda (name) (cons* name %library name))
           '(+ - * / = < > cons car cdr list pair? null? set-car! set-cdr! apply eval map append length equal? sqrt))
      '()))

;; A file with no `provide` shares all its names, but gives way to any that is provided.
(define (file-offers name)
  (let ((module (instantiate name)) (here (nearest-repl/environment)))
    (if (module-provisions module)
        (module-offers module)
        (remove (lambda (offer) (%own? here (car offer))) (module-offers module)))))

(define (import! environment offers keeps?)
  (for-each (lambda (offer)
              (if (not (keeps? environment (car offer))) (%import! environment (car offer) (cadr offer) (cddr offer))))
            offers))

(define (require specifications)
  (for-each (lambda (specification)
              (import! (nearest-repl/environment) (offers specification) (if (symbol? specification) %own? %defined-here?)))
            specifications))

(define (import-language name environment) (import! environment (library (string->symbol name)) %own?))

;;; Submodules. As with `racket FILE`, only `main` runs, and only that of the file itself.

(define (submodule name forms)
  (case name
    ((main) (set-module-mains! (present-module) (append (module-mains (present-module)) forms)))
    ((test) #!unspecific)
    (else (note-once! (string "only the submodule main is run, and not " name)))))

(define (run-main environment)
  (let ((forms (module-mains (module-of environment))) (inner (%make-environment environment)))
    (set-module-mains! (module-of environment) '())
    (if (not (%dynamic-ref '%required #f))
        (%with-dynamic '%module inner (lambda () (for-each (lambda (form) (%print-result (eval form inner))) forms))))))
