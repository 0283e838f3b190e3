//! The pictures. Each snapshot was looked at before it was accepted.

use crate::support::{Folder, Ran, run_file, sicp};
use unicode_width::UnicodeWidthStr;

fn drawn(program: &str) -> String {
    let ran = sicp(&["-q", "-e", program]);
    assert_eq!(ran.code, 0, "{}", ran.err);
    ran.out
}

fn svg(program: &str) -> String {
    let folder = Folder::new().with("a.scm", program);
    folder.run(&["-q", "a.scm"]).is(0, "");
    folder.read("p.svg")
}

#[test]
fn huffman_trees() {
    insta::assert_snapshot!(drawn(
        "(draw-huffman-tree (list (make-leaf '日本 1) sample-tree)) (draw-huffman-tree rock-tree)"
    ));
}

#[test]
fn shared_and_circular_pairs() {
    insta::assert_snapshot!(drawn(
        "(define x (list 'a '日本)) (draw-pairs (list 1 (list 2 (list 3 4)))) (draw-pairs (cons x x))
         (set-cdr! (cdr x) x) (draw-pairs x) (draw-pairs (cons-stream 1 (error \"forced\")))"
    ));
}

#[test]
fn pictures_fit_the_window_and_say_what_they_left_out() {
    let tree =
        "(load \"huffman-tools\") (draw-huffman-tree (heap-huffman-tree (map (lambda (i) (list i i)) (iota 2000))))";
    let tangle = "(let ((v (make-initialized-vector 40 list))) (vector-for-each (lambda (p) (set-car! p (vector-ref v (random 40))) (set-cdr! p (vector-ref v (random 40)))) v) (draw-pairs (vector->list v)))";
    for (program, note) in [
        (tree, "left"),
        ("(draw-pairs (iota 1000000))", "left"),
        (tangle, "left"),
        ("(draw-pairs (list (make-string 99 #\\日)))", "cut"),
        ("(paint wave)", ""),
    ] {
        for (columns, rows) in [(80, 24), (40, 30), (133, 60)] {
            let folder = Folder::new();
            let ran = Ran::from(
                folder
                    .command(&["-q", "--seed", "1", "-e", program])
                    .env("COLUMNS", columns.to_string())
                    .env("LINES", rows.to_string())
                    .output()
                    .unwrap(),
            );
            assert!(
                ran.prints(0, note).out.lines().all(|line| line.width() <= columns) && ran.out.lines().count() <= rows,
                "{columns}x{rows}:\n{}",
                ran.out
            );
        }
    }
}

#[test]
fn the_wrong_part_of_a_tree_is_named() {
    for (tree, part) in [
        ("5", "the argument is neither a leaf nor a code tree: 5"),
        ("(list (make-leaf 'a 1) '(leaf b) '(a b) 2)", "the right branch of the argument is a leaf, but"),
        ("(list sample-tree '(leaf b x))", "tree 2 of the list is a leaf whose weight is not a number"),
        ("'#0=(#0# (leaf a 1) (a) 1)", "the left branch of the argument contains itself"),
    ] {
        run_file(format!("(draw-huffman-tree {tree})")).complains(1, part);
    }
}

#[test]
fn text_stays_text_in_svg() {
    for program in [
        "(draw-pairs (list '|<b>&| \"</text>\") \"p.svg\")",
        "(draw-huffman-tree (make-code-tree (make-leaf '|<b>&| 1) (make-leaf \"</text>\" 1)) \"p.svg\")",
    ] {
        let svg = svg(program);
        assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>"));
        assert_eq!(svg.matches("</text>").count(), svg.matches("<text ").count());
    }
}

#[test]
fn painters_put_lines_where_the_book_says() {
    let line = "(define line (segments->painter (list (make-segment (make-vect 0 0) (make-vect 1 .5)))))";
    for (painter, points) in [
        ("line", "0.00,600.00 600.00,300.00"),
        ("(flip-vert line)", "0.00,0.00 600.00,300.00"),
        ("(flip-horiz line)", "600.00,600.00 0.00,300.00"),
        ("(rotate90 line)", "600.00,600.00 300.00,0.00"),
        ("(rotate180 line)", "600.00,0.00 0.00,300.00"),
        ("(rotate270 line)", "0.00,0.00 300.00,600.00"),
        ("(beside list line)", "300.00,600.00 600.00,300.00"),
        ("(below list line)", "0.00,300.00 600.00,150.00"),
        ("(lambda (frame) (draw-line (origin-frame frame) (edge2-frame frame)))", "0.00,600.00 0.00,0.00"),
    ] {
        let svg = svg(&format!("{line} (paint {painter} \"p.svg\")"));
        assert!(svg.contains(points) && svg.matches("<polyline").count() == 1, "{painter}: {svg}");
    }
}

#[test]
fn painters_use_the_learners_own_representation() {
    let own = "(define (make-vect x y) (lambda (pick) (pick x y)))
               (define (xcor-vect v) (v (lambda (x y) x))) (define (ycor-vect v) (v (lambda (x y) y)))
               (define (make-frame o a b) (vector b a o))
               (define (origin-frame f) (vector-ref f 2)) (define (edge1-frame f) (vector-ref f 1)) (define (edge2-frame f) (vector-ref f 0))
               (define (make-segment a b) (list b a)) (define start-segment cadr) (define end-segment car)";
    let picture = "(paint (beside (rotate90 wave) (segments->painter (list (make-segment (make-vect 0 0) (make-vect 1 1))))) \"p.svg\")";
    assert_eq!(svg(&format!("{own} {picture}")), svg(picture));
}

#[test]
fn sicp_pict_brings_its_names() {
    let program = "#lang sicp\n(#%require sicp-pict)\n(define (xcor-vect v) (vector-xcor v))\n(vector-ycor (vector-add (make-vect 1 2) (vector-scale 2 (make-vect 0 1))))\n(paint (superpose einstein mark-of-zorro))";
    assert!(
        run_file(program).prints(0, "4\n").out.contains(|character| ('\u{2801}'..='\u{28ff}').contains(&character))
    );
    run_file("#lang sicp\nvector-xcor").complains(1, "Unbound variable");
}

#[test]
fn trace_calls_shows_the_shape_of_a_process() {
    let program = "(define (f n) (if (= n 0) 1 (* n (f (- n 1))))) (define (g n a) (if (= n 0) a (g (- n 1) (* a n))))
                   (f 1) (trace-calls f) (trace-calls g) (f 2) (g 2 1) (untrace f) (f 2)";
    assert_eq!(drawn(program), "(f 2)\n  (f 1)\n    (f 0)\n    1\n  1\n2\n(g 2 1)\n(g 1 2)\n(g 0 2)\n2\n");
}
