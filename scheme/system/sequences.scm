;;; Vectors, bytevectors and cells: what calls procedures, or need not be fast.

(define (make-initialized-vector n f)
  (let ((result (make-vector n)))
    (do ((index 0 (+ index 1)))
        ((= index n) result)
      (vector-set! result index (f index)))))

(define (vector-map f items . more)
  (list->vector (apply map f (vector->list items) (map vector->list more))))

(define (vector-for-each f items . more)
  (apply for-each f (vector->list items) (map vector->list more)))

(define (vector-append . vectors) (list->vector (append-map vector->list vectors)))
(define (vector-head items end) (subvector items 0 end))
(define (vector-tail items start) (subvector items start (vector-length items)))
(define (vector-first items) (vector-ref items 0))
(define (vector-second items) (vector-ref items 1))
(define (vector-third items) (vector-ref items 2))
(define (subvector->list items start end) (vector->list items start end))
(define (subvector-fill! items start end filler) (vector-fill! items filler start end))

(define (vector-grow items size)
  (if (< size (vector-length items)) (%bad-range size 'vector-grow))
  (let ((larger (make-vector size)))
    (vector-copy! larger 0 items)
    larger))

(define (vector-binary-search items less? key-of key)
  (let search ((low 0) (high (vector-length items)))
    (and (< low high)
         (let* ((middle (quotient (+ low high) 2))
                (item (vector-ref items middle)))
           (cond ((less? key (key-of item)) (search low middle))
                 ((less? (key-of item) key) (search (+ middle 1) high))
                 (else item))))))

;;; Sorting: a stable merge sort that compares in the same order as MIT's.

(define (sort! items less?)
  (if (not (vector? items)) (%wrong-type items 'merge-sort!))
  (let sort-into! ((to items) (from (vector-copy items)) (low 0) (high (vector-length items)))
    (if (> (- high low) 1)
        (let ((middle (quotient (+ low high) 2)))
          (sort-into! from to low middle)
          (sort-into! from to middle high)
          (let merge ((index low) (left low) (right middle))
            (cond ((= index high))
                  ((and (< right high)
                        (or (= left middle)
                            (less? (vector-ref from right) (vector-ref from left))))
                   (vector-set! to index (vector-ref from right))
                   (merge (+ index 1) left (+ right 1)))
                  (else
                   (vector-set! to index (vector-ref from left))
                   (merge (+ index 1) (+ left 1) right)))))))
  items)

(define (sort items less?)
  (cond ((vector? items) (sort! (vector-copy items) less?))
        ((list? items) (vector->list (sort! (list->vector items) less?)))
        (else (%wrong-type items 'list->vector 1))))

(define merge-sort sort)
(define merge-sort! sort!)
(define quick-sort sort)
(define quick-sort! sort!)

;;; Bytevectors and cells

(define (bytevector-append . parts)
  (let ((port (open-output-bytevector)))
    (for-each (lambda (part) (write-bytevector part port)) parts)
    (get-output-bytevector port)))

(define-fields %cell label contents)

(define (make-cell contents) (%record 'cell #f contents))
(define (cell? object) (%record? object 'cell))
(define (cell-contents cell) (%cell.contents (%guarantee-record cell 'cell 'cell-contents)))
(define (set-cell-contents! cell contents) (%cell.contents! (%guarantee-record cell 'cell 'set-cell-contents!) contents))
