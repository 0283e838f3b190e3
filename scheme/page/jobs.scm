;;; What the web page asks of Scheme. The arguments are texts.

(%use "pictures/text" "page/show")

(define most-lines 1000)

(define (exercises)
  (for-each (lambda (exercise) (apply show 'exercise exercise)) ((%from "grading/grader" 'exercise-rows))))

(define (huffman text merges) ((%from "page/huffman" 'show-huffman) text (string->number merges)))

(define (steps text order)
  (let* ((port (open-input-string text))
         (expression (read port)))
    (cond ((eof-object? expression) (error "Type an expression to step through, or end the program with one."))
          ((not (eof-object? (read port))) (error "Steps are shown for one expression at a time."))
          (else ((%from "views/steps" 'trace-steps) expression (list (string->symbol order) most-lines))))))

(define (frames-of-text text) ((%from "page/frames" 'walk-frames) (open-input-string text)))

(define (frames-of-file file)
  (let ((port (%open-program file)))
    (%enter-program port)
    (%with-dynamic '%loading port (lambda () ((%from "page/frames" 'walk-frames) port)))))
