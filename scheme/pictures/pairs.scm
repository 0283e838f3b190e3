;;; Box-and-pointer diagrams, as in §2.2 and §3.3. One is laid out once, in character cells.
;;;
;;; A pointer goes straight to the next box of its row or to the one below it.
;;; Any other has its way found by the router.

(%use "pictures/text" "pictures/grid" "pictures/svg" "pictures/places" "pictures/route")
(%export draw-pairs make-diagram diagram-columns diagram-rows diagram-notes diagram->lines draw-diagram!)

(define svg-columns 12)
(define svg-rows 40)
(define widest-label 20)
(define most-counted 100000)
(define gap 3) ; the columns between boxes, and before the first, at the closest spacing

;;; Boxes

;; Its `place` is among the boxes, and `x` and `y` are its top left cell.
;; Each half is a box, a text, or the empty list.
(define-record-type box (make-box pair place) box?
  (pair box-pair)
  (place box-place)
  (halves box-halves set-box-halves!)
  (x box-x set-box-x!)
  (y box-y set-box-y!))

(define (box-column box) (car (box-place box)))
(define (box-row box) (cdr (box-place box)))

;; How far from its left side the border before a half is. 2 gives the last border.
(define (offset box half)
  (fold (lambda (content sum) (+ sum 3 (if (string? content) (width content) 1))) 0 (list-head (box-halves box) half)))

(define (border box half) (+ (box-x box) (offset box half)))
(define (dot box half) (cons (+ (border box half) 2) (+ (box-y box) 1)))

