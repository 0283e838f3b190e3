;;; Tools for measuring Huffman codes. They build on huffman.scm, which follows
;;; §2.3.4 of Structure and Interpretation of Computer Programs, 2nd edition, by
;;; Harold Abelson and Gerald Jay Sussman with Julie Sussman. This file also runs
;;; in MIT Scheme.

;; Definitions that are there already may be the reader's own, so they stay.
(if (not (environment-bound? (the-environment) 'make-code-tree))
    (load "huffman.scm"))

;;; Alphabets: lists of (symbol weight)

;; For a list, or a string's characters, in order of first appearance.
(define (frequencies items)
  (let ((seen (make-equal-hash-table)))
    (let tally ((items (if (string? items) (string->list items) items))
                (pairs '()))
      (cond ((null? items) (reverse pairs))
            ((hash-table-ref/default seen (car items) #f)
             => (lambda (pair)
                  (set-car! (cdr pair) (+ (cadr pair) 1))
                  (tally (cdr items) pairs)))
            (else
             (let ((pair (list (car items) 1)))
               (hash-table-set! seen (car items) pair)
               (tally (cdr items) (cons pair pairs))))))))

(define (check-alphabet pairs who)
  (define (refuse why . culprit)
    (apply error (string-append why " -- " who) culprit))
  (if (null? pairs) (refuse "empty alphabet"))
  (let ((seen (make-equal-hash-table)))
    (for-each
     (lambda (pair)
       (cond ((not (and (list? pair) (= (length pair) 2) (real? (cadr pair))))
              (refuse "not a symbol and a weight" pair))
             ((negative? (cadr pair)) (refuse "negative weight" pair))
             ((hash-table-ref/default seen (car pair) #f)
              (refuse "repeated symbol" (car pair)))
             (else (hash-table-set! seen (car pair) #t))))
     pairs)))

;;; Building a tree with O(n log n) comparisons

;; The trees wait in a binary min-heap: a vector in which the tree at index i is
;; no heavier than those at 2i + 1 and 2i + 2.
(define (heap-huffman-tree pairs)
  (check-alphabet pairs "HEAP-HUFFMAN-TREE")
  (let ((heap (list->vector (map (lambda (pair) (make-leaf (car pair) (cadr pair)))
                                 pairs))))
    (define (weight-at i) (weight (vector-ref heap i)))
    ;; Puts a tree at index i, or as far below it as its weight requires.
    (define (sink! tree i size)
      (let* ((left (+ (* 2 i) 1))
             (right (+ left 1))
             (child (if (and (< right size) (< (weight-at right) (weight-at left)))
                        right
                        left)))
        (if (and (< child size) (< (weight-at child) (weight tree)))
            (begin (vector-set! heap i (vector-ref heap child))
                   (sink! tree child size))
            (vector-set! heap i tree))))
    (define (merge! size)
      (let ((lightest (vector-ref heap 0))
            (smaller (- size 1)))
        (if (= size 1)
            lightest
            (begin (sink! (vector-ref heap smaller) 0 smaller)
                   (sink! (make-code-tree lightest (vector-ref heap 0)) 0 smaller)
                   (merge! smaller)))))
    (do ((i (quotient (vector-length heap) 2) (- i 1)))
        ((< i 0) (merge! (vector-length heap)))
      (sink! (vector-ref heap i) i (vector-length heap)))))

;;; Measuring

;; (symbol bits) for each leaf, from left to right.
(define (code-table tree)
  (let walk ((branch tree) (path '()) (later '()))
    (if (leaf? branch)
        (cons (list (symbol-leaf branch) (reverse path)) later)
        (walk (left-branch branch)
              (cons 0 path)
              (walk (right-branch branch) (cons 1 path) later)))))

;; The sum of weight times depth: the bits in the message that the weights count.
(define (weighted-path-length tree)
  (let walk ((branch tree) (depth 0))
    (if (leaf? branch)
        (* (weight-leaf branch) depth)
        (+ (walk (left-branch branch) (+ depth 1))
           (walk (right-branch branch) (+ depth 1))))))

;; The bits that the best fixed-length code needs for the same message.
(define (fixed-length-bits pairs)
  (check-alphabet pairs "FIXED-LENGTH-BITS")
  (let ((size (length pairs)))
    (do ((bits 0 (+ bits 1)))
        ((>= (expt 2 bits) size) (* bits (fold-left + 0 (map cadr pairs)))))))

;;; Judging a table of (symbol bits)

;; In dictionary order, a code that starts others comes just before one of them.
(define (prefix-free? table)
  (define (spell bits)
    (list->string
     (map (lambda (bit)
            (case bit
              ((0) #\0)
              ((1) #\1)
              (else (error "bad bit -- PREFIX-FREE?" bit))))
          bits)))
  (let check ((codes (sort (map (lambda (entry) (spell (cadr entry))) table) string<?)))
    (or (null? codes)
        (null? (cdr codes))
        (and (not (string-prefix? (car codes) (cadr codes)))
             (check (cdr codes))))))

;; Whether the table is prefix-free, has just this alphabet, and costs no more
;; than the best code does.
(define (huffman-code? table pairs)
  (check-alphabet pairs "HUFFMAN-CODE?")
  ;; Exact weights keep rounding from telling equal costs apart.
  (let ((pairs (map (lambda (pair) (list (car pair) (inexact->exact (cadr pair)))) pairs))
        (codes (make-equal-hash-table)))
    (define (code pair) (hash-table-ref/default codes (car pair) #f))
    (for-each (lambda (entry) (hash-table-set! codes (car entry) (cadr entry))) table)
    (and (= (length table) (length pairs))
         (every code pairs)
         (prefix-free? table)
         (= (fold-left + 0 (map (lambda (pair) (* (cadr pair) (length (code pair)))) pairs))
            (weighted-path-length (heap-huffman-tree pairs))))))
