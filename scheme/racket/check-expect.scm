;;; `test-engine/racket-tests`, from *How to Design Programs*. Its checks wait for `(test)`.
;;; The report of a failure is plainer than Racket's.

(%use "racket/data" "racket/text")
(%export check-expect check-within test)

(define close? (%from "racket/rackunit" 'close?))

;; Each gives false, or a line that says what is wrong. The latest is first.
(define checks '())

(define (add! call actual expected alike?)
  (define (check)
    (let* ((actual (actual)) (expected (expected)))
      (and (not (alike? actual expected)) (format "~s is ~v, and not ~v." call actual expected))))
  (set! checks (cons check checks))
  #!unspecific)

(define-syntax check-expect
  (syntax-rules () ((_ actual expected) (add! 'actual (lambda () actual) (lambda () expected) equal?))))

(define-syntax check-within
  (syntax-rules ()
    ((_ actual expected tolerance) (add! 'actual (lambda () actual) (lambda () expected) (lambda (a b) (close? a b tolerance))))))

(define (test)
  (let ((failures (filter values (map-in-order (lambda (check) (check)) (reverse checks)))) (count (length checks)))
    (cond ((pair? failures) (printf "~a of the ~a tests failed.\n~a\n" (length failures) count (string-join failures "\n")))
          ((> count 2) (printf "All ~a tests passed!\n" count))
          ((> count 0) (printf (if (= count 1) "The test passed!\n" "Both tests passed!\n"))))))
