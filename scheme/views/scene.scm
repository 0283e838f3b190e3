;;; What an environment diagram shows, as data: a tree of frames, with their procedures and their shared pairs.
;;;
;;; A scene holds only text and copies, so it stays as it is when the program goes on.

(%use "model/syntax" "model/environments" "model/sandbox" "pictures/text")
(%export make-scene scene-global scene-structures scene-tag scene-value scene-notes
         view-name view-caption view-encloser view-finished? view-bindings view-children view-procedures
         binding-name binding-text binding-figure
         figure-name figure-parameters figure-body figure-environment tag? tag-text)

(define most-frames 40)
(define most-bindings 60)
(define most-structures 8)
(define most-pairs 2000)
(define widest-value 44)

;; `structures` are the first pairs of the box-and-pointer diagrams, and (tag pair) is a pair's name, or false.
(define-record-type scene (new-scene global structures tag value notes) #f
  (global scene-global)
  (structures scene-structures)
  (tag scene-tag)
  (value scene-value)
  (notes scene-notes))

;; A frame. Its `encloser` is a name. If that frame is left out, it is among the children of one further up.
(define-record-type view (make-view name caption encloser finished? children procedures) #f
  (name view-name)
  (caption view-caption)
  (encloser view-encloser)
  (finished? view-finished?)
  (bindings view-bindings set-view-bindings!)
  (children view-children set-view-children!)
  (procedures view-procedures set-view-procedures!))

(define-record-type binding (make-binding name text figure) #f
  (name binding-name)
  (text binding-text)
  (figure binding-figure))

;; A procedure. Its `environment` is a name.
(define-record-type figure (make-figure name parameters body environment) #f
  (name figure-name)
  (parameters figure-parameters)
  (body figure-body)
  (environment figure-environment))

;; Stands in a diagram for what is drawn elsewhere.
(define-record-type tag (make-tag text) tag?
  (text tag-text))

;;; Choosing the frames

(define (visible env) (if (or (frame-number env) (not (enclosing-environment env))) env (visible (enclosing-environment env))))

(define (shown-bindings frame)
  (filter-map (lambda (binding)
                (and (not (temporary? (car binding))) (cons (variable-name (car binding)) (cdr binding))))
              (frame-bindings frame)))

