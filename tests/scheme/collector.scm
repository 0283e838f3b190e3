;; Data that must survive being moved. Each value follows by arithmetic.
(define (sum items) (fold + 0 items))

;; An old object that is given new ones.
(define old (make-vector 50 #f))
(define head (list 'head))
(gc-flip)
(do ((i 0 (+ i 1))) ((= i 50)) (vector-set! old i (list i (* i 1e100))) (set-cdr! head (cons (list i) (cdr head))))
(list (sum (map car (vector->list old))) (sum (map car (cdr head)))) ; => (1225 1225)

;; Values that wait in registers, in a frame too large for the liveness mask, and in the stack's segments.
(define-syntax wide
  (syntax-rules ()
    ((_ () e ...) (list e ...))
    ((_ (mark more ...) e ...) (wide (more ...) e ... e ...))))
(define (boxed n) (list (+ n (expt 2 70))))
(- (sum (map car (wide (1 2 3 4 5 6 7) (boxed 1)))) (expt 2 77)) ; => 128
(- (sum (map car (wide (1 2 3 4 5 6 7 8 9) (boxed 1)))) (expt 2 79)) ; => 512
(define (deep n) (if (= n 0) 0 (let ((held (list n))) (+ (deep (- n 1)) (car held)))))
(deep 5000) ; => 12502500

;; A continuation that is entered again after its frames have moved.
(define resume #f)
(define (descend n) (if (= n 0) (call/cc (lambda (k) (set! resume k) '())) (cons (string n) (descend (- n 1)))))
(let ((passes 0))
  (let ((result (descend 300)))
    (set! passes (+ passes 1))
    (gc-flip)
    (if (< passes 3) (resume (list passes)) (list (length result) (car result) (last result)))))
;Value: (301 "300" 2)

;; Code that only a closure keeps alive, and constants that only code does.
(define makers (map (lambda (i) (eval `(lambda () (lambda () '(,i "text"))) system-global-environment)) (iota 20)))
(define made (map (lambda (maker) (maker)) makers))
(set! makers #f)
(gc-flip)
(sum (map (lambda (thunk) (car (thunk))) made)) ; => 190

;; The register for an `or`'s value holds nothing until the value is known.
(define (end-floor? n) (gc-flip) (list (or (= n 1) (= n 5)) n))
(map end-floor? '(1 2 5)) ; => ((#t 1) (#f 2) (#t 5))

;; A closure owns its private helpers, though it is first called after a collection.
(define doubler (let () (define (helper x) (* x 2)) (lambda (y) (helper y))))
(define tripler (letrec ((helper (lambda (x) (* x 3)))) (lambda (y) (helper y))))
(gc-flip)
(list (doubler 21) (tripler 14)) ; => (42 42)
