;;; What `parallel.scm` takes from MIT's package (runtime thread). These names are not global.

(define (disallow-preempt-current-thread) (%record-set! (current-thread) 6 #f))
(define (allow-preempt-current-thread) (%record-set! (current-thread) 6 #t))
