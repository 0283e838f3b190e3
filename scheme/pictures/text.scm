;;; Text that is measured in columns, and the window that it must fit.

(%export width blanks shorten shortened? label join text-lines listed counted
         window-columns window-rows graphic? styled footnotes write-lines trace-line)

(define width %text-width)

(define (blanks count) (make-string (max count 0) #\space))

(define (shorten text columns)
  (if (<= (width text) columns)
      text
      (let fit ((end 0) (used 0))
        (let ((used (+ used (width (string (string-ref text end))))))
          (if (< used columns)
              (fit (+ end 1) used)
              (string-append (string-head text end) "…"))))))

(define (shortened? text) (and (> (string-length text) 1) (substring? "…" text)))

;; A value as `write` prints it, in at most that many columns.
(define (label value columns)
  (shorten (%written-within value (+ (* 8 (max columns 0)) 8)) columns))

(define (join texts separator)
  (if (null? texts)
      ""
      (apply string-append (cdr (append-map (lambda (text) (list separator text)) texts)))))

(define (text-lines text) ((string-splitter 'delimiter #\newline) text))

;; Pieces with a comma after each but the last.
(define (listed pieces)
  (if (null? (cdr pieces)) pieces (cons (string (car pieces) ",") (listed (cdr pieces)))))

(define (counted count noun) (string count " " noun (if (= count 1) "" "s")))

;; No picture can be drawn in less, whatever the window says.
(define (window-columns) (max 20 (min (%screen 'columns) 500)))
(define (window-rows) (max 10 (min (%screen 'rows) 200)))

;; Whether output goes to the web page, which draws what a terminal can only spell.
(define (graphic?) (and (%screen 'graphic) (eq? (current-output-port) (%console))))

;; `style` is the number by which terminals know it.
(define (styled style text)
  (if (and (%screen 'colour) (eq? (current-output-port) (%console)))
      (string "\x1b;[" style "m" text "\x1b;[0m")
      text))

;; Notes as comment lines that fit the window. Each is a text, a list of pieces not to break, or false for none.
(define (footnotes notes #!optional columns)
  (define room (if (default-object? columns) (window-columns) columns))
  (define (add word lines)
    (if (<= (+ (width (car lines)) 1 (width word)) room)
        (cons (string-append (car lines) " " word) (cdr lines))
        (cons (string-append "; " (shorten word (- room 2))) lines)))
  (append-map (lambda (note) (if note (reverse (fold add '(";") (if (string? note) ((string-splitter) note) note))) '()))
              notes))

(define (write-lines lines)
  (fresh-line)
  (for-each (lambda (line) (write-string (string-append line "\n"))) lines))

;; A line of `trace-calls`. Past the middle of the window, a number stands for further indentation.
(define (trace-line level value)
  (let* ((deepest (quotient (window-columns) 4))
         (margin (if (<= level deepest)
                     (blanks (* 2 level))
                     (string (blanks (* 2 deepest)) "[" level "] "))))
    (write-lines (list (string-append margin (label value (- (window-columns) (width margin))))))))
