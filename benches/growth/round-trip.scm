;; Encodes and decodes a message of n symbols.
(define (run n)
  (let* ((words (list->vector rock-song))
         (message (map (lambda (i) (vector-ref words (remainder (* i 7) 36))) (iota n)))
         (back (decode (encode message rock-tree) rock-tree)))
    (and (equal? back message) (length back))))
