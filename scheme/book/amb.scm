;;; `amb` and `try-again` (§4.3), on continuations.
;;;
;;; A problem is known by the number of the top-level form that started it.

;; The choices that are still open, latest first. Each is (problem . continuation).
(define %choice-points '())
(define %problem #f)

;; While `try-again` runs: its own form's number, and the way back to it.
(define %retry '(#f . #f))
(define (%retrying?) (eqv? (car %retry) (%form-number)))

(define-syntax amb
  (syntax-rules ()
    ((_ choice ...) (%amb (list (lambda () choice) ...)))))

(define (%amb choices)
  (if (not (%retrying?)) (set! %problem (%form-number)))
  (cond ((null? choices) (%backtrack))
        ((or (null? (cdr choices)) (call/cc %open-choice!)) ((car choices)))
        (else (%amb (cdr choices)))))

(define (%open-choice! retry)
  (set! %choice-points (cons (cons %problem retry) %choice-points))
  #t)

(define (%backtrack)
  (cond ((and (pair? %choice-points) (eqv? (caar %choice-points) %problem)))
        ((%retrying?) (set! %problem #f) ((cdr %retry) ";;; There are no more values\n"))
        ((null? %choice-points) (error "amb tree exhausted"))
        (else (%mention-going-back)))
  (let ((latest (car %choice-points)))
    (set! %choice-points (cdr %choice-points))
    ((cdr latest) #f)))

(define %went-back-in #f)

;; Racket does the same in silence, and its users expect that.
(define (%mention-going-back)
  (if (not (or (%language) (eqv? %went-back-in (%form-number))))
      (%notice "this search ran out of choices, so amb went back into an earlier form, which now runs again"))
  (set! %went-back-in (%form-number)))

;; The expander calls this for the bare word `try-again`, unless that is a variable.
(define (%try-again)
  (let ((message (if %problem
                     (call/cc (lambda (give-up)
                                (set! %retry (cons (%form-number) give-up))
                                (%backtrack)))
                     ";;; There is no current problem\n")))
    (fresh-line)
    (write-string message)))
