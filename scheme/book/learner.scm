;;; Help at the REPL. Most of it hands over to a part in `scheme/help` or `scheme/grading`.

(define (help #!optional name) ((%from "help/help" 'help) name))
(define (apropos text) ((%from "help/help" 'apropos) text))
(define (borrow . names) ((%from "help/borrow" 'borrow) names))
(define (grade exercise) ((%from "grading/grader" 'grade) exercise))

(define (reload)
  (if (%last-file) (load (%last-file)) (error "No file has been loaded yet; use (load \"name.scm\") first.")))

;;; For `sicp grade`

(define (%grade-files exercise . files) ((%from "grading/grader" 'grade-files) exercise files))
(define (%exercise-numbers) ((%from "grading/grader" 'exercise-numbers)))
(define (%list-exercises) ((%from "grading/grader" 'list-exercises)))
(define (%show-progress . results) ((%from "grading/grader" 'show-progress) results))

;;; For the web page

(define (%page-job name . arguments) (apply (%from "page/jobs" (string->symbol name)) arguments))
