;; Builds the Huffman tree of n symbols.
(load "huffman-tools.scm")

(define (run n)
  (length (symbols (heap-huffman-tree (map (lambda (i) (list i (+ 1 (remainder (* i 7919) 1000)))) (iota n))))))
