;;; Huffman trees, as in figure 2.18. A tree too wide for the terminal is drawn sideways.

(%use "pictures/text" "pictures/grid" "pictures/svg")
(%export draw-huffman-tree tree->svg)

(define most-svg-nodes 511)
(define widest-symbol 20)
(define widest-set 36)
(define gap 2)           ; the columns between neighbouring subtrees
(define note-rows 6)     ; what a sideways tree leaves for its notes
(define longest-path 24) ; how much of the way to a wrong part an error spells out

;;; Checking

(define (leaf? tree) (eq? (car tree) 'leaf))

;; Why a value is no tree, judging by its top alone; or false.
(define (flaw value)
  (define (of-length? count)
    (let next ((rest value) (count count))
      (if (= count 0) (null? rest) (and (pair? rest) (next (cdr rest) (- count 1))))))
  (cond ((not (pair? value)) "is neither a leaf nor a code tree")
        ((leaf? value)
         (cond ((not (of-length? 3)) "is a leaf, but not a list of leaf, a symbol and a weight")
               (else (and (not (real? (third value))) "is a leaf whose weight is not a number"))))
        ((not (of-length? 4)) "is not a list of a left branch, a right branch, symbols and a weight")
        ((not (pair? (third value))) "has no list of symbols as its third element")
        (else (and (not (real? (fourth value))) "has no number as its fourth element, the weight"))))

(define (refuse value why path whole)
  (let* ((side (and (pair? path) (if (eqv? (car path) #\0) "the left branch" "the right branch")))
         (part (cond ((null? path) whole)
                     ((null? (cdr path)) (string side " of " whole))
                     (else (string side " at code " (shorten (list->string (reverse path)) longest-path) " of " whole)))))
    (error (string "Not a Huffman tree: " part " " why ":") value)))

;; Checks all of a tree on the way. `whole` names it in an error.
(define (count-leaves tree whole)
  (let ((counts (make-strong-eqv-hash-table)))
    (let count ((tree tree) (path '()))
      (let ((known (hash-table-ref/default counts tree #f)))
        (cond ((eq? known 'counting) (refuse tree "contains itself" path whole))
              (known known)
              ((flaw tree) => (lambda (why) (refuse tree why path whole)))
              ((leaf? tree) 1)
              (else
               (hash-table-set! counts tree 'counting)
               (let* ((left (count (first tree) (cons #\0 path)))
                      (both (+ left (count (second tree) (cons #\1 path)))))
                 (hash-table-set! counts tree both)
                 both)))))))

;;; Choosing what to show

;; A node's subtree takes `span` columns from `start`, and its own is `middle` of those.
(define-record-type node (make-node tree code label children start) #f
  (tree node-tree)
  (code node-code)
  (label node-label)
  (children node-children set-node-children!)
  (start node-start set-node-start!)
  (span node-span set-node-span!)
  (middle node-middle set-node-middle!))

(define (node-leaf? node) (leaf? (node-tree node)))
(define (node-column node) (+ (node-start node) (node-middle node)))
(define (node-depth node) (string-length (node-code node)))
(define (node-bit node) (string-tail (node-code node) (- (node-depth node) 1)))

;; What goes under the label.
(define (node-footer node)
  (cond ((node-leaf? node) (node-code node))
        ((null? (node-children node)) "…")
        (else "")))

(define (briefly value) (label value widest-symbol))

(define (tree-label tree set-columns brief)
  (define (names symbols count)
    (if (and (pair? symbols) (> count 0)) (cons (brief (car symbols)) (names (cdr symbols) (- count 1))) '()))
  (if (leaf? tree)
      (string (brief (second tree)) " " (brief (third tree)))
      (string "{" (shorten (join (names (third tree) widest-set) " ") set-columns) "} " (brief (fourth tree)))))

;; At most `most` nodes, level by level. (brief value) spells a symbol or a weight.
(define (choose-nodes trees most set-columns brief)
  (define (node tree code) (make-node tree code (tree-label tree set-columns brief) '() 0))
  (define (open! parent)
    (when (and (not (node-leaf? parent)) (>= most 2))
      (set! most (- most 2))
      (set-node-children! parent (list (node (first (node-tree parent)) (string (node-code parent) 0))
                                       (node (second (node-tree parent)) (string (node-code parent) 1))))))
  (let ((roots (map (lambda (tree) (node tree "")) (list-head trees (min most (length trees))))))
    (set! most (- most (length roots)))
    (let deeper ((level roots))
      (for-each open! level)
      (if (null? level) '() (append level (deeper (append-map node-children level)))))))

(define (roots nodes) (take-while (lambda (node) (= (node-depth node) 0)) nodes))

;;; Laying out

(define (measure! node padding)
  (let* ((own (+ (max (width (node-label node)) (width (node-footer node))) padding))
         (half (quotient own 2)))
    (set-node-span! node own)
    (set-node-middle! node half)
    (when (pair? (node-children node))
      (let* ((left (first (node-children node)))
             (right (second (node-children node)))
             ;; The two branches must lie far enough apart for their bits.
             (apart (+ (- (node-span left) (node-middle left)) (node-middle right)))
             (right-start (+ (node-span left) (max gap (- 6 apart))))
             (between (quotient (+ (node-middle left) right-start (node-middle right)) 2))
             (shift (max 0 (- half between))))
        (set-node-start! left shift)
        (set-node-start! right (+ shift right-start))
        (set-node-span! node (+ shift (max (+ right-start (node-span right)) (+ between (- own half)))))
        (set-node-middle! node (+ shift between))))))

;; Gives each subtree columns of its own, with `padding` around each label. Returns the columns of all.
(define (lay-out! nodes padding)
  (define (shift! node columns)
    (set-node-start! node (+ (node-start node) columns))
    (for-each (lambda (child) (shift! child (node-start node))) (node-children node)))
  (for-each (lambda (node) (measure! node padding)) (reverse nodes))
  (fold (lambda (root end) (shift! root (+ end (* 2 gap))) (+ (node-start root) (node-span root)))
        (* -2 gap)
        (roots nodes)))

;;; Drawing

(define (height nodes) (+ (* 3 (node-depth (last nodes))) 2))

(define (upright nodes columns)
  (let ((grid (make-grid columns (height nodes))))
    (define (centre! x y text) (put-text! grid (cons (- x (quotient (width text) 2)) y) text))
    (define (draw! node)
      (let ((x (node-column node))
            (y (* 3 (node-depth node))))
        (centre! x y (node-label node))
        (centre! x (+ y 1) (node-footer node))
        (for-each (lambda (child)
                    (let ((column (node-column child)))
                      (put-line! grid `((,x . ,y) (,x . ,(+ y 1)) (,column . ,(+ y 1)) (,column . ,(+ y 2))))
                      (centre! column (+ y 2) (node-bit child))))
                  (node-children node))))
    (for-each draw! nodes)
    (grid->lines grid)))

(define (sideways node lead margin)
  (cons (string lead (node-label node) (if (string-null? (node-footer node)) "" "  ") (node-footer node))
        (if (null? (node-children node))
            '()
            (append (sideways (first (node-children node)) (string margin "├0 ") (string margin "│  "))
                    (sideways (second (node-children node)) (string margin "└1 ") (string margin "   "))))))

(define (nodes->svg nodes notes)
  (define svg (make-svg))
  (define tall (+ row-size 6))
  (define (x node) (* (+ (node-column node) 1/2) column-size))
  (define (y node) (* (node-depth node) 4 row-size))
  (define (branch! node child)
    (let* ((start (+ (y node) tall))
           (run (- (x child) (x node)))
           (rise (- (y child) start))
           (away (/ 10 (sqrt (+ (square run) (square rise))))))
      (svg-line! svg (list (cons (x node) start) (cons (x child) (y child))))
      ;; The bit stands off the middle of its branch at a right angle, on the outer side.
      (svg-text! svg (+ (x node) (/ run 2) (* (if (< run 0) -1 1) rise away)) (- (+ start (/ rise 2)) (* (abs run) away))
                 'middle accent (node-bit child))))
  (define (draw! node)
    (let ((long (* (+ (width (node-label node)) 1) column-size)))
      (svg-box! svg (- (x node) (/ long 2)) (y node) long tall (if (node-leaf? node) tint paper))
      (svg-text! svg (x node) (+ (y node) (/ tall 2)) 'middle ink (node-label node))
      (if (not (string-null? (node-footer node)))
          (svg-text! svg (x node) (+ (y node) tall (* row-size .7)) 'middle accent (node-footer node)))
      (for-each (lambda (child) (branch! node child)) (node-children node))))
  (lay-out! nodes 2)
  (for-each draw! nodes)
  (svg->string svg notes))

;; For a tree that is known to be sound and small, with texts for symbols.
(define (tree->svg tree) (nodes->svg (choose-nodes (list tree) most-svg-nodes widest-symbol string) '()))

;; Draws a tree, or a list of trees.
(define (draw-huffman-tree value file)
  (define forest? (and (pair? value) (list? value) (every pair? value)))
  (define trees (if forest? value (list value)))
  (define leaves
    (fold (lambda (tree number sum)
            (+ sum (count-leaves tree (if forest? (string "tree " number " of the list") "the argument"))))
          0 trees (iota (length trees) 1)))
  (define (notes nodes)
    (let ((missing (- leaves (count node-leaf? nodes))))
      (list (and forest? (null? (cdr trees)) "This is a list of one tree, not the tree itself: the tree is its car.")
            (and (> missing 0) (string missing " of " leaves " leaves are left out."))
            (and (any (lambda (node) (shortened? (node-label node))) nodes) "Long labels are cut short."))))
  (define (as-lines)
    (let* ((columns (window-columns))
           (set-columns (min widest-set (quotient (* 2 columns) 5)))
           (nodes (choose-nodes trees most-svg-nodes set-columns briefly)))
      (if (and (<= (lay-out! nodes 0) columns) (<= (height nodes) (window-rows)))
          (append (upright nodes columns) (footnotes (notes nodes)))
          (let* ((nodes (choose-nodes trees (- (window-rows) note-rows) set-columns briefly))
                 (lines (append-map (lambda (root) (sideways root "" "")) (roots nodes))))
            (append (map (lambda (line) (shorten line columns)) lines)
                    (footnotes (notes nodes))
                    (footnotes (list (and (any (lambda (line) (> (width line) columns)) lines)
                                          "Lines are cut at the edge of the window."))))))))
  (define (as-svg)
    (let ((nodes (choose-nodes trees most-svg-nodes widest-set briefly)))
      (nodes->svg nodes (notes nodes))))
  (show-picture 'draw-huffman-tree file as-lines as-svg))
