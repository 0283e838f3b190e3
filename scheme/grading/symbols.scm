;;; Graders for §2.3.1 to §2.3.3, §2.4 and §2.5. `checks.scm` has the words that they use.

(%use "grading/limits" "grading/checks")

(section "2.3.1")

(exercise "2.54" (equal?)
  (let ((examples '(() (a) (b) (a b) (a (b)) ((a) b) (a b c) (a (b c)) (a (b d)))))
    (for-each (lambda (a) (for-each (lambda (b) (gives `(equal? ',a ',(tree-copy b)) (eq? a b))) examples)) examples))
  (gives '(equal? 'a 'a) #t)
  (gives '(equal? 'a '(a)) #f))

(section "2.3.2")

;; The value of an expression, in prefix or infix form, where x is 3 and y is 5.
(define (value-of exp)
  (define (split operator) (list (list-head exp (- (length exp) (length (memq operator exp)))) (cdr (memq operator exp))))
  (cond ((number? exp) exp)
        ((symbol? exp) (cdr (assq exp '((x . 3) (y . 5)))))
        ((assq (car exp) `((+ . ,+) (* . ,*) (- . ,-))) => (lambda (entry) (apply (cdr entry) (map value-of (cdr exp)))))
        ((null? (cdr exp)) (value-of (car exp)))
        ((memq '+ exp) (apply + (map value-of (split '+))))
        ((memq '* exp) (apply * (map value-of (split '*))))
        (else (expt (value-of ((learners 'base) exp)) (value-of ((learners 'exponent) exp))))))

;; A derivative may be spelled in any way, so it is judged by its value.
(define (derives exp wanted)
  (holds `(deriv ,exp 'x) (lambda (value) (= (value-of value) (value-of wanted))) (string wanted ", or something equal to it")))

(exercise "2.56" (deriv exponentiation? base exponent make-exponentiation)
  (gives '(make-exponentiation 'x 0) 1)
  (gives '(make-exponentiation 'x 1) 'x)
  (derives '(make-exponentiation 'x 2) '(* 2 x))
  (derives '(make-exponentiation 'x 4) '(* 4 x x x))
  (derives '(make-exponentiation '(* x y) 3) '(* 3 y (* x y) (* x y)))
  (derives ''(+ x (* x y)) '(+ 1 y)))

(exercise "2.57" (augend multiplicand)
  (derives ''(+ x 3) 1)
  (derives ''(+ x y x) 2)
  (derives ''(* 2 x y) '(* 2 y))
  (derives ''(* x y (+ x 3)) '(* y (+ x x 3)))
  (derives ''(+ x (* x x x x) y (* 2 x)) '(+ 3 (* 4 x x x))))

;; Part b is for the ambitious, so only part a is required.
(exercise "2.58" (sum? product? addend multiplier)
  (derives ''(x + 3) 1)
  (derives ''(x * y) 'y)
  (derives ''(x + (3 * (x + (y + 2)))) 4)
  (derives ''((x * x) * (x + y)) '((3 * (x * x)) + (2 * (x * y)))))

(section "2.3.3")

(define (each-two-sets check)
  (trials 0 (lambda (size) (let* ((a (distinct-numbers size)) (b (distinct-numbers (between 0 (+ size 2))))) (check a b) (check b a)))))

(define (ordered set) (sort set <))

(exercise "2.59" (union-set)
  (each-two-sets (lambda (a b)
                   (let ((all (lset-union = a b)))
                     (holds `(union-set ',a ',b) (lambda (value) (same-items? value all)) (string all ", in any order"))))))

