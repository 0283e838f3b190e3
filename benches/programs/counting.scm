;; Tight loops on small integers: the cost of an instruction.
(define (triangle n)
  (do ((i 1 (+ i 1)) (total 0 (+ total i))) ((> i n) total)))

(define (countdown n ticks)
  (if (= n 0) ticks (countdown (- n 1) (+ ticks 2))))

(define (lattice-points radius)
  (let rows ((x 0) (inside 0))
    (if (> x radius)
        inside
        (let columns ((y 0) (inside inside))
          (if (<= (+ (* x x) (* y y)) (* radius radius))
              (columns (+ y 1) (+ inside 1))
              (rows (+ x 1) inside))))))

(display (list (triangle 10000000) (countdown 10000000 0) (lattice-points 2500)))
(newline)
;; prints (50000005000000 20000000 4911202)
