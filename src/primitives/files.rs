//! Files, and finding the one that `load` means. Each interpreter has its own current folder.

use super::control::environment;
use super::io::binary_input;
use super::{DONE, Primitive, action, optional, pure, truth};
use crate::dialect::Notation;
use crate::fault::{Fault, Problem, Result, wrong_type};
use crate::library::LOADABLE;
use crate::port::{OutputFile, Port, Sink, input_of};
use crate::runtime::Runtime;
use crate::syntax::Source;
use crate::syntax::source::{self, Unreadable};
use crate::value::{Kind, Value};
use std::cell::RefCell;
use std::fs::OpenOptions;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub const TABLE: &[Primitive] = &[
    action("open-input-file", 1..=1, |rt, a| {
        let path = path(rt, a[0])?;
        let bytes = source::read_bytes(&path).map_err(|why| refusal(rt, "open", &path, why))?;
        rt.heap.reserve(bytes.len(), 1)?;
        let source = Source::new(&path.display().to_string(), &source::decode_characters(&bytes));
        Ok(rt.port(Port::reading(source, rt.dialect, &description(&path))))
    }),
    action("open-binary-input-file", 1..=1, |rt, a| {
        let path = path(rt, a[0])?;
        let bytes = source::read_bytes(&path).map_err(|why| refusal(rt, "open", &path, why))?;
        rt.heap.reserve(bytes.len(), 1)?;
        Ok(binary_input(rt, &bytes))
    }),
    action("open-output-file", 1..=2, |rt, a| create(rt, a, false)),
    action("open-binary-output-file", 1..=2, |rt, a| create(rt, a, true)),
    action("file-exists?", 1..=1, |rt, a| truth(path(rt, a[0])?.exists())),
    action("delete-file", 1..=1, |rt, a| {
        let path = path(rt, a[0])?;
        std::fs::remove_file(&path).map_err(|why| refusal(rt, "delete", &path, why.into())).and(DONE)
    }),
    action("pwd", 0..=0, |rt, _| pwd(rt)),
    action("cd", 1..=1, |rt, a| {
        let path = path(rt, a[0])?;
        let Some(folder) = path.canonicalize().ok().filter(|path| path.is_dir()) else {
            let why = if path.exists() { "Not a directory" } else { "No such directory" };
            return Err(Problem::Folder(why).with(&[as_written(rt, &name(a[0])?)]));
        };
        rt.folder = folder;
        pwd(rt)
    }),
    pure("pathname?", 1..=1, |_, a| truth(a[0].is(Kind::Pathname))),
    pure("->namestring", 1..=1, |rt, a| Ok(rt.heap.string(&name(a[0])?))),
    pure("%pathname", 1..=1, |rt, a| Ok(rt.heap.object(Kind::Pathname, a))),
    pure("%absolute?", 1..=1, |_, a| truth(resolve(Path::new(""), &name(a[0])?).is_absolute())),
    action("%program-pathname", 1..=1, |rt, a| {
        Ok(input_of(a[0])?.source.path.as_ref().map_or(Value::FALSE, |path| pathname(rt, &absolute(path))))
    }),
    action("%open-program", 1..=1, |rt, a| open_program(rt, a[0])),
    action("%program-name", 1..=1, |rt, a| {
        let source = input_of(a[0])?.source.clone();
        let (path, here) = (Path::new(&source.name), absolute(&rt.folder.join(".")));
        Ok(rt
            .heap
            .string(&path.strip_prefix(here).unwrap_or(path).components().collect::<PathBuf>().display().to_string()))
    }),
    action("%read-form", 2..=2, |rt, a| Ok(rt.read_form(a[0], environment(a[1])?)?.unwrap_or(Value::FALSE))),
    action("%announces-loads?", 0..=0, |rt, _| truth(rt.announces_loads)),
];

fn name(value: Value) -> Result<String> {
    value
        .unpack(Kind::Pathname)
        .map_or(value, |[name]| name)
        .to_text()
        .ok_or_else(|| wrong_type(value).by("merge-pathnames"))
}

/// Joins a name to a folder, where `~/` is the user's home.
fn resolve(folder: &Path, name: &str) -> PathBuf {
    name.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| folder.join(name))
}

