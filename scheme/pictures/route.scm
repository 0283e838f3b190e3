;;; Finding a way for a pointer across the cells of a diagram, by A* search.
;;;
;;; A pointer never enters a box. It may cross another at a right angle, and it
;;; may join one that leads to the same box.

(%use "pictures/grid")
(%export make-router block! unblock! add-pointer! find-way)

(define turn-cost 6)
(define crossing-cost 16)
(define join-cost 12) ; joining is less clear than an arrowhead of one's own

;; A cell is false if it is free, `blocked`, or for a straight piece of a pointer (target . axis).
(define-record-type router (new-router columns rows cells) #f
  (columns router-columns)
  (rows router-rows)
  (cells router-cells))

(define (make-router columns rows) (new-router columns rows (make-vector (* columns rows) #f)))

(define (index router point) (+ (* (cdr point) (router-columns router)) (car point)))
(define (inside? router point) (and (< -1 (car point) (router-columns router)) (< -1 (cdr point) (router-rows router))))
(define (use router point) (if (inside? router point) (vector-ref (router-cells router) (index router point)) 'blocked))
(define (set-use! router point use) (if (inside? router point) (vector-set! (router-cells router) (index router point) use)))

(define (block! router point) (set-use! router point 'blocked))
(define (unblock! router point) (set-use! router point #f))
(define (axis way) (remainder way 2))

;; Its ends, its corners and its crossings can take no other pointer.
(define (add-pointer! router points target)
  (let next ((before #f) (points points))
    (let* ((here (car points))
           (way (and before (pair? (cdr points)) (direction before here))))
      (set-use! router here (if (and way (= way (direction here (cadr points))) (not (use router here)))
                                (cons target (axis way))
                                'blocked))
      (if (pair? (cdr points)) (next here (cdr points))))))

;; A way so far: its points, last first.
(define-record-type way (make-way points heading cost joined?) #f
  (points way-points)
  (heading way-heading)
  (cost way-cost)
  (joined? way-joined?))

;; The cheapest way that starts with one of the `exits`, each a list of points, and ends at one of the
;; `doors` of `target`, each a point and the direction in which the box lies from it. (distance point)
;; guesses how far that is. Returns its points and whether it has an arrowhead, or else false.
(define (find-way router exits target doors distance)
  (define seen (make-bytevector (* 4 (vector-length (router-cells router))) 0))
  (define waiting (make-strong-eqv-hash-table))
  (define least 0)
  (define (wait! way)
    (let ((guess (max least (+ (way-cost way) (distance (car (way-points way)))))))
      (hash-table-set! waiting guess (cons way (hash-table-ref/default waiting guess '())))))
  (define (take-cheapest!)
    (let ((ways (hash-table-ref/default waiting least #f)))
      (cond ((not ways) (set! least (+ least 1)) (take-cheapest!))
            ((null? (cdr ways)) (hash-table-delete! waiting least) (car ways))
            (else (hash-table-set! waiting least (cdr ways)) (car ways)))))
  (define (go! way heading cost)
    (let* ((next (step (car (way-points way)) heading))
           (there (use router next)))
      (define (onwards! extra joined?)
        (wait! (make-way (cons next (way-points way)) heading (+ (way-cost way) 1 cost extra) joined?)))
      (cond ((not there) (onwards! 0 #f))
            ((or (eq? there 'blocked) (= (cdr there) (axis heading))))
            ((eq? (car there) target) (onwards! join-cost #t))
            (else (onwards! crossing-cost #f)))))
  (define (search)
    (and (> (hash-table-size waiting) 0)
         (let* ((way (take-cheapest!))
                (here (car (way-points way)))
                (heading (way-heading way))
                (state (+ (* 4 (index router here)) heading))
                (crossing? (use router here)))
           (cond ((way-joined? way) (cons (reverse (way-points way)) #f))
                 ((= (bytevector-u8-ref seen state) 1) (search))
                 ((and (not crossing?) (= (distance here) 0) (member (cons here heading) doors))
                  (cons (reverse (way-points way)) #t))
                 (else
                  (bytevector-u8-set! seen state 1)
                  (unless crossing?
                    (go! way (remainder (+ heading 1) 4) turn-cost)
                    (go! way (remainder (+ heading 3) 4) turn-cost))
                  (go! way heading 0)
                  (search))))))
  (for-each (lambda (exit)
              (let ((points (reverse exit)))
                (if (not (use router (car points)))
                    (wait! (make-way points (direction (cadr points) (car points)) 0 #f)))))
            exits)
  (search))
