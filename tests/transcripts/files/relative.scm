(with-working-directory-pathname (directory-namestring (current-load-pathname)) (lambda () (load "e-2.1.scm") (file-namestring (current-load-pathname))))
