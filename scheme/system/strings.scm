;;; Strings and symbols: what calls procedures, or need not be fast.

(define (string-map f text . more)
  (list->string (apply map f (string->list text) (map string->list more))))

(define (string-for-each f text . more)
  (apply for-each f (string->list text) (map string->list more))
  #t)

(define (string->vector text . range) (list->vector (apply string->list text range)))
(define (vector->string items . range) (list->string (apply vector->list items range)))
(define (string-null? text) (= (string-length text) 0))
(define (string-head text end) (substring text 0 end))
(define (string-tail text start) (substring text start))
(define symbol symbol-append)
(define (intern name) (string->symbol (string-foldcase name)))

(define (string-prefix? prefix text)
  (and (<= (string-length prefix) (string-length text))
       (string=? prefix (string-head text (string-length prefix)))))

(define (string-suffix? suffix text)
  (let ((start (- (string-length text) (string-length suffix))))
    (and (>= start 0) (string=? suffix (string-tail text start)))))

(define (%padding n filler) (make-string n (if (default-object? filler) #\space filler)))

(define (string-pad-left text width #!optional filler)
  (let ((extra (- (string-length text) width)))
    (if (< extra 0)
        (string-append (%padding (- extra) filler) text)
        (string-tail text extra))))

(define (string-pad-right text width #!optional filler)
  (let ((extra (- (string-length text) width)))
    (if (< extra 0)
        (string-append text (%padding (- extra) filler))
        (string-head text width))))

(define (string-search-all pattern text)
  (let ((width (string-length pattern)))
    (filter (lambda (start) (string=? pattern (substring text start (+ start width))))
            (iota (max 0 (- (string-length text) width -1))))))

(define (%trim characters keep?)
  (or (find-tail (if (default-object? keep?) (lambda (c) (not (char-whitespace? c))) keep?) characters)
      '()))

(define (string-trim-left text #!optional keep?) (list->string (%trim (string->list text) keep?)))
(define (string-trim-right text #!optional keep?) (list->string (reverse (%trim (reverse (string->list text)) keep?))))
(define (string-trim text #!optional keep?) (string-trim-right (string-trim-left text keep?) keep?))

(define (char-alphanumeric? character) (or (char-alphabetic? character) (char-numeric? character)))
(define (char-ascii? character) (< (char->integer character) 128))
(define (symbol>? a b) (symbol<? b a))
(define (string* items) (apply string items))
(define (substring? pattern text) (and (string-search-forward pattern text 0) #t))
(define (string-replace text old new) (string-map (lambda (c) (if (char=? c old) new c)) text))
(define (string-any test . texts) (apply any test (map string->list texts)))
(define (string-every test . texts) (apply every test (map string->list texts)))
(define (string-count test . texts) (apply count test (map string->list texts)))
(define (string-find-first-index test . texts) (apply list-index test (map string->list texts)))
(define (string-find-next-char text character) (string-search-forward (string character) text 0))

(define (string-find-previous-char text character)
  (let ((places (string-search-all (string character) text)))
    (and (pair? places) (last places))))

;; The value after `key` in a list of keywords and values.
(define (%option key options default)
  (cond ((null? options) default)
        ((eq? (car options) key) (cadr options))
        (else (%option key (cddr options) default))))

(define (string-splitter . options)
  (let* ((delimiter (%option 'delimiter options char-whitespace?))
         (ends? (if (char? delimiter) (lambda (c) (char=? c delimiter)) delimiter)))
    (lambda (text)
      (let split ((characters (string->list text)))
        (if (null? characters)
            '()
            (receive (word rest) (break ends? characters)
              (let ((later (if (null? rest) '() (split (cdr rest)))))
                (if (and (null? word) (%option 'allow-runs? options #t))
                    later
                    (cons (list->string word) later)))))))))

(define (string-joiner* . options)
  (lambda (texts)
    (string* (let ((pieces (append-map (lambda (text)
                                         (list (%option 'infix options "") (%option 'prefix options "")
                                               text (%option 'suffix options "")))
                                       texts)))
               (if (null? pieces) '() (cdr pieces))))))

(define (string-joiner . options) (lambda texts ((apply string-joiner* options) texts)))

(define (string-concatenate texts) (apply string-append texts))
