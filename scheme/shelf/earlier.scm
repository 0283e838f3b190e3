;;; What an exercise assumes, or may take from an earlier one. Only the grader supplies these, and `borrow` does not.
;;; The format is that of `helpers.scm`.

;;; §1.2.4
(define (double x) (+ x x))
(define (halve x) (/ x 2))

;;; §1.3.3
(define (cont-frac n d k) (do ((i k (- i 1)) (rest 0 (/ (n i) (+ (d i) rest)))) ((< i 1) rest)))

;;; §1.3.4
(define (compose f g) (lambda (x) (f (g x))))
(define (repeated f n) (lambda (x) (do ((k n (- k 1)) (x x (f x))) ((< k 1) x))))

;;; §2.1.4
(define (lower-bound interval) (min (car interval) (cdr interval)))
(define (upper-bound interval) (max (car interval) (cdr interval)))

;;; §2.2.1
(define (cc amount coins)
  (cond ((zero? amount) 1)
        ((or (negative? amount) (no-more? coins)) 0)
        (else (+ (cc (- amount (first-denomination coins)) coins) (cc amount (except-first-denomination coins))))))

;;; §2.2.3
(define (accumulate-n combine initial rows)
  (apply map (lambda column (fold-right combine initial column)) rows))
(define (unique-pairs n) (append-map (lambda (i) (map (lambda (j) (list i j)) (iota (- i 1) 1))) (iota n 1)))

;;; §2.2.4
(define (up-split painter n)
  (if (zero? n) painter (let ((half (up-split painter (- n 1)))) (below painter (beside half half)))))

;;; §2.3.3
(define (key record) (if (pair? record) (car record) record))

;;; §2.4.3
(define (operator exp) (car exp))
(define (operands exp) (cdr exp))
(define (deriv exp variable)
  (if (pair? exp) ((get 'deriv (car exp)) (cdr exp) variable) (if (eq? exp variable) 1 0)))

;;; §3.1.1
(define (make-account balance password)
  (lambda (given request)
    (lambda (amount)
      (cond ((not (eq? given password)) "Incorrect password")
            ((and (eq? request 'withdraw) (> amount balance)) "Insufficient funds")
            (else (set! balance ((if (eq? request 'withdraw) - +) balance amount)) balance)))))

;;; §3.3.4
(define (or-gate a b out)
  (define (react)
    (let ((signal (max (get-signal a) (get-signal b))))
      (after-delay or-gate-delay (lambda () (set-signal! out signal)))))
  (for-each (lambda (in) (add-action! in react)) (list a b))
  'ok)

;;; §3.5.2
(define (mul-streams a b) (cons-stream (* (stream-car a) (stream-car b)) (mul-streams (stream-cdr a) (stream-cdr b))))
(define (mul-series a b)
  (cons-stream (* (stream-car a) (stream-car b))
               (add-streams (scale-stream (stream-cdr b) (stream-car a)) (mul-series (stream-cdr a) b))))
(define (invert-unit-series s)
  (letrec ((inverse (cons-stream 1 (scale-stream (mul-series (stream-cdr s) inverse) -1)))) inverse))
