;;; The web page's Huffman view. The tree is built by the bundled `huffman.scm`, a merge at a time.

(%use "pictures/text" "pictures/huffman" "page/show")
(%export show-huffman)

(define most-characters 20000)
(define most-symbols 256)

(define (bundled name) (environment-lookup (nearest-repl/environment) name))

(define (spell character)
  (case character
    ((#\space) "␣")
    ((#\newline) "↵")
    (else (if (= (width (string character)) 0) (string "U+" (number->string (char->integer character) 16)) (string character)))))

;; The set of trees at the start and after each merge, each paired with its newest tree.
(define (forests set newest)
  (cons (cons newest set)
        (if (null? (cdr set))
            '()
            (let ((tree ((bundled 'make-code-tree) (first set) (second set))))
              (forests ((bundled 'adjoin-set) tree (cddr set)) tree)))))

(define (show-forest forests done)
  (define (describe tree)
    (string "{" (shorten (join ((bundled 'symbols) tree) " ") 24) "} " ((bundled 'weight) tree)))
  (let ((newest (car (list-ref forests done))))
    (show 'forest done (- (length forests) 1)
          (if newest
              (string "The two lightest, " (describe (first newest)) " and " (describe (second newest)) ", become one.")
              "Each symbol starts as a leaf, the lightest first."))
    (for-each (lambda (tree) (show 'tree (if (eq? tree newest) 'new 'old) (tree->svg tree)))
              (cdr (list-ref forests done)))))

(define (show-codes message pairs tree)
  (let* ((table ((bundled 'code-table) tree))
         (bits ((bundled 'weighted-path-length) tree))
         (fixed-bits ((bundled 'fixed-length-bits) pairs))
         (rows (map (lambda (pair index)
                      (list (first pair) (second pair) (apply string (cadr (assoc (first pair) table)))
                            (string-pad-left (number->string index 2) (/ fixed-bits (length message)) #\0)))
                    pairs (iota (length pairs)))))
    (define (encoded column) (join (map (lambda (symbol) (column (assoc symbol rows))) message) " "))
    (for-each (lambda (row) (apply show 'symbol row)) (sort rows (lambda (a b) (> (second a) (second b)))))
    (show 'bits (encoded third) (encoded fourth) bits fixed-bits
          (cond ((null? (cdr pairs)) "With one symbol there is nothing to choose, so its code has no bits. Type another.")
                ((= bits fixed-bits) "Here the Huffman code saves nothing.")
                (else (string "The Huffman code saves " (counted (- fixed-bits bits) "bit") ", or "
                              (round (* 100 (- 1 (/ bits fixed-bits)))) "%."))))))

;; Shows the trees after so many merges, or all if there are fewer.
(define (show-huffman text merges)
  (if (> (string-length text) most-characters) (error "The text is too long. The most characters:" most-characters))
  (load "huffman-tools.scm")
  (let* ((message (map spell (string->list text)))
         (pairs ((bundled 'frequencies) message)))
    (if (> (length pairs) most-symbols) (error "The text has too many different characters. The most:" most-symbols))
    (when (pair? pairs)
      (let ((forests (forests ((bundled 'make-leaf-set) pairs) #f)))
        (show-forest forests (min merges (- (length forests) 1)))
        (show-codes message pairs (cadr (last forests)))))))
