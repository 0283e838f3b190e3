(display "before") (vector-ref (vector) 0)
