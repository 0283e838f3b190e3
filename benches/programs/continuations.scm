;; call/cc for escapes, for generators and for backtracking.
(define (first-over limit items)
  (call-with-current-continuation
   (lambda (return) (for-each (lambda (x) (if (> x limit) (return x))) items) 0)))

(define (leaves tree)
  (define return #f)
  (define (resume ignored)
    (let walk ((tree tree))
      (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
            ((not (null? tree))
             (call-with-current-continuation (lambda (k) (set! resume k) (return tree))))))
    (return #f))
  (lambda () (call-with-current-continuation (lambda (k) (set! return k) (resume #f)))))

(define (grow depth) (if (= depth 0) 1 (list (grow (- depth 1)) (grow (- depth 1)))))
(define (total next sum) (let ((leaf (next))) (if leaf (total next (+ sum leaf)) sum)))

(define retries '())
(define (fail) (let ((retry (car retries))) (set! retries (cdr retries)) (retry #f)))
(define (between low high)
  (cond ((> low high) (fail))
        ((call-with-current-continuation (lambda (k) (set! retries (cons k retries)) #t)) low)
        (else (between (+ low 1) high))))

(define (triple-with-perimeter p)
  (let* ((a (between 1 p)) (b (between a p)) (c (- p a b)))
    (if (= (+ (* a a) (* b b)) (* c c)) (list a b c) (fail))))

(display (list (do ((i 0 (+ i 1)) (sum 0 (+ sum (first-over (remainder i 8) '(1 2 3 4 5 6 7 8))))) ((= i 200000) sum))
               (total (leaves (grow 18)) 0)
               (triple-with-perimeter 1000)))
(newline)
;; prints (900000 262144 (200 375 425))
