;;; Conditions and their types.
;;;
;;; The VM's conditions are objects of its own. Those that programs make are
;;; records of a type and details. The details of either kind are an association
;;; list, of its fields and of the circumstances in which it was signalled.

(define-fields %type name parent fields reporter)
(define-fields %condition label type details)

(define (make-condition-type name parent fields reporter)
  (if parent (%guarantee-type parent 'make-condition-type))
  (%record 'condition-type (string name) parent fields reporter))

(define (condition-type? object) (%record? object 'condition-type))

(define (%guarantee-type type who)
  (if (condition-type? type) type (%is-not type who "a condition type")))

(define (%lineage type)
  (if type (cons type (%lineage (%type.parent (%guarantee-type type 'condition-type/generalizations)))) '()))

(define (condition-type/generalizations type) (cdr (%lineage type)))
(define (condition-type/error? type) (pair? (memq condition-type:error (%lineage type))))

(define (condition-type/field-names type)
  (delete-duplicates (append-map %type.fields (reverse (%lineage type)))))

(define condition-type:serious-condition (%record 'condition-type "serious-condition" #f '() #f))
(define condition-type:warning (%record 'condition-type "warning" #f '() #f))
(define condition-type:simple-condition
  (%record 'condition-type "simple-condition" #f '(message irritants) 'message))
(define condition-type:simple-warning
  (%record 'condition-type "simple-warning" condition-type:warning '(message irritants) 'message))
(define condition-type:error (%record 'condition-type "error" condition-type:serious-condition '() #f))
(define condition-type:simple-error
  (%record 'condition-type "simple-error" condition-type:error '(message irritants) 'message))
(define condition-type:illegal-datum (%record 'condition-type "illegal-datum" condition-type:error '(datum) #f))
(define condition-type:wrong-type-datum
  (%record 'condition-type "wrong-type-datum" condition-type:illegal-datum '() #f))
(define condition-type:wrong-type-argument
  (%record 'condition-type "wrong-type-argument" condition-type:wrong-type-datum '(operator) #f))
(define condition-type:wrong-number-of-arguments
  (%record 'condition-type "wrong-number-of-arguments" condition-type:wrong-type-datum '(operands) #f))
(define condition-type:datum-out-of-range
  (%record 'condition-type "datum-out-of-range" condition-type:illegal-datum '() #f))
(define condition-type:bad-range-argument
  (%record 'condition-type "bad-range-argument" condition-type:datum-out-of-range '(operator) #f))
(define condition-type:inapplicable-object
  (%record 'condition-type "inapplicable-object" condition-type:illegal-datum '(operands) #f))
(define condition-type:arithmetic-error
  (%record 'condition-type "arithmetic-error" condition-type:error '(operator operands) #f))
(define condition-type:divide-by-zero
  (%record 'condition-type "divide-by-zero" condition-type:arithmetic-error '() #f))
(define condition-type:variable-error (%record 'condition-type "variable-error" condition-type:error '(location) #f))
(define condition-type:unbound-variable
  (%record 'condition-type "unbound-variable" condition-type:variable-error '() #f))
(define condition-type:unassigned-variable
  (%record 'condition-type "unassigned-variable" condition-type:variable-error '() #f))
(define condition-type:file-error (%record 'condition-type "file-error" condition-type:error '(filename) #f))
(define condition-type:file-operation-error
  (%record 'condition-type "file-operation-error" condition-type:file-error '() #f))

;; Carries an object that is no condition to the handlers that expect one.
(define %tunnel
  (%record 'condition-type "r7rs-tunnel" condition-type:error '(payload)
           (lambda (condition port)
             (format port "The object ~s was raised." (access-condition condition 'payload)))))

(define (%as-condition raised)
  (if (condition? raised) raised (make-condition %tunnel #f 'bound-restarts (list 'payload raised))))

;;; Conditions

(define (make-condition type continuation restarts properties)
  (%record 'condition (%type.name (%guarantee-type type 'make-condition)) type
           (cons* (cons '%continuation continuation)
                  (cons '%restarts (cond ((eq? restarts 'bound-restarts) (%restarts))
                                         ((condition? restarts) (condition/restarts restarts))
                                         (else restarts)))
                  (let pair-up ((rest properties))
                    (if (null? rest) '() (cons (cons (car rest) (cadr rest)) (pair-up (cddr rest))))))))

(define (condition-constructor type fields)
  (lambda (continuation restarts . contents)
    (if (not (= (length contents) (length fields))) (error "A condition needs one value for each of" fields))
    (make-condition type continuation restarts (append-map list fields contents))))

(define (condition-signaller type fields default-handler)
  (lambda contents
    (call/cc
     (lambda (continuation)
       (let ((condition (apply (condition-constructor type fields) continuation 'bound-restarts contents)))
         (signal-condition condition)
         (default-handler condition))))))

(define (condition/type condition)
  (if (%record? condition 'condition)
      (%condition.type condition)
      (case (%condition-type condition)
        ((#f) (%is-not condition 'condition/type "a condition"))
        ((wrong-type-argument) condition-type:wrong-type-argument)
        ((wrong-number-of-arguments) condition-type:wrong-number-of-arguments)
        ((bad-range-argument) condition-type:bad-range-argument)
        ((inapplicable-object) condition-type:inapplicable-object)
        ((divide-by-zero) condition-type:divide-by-zero)
        ((unbound-variable) condition-type:unbound-variable)
        ((unassigned-variable) condition-type:unassigned-variable)
        ((file-operation-error) condition-type:file-operation-error)
        ((parse-error) condition-type:error)
        (else condition-type:simple-error))))

(define (%has-type? object type) (and (condition? object) (memq type (%lineage (condition/type object)))))
(define (condition-predicate type) (lambda (object) (%has-type? object type)))
(define (condition/error? condition) (condition-type/error? (condition/type condition)))

(define (%note-circumstances! raised continuation call)
  (if (and (%condition-type raised) (null? (%condition-details raised)))
      (%set-condition-details!
       raised
       `((%continuation . ,continuation)
         (%restarts . ,(%restarts))
         ,@(if call `((operator . ,(car call)) (operands . ,(cdr call))) '())))))

(define (%detail condition key)
  (let ((entry (assq key (if (%record? condition 'condition)
                             (%condition.details condition)
                             (%condition-details condition)))))
    (and entry (cdr entry))))

(define (condition/continuation condition) (%detail condition '%continuation))
(define (condition/restarts condition) (list-copy (or (%detail condition '%restarts) '())))

(define (access-condition condition field)
  (let ((irritants (and (not (%record? condition 'condition)) (%condition-irritants condition))))
    (cond ((and (eq? field 'datum) (pair? irritants) (not (%from-error? condition))) (car irritants))
          ((not (memq field (condition-type/field-names (condition/type condition))))
           (%bad-range field 'condition-accessor))
          ((or (not irritants) (memq field '(operator operands))) (%detail condition field))
          ((eq? field 'message) (error-object-message condition))
          ((eq? field 'irritants) (error-object-irritants condition))
          (else (car irritants)))))

(define (condition-accessor type field)
  (lambda (condition)
    (if (not (%has-type? condition type)) (%is-not condition 'condition-accessor (string "a condition of type " type)))
    (access-condition condition field)))

(define (write-condition-report condition port)
  (if (%record? condition 'condition)
      (let ((reporter (any %type.reporter (%lineage (condition/type condition)))))
        (cond ((string? reporter) (write-string reporter port))
              ((eq? reporter 'message)
               (write-condition-report
                (apply %make-error (%detail condition 'message) (%detail condition 'irritants))
                port))
              (reporter (reporter condition port))
              (else (format port "undocumented condition of type ~s" (condition/type condition)))))
      (write-string (%condition-report condition) port)))

(define (condition/report-string condition)
  (call-with-output-string (lambda (port) (write-condition-report condition port))))

;;; R7RS's view of them

(define (error-object? object) (and (condition? object) (condition/error? object)))
(define (file-error? object) (eq? (%condition-type object) 'file-operation-error))
(define (read-error? object) (eq? (%condition-type object) 'parse-error))

(define (error-object-message condition)
  (if (%from-error? condition)
      (car (%condition-irritants condition))
      (condition/report-string condition)))

(define (error-object-irritants condition)
  (cond ((%from-error? condition) (list-copy (cdr (%condition-irritants condition))))
        ((condition? condition) '())
        (else (%is-not condition 'access-condition "a condition"))))
