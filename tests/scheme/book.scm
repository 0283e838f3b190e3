;; What the book assumes. Each value is the book's, or follows from its definitions.
(list nil (inc 1) (dec 1) (identity 'a)) ; => (() 2 0 a)
(put 'add '(rational rational) 'first)
(put 'add (list 'rational 'rational) 'second)
(put-coercion 'integer 'rational 'raise)
(list (get 'add '(rational rational)) (get 'add '(real)) (get 'integer 'rational)) ; => (second #f #f)
(get-coercion 'integer 'rational) ; => raise

;; §4.3.2
(define (require p) (if (not p) (amb)))
(define (distinct? items) (or (null? items) (and (not (member (car items) (cdr items))) (distinct? (cdr items)))))
(define (floor-of) (amb 1 2 3 4 5))
(let* ((baker (floor-of)) (cooper (floor-of)) (fletcher (floor-of)) (miller (floor-of)) (smith (floor-of)))
  (require (distinct? (list baker cooper fletcher miller smith)))
  (require (not (or (= baker 5) (= cooper 1) (= fletcher 5) (= fletcher 1))))
  (require (> miller cooper))
  (require (not (or (= (abs (- smith fletcher)) 1) (= (abs (- fletcher cooper)) 1))))
  (list baker cooper fletcher miller smith))
;Value: (3 2 4 5 1)

;; Exercise 1.22 times a few microseconds of work.
(let* ((start (runtime)) (work (iota 100))) (< 0 (- (runtime) start))) ; => #t

;; R7RS §6.10: a continuation takes as many values as it is given.
(call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list) ; => (1 2)

(import (scheme base) (only (scheme write) display) (rename (scheme cxr) (caddr the-third)))
(the-third '(1 2 3)) ; => 3
(import (srfi 1))
;Unknown library; only the standard (scheme ...) libraries can be imported: (srfi 1)
(define-library (mine))
;define-library is not supported: put the definitions in a file, and load it.
