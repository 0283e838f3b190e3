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
