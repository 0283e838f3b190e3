;;; Graders for chapter 1. `checks.scm` has the words that they use.

(%use "grading/limits" "grading/checks")

(define (power-cases f)
  (trials 0 (lambda (size) (let ((base (between 2 9)) (n (between size (* 3 size)))) (gives `(,f ,base ,n) (expt base n))))))

(define (multiplies f)
  (trials 0 (lambda (size) (let ((a (between 2 30)) (b (between size (* 9 size)))) (gives `(,f ,a ,b) (* a b)))))
  (gives `(,f 3 ,(expt 10 15)) (* 3 (expt 10 15))))

(define (fibonacci n) (do ((k 0 (+ k 1)) (a 0 b) (b 1 (+ a b))) ((= k n) a)))

(define (each-range check)
  (trials 0 (lambda (size) (let ((from (between 1 5))) (check from (+ from size -1) (iota size from))))))

(section "1.1.6")

(exercise "1.3" ("the sum of the squares of the two larger of three numbers")
  (some-procedure 3
    (lambda (f)
      (for-each (lambda (three) (gives `(,f ,@three) (- (apply + (map square three)) (square (apply min three)))))
                '((1 2 3) (3 2 1) (2 1 3) (2 3 1) (3 1 2) (1 3 2) (2 2 3) (3 2 2) (2 3 2) (3 3 2) (2 3 3) (2 2 2) (-5 1 2))))))

(section "1.1.7")

