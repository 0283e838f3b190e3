//! The world outside, in a browser: its clock, and files that live in memory.
//!
//! What a program writes never reaches the editor's files. It hides them until the session ends.

use crate::protocol::File;
use sicp_scheme::host::{Entry, Host, Screen};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

const MOST_WRITTEN_BYTES: usize = 4 << 20;
const MOST_WRITTEN_FILES: usize = 100;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Milliseconds since 1970, by a clock that never goes back.
    pub safe fn now() -> f64;
    /// A number from 0 up to 1.
    safe fn random() -> f64;
}

/// A path as the page names files: from the root, with no `.` or `..`.
pub fn name_of(path: &Path) -> String {
    let mut name = PathBuf::new();
    for part in path.components() {
        match part {
            Component::Normal(part) => name.push(part),
            Component::ParentDir => _ = name.pop(),
            _ => {}
        }
    }
    name.display().to_string()
}

#[derive(Default)]
struct Disk {
    opened: Vec<File>,
    written: BTreeMap<String, Vec<u8>>,
    changed: BTreeSet<String>,
}

#[derive(Clone)]
pub struct Browser {
    disk: Rc<RefCell<Disk>>,
    started: f64,
    columns: usize,
}

impl Browser {
    pub fn new(opened: Vec<File>, columns: usize) -> Browser {
        Browser { disk: Rc::new(Disk { opened, ..Disk::default() }.into()), started: now(), columns }
    }

    pub fn set_opened(&self, files: Vec<File>) {
        self.disk.borrow_mut().opened = files;
    }

    /// The names and contents of the files that have been written since the last call.
    pub fn take_changed(&self) -> Vec<(String, Vec<u8>)> {
        let Disk { written, changed, .. } = &mut *self.disk.borrow_mut();
        std::mem::take(changed)
            .into_iter()
            .filter_map(|name| written.get(&name).cloned().map(|bytes| (name, bytes)))
            .collect()
    }

    pub fn contents(&self, name: &str) -> Option<Vec<u8>> {
        let disk = self.disk.borrow();
        let opened = || Some(disk.opened.iter().find(|file| file.name == name)?.text.clone().into_bytes());
        disk.written.get(name).cloned().or_else(opened)
    }
}

impl Host for Browser {
    fn uptime(&self) -> Duration {
        Duration::try_from_secs_f64((now() - self.started) / 1000.0).unwrap_or_default()
    }

    fn calendar(&self) -> Duration {
        Duration::try_from_secs_f64(now() / 1000.0).unwrap_or_default()
    }

    /// A worker cannot block. Whoever sleeps looks at the clock, and comes back until it is time.
    fn sleep(&self, _: Duration) {}

    fn seed(&self) -> u64 {
        random().to_bits()
    }

    fn arguments(&self) -> Vec<String> {
        vec!["sicp".to_owned()]
    }

    fn variables(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    fn screen(&self) -> Screen {
        Screen { columns: self.columns, is_graphic: true, ..Screen::PLAIN }
    }

    fn home(&self) -> Option<PathBuf> {
        None
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        Path::new("/").join(name_of(path))
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.entry(path).map(|_| self.absolute(path))
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        let (disk, name) = (self.disk.borrow(), name_of(path));
        let names = || disk.opened.iter().map(|file| &file.name).chain(disk.written.keys());
        if names().any(|other| *other == name) {
            return Some(Entry::File);
        }
        (name.is_empty() || names().any(|other| Path::new(other).starts_with(&name))).then_some(Entry::Folder)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Cursor::new(self.contents(&name_of(path)).ok_or(ErrorKind::NotFound)?)))
    }

    fn create(&self, path: &Path, appends: bool) -> io::Result<Box<dyn Write>> {
        let name = name_of(path);
        if self.entry(path) == Some(Entry::Folder) {
            return Err(ErrorKind::IsADirectory.into());
        }
        let old = self.contents(&name).filter(|_| appends).unwrap_or_default();
        let mut disk = self.disk.borrow_mut();
        if disk.written.len() >= MOST_WRITTEN_FILES && !disk.written.contains_key(&name) {
            return Err(io::Error::other(format!("on this page a program may write {MOST_WRITTEN_FILES} files")));
        }
        disk.written.insert(name.clone(), old);
        disk.changed.insert(name.clone());
        Ok(Box::new(Writer { disk: self.disk.clone(), name }))
    }

    fn delete(&self, path: &Path) -> io::Result<()> {
        let was_written = self.disk.borrow_mut().written.remove(&name_of(path)).is_some();
        match self.entry(path) {
            _ if was_written => Ok(()),
            Some(_) => Err(io::Error::other("it is open in the editor")),
            None => Err(ErrorKind::NotFound.into()),
        }
    }
}

struct Writer {
    disk: Rc<RefCell<Disk>>,
    name: String,
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut disk = self.disk.borrow_mut();
        if disk.written.values().map(Vec::len).sum::<usize>() + bytes.len() > MOST_WRITTEN_BYTES {
            return Err(io::Error::other(format!("on this page a program may write {} MiB", MOST_WRITTEN_BYTES >> 20)));
        }
        disk.changed.insert(self.name.clone());
        disk.written.get_mut(&self.name).ok_or(ErrorKind::NotFound)?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