(define (make-boxes places name)
  (let ((boxes (map (lambda (place) (make-box (car place) (cdr place))) places))
        (table (make-strong-eqv-hash-table)))
    (define (content value)
      (cond ((hash-table-ref/default table value #f))
            ((null? value) value)
            ((pair? value) "…")
            ((promise? value) "promise")
            (else (name value))))
    (for-each (lambda (box) (hash-table-set! table (box-pair box) box)) boxes)
    (for-each (lambda (box) (set-box-halves! box (map-in-order content (halves (box-pair box))))) boxes)
    boxes))

;; Turns places into cells, with `room` for routed pointers. Returns the columns of all.
(define (spread! boxes room)
  (let next ((column 0) (x (+ gap (min room 1))))
    (let ((here (filter (lambda (box) (= (box-column box) column)) boxes)))
      (for-each (lambda (box) (set-box-x! box x) (set-box-y! box (+ (min room 2) (* (box-row box) (+ 4 room))))) here)
      (if (null? here)
          (+ (- x gap) (min room 1))
          (next (+ column 1)
                (+ x (reduce max 0 (map (lambda (box) (offset box 2)) here)) 1 gap (quotient (+ room 1) 2) (min room 1)))))))

;;; Pointers. A wire is a list of cells, paired with whether it ends in an arrowhead.

;; The cells around a box at which a pointer may end, each with the direction of the box.
(define (doors box)
  (cons (cons (cons (- (box-x box) 1) (+ (box-y box) 1)) right)
        (append-map (lambda (x)
                      (if (or (= x (border box 1)) (odd? (- x (box-x box))))
                          '()
                          (list (cons (cons x (- (box-y box) 1)) down) (cons (cons x (+ (box-y box) 3)) up))))
                    (iota (- (offset box 2) 1) (+ (box-x box) 1)))))

(define (distance-to box)
  (let ((left (- (box-x box) 1)) (right (border box 2)) (top (- (box-y box) 1)) (bottom (+ (box-y box) 3)))
    (lambda (point)
      (+ (max 0 (- left (car point)) (- (car point) right))
         (max 0 (- top (cdr point)) (- (cdr point) bottom))))))

;; Where a pointer ends if it can go straight; or false.
(define (straight-end boxes box half target)
  (define (between? other)
    (and (= (box-column other) (box-column box)) (< (box-row box) (box-row other) (box-row target))))
  (if (= half 0)
      (and (= (box-column target) (box-column box))
           (> (box-row target) (box-row box))
           (not (any between? boxes))
           (cons (car (dot box 0)) (- (box-y target) 1)))
      (and (equal? (box-place target) (step (box-place box) right))
           (cons (- (box-x target) 1) (cdr (dot box 1))))))

;; A pointer leaves downwards, or from a `cdr` to the right.
(define (exits box half)
  (map (lambda (end) (cells-along (list (dot box half) end)))
       (cons (cons (car (dot box half)) (+ (box-y box) 3))
             (if (= half 1) (list (cons (+ (border box 2) 2) (+ (box-y box) 1))) '()))))

;; The wires, with false for each pointer that found no way.
(define (wire boxes columns rows)
  (define router (make-router columns rows))
  (define (add! wire target)
    (if wire (add-pointer! router (car wire) target))
    wire)
  (define (straight! from to target) (add! (cons (cells-along (list from to)) #t) target))
  (define (block-column! box x) (for-each (lambda (y) (block! router (cons x y))) (iota 3 (box-y box))))
  (define (doorstep box half target) (last (first (exits box half))))
  (define (route! box half target)
    (unblock! router (doorstep box half target))
    (add! (find-way router (exits box half) target (doors target) (distance-to target)) target))
  (define pointers
    (append-map (lambda (box) (filter-map (lambda (half target) (and (box? target) (list box half target)))
                                          '(0 1) (box-halves box)))
                boxes))
  (define (end pointer) (apply straight-end boxes pointer))
  (define (length-of pointer) ((distance-to (third pointer)) (dot (first pointer) (second pointer))))
  (for-each (lambda (box) (for-each (lambda (x) (block-column! box x)) (iota (+ (offset box 2) 1) (box-x box)))) boxes)
  (let* ((y (+ (box-y (car boxes)) 1))
         (entry (straight! (cons 0 y) (cons (- (box-x (car boxes)) 1) y) (car boxes)))
         (straight (map (lambda (pointer) (straight! (dot (first pointer) (second pointer)) (end pointer) (third pointer)))
                        (filter end pointers)))
         ;; The short ones go first, so that the long ones pass around them.
         (routed (sort (remove end pointers) (lambda (a b) (< (length-of a) (length-of b))))))
    (for-each (lambda (pointer) (block! router (apply doorstep pointer))) routed)
    ;; A pointer that hugs the side of a box is hard to follow.
    (for-each (lambda (box) (block-column! box (+ (border box 2) 1))) boxes)
    (cons entry (append straight (map-in-order (lambda (pointer) (apply route! pointer)) routed)))))

;;; Diagrams

(define-record-type diagram (new-diagram boxes wires columns rows) #f
  (boxes diagram-boxes)
  (wires diagram-wires)
  (columns diagram-columns)
  (rows diagram-rows))

;; The closest spacing at which every pointer finds a way, in so many columns and rows of cells,
;; or with no limits for SVG. (name value columns) gives the text for what is no pair.
(define (make-diagram root name most-columns most-rows)
  (define widest (if most-columns (min widest-label (quotient (- most-columns 14) 2)) widest-label))
  (define (attempt room across)
    (let* ((deep (if most-rows (max 1 (quotient (- most-rows 3) (+ 4 room))) svg-rows))
           (boxes (make-boxes (place-pairs root across deep) (lambda (value) (name value widest))))
           (columns (spread! boxes room))
           (rows (+ (reduce max 0 (map box-y boxes)) 4 room)))
      (cond ((and most-columns (> columns most-columns) (> across 1)) (attempt room (- across 1)))
            ((and (= room 0) (not (all-straight? boxes))) #f)
            (else (new-diagram boxes (wire boxes columns rows) columns rows)))))
  (let next ((rooms '(0 2 4 7)))
    (let ((diagram (attempt (car rooms) (if most-columns (max 1 (min (quotient most-columns 12) 30)) svg-columns))))
      (if (and diagram (or (null? (cdr rooms)) (every pair? (diagram-wires diagram))))
          diagram
          (next (cdr rooms))))))

(define (all-straight? boxes)
  (every (lambda (box)
           (every (lambda (half target) (or (not (box? target)) (straight-end boxes box half target)))
                  '(0 1) (box-halves box)))
         boxes))

(define (diagram-notes diagram)
  (let* ((boxes (diagram-boxes diagram))
         (total (length (reachable-pairs (box-pair (car boxes)) (+ most-counted 1))))
         (lost (count not (diagram-wires diagram))))
    (list (and (< (length boxes) total)
               (string (length boxes) " of " (if (> total most-counted) (string "more than " most-counted) total)
                       " pairs are drawn; the rest are left out at each …."))
          (and (any shortened? (filter string? (append-map box-halves boxes))) "Long labels are cut short.")
          (and (> lost 0) (string lost " pointers found no room, and are left out.")))))

(define (heading points) (apply direction (take-right points 2)))

;; (tag pair) gives a short name to write on its box, or false.
(define (diagram->lines diagram tag)
  (define grid (make-grid (diagram-columns diagram) (diagram-rows diagram)))
  (define (box! box)
    (let ((top (box-y box)) (bottom (+ (box-y box) 2)))
      (for-each (lambda (x) (put-line! grid `((,x . ,top) (,x . ,bottom)))) (map (lambda (half) (border box half)) '(0 1 2)))
      (for-each (lambda (y) (put-line! grid `((,(box-x box) . ,y) (,(border box 2) . ,y)))) (list top bottom))
      (if (tag (box-pair box)) (put-text! grid (cons (+ (box-x box) 1) top) (tag (box-pair box))))
      (for-each (lambda (half content) (put-text! grid (dot box half) (cond ((null? content) "╱") ((box? content) "•") (else content))))
                '(0 1) (box-halves box))))
  (define (wire! wire)
    (put-line! grid (car wire))
    (if (cdr wire) (put-text! grid (last (car wire)) (string (string-ref "^>v<" (heading (car wire)))))))
  (for-each box! (diagram-boxes diagram))
  (for-each wire! (filter pair? (diagram-wires diagram)))
  (grid->lines grid))

(define (corners points)
  (cond ((null? (cddr points)) points)
        ((= (direction (first points) (second points)) (direction (second points) (third points)))
         (corners (cons (first points) (cddr points))))
        (else (cons (first points) (corners (cdr points))))))

;; Draws it with its top left cell at `left` and `top`.
(define (draw-diagram! svg diagram tag left top)
  (define (at x y) (cons (+ left (* x column-size)) (+ top (* y row-size))))
  (define (position point) (at (car point) (cdr point)))
  (define (dot! point) (svg-dot! svg (car (position point)) (cdr (position point))))
  (define (half! box half content)
    (let ((from (border box half)) (to (border box (+ half 1))) (y (box-y box)))
      (cond ((null? content) (svg-line! svg (list (at from (+ y 2)) (at to y))))
            ((box? content) (dot! (dot box half)))
            (else (let ((middle (at (/ (+ from to) 2) (+ y 1))))
                    (svg-text! svg (car middle) (cdr middle) 'middle ink content))))))
  (define (box! box)
    (let ((corner (at (box-x box) (box-y box))))
      (svg-box! svg (car corner) (cdr corner) (* (offset box 2) column-size) (* 2 row-size) paper)
      (if (tag (box-pair box)) (svg-text! svg (+ (car corner) 10) (- (cdr corner) 9) 'end accent (tag (box-pair box))))
      (svg-line! svg (list (at (border box 1) (box-y box)) (at (border box 1) (+ (box-y box) 2))))
      (for-each (lambda (half content) (half! box half content)) '(0 1) (box-halves box))))
  (define (wire! wire)
    (let ((points (car wire)))
      (if (cdr wire)
          ;; The tip goes on from the last cell to touch the box.
          (svg-arrow! svg (map position (corners (append points (list (step (last points) (heading points)))))))
          (begin (svg-line! svg (map position (corners points)))
                 (dot! (last points))))))
  (for-each box! (diagram-boxes diagram))
  (for-each wire! (filter pair? (diagram-wires diagram))))

(define (draw-pairs root file)
  (define (as-lines)
    (if (pair? root)
        (let ((diagram (make-diagram root label (window-columns) (window-rows))))
          (append (diagram->lines diagram not) (footnotes (diagram-notes diagram))))
        (list (label root (window-columns)))))
  (define (as-svg)
    (let ((svg (make-svg)))
      (if (pair? root)
          (let ((diagram (make-diagram root label #f #f)))
            (draw-diagram! svg diagram not 0 0)
            (svg->string svg (diagram-notes diagram)))
          (svg->string svg (list (label root (* 4 widest-label)))))))
  (show-picture 'draw-pairs file as-lines as-svg))
