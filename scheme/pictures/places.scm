;;; Where each pair of a box-and-pointer diagram goes, as a column and a row.
;;;
;;; A list is a row of boxes, and a list in a `car` hangs below it. Laying those
;;; out from right to left leaves each downward pointer a free column.

(%export halves reachable-pairs place-pairs)

;; Beyond so many pairs, a list belongs to whichever row comes to it first.
(define most-compared 1500)

;; A promise that has been forced stands for its value.
(define (halves pair)
  (list (car pair) (if (and (promise? (cdr pair)) (promise-forced? (cdr pair))) (force (cdr pair)) (cdr pair))))

(define (next-in-row pair) (second (halves pair)))

;; At most `most` of them, nearest first.
(define (reachable-pairs root most)
  (let ((seen (make-strong-eqv-hash-table)))
    (define (new? value)
      (and (pair? value)
           (< (hash-table-size seen) most)
           (not (hash-table-contains? seen value))
           (hash-table-set! seen value #t)))
    (let further ((values (list root)) (found '()))
      (let ((level (filter new? values)))
        (if (null? level) (reverse found) (further (append-map halves level) (append-reverse level found)))))))

;; For each pair, the one on its left. Where several lead to it, that is the one with the most before it.
;; So a queue's last pair stays in the row of the items, and does not follow the rear pointer.
(define (left-neighbours root)
  (let ((pairs (reachable-pairs root most-compared))
        (neighbours (make-strong-eqv-hash-table))
        (depths (make-strong-eqv-hash-table))
        (walkers (make-strong-eqv-hash-table)))
    (define (walk! start pair depth)
      (hash-table-set! depths pair depth)
      (hash-table-set! walkers pair start)
      (let ((next (next-in-row pair)))
        (when (and (not (eq? next root))
                   (<= (hash-table-ref/default depths next +inf.0) (+ depth 1))
                   (not (eq? (hash-table-ref/default walkers next #f) start)))
          (hash-table-set! neighbours next pair)
          (walk! start next (+ depth 1)))))
    (for-each (lambda (pair) (hash-table-set! depths pair 0)) pairs)
    (for-each (lambda (pair) (if (not (hash-table-contains? walkers pair)) (walk! pair pair 0))) pairs)
    neighbours))

;; A list of (pair column . row) for those that fit, the root first.
(define (place-pairs root columns rows)
  (define neighbours (left-neighbours root))
  (define placed (make-strong-eqv-hash-table))
  (define places '())
  (define skyline (make-vector columns 0)) ; the first row under all that is in each column
  (define overflow (make-queue))
  (define (free? value) (and (pair? value) (not (hash-table-contains? placed value))))
  (define (row-from pair room)
    (let ((next (next-in-row pair)))
      (hash-table-set! placed pair #t)
      (cond ((not (and (free? next) (eq? (hash-table-ref/default neighbours next pair) pair))) (list pair))
            ((= room 1) (enqueue! overflow next) (list pair))
            (else (cons pair (row-from next (- room 1)))))))
  ;; Places the row that `pair` is in, below the row `above`, and if it can with that pair in `column`.
  (define (hang! pair column above)
    (let ((before (hash-table-ref/default neighbours pair #f)))
      (if (free? before)
          (hang! before (max 0 (- column 1)) above)
          (place-row! (row-from pair (- columns column)) column above))))
  (define (place-row! pairs start above)
    (let* ((spanned (iota (length pairs) start))
           (row (fold (lambda (column row) (max row (vector-ref skyline column))) (+ above 1) spanned)))
      (when (< row rows)
        (for-each (lambda (pair column)
                    (vector-set! skyline column (+ row 1))
                    (set! places (cons (cons* pair column row) places)))
                  pairs spanned)
        (for-each (lambda (pair column) (if (free? (car pair)) (hang! (car pair) column row)))
                  (reverse pairs) (reverse spanned))
        (enqueue! overflow (next-in-row (last pairs))))))
  ;; What did not fit beside its neighbour starts a row under all the rest.
  (enqueue! overflow root)
  (do () ((queue-empty? overflow) (reverse places))
    (let ((pair (dequeue! overflow)))
      (if (free? pair) (hang! pair 0 (- (reduce max 0 (vector->list skyline)) 1))))))
