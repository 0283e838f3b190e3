//! What is different on Windows. `.ci/windows` runs these under Wine.

use crate::support::{Folder, sicp};

fn shows(expression: &str, value: &str) {
    sicp(&["-e", expression]).is(0, &format!("{value}\n"));
}

#[test]
fn pathnames_have_drives_and_either_separator() {
    shows(
        r#"(map pathname-name '("C:\\a.b\\one.scm" "C:two.scm" "a/b\\three" "C:\\"))"#,
        r#"("one" "two" "three" #f)"#,
    );
    shows(r#"(pathname-directory "C:\\a/b\\c.scm")"#, r#"(absolute "a" "b")"#);
    shows(r#"(pathname-directory "\\\\server\\share\\a\\c.scm")"#, r#"(absolute "a")"#);
    shows(r#"(pathname-directory "..\\a\\c.scm")"#, r#"(relative up "a")"#);
    shows(r#"(->namestring (merge-pathnames "b" "D:\\x\\a.scm"))"#, r#""D:\\x\\b.scm""#);
    shows(r#"(->namestring (merge-pathnames "C:/b" "D:\\x\\a.scm"))"#, r#""C:/b.scm""#);
}

#[test]
fn files_load_by_any_spelling_of_their_path() {
    let folder = Folder::new().with("учёба/作業 1/a.scm", "(load \"../b\")\r\n").with("учёба/b.scm", "(display 1)\r\n");
    let whole = folder.path("учёба\\作業 1\\a.scm").display().to_string();
    for name in ["учёба\\作業 1\\a.scm", "учёба/作業 1/A.SCM", &whole, &whole.replace('\\', "/")] {
        folder.run(&["-q", name]).is(0, "1");
        folder.run(&["-q", "-e", &format!("(load {name:?})")]).is(0, "1");
    }
    folder
        .run(&["-q", "-e", r#"(cd "учёба") (load "作業 1/a") (display (string-head (->namestring (pwd)) 3))"#])
        .is(0, &format!("1{}", &whole[..3]));
    let at_home = folder.command(&["-q", "-e", r#"(load "~\\учёба\\b")"#]).env("USERPROFILE", folder.path("")).output();
    assert_eq!(at_home.unwrap().stdout, b"1");
}

#[test]
fn lines_end_in_crlf_and_variables_have_no_case() {
    let folder = Folder::new().with("data.txt", "one\r\ntwo\r\n");
    folder.run(&["-e", r#"(call-with-input-file "data.txt" read-line)"#]).is(0, "\"one\"\n");
    folder.pipe(&["-e", "(read-line)"], "one\r\ntwo\r\n").is(0, "\"one\"\n");
    shows(r#"(string? (get-environment-variable "sicp_History"))"#, "#t");
}

#[test]
fn a_star_stands_for_files() {
    Folder::new().with("a.scm", "(display 1)").with("b.scm", "(display 2)").run(&["*.scm"]).is(0, "12");
}
