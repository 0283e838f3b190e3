;; Long strings: `string-append` and `substring`, as a simple editor would use them.
(define (insert text at addition)
  (string-append (substring text 0 at) addition (substring text at (string-length text))))

(define (type-pages text n)
  (if (= n 0)
      text
      (let ((at (quotient (string-length text) 3)))
        (type-pages (insert text at (make-string 500 (integer->char (+ 97 (remainder n 26))))) (- n 1)))))

(define (rounds n)
  (let ((text (type-pages "" 500)))
    (if (= n 1) text (rounds (- n 1)))))

(define text (rounds 4))
(display (list (string-length text) (substring text 100000 100005)))
(newline)
;; prints (250000 zzzzz)
