;;; An environment diagram in SVG, after the figures of §3.2.
;;;
;;; A frame is as wide as all that hangs from it, so arrows go straight up or down and never
;;; cross. A procedure that is bound in one frame and points to a frame below stands beside
;;; that one. Where an arrow could not be straight, a name takes its place.

(%use "pictures/text" "pictures/svg" "pictures/pairs" "views/scene" "views/frames-text")
(%export scene->svg)

(define gap 22)
(define drop 40) ; from a frame to what hangs from it
(define padding 10)
(define radius 11)
(define figure-columns 44)

(define (text-width lines) (* column-size (reduce max 0 (map width lines))))

;;; What hangs from a frame

;; A procedure, with the binding whose arrow comes down to it, and the frame that it points sideways to. Either may be false.
(define-record-type hanger (make-hanger figure binding beside) hanger?
  (figure hanger-figure)
  (binding hanger-binding)
  (beside hanger-beside))

;; A frame, with the hangers and the blocks below it.
(define-record-type block (make-block view row) #f
  (view block-view)
  (row block-row))

(define (hanger-lines hanger) (figure->lines (hanger-figure hanger) figure-columns))

(define (plan view taken)
  (define (binding-of figure) (find (lambda (binding) (eq? (binding-figure binding) figure)) (view-bindings view)))
  (define (free figures) (remove (lambda (figure) (memq figure taken)) figures))
  ;; Only a frame at the left edge can be reached from the side.
  (define (beside frame)
    (let ((figure (find (lambda (figure) (and (binding-of figure) (string=? (figure-environment figure) (view-name frame))))
                        (free (view-procedures frame)))))
      (cond (figure (make-hanger figure (binding-of figure) frame))
            ((pair? (view-children frame)) (beside (car (view-children frame))))
            (else #f))))
  (define (with-neighbour child first?)
    (let ((hanger (and (not (and first? (view-encloser view))) (beside child))))
      (if hanger
          (list hanger (plan child (cons (hanger-figure hanger) taken)))
          (list (plan child taken)))))
  (let ((own (map (lambda (figure) (make-hanger figure (binding-of figure) #f)) (free (view-procedures view))))
        (frames (append-map (lambda (child) (with-neighbour child (eq? child (car (view-children view))))) (view-children view))))
    (make-block view (if (view-encloser view) (append frames own) (append own frames)))))

;;; Sizes

(define (arrow-bindings block) (filter-map (lambda (item) (and (hanger? item) (hanger-binding item))) (block-row block)))

(define (listed-lines block)
  (map binding->text (remove (lambda (binding) (memq binding (arrow-bindings block))) (view-bindings (block-view block)))))

(define (title view) (string (view-name view) (if (view-caption view) (string "  " (view-caption view)) "")))

(define (frame-height block)
  (+ padding (* row-size (+ 1 (length (listed-lines block)) (if (null? (arrow-bindings block)) 0 1)))))

(define (item-width item)
  (if (hanger? item)
      (+ padding (text-width (cons (if (hanger-binding item) (string (binding->text (hanger-binding item)) " ") "")
                                   (cons (blanks 20) (hanger-lines item)))))
      (max (+ (* 2 padding) (text-width (cons (string (title (block-view item)) " ") (listed-lines item))))
           (fold (lambda (inner sum) (+ sum gap (item-width inner))) (- gap) (block-row item)))))

;;; Drawing

(define (scene->svg scene)
  (define svg (make-svg))
  (define (lines! lines x y colour)
    (for-each (lambda (line index) (svg-text! svg x (+ y (* index row-size)) 'start colour line)) lines (iota (length lines))))
  ;; Up to the frame above, or else the name of the one that is left out.
  (define (up! x y above name encloser colour)
    (if (string=? name encloser)
        (svg-arrow! svg `((,x . ,y) (,x . ,above)) colour)
        (svg-text! svg (+ x 4) (- y radius 10) 'start colour (string "→ " encloser))))
  (define (top-of view block y)
    (if (eq? view (block-view block)) y (top-of view (car (block-row block)) (+ y (frame-height block) drop))))
  (define (hanger! hanger x top above view neighbour)
    (let* ((figure (hanger-figure hanger))
           (y (+ (if (hanger-beside hanger) (top-of (hanger-beside hanger) neighbour top) top) radius 3))
           (code (+ x padding radius))
           (pointer (+ code (* 2 radius))))
      (when (hanger-binding hanger)
        (svg-text! svg (+ x padding) (- above (/ (+ row-size padding) 2)) 'start (if (view-finished? view) faint ink)
                   (binding->text (hanger-binding hanger)))
        (svg-arrow! svg `((,code . ,(- above 4)) (,code . ,(- y radius))) accent))
      (for-each (lambda (centre) (svg-circle! svg centre y radius tint) (svg-dot! svg centre y)) (list code pointer))
      (svg-arrow! svg `((,code . ,y) (,code . ,(+ y radius 14))))
      (if (hanger-beside hanger)
          (svg-arrow! svg `((,pointer . ,y) (,(+ x (item-width hanger) gap) . ,y)))
          (up! pointer y above (view-name view) (figure-environment figure) ink))
      (svg-text! svg (+ pointer radius 4) (+ y radius) 'start accent (figure-name figure))
      (lines! (hanger-lines hanger) (+ x padding) (+ y radius 26) ink)))
  (define (block! block x y)
    (let* ((view (block-view block))
           (colour (if (view-finished? view) faint ink))
           (bottom (+ y (frame-height block))))
      (if (view-finished? view)
          (svg-box! svg x y (item-width block) (frame-height block) "white" faint)
          (svg-box! svg x y (item-width block) (frame-height block) paper))
      (svg-text! svg (+ x padding) (+ y 14) 'start (if (view-finished? view) faint accent) (title view))
      (lines! (listed-lines block) (+ x padding) (+ y 14 row-size) colour)
      (let next ((row (block-row block)) (x x))
        (when (pair? row)
          (let ((item (car row)))
            (if (hanger? item)
                (hanger! item x (+ bottom drop) bottom view (and (hanger-beside item) (cadr row)))
                (let ((child (block-view item)))
                  (up! (+ x (* 3 padding)) (+ bottom drop) bottom (view-name view) (view-encloser child)
                       (if (view-finished? child) faint ink))
                  (block! item x (+ bottom drop))))
            (next (cdr row) (+ x (item-width item) gap)))))))
  (block! (plan (scene-global scene) '()) 0 0)
  (if (scene-value scene) (lines! (list (binding->text (scene-value scene))) 0 (+ (svg-height svg) gap) ink))
  (let ((diagrams (map (lambda (root) (make-diagram root cell-text #f #f)) (scene-structures scene))))
    (for-each (lambda (diagram) (draw-diagram! svg diagram (scene-tag scene) 0 (+ (svg-height svg) drop))) diagrams)
    (svg->string svg (append (delete-duplicates (append-map diagram-notes diagrams)) (scene-notes scene)))))
