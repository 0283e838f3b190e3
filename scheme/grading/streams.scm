;;; Graders for §3.5. `checks.scm` has the words that they use.
;;;
;;; Streams are made and taken apart in the learner's way, which may be their own or Racket's.

(%use "grading/limits" "grading/checks")

(define (prepare)
  (define (theirs . names) (learners (or (find own? names) (last names))))
  (define join (eval '(lambda (first rest) (cons-stream first (rest))) (nearest-repl/environment)))
  (define (endless item n) (join (item n) (lambda () (endless item (+ n 1)))))
  (define (padded items ending) (if (null? items) (ending) (join (car items) (lambda () (padded (cdr items) ending)))))
  (define (head s count)
    (if (or (= count 0) (null? s))
        '()
        (cons ((theirs 'stream-car 'stream-first) s)
              (if (= count 1) '() (head ((theirs 'stream-cdr 'stream-rest) s) (- count 1))))))
  (bind! 'integers (delay-stream (lambda () (endless values 1))))
  (bind! 'ones (delay-stream (lambda () (endless (constant-procedure 1) 1))))
  (bind! 'stream (lambda items (padded items (lambda () (learners 'the-empty-stream)))))
  (bind! 'series (lambda items (padded items (lambda () (endless (constant-procedure 0) 1)))))
  (bind! 'stream-head head))

;; With a `cons-stream` that delays nothing, this cannot even be made.
(define (delay-stream make)
  (let ((outcome (limited 200 not make)))
    (if (outcome-value? outcome) (outcome-value outcome) (run '(let from ((n 1)) (cons-stream n (from (+ n 1))))))))

(define-syntax stream-exercise
  (syntax-rules ()
    ((_ number names check ...) (exercise number names (prepare) check ...))))

(define (starts call items) (gives `(stream-head ,call ,(length items)) items))

;; The first terms of a product of power series.
(define (times a b)
  (define (term items n) (if (< n (length items)) (list-ref items n) 0))
  (map (lambda (n) (apply + (map (lambda (k) (* (term a k) (term b (- n k)))) (iota (+ n 1))))) (iota 6)))

(define (divides call dividend divisor)
  (holds `(stream-head ,call 6) (lambda (value) (same? (times value divisor) (times dividend '(1))))
         (string "the series that gives " dividend " when it is multiplied by " divisor)))

;; So many values of a state, from one step to the next.
(define (evolution count state step) (if (= count 0) '() (cons state (evolution (- count 1) (step state) step))))

(section "3.5.1")

(stream-exercise "3.50" (stream-map)
  (starts '(stream-map square integers) '(1 4 9))
  (starts '(stream-map + integers ones integers) '(3 5 7 9))
  (gives '(stream-head (stream-map - (stream 5 6) (stream 1 3)) 2) '(4 3))
  (holds '(stream-map + (stream) (stream)) (learners 'stream-null?) "the empty stream"))

(section "3.5.2")

(stream-exercise "3.54" (mul-streams factorials)
  (slip (lambda (value expected) (same? (cdr value) (except-last-pair expected))) "element n, counted from 0, is the factorial of n + 1")
  (starts '(mul-streams integers integers) '(1 4 9 16))
  (starts 'factorials '(1 2 6 24 120)))

(stream-exercise "3.55" (partial-sums)
  (starts '(partial-sums integers) '(1 3 6 10 15))
  (starts '(partial-sums (series 5 -2 7)) '(5 3 10 10)))

(stream-exercise "3.56" (s)
  (starts 's '(1 2 3 4 5 6 8 9 10 12 15 16 18 20 24 25 27 30)))

(stream-exercise "3.59" (integrate-series cosine-series sine-series)
  (starts '(integrate-series (series 6 6 6 6)) '(6 3 2 3/2))
  (starts 'cosine-series '(1 0 -1/2 0 1/24))
  (starts 'sine-series '(0 1 0 -1/6 0 1/120)))

(stream-exercise "3.60" (mul-series)
  (trials 1 (lambda (size)
              (let ((a (numbers (min size 4))) (b (numbers 2)))
                (starts `(mul-series (series ,@a) (series ,@b)) (times a b))))))

(stream-exercise "3.61" (invert-unit-series)
  (for-each (lambda (s) (divides `(invert-unit-series (series ,@s)) '(1) s)) '((1 -1) (1 2) (1 3 -2 5))))

(stream-exercise "3.62" (div-series)
  (for-each (lambda (a b) (divides `(div-series (series ,@a) (series ,@b)) a b)) '((1) (3 1) (4 2 7)) '((1 -1) (1 2) (2 6 1)))
  (signals '(stream-head (div-series (series 1) (series 0 1)) 2)))

(section "3.5.3")

(stream-exercise "3.64" (stream-limit)
  (slip (lambda (value expected) (eqv? value 3)) "the answer is the second of the two close elements")
  (gives '(stream-limit (series 9 5 3 2.5 2.4) 1) 2.5)
  (gives '(stream-limit (series 1 8 12 12.25 20) .5) 12.25)
  (gives '(stream-limit (series 4 4.1 9) .5) 4.1))

(define (covers call count wanted allowed? description)
  (holds `(stream-head ,call ,count)
         (lambda (value) (and (lset<= equal? wanted value) (every allowed? value) (= (length (delete-duplicates value)) count)))
         (string description ", each once, with " wanted " among the first " count)))

(stream-exercise "3.67" (pairs)
  (covers '(pairs integers integers) 200 '((1 1) (1 2) (2 1) (2 2) (3 1) (1 3) (3 2) (2 3)) values "all pairs"))

(stream-exercise "3.69" (triples)
  (covers '(triples integers integers integers) 200 '((1 1 1) (1 1 2) (1 2 2) (2 2 2) (1 2 3) (2 2 3))
          (lambda (three) (apply <= three)) "the triples in which no number is less than the one before"))

;; The weight may be given a pair or its two numbers.
(stream-exercise "3.70" (merge-weighted weighted-pairs)
  (define (way call)
    (lambda ()
      (run '(define (total . parts) (apply + (if (null? (cdr parts)) (car parts) parts))))
      (holds `(stream-head ,(call 'weighted-pairs 'integers 'integers) 12)
             (lambda (value)
               (and (same? (map (lambda (pair) (apply + pair)) value) '(2 3 4 4 5 5 6 6 6 7 7 7))
                    (every (lambda (pair) (apply <= pair)) value)
                    (= (length (delete-duplicates value)) 12)))
             "the pairs (i j) with i at most j, in order of their sums. Pairs of equal weight must all stay")))
  (either (way (lambda (name s t) `(,name ,s ,t total))) (way (lambda (name s t) `(,name total ,s ,t)))))

(stream-exercise "3.73" (rc)
  (starts '((rc 5 2 1/2) integers 3) (map (lambda (i) (+ 3 (* 5 i) (/ (* i (- i 1)) 8))) (iota 5 1))))

(stream-exercise "3.76" (smooth)
  (holds '(stream-head (smooth (series 2 4 10 20 8)) 4)
         (lambda (value) (or (same? value '(3 7 15 14)) (same? (cdr value) '(3 7 15))))
         "(3 7 15 14)"))

(section "3.5.4")

(stream-exercise "3.77" (integral)
  (starts '(integral (delay integers) 10 2) '(10 12 16 22))
  (starts '(letrec ((y (integral (delay y) 1 1))) y) '(1 2 4 8)))

;; The values of y by Euler's method, where (f dy y) is the second derivative, y0 is 1, dy0 is 3 and dt is 1/2.
(define (euler f)
  (map first (evolution 5 '(1 3) (lambda (state) (list (+ (first state) (/ (second state) 2)) (+ (second state) (/ (f (second state) (first state)) 2)))))))

(define (solves constants f)
  (apply either
         (append-map (lambda (rest)
                       (map (lambda (arguments) (lambda () (starts `(solve-2nd ,@arguments) (euler f))))
                            (list (append constants rest) (append rest constants))))
                     '((1/2 1 3) (1 3 1/2) (1/2 3 1) (3 1 1/2)))))

(stream-exercise "3.78" (solve-2nd) (solves '(2 5) (lambda (dy y) (+ (* 2 dy) (* 5 y)))))
(stream-exercise "3.79" (solve-2nd) (solves '((lambda (dy y) (- (* 2 dy) y))) (lambda (dy y) (- (* 2 dy) y))))

(stream-exercise "3.80" (rlc)
  (let ((states (evolution 4 '(10 1)
                           (lambda (state)
                             (let ((v (first state)) (i (second state)))
                               (list (- v (/ i 4 2)) (+ i (/ (- v (* 3 i)) 5 2))))))))
    (either (lambda () (starts '(car ((rlc 3 5 4 1/2) 10 1)) (map first states)))
            (lambda () (starts '(stream-map car ((rlc 3 5 4 1/2) 10 1)) (map first states))))))
