;;; Racket's `struct`. An instance is a record, with the fields of its supertype first.

(%export struct define-struct struct-copy)

(define-record-type description (describe type name fields parent transparent?) #f
  (type description-type)
  (name description-name)
  (fields description-fields)
  (parent description-parent)
  (transparent? description-transparent?))

;; By record type, and by constructor, since that bears the name.
(define descriptions (make-strong-eqv-hash-table))

(define (description-of key) (hash-table-ref/default descriptions key #f))

(define (new-struct name own-fields parent-constructor transparent?)
  (let* ((parent (and parent-constructor
                      (or (description-of parent-constructor) (error "sicp can only extend a struct of your own, in" name))))
         (fields (append (if parent (description-fields parent) '()) own-fields))
         (description (describe (%record-type name fields transparent?) name fields parent transparent?)))
    (hash-table-set! descriptions (description-type description) description)
    description))

(define (registered description constructor)
  (hash-table-set! descriptions constructor description)
  constructor)

(define (instance? object description)
  (let up ((own (description-of (%type-of-record object))))
    (and own (or (eq? own description) (up (description-parent own))))))

(define (field-index description field)
  (- (length (description-fields description)) 1
     (list-index (lambda (other) (eq? other field)) (reverse (description-fields description)))))

(define (checked object description who) (if (instance? object description) object (%wrong-type object who)))

(define (construct description values)
  (if (not (= (length values) (length (description-fields description))))
      (error (string "The struct " (description-name description) " has the fields") (description-fields description)))
  (apply %record (description-type description) values))

(define (struct-values object) (map (lambda (index) (%record-ref object index)) (iota (length (%record-field-names object)))))

;; For the printer: the name and the values of a transparent instance, or false.
(define (transparent-parts object)
  (let ((description (description-of (%type-of-record object))))
    (and description (description-transparent? description) (cons (description-name description) (struct-values object)))))

;; For `match`: the values that an instance has as one of the constructor's type, or false.
(define (values-as constructor object)
  (let ((description (or (description-of constructor) (error "sicp's match does not have this kind of pattern:" constructor))))
    (and (instance? object description) (list-head (struct-values object) (length (description-fields description))))))

(define (definitions name parent fields options constructor rename)
  (define (word . parts) (apply symbol (%strip-aliases parts)))
  (define type (word 'struct: name))
  (define (has? option options) (memq option (%strip-aliases options)))
  (define (field-name field) (if (pair? field) (car field) field))
  (define (field-definitions field)
    (let ((getter (word name '- (field-name field))) (setter (word 'set- name '- (field-name field) '!)))
      (define (place who) `((,(rename 'checked) object ,type ',who) (,(rename 'field-index) ,type ',(field-name field))))
      `((,(rename 'define) (,getter object) (,(rename '%record-ref) ,@(place getter)))
        ,@(if (or (has? '#:mutable options) (and (pair? field) (has? '#:mutable field)))
              `((,(rename 'define) (,setter object value) (,(rename '%record-set!) ,@(place setter) value)))
              '()))))
  (for-each (lambda (option)
              (if (not (memq option '(#:mutable #:transparent #:prefab))) (error "sicp's struct does not have the option" option)))
            (%strip-aliases options))
  `(,(rename 'begin)
    (,(rename 'define) ,type
     (,(rename 'new-struct) ',name ',(map field-name fields) ,parent ,(and (or (has? '#:transparent options) (has? '#:prefab options)) #t)))
    (,(rename 'define) ,name
     (,(rename 'registered) ,type (,(rename 'named-lambda) (,name . values) (,(rename 'construct) ,type values))))
    ,@(if constructor `((,(rename 'define) ,(word constructor name) ,name)) '())
    (,(rename 'define) (,(word name '?) object) (,(rename 'instance?) object ,type))
    ,@(append-map field-definitions fields)))

(define (expand-struct form rename compare)
  (if (list? (third form))
      (definitions (second form) #f (third form) (cdddr form) #f rename)
      (definitions (second form) (third form) (fourth form) (cddddr form) #f rename)))

(define (expand-define-struct form rename compare)
  (let ((name (second form)))
    (definitions (if (pair? name) (car name) name) (and (pair? name) (cadr name)) (third form) (cdddr form) 'make- rename)))

(define-syntax struct (er-macro-transformer expand-struct))
(define-syntax define-struct (er-macro-transformer expand-define-struct))

(define-syntax struct-copy
  (syntax-rules ()
    ((_ name object (field value) ...)
     (let ((copy (%copy-record (checked object (description-of name) 'struct-copy))))
       (%record-set! copy (field-index (description-of name) 'field) value) ...
       copy))))
