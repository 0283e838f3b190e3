;; Chapter 1 as learners write it: counting change, and the search for primes.
(define (count-change amount) (cc amount 5))

(define (cc amount kinds)
  (cond ((= amount 0) 1)
        ((or (< amount 0) (= kinds 0)) 0)
        (else (+ (cc amount (- kinds 1)) (cc (- amount (denomination kinds)) kinds)))))

(define (denomination kinds)
  (cond ((= kinds 1) 1) ((= kinds 2) 5) ((= kinds 3) 10) ((= kinds 4) 25) ((= kinds 5) 50)))

(define (prime? n) (= n (least-divisor n 2)))

(define (least-divisor n guess)
  (cond ((> (squared guess) n) n)
        ((divides? guess n) guess)
        (else (least-divisor n (following guess)))))

(define (squared x) (* x x))
(define (divides? a b) (= (remainder b a) 0))
(define (following n) (if (even? n) (+ n 1) (+ n 2)))

(define (primes-from n count)
  (cond ((= count 0) '())
        ((prime? n) (cons n (primes-from (+ n 1) (- count 1))))
        (else (primes-from (+ n 1) count))))

(display (list (count-change 500) (primes-from 100000000000 10)))
(newline)
;; prints (59576 (100000000003 100000000019 100000000057 100000000063 100000000069 100000000073 100000000091 100000000103 100000000129 100000000171))
