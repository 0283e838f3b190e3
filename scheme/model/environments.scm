;;; Environments (§3.2, §4.1.3) and the procedures that point to them.
;;;
;;; An environment is known by its first frame. The last is the global frame,
;;; whose bindings are kept by its *world*: the real one, or a sandbox.

(%use "model/syntax")
(%export frame? make-frame frame-number frame-bindings set-frame-bindings! enclosing-environment frame-world
         frame-maker make-global-frame the-global-environment start-afresh!
         make-world world-reader world-watcher world-frames world-definitions
         extend-environment find-binding lookup-variable-value set-variable-value!
         lookup-global-value set-global-value! define-global!
         make-procedure procedure-lambda procedure-environment parameter-values
         note-whereabouts! latest-site latest-environment restore-site!)

;;; Frames

;; Its `bindings` pair variables with values, and `maker` is the procedure whose call made it, if any.
(define-record-type frame (make-frame number bindings enclosing world maker) frame?
  (number frame-number)
  (bindings frame-bindings set-frame-bindings!)
  (enclosing enclosing-environment)
  (world frame-world)
  (maker frame-maker))

;; Procedures to read and to write a global cell; one that is shown each new frame, if any;
;; how many frames have been numbered; and the cells that have been defined, latest first.
(define-record-type world (make-world reader writer watcher frames definitions) #f
  (reader world-reader)
  (writer world-writer)
  (watcher world-watcher)
  (frames world-frames set-world-frames!)
  (definitions world-definitions set-world-definitions!))

(define (make-global-frame world) (make-frame #f '() #f world #f))

(define the-global-environment (make-global-frame (make-world %cell-value %set-cell-value! #f 0 '())))

(define (start-afresh!)
  (set-world-frames! (frame-world the-global-environment) 0)
  (set-world-definitions! (frame-world the-global-environment) '()))

;; A body's internal definitions are there from the start, but unassigned (§4.1.6).
(define (extend-environment variables values locals base-env maker)
  (define (bind variables values)
    (cond ((pair? variables) (cons (cons (car variables) (car values)) (bind (cdr variables) (cdr values))))
          ((null? locals) '())
          (else (map (lambda (local) (cons local (%unassigned))) locals))))
  (let ((bindings (bind variables values))
        (world (frame-world base-env)))
    (make-frame (and (visible? bindings) (next-number! world)) bindings base-env world maker)))

;; A frame that holds only the expander's temporaries is not one of the book's, and has no number.
(define (visible? bindings)
  (or (null? bindings)
      (not (temporary? (caar bindings)))
      (and (pair? (cdr bindings)) (visible? (cdr bindings)))))

(define (next-number! world)
  (set-world-frames! world (+ (world-frames world) 1))
  (world-frames world))

;;; Variables

(define (find-binding variable env)
  (and env
       (or (assq variable (frame-bindings env))
           (find-binding variable (enclosing-environment env)))))

(define (lookup-variable-value variable env site)
  (let ((value (cdr (find-binding variable env))))
    (if (%missing? value)
        (complain (%variable-error (variable-name variable) value) site env)
        value)))

;; As in MIT Scheme, an assignment gives the old value.
(define (set-variable-value! variable value env)
  (let* ((binding (find-binding variable env))
         (old (cdr binding)))
    (set-cdr! binding value)
    (if (%missing? old) #!unspecific old)))

(define (lookup-global-value cell env site)
  (let ((value ((world-reader (frame-world env)) cell)))
    (if (%missing? value)
        (complain (%variable-error (%cell-name cell) value) site env)
        value)))

(define (set-global-value! cell value env site)
  (let* ((world (frame-world env))
         (old ((world-reader world) cell)))
    (if (unbound? old) (complain (%variable-error (%cell-name cell)) site env))
    ((world-writer world) cell value)
    (if (%missing? old) #!unspecific old)))

(define (define-global! cell value env)
  (let ((world (frame-world env)))
    (set-world-definitions! world (cons cell (world-definitions world)))
    ((world-writer world) cell value)))

(define (unbound? value) (and (%missing? value) (not (eq? value (%unassigned)))))

(define (complain condition site env)
  (note-whereabouts! site #f env)
  (%signal condition #f))

;;; Procedures

;; It is code and an environment. The system's `map` can call it too, and that comes back to `applier`.
(define (make-procedure exp env applier) (%make-interpreted (lambda-prototype exp) applier exp env))

(define (procedure-lambda procedure) (%captured procedure 1))
(define (procedure-environment procedure) (%captured procedure 2))

;; One value for each parameter. (gather arguments) makes that of the parameter after a dot.
(define (parameter-values exp arguments gather)
  (let next ((parameters (lambda-parameters exp)) (arguments arguments))
    (cond ((null? parameters) '())
          ((and (null? (cdr parameters)) (lambda-rest? exp)) (list (gather arguments)))
          ((null? arguments) (cons #!default (next (cdr parameters) '())))
          (else (cons (car arguments) (next (cdr parameters) (cdr arguments)))))))

;;; Where evaluation has got to, for reports and for pictures

(define (note-whereabouts! site procedure env)
  (when (site-place site)
    (vector-set! %whereabouts 0 site)
    (vector-set! %whereabouts 1 procedure))
  (vector-set! %whereabouts 2 env)
  (vector-set! %whereabouts 3 site))

(define (latest-environment) (vector-ref %whereabouts 2))
(define (latest-site) (vector-ref %whereabouts 3))
(define (restore-site! site) (vector-set! %whereabouts 3 site))
