;;; The picture language.