;; The numbered frames that these values and frames lead to, and that have not been `seen` before.
(define (reach roots seen)
  (let walk ((pending roots) (found '()))
    (define (new? it) (and (not (hash-table-contains? seen it)) (begin (hash-table-set! seen it #t) #t)))
    (if (null? pending)
        (reverse found)
        (let ((it (car pending)) (rest (cdr pending)))
          (cond ((or (number? it) (symbol? it) (not it) (not (new? it))) (walk rest found))
                ((frame? it) (walk (cons (enclosing-environment it) (append (map cdr (frame-bindings it)) rest))
                                   (if (frame-number it) (cons it found) found)))
                ((%interpreted? it) (walk (cons (procedure-environment it) rest) found))
                (else (walk (append (contents it) rest) found)))))))

(define (ends items count)
  (if (<= (length items) (* 2 count)) items (append (list-head items count) (take-right items count))))

(define (in-order frames)
  (define (rank frame) (if (number? (frame-number frame)) (frame-number frame) 0))
  (sort frames (lambda (a b) (< (rank a) (rank b)))))

;;; Shared pairs

;; How often each pair is pointed to, from these values and from each other.
(define (count-pointers values)
  (let ((counts (make-strong-eqv-hash-table)))
    (let walk ((pending values))
      (when (and (pair? pending) (< (hash-table-size counts) most-pairs))
        (let ((it (car pending)))
          (if (pair? it) (hash-table-update!/default counts it 1+ 0))
          (walk (if (and (pair? it) (= (hash-table-ref counts it) 1))
                    (cons* (car it) (cdr it) (cdr pending))
                    (cdr pending))))))
    counts))

(define (pairs-of value) (hash-table-keys (count-pointers (list value))))

;; Those of the values that hold a shared pair, the largest first.
(define (sharing values)
  (let* ((counts (count-pointers values))
         (sized (filter-map (lambda (value)
                              (let ((pairs (pairs-of value)))
                                (and (any (lambda (pair) (> (hash-table-ref/default counts pair 0) 1)) pairs)
                                     (cons (length pairs) value))))
                            (delete-duplicates (filter pair? values) eq?))))
    (map cdr (sort sized (lambda (a b) (> (car a) (car b)))))))

;; Copies each root that no earlier one holds. (stand-in value) replaces a procedure, or a pair that is drawn already.
;; Gives the copies, paired with a table from each copied pair to its original.
(define (separate roots stand-in)
  (let ((owners (make-strong-eqv-hash-table))
        (originals (make-strong-eqv-hash-table)))
    (define (copy-whole root)
      (let copy ((value root))
        (let ((owner (hash-table-ref/default owners value #f)))
          (cond (owner (if (eq? (car owner) root) (cdr owner) (stand-in value)))
                ((not (pair? value)) (if (or (procedure? value) (promise? value)) (stand-in value) value))
                ((>= (hash-table-size owners) most-pairs) (make-tag "…"))
                (else (let ((new (cons #f #f)))
                        (hash-table-set! owners value (cons root new))
                        (hash-table-set! originals new value)
                        (set-car! new (copy (car value)))
                        (set-cdr! new (copy (cdr value)))
                        new))))))
    (let next ((roots roots) (copies '()))
      (cond ((or (null? roots) (= (length copies) most-structures)) (cons (reverse copies) originals))
            ((hash-table-contains? owners (car roots)) (next (cdr roots) copies))
            (else (next (cdr roots) (cons (copy-whole (car roots)) copies)))))))

;;; Values as text

;; As `write` has it, but (name value) spells procedures and promises.
(define (spell value name)
  (define room widest-value)
  (define (elements items)
    (cond ((null? items) "")
          ((<= room 0) " …")
          ((pair? items) (let ((first (text (car items)))) (string-append " " first (elements (cdr items)))))
          (else (string-append " . " (text items)))))
  (define (text value)
    (set! room (- room 1))
    (cond ((or (procedure? value) (promise? value)) (name value))
          ((pair? value) (string-append "(" (string-tail (elements value) 1) ")"))
          ((and (vector? value) (> (vector-length value) 0))
           (string-append "#" (text (vector->list value 0 (min (vector-length value) widest-value)))))
          (else (label value widest-value))))
  (shorten (text value) widest-value))

;;; The scene

;; `globals` are names with values. The frames that were `made` all stay. Those that are `active`, and
;; all that the globals or the `results` (a list of at most one value) lead to, are not finished.
(define (make-scene globals made active results notes)
  (define seen (make-strong-eqv-hash-table))
  (define live (reach (append (map cdr globals) results active) seen))
  (define around-made (reach (ends made most-frames) seen))
  (define finished (append around-made (remove (lambda (frame) (hash-table-contains? seen frame)) made)))
  (define frames (ends (in-order (append live finished)) (/ most-frames 2)))
  (define names (make-strong-eqv-hash-table))
  (define (namer letter)
    (let ((count 0))
      (lambda (thing) (hash-table-intern! names thing (lambda () (set! count (+ count 1)) (string letter count))))))
  (define unrecorded-name (namer "?"))
  (define procedure-name (namer "P"))
  (define pair-name (namer "L"))
  (define (frame-name frame)
    (cond ((not (enclosing-environment frame)) "global")
          ((number? (frame-number frame)) (string "E" (frame-number frame)))
          (else (unrecorded-name frame))))
  (define global (make-view "global" #f #f #f '() '()))
  (define views
    (map-in-order (lambda (frame)
                    (cons frame (make-view (frame-name frame) (caption frame) (frame-name (visible (enclosing-environment frame)))
                                           (not (memq frame live)) '() '())))
                  frames))
  (define (view-above env)
    (cond ((not env) global) ((assq env views) => cdr) (else (view-above (enclosing-environment env)))))
  (define figures (make-strong-eqv-hash-table))
  (define (figure-of procedure)
    (hash-table-intern! figures procedure
      (lambda ()
        (let* ((env (visible (procedure-environment procedure)))
               (source (or (%procedure-source procedure) '(() …)))
               (figure (make-figure (procedure-name procedure) (car source) (cdr source) (frame-name env))))
          (set-view-procedures! (view-above env) (append (view-procedures (view-above env)) (list figure)))
          figure))))
  (define (name value)
    (cond ((pair? value) (pair-name value))
          ((promise? value) (promise-text value))
          ((%interpreted? value) (figure-name (figure-of value)))
          (else (string "<primitive" (if (%procedure-name value) (string " " (%procedure-name value)) "") ">"))))
  (define (promise-text promise)
    (cond ((promise-forced? promise) "<forced promise>")
          ((%interpreted? (%promise-value promise))
           (string "<promise → " (frame-name (visible (procedure-environment (%promise-value promise)))) ">"))
          (else "<promise>")))
  (define contents-of-frames
    (map (lambda (bindings) (remove (lambda (binding) (%missing? (cdr binding))) bindings))
         (cons globals (map shown-bindings frames))))
  (define drawn-bindings (map (lambda (bindings) (ends bindings (/ most-bindings 2))) contents-of-frames))
  (define values (append (map cdr (concatenate drawn-bindings)) results))
  (define shared (sharing values))
  (define (describe variable value)
    (make-binding (string variable)
                  (string (if (memq value shared) (string (pair-name value) " ") "") (spell value name))
                  (and (%interpreted? value) (figure-of value))))
  (for-each (lambda (view bindings)
              (set-view-bindings! view (map-in-order (lambda (binding) (describe (car binding) (cdr binding))) bindings)))
            (cons global (map cdr views))
            drawn-bindings)
  (for-each (lambda (entry)
              (let ((parent (view-above (enclosing-environment (car entry)))))
                (set-view-children! parent (cons (cdr entry) (view-children parent)))))
            (reverse views))
  (let* ((value (and (pair? results) (describe 'returned (car results))))
         (structures (separate shared (lambda (value) (make-tag (name value)))))
         (left-out (- (+ (length live) (length finished)) (length frames))))
    (new-scene global (car structures)
               (lambda (pair) (hash-table-ref/default names (hash-table-ref/default (cdr structures) pair #f) #f))
               value
               (cons* (and (> left-out 0)
                           (string "Of " (+ left-out most-frames) " frames, the first " (/ most-frames 2) " and the last "
                                   (/ most-frames 2) " are drawn."))
                      (and (any (lambda (bindings) (> (length bindings) most-bindings)) contents-of-frames)
                           (string "A frame shows at most " most-bindings " bindings."))
                      (and (not (lset<= eq? shared (hash-table-values (cdr structures))))
                           "Not all the shared pairs are drawn.")
                      (and (any (lambda (frame) (eq? (frame-number frame) '?)) frames)
                           (string "The frames behind each ? were never recorded, so it has only the variables in use. "
                                   "To see them, add the procedure's definition to the forms, or run sicp --model."))
                      notes))))

(define (caption frame)
  (cond ((eq? (frame-number frame) '?) "not recorded")
        ((not (frame-maker frame)) "let")
        ((%procedure-name (frame-maker frame)) => (lambda (name) (shorten (string name) 24)))
        ((%has-source? (frame-maker frame)) "lambda")
        (else "delayed")))
