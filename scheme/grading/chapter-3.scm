;;; Graders for §3.1 to §3.3. `checks.scm` has the words that they use.

(%use "grading/limits" "grading/checks")

(section "3.1.1")

(exercise "3.1" (make-accumulator)
  (run '(define a (make-accumulator 5)) '(define b (make-accumulator 100)))
  (for-each gives '((a 10) (a 10) (b 1) (a -3) (b 0)) '(15 25 101 22 101)))

(exercise "3.2" (make-monitored)
  (run '(define s (make-monitored square)) '(define t (make-monitored inc)))
  (for-each gives '((s 'how-many-calls?) (s 3) (s 4) (t 1) (s 'how-many-calls?) (s 'how-many-calls?)) '(0 9 16 2 2 2))
  (run '(s 'reset-count))
  (for-each gives '((s 5) (s 'how-many-calls?) (t 'how-many-calls?)) '(25 1 1)))

;; A complaint may be a value, a message or an error of the learner's own.
(define (refused call)
  (let ((raised (outcome-raised (try call))))
    (if (and raised (not (eq? (%condition-type raised) 'simple-error))) (holds call values "a complaint"))))

(exercise "3.3" (make-account)
  (run '(define acc (make-account 100 'secret)))
  (gives '((acc 'secret 'withdraw) 40) 60)
  (refused '((acc 'guess 'deposit) 50))
  (refused '((acc 'guess 'withdraw) 5))
  (gives '((acc 'secret 'deposit) 10) 70))

(exercise "3.4" (make-account)
  (define has-called? #f)
  (define (wrong-password times)
    (do ((n 0 (+ n 1))) ((= n times))
      (let* ((outcome (try '((acc 'guess 'withdraw) 1)))
             (said (string-downcase (string (outcome-output outcome) (outcome-text outcome)))))
        ;; One that is defined inside the account can only be known by what it says.
        (if (any (lambda (word) (substring? word said)) '("cop" "police" "911")) (set! has-called? #t)))))
  (bind! 'cops-called? (lambda () has-called?))
  (replacing 'call-the-cops (lambda ignored (set! has-called? #t) list)
             (lambda ()
               (run '(define acc (make-account 100 'secret)))
               (wrong-password 4)
               (gives '((acc 'secret 'withdraw) 40) 60)
               (wrong-password 7)
               (gives '(cops-called?) #f)
               (wrong-password 1)
               (gives '(cops-called?) #t))))

(define (replacing name value thunk)
  (let ((here (nearest-repl/environment)) (old (learners name)))
    (dynamic-wind (lambda () (environment-define here name value))
                  thunk
                  (lambda () (if old (environment-define here name old) (%forget! here name))))))

(section "3.1.2")

(exercise "3.5" (estimate-integral)
  (define (with-bounds . bounds)
    (lambda ()
      (near `(estimate-integral (lambda (x y) #t) ,@bounds 100) 24 1e-6)
      (near `(estimate-integral (lambda (x y) (< (* 3 (- x 2)) (* 2 (- y 10)))) ,@bounds 5000) 12 3)))
  (slip (lambda (value expected) (same? value 1)) "that is the share of the points; the area of the rectangle matters too")
  (either (with-bounds 2. 6. 10. 16.) (with-bounds 2. 10. 6. 16.) (with-bounds 6. 2. 16. 10.)))

(exercise "3.6" (rand)
  (run '((rand 'reset) 7))
  (let* ((three '(let* ((a (rand 'generate)) (b (rand 'generate)) (c (rand 'generate))) (list a b c)))
         (first-run (holds three (lambda (value) (not (apply = value))) "three numbers that are not all the same")))
    (run '((rand 'reset) 7))
    (gives three first-run)))

(section "3.1.3")

(exercise "3.7" (make-joint)
  (run '(define peter (make-account 100 'sesame)) '(define paul (make-joint peter 'sesame 'rosebud)))
  (gives '((paul 'rosebud 'withdraw) 30) 70)
  (gives '((peter 'sesame 'deposit) 5) 75)
  (try '((paul 'guess 'withdraw) 1))
  (try '(((make-joint peter 'guess 'mine) 'mine 'withdraw) 2))
  (gives '((paul 'rosebud 'deposit) 10) 85))

(section "3.3.1")

;; Racket's users have pairs of another kind for this section.
(define (with-any-pairs checks)
  (define (with-mutable-pairs)
    (for-each (lambda (name other) (bind! name (learners other))) '(cons cdr set-cdr! set-car!) '(mcons mcdr set-mcdr! set-mcar!))
    (bind! 'list (lambda items (fold-right (learners 'mcons) '() items)))
    (checks))
  (if (learners 'mcons) (either checks with-mutable-pairs) (checks)))

(exercise "3.17" (count-pairs)
  (slip (lambda (value expected) (< value expected)) "are pairs told apart with `eq?`, and does each call start with none seen?")
  (with-any-pairs
   (lambda ()
     (for-each (lambda (structure count) (gives `(count-pairs ,structure) count))
               '((list 'a 'b 'c)
                 (let ((x (list 'a))) (list x x))
                 (let* ((x (list 'a)) (y (cons x x))) (cons y y))
                 (list (list 'a) (list 'a))
                 (let ((x (list 'a 'b 'c))) (set-cdr! (cdr (cdr x)) x) x))
               '(3 3 3 4 3)))))

(define (finds-cycles name)
  (define (looped size start)
    (define (tail count) (if (= count 0) 'x `(cdr ,(tail (- count 1)))))
    `(let ((x (list ,@(make-list size ''a)))) (set-cdr! ,(tail (- size 1)) ,(tail start)) x))
  (with-any-pairs
   (lambda ()
     (for-each (lambda (size)
                 (gives `(,name (list ,@(make-list size ''a))) #f)
                 (for-each (lambda (start) (gives `(,name ,(looped size start)) #t)) (iota size)))
               '(3 4 5 2 1))
     (gives `(,name (let ((x (list 'a))) (list x x))) #f))))

(exercise "3.18" ("whether a list has a cycle") (some-procedure 1 finds-cycles))
(exercise "3.19" ("the same, in constant space") (some-procedure 1 finds-cycles))

(section "3.3.2")

(exercise "3.21" (print-queue)
  (define (shows items)
    (let ((printed (outcome-output (try '(print-queue q)))))
      (define (right? text) (equal? (filter char-numeric? (string->list text)) (string->list items)))
      (holds '(print-queue q) (lambda (value) (right? (if (string-null? printed) (string value) printed)))
             (string "each of the items " (string->list items) " once, printed or returned"))))
  (run '(define q (make-queue)) '(insert-queue! q 1) '(insert-queue! q 2))
  (shows "12")
  (run '(delete-queue! q) '(insert-queue! q 3))
  (shows "23"))

;; Tries random operations beside a list. Each is a name and what it does to the list; an insertion takes an item.
(define (behaves-as-list maker empty? ends insertions deletions)
  (trials 1 (lambda (size)
              (run `(define q (,maker)))
              (fold (lambda (item items)
                      (let* ((inserts? (or (null? items) (> (between 0 4) 1)))
                             (operation (pick (if inserts? insertions deletions)))
                             (items (if inserts? ((cdr operation) item items) ((cdr operation) items))))
                        (run `(,(car operation) q ,@(if inserts? (list item) '())))
                        (if (null? items)
                            (gives `(,empty? q) #t)
                            (gives `(list (,empty? q) ,@(map (lambda (end) (list (car end) 'q)) ends))
                                   (cons #f (map (lambda (end) ((cdr end) items)) ends))))
                        items))
                    '()
                    (iota (+ size 1) 1)))))

(define (at-rear item items) (append items (list item)))

(exercise "3.22" (make-queue empty-queue? front-queue insert-queue! delete-queue!)
  (holds '(make-queue) procedure? "a procedure")
  (behaves-as-list 'make-queue 'empty-queue? `((front-queue . ,first)) `((insert-queue! . ,at-rear)) `((delete-queue! . ,cdr))))

(exercise "3.23" (make-deque empty-deque? front-deque rear-deque front-insert-deque! rear-insert-deque!
                             front-delete-deque! rear-delete-deque!)
  (behaves-as-list 'make-deque 'empty-deque? `((front-deque . ,first) (rear-deque . ,last))
                   `((front-insert-deque! . ,cons) (rear-insert-deque! . ,at-rear))
                   `((front-delete-deque! . ,cdr) (rear-delete-deque! . ,except-last-pair))))

(section "3.3.3")

(define message-names '((lookup-proc insert-proc!) (lookup insert!) (lookup-proc insert-proc) (lookup insert) (get put)))

(exercise "3.24" (make-table)
  (define (way messages first-keys)
    (lambda ()
      (define (lookup key) `((table ',(first messages)) ,@first-keys ,key))
      (define (insert key value) `((table ',(second messages)) ,@first-keys ,key ',value))
      (run '(define table (make-table (lambda (a b) (< (abs (- a b)) .5)))) (insert 1 'one) (insert 5 'five))
      (for-each gives (map lookup '(1 5.2 3)) '(one five #f))
      (run (insert 1.1 'new))
      (gives (lookup .9) 'new)))
  (apply either (append-map (lambda (messages) (list (way messages '(0)) (way messages '()))) message-names)))

(exercise "3.25" (make-table)
  (define (way lookup insert)
    (lambda ()
      (run `(define table (make-table ,@(make-list (car (procedure-arity (learners 'make-table))) 'equal?)))
           (insert ''(a b) 1) (insert ''(a c d) 2) (insert ''(e) 3))
      (for-each gives (map lookup '('(a b) '(a c d) '(e) '(a z) '(z))) '(1 2 3 #f #f))
      (run (insert ''(a b) 4))
      (for-each gives (map lookup '('(a b) '(a c d))) '(4 2))))
  (define (by-message messages)
    (way (lambda (keys) `((table ',(first messages)) ,keys)) (lambda (keys value) `((table ',(second messages)) ,keys ,value))))
  (apply either
         (way (lambda (keys) `(lookup ,keys table)) (lambda (keys value) `(insert! ,keys ,value table)))
         (way (lambda (keys) `(lookup table ,keys)) (lambda (keys value) `(insert! table ,keys ,value)))
         (map by-message message-names)))

(section "3.3.4")

(define (is-or-gate)
  (run '(define a (make-wire)) '(define b (make-wire)) '(define out (make-wire)) '(or-gate a b out))
  (for-each (lambda (a b) (gives `(begin (set-signal! a ,a) (set-signal! b ,b) (propagate) (get-signal out)) (max a b)))
            '(0 1 1 0 0) '(0 0 1 1 0)))

(exercise "3.28" (or-gate) (is-or-gate))
(exercise "3.29" (or-gate) (is-or-gate))

;; Either end of a list may be the most significant.
(exercise "3.30" (ripple-carry-adder)
  (define (way order)
    (lambda ()
      (define (bits n) (order (map (lambda (place) (modulo (quotient n place) 2)) '(4 2 1))))
      (run '(define (three) (list (make-wire) (make-wire) (make-wire)))
           '(begin (define a (three)) (define b (three)) (define s (three)) (define c (make-wire)))
           '(ripple-carry-adder a b s c))
      (for-each (lambda (x y)
                  (gives `(begin (for-each set-signal! (append a b) ',(append (bits x) (bits y)))
                                 (propagate)
                                 (list (get-signal c) (map get-signal s)))
                         (list (quotient (+ x y) 8) (bits (+ x y)))))
                '(1 1 3 5 7) '(2 1 3 6 1))))
  (either (way values) (way reverse)))

(section "3.3.5")

(define (connectors . names) (apply run (map (lambda (name) `(define ,name (make-connector))) names)))

(exercise "3.33" (averager)
  (connectors 'a 'b 'c)
  (run '(averager a b c) '(set-value! a 4 'user) '(set-value! b 10 'user))
  (gives '(get-value c) 7)
  (run '(forget-value! b 'user) '(set-value! c 5 'user))
  (gives '(get-value b) 6))

(exercise "3.35" (squarer)
  (connectors 'a 'b)
  (run '(squarer a b) '(set-value! a 3 'user))
  (gives '(get-value b) 9)
  (run '(forget-value! a 'user) '(set-value! b 25 'user))
  (gives '(get-value a) 5))

(exercise "3.37" (c- c* c/ cv)
  (for-each (lambda (name forwards backwards)
              (afresh)
              (connectors 'x)
              (run `(define y (,name x (cv 4))) '(set-value! x 12 'user))
              (gives '(get-value y) forwards)
              (run '(forget-value! x 'user) '(set-value! y 8 'user))
              (gives '(get-value x) backwards))
            '(c- c* c/) '(8 48 3) '(12 2 32)))
