;;; List procedures that call procedures, or need not be fast.
;;; Where MIT's error message names an inner procedure of its own, so does ours.

;; Whether a walk has reached the end of a proper list.
(define (%end? items who)
  (cond ((pair? items) #f)
        ((null? items) #t)
        (else (%wrong-type items who))))

(define (%any-end? lists who)
  (and (pair? lists)
       (or (%end? (car lists) who) (%any-end? (cdr lists) who))))

(define (%cars lists)
  (if (null? lists) '() (cons (caar lists) (%cars (cdr lists)))))

(define (%cdrs lists)
  (if (null? lists) '() (cons (cdar lists) (%cdrs (cdr lists)))))

;; The lists' first elements as a list, their second elements, and so on.
(define (%rows lists who)
  (let next ((lists lists) (rows '()))
    (if (%any-end? lists who)
        (reverse rows)
        (next (%cdrs lists) (cons (%cars lists) rows)))))

(define (%map f items who)
  (let next ((items items) (results '()))
    (if (%end? items who)
        (reverse results)
        (next (cdr items) (cons (f (car items)) results)))))

(define (map f items . more)
  (cond ((null? more) (%map f items 'map))
        ((null? (cdr more))
         (let next ((as items) (bs (car more)) (results '()))
           (if (or (%end? as 'map) (%end? bs 'map))
               (reverse results)
               (next (cdr as) (cdr bs) (cons (f (car as) (car bs)) results)))))
        (else (%map (%spread f) (%rows (cons items more) 'map) 'map))))

(define (%spread f) (lambda (row) (apply f row)))

;; Calls (one-list f items), after turning several lists into one list of rows.
(define (%across one-list who f items more)
  (if (null? more)
      (one-list f items)
      (one-list (%spread f) (%rows (cons items more) who))))

(define (for-each f items . more)
  (if (null? more)
      (do ((items items (cdr items)))
          ((%end? items 'for-each) #!unspecific)
        (f (car items)))
      (for-each (%spread f) (%rows (cons items more) 'for-each))))

(define (zip items . more) (%rows (cons items more) 'map))

(define (%fold f result items who)
  (if (%end? items who)
      result
      (%fold f (f (car items) result) (cdr items) who)))

(define (%fold-lists f result lists who)
  (%fold (lambda (row result) (apply f (append row (list result))))
         result
         (%rows lists who)
         who))

(define (fold f initial items . more)
  (if (null? more)
      (%fold f initial items 'fold)
      (%fold-lists f initial (cons items more) 'fold)))

(define (fold-left f initial items . more)
  (if (null? more)
      (%fold (lambda (item result) (f result item)) initial items 'fold)
      (%fold (lambda (row result) (apply f result row))
             initial
             (%rows (cons items more) 'fold-left)
             'fold)))

(define (%backwards items who) (%fold cons '() items who))

(define (fold-right f initial items . more)
  (if (null? more)
      (%fold f initial (%backwards items 'fold-right) 'fold-right)
      (fold-right (lambda (row result) (apply f (append row (list result))))
                  initial
                  (%rows (cons items more) 'fold-right))))

(define (reduce f initial items)
  (if (%end? items 'reduce) initial (%fold f (car items) (cdr items) 'fold)))

(define (reduce-left f initial items)
  (if (%end? items 'reduce-left) initial (fold-left f (car items) (cdr items))))

(define (reduce-right f initial items)
  (reduce f initial (%backwards items 'reduce-right)))

(define (append-map f items . more)
  (%across (lambda (f items)
             (%fold (lambda (item rest) (append (f item) rest))
                    '()
                    (%backwards items 'append-map)
                    'append-map))
           'append-map f items more))

(define (filter keep? items)
  (let next ((items items) (kept '()))
    (cond ((%end? items 'filter) (reverse kept))
          ((keep? (car items)) (next (cdr items) (cons (car items) kept)))
          (else (next (cdr items) kept)))))

(define (filter-map f items . more) (filter values (apply map f items more)))
(define (remove drop? items) (filter (lambda (item) (not (drop? item))) items))

(define (partition keep? items)
  (let next ((items items) (in '()) (out '()))
    (cond ((%end? items 'partition) (values (reverse in) (reverse out)))
          ((keep? (car items)) (next (cdr items) (cons (car items) in) out))
          (else (next (cdr items) in (cons (car items) out))))))

(define (%or-equal same?) (if (default-object? same?) equal? same?))

(define (delete item items #!optional same?)
  (%end? items 'delete)
  (remove (lambda (other) ((%or-equal same?) item other)) items))

(define (delq item items) (delete item items eq?))
(define (delv item items) (delete item items eqv?))

(define (delete-duplicates items #!optional same?)
  (reverse
   (%fold (lambda (item kept)
            (if (any (lambda (earlier) ((%or-equal same?) earlier item)) kept)
                kept
                (cons item kept)))
          '()
          items
          'delete-duplicates)))

;;; Searching

(define (%find-tail found? items who)
  (cond ((%end? items who) #f)
        ((found? (car items)) items)
        (else (%find-tail found? (cdr items) who))))

(define (find-tail found? items) (%find-tail found? items 'find-tail))

(define (find found? items)
  (let ((tail (%find-tail found? items 'find)))
    (and tail (car tail))))

(define (any test items . more)
  (cond ((pair? more) (any (%spread test) (%rows (cons items more) 'any)))
        ((%end? items 'any) #f)
        (else (let next ((item (car items)) (rest (cdr items)))
                (if (%end? rest 'any)
                    (test item)
                    (or (test item) (next (car rest) (cdr rest))))))))

(define (every test items . more)
  (cond ((pair? more) (every (%spread test) (%rows (cons items more) 'every)))
        ((%end? items 'every) #t)
        (else (let next ((item (car items)) (rest (cdr items)))
                (if (%end? rest 'every)
                    (test item)
                    (and (test item) (next (car rest) (cdr rest))))))))

(define (count test items . more)
  (%across (lambda (test items)
             (%fold (lambda (item n) (if (test item) (+ n 1) n)) 0 items 'count))
           'count test items more))

(define (list-index test items . more)
  (%across (lambda (test items)
             (let next ((items items) (index 0))
               (cond ((%end? items 'list-index) #f)
                     ((test (car items)) index)
                     (else (next (cdr items) (+ index 1))))))
           'list-index test items more))

(define (member item items #!optional same?)
  (if (default-object? same?)
      (%member item items)
      (%find-tail (lambda (other) (same? item other)) items 'member)))

(define (assoc key entries #!optional same?)
  (if (default-object? same?)
      (%assoc key entries)
      (find (lambda (entry) (same? key (car entry))) entries)))

;;; Association lists

(define (association-procedure same? key-of)
  (lambda (key items) (find (lambda (item) (same? key (key-of item))) items)))

(define (%delete-key same? key entries)
  (remove (lambda (entry) (same? key (car entry))) entries))

(define (del-assq key entries) (%delete-key eq? key entries))
(define (del-assv key entries) (%delete-key eqv? key entries))
(define (del-assoc key entries) (%delete-key equal? key entries))

(define (alist-copy entries)
  (%map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry))
        entries
        'alist-copy))

;;; Parts of lists

(define (%safe-ref items index)
  (cond ((not (pair? items)) (%wrong-type items (if (= index 0) 'safe-car 'safe-cdr)))
        ((= index 0) (car items))
        (else (%safe-ref (cdr items) (- index 1)))))

(define (second items) (cadr items))
(define (third items) (caddr items))
(define (fourth items) (cadddr items))
(define (fifth items) (%safe-ref items 4))
(define (sixth items) (%safe-ref items 5))
(define (seventh items) (%safe-ref items 6))
(define (eighth items) (%safe-ref items 7))
(define (ninth items) (%safe-ref items 8))
(define (tenth items) (%safe-ref items 9))

(define (not-pair? object) (not (pair? object)))

(define (last-pair items)
  (cond ((not (pair? items)) (%wrong-type items 'last-pair))
        ((pair? (cdr items)) (last-pair (cdr items)))
        (else items)))

(define (last items) (car (last-pair items)))

(define (except-last-pair items)
  (if (not (pair? items)) (%wrong-type items 'except-last-pair))
  (let next ((items items) (kept '()))
    (if (pair? (cdr items))
        (next (cdr items) (cons (car items) kept))
        (reverse kept))))

(define (%check-count n who)
  (if (not (exact-nonnegative-integer? n)) (%wrong-type n who)))

(define (take items n)
  (%check-count n 'take)
  (let next ((items items) (n n) (kept '()))
    (cond ((= n 0) (reverse kept))
          ((pair? items) (next (cdr items) (- n 1) (cons (car items) kept)))
          (else (%wrong-type items 'car 1)))))

(define list-head take)
(define drop list-tail)
(define (sublist items start end) (take (drop items start) (- end start)))
(define (list-set! items index value) (set-car! (list-tail items index) value))

;;; Making lists

(define (make-initialized-list n f)
  (%check-count n 'make-initialized-list)
  (%reserve-pairs n)
  (do ((index (- n 1) (- index 1))
       (items '() (cons (f index) items)))
      ((< index 0) items)))

(define (iota n #!optional start step)
  (%check-count n 'iota)
  (let ((start (if (default-object? start) 0 start))
        (step (if (default-object? step) 1 step)))
    (make-initialized-list n (lambda (index) (+ start (* index step))))))

(define (tree-copy tree)
  (if (pair? tree) (cons (tree-copy (car tree)) (tree-copy (cdr tree))) tree))

(define (append! . lists)
  (reduce-right (lambda (items rest)
                  (if (%end? items 'append!)
                      rest
                      (begin (set-cdr! (last-pair items) rest) items)))
                '()
                lists))

(define (reverse! items)
  (let next ((items items) (reversed '()))
    (if (%end? items 'append-reverse!)
        reversed
        (let ((rest (cdr items)))
          (set-cdr! items reversed)
          (next rest items)))))

;;; MIT's queues: (#f first-pair . last-pair)

(define (make-queue) (list #f '()))

(define (enqueue! queue item)
  (let ((pair (list item)))
    (if (null? (cadr queue)) (set-car! (cdr queue) pair) (set-cdr! (cddr queue) pair))
    (set-cdr! (cdr queue) pair)))

(define (dequeue! queue)
  (let ((items (cadr queue)))
    (if (null? items) (error "Attempt to dequeue from empty queue"))
    (set-car! (cdr queue) (cdr items))
    (if (null? (cdr items)) (set-cdr! (cdr queue) '()))
    (car items)))

(define (queue-empty? queue) (null? (cadr queue)))
(define (queue->list queue) (list-copy (cadr queue)))
