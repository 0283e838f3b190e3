;;; MIT's `regular-expression` option, whose syntax is that of Emacs.
;;;
;;; A pattern becomes a matcher: (matcher text index groups succeed). That calls
;;; (succeed index groups) for each way of matching, until one is not false.
;;; A group is (number start . end).

(define (%match-one accept?)
  (lambda (text index groups succeed)
    (and (< index (string-length text)) (accept? (string-ref text index)) (succeed (+ index 1) groups))))

;; Matches no text, but tests the characters on both sides. At an end there is false.
(define (%match-between accept?)
  (lambda (text index groups succeed)
    (and (accept? (and (> index 0) (string-ref text (- index 1)))
                  (and (< index (string-length text)) (string-ref text index)))
         (succeed index groups))))

(define (%match-empty text index groups succeed) (succeed index groups))

(define (%match-both first second)
  (lambda (text index groups succeed)
    (first text index groups (lambda (index groups) (second text index groups succeed)))))

(define (%match-either first second)
  (lambda (text index groups succeed)
    (or (first text index groups succeed) (second text index groups succeed))))

(define (%match-many matcher)
  (lambda (text index groups succeed)
    (let again ((index index) (groups groups))
      (or (matcher text index groups (lambda (next groups) (and (> next index) (again next groups))))
          (succeed index groups)))))

(define (%match-group number matcher)
  (lambda (text start groups succeed)
    (matcher text start groups (lambda (end groups) (succeed end (cons (cons* number start end) groups))))))

(define (%match-again number same?)
  (lambda (text index groups succeed)
    (let* ((group (assv number groups))
           (end (and group (+ index (- (cddr group) (cadr group))))))
      (and group
           (<= end (string-length text))
           (string-every same? (substring text (cadr group) (cddr group)) (substring text index end))
           (succeed end groups)))))

(define (%word? character) (and character (char-alphanumeric? character)))
(define (%line-end? character) (memv character '(#f #\newline)))

(define (%compile-pattern pattern fold-case?)
  (define rest (string->list pattern))
  (define groups 0)
  (define same? (if fold-case? char-ci=? char=?))
  (define (refuse why) (error (string-append "Error compiling regular expression: " why)))
  (define (next!)
    (if (null? rest) (refuse "Premature end of regular expression"))
    (car (set! rest (cdr rest))))
  (define (at? text) (every char=? (string->list text) (append rest '(#\null #\null))))
  (define (skip? text) (and (at? text) (set! rest (drop rest (string-length text)))))
  (define (at-end?) (or (null? rest) (at? "\\|") (at? "\\)")))
  (define (alternatives)
    (let ((first (sequence (if (skip? "^") (%match-between (lambda (before after) (%line-end? before))) %match-empty))))
      (if (skip? "\\|") (%match-either first (alternatives)) first)))
  (define (sequence so-far)
    (if (at-end?) so-far (sequence (%match-both so-far (repeated (single (next!)))))))
  (define (repeated matcher)
    (cond ((skip? "*") (repeated (%match-many matcher)))
          ((skip? "+") (repeated (%match-both matcher (%match-many matcher))))
          ((skip? "?") (repeated (%match-either matcher %match-empty)))
          (else matcher)))
  (define (literal character) (%match-one (lambda (other) (same? character other))))
  (define (single character)
    (case character
      ((#\.) (%match-one (lambda (other) (not (%line-end? other)))))
      ((#\$) (if (at-end?) (%match-between (lambda (before after) (%line-end? after))) (literal character)))
      ((#\[) (let* ((wanted (not (skip? "^")))
                    (ranges (ranges)))
               (%match-one (lambda (other) (eq? wanted (any (lambda (range) (within? other range)) ranges))))))
      ((#\\) (escaped (next!)))
      (else (literal character))))
  (define (ranges)
    (let* ((low (next!))
           (range (cons low (if (and (not (at? "-]")) (skip? "-")) (next!) low))))
      (cons range (if (skip? "]") '() (ranges)))))
  (define (within? character range)
    (any (lambda (form) (char<=? (car range) form (cdr range)))
         (if fold-case? (list (char-upcase character) (char-downcase character)) (list character))))
  (define (escaped character)
    (case character
      ((#\() (set! groups (+ groups 1))
             (let* ((number groups)
                    (inside (alternatives)))
               (if (skip? "\\)") (%match-group number inside) (refuse "Unmatched \\("))))
      ((#\w) (%match-one %word?))
      ((#\W) (%match-one (lambda (other) (not (%word? other)))))
      ((#\s #\S)
       (let ((class? (case (next!)
                       ((#\w) %word?)
                       ((#\- #\space) char-whitespace?)
                       (else (refuse "sicp has only the syntax classes of words and white space")))))
         (%match-one (lambda (other) (eq? (class? other) (eqv? character #\s))))))
      ((#\`) (%match-between (lambda (before after) (not before))))
      ((#\') (%match-between (lambda (before after) (not after))))
      ((#\<) (%match-between (lambda (before after) (and (not (%word? before)) (%word? after)))))
      ((#\>) (%match-between (lambda (before after) (and (%word? before) (not (%word? after))))))
      ((#\b) (%match-between (lambda (before after) (not (eq? (%word? before) (%word? after))))))
      ((#\B) (%match-between (lambda (before after) (eq? (%word? before) (%word? after)))))
      (else (if (char<=? #\1 character #\9) (%match-again (digit-value character) same?) (literal character)))))
  (let ((whole (alternatives)))
    (if (pair? rest) (refuse "Unmatched close paren"))
    (%match-group 0 whole)))

(define-fields %registers label groups)

(define (%search pattern text fold-case? starts)
  (let ((matcher (%compile-pattern pattern (and (not (default-object? fold-case?)) fold-case?))))
    (any (lambda (start) (matcher text start '() (lambda (end groups) (%record 're-registers #f groups))))
         starts)))

(define (re-string-match pattern text #!optional fold-case?) (%search pattern text fold-case? '(0)))

(define (re-string-search-forward pattern text #!optional fold-case?)
  (%search pattern text fold-case? (iota (+ (string-length text) 1))))

(define (%group number registers)
  (assv number (%registers.groups (%guarantee-record registers 're-registers 're-match-start-index))))

(define (re-match-start-index number registers) (cond ((%group number registers) => cadr) (else #f)))
(define (re-match-end-index number registers) (cond ((%group number registers) => cddr) (else #f)))

(define (re-match-extract text registers number)
  (substring text (re-match-start-index number registers) (re-match-end-index number registers)))
