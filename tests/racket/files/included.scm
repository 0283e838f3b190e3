(define included (quote yes))
