;;; `racket/trace`, in its own format.

(%use "racket/text")
(%export trace untrace)

(define (margin level sign)
  (let ((pairs (lambda (count) (apply string-append (make-list count (string sign " "))))))
    (cond ((>= level 10) (string (pairs 3) sign "[" level "] "))
          ((even? level) (string (pairs (quotient level 2)) sign))
          (else (pairs (quotient (+ level 1) 2))))))

(define (show-call level call)
  (printf "~a(~a)\n" (margin level ">") (string-join (cons (~a (car call)) (map ~v (cdr call))))))

(define (show-result level value) (printf "~a~v\n" (margin level "<") value))

(define (trace . procedures)
  (for-each (lambda (procedure)
              (%trace-with (lambda (procedure arguments) (%trace-call procedure arguments show-call show-result)) procedure))
            procedures)
  #!unspecific)

(define system-untrace untrace)
(define (untrace . procedures) (for-each system-untrace procedures) #!unspecific)
