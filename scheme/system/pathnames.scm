;;; Pathnames. One holds just its name, and is taken apart when asked.

(define (->pathname name) (if (pathname? name) name (%pathname (->namestring name))))
(define (pathname=? a b) (string=? (->namestring a) (->namestring b)))

;; The index after the last `character` in a text, or 0.
(define (%after-last character text)
  (+ 1 (or (string-find-previous-char text character) -1)))

(define (directory-namestring name)
  (string-head (->namestring name) (%after-last #\/ (->namestring name))))

(define (file-namestring name)
  (string-tail (->namestring name) (%after-last #\/ (->namestring name))))

(define (directory-pathname name) (->pathname (directory-namestring name)))

(define (pathname-as-directory name)
  (->pathname (if (string-null? (file-namestring name)) name (string-append (->namestring name) "/"))))

(define (pathname-type name)
  (let* ((file (file-namestring name))
         (start (%after-last #\. file)))
    (and (< 1 start (string-length file)) (string-tail file start))))

(define (pathname-name name)
  (let ((file (file-namestring name)))
    (cond ((pathname-type name) (string-head file (- (%after-last #\. file) 1)))
          ((string-null? file) #f)
          (else file))))

(define (pathname-directory name)
  (let ((folder (directory-namestring name)))
    (and (not (string-null? folder))
         (cons (if (string-prefix? "/" folder) 'absolute 'relative)
               (map (lambda (part) (cond ((string=? part "..") 'up) ((string=? part ".") 'here) (else part)))
                    ((string-splitter 'delimiter #\/) folder))))))

(define (%assemble-pathname folder name type)
  (->pathname (string folder (or name "") (if type "." "") (or type ""))))

(define (pathname-new-type name type) (%assemble-pathname (directory-namestring name) (pathname-name name) type))

(define (merge-pathnames name #!optional defaults)
  (let ((defaults (if (default-object? defaults) (pwd) defaults))
        (folder (directory-namestring name)))
    (%assemble-pathname (if (%absolute? folder) folder (string-append (directory-namestring defaults) folder))
                        (or (pathname-name name) (pathname-name defaults))
                        (or (pathname-type name) (pathname-type defaults)))))

(define working-directory-pathname pwd)
(define set-working-directory-pathname! cd)

(define (with-working-directory-pathname name thunk)
  (let ((other name))
    (define (swap!)
      (let ((here (pwd)))
        (cd other)
        (set! other here)))
    (dynamic-wind swap! thunk swap!)))

(define (current-load-pathname)
  (let ((port (%dynamic-ref '%loading #f)))
    (or (and port (%program-pathname port))
        (error "No file being loaded."))))