(exercise "1.7" ("a square root that is good for small and large numbers")
  (some-procedure 1
    (lambda (f) (for-each (lambda (x) (near `(,f ,x) (sqrt x) (* .02 (sqrt x)))) '(9. 2. .0001 1e-8 1e13 1e21)))))

(exercise "1.8" ("a cube root")
  (some-procedure 1
    (lambda (f) (for-each (lambda (root) (near `(,f ,(cube root)) root (* .01 root))) '(3. 2. 1.5 10. 25.)))))

(section "1.2.2")

(exercise "1.11" ("f, under any name")
  (some-procedure 1
    (lambda (f) (for-each (lambda (n value) (gives `(,f ,n) value)) (iota 11) '(0 1 2 4 11 25 59 142 335 796 1892)))))

(exercise "1.12" ("an element of Pascal's triangle")
  (define (choose n k) (if (= k 0) 1 (/ (* n (choose (- n 1) (- k 1))) k)))
  (define (way call)
    (lambda () (for-each (lambda (n) (for-each (lambda (k) (gives (call n k) (choose n k))) (iota (+ n 1)))) (iota 7))))
  (some-procedure 2
    (lambda (f)
      (apply either
             (append-map (lambda (first-row first-column)
                           (list (way (lambda (n k) `(,f ,(+ n first-row) ,(+ k first-column))))
                                 (way (lambda (n k) `(,f ,(+ k first-column) ,(+ n first-row))))))
                         '(0 1 1 0) '(0 1 0 1))))))

(section "1.2.4")

(exercise "1.16" ("exponentiation in a logarithmic number of steps")
  (some-procedure 2 (lambda (f) (power-cases f) (gives `(,f -1 ,(+ (expt 10 15) 1)) -1))))

(exercise "1.17" ("multiplication in a logarithmic number of steps") (some-procedure 2 multiplies))
(exercise "1.18" ("the same, as an iterative process") (some-procedure 2 multiplies))

(exercise "1.19" (fib)
  (for-each (lambda (n) (gives `(fib ,n) (fibonacci n))) (append (iota 13) '(31 64 100))))

(section "1.2.6")

(exercise "1.23" (next smallest-divisor)
  (for-each (lambda (n following) (gives `(next ,n) following)) '(2 3 5 11) '(3 5 7 13))
  (for-each (lambda (n divisor) (gives `(smallest-divisor ,n) divisor)) '(2 4 9 25 49 199 19999) '(2 2 3 5 7 199 7)))

(exercise "1.27" ("whether n passes the Fermat test for every a")
  (some-procedure 1
    (lambda (f) (for-each (lambda (n passes?) (gives `(,f ,n) passes?)) '(7 561 1105 10 15 341 563) '(#t #t #t #f #f #f #t)))))

(section "1.3.1")

(exercise "1.29" ("Simpson's rule, of f, a, b and n")
  (some-procedure 4
    (lambda (f)
      (near `(,f cube 0 1 100) 1/4 1e-9)
      (near `(,f square 1 4 2) 21 1e-9)
      (near `(,f cube 1 3 4) 20 1e-9))))

(exercise "1.30" (sum)
  (each-range (lambda (from to all) (gives `(sum square ,from inc ,to) (apply + (map square all)))))
  (gives '(sum identity 1 (lambda (x) (+ x 3)) 10) 22)
  (let ((depths '()))
    (bind! 'term (lambda (x) (%call-with-depth (lambda (depth) (set! depths (cons depth depths)) x))))
    (holds '(sum term 1 inc 100) (lambda (total) (= (first depths) (list-ref depths 50)))
           "5050, by an iterative process, in which no addition waits for a recursive call")))

(exercise "1.31" (product)
  (slip (lambda (value expected) (eqv? value 0)) "what is the product of no numbers?")
  (each-range (lambda (from to all) (gives `(product square ,from inc ,to) (apply * (map square all)))))
  (gives '(product identity 1 (lambda (x) (+ x 3)) 10) 280))

(exercise "1.32" (accumulate)
  (each-range (lambda (from to all)
                (gives `(accumulate + 0 square ,from inc ,to) (apply + (map square all)))
                (gives `(accumulate * 1 identity ,from inc ,to) (apply * all)))))

(exercise "1.33" (filtered-accumulate)
  (define (with-filter-at place)
    (lambda ()
      (define (call . arguments) `(filtered-accumulate ,@(list-head arguments place) odd? ,@(list-tail arguments place)))
      (each-range (lambda (from to all)
                    (gives (call '* 1 'inc from 'inc to) (apply * (map inc (filter odd? all))))
                    (gives (call '+ 0 'square from 'inc to) (apply + (map square (filter odd? all))))))))
  (apply either (map with-filter-at '(6 0 1 2 3 4 5))))

(section "1.3.3")

(exercise "1.36" (fixed-point)
  (let ((call '(fixed-point (lambda (x) (+ 1 (/ 1 x))) 1.)))
    (near call 1.618034 .001)
    (let ((printed (outcome-output (try call))))
      (afresh)
      (holds call (lambda (value) (and (substring? "1.5" printed) (substring? "1.625" printed)))
             "the same, after printing each approximation, such as 1.5 and 1.625"))))

(exercise "1.37" (cont-frac)
  (trials 1 (lambda (k)
              (let ((shift (between 1 5)))
                (gives `(cont-frac (lambda (i) (+ i ,shift)) (lambda (i) (* 2 i)) ,k)
                       (fold-right (lambda (i rest) (/ (+ i shift) (+ (* 2 i) rest))) 0 (iota k 1)))))))

(exercise "1.39" (tan-cf)
  (for-each (lambda (x) (near `(tan-cf ,x 20) (tan x) 1e-6)) '(1. .5 -.3 1.3 2.)))

(section "1.3.4")

(exercise "1.40" (cubic)
  (trials 0 (lambda (x) (let ((abc (numbers 3))) (gives `((cubic ,@abc) ,x) (fold (lambda (c sum) (+ (* sum x) c)) 1 abc))))))

(exercise "1.41" (double)
  (gives '((double inc) 1) 3)
  (gives '((double square) 3) 81)
  (gives '(((double (double double)) inc) 5) 21))

(exercise "1.42" (compose)
  (slip (lambda (value expected) (eqv? value 37)) "the second procedure is applied first")
  (gives '((compose square inc) 6) 49)
  (gives '((compose inc square) 6) 37)
  (gives '((compose car cdr) '(1 2)) 2))

(exercise "1.43" (repeated)
  (trials 1 (lambda (n) (let ((x (between 0 9))) (gives `((repeated inc ,n) ,x) (+ x n)))))
  (gives '((repeated square 2) 5) 625))

(exercise "1.44" (smooth)
  (near '((smooth (lambda (x) 5)) 1) 5 1e-6)
  (near '((smooth (lambda (x) (* 2 x))) 3) 6 1e-6)
  (near '((smooth (lambda (x) (cond ((< x 1) 3) ((> x 1) 30) (else 300)))) 1) 111 1e-6))

;; The test of a guess may take one guess or two.
(exercise "1.46" (iterative-improve)
  (trials 1 (lambda (size)
              (let ((limit (* 10 size)))
                (holds `((iterative-improve (lambda (guess . other) (> guess ,limit)) inc) 1)
                       (lambda (value) (<= (+ limit 1) value (+ limit 2)))
                       (string (+ limit 1) ", or the guess after it"))))))
