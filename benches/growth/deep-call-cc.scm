;; Captures and calls n continuations under a stack that is n deep.
(define (run n)
  (let descend ((depth 0))
    (if (= depth n)
        (do ((i 0 (call/cc (lambda (k) (k (+ i 1)))))) ((= i n) 0))
        (+ 1 (descend (+ depth 1))))))
