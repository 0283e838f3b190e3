;;; `trace-steps`: the substitution model (§1.1.5), a line for each step.

(%use "model/sandbox" "pictures/text" "pictures/layout" "views/terms" "views/rewriting" "views/spelling")
(%export trace-steps)

(define usual-lines 200)
(define highlight "1;36")

;;; The steps, as data

;; Calls (show kind data) for each `step`, each `definition` that steps refer to, and each `note`. The data
;; of the first two are a text and the places in it of what is about to be rewritten. Gives the value.
(define (run-steps expression order most-lines show)
  (define sandbox (make-sandbox apply-silently #f))
  (define speller (make-speller sandbox))
  (define leave #f)
  (define lines 0)
  (define seen (make-equal-hash-table))
  (define latest '(#f 0 0)) ; the text of the last step, and the machine's counts then
  (define (finish value . notes)
    (for-each (lambda (note) (show 'note note)) (append notes (list (tally (applications machine)))))
    (leave value))
  (define (briefly term) (cond ((spell speller term) => (lambda (data) (last-line data))) (else "This")))
  (define (last-line data) (shorten (car (fitted-text (last data) 100000)) (* 2 (window-columns))))
  (define (stop reason term)
    (finish #!unspecific
            (if (number? reason)
                (string "Stopped: one step took more than " reason " applications. Does the process end?")
                (string "Substitution cannot go on at " (briefly term) ", and §3.1.3 explains why. "
                        "Use draw-environments to see the environment model."))))
  (define machine
    (make-machine order stop
                  (lambda (value variable) (note-definition! speller value variable))
                  (lambda (value term) (note-result! speller value term))
                  '() 0 0 0))
  (define (show-step! term)
    (let* ((data (or (spell speller term)
                     (finish #!unspecific (string "Stopped: the expression has grown past " most-pieces " parts."))))
           (definitions (map (lambda (datum) (fitted-text datum (- (window-columns) 2))) (except-last-pair data)))
           (step (fitted-text (last data) (window-columns)))
           (text (car step)))
      (if (> (effects machine) (third latest)) (hash-table-clear! seen))
      (when (not (and (equal? text (first latest)) (= (opened machine) (second latest))))
        (set! lines (+ lines (length (text-lines text))))
        (if (and (> lines most-lines) (first latest))
            (finish #!unspecific (string "Stopped at the limit of " (counted most-lines "line") ". For more, give a number, "
                                         "such as " (* 5 most-lines) ", as the last argument"
                                         (if (eq? order 'applicative) "; or 'calls, for fewer steps." "."))))
        (for-each (lambda (definition) (show 'definition definition)) definitions)
        (show 'step step)
        (if (hash-table-contains? seen text)
            (finish #!unspecific "This repeats an earlier line, so it would go on for ever."))
        (hash-table-set! seen text #t))
      (set! latest (list text (opened machine) (effects machine)))))
  (define (go-on marked)
    (show-step! marked)
    (if (done? marked)
        (finish (done-value marked))
        (let ((term (rewrite marked)))
          (go-on (if (done? term) term (find-redexes term))))))
  (define (begin-steps)
    (let* ((exp (%reflect-form (expand-in sandbox expression)))
           (term (start exp (sandbox-environment sandbox))))
      (watching-for-errors
       (lambda () (show 'note (string "This failed: " (briefly (latest-term machine)))))
       (lambda () (go-on (cond ((done? term) term) ((eq? order 'calls) (make-redex term #t)) (else (find-redexes term))))))))
  (call/cc (lambda (return) (set! leave return) (with-machine machine begin-steps))))

(define (tally log)
  (let ((counts (make-strong-eqv-hash-table)))
    (define (first-time? name)
      (hash-table-update!/default counts name 1+ 0)
      (= (hash-table-ref counts name) 1))
    (let ((names (fold (lambda (name names) (if (first-time? name) (cons name names) names)) '() (reverse log))))
      (cons "Applications:"
            (if (null? names)
                '("none")
                (listed (map (lambda (name) (string name " " (hash-table-ref counts name))) (reverse names))))))))

;;; Showing them

;; A step's text in pieces, of which every second is about to be rewritten.
(define (pieces step)
  (let next ((from 0) (places (sort (cdr step) (lambda (a b) (< (car a) (car b))))))
    (if (null? places)
        (list (string-tail (car step) from))
        (cons* (substring (car step) from (caar places))
               (substring (car step) (caar places) (cdar places))
               (next (cdar places) (cdr places))))))

(define (highlighted pieces)
  (if (null? (cdr pieces))
      (car pieces)
      (string-append (car pieces) (styled highlight (cadr pieces)) (highlighted (cddr pieces)))))

(define (write-step kind data)
  (write-lines (case kind
                 ((note) (footnotes (list data)))
                 ((definition) (map (lambda (line) (string-append "; " line)) (text-lines (car data))))
                 (else (list (highlighted (pieces data)))))))

(define (begin-walk)
  (define show (%from "page/show" 'show))
  (define definitions '())
  (show 'walk 'steps)
  (lambda (kind data)
    (case kind
      ((note) (show 'remark (if (string? data) data (join data " "))))
      ((definition) (set! definitions (cons (car data) definitions)))
      (else (apply show 'moment (join (reverse definitions) "\n") "" (pieces data))
            (set! definitions '())))))

(define (trace-steps expression options)
  (check-quoted 'trace-steps expression)
  (let ((orders (delete-duplicates (filter symbol? options))))
    (for-each (lambda (option)
                (if (not (or (memq option '(applicative normal calls)) (and (exact-integer? option) (> option 0))))
                    (error "An option of trace-steps is 'normal, 'calls or a number of lines, not" option)))
              options)
    (cond ((and (memq 'normal orders) (pair? (cdr orders)))
           (error "trace-steps cannot show normal order and" (car (delq 'normal orders))))
          ((and (pair? expression) (eq? (car expression) 'define))
           (error "trace-steps needs an expression. Evaluate this definition first:" expression)))
    (run-steps expression
               (cond ((memq 'calls orders) 'calls) ((pair? orders) (car orders)) (else 'applicative))
               (or (find number? options) usual-lines)
               (if (graphic?) (begin-walk) write-step))))
