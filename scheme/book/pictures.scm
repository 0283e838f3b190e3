;;; The procedures that draw. Each hands over to a part in `scheme/pictures` or `scheme/views`.

(define (draw-huffman-tree tree #!optional file)
  ((%from "pictures/huffman" 'draw-huffman-tree) tree file))

(define (draw-pairs object #!optional file)
  ((%from "pictures/pairs" 'draw-pairs) object file))

(define (trace-steps expression . options)
  ((%from "views/steps" 'trace-steps) expression options))

(define (draw-calls expression #!optional file)
  ((%from "views/calls" 'draw-calls) expression file))

(define (draw-environments . forms)
  ((%from "views/frames" 'draw-environments) forms))
