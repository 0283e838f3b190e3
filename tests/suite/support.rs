//! Running the interpreter and the command.

use sicp_scheme::Interpreter;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_sicp");

pub fn project(path: &str) -> PathBuf {
    std::path::absolute(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The files of a project folder that have this extension. There must be some.
pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = project(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<PathBuf> = paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    assert!(!files.is_empty());
    files
}

#[track_caller]
pub fn value(scheme: &mut Interpreter, text: &str) -> String {
    scheme.eval(text).unwrap_or_else(|error| panic!("{text}: {error}")).to_string()
}

#[derive(Debug)]
pub struct Ran {
    pub out: String,
    pub err: String,
    pub code: i32,
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Ran {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            out: text(output.stdout),
            err: text(output.stderr),
            code: output.status.code().expect("killed by a signal"),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn is(&self, code: i32, out: &str) -> &Ran {
        assert_eq!((self.code, self.out.as_str()), (code, out), "{}", self.err);
        self
    }

    #[track_caller]
    pub fn complains(&self, code: i32, part: &str) -> &Ran {
        assert!(self.code == code && self.err.contains(part), "wanted {code} and {part:?}: {self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(&self, code: i32, part: &str) -> &Ran {
        assert!(self.code == code && self.out.contains(part), "wanted {code} and {part:?}: {self:#?}");
        self
    }
}

/// An empty folder to run the command in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(&self.0).env("SICP_HISTORY", self.path("history"));
        command.env_remove("COLUMNS").env_remove("LINES").env_remove("NO_COLOR");
        command
    }

    pub fn pipe(&self, arguments: &[&str], input: impl Into<Vec<u8>>) -> Ran {
        assert_cmd::Command::from_std(self.command(arguments)).write_stdin(input).output().unwrap().into()
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.pipe(arguments, "")
    }
}

pub fn sicp(arguments: &[&str]) -> Ran {
    Folder::new().run(arguments)
}

/// Runs a program as the file `a.scm`.
pub fn run_file(program: impl AsRef<[u8]>) -> Ran {
    Folder::new().with("a.scm", program).run(&["a.scm"])
}