/// A name for a message: as the program gave it, but for `~/`.
fn as_written(runtime: &mut Runtime, name: &str) -> Value {
    runtime.heap.string(&resolve(Path::new(""), name).display().to_string())
}

pub fn path(runtime: &Runtime, value: Value) -> Result<PathBuf> {
    Ok(resolve(&runtime.folder, &name(value)?))
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

fn description(path: &Path) -> String {
    format!(" for file: {:?}", absolute(path))
}

pub fn refusal(runtime: &mut Runtime, verb: &'static str, path: &Path, why: Unreadable) -> Fault {
    let why = match why {
        Unreadable::Io(error) if error.kind() == std::io::ErrorKind::NotFound => Unreadable::Missing,
        other => other,
    };
    Problem::File(verb, why.to_string()).with(&[runtime.heap.string(&absolute(path).display().to_string())])
}

fn pwd(runtime: &mut Runtime) -> Result {
    let folder = absolute(&runtime.folder.join(".")).join("");
    Ok(pathname(runtime, &folder))
}

fn pathname(runtime: &mut Runtime, path: &Path) -> Value {
    let name = runtime.heap.string(&path.display().to_string());
    runtime.heap.object(Kind::Pathname, &[name])
}

fn create(runtime: &mut Runtime, arguments: &[Value], is_binary: bool) -> Result {
    let (path, appends) = (path(runtime, arguments[0])?, optional(arguments, 1).is_some_and(Value::is_true));
    runtime.flush_files(false)?;
    let file = OpenOptions::new().write(true).create(true).append(appends).truncate(!appends).open(&path);
    let file = file.map_err(|why| refusal(runtime, "open", &path, why.into()))?;
    let file =
        Rc::new(RefCell::new(OutputFile { name: absolute(&path).display().to_string(), file, buffer: Vec::new() }));
    runtime.output_files.push(file.clone());
    Ok(runtime.port(Port { is_binary, ..Port::writing(Sink::File(file), &description(&path)) }))
}

/// Like `open_program`, but a missing file is refused as MIT's `include` refuses it.
pub fn open_included(runtime: &mut Runtime, wanted: Value, folds_case: bool) -> Result {
    let path = path(runtime, wanted)?;
    let port = open_program(runtime, wanted).map_err(|fault| match fault.0.problem {
        Problem::File("find", _) => refusal(runtime, "open", &path, Unreadable::Missing),
        _ => fault,
    })?;
    input_of(port)?.cursor.dialect.folds_case = folds_case;
    Ok(port)
}

/// Looks beside the file that is being loaded, then in the current folder, then among the bundled files.
fn open_program(runtime: &mut Runtime, wanted: Value) -> Result {
    let name = name(wanted)?;
    // MIT takes the 81 of "e-2.81" for a file type, and Racket adds none at all.
    let adds_type =
        runtime.dialect.notation == Notation::Mit && !(runtime.is_mit && Path::new(&name).extension().is_some());
    let names: Vec<String> = [name.clone()].into_iter().chain(adds_type.then(|| format!("{name}.scm"))).collect();
    let key = runtime.symbol("%loading");
    let loading = runtime.dynamic_value(key).unwrap_or(Value::FALSE);
    let beside = input_of(loading)
        .ok()
        .filter(|_| runtime.loads_beside)
        .and_then(|input| Some(input.source.path.as_ref()?.parent()?.to_owned()));
    let places: Vec<PathBuf> = beside
        .iter()
        .chain([&runtime.folder])
        .flat_map(|folder| names.iter().map(|name| resolve(folder, name)))
        .collect();
    let bundled = LOADABLE.iter().find(|(file, _)| !runtime.is_mit && names.iter().any(|name| name == file));
    let source = match (
        places.iter().find(|path| path.is_file()),
        bundled,
        places.iter().find(|path| path.exists() && !runtime.is_mit),
    ) {
        (None, Some((file, text)), _) => Source::bundled(file, text),
        (Some(path), ..) | (.., Some(path)) => Source::open(path).map_err(|why| refusal(runtime, "load", path, why))?,
        _ => return Err(Problem::File("find", "File does not exist".to_owned()).with(&[as_written(runtime, &name)])),
    };
    Ok(runtime.program_port(source))
}
