;;; `help` and `apropos`.

(%use "pictures/text" "help/topics")
(%export help apropos)

(define overview
  '("(help 'name)             What a name is. For one of your own, its source."
    "(apropos \"text\")         The names that hold the text"
    "(load \"mine.scm\")        Runs a file; (reload) runs it again"
    "it                       The last value"
    "(grade \"2.68\")           Tests your answer to an exercise"
    "(borrow 'flatmap)        Defines one of the book's helpers"
    "(trace-steps '(f 5))     Shows the substitution model"
    "(draw-calls '(f 5))      Draws the tree of a process"
    "(draw-environments '(define w (f 5)) '(w 1))   Draws frames"
    "(draw-pairs x)           Draws boxes and pointers; also draw-huffman-tree, paint"
    ""
    "Enter evaluates a finished entry. Within one of several lines it starts a new"
    "line, as Alt-Enter always does. Tab completes names and file names."
    "Ctrl-C stops a program, and Ctrl-D leaves."))

(define (arity-text procedure)
  (let ((least (car (procedure-arity procedure))) (most (cdr (procedure-arity procedure))))
    (cond ((eqv? least most) (counted least "argument"))
          (most (string least " to " most " arguments"))
          (else (string "at least " (counted least "argument"))))))

(define (topic name) (find (lambda (topic) (eq? name (if (pair? (car topic)) (caar topic) (car topic)))) topics))

(define (own? name) (%own? (nearest-repl/environment) name))

;; What there is to say of a bound name, in a few words.
(define (kind-of name)
  (let ((value (%value-of (nearest-repl/environment) name)))
    (cond ((%keyword? (nearest-repl/environment) name) "special form")
          ((procedure? value) (string "procedure of " (arity-text value)))
          ((eq? name 'it) "variable")
          (else (string "variable with the value " (label value 40))))))

(define (describe name)
  (let* ((value (%value-of (nearest-repl/environment) name))
         (source (%procedure-source value))
         (exercise (and (%bundled? value) (%huffman-exercise (symbol->string name)))))
    (define (say . notes) (write-lines (footnotes notes)))
    (cond ((and (own? name) (not exercise))
           (say (string name ": " (if (%bundled? value) "a borrowed " "your own ") (kind-of name)
                        (if (and source (not (%bundled? value)) (%where value)) (string ", from " (%where value)) "") "."))
           (if source
               (write-lines (list ((%from "pictures/layout" 'pp-text) `(define (,name . ,(car source)) ,@(cdr source)))))))
          (else
           (cond ((topic name) (write-lines (list (string (car (topic name))))) (say (cadr (topic name))))
                 (source (write-lines (list (string (cons name (car source)))))))
           (say (string name ": a " (if source "bundled " "built-in ") (kind-of name) "."))))))

(define (help subject)
  (let ((name (cond ((string? subject) (string->symbol subject))
                    ((procedure? subject) (or (%procedure-name subject) subject))
                    (else subject))))
    (cond ((default-object? subject) (write-lines overview))
          ((not (symbol? name)) (error "help takes a quoted name, as in (help 'map), not" subject))
          ((environment-bound? (nearest-repl/environment) name) (describe name))
          (else
           (let ((section (%book-section (symbol->string name)))
                 (helper (%book-definition (symbol->string name) "9" #f)))
             (write-lines
              (footnotes (list (string name " is not defined. "
                                       (if (or section helper) (string "The book has it in §" (or section (car helper)) ". ") "")
                                       "Try " (if helper (string "(borrow '" name ")") (string "(apropos \"" name "\")")) ".")))))))))

(define (apropos text)
  (if (not (or (string? text) (symbol? text))) (error "apropos takes a string, as in (apropos \"stream\"), not" text))
  (let* ((part (string-downcase (string text)))
         (names (filter (lambda (name) (substring? part (string-downcase (string name)))) (%bound-names)))
         (column (min 32 (reduce max 0 (map (lambda (name) (width (string name))) names)))))
    (define (line name)
      (shorten (string name (blanks (- column (width (string name)))) "  "
                       (if (and (topic name) (not (own? name))) (cadr (topic name)) (kind-of name)))
               (window-columns)))
    (write-lines (if (null? names) (footnotes (list (string "No name holds " (write-to-string part) "."))) (map line names)))))
