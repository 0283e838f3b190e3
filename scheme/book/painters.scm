;;; The picture language of §2.2.4. A painter is a procedure that takes a frame.
;;;
;;; Vectors, segments and frames are made and taken apart by whichever
;;; procedures have the book's names at the time: the reader's own, once they
;;; have done exercises 2.46 to 2.48, and until then the ones defined here.

(define (%own name) (environment-lookup (nearest-repl/environment) name))

(define (%vect x y) ((%own 'make-vect) x y))
(define (%x v) ((%own 'xcor-vect) v))
(define (%y v) ((%own 'ycor-vect) v))
(define (%frame origin edge1 edge2) ((%own 'make-frame) origin edge1 edge2))

(define (make-vect x y) (cons x y))
(define (xcor-vect v) (car v))
(define (ycor-vect v) (if (pair? (cdr v)) (cadr v) (cdr v)))
(define (add-vect v w) (%vect (+ (%x v) (%x w)) (+ (%y v) (%y w))))
(define (sub-vect v w) (%vect (- (%x v) (%x w)) (- (%y v) (%y w))))
(define (scale-vect s v) (%vect (* s (%x v)) (* s (%y v))))

(define (make-segment start end) (cons start end))
(define (start-segment segment) (car segment))
(define (end-segment segment) (cdr segment))

(define (make-frame origin edge1 edge2) (list origin edge1 edge2))
(define (origin-frame frame) (car frame))
(define (edge1-frame frame) (cadr frame))
(define (edge2-frame frame) (caddr frame))

;; A procedure that takes x and y in the unit square, and passes where they fall
;; in the frame to a receiver.
(define (%frame-map frame)
  (let* ((origin ((%own 'origin-frame) frame))
         (across ((%own 'edge1-frame) frame))
         (up ((%own 'edge2-frame) frame))
         (origin-x (%x origin)) (across-x (%x across)) (up-x (%x up))
         (origin-y (%y origin)) (across-y (%y across)) (up-y (%y up)))
    (lambda (x y receiver)
      (receiver (+ origin-x (* x across-x) (* y up-x))
                (+ origin-y (* x across-y) (* y up-y))))))

(define (frame-coord-map frame)
  (let ((place (%frame-map frame)))
    (lambda (v) (place (%x v) (%y v) %vect))))

;;; Drawing. While `paint` runs, the canvas collects the lines in its car.

(define (paint painter #!optional file)
  (if (not (procedure? painter)) (error "paint needs a painter, which is a procedure of a frame:" painter))
  (let ((canvas (list '())))
    (%with-dynamic '%canvas canvas
      (lambda () (painter (%frame (%vect 0. 0.) (%vect 1. 0.) (%vect 0. 1.)))))
    ((%from "pictures/lines" 'draw-lines) (reverse (car canvas)) file)))

(define (%line! x0 y0 x1 y1)
  (let ((canvas (%dynamic-ref '%canvas #f)))
    (if (not canvas) (error "There is nothing to draw on: give the painter to paint, as in (paint wave)."))
    (set-car! canvas (cons (vector x0 y0 x1 y1) (car canvas)))))

(define (draw-line start end) (%line! (%x start) (%y start) (%x end) (%y end)))

;; Each stroke is a list x y x y ... of points to join.
(define (%draw-strokes frame strokes)
  (let ((place (%frame-map frame)))
    (for-each (lambda (stroke)
                (do ((rest stroke (cddr rest)))
                    ((null? (cddr rest)))
                  (place (first rest) (second rest)
                         (lambda (x0 y0)
                           (place (third rest) (fourth rest)
                                  (lambda (x1 y1) (%line! x0 y0 x1 y1)))))))
              strokes)))

(define (segments->painter segments)
  (define (stroke segment)
    (let ((start ((%own 'start-segment) segment))
          (end ((%own 'end-segment) segment)))
      (list (%x start) (%y start) (%x end) (%y end))))
  (let ((strokes (map stroke (if (vector? segments) (vector->list segments) segments))))
    (lambda (frame) (%draw-strokes frame strokes))))

;;; Transforming and combining

(define (%relative-frame frame x0 y0 x1 y1 x2 y2)
  (let* ((place (%frame-map frame))
         (origin (place x0 y0 %vect)))
    (%frame origin
            (sub-vect (place x1 y1 %vect) origin)
            (sub-vect (place x2 y2 %vect) origin))))

(define (%transform painter x0 y0 x1 y1 x2 y2)
  (lambda (frame) (painter (%relative-frame frame x0 y0 x1 y1 x2 y2))))

(define (transform-painter painter origin corner1 corner2)
  (%transform painter (%x origin) (%y origin) (%x corner1) (%y corner1) (%x corner2) (%y corner2)))

(define (%superpose . painters)
  (lambda (frame) (for-each (lambda (painter) (painter frame)) painters)))

(define (flip-vert painter) (%transform painter 0. 1. 1. 1. 0. 0.))
(define (flip-horiz painter) (%transform painter 1. 0. 0. 0. 1. 1.))
(define (rotate90 painter) (%transform painter 1. 0. 1. 1. 0. 0.))
(define (rotate180 painter) (%transform painter 1. 1. 0. 1. 1. 0.))
(define (rotate270 painter) (%transform painter 0. 1. 0. 0. 1. 1.))

(define (%column painter left right) (%transform painter left 0. right 0. left 1.))
(define (%row painter bottom top) (%transform painter 0. bottom 1. bottom 0. top))

(define (beside left right) (%superpose (%column left 0. .5) (%column right .5 1.)))
(define (below bottom top) (%superpose (%row bottom 0. .5) (%row top .5 1.)))

;;; Our own drawings

(define (wave frame)
  (%draw-strokes
   frame
   '((0. .93 .23 .68 .43 .68 .37 .79 .39 .92 .5 .97 .61 .92 .63 .79 .57 .68 .72 .66 1. .42)
     (1. .3 .7 .54 .62 .53 .63 .36 .78 0.)
     (.64 0. .5 .27 .36 0.)
     (.22 0. .37 .36 .38 .54 .19 .56 0. .8))))

;; A man in profile, with a high collar.
(define (rogers frame)
  (%draw-strokes
   frame
   '((.38 .3 .37 .38 .29 .39 .27 .44 .29 .48 .27 .51 .29 .55 .22 .58 .3 .7 .29 .8
      .36 .91 .52 .95 .68 .89 .76 .74 .73 .55 .63 .42 .64 .32)
     (.33 .86 .45 .83 .5 .72 .49 .56 .53 .48 .57 .56 .56 .66)
     (.56 .66 .61 .69 .63 .63 .58 .57)
     (.33 .73 .41 .74)
     (.34 .69 .39 .69)
     (.29 .48 .35 .48)
     (.38 .3 .64 .32 .67 .23 .36 .21 .38 .3)
     (.36 .21 .18 .12 .1 0.)
     (.67 .23 .86 .13 .93 0.)
     (.36 .21 .44 .05 .54 .22))))

;; A face with wild hair and a moustache.
(define (einstein frame)
  (%draw-strokes
   frame
   '((.3 .7 .28 .5 .33 .3 .42 .19 .5 .17 .58 .19 .67 .3 .72 .5 .7 .7 .6 .77 .4 .77 .3 .7)
     (.29 .42 .12 .4 .2 .5 .05 .57 .18 .63 .08 .77 .23 .76 .2 .92 .34 .85 .4 .98 .5 .88
      .62 .97 .67 .85 .83 .9 .78 .76 .94 .73 .82 .63 .95 .53 .8 .5 .86 .38 .71 .42)
     (.34 .63 .4 .66 .46 .63)
     (.54 .63 .6 .66 .66 .63)
     (.36 .57 .4 .59 .44 .57 .4 .55 .36 .57)
     (.56 .57 .6 .59 .64 .57 .6 .55 .56 .57)
     (.49 .57 .45 .44 .5 .42 .55 .44)
     (.36 .32 .42 .39 .5 .4 .58 .39 .64 .32 .5 .34 .36 .32)
     (.45 .27 .55 .27)
     (.38 .24 .34 .12 .12 .05 .08 0.)
     (.62 .24 .66 .12 .88 .05 .92 0.))))

;;; (#%require sicp-pict) adds each name below, without its prefix.

(define %pict:vect make-vect)
(define %pict:vector-xcor xcor-vect)
(define %pict:vector-ycor ycor-vect)
(define %pict:vect-x xcor-vect)
(define %pict:vect-y ycor-vect)
(define %pict:zero-vector '(0. . 0.))
(define (%pict:vect? v) (and (pair? v) (real? (car v)) (real? (cdr v))))

;; These never use the reader's procedures, which are often defined by way of them.
(define (%pict:vector-add v w) (cons (+ (car v) (car w)) (+ (ycor-vect v) (ycor-vect w))))
(define (%pict:vector-sub v w) (%pict:vector-add v (%pict:vector-scale -1 w)))
(define (%pict:vector-scale s v) (cons (* s (car v)) (* s (ycor-vect v))))

(define %pict:frame make-frame)
(define %pict:frame-origin origin-frame)
(define %pict:frame-edge1 edge1-frame)
(define %pict:frame-edge2 edge2-frame)
(define (%pict:frame? f) (and (list? f) (= (length f) 3) (every %pict:vect? f)))

(define (%pict:make-relative-frame origin corner1 corner2)
  (transform-painter values origin corner1 corner2))

(define %pict:segment make-segment)
(define %pict:segment-start start-segment)
(define %pict:segment-end end-segment)
(define (%pict:segment? s) (and (pair? s) (%pict:vect? (car s)) (%pict:vect? (cdr s))))

(define (%pict:vects->segments vects)
  (if (null? vects) '() (map (%own 'make-segment) vects (cdr vects))))

(define (%pict:vects->painter vects) (segments->painter (%pict:vects->segments vects)))

(define %pict:superpose %superpose)
(define %pict:paint-hi-res paint)
(define %pict:paint-hires paint)

(define (%pict:beside3 left middle right)
  (%superpose (%column left 0 1/3) (%column middle 1/3 2/3) (%column right 2/3 1)))

(define (%pict:above3 top middle bottom)
  (%superpose (%row bottom 0 1/3) (%row middle 1/3 2/3) (%row top 2/3 1)))

;; We draw only lines, so a shade is hatched: (shade x y) is from 0, black, to 255.
(define (%pict:procedure->painter shade . name)
  (define (dash column row)
    (let ((x (/ column 16.))
          (y (/ (+ row .5) 32.)))
      (let ((ink (- 1 (/ (max 0 (min 255 (shade (+ x 1/32) y))) 255.))))
        (and (> ink 0) (list x y (+ x (/ ink 16)) y)))))
  (let ((strokes (append-map (lambda (row) (filter-map (lambda (column) (dash column row)) (iota 16)))
                             (iota 32))))
    (lambda (frame) (%draw-strokes frame strokes))))

(define (%pict:number->painter level) (%pict:procedure->painter (lambda (x y) level)))
(define (%pict:black frame) ((%pict:number->painter 0) frame))
(define (%pict:gray frame) ((%pict:number->painter 150) frame))
(define (%pict:white frame) ((%pict:number->painter 255) frame))

(define (%pict:diagonal-shading frame)
  ((%pict:procedure->painter (lambda (x y) (* 100 (+ x y)))) frame))

(define (%pict:mark-of-zorro frame) (%draw-strokes frame '((.12 .88 .84 .88 .14 .18 .9 .24))))
