;;; Writing SVG, and choosing between that and the terminal.
;;;
;;; Text goes in only through `svg-text!`, which escapes it. A position is a pair of x and y, in pixels.

(%use "pictures/text")
(%export column-size row-size ink accent faint paper tint
         make-svg svg-height svg-reach! svg-text! svg-line! svg-arrow! svg-dot! svg-circle! svg-box! svg->string
         check-picture-file show-picture)

;; A character cell, for a monospaced font of 14 pixels with a little to spare.
(define column-size 9)
(define row-size 18)
(define margin 14)

(define ink "#1f2937")
(define accent "#1d4ed8")
(define faint "#6b7280")
(define paper "#f3f4f6")
(define tint "#dbeafe")

(define-record-type svg (new-svg body width height) #f
  (body svg-body)
  (width svg-width set-svg-width!)
  (height svg-height set-svg-height!))

(define (make-svg) (new-svg (open-output-string) 0 0))

(define (svg-reach! svg x y)
  (set-svg-width! svg (max (svg-width svg) x))
  (set-svg-height! svg (max (svg-height svg) y)))

(define (decimal x)
  (let ((hundredths (round->exact (* 100 (abs x)))))
    (string-append (if (and (< x 0) (> hundredths 0)) "-" "")
                   (number->string (quotient hundredths 100))
                   (if (< (remainder hundredths 100) 10) ".0" ".")
                   (number->string (remainder hundredths 100)))))

(define (emit! svg . pieces)
  (for-each (lambda (piece) (write-string (if (number? piece) (decimal piece) piece) (svg-body svg)))
            pieces))

(define (escape text)
  (define (escaped character)
    (case character
      ((#\&) "&amp;")
      ((#\<) "&lt;")
      ((#\>) "&gt;")
      ((#\") "&quot;")
      ;; XML cannot hold these at all.
      (else (if (or (char<? character #\space) (memv character '(#\xfffe #\xffff))) "\xfffd;" (string character)))))
  (apply string-append (map escaped (string->list text))))

;; `anchor` says which part of the text is at x: its start, middle or end. Browsers keep its spaces only if it asks itself.
(define (svg-text! svg x y anchor colour text)
  (let ((length (* (width text) column-size)))
    (svg-reach! svg (+ x (case anchor ((start) length) ((middle) (/ length 2)) (else 0))) (+ y (/ row-size 2)))
    (emit! svg "<text x=\"" x "\" y=\"" (+ y 5) "\" text-anchor=\"" (string anchor) "\" fill=\"" colour
           "\" stroke=\"none\" xml:space=\"preserve\">" (escape text) "</text>\n")))

(define (spell-points svg points)
  (join (map (lambda (point)
               (svg-reach! svg (car point) (cdr point))
               (string-append (decimal (car point)) "," (decimal (cdr point))))
             points)
        " "))

(define (stroke colour) (if (default-object? colour) "" (string-append " stroke=\"" colour "\"")))

(define (svg-line! svg corners #!optional colour)
  (emit! svg "<polyline points=\"" (spell-points svg corners) "\"" (stroke colour) "/>\n"))

;; A line with an arrowhead at its last corner. Its last stretch is level or upright.
(define (svg-arrow! svg corners #!optional colour)
  (define (sign x) (cond ((> x 0) 1) ((< x 0) -1) (else 0)))
  (let* ((tip (last corners))
         (before (last (except-last-pair corners)))
         (dx (sign (- (car tip) (car before))))
         (dy (sign (- (cdr tip) (cdr before)))))
    (define (behind back side)
      (cons (+ (car tip) (* back (- dx)) (* side dy)) (- (cdr tip) (* back dy) (* side dx))))
    (svg-line! svg (append (except-last-pair corners) (list (behind 4 0))) colour)
    (emit! svg "<polygon points=\"" (spell-points svg (list tip (behind 8 -3.5) (behind 8 3.5)))
           "\" fill=\"" (if (default-object? colour) ink colour) "\" stroke=\"none\"/>\n")))

(define (svg-circle! svg x y radius fill)
  (svg-reach! svg (+ x radius) (+ y radius))
  (emit! svg "<circle cx=\"" x "\" cy=\"" y "\" r=\"" radius "\" fill=\"" fill "\"/>\n"))

(define (svg-dot! svg x y) (svg-circle! svg x y 2.5 ink))

;; With a colour, its border is dashed in that colour.
(define (svg-box! svg x y width height fill #!optional colour)
  (svg-reach! svg (+ x width) (+ y height))
  (emit! svg "<rect x=\"" x "\" y=\"" y "\" width=\"" width "\" height=\"" height "\" rx=\"3\" fill=\"" fill "\""
         (stroke colour) (if (default-object? colour) "" " stroke-dasharray=\"4 3\"") "/>\n"))

;; The notes go under the drawing. One that is false is no note.
(define (svg->string svg notes #!optional thickness)
  (for-each (lambda (line) (svg-text! svg 0 (+ (svg-height svg) 15) 'start ink (string-tail line 2)))
            (footnotes notes (max 80 (quotient (round->exact (svg-width svg)) column-size))))
  (let ((width (ceiling->exact (+ (svg-width svg) (* 2 margin))))
        (height (ceiling->exact (+ (svg-height svg) (* 2 margin)))))
    (string "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" width "\" height=\"" height
            "\" viewBox=\"0 0 " width " " height "\">\n"
            "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
            "<g transform=\"translate(" margin " " margin ")\" fill=\"none\" stroke=\"" ink
            "\" stroke-width=\"" (decimal (if (default-object? thickness) 1.2 thickness))
            "\" stroke-linecap=\"round\" font-family=\"monospace\" font-size=\"14\">\n"
            (get-output-string (svg-body svg))
            "</g>\n</svg>\n")))

;; The last argument of a picture, which may be left out.
(define (check-picture-file who file)
  (if (not (or (default-object? file) (string? file) (pathname? file))) (%is-not file who "a file name")))

;; Writes the lines that (as-lines) gives. A file or the web page gets the text that (as-svg) gives.
(define (show-picture who file as-lines as-svg)
  (check-picture-file who file)
  (cond ((not (default-object? file)) (%save-svg file (as-svg)))
        ((graphic?) ((%from "page/show" 'show) 'picture who (as-svg)))
        (else (write-lines (as-lines)))))
