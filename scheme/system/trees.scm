;;; MIT's `rb-tree`s: ordered tables, which several learners use for sets.
;;;
;;; Inside is an AA tree, the simplest kind of red-black tree. A node is false or
;;; #(level left entry right), and never changes, so a copy can share it.

(define-fields %tree label root same? less?)

(define (make-rb-tree same? less?) (%record 'rb-tree #f #f same? less?))
(define (rb-tree? object) (%record? object 'rb-tree))
(define (%root tree) (%tree.root (%guarantee-record tree 'rb-tree 'rb-tree/lookup)))
(define (rb-tree/empty? tree) (not (%root tree)))
(define (rb-tree/copy tree) (%record 'rb-tree #f (%root tree) (%tree.same? tree) (%tree.less? tree)))

(define (%level node) (if node (vector-ref node 0) 0))
(define (%left node) (vector-ref node 1))
(define (%entry node) (vector-ref node 2))
(define (%right node) (vector-ref node 3))
(define (%with-left node left) (vector (%level node) left (%entry node) (%right node)))
(define (%with-right node right) (vector (%level node) (%left node) (%entry node) right))
(define (%with-level node level) (vector level (%left node) (%entry node) (%right node)))
(define (%on-right f node) (and node (%with-right node (f (%right node)))))

;; Only a right child may be on its parent's level, and no grandchild.
(define (%skew node)
  (if (and node (= (%level (%left node)) (%level node)))
      (%with-right (%left node) (%with-left node (%right (%left node))))
      node))

(define (%split node)
  (if (and node (%right node) (= (%level (%right (%right node))) (%level node)))
      (%with-level (%with-left (%right node) (%with-right node (%left (%right node)))) (+ (%level node) 1))
      node))

(define (%rebalance-after-removal node)
  (let* ((level (min (%level node) (+ 1 (min (%level (%left node)) (%level (%right node))))))
         (lowered (%on-right (lambda (right) (and right (%with-level right (min level (%level right)))))
                             (%with-level node level))))
    (%on-right %split (%split (%on-right (lambda (right) (%on-right %skew (%skew right))) (%skew lowered))))))

(define (%side tree key node)
  (cond (((%tree.same? tree) key (car (%entry node))) 'here)
        (((%tree.less? tree) key (car (%entry node))) 'left)
        (else 'right)))

(define (%outermost node child) (if (child node) (%outermost (child node) child) (%entry node)))

(define (rb-tree/lookup tree key default)
  (let search ((node (%root tree)))
    (case (and node (%side tree key node))
      ((here) (cdr (%entry node)))
      ((left) (search (%left node)))
      ((right) (search (%right node)))
      (else default))))

(define (rb-tree/insert! tree key datum)
  (define (insert node)
    (case (and node (%side tree key node))
      ((here) (vector (%level node) (%left node) (cons (car (%entry node)) datum) (%right node)))
      ((left) (%split (%skew (%with-left node (insert (%left node))))))
      ((right) (%split (%on-right insert node)))
      (else (vector 1 #f (cons key datum) #f))))
  (%tree.root! tree (insert (%root tree))))

(define (rb-tree/delete! tree key)
  (define (delete key node)
    (case (and node (%side tree key node))
      ((here) (and (%right node)
                   (let ((next (%outermost (%right node) %left)))
                     (%rebalance-after-removal
                      (vector (%level node) (%left node) next (delete (car next) (%right node)))))))
      ((left) (%rebalance-after-removal (%with-left node (delete key (%left node)))))
      ((right) (%rebalance-after-removal (%with-right node (delete key (%right node)))))
      (else #f)))
  (%tree.root! tree (delete key (%root tree))))

(define (rb-tree->alist tree)
  (let collect ((node (%root tree)) (later '()))
    (if node
        (collect (%left node) (alist-cons (car (%entry node)) (cdr (%entry node)) (collect (%right node) later)))
        later)))

(define (alist->rb-tree entries same? less?)
  (let ((tree (make-rb-tree same? less?)))
    (for-each (lambda (entry) (rb-tree/insert! tree (car entry) (cdr entry))) entries)
    tree))

(define (rb-tree/key-list tree) (map car (rb-tree->alist tree)))
(define (rb-tree/datum-list tree) (map cdr (rb-tree->alist tree)))
(define (rb-tree/size tree) (length (rb-tree->alist tree)))
(define (rb-tree/min tree default) (if (%root tree) (car (%outermost (%root tree) %left)) default))
(define (rb-tree/max tree default) (if (%root tree) (car (%outermost (%root tree) %right)) default))
