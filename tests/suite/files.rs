//! Files as people save them.

use crate::support::{Folder, run_file};

const PROGRAM: &str = "; a comment\n(define (f x)\n  (list x \"two\nlines\"))\n(f 1)\n";
const RESULT: &str = ";Value: (1 \"two\\nlines\")\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let marked = format!("\u{feff}{PROGRAM}");
    let commented = |encoding: &'static encoding_rs::Encoding, comment: &str| {
        encoding.encode(&PROGRAM.replace("a comment", comment)).0.into_owned()
    };
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PROGRAM, u16::to_le_bytes),
        PROGRAM.replace('\n', "\r\n").into_bytes(),
        PROGRAM.replace('\n', "\r").into_bytes(),
        commented(encoding_rs::GBK, "霍夫曼编码树"),
        commented(encoding_rs::SHIFT_JIS, "ハフマン符号の表"),
        commented(encoding_rs::WINDOWS_1252, "arbre codé"),
        PROGRAM.replace(' ', "\u{a0}").into_bytes(),
        PROGRAM.replace(' ', "\u{3000}").into_bytes(),
        format!("\x0c\n{PROGRAM}\x0c\x1a").into_bytes(),
        format!("#!/usr/bin/env sicp\n{PROGRAM}").into_bytes(),
    ] {
        let folder = Folder::new().with("mes exercices/é 2.scm", &bytes);
        folder.run(&["mes exercices/é 2.scm"]).is(0, RESULT);
        folder.run(&["-e", "(load \"mes exercices/é 2\") (length (f 1))"]).is(0, "2\n");
    }
    run_file(utf16("\u{feff};; notes\r\n\r\n#lang sicp\r\n'Kept", u16::to_le_bytes)).is(0, "Kept\n");
    Folder::new().pipe(&[], utf16(&marked, u16::to_le_bytes)).prints(0, RESULT);
}

#[test]
fn what_is_not_program_text_is_named() {
    for (contents, cause) in [
        (&b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0"[..], "binary file"),
        (b"#reader(lib\"read.ss\"\"wxme\")WXME0108 ## \n#|\n", "DrRacket's graphical format"),
        (b"{\\rtf1\\ansi (car x)}", "rich text"),
    ] {
        run_file(contents).complains(2, cause);
        Folder::new().with("b.scm", contents).run(&["-e", "(load \"b.scm\")"]).complains(1, cause);
    }
    Folder::new().with("sub/a.scm", "1").run(&["sub"]).complains(2, "it is a folder");
    run_file("").is(0, "");
}

#[test]
fn one_stray_byte_does_not_spoil_the_rest() {
    run_file([b"; caf\xe9\n", "(display \"naïve →\")".as_bytes()].concat()).is(0, "naïve →");
}

#[test]
fn a_data_file_has_the_line_ends_of_its_system() {
    let program = "(string-length (read-string 9 (open-input-file \"d\")))";
    Folder::new().with("d", "a\r\nb").run(&["-e", program]).is(0, if cfg!(windows) { "3\n" } else { "4\n" });
}

#[test]
fn a_picture_replaces_only_a_picture() {
    let folder = Folder::new().with("ex.scm", "(define x 1)");
    for draw in ["draw-pairs '(1)", "draw-huffman-tree sample-tree", "paint wave"] {
        folder.run(&["-e", &format!("({draw} \"ex.scm\")")]).complains(1, "is not an SVG picture");
        folder.run(&["-e", &format!("({draw} \"a.svg\")")]).is(0, "");
    }
    assert_eq!(folder.read("ex.scm"), "(define x 1)");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    let folder = Folder::new().with("a.scm", "1 ; => 1");
    let run = |arguments: &[&str]| {
        let full = std::fs::File::create("/dev/full").unwrap();
        crate::support::Ran::from(folder.command(arguments).stdout(full).output().unwrap())
    };
    for arguments in [&["-e", "(display 1)"][..], &["a.scm"], &["check", "a.scm"], &["--mit"], &["--help"]] {
        run(arguments).complains(1, "cannot write to standard output: No space left on device");
    }
    for rest in ["", "(close-port p)", "(set! p 0) (gc-flip)", "(exit)"] {
        let program = format!("(define p (open-output-file \"/dev/full\")) (write 1 p) {rest}");
        folder.run(&["-e", &program]).complains(1, "No space left on device");
    }
}
