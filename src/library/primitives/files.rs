//! Files, through the host. Each interpreter has its own current folder.

use super::control::environment;
use super::io::binary_input;
use super::{DONE, Primitive, action, optional, pure, truth};
use crate::dialect::LIBRARY;
use crate::fault::{Fault, Problem, Result, wrong_type};
use crate::host::{Entry, Host};
use crate::library::Runtime;
use crate::library::bundle::part;
use crate::library::port::{OutputFile, Port, Sink, input_of};
use crate::source::Source;
use crate::source::{self, Unreadable};
use crate::value::{Kind, Value};
use std::cell::RefCell;
use std::path::{Component, Path, PathBuf, is_separator};
use std::rc::Rc;

pub const TABLE: &[Primitive] = &[
    action("open-input-file", 1..=1, |rt, a| {
        let path = path(rt, a[0])?;
        let bytes = source::read_bytes(&*rt.host, &path).map_err(|why| refusal(rt, "open", &path, why))?;
        rt.heap.reserve(bytes.len(), 1)?;
        // Where CRLF is how lines end, a program expects to see it as one newline.
        let text = source::decode_characters(&bytes);
        let source =
            Source::new(&path.display().to_string(), &if cfg!(windows) { text.replace("\r\n", "\n") } else { text });
        Ok(Port::reading(source, rt.dialect, &description(&*rt.host, &path)).into_value(&mut rt.heap))
    }),
    action("open-binary-input-file", 1..=1, |rt, a| {
        let path = path(rt, a[0])?;
        let bytes = source::read_bytes(&*rt.host, &path).map_err(|why| refusal(rt, "open", &path, why))?;
        rt.heap.reserve(bytes.len(), 1)?;
        Ok(binary_input(rt, &bytes))
    }),
    action("open-output-file", 1..=2, |rt, a| create(rt, a, false)),
    action("open-binary-output-file", 1..=2, |rt, a| create(rt, a, true)),
    action("file-exists?", 1..=1, |rt, a| truth(rt.host.entry(&path(rt, a[0])?).is_some())),
    action("delete-file", 1..=1, |rt, a| {
        let path = path(rt, a[0])?;
        rt.host.delete(&path).map_err(|why| refusal(rt, "delete", &path, why.into())).and(DONE)
    }),
    action("pwd", 0..=0, |rt, _| pwd(rt)),
    action("cd", 1..=1, |rt, a| {
        let path = path(rt, a[0])?;
        let Some(folder) = rt.host.canonical(&path).filter(|path| rt.host.entry(path) == Some(Entry::Folder)) else {
            let why = if rt.host.entry(&path).is_some() { "Not a directory" } else { "No such directory" };
            return Err(Problem::Folder(why).with(&[as_written(rt, &name(a[0])?)]));
        };
        rt.files.folder = folder;
        pwd(rt)
    }),
    pure("pathname?", 1..=1, |_, a| truth(a[0].is(Kind::Pathname))),
    pure("->namestring", 1..=1, |rt, a| Ok(rt.heap.string(&name(a[0])?))),
    pure("%pathname", 1..=1, |rt, a| Ok(rt.heap.object(Kind::Pathname, a))),
    pure("%absolute?", 1..=1, |rt, a| truth(resolve(&*rt.host, Path::new(""), &name(a[0])?).has_root())),
    pure("%separator?", 1..=1, |_, a| truth(a[0].as_char().is_some_and(is_separator))),
    // The drive or the server and share that a name starts with, on Windows.
    pure("%drive", 1..=1, |rt, a| {
        let name = name(a[0])?;
        let drive = Path::new(&name).components().next().filter(|first| matches!(first, Component::Prefix(_)));
        Ok(rt.heap.string(&drive.map(|drive| drive.as_os_str().to_string_lossy()).unwrap_or_default()))
    }),
    action("%program-pathname", 1..=1, |rt, a| {
        Ok(input_of(a[0])?.source.path.as_ref().map_or(Value::FALSE, |path| pathname(rt, &rt.host.absolute(path))))
    }),
    action("%open-program", 1..=1, |rt, a| rt.open_program(a[0])),
    action("%open-part", 1..=1, |rt, a| {
        let source = part(&name(a[0])?).ok_or_else(|| wrong_type(a[0]))?;
        Ok(Port::reading(source, &LIBRARY, "").into_value(&mut rt.heap))
    }),
    // What tells its file from any other.
    action("%program-path", 1..=1, |rt, a| {
        let source = input_of(a[0])?.source.clone();
        let path = source.path.as_ref().and_then(|path| rt.host.canonical(path));
        Ok(rt.heap.string(&path.map_or(source.name.clone(), |path| path.display().to_string())))
    }),
    action("%program-name", 1..=1, |rt, a| {
        let source = input_of(a[0])?.source.clone();
        let (path, here) = (Path::new(&source.name), rt.host.absolute(&rt.files.folder.join(".")));
        let short: PathBuf = path.strip_prefix(here).unwrap_or(path).components().collect();
        // Windows takes either slash, and this one keeps a transcript the same everywhere.
        Ok(rt.heap.string(&short.display().to_string().replace(std::path::MAIN_SEPARATOR, "/")))
    }),
    action("%read-form", 2..=2, |rt, a| Ok(rt.read_form(a[0], environment(a[1])?)?.unwrap_or(Value::FALSE))),
    action("%announces-loads?", 0..=0, |rt, _| truth(rt.dialect.announces_loads)),
];

