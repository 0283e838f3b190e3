;;; What Scheme tells the web page: a kind and its fields, all as texts. `web/src/protocol.ts` reads them.
;;;
;;;   picture   who svg
;;;   walk      steps-or-frames              begins a run that can be walked through
;;;   moment    caption svg piece ...        one point of it; every second piece of its code is at work
;;;   remark    text                         a note under it
;;;   exercise  number section names
;;;   symbol    label count code fixed-code  a row of the Huffman view
;;;   forest    merges-done merges caption
;;;   tree      new-or-old svg
;;;   bits      huffman fixed-length their-count its-count summary

(%export show)

(define (show . fields)
  (fresh-line)
  (%show (map string fields)))
