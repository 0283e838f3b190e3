;; Keeps n pairs alive while making ten times as much garbage.
(define (run n)
  (do ((i 0 (+ i 1))
       (kept '() (cons (length (make-list 10 i)) kept)))
      ((= i n) (length kept))))
