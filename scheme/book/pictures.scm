;;; The procedures that draw. Each hands over to a part in `scheme/pictures`.

(define (draw-huffman-tree tree #!optional file)
  ((%from "pictures/huffman" 'draw-huffman-tree) tree file))

(define (draw-pairs object #!optional file)
  ((%from "pictures/pairs" 'draw-pairs) object file))
