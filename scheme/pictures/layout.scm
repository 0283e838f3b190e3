;;; Breaking an expression into lines, as MIT's `pp` does.
;;;
;;; A form goes on one line if it fits. Otherwise its operands go in a column,
;;; which is beside the operator if each fits on its line there.

(%use "pictures/text")
(%export mark pp-text fitted-text)

;; Anything deeper is written on one line, and so is what is left after so many elements.
(define most-depth 40)
(define most-elements 100000)

;; Stands in an expression for a part whose place in the text is wanted.
(define-record-type marked (mark datum) marked?
  (datum marked-datum))

;; Its content is a text, or a list of nodes. Its width is that of the whole on one line.
(define-record-type node (make-node content width marked? quoted?) #f
  (content node-content)
  (width node-width)
  (marked? node-marked?)
  (quoted? node-quoted?))

(define (atom? node) (string? (node-content node)))

(define (flat node)
  (if (atom? node)
      (node-content node)
      (string-append (opener node) (join (map flat (node-content node)) " ") ")")))

(define (opener node) (if (node-quoted? node) "'(" "("))

;; A quoted list is one text, unless it `may-break?`.
(define (datum->node datum measure deepest may-break?)
  (define room most-elements)
  (define (atom text) (make-node text (measure text) #f #f))
  ;; Its elements and its end, or false if there is no room for them.
  (define (split items)
    (do ((rest items (cdr rest))
         (elements '() (cons (car rest) elements)))
        ((or (not (pair? rest)) (= room 0)) (and (> room 0) (cons (reverse elements) rest)))
      (set! room (- room 1))))
  (let build ((datum datum) (depth 0))
    (define (inner datum) (build datum (+ depth 1)))
    (let ((parts (and (pair? datum) (< depth deepest) (split datum))))
      (cond ((marked? datum)
             (let ((node (build (marked-datum datum) depth)))
               (make-node (node-content node) (node-width node) #t (node-quoted? node))))
            ((not parts) (atom (write-to-string datum)))
            ((and (eq? (car datum) 'quote) (null? (cdr parts)) (= (length datum) 2))
             (let ((node (inner (cadr datum))))
               (if (and may-break? (not (atom? node)))
                   (make-node (node-content node) (+ (node-width node) 1) #f #t)
                   (atom (string-append "'" (flat node))))))
            (else
             (let* ((elements (map-in-order inner (car parts)))
                    (nodes (if (null? (cdr parts))
                               elements
                               (append elements (list (atom (string-append ". " (write-to-string (cdr parts)))))))))
               (make-node nodes (fold (lambda (node sum) (+ sum (node-width node) 1)) 1 nodes) #f #f)))))))

;; How many operands a special form keeps on its first line.
(define (header-count head operands)
  (cond ((and (string=? head "let") (pair? operands) (atom? (car operands)) (not (string=? (flat (car operands)) "()"))) 2)
        ((or (string-prefix? "define-" head)
             (member head '("define" "lambda" "named-lambda" "let" "let*" "letrec" "fluid-let" "case")))
         1)
        (else 0)))

;; The text, paired with a list of where each marked part starts and ends.
;; Unless it is `compact?`, a special form that starts a line is always broken.
(define (lay-out whole columns compact?)
  (define port (open-output-string))
  (define position 0)
  (define ranges '())
  (define (emit! text)
    (write-string text port)
    (set! position (+ position (string-length text))))
  (define (fits? node column closers) (<= (+ column (node-width node) closers) columns))
  (define (all-fit? nodes column closers)
    (if (null? (cdr nodes))
        (fits? (car nodes) column closers)
        (and (fits? (car nodes) column 0) (all-fit? (cdr nodes) column closers))))
  (define (break column) (string-append "\n" (blanks column)))
  ;; Calls (put! node closers) with each, and has `separator` between them.
  (define (each! nodes separator closers put!)
    (put! (car nodes) (if (null? (cdr nodes)) closers 0))
    (when (pair? (cdr nodes))
      (emit! separator)
      (each! (cdr nodes) separator closers put!)))
  (define (enclose! node put-elements!)
    (let ((start position))
      (if (atom? node)
          (emit! (node-content node))
          (begin (emit! (opener node)) (put-elements! (node-content node)) (emit! ")")))
      (if (node-marked? node) (set! ranges (cons (cons start position) ranges)))))
  (define (flat! node . closers) (enclose! node (lambda (nodes) (each! nodes " " 0 flat!))))
  (define (column! nodes column closers)
    (each! nodes (break column) closers (lambda (node closers) (node! node column closers))))
  (define (elements! node column closers)
    (let* ((nodes (node-content node))
           (operands (cdr nodes))
           (head (if (atom? (car nodes)) (flat (car nodes)) ""))
           (beside (+ column (node-width (car nodes)) 2))
           (headers (header-count head operands)))
      (define (lead! count) (for-each (lambda (node) (flat! node) (emit! " ")) (list-head nodes count)))
      (cond ((or (null? operands) (and compact? (> column (* 3/4 columns))))
             (if (or compact? (fits? node column closers)) (each! nodes " " 0 flat!) (column! nodes (+ column 1) (+ closers 1))))
            ((< 0 headers (length operands))
             (lead! headers)
             (node! (list-ref nodes headers) (if (= headers 2) (+ beside (node-width (car operands)) 1) beside) 0)
             (emit! (break (+ column 2)))
             (column! (list-tail operands headers) (+ column 2) (+ closers 1)))
            ((or (member head '("if" "cond" "and" "or")) (and compact? (string=? head "begin")))
             (lead! 1)
             (column! operands beside (+ closers 1)))
            ((fits? node column closers) (each! nodes " " 0 flat!))
            ((all-fit? operands beside (+ closers 1)) (lead! 1) (each! operands (break beside) 0 flat!))
            ((and compact? (<= (string-length head) 4) (atom? (car nodes)) (<= beside (/ columns 2)))
             (lead! 1)
             (column! operands beside (+ closers 1)))
            (else (column! nodes (+ column 1) (+ closers 1))))))
  ;; Data fill each line.
  (define (data! node column closers)
    (define inside (+ column (string-length (opener node))))
    (define (fill! nodes at)
      (let* ((own (if (null? (cdr nodes)) (+ closers 1) 0))
             (end (if (fits? (car nodes) at own) (+ at (node-width (car nodes)) 1) columns)))
        (data! (car nodes) at own)
        (when (pair? (cdr nodes))
          (let ((same-line? (fits? (cadr nodes) end (if (null? (cddr nodes)) (+ closers 1) 0))))
            (emit! (if same-line? " " (break inside)))
            (fill! (cdr nodes) (if same-line? end inside))))))
    (if (or (fits? node column closers) (> column (* 3/4 columns)))
        (flat! node)
        (enclose! node (lambda (nodes) (fill! nodes inside)))))
  ;; What waits for a recursion, as in (* 6 (* 5 (* 4, fills lines instead of making stairs.
  (define (chain! node at margin closers)
    (define (link-width node) (- (node-width node) (node-width (last (node-content node))) 1))
    (enclose! node
              (lambda (nodes)
                (let* ((inner (last nodes))
                       (at (+ at (link-width node)))
                       (goes-on? (and (link? inner) (string=? (flat (car nodes)) (flat (car (node-content inner))))))
                       (same-line? (if goes-on? (<= (+ at (link-width inner)) columns) (fits? inner at (+ closers 1)))))
                  (each! (except-last-pair nodes) " " 0 flat!)
                  (emit! (if same-line? " " (break margin)))
                  (if goes-on?
                      (chain! inner (if same-line? at margin) margin (+ closers 1))
                      (node! inner (if same-line? at margin) (+ closers 1)))))))
  (define (link? node)
    (and (not (atom? node))
         (not (node-quoted? node))
         (pair? (cdr (node-content node)))
         (= (header-count (flat (car (node-content node))) '()) 0)
         (not (member (flat (car (node-content node))) '("if" "cond")))
         (<= (- (node-width node) (node-width (last (node-content node)))) (/ columns 3))))
  (define (chain? node)
    (and (link? node)
         (let ((inner (last (node-content node))))
           (and (link? inner) (string=? (flat (car (node-content node))) (flat (car (node-content inner))))))))
  (define (node! node column closers)
    (cond ((and compact? (fits? node column closers)) (flat! node))
          ((and compact? (<= column (/ columns 2)) (chain? node)) (chain! node column (+ column 2) closers))
          ((node-quoted? node) (data! node column closers))
          (else (enclose! node (lambda (nodes) (elements! node column closers))))))
  (node! whole 0 0)
  (cons (get-output-string port) (reverse ranges)))

(define (pp-text datum) (car (lay-out (datum->node datum string-length most-depth #f) 78 #f)))

;; Breaks only what is wider than `columns`. Gives the text and the places of the marks.
(define (fitted-text datum columns) (lay-out (datum->node datum width most-elements #t) columns #t))
