;;; Racket's `format` and its kin, its strings, and its error port.

(%use "racket/printer")
(%export format printf fprintf eprintf current-error-port ~a ~s ~v ~r
         string-join string-split string-contains? string-prefix? string-suffix? string-append* non-empty-string?
         build-string gensym)

(define errors (%error-port))
(define (current-error-port) errors)

(define (fprintf port template . arguments)
  (let next ((characters (string->list template)) (arguments arguments))
    (cond ((null? characters) (if (pair? arguments) (error "format: too many arguments for" template)))
          ((or (not (eqv? (car characters) #\~)) (null? (cdr characters))) (write-char (car characters) port) (next (cdr characters) arguments))
          ((assv (cadr characters) '((#\n . #\newline) (#\% . #\newline) (#\~ . #\~)))
           => (lambda (entry) (write-char (cdr entry) port) (next (cddr characters) arguments)))
          ((null? arguments) (error "format: too few arguments for" template))
          (else (case (char-downcase (cadr characters))
                  ((#\a #\c) (display (car arguments) port))
                  ((#\s) (write (car arguments) port))
                  ((#\v #\e) (print (car arguments) port))
                  ((#\b #\o #\x) (display (number->string (car arguments) (cdr (assv (cadr characters) '((#\b . 2) (#\o . 8) (#\x . 16))))) port))
                  (else (error "format: no such directive in" template)))
                (next (cddr characters) (cdr arguments))))))

(define (format template . arguments) (call-with-output-string (lambda (port) (apply fprintf port template arguments))))
(define (printf template . arguments) (display (apply format template arguments)))
(define (eprintf template . arguments) (display (apply format template arguments) errors))

(define (keyword? object) (and (symbol? object) (string-prefix? (symbol->string object) "#:")))

;; Calls (use plain-arguments option), where (option keyword default) gives one of the `known` keywords' values.
(define (with-keywords who known arguments use)
  (let split ((rest arguments) (plain '()) (options '()))
    (cond ((null? rest) (use (reverse plain) (lambda (keyword default) (cond ((assq keyword options) => cadr) (else default)))))
          ((not (and (keyword? (car rest)) (pair? (cdr rest)))) (split (cdr rest) (cons (car rest) plain) options))
          ((memq (car rest) known) (split (cddr rest) plain (cons rest options)))
          (else (error (string "sicp's " who " does not have the option " (symbol->string (car rest))))))))

(define (padded text width align pad)
  (let ((fill (apply string-append (make-list (max 0 (- width (string-length text))) pad))))
    (if (eq? align 'right) (string-append fill text) (string-append text fill))))

(define ((formatter who directive separator) . arguments)
  (with-keywords who '(#:min-width #:width #:align #:pad-string #:separator) arguments
    (lambda (values option)
      (let ((text (string-join (map (lambda (value) (format directive value)) values) (option '#:separator separator))))
        (padded text (option '#:min-width (option '#:width 0)) (option '#:align 'left) (option '#:pad-string " "))))))

(define ~a (formatter '~a "~a" ""))
(define ~s (formatter '~s "~s" " "))
(define ~v (formatter '~v "~v" " "))

(define (~r . arguments)
  (with-keywords '~r '(#:precision #:min-width #:pad-string) arguments
    (lambda (values option)
      (let* ((precision (option '#:precision 6))
             (places (if (pair? precision) (cadr precision) precision))
             (scaled (round (* (abs (exact (car values))) (expt 10 places))))
             (digits (string->list (padded (number->string (remainder scaled (expt 10 places))) places 'right "0")))
             (kept (cond ((= places 0) '()) ((pair? precision) digits) (else (reverse (drop-while (lambda (digit) (eqv? digit #\0)) (reverse digits)))))))
        (padded (string (if (negative? (car values)) "-" "") (quotient scaled (expt 10 places)) (if (null? kept) "" ".") (list->string kept))
                (option '#:min-width 0) 'right (option '#:pad-string " "))))))

(define (string-join texts #!optional separator)
  (if (null? texts)
      ""
      (apply string-append (cdr (append-map (lambda (text) (list (if (default-object? separator) " " separator) text)) texts)))))

(define (string-split text #!optional separator)
  (define (pieces start)
    (let ((end (string-search-forward separator text start)))
      (cond (end (cons (substring text start end) (pieces (+ end (string-length separator)))))
            ((= start (string-length text)) '())
            (else (list (string-tail text start))))))
  (cond ((default-object? separator) ((string-splitter) text))
        ((string-null? separator) (append '("") (map string (string->list text)) '("")))
        (else (pieces (if (string-prefix? text separator) (string-length separator) 0)))))

(define prefix-of? string-prefix?)
(define suffix-of? string-suffix?)
(define (string-prefix? text prefix) (prefix-of? prefix text))
(define (string-suffix? text suffix) (suffix-of? suffix text))
(define (string-contains? text part) (substring? part text))
(define (string-append* . texts) (apply string-append (apply cons* texts)))
(define (non-empty-string? object) (and (string? object) (not (string-null? object))))
(define (build-string count f) (list->string (map-in-order f (iota count))))
(define (gensym . base) (generate-uninterned-symbol))