(exercise "2.60" (adjoin-set union-set "element-of-set?" "intersection-set")
  (define (has call items)
    (holds call (lambda (value) (lset= = value items)) (string (delete-duplicates items) ", in any order, with any repeats")))
  (trials 0 (lambda (size)
              (let* ((a (numbers size)) (b (append (numbers size) (list-head a (quotient size 2)))) (x (between 1 20)))
                (gives `(element-of-set? ,x ',b) (and (memv x b) #t))
                (has `(adjoin-set ,x ',a) (cons x a))
                (has `(union-set ',a ',b) (append a b))
                (has `(intersection-set ',a ',b) (lset-intersection = a b))))))

(exercise "2.61" (adjoin-set)
  (trials 0 (lambda (size)
              (let ((set (ordered (distinct-numbers size))))
                (for-each (lambda (x) (gives `(adjoin-set ,x ',set) (ordered (lset-adjoin = set x))))
                          (cons* (between 1 20) 0 21 (list-head (reverse set) (min size 2))))))))

(exercise "2.62" (union-set)
  (each-two-sets (lambda (a b) (gives `(union-set ',(ordered a) ',(ordered b)) (ordered (lset-union = a b))))))

(define (tree-of items)
  (if (null? items)
      ''()
      (let ((middle (quotient (length items) 2)))
        `(make-tree ,(list-ref items middle) ,(tree-of (list-head items middle)) ,(tree-of (list-tail items (+ middle 1)))))))

;; The versions for lists often keep the plain names.
(exercise "2.65" ("union-set and intersection-set for trees, under any names")
  (define (fold-tree combine empty tree)
    (if (null? tree)
        empty
        (combine (fold-tree combine empty (eval `(left-branch ',tree) (nearest-repl/environment)))
                 (eval `(entry ',tree) (nearest-repl/environment))
                 (fold-tree combine empty (eval `(right-branch ',tree) (nearest-repl/environment))))))
  (define (is-tree call items)
    (holds call
           (lambda (tree)
             (and (same? (fold-tree (lambda (left x right) (append left (cons x right))) '() tree) (ordered items))
                  (<= (expt 2 (fold-tree (lambda (left x right) (+ 1 (max left right))) 0 tree)) (max 1 (* 4 (length items))))))
           (string "a balanced tree of " (ordered items))))
  (define (does operation)
    (lambda (name)
      (each-two-sets (lambda (a b) (is-tree `(,name ,(tree-of (ordered a)) ,(tree-of (ordered b))) (operation = a b))))))
  (some-procedure 2 (does lset-union))
  (some-procedure 2 (does lset-intersection)))

;; A record is whatever the learner's `key` takes apart, and the answer may be the record or a part of it.
(exercise "2.66" (lookup)
  (define (with-records record)
    (lambda ()
      (trials 0 (lambda (size)
                  (let* ((keys (ordered (distinct-numbers size))) (set (tree-of (map record keys))))
                    (for-each (lambda (key) (holds `(lookup ,key ,set) values (string "the record whose key is " key))) keys)
                    (gives `(lookup ,(pick (lset-difference = (iota 22) keys)) ,set) #f))))))
  (either (with-records (lambda (key) `'(,key record))) (with-records values)
          (lambda () (replacing 'key values (with-records values)))))

(section "2.4.3")

(exercise "2.73" ("the derivatives of sums and products, installed for deriv")
  (for-each (lambda (name) (if (string-prefix? "install" (string name)) (try (list name)))) (own-names))
  (afresh)
  (holds '(or (get 'deriv '+) (get '+ 'deriv) (get 'deriv '(+))) procedure? "the procedure for sums")
  (derives ''(+ x 3) 1)
  (derives ''(* x y) 'y)
  (derives ''(* (* x y) (+ x 3)) '(* y (+ x x 3))))

(exercise "2.75" (make-from-mag-ang)
  (trials 4 (lambda (size)
              (let ((r (between 2 9)) (a (/ (between 1 15) 10.)))
                (for-each (lambda (message value) (gives `((make-from-mag-ang ,r ,a) ',message) value))
                          '(magnitude angle real-part imag-part)
                          (list r a (* r (cos a)) (* r (sin a))))))))

(section "2.5.1")

(exercise "2.78" (attach-tag type-tag contents)
  (gives '(type-tag 5) 'scheme-number)
  (gives '(contents 5) 5)
  (gives '(attach-tag 'scheme-number 5) 5)
  (gives '(type-tag (attach-tag 'rational '(1 . 2))) 'rational)
  (gives '(contents (attach-tag 'rational '(1 . 2))) '(1 . 2)))
