;;; `load-option`, and the parts of MIT Scheme that are not there without X11.
;;;
;;; Outside --mit an option's procedures are there from the start. Under it they
;;; have no value until now: `src/library/primitives/absent.rs` lists them.

(define %loaded-options '())

;; Says what MIT says as it loads an option. A file in a list loads the rest of that list.
(define (%announce-files files)
  (for-each (lambda (file)
              (if (pair? file)
                  (%announcing-load (car file) (lambda () (%announce-files (cdr file))))
                  (%announcing-load file values)))
            files))

(define (%provide! . procedures)
  (for-each (lambda (procedure) (environment-define system-global-environment (%procedure-name procedure) procedure))
            procedures))

(define (%load-option! name)
  (case name
    ((hash-table rb-tree) #t)
    ((format)
     (%announce-files '("format.com"))
     (%provide! format))
    ((regular-expression)
     (%announce-files '("rgxcmp.com" "chrsyn.com" "regexp.com" "rexp.com"))
     (%provide! re-string-match re-string-search-forward re-match-start-index re-match-end-index re-match-extract))
    ((sos)
     (%announce-files '(("load.scm" "sos-unx.pkd" "geneqht.com" "generic.com" "genmult.com" "tvector.com" "recslot.com"
                         "slot.com" "class.com" "instance.com" "method.com" "printer.com" "macros.com")))
     (%install-generics!))
    (else #f)))

(define (load-option name #!optional no-error?)
  (cond ((memq name %loaded-options) name)
        ((%load-option! name) (set! %loaded-options (cons name %loaded-options)) name)
        ((or (default-object? no-error?) (not no-error?)) (error "Unknown option name:" name))
        (else #f)))

;;; Graphics. There is no type of device, so nothing is a device.

(define (enumerate-graphics-types) '())
(define (graphics-type-available? type) #f)
(define (graphics-device? object) #f)

(define (make-graphics-device #!optional type . options)
  (if (and type (not (default-object? type)))
      (error "Graphics type unknown:" type)
      (error "No graphics types supported.")))

(define (graphics-operation device . arguments) (%wrong-type device '%record-ref 1))
(define graphics-clear graphics-operation)
(define graphics-close graphics-operation)
(define graphics-draw-line graphics-operation)
(define graphics-draw-point graphics-operation)
(define graphics-set-coordinate-limits graphics-operation)
