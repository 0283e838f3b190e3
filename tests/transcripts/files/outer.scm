(load "files/inner.scm") (display "outer") (double 2)
