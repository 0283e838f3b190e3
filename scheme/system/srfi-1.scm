;;; The less common list procedures of SRFI 1, and MIT's names for the like.

(define list-tabulate make-initialized-list)
(define (concatenate lists) (apply append lists))
(define (take-right items n) (drop items (- (length items) n)))
(define (drop-right items n) (take items (- (length items) n)))
(define (split-at items n) (values (take items n) (drop items n)))
(define (drop-while drop? items) (or (find-tail (lambda (item) (not (drop? item))) items) '()))

(define (span keep? items)
  (let next ((items items) (kept '()))
    (if (and (pair? items) (keep? (car items)))
        (next (cdr items) (cons (car items) kept))
        (values (reverse kept) items))))

(define (break stop? items) (span (lambda (item) (not (stop? item))) items))
(define (take-while keep? items) (call-with-values (lambda () (span keep? items)) (lambda (kept rest) kept)))

(define (count-pairs items)
  (do ((items items (cdr items))
       (n 0 (+ n 1)))
      ((not (pair? items)) n)))

;;; Kinds of list

(define proper-list? list?)
(define (null-list? items) (%end? items 'null-list?))
(define (alist? object) (and (list? object) (every pair? object)))

(define (circular-list? items)
  (let race ((slow items) (fast items))
    (and (pair? fast)
         (pair? (cdr fast))
         (or (eq? (cdr slow) (cddr fast)) (race (cdr slow) (cddr fast))))))

(define (dotted-list? items) (not (or (list? items) (circular-list? items))))
(define (length+ items) (and (not (circular-list? items)) (length items)))

(define (list= same? . lists)
  (or (null? lists)
      (every (lambda (a b) (and (= (length a) (length b)) (every same? a b) #t)) lists (cdr lists))))

;;; Making lists

(define (xcons rest first) (cons first rest))
(define (car+cdr pair) (values (car pair) (cdr pair)))
(define (alist-cons key value entries) (cons (cons key value) entries))
(define (alist-delete key entries #!optional same?) (%delete-key (%or-equal same?) key entries))
(define map-in-order map)

(define (circular-list . items)
  (if (pair? items) (set-cdr! (last-pair items) items))
  items)

(define (unfold stop? make next seed #!optional make-tail)
  (let grow ((seed seed) (items '()))
    (if (stop? seed)
        (append-reverse items (if (default-object? make-tail) '() (make-tail seed)))
        (let ((item (make seed)))
          (grow (next seed) (cons item items))))))

(define (unfold-right stop? make next seed #!optional tail)
  (append-reverse (unfold stop? make next seed) (if (default-object? tail) '() tail)))

(define (pair-for-each f items)
  (if (pair? items)
      (let ((rest (cdr items)))
        (f items)
        (pair-for-each f rest))))

;;; Procedures that reuse the pairs that they are given

(define (filter! keep? items)
  (let ((head (cons #f items)))
    (let prune ((before head))
      (cond ((%end? (cdr before) 'filter!) (cdr head))
            ((keep? (cadr before)) (prune (cdr before)))
            (else (set-cdr! before (cddr before))
                  (prune before))))))

(define (remove! drop? items) (filter! (lambda (item) (not (drop? item))) items))
(define (delete! item items #!optional same?) (remove! (lambda (other) ((%or-equal same?) item other)) items))
(define (delq! item items) (delete! item items eq?))
(define (delv! item items) (delete! item items eqv?))
(define (del-assq! key entries) (remove! (lambda (entry) (eq? key (car entry))) entries))
(define (del-assv! key entries) (remove! (lambda (entry) (eqv? key (car entry))) entries))
(define (del-assoc! key entries) (remove! (lambda (entry) (equal? key (car entry))) entries))
(define (append-reverse! items tail) (append! (reverse! items) tail))
(define (append-map! f . lists) (apply append! (apply map f lists)))
(define (except-last-pair! items) (take! items (- (length items) 1)))

(define (take! items n)
  (if (= n 0) '() (begin (set-cdr! (list-tail items (- n 1)) '()) items)))

;;; Lists as sets

(define (lset<= same? . sets)
  (or (null? sets)
      (every (lambda (a b) (null? (lset-difference same? a b))) sets (cdr sets))))

(define (lset= same? . sets)
  (and (apply lset<= same? sets) (apply lset<= (lambda (a b) (same? b a)) (reverse sets))))

(define (lset-adjoin same? set . items)
  (fold (lambda (item set) (if (any (lambda (old) (same? old item)) set) set (cons item set))) set items))

(define (lset-union same? . sets)
  (reduce (lambda (next so-far) (if (null? so-far) next (apply lset-adjoin same? so-far next))) '() sets))

(define (lset-intersection same? set . others)
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) set))

(define (lset-difference same? set . others)
  (remove (lambda (item) (any (lambda (other) (member item other same?)) others)) set))
