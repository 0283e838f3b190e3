;;; A sheet of character cells. Lines that meet in a cell join, and a wide
;;; character takes two cells. A point is a pair of a column and a row.

(%use "pictures/text")
(%export up right down left step direction cells-along
         make-grid put-text! put-line! grid->lines)

(define up 0)
(define right 1)
(define down 2)
(define left 3)

(define (step point way)
  (cons (+ (car point) (vector-ref '#(0 1 0 -1) way))
        (+ (cdr point) (vector-ref '#(-1 0 1 0) way))))

(define (direction from to)
  (cond ((< (cdr to) (cdr from)) up)
        ((> (car to) (car from)) right)
        ((> (cdr to) (cdr from)) down)
        (else left)))

;; Every point of a path whose corners lie in line with each other.
(define (cells-along corners)
  (let ((here (car corners))
        (later (cdr corners)))
    (cond ((null? later) corners)
          ((equal? here (car later)) (cells-along later))
          (else (cons here (cells-along (cons (step here (direction here (car later))) later)))))))

;; A cell holds text, or else a bit for each direction in which a line leaves it.
(define (make-grid columns rows)
  (make-initialized-vector rows (lambda (row) (make-vector columns 0))))

(define (cell grid point) (vector-ref (vector-ref grid (cdr point)) (car point)))
(define (set-cell! grid point content) (vector-set! (vector-ref grid (cdr point)) (car point) content))

;; The first cell takes the whole text, and those that it covers are emptied.
(define (put-text! grid point text)
  (do ((offset 0 (+ offset 1)))
      ((= offset (width text)))
    (set-cell! grid (cons (+ (car point) offset) (cdr point)) (if (= offset 0) text ""))))

(define (put-line! grid corners)
  (define (leave! from to)
    (if (number? (cell grid from))
        (set-cell! grid from (bitwise-ior (cell grid from) (expt 2 (direction from to))))))
  (let ((points (cells-along corners)))
    (for-each (lambda (from to) (leave! from to) (leave! to from))
              (except-last-pair points)
              (cdr points))))

(define joints '#(" " "│" "─" "└" "│" "│" "┌" "├" "─" "┘" "─" "┴" "┐" "┤" "┬" "┼"))

;; Without the blank lines at either end.
(define (grid->lines grid)
  (define (spell content) (if (number? content) (vector-ref joints content) content))
  (define (spell-row row) (string-trim-right (apply string-append (map spell (vector->list row)))))
  (define (trim lines) (reverse (drop-while string-null? lines)))
  (trim (trim (map spell-row (vector->list grid)))))
