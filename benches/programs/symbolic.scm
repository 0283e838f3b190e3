;; Symbolic differentiation (§2.3.2), with simplification by table look-up.
(define (tagged? e tag) (and (pair? e) (eq? (car e) tag)))
(define (=number? e n) (and (number? e) (= e n)))

(define (sum a b)
  (cond ((=number? a 0) b) ((=number? b 0) a) ((and (number? a) (number? b)) (+ a b)) (else (list '+ a b))))

(define (product a b)
  (cond ((or (=number? a 0) (=number? b 0)) 0) ((=number? a 1) b) ((=number? b 1) a) (else (list '* a b))))

(define rules
  (list (cons '(+ 2) (lambda (x a b) (sum (derive a x) (derive b x))))
        (cons '(* 2) (lambda (x a b) (sum (product a (derive b x)) (product (derive a x) b))))
        (cons '(sin 1) (lambda (x a) (product (list 'cos a) (derive a x))))
        (cons '(cos 1) (lambda (x a) (product (product -1 (list 'sin a)) (derive a x))))))

(define (derive e x)
  (cond ((number? e) 0)
        ((symbol? e) (if (eq? e x) 1 0))
        (else (apply (cdr (assoc (list (car e) (length (cdr e))) rules)) x (cdr e)))))

(define (value e bindings)
  (cond ((number? e) e)
        ((symbol? e) (cdr (assq e bindings)))
        (else (case (car e)
                ((+) (+ (value (cadr e) bindings) (value (caddr e) bindings)))
                ((*) (modulo (* (value (cadr e) bindings) (value (caddr e) bindings)) 10007))
                (else (value (cadr e) bindings))))))

(define (repeatedly n e) (if (= n 0) e (repeatedly (- n 1) (derive e 'x))))

(display (do ((i 0 (+ i 1))
              (total 0 (+ total (value (repeatedly 5 '(* (sin (* x x)) (+ (* y x) (cos x))))
                                       `((a . 1) (b . 2) (y . 3) (x . ,i))))))
             ((= i 400) total)))
(newline)
;; prints 65423644
