;;; Input and output on top of the primitives, and `load`.

(define flush-output-port flush-output)
(define write-simple write)

(define (write-line object #!optional port)
  (write object port)
  (newline port))

;; Reads up to `limit` items, or until `last?` says so. False if none is left.
(define (%read-some read-one port limit last?)
  (let next ((items '()) (n 0))
    (let ((item (and (not (eqv? n limit)) (read-one port))))
      (cond ((eof-object? item) (and (pair? items) (reverse items)))
            ((or (not item) (last? item)) (reverse items))
            (else (next (cons item items) (+ n 1)))))))

(define (read-line #!optional port)
  (let ((characters (%read-some read-char port #f (lambda (c) (eqv? c #\newline)))))
    (if characters (list->string characters) #!eof)))

(define (read-string limit #!optional port)
  (%check-count limit 'read-string)
  (let ((characters (%read-some read-char port limit not)))
    (if characters (list->string characters) #!eof)))

(define (read-bytevector limit #!optional port)
  (%check-count limit 'read-bytevector)
  (let ((bytes (%read-some read-u8 port limit not)))
    (if bytes (apply bytevector bytes) #!eof)))

(define (read-bytevector! to #!optional port start end)
  (let* ((start (if (default-object? start) 0 start))
         (end (if (default-object? end) (bytevector-length to) end))
         (bytes (read-bytevector (- end start) port)))
    (if (eof-object? bytes)
        bytes
        (begin (bytevector-copy! to start bytes)
               (bytevector-length bytes)))))

(define (call-with-port port f)
  (let ((result (f port)))
    (close-port port)
    result))

(define (call-with-input-file name f) (call-with-port (open-input-file name) f))
(define (call-with-output-file name f) (call-with-port (open-output-file name) f))

(define (with-input-from-file name thunk)
  (call-with-input-file name (lambda (port) (%with-dynamic current-input-port port thunk))))

(define (with-output-to-file name thunk)
  (call-with-output-file name (lambda (port) (%with-dynamic current-output-port port thunk))))

(define (call-with-output-string f)
  (let ((port (open-output-string)))
    (f port)
    (get-output-string port)))

(define with-string-output-port call-with-output-string)
(define (call-with-input-string text f) (f (open-input-string text)))
(define (read-from-string text) (read (open-input-string text)))

(define (with-input-from-string text thunk)
  (%with-dynamic current-input-port (open-input-string text) thunk))

(define (write-to-string object)
  (call-with-output-string (lambda (port) (write object port))))

(define (with-output-to-string thunk)
  (call-with-output-string (lambda (port) (%with-dynamic current-output-port port thunk))))

(define (prompt-for-command-expression prompt)
  (fresh-line)
  (newline)
  (write-string prompt)
  (read))

(define (prompt-for-expression prompt)
  (prompt-for-command-expression (string prompt (if (string-suffix? " " prompt) "" ": "))))

;;; format

(define (format destination template . arguments)
  (cond ((not (string? template)) (error "FORMAT: illegal format string" template))
        (destination (%format destination (string->list template) arguments))
        (else (call-with-output-string
               (lambda (port) (%format port (string->list template) arguments))))))

(define (%format port characters arguments)
  (define (directive characters width pad)
    (if (null? characters) (error "FORMAT: Garbage at end of string"))
    (let ((letter (char-downcase (car characters)))
          (rest (cdr characters)))
      (case letter
        ((#\@) (directive rest width string-pad-left))
        ((#\%) (newline port) (%format port rest arguments))
        ((#\~) (write-char #\~ port) (%format port rest arguments))
        ((#\newline)
         (%format port (or (find-tail (lambda (c) (not (char-whitespace? c))) rest) '()) arguments))
        ((#\a #\s)
         (if (null? arguments) (error "FORMAT: too few arguments" (list->string rest)))
         (let ((text (call-with-output-string
                      (lambda (out) ((if (eqv? letter #\a) display write) (car arguments) out)))))
           (write-string (pad text (max width (string-length text))) port)
           (%format port rest (cdr arguments))))
        (else
         (if (not (char-numeric? letter)) (error "FORMAT: Unknown formatting character" letter))
         (directive rest (+ (* width 10) (digit-value letter)) pad)))))
  (cond ((null? characters)
         (if (pair? arguments) (error "FORMAT: Too many arguments" arguments)))
        ((eqv? (car characters) #\~) (directive (cdr characters) 0 string-pad-right))
        (else (write-char (car characters) port)
              (%format port (cdr characters) arguments))))

;;; load

;; Starts a line of MIT's running commentary, indented by the loads under way.
(define (%notify . texts)
  (fresh-line (%console))
  (write-string (apply string-append ";" (make-string (%dynamic-ref '%indentation 0) #\space) texts)
                (%console)))

(define (read-file name #!optional environment)
  (call-with-input-file name (lambda (port) (unfold eof-object? values (lambda (last) (read port)) (read port)))))

(define (%announcing-load name thunk)
  (if (%announces-loads?)
      (let ((written #f)
            (ending "aborted\n"))
        (dynamic-wind
         (lambda ()
           (%notify "Loading \"" name "\"...")
           (set! written (%written (%console))))
         (lambda ()
           (let ((result (%with-dynamic '%indentation (+ (%dynamic-ref '%indentation 0) 2) thunk)))
             (set! ending "done\n")
             result))
         (lambda ()
           (if (= written (%written (%console)))
               (write-string (string-append " " ending) (%console))
               (%notify "... " ending)))))
      (thunk)))

(define (load name #!optional environment)
  (if (list? name)
      (for-each (lambda (name) (load name environment)) name)
      (let ((port (%open-program name))
            (environment (if (default-object? environment) (nearest-repl/environment) environment)))
        (define (evaluate-forms result)
          (let ((form (%read-form port environment)))
            (if form (evaluate-forms (form)) result)))
        (define (evaluate-all)
          ;; The grader has its own way, which goes on after an error.
          (let ((loader (%dynamic-ref '%loader #f)))
            (cond ((and (memq (%language port) '(racket scheme)) (not (eq? (%language) (%language port))))
                   ((%from "racket/modules" 'load-module) port environment))
                  (loader (loader port environment))
                  (else (evaluate-forms #!unspecific)))))
        (if (not (%dynamic-ref '%loading #f)) (%last-file (%program-name port)))
        (%announcing-load (%program-name port) (lambda () (%with-dynamic '%loading port evaluate-all))))))