pub fn name(value: Value) -> Result<String> {
    value
        .unpack(Kind::Pathname)
        .map_or(value, |[name]| name)
        .to_text()
        .ok_or_else(|| wrong_type(value).by("merge-pathnames"))
}

/// Joins a name to a folder, where `~/` is the user's home.
pub fn resolve(host: &dyn Host, folder: &Path, name: &str) -> PathBuf {
    let in_home = name.strip_prefix('~').and_then(|rest| rest.strip_prefix(is_separator));
    in_home.and_then(|rest| Some(host.home()?.join(rest))).unwrap_or_else(|| folder.join(name))
}

/// A name for a message: as the program gave it, but for `~/`.
pub fn as_written(runtime: &mut Runtime, name: &str) -> Value {
    runtime.memory.heap.string(&resolve(&*runtime.host, Path::new(""), name).display().to_string())
}

pub fn path(runtime: &Runtime, value: Value) -> Result<PathBuf> {
    Ok(resolve(&*runtime.host, &runtime.files.folder, &name(value)?))
}

pub fn description(host: &dyn Host, path: &Path) -> String {
    format!(" for file: {:?}", host.absolute(path))
}

pub fn refusal(runtime: &mut Runtime, verb: &'static str, path: &Path, why: Unreadable) -> Fault {
    let why = match why {
        Unreadable::Io(error) if error.kind() == std::io::ErrorKind::NotFound => Unreadable::Missing,
        other => other,
    };
    Problem::File(verb, why.to_string())
        .with(&[runtime.memory.heap.string(&runtime.host.absolute(path).display().to_string())])
}

fn pwd(runtime: &mut Runtime) -> Result {
    let folder = runtime.host.absolute(&runtime.files.folder.join(".")).join("");
    Ok(pathname(runtime, &folder))
}

fn pathname(runtime: &mut Runtime, path: &Path) -> Value {
    let name = runtime.heap.string(&path.display().to_string());
    runtime.heap.object(Kind::Pathname, &[name])
}

fn create(runtime: &mut Runtime, arguments: &[Value], is_binary: bool) -> Result {
    let (path, appends) = (path(runtime, arguments[0])?, optional(arguments, 1).is_some_and(Value::is_true));
    runtime.files.flush(&mut runtime.memory.heap, false)?;
    let file = runtime.host.create(&path, appends).map_err(|why| refusal(runtime, "open", &path, why.into()))?;
    let name = runtime.host.absolute(&path).display().to_string();
    let file = Rc::new(RefCell::new(OutputFile { name, file, buffer: Vec::new() }));
    runtime.files.written.push(file.clone());
    let port = Port::writing(Sink::File(file), &description(&*runtime.host, &path));
    Ok(Port { is_binary, ..port }.into_value(&mut runtime.heap))
}
