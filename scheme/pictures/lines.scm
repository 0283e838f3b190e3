;;; What a painter drew, as Braille dots or as SVG. The view is the unit square,
;;; widened to take in any line that leaves it.

(%use "pictures/text" "pictures/svg")
(%export draw-lines)

(define svg-side 600)
(define most-columns 100)

;; Halves keep the differences of huge coordinates finite.
(define (half coordinate)
  (if (not (and (real? coordinate) (finite? (inexact coordinate))))
      (error "A coordinate is not a finite real number:" coordinate))
  (/ (inexact coordinate) 2))

;; Calls (draw x0 y0 x1 y1) with each line as it lies in a square of that side, with y downwards.
(define (for-each-fitted draw lines side)
  (define (extreme pick start first)
    (fold (lambda (line so-far) (pick so-far (half (vector-ref line first)) (half (vector-ref line (+ first 2)))))
          start
          lines))
  (let* ((left (extreme min 0. 0))
         (bottom (extreme min 0. 1))
         (size (max (- (extreme max .5 0) left) (- (extreme max .5 1) bottom))))
    (define (x line index) (* (/ (- (half (vector-ref line index)) left) size) side))
    (define (y line index) (* (- 1 (/ (- (half (vector-ref line index)) bottom) size)) side))
    (for-each (lambda (line) (draw (x line 0) (y line 1) (x line 2) (y line 3))) lines)))

;; The bit of each dot of a Braille character, by row and column.
(define dots '#(#(#x01 #x08) #(#x02 #x10) #(#x04 #x20) #(#x40 #x80)))

(define (braille lines rows)
  (let ((cells (make-initialized-vector rows (lambda (row) (make-vector (* 2 rows) 0))))
        (edge (- (* 4 rows) 1)))
    (define (dot! x y)
      (let ((row (vector-ref cells (quotient y 4)))
            (bit (vector-ref (vector-ref dots (remainder y 4)) (remainder x 2))))
        (vector-set! row (quotient x 2) (bitwise-ior (vector-ref row (quotient x 2)) bit))))
    (define (line! x0 y0 x1 y1)
      (let ((steps (max 1 (ceiling->exact (max (abs (- x1 x0)) (abs (- y1 y0)))))))
        (define (along from to step) (min edge (floor->exact (+ from (/ (* (- to from) step) steps) .5))))
        (do ((step 0 (+ step 1)))
            ((> step steps))
          (dot! (along x0 x1 step) (along y0 y1 step)))))
    (define (character bits) (if (= bits 0) #\space (integer->char (+ #x2800 bits))))
    (for-each-fitted line! lines edge)
    (map (lambda (row) (string-trim-right (list->string (map character (vector->list row)))))
         (vector->list cells))))

(define (lines->svg lines)
  (let ((svg (make-svg)))
    (svg-reach! svg svg-side svg-side)
    (for-each-fitted (lambda (x0 y0 x1 y1) (svg-line! svg (list (cons x0 y0) (cons x1 y1)))) lines svg-side)
    (svg->string svg '() (if (> (length lines) 1000) .5 1.5))))

;; Each line is a vector of x0, y0, x1 and y1, with y upwards.
(define (draw-lines lines file)
  (show-picture 'paint file
                (lambda () (braille lines (min (quotient (min (window-columns) most-columns) 2) (- (window-rows) 4))))
                (lambda () (lines->svg lines))))
