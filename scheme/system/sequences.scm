;;; Vectors, strings and bytevectors: what calls procedures, or need not be fast.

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

;;; Strings

(define (string-map f text . more)
  (list->string (apply map f (string->list text) (map string->list more))))

(define (string-for-each f text . more)
  (apply for-each f (string->list text) (map string->list more))
  #t)

(define (string->vector text . range) (list->vector (apply string->list text range)))
(define (vector->string items . range) (list->string (apply vector->list items range)))
(define (string-null? text) (= (string-length text) 0))
(define (string-head text end) (substring text 0 end))
(define (string-tail text start) (substring text start))
(define symbol symbol-append)
(define (intern name) (string->symbol (string-foldcase name)))

(define (string-prefix? prefix text)
  (and (<= (string-length prefix) (string-length text))
       (string=? prefix (string-head text (string-length prefix)))))

(define (string-suffix? suffix text)
  (let ((start (- (string-length text) (string-length suffix))))
    (and (>= start 0) (string=? suffix (string-tail text start)))))

(define (%padding n filler) (make-string n (if (default-object? filler) #\space filler)))

(define (string-pad-left text width #!optional filler)
  (let ((extra (- (string-length text) width)))
    (if (< extra 0)
        (string-append (%padding (- extra) filler) text)
        (string-tail text extra))))

(define (string-pad-right text width #!optional filler)
  (let ((extra (- (string-length text) width)))
    (if (< extra 0)
        (string-append text (%padding (- extra) filler))
        (string-head text width))))

(define (string-search-all pattern text)
  (let ((width (string-length pattern)))
    (filter (lambda (start) (string=? pattern (substring text start (+ start width))))
            (iota (max 0 (- (string-length text) width -1))))))

(define (string-trim text #!optional keep?)
  (define (trim characters)
    (or (find-tail (if (default-object? keep?) (lambda (c) (not (char-whitespace? c))) keep?)
                   characters)
        '()))
  (list->string (reverse (trim (reverse (trim (string->list text)))))))

(define (bytevector-append . parts)
  (let ((port (open-output-bytevector)))
    (for-each (lambda (part) (write-bytevector part port)) parts)
    (get-output-bytevector port)))
