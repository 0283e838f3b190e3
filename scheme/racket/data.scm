;;; Racket's mutable pairs, boxes and hash tables.

(%export mcons mpair? mcar mcdr set-mcar! set-mcdr! mlist mlist? list->mlist mlist->list mlength mlist-ref mlist-tail
         mappend mappend! mreverse mreverse! mmap mfor-each mmemq mmemv mmember massq massv massoc
         box box? unbox set-box! equal?
         make-hash make-hasheq make-hasheqv make-immutable-hash hash hasheq hash? hash-ref hash-ref! hash-set! hash-set
         hash-update! hash-update hash-remove! hash-remove hash-has-key? hash-count hash-empty? hash-keys hash-values
         hash->list hash-map hash-for-each hash-copy hash-clear!)

;;; Mutable pairs

(define mpair (%record-type 'mpair '(mcar mcdr) #t))

(define (mcons a d) (%record mpair a d))
(define (mpair? object) (%record? object mpair))
(define (mcar pair) (if (mpair? pair) (%record-ref pair 0) (%wrong-type pair 'mcar)))
(define (mcdr pair) (if (mpair? pair) (%record-ref pair 1) (%wrong-type pair 'mcdr)))
(define (set-mcar! pair value) (if (mpair? pair) (%record-set! pair 0 value) (%wrong-type pair 'set-mcar!)))
(define (set-mcdr! pair value) (if (mpair? pair) (%record-set! pair 1 value) (%wrong-type pair 'set-mcdr!)))

(define (list->mlist items) (fold-right mcons '() items))
(define (mlist . items) (list->mlist items))
(define (mlist->list items) (unfold null? mcar mcdr items))

(define (mlist? object)
  (let chase ((slow object) (fast object) (moves? #f))
    (cond ((not (mpair? fast)) (null? fast))
          ((and moves? (eq? slow fast)) #f)
          (else (chase (if moves? (mcdr slow) slow) (mcdr fast) (not moves?))))))

(define (mlength items) (length (mlist->list items)))
(define (mlist-tail items index) (if (= index 0) items (mlist-tail (mcdr items) (- index 1))))
(define (mlist-ref items index) (mcar (mlist-tail items index)))
(define (mreverse items) (fold mcons '() (mlist->list items)))
(define (mmap f . lists) (list->mlist (apply map f (map mlist->list lists))))
(define (mfor-each f . lists) (apply for-each f (map mlist->list lists)) #!unspecific)
(define (mappend . lists) (reduce-right (lambda (front rest) (fold-right mcons rest (mlist->list front))) '() lists))

(define (mappend! . lists)
  (reduce-right (lambda (front rest)
                  (cond ((null? front) rest) (else (set-mcdr! (mlist-tail front (- (mlength front) 1)) rest) front)))
                '()
                lists))

(define (mreverse! items)
  (let turn ((items items) (done '()))
    (if (null? items) done (let ((rest (mcdr items))) (set-mcdr! items done) (turn rest items)))))

(define (mfind-tail test items) (cond ((null? items) #f) ((test (mcar items)) items) (else (mfind-tail test (mcdr items)))))
(define ((mmember-by same?) item items) (mfind-tail (lambda (other) (same? item other)) items))
(define ((massoc-by same?) key items) (cond ((mfind-tail (lambda (entry) (same? key (mcar entry))) items) => mcar) (else #f)))

;;; Boxes

(define box-type (%record-type 'box '(contents) #t))

(define (box value) (%record box-type value))
(define (box? object) (%record? object box-type))
(define (unbox box) (if (box? box) (%record-ref box 0) (%wrong-type box 'unbox)))
(define (set-box! box value) (if (box? box) (%record-set! box 0 value) (%wrong-type box 'set-box!)))

;;; Hash tables. The entries come in the order in which they were added, where Racket promises none.

;; `kind` is hash, hasheq or hasheqv. The table gives each key a pair of its number and its value.
(define-record-type hash (new-hash kind table added mutable?) hash?
  (kind hash-kind)
  (table hash-entries)
  (added hash-added set-hash-added!)
  (mutable? hash-mutable?))

(define (store! hash key value)
  (set-hash-added! hash (+ (hash-added hash) 1))
  (set-cdr! (hash-table-intern! (hash-entries hash) key (lambda () (list (hash-added hash)))) value)
  hash)

(define (from-pairs kind mutable? pairs)
  (fold (lambda (pair hash) (store! hash (car pair) (cdr pair)))
        (new-hash kind (%make-table (eq? kind 'hash)) 0 mutable?)
        (if (default-object? pairs) '() pairs)))

(define (paired items) (unfold null? (lambda (rest) (cons (car rest) (cadr rest))) cddr items))

(define (make-hash #!optional pairs) (from-pairs 'hash #t pairs))
(define (make-hasheq #!optional pairs) (from-pairs 'hasheq #t pairs))
(define (make-hasheqv #!optional pairs) (from-pairs 'hasheqv #t pairs))
(define (make-immutable-hash #!optional pairs) (from-pairs 'hash #f pairs))
(define (hash . items) (from-pairs 'hash #f (paired items)))
(define (hasheq . items) (from-pairs 'hasheq #f (paired items)))

(define (hash->list hash)
  (map (lambda (entry) (cons (car entry) (cddr entry)))
       (sort (hash-table->alist (hash-entries hash)) (lambda (a b) (< (cadr a) (cadr b))))))

(define (changeable hash who) (if (hash-mutable? hash) hash (%is-not hash who "a mutable hash table")))
(define (successor hash who)
  (if (hash-mutable? hash) (%is-not hash who "an immutable hash table") (from-pairs (hash-kind hash) #f (hash->list hash))))

(define (hash-ref hash key #!optional otherwise)
  (cond ((hash-table-ref/default (hash-entries hash) key #f) => cdr)
        ((default-object? otherwise) (error "hash-ref: no value found for key" key))
        ((procedure? otherwise) (otherwise))
        (else otherwise)))

(define (hash-has-key? hash key) (hash-table-contains? (hash-entries hash) key))
(define (hash-set! hash key value) (store! (changeable hash 'hash-set!) key value) #!unspecific)
(define (hash-set hash key value) (store! (successor hash 'hash-set) key value))
(define (hash-update! hash key f #!optional otherwise) (hash-set! hash key (f (hash-ref hash key otherwise))))
(define (hash-update hash key f #!optional otherwise) (hash-set hash key (f (hash-ref hash key otherwise))))
(define (hash-ref! hash key otherwise)
  (if (not (hash-has-key? hash key)) (hash-set! hash key (hash-ref hash key otherwise)))
  (hash-ref hash key))
(define (hash-remove! hash key) (hash-table-delete! (hash-entries (changeable hash 'hash-remove!)) key) #!unspecific)
(define (hash-remove hash key) (let ((new (successor hash 'hash-remove))) (hash-table-delete! (hash-entries new) key) new))
(define (hash-clear! hash) (for-each (lambda (key) (hash-remove! hash key)) (hash-keys hash)) #!unspecific)
(define (hash-count hash) (hash-table-size (hash-entries hash)))
(define (hash-empty? hash) (= (hash-count hash) 0))
(define (hash-keys hash) (map car (hash->list hash)))
(define (hash-values hash) (map cdr (hash->list hash)))
(define (hash-map hash f) (map-in-order (lambda (entry) (f (car entry) (cdr entry))) (hash->list hash)))
(define (hash-for-each hash f) (hash-map hash f) #!unspecific)
(define (hash-copy hash) (from-pairs (hash-kind hash) #t (hash->list hash)))

(define same-structure? equal?)

(define (equal? a b)
  (if (and (hash? a) (hash? b))
      (and (= (hash-count a) (hash-count b))
           (every (lambda (entry) (and (hash-has-key? b (car entry)) (equal? (cdr entry) (hash-ref b (car entry))))) (hash->list a)))
      (same-structure? a b)))

(define mmemq (mmember-by eq?))
(define mmemv (mmember-by eqv?))
(define mmember (mmember-by equal?))
(define massq (massoc-by eq?))
(define massv (massoc-by eqv?))
(define massoc (massoc-by equal?))
