;;; Pathnames. One holds just its name, and is taken apart when asked.

(define (->pathname name) (if (pathname? name) name (%pathname (->namestring name))))
(define (pathname=? a b) (string=? (->namestring a) (->namestring b)))

(define (%file-start name)
  (let ((text (->namestring name)) (drive (string-length (%drive name))))
    (do ((start (string-length text) (- start 1)))
        ((or (<= start drive) (%separator? (string-ref text (- start 1)))) start))))

(define (directory-namestring name) (string-head (->namestring name) (%file-start name)))
(define (file-namestring name) (string-tail (->namestring name) (%file-start name)))

(define (directory-pathname name) (->pathname (directory-namestring name)))

(define (pathname-as-directory name)
  (->pathname (if (string-null? (file-namestring name)) name (string-append (->namestring name) "/"))))

(define (pathname-type name)
  (let* ((file (file-namestring name))
         (start (+ 1 (or (string-find-previous-char file #\.) -1))))
    (and (< 1 start (string-length file)) (string-tail file start))))

(define (pathname-name name)
  (let ((file (file-namestring name)))
    (cond ((pathname-type name) (string-head file (string-find-previous-char file #\.)))
          ((string-null? file) #f)
          (else file))))

(define (pathname-directory name)
  (let ((folder (string-tail (directory-namestring name) (string-length (%drive name)))))
    (and (not (string-null? folder))
         (cons (if (%separator? (string-ref folder 0)) 'absolute 'relative)
               (map (lambda (part) (cond ((string=? part "..") 'up) ((string=? part ".") 'here) (else part)))
                    ((string-splitter 'delimiter %separator?) folder))))))

(define (%assemble-pathname folder name type)
  (->pathname (string folder (or name "") (if type "." "") (or type ""))))

(define (pathname-new-type name type) (%assemble-pathname (directory-namestring name) (pathname-name name) type))

(define (merge-pathnames name #!optional defaults)
  (let ((defaults (if (default-object? defaults) (pwd) defaults))
        (folder (directory-namestring name)))
    (%assemble-pathname (if (or (%absolute? folder) (not (string-null? (%drive folder))))
                            folder
                            (string-append (directory-namestring defaults) folder))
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
