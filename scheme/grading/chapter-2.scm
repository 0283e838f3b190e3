;;; Graders for §2.1 and §2.2. `checks.scm` has the words that they use.

(%use "grading/limits" "grading/checks")

(define (tree-map f tree) (if (list? tree) (map (lambda (part) (tree-map f part)) tree) (f tree)))
(define (flatten tree) (if (list? tree) (append-map flatten tree) (list tree)))

;; Calls (check quoted items) with lists or trees of growing size.
(define (each-list least check) (trials least (lambda (size) (let ((items (numbers size))) (check `',items items)))))
(define (each-tree check) (trials 1 (lambda (size) (let ((items (tree size))) (check `',items items)))))

(define (matrix rows columns) (map-in-order (lambda (row) (numbers columns)) (iota rows)))

(section "2.1.1")

(exercise "2.1" (make-rat)
  (for-each (lambda (n d)
              (gives `(let ((r (make-rat ,n ,d))) (list (numer r) (denom r))) (list (numerator (/ n d)) (denominator (/ n d)))))
            '(1 -1 1 -1 6 -6 6 -6 0 -4) '(2 2 -2 -2 9 9 -9 -9 5 -1)))

(section "2.1.2")

(exercise "2.2" (make-point x-point y-point make-segment start-segment end-segment midpoint-segment)
  (define (coordinates point) `(let ((p ,point)) (list (x-point p) (y-point p))))
  (trials 3 (lambda (size)
              (let* ((a (numbers 2)) (b (numbers 2)) (segment `(make-segment (make-point ,@a) (make-point ,@b))))
                (gives (coordinates `(start-segment ,segment)) a)
                (gives (coordinates `(end-segment ,segment)) b)
                (gives (coordinates `(midpoint-segment ,segment)) (map (lambda (a b) (/ (+ a b) 2)) a b))))))

(section "2.1.3")

(exercise "2.4" (cdr)
  (gives '(cdr (lambda (m) (m 1 2))) 2)
  (gives '(cdr (lambda (m) (m 'a '(b c)))) '(b c)))

(exercise "2.5" (cons car cdr)
  (trials 0 (lambda (size)
              (let ((a (between 0 (* 2 size))) (b (between 0 (* 2 size))))
                (gives `(cons ,a ,b) (* (expt 2 a) (expt 3 b)))
                (gives `(list (car (cons ,a ,b)) (cdr (cons ,a ,b))) (list a b))))))

(exercise "2.6" (one two "addition, under any name")
  (define (count numeral) `((,numeral (lambda (marks) (cons 'x marks))) '()))
  (gives (count 'one) '(x))
  (gives (count 'two) '(x x))
  (some-procedure 2
    (lambda (plus)
      (gives (count `(,plus one two)) '(x x x))
      (gives (count `(,plus two (,plus two one))) '(x x x x x))
      (gives (count `(,plus (lambda (f) (lambda (x) x)) one)) '(x)))))

(section "2.1.4")

(define (bounds interval) `(let ((i ,interval)) (list (lower-bound i) (upper-bound i))))

;; Checks an operation on each two of the intervals against the least and the greatest of its corners.
(define (corners name operation lefts rights)
  (for-each (lambda (x)
              (for-each (lambda (y)
                          (let ((all (append-map (lambda (a) (map (lambda (b) (operation a b)) y)) x)))
                            (gives (bounds `(,name (make-interval ,@x) (make-interval ,@y))) (list (apply min all) (apply max all)))))
                        rights))
            lefts))

(define intervals '((2 5) (-7 -3) (-2 6) (-5 1) (0 4) (-3 0)))

(exercise "2.7" (lower-bound upper-bound)
  (for-each (lambda (ends) (gives (bounds `(make-interval ,@ends)) ends)) intervals))

(exercise "2.8" (sub-interval)
  (slip (lambda (value expected) (same? value '(0 0))) "the difference is least when the second interval is at its greatest")
  (corners 'sub-interval - intervals intervals))

(exercise "2.10" (div-interval)
  (corners 'div-interval / intervals '((2 4) (-8 -2)))
  (signals '(div-interval (make-interval 1 2) (make-interval -1 1)))
  (signals '(div-interval (make-interval 1 2) (make-interval -5 2))))

(exercise "2.11" (mul-interval) (corners 'mul-interval * intervals intervals))

(exercise "2.12" (make-center-percent percent)
  (slip (lambda (value expected) (same? value '(-450 550))) "a percentage counts in hundredths")
  (gives (bounds '(make-center-percent 50 10)) '(45 55))
  (gives '(percent (make-interval 45 55)) 10)
  (gives '(percent (make-center-percent 8 25)) 25))

(section "2.2.1")

(exercise "2.17" (last-pair)
  (slip (lambda (value expected) (same? (list value) expected)) "that is the last item, and not the list that holds it")
  (each-list 1 (lambda (quoted items) (gives `(last-pair ,quoted) (last-pair items)))))

(exercise "2.18" (reverse)
  (each-list 1 (lambda (quoted items) (gives `(reverse ,quoted) (reverse items))))
  (gives '(reverse '((1 2) 3)) '(3 (1 2)))
  (gives '(reverse '()) '()))

(exercise "2.19" (first-denomination except-first-denomination no-more?)
  (gives '(no-more? '()) #t)
  (gives '(no-more? '(5)) #f)
  (gives '(cc 11 '(10 5 1)) 4)
  (gives '(cc 100 '(50 25 10 5 1)) 292))

(exercise "2.20" (same-parity)
  (slip (lambda (value expected) (same? value (cdr expected))) "the first argument belongs in the answer too")
  (each-list 1 (lambda (quoted items) (gives `(same-parity ,@items) (filter (if (odd? (car items)) odd? even?) items))))
  (gives '(same-parity 3 -1 2 -4 5) '(3 -1 5)))

(exercise "2.21" (square-list)
  (each-list 0 (lambda (quoted items) (gives `(square-list ,quoted) (map square items)))))

(exercise "2.23" (for-each)
  (each-list 1 (lambda (quoted items)
                 (gives `(let ((seen '())) (for-each (lambda (x) (set! seen (append seen (list x))) #f) ,quoted) seen) items))))

(section "2.2.2")

(exercise "2.27" (deep-reverse)
  (each-tree (lambda (quoted items)
               (gives `(deep-reverse ,quoted) (let turn ((part items)) (if (list? part) (reverse (map turn part)) part))))))

(exercise "2.28" (fringe)
  (each-tree (lambda (quoted items) (gives `(fringe ,quoted) (flatten items)))))

(exercise "2.29" (left-branch right-branch branch-length branch-structure total-weight "a test of balance, under any name")
  (define (mobile a x b y) `(make-mobile (make-branch ,a ,x) (make-branch ,b ,y)))
  (define level (mobile 2 3 3 2))
  (define tilted (mobile 1 3 3 2))
  (gives `(branch-length (left-branch ,tilted)) 1)
  (gives `(branch-structure (right-branch ,tilted)) 2)
  (gives `(total-weight ,level) 5)
  (gives `(total-weight ,(mobile 1 level 2 (mobile 1 4 1 tilted))) 14)
  (some-procedure 1
    (lambda (balanced?)
      (for-each (lambda (example answer) (gives `(,balanced? ,example) answer))
                (list level tilted (mobile 2 level 1 10) (mobile 2 tilted 1 10) (mobile 1 10 2 tilted) (mobile 1 level 2 level))
                '(#t #f #t #f #f #f)))))

(exercise "2.30" (square-tree)
  (each-tree (lambda (quoted items) (gives `(square-tree ,quoted) (tree-map square items)))))

(exercise "2.31" (tree-map)
  (each-tree (lambda (quoted items) (gives `(tree-map inc ,quoted) (tree-map inc items)))))

(exercise "2.32" (subsets)
  (for-each (lambda (size)
              (let* ((set (iota size 1))
                     (all (fold-right (lambda (x sets) (append sets (map (lambda (set) (cons x set)) sets))) '(()) set)))
                (holds `(subsets ',set) (lambda (value) (same-items? value all same-items?)) (string all ", in any order"))))
            (iota 5)))

(section "2.2.3")

(exercise "2.33" (map append length)
  (each-list 0 (lambda (quoted items)
                 (gives `(map square ,quoted) (map square items))
                 (gives `(append ,quoted '(a b)) (append items '(a b)))
                 (gives `(length ,quoted) (length items)))))

(exercise "2.34" (horner-eval)
  (each-list 1 (lambda (quoted items)
                 (let ((x (between 2 5)))
                   (gives `(horner-eval ,x ,quoted) (apply + (map (lambda (a n) (* a (expt x n))) items (iota (length items)))))))))

(exercise "2.35" (count-leaves)
  (each-tree (lambda (quoted items) (gives `(count-leaves ,quoted) (length (flatten items))))))

(exercise "2.36" (accumulate-n)
  (trials 1 (lambda (size)
              (let ((rows (matrix (between 1 3) size)))
                (gives `(accumulate-n + 0 ',rows) (apply map + rows))
                (gives `(accumulate-n cons '() ',rows) (apply map list rows))))))

(exercise "2.37" (matrix-*-vector transpose matrix-*-matrix)
  (define (times m v) (map (lambda (row) (apply + (map * row v))) m))
  (trials 3 (lambda (size)
              (let* ((inner (between 2 3)) (m (matrix (quotient size 2) inner)) (n (matrix inner 2)) (v (numbers inner)))
                (gives `(matrix-*-vector ',m ',v) (times m v))
                (gives `(transpose ',m) (apply map list m))
                (gives `(matrix-*-matrix ',m ',n) (map (lambda (row) (times (apply map list n) row)) m))))))

(exercise "2.39" (reverse)
  (each-list 0 (lambda (quoted items) (gives `(reverse ,quoted) (reverse items)))))

(define (pairs-below n) (append-map (lambda (i) (map (lambda (j) (list i j)) (iota (- i 1) 1))) (iota n 1)))

(exercise "2.40" (unique-pairs)
  (for-each (lambda (n)
              (holds `(unique-pairs ,n) (lambda (value) (same-items? (map flatten-pair value) (pairs-below n)))
                     (string (pairs-below n) ", in any order")))
            (iota 6 1)))

(define (flatten-pair pair) (if (list? pair) pair (list (car pair) (cdr pair))))

;; "Ordered" may mean each triple once, or in all six orders.
(exercise "2.41" ("the triples up to n whose sum is s, of n and s")
  (define (triples n s)
    (filter (lambda (three) (= (apply + three) s))
            (append-map (lambda (pair) (map (lambda (k) (append pair (list k))) (iota (- (cadr pair) 1) 1))) (pairs-below n))))
  (define (way call)
    (lambda ()
      (for-each (lambda (n s)
                  (holds (call n s)
                         (lambda (value)
                           (let ((found (map (lambda (three) (sort (list-head three 3) >)) value)) (all (triples n s)))
                             (or (same-items? found all) (same-items? found (concatenate (make-list 6 all))))))
                         (string (triples n s) ", in any order or in all")))
                '(3 4 5 6 7) '(6 7 8 10 12))))
  (some-procedure 2 (lambda (f) (either (way (lambda (n s) `(,f ,n ,s))) (way (lambda (n s) `(,f ,s ,n)))))))

(exercise "2.42" ("empty-board, adjoin-position and safe?, for queens")
  (for-each (lambda (size count) (gives `(length (queens ,size)) count)) (iota 6 1) '(1 0 0 2 10 4)))

(section "2.2.4")

(define (vect-parts v) `(let ((v ,v)) (list (xcor-vect v) (ycor-vect v))))

;; A frame is written as its origin and its two edges: six numbers.
(define (paints call frames)
  (define (numbers-of frame)
    (append-map (lambda (selector)
                  (let ((v ((learners selector) frame))) (list ((learners 'xcor-vect) v) ((learners 'ycor-vect) v))))
                '(origin-frame edge1-frame edge2-frame)))
  (bind! 'frames-painted
         (lambda (make)
           (let ((found '()) (vect (learners 'make-vect)))
             ((make (lambda (frame) (set! found (cons (numbers-of frame) found))))
              ((learners 'make-frame) (vect 0 0) (vect 1 0) (vect 0 1)))
             (reverse found))))
  (holds `(frames-painted (lambda (painter) ,call)) (lambda (value) (same-items? value frames))
         (string frames ": the origin and the two edges of each frame that the painter gets")))

(define up-once '((0 0 1 0 0 .5) (0 .5 .5 0 0 .5) (.5 .5 .5 0 0 .5)))

(exercise "2.44" (up-split)
  (paints '(up-split painter 0) '((0 0 1 0 0 1)))
  (paints '(up-split painter 1) up-once)
  (paints '(up-split painter 2)
          (append '((0 0 1 0 0 .5) (0 .5 .5 0 0 .25) (.5 .5 .5 0 0 .25)) (map (lambda (x) (list x .75 .25 0 0 .25)) '(0 .25 .5 .75)))))

(exercise "2.45" (split)
  (paints '((split below beside) painter 0) '((0 0 1 0 0 1)))
  (paints '((split below beside) painter 1) up-once)
  (paints '((split beside below) painter 1) '((0 0 .5 0 0 1) (.5 0 .5 0 0 .5) (.5 .5 .5 0 0 .5))))

(exercise "2.46" (make-vect xcor-vect ycor-vect add-vect sub-vect scale-vect)
  (define (arithmetic scale)
    (lambda ()
      (trials 4 (lambda (factor)
                  (let ((a (numbers 2)) (b (numbers 2)))
                    (gives (vect-parts `(add-vect (make-vect ,@a) (make-vect ,@b))) (map + a b))
                    (gives (vect-parts `(sub-vect (make-vect ,@a) (make-vect ,@b))) (map - a b))
                    (gives (vect-parts (scale factor `(make-vect ,@a))) (map (lambda (x) (* factor x)) a)))))))
  (either (arithmetic (lambda (s v) `(scale-vect ,s ,v))) (arithmetic (lambda (s v) `(scale-vect ,v ,s)))))

(exercise "2.47" (origin-frame edge1-frame edge2-frame)
  (for-each (lambda (selector x)
              (gives (vect-parts `(,selector (make-frame (make-vect 1 2) (make-vect 3 4) (make-vect 5 6)))) (list x (+ x 1))))
            '(origin-frame edge1-frame edge2-frame) '(1 3 5)))

(exercise "2.48" (make-segment start-segment end-segment)
  (gives (vect-parts '(start-segment (make-segment (make-vect 1 2) (make-vect 3 4)))) '(1 2))
  (gives (vect-parts '(end-segment (make-segment (make-vect 1 2) (make-vect 3 4)))) '(3 4)))

(exercise "2.50" (flip-horiz rotate180 rotate270)
  (paints '(flip-horiz painter) '((1 0 -1 0 0 1)))
  (paints '(rotate180 painter) '((1 1 -1 0 0 -1)))
  (paints '(rotate270 painter) '((0 1 0 -1 1 0))))

(exercise "2.51" (below)
  (paints '(below painter (lambda (frame) #t)) '((0 0 1 0 0 .5)))
  (paints '(below (lambda (frame) #t) painter) '((0 .5 1 0 0 .5))))
