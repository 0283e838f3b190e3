;;; Parts: the bundled files that few programs need, each read whole at its first use.
;;;
;;; A part has an environment of its own under the library's, so its names are
;;; plain, and no program can reach or change them. It starts by saying which
;;; parts it uses, and which of its names others may have.

(define %parts (%make-table #t))

(define-syntax %export
  (syntax-rules ()
    ((_ name ...) (define %exports '(name ...)))))

(define-syntax %use
  (syntax-rules ()
    ((_ part ...) (begin (%import-part! (the-environment) part) ...))))

;; A part counts only once it is all there, so Ctrl-C cannot leave half of one.
(define (%part name)
  (hash-table-intern! %parts name
    (lambda ()
      (let ((port (%open-part name))
            (environment (%make-environment %library)))
        (do ((form (%read-form port environment) (%read-form port environment)))
            ((not form) environment)
          (form))))))

(define (%from part name) (environment-lookup (%part part) name))

(define (%import-part! environment part)
  (for-each (lambda (name) (%import! environment name (%part part) name))
            (%from part '%exports)))
