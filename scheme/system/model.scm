;;; How the engine reaches the model evaluator, which is `scheme/model/evaluator.scm`.

;; Under --model the VM calls this for each top-level form.
(define (%run-on-model form no-arguments) ((%from "model/evaluator" 'run) form))

;; The frames that the bundled Huffman code made at the start are none of the user's business.
(define (%start-afresh) ((%from "model/environments" 'start-afresh!)))

;; For reports: the latest site in the user's code, and the procedure called there.
;; For pictures: the latest environment, and the latest site in any code.
(define %whereabouts (vector #f #f #f #f))
