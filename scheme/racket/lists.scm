;;; The names of `racket/list`, and those of `racket/base` for lists, where MIT Scheme has none or another meaning.

(%export null empty empty? cons? rest list* build-list range map for-each foldl foldr andmap ormap sort
         remove remq remv remove* remove-duplicates memf findf assf filter-not append* flatten add-between
         argmin argmax index-of list-set shuffle permutations combinations cartesian-product takef dropf)

(define with-keywords (%from "racket/text" 'with-keywords))
(define equal? (%from "racket/data" 'equal?))
(define system-map map-in-order)
(define system-for-each for-each)
(define system-sort sort)
(define filter-not remove)

(define null '())
(define empty '())
(define empty? null?)
(define cons? pair?)
(define list* cons*)
(define (rest items) (if (pair? items) (cdr items) (%wrong-type items 'rest)))
(define (build-list count f) (system-map f (iota count)))

(define (range first #!optional end step)
  (cond ((default-object? end) (range 0 first))
        ((default-object? step) (range first end 1))
        (else (unfold (lambda (x) (if (< step 0) (<= x end) (>= x end))) values (lambda (x) (+ x step)) first))))

(define (check-lengths who lists)
  (system-for-each (lambda (items) (if (not (list? items)) (%is-not items who "a list"))) lists)
  (if (not (apply = (system-map length lists))) (error (string who ": all lists must have the same size"))))

(define (map f . lists) (check-lengths 'map lists) (apply system-map f lists))
(define (for-each f . lists) (check-lengths 'for-each lists) (apply system-for-each f lists) #!unspecific)
(define (foldl f initial . lists) (check-lengths 'foldl lists) (apply fold f initial lists))
(define (foldr f initial . lists) (apply foldl f initial (system-map reverse lists)))
(define andmap every)
(define ormap any)

(define (sort . arguments)
  (with-keywords 'sort '(#:key #:cache-keys?) arguments
    (lambda (plain option)
      (let ((key (option '#:key values)) (less? (second plain)))
        (system-sort (first plain) (lambda (a b) (less? (key a) (key b))))))))

(define (or-equal same?) (if (default-object? same?) equal? same?))

(define (remove item items #!optional same?)
  (cond ((null? items) '())
        (((or-equal same?) item (car items)) (cdr items))
        (else (cons (car items) (remove item (cdr items) same?)))))

(define (remq item items) (remove item items eq?))
(define (remv item items) (remove item items eqv?))
(define (remove* unwanted items) (filter-not (lambda (item) (member item unwanted)) items))
(define (remove-duplicates items #!optional same?) (delete-duplicates items (or-equal same?)))
(define memf find-tail)
(define findf find)
(define (assf test pairs) (find (lambda (pair) (test (car pair))) pairs))
(define (append* . lists) (concatenate (apply cons* lists)))
(define (flatten tree) (cond ((pair? tree) (append (flatten (car tree)) (flatten (cdr tree)))) ((null? tree) '()) (else (list tree))))
(define (add-between items separator) (if (null? items) '() (cdr (append-map (lambda (item) (list separator item)) items))))
(define (argmin f items) (fold (lambda (item best) (if (< (f item) (f best)) item best)) (car items) (cdr items)))
(define (argmax f items) (argmin (lambda (item) (- (f item))) items))
(define (index-of items item #!optional same?) (list-index (lambda (other) ((or-equal same?) other item)) items))
(define (list-set items index item) (append (list-head items index) (cons item (list-tail items (+ index 1)))))
(define (takef items test) (take-while test items))
(define (dropf items test) (drop-while test items))
(define (shuffle items) (system-map cdr (sort (system-map (lambda (item) (cons (random 1.) item)) items) < '#:key car)))

(define (permutations items)
  (define (ending-with index)
    (system-map (lambda (front) (append front (list (list-ref items index))))
                (permutations (append (list-head items index) (list-tail items (+ index 1))))))
  (if (null? items) '(()) (append-map ending-with (reverse (iota (length items))))))

(define (combinations items #!optional size)
  (define (with-first sets) (system-map (lambda (set) (cons (car items) set)) sets))
  (cond ((eqv? size 0) '(()))
        ((null? items) (if (default-object? size) '(()) '()))
        ((default-object? size) (append-map (lambda (set) (list set (cons (car items) set))) (combinations (cdr items))))
        (else (append (with-first (combinations (cdr items) (- size 1))) (combinations (cdr items) size)))))

(define (cartesian-product . lists)
  (fold-right (lambda (items rests) (append-map (lambda (item) (system-map (lambda (rest) (cons item rest)) rests)) items)) '(()) lists))
