;; Strings and characters: building, splitting, comparing and an edit distance.
(define (numerals n)
  (do ((i 0 (+ i 1)) (words '() (cons (string-append "w" (number->string (* i 7)) " ") words)))
      ((= i n) (apply string-append words))))

(define (split text)
  (let scan ((start 0) (i 0) (words '()))
    (cond ((= i (string-length text)) words)
          ((char=? (string-ref text i) #\space) (scan (+ i 1) (+ i 1) (cons (substring text start i) words)))
          (else (scan start (+ i 1) words)))))

(define (mirror word) (list->string (reverse (map char-upcase (string->list word)))))

(define (greatest words best)
  (cond ((null? words) best)
        ((string<? best (car words)) (greatest (cdr words) (car words)))
        (else (greatest (cdr words) best))))

(define (distance a b)
  (let ((row (make-vector (+ (string-length b) 1) 0)))
    (do ((j 0 (+ j 1))) ((> j (string-length b))) (vector-set! row j j))
    (do ((i 0 (+ i 1))) ((= i (string-length a)) (vector-ref row (string-length b)))
      (let next ((j 0) (diagonal i))
        (if (= j 0) (vector-set! row 0 (+ i 1)))
        (if (< j (string-length b))
            (let ((above (vector-ref row (+ j 1))))
              (vector-set! row (+ j 1)
                           (min (+ above 1)
                                (+ (vector-ref row j) 1)
                                (if (char=? (string-ref a i) (string-ref b j)) diagonal (+ diagonal 1))))
              (next (+ j 1) above)))))))

(define (rounds n best)
  (if (= n 0) best (rounds (- n 1) (greatest (map mirror (split (numerals 1000))) best))))

(display (list (rounds 100 "") (distance (numerals 170) (mirror (numerals 170)))))
(newline)
;; prints (9995W 658)
