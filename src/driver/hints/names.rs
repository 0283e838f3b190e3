//! Which name a learner may have meant by one that is unbound.

/// What other Lisps and other languages call some of our procedures and forms.
const OTHER_NAMES: [(&str, &str); 8] = [
    ("print println printf puts princ prn writeln displayln", "display"),
    ("defun def defn", "define"),
    ("progn", "begin"),
    ("setq", "set!"),
    ("mapcar", "map"),
    ("mod", "modulo"),
    ("pow", "expt"),
    ("len", "length"),
];

/// Names of Racket and of `sicp-pict` that learners use and we lack; and the starts of more.
const NOT_HERE: &str = "class new send make-object instantiate define/public thread semaphore-wait make-semaphore \
    regexp pregexp set mutable-set set-add set-member? list->set define/contract syntax-case datum->syntax group-by \
    read-eval-print-loop display-to-file file->lines with-handlers* raise-arguments-error define-logger plot \
    load-painter bitmap->painter picture->painter color->painter escher with-transformation";
const FAMILIES_NOT_HERE: [&str; 7] = ["for/", "for*/", "in-cycle", "regexp-", "bytes", "exn:", "match-"];

pub fn is_racket_name(name: &str) -> bool {
    NOT_HERE.split(' ').any(|other| other == name) || FAMILIES_NOT_HERE.iter().any(|start| name.starts_with(start))
}

pub fn other_name(name: &str) -> Option<&'static str> {
    OTHER_NAMES.iter().find(|(others, _)| others.split(' ').any(|other| other == name)).map(|&(_, ours)| ours)
}

/// Whether `typed` is likely to be a slip for `known`. There are a thousand names of ours, and some short one
/// is close to anything, so a name that `is_own` to the learner may be further off.
pub fn is_near(typed: &str, known: &str, is_own: bool) -> bool {
    let (typed, known) = (typed.to_lowercase(), known.to_lowercase());
    let (length, known_length) = (typed.chars().count(), known.chars().count());
    let most = if is_own && length >= 10 { 2 } else { 1 };
    if length.abs_diff(known_length) > most {
        return false;
    }
    // `sum2` is no slip for `sum1`, nor `y-point` for `x-point`.
    let skeleton = |name: &str| -> String {
        name.split('-')
            .filter(|word| word.len() > 1)
            .flat_map(str::chars)
            .filter(|letter| !letter.is_ascii_digit())
            .collect()
    };
    let is_replacement = strsim::hamming(&typed, &known) == Ok(1);
    let shortest = match (is_own, is_replacement) {
        (true, false) => 3,
        (true, true) | (false, false) => 5,
        (false, true) => 7,
    };
    typed == known
        || (length.max(known_length) >= shortest
            && strsim::osa_distance(&typed, &known) <= most
            && skeleton(&typed) != skeleton(&known))
}
