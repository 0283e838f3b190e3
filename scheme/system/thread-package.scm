;;; What `parallel.scm` takes from MIT's package (runtime thread). These names are not global.

(define (disallow-preempt-current-thread) (%thread.preemptible?! (current-thread) #f))
(define (allow-preempt-current-thread) (%thread.preemptible?! (current-thread) #t))
