;;; `grade`, and the Scheme side of `sicp grade`: loading an untidy file, finding the answer, and saying how it did.

(%use "pictures/text" "pictures/layout" "help/borrow" "grading/limits" "grading/checks")
(%export grade grade-files exercise-numbers exercise-rows list-exercises show-progress)

;; Milliseconds for each form of a file. After a few that never end, the rest get less.
(define form-patience 1000)
(define short-patience 100)
(define most-waits 3)

(define most-calls-shown 12)

(define chapters
  '((#\1 "grading/chapter-1")
    (#\2 "grading/chapter-2" "grading/symbols" "grading/huffman")
    (#\3 "grading/chapter-3" "grading/streams")))

(define (find-exercise number)
  (let ((parts (and (not (string-null? number)) (assv (string-ref number 0) chapters))))
    (if parts (for-each %part (cdr parts)))
    (find (lambda (exercise) (string=? (exercise-number exercise) number)) (exercises))))

(define (all-exercises)
  (for-each %part (append-map cdr chapters))
  (sort (exercises) (lambda (a b) (< (rank a) (rank b)))))

(define (rank exercise)
  (let ((number (exercise-number exercise)))
    (+ (* 1000 (string->number (string-head number 1))) (string->number (string-tail number 2)))))

(define (exercise-numbers) (map exercise-number (all-exercises)))

;;; What the book gives

;; The names of each section whose built-in or bundled meaning is not the book's there.
(define ambiguous-names '(("2.3.3" left-branch right-branch adjoin-set) ("3.3.2" make-queue) ("3.3.4" make-queue)))

;; Calls (use supply supplied), where (supply name) defines a name from the shelf and (supplied) lists those.
(define (with-supplies exercise use)
  (define supplied '())
  (define (supply name)
    (let ((new (supply! name (exercise-section exercise) #t (filter symbol? (exercise-names exercise)))))
      (set! supplied (append supplied (map car new)))
      (pair? new)))
  (use supply (lambda () supplied)))

(define (to-replace exercise)
  (let ((row (assoc (exercise-section exercise) ambiguous-names)))
    (filter (lambda (name) (and (learners name) (not (own? name)))) (if row (cdr row) '()))))

;;; Judging

;; The name under which the learner has an answer, or false. Racket's users may keep the book's capitals.
(define (answer-name name)
  (define (answer? name)
    (and (own? name)
         (or (not (procedure? (learners name))) (compound-procedure? (learners name)) (not (eq? (%procedure-name (learners name)) name)))))
  (find answer? (list name (string->symbol (string-upcase (symbol->string name))))))

(define (missing-lines name)
  (let ((similar (find (lambda (own) (and (not (eq? own name)) (substring? (string name) (string own)))) (own-names))))
    (list (string "  You have not defined `" name "`."
                  (if (environment-bound? (nearest-repl/environment) name) " One that comes with sicp does not count." ""))
          (and similar (string "hint: if `" similar "` is your answer, add (define " name " " similar ")")))))

(define (failure-lines failure)
  (let* ((calls (failure-calls failure))
         (hidden (max 0 (- (length calls) most-calls-shown))))
    `(,(and (> hidden 0) (string "  ; after " (counted hidden "earlier call") ":"))
      ,@(append-map (lambda (call) (map (lambda (line) (string "  " line)) (text-lines (car (fitted-text call (- (window-columns) 2))))))
                    (list-tail calls hidden))
      ,(and (failure-got failure) (string "  gave:   " (failure-got failure)))
      ,(string "  wanted: " (failure-wanted failure))
      ,(and (failure-hint failure) (string "hint: " (failure-hint failure))))))

;; Whether it passes, and the lines that say so. One that is false is no line.
(define (verdict exercise supply)
  (let* ((names (filter symbol? (exercise-names exercise)))
         (missing (remove answer-name names))
         (result (and (null? missing)
                      (run-checks (exercise-body exercise) (map (lambda (name) (cons name (answer-name name))) names) supply)))
         (title (string "Exercise " (exercise-number exercise))))
    (cond ((number? result) (list #t (string title " passes all " result " checks.")))
          (result (cons* #f (string title " fails.") (failure-lines result)))
          (else (cons* #f (string title " fails.") (append-map missing-lines missing))))))

(define (report verdict supplied notes)
  (write-lines (filter string? (cdr verdict)))
  (write-lines (footnotes (cons (and (pair? supplied) (cons "Supplied from the book:" (listed (map string supplied)))) notes)))
  (car verdict))

(define (grade number)
  (define here (nearest-repl/environment))
  (if (not (string? number)) (error "grade takes a string, as in (grade \"2.20\"), since the number 2.20 is 2.2. Not" number))
  (let* ((exercise (or (find-exercise number) (error "There is no grader for this exercise; sicp grade --list shows those there are:" number)))
         (replaced (map (lambda (name) (cons name (learners name))) (to-replace exercise))))
    (with-supplies exercise
      (lambda (supply supplied)
        (define (take-back)
          (for-each (lambda (name) (%forget! here name)) (supplied))
          (for-each (lambda (old) (if (%bundled? (cdr old)) (environment-define here (car old) (cdr old)))) replaced))
        (let ((verdict (dynamic-wind (lambda () (for-each supply (map car replaced))) (lambda () (verdict exercise supply)) take-back)))
          (report verdict (supplied) '())
          #!unspecific)))))

;;; Files

;; Loads every form that will load. Gives a text for each that will not.
(define (load-leniently files supply before)
  (define troubles '())
  (define waits 0)
  (define (survive where thunk)
    (let ((outcome (limited (if (< waits most-waits) form-patience short-patience) supply thunk)))
      (if (memq (outcome-trouble outcome) '(time depth memory)) (set! waits (+ waits 1)))
      (if (not (outcome-value? outcome)) (set! troubles (cons (string where " gave " (outcome-text outcome)) troubles)))
      outcome))
  (define (loader port environment)
    (let next ((unread 0))
      (let ((read (survive (%program-name port) (lambda () (%read-form port environment)))))
        (cond ((not (outcome-value? read)) (if (< unread 100) (next (+ unread 1))))
              ((outcome-value read) => (lambda (form) (survive (or (%where form) "a form") form) (next 0)))))))
  (for-each (lambda (file)
              (let ((port (%open-program file)))
                (%enter-program port)
                (before)
                (%with-dynamic '%loader loader
                  (lambda () (%with-dynamic '%loading port (lambda () (loader port (nearest-repl/environment))))))))
            files)
  (reverse troubles))

(define (grade-files number files)
  (let ((exercise (find-exercise number)))
    (with-supplies exercise
      (lambda (supply supplied)
        (let* ((troubles (load-leniently files supply (lambda () (for-each supply (lset-difference eq? (to-replace exercise) (supplied))))))
               (verdict (verdict exercise supply)))
          (report verdict
                  (remove own? (delete-duplicates (supplied)))
                  (append (map (lambda (trouble) (string "Passed over: " trouble)) (list-head troubles (min 3 (length troubles))))
                          (list (and (> (length troubles) 3) (string "Passed over: " (counted (- (length troubles) 3) "more form")))))))))))

;;; Lists

(define (exercise-rows)
  (map (lambda (exercise)
         (list (exercise-number exercise) (exercise-section exercise) (join (map string (exercise-names exercise)) ", ")))
       (all-exercises)))

(define (list-exercises)
  (write-lines (map (lambda (row) (string (string-pad-right (first row) 6) "§" (second row) "  " (third row))) (exercise-rows))))

;; `results` holds in turn a number, a file, and "pass" or "fail".
(define (show-progress results)
  (define rows (unfold null? (lambda (rest) (list-head rest 3)) cdddr results))
  (define (rows-of exercise) (filter (lambda (row) (string=? (first row) (exercise-number exercise))) rows))
  (define (passes? exercise) (any (lambda (row) (string=? (third row) "pass")) (rows-of exercise)))
  (define (fails? exercise) (and (pair? (rows-of exercise)) (not (passes? exercise))))
  (define (section-of exercise) (string-head (exercise-section exercise) 3))
  (define (line title . cells) (apply string (string-pad-right title 8) (map (lambda (cell) (string-pad-left (string cell) 7)) cells)))
  (define (tally title exercises)
    (let ((passed (count passes? exercises)) (failed (count fails? exercises)))
      (string (line title passed failed (- (length exercises) passed failed)) "  "
              (make-string (quotient (* 20 passed) (length exercises)) #\█)
              (make-string (- 20 (quotient (* 20 passed) (length exercises))) #\·))))
  (let ((all (all-exercises)))
    (write-lines
     `(,(line "Section" "pass" "fail" "to do")
       ,@(map (lambda (name) (tally (string "§" name) (filter (lambda (exercise) (string=? (section-of exercise) name)) all)))
              (delete-duplicates (map section-of all)))
       ,(tally "All" all)
       ,@(map (lambda (exercise) (string (exercise-number exercise) " fails: " (second (last (rows-of exercise)))))
              (filter fails? all))))
    (not (any fails? all))))
