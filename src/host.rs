//! The world outside an interpreter: clocks, files and the process's environment.
//!
//! No layer below `cli` reaches any of them except through a [`Host`], so the same engine runs where
//! there is no operating system. The console is not here: its text goes in and out through `driver`.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, UNIX_EPOCH};

/// What a path leads to.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    File,
    Folder,
    /// A device or a pipe.
    Other,
}

/// Where the console's text is shown.
#[derive(Clone, Copy)]
pub struct Screen {
    pub columns: usize,
    pub rows: usize,
    pub has_colour: bool,
    /// Whether it takes pictures as SVG, and runs as moments to walk through.
    pub is_graphic: bool,
}

impl Screen {
    pub const PLAIN: Screen = Screen { columns: 80, rows: 50, has_colour: false, is_graphic: false };
}

pub trait Host {
    /// The time since some moment near the interpreter's start. It never goes back.
    fn uptime(&self) -> Duration;
    /// The time since 1970.
    fn calendar(&self) -> Duration;
    fn sleep(&self, time: Duration);
    /// A number that differs from run to run.
    fn seed(&self) -> u64;

    fn arguments(&self) -> Vec<String>;
    fn variables(&self) -> Vec<(String, String)>;
    fn screen(&self) -> Screen;

    fn home(&self) -> Option<PathBuf>;
    fn absolute(&self, path: &Path) -> PathBuf;
    /// The absolute path of something that exists, with no links and no `..` in it.
    fn canonical(&self, path: &Path) -> Option<PathBuf>;
    fn entry(&self, path: &Path) -> Option<Entry>;
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;
    fn create(&self, path: &Path, appends: bool) -> io::Result<Box<dyn Write>>;
    fn delete(&self, path: &Path) -> io::Result<()>;
}

/// The operating system.
pub struct System {
    started: Instant,
    screen: fn() -> Screen,
}

impl System {
    pub fn with_screen(screen: fn() -> Screen) -> System {
        System { started: Instant::now(), screen }
    }
}

impl Default for System {
    fn default() -> System {
        System::with_screen(|| Screen::PLAIN)
    }
}

impl Host for System {
    fn uptime(&self) -> Duration {
        self.started.elapsed()
    }

    fn calendar(&self) -> Duration {
        UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn sleep(&self, time: Duration) {
        std::thread::sleep(time);
    }

    fn seed(&self) -> u64 {
        fastrand::u64(..)
    }

    fn arguments(&self) -> Vec<String> {
        std::env::args_os().map(|word| word.to_string_lossy().into()).collect()
    }

    fn variables(&self) -> Vec<(String, String)> {
        std::env::vars_os()
            .map(|(name, value)| (name.to_string_lossy().into(), value.to_string_lossy().into()))
            .collect()
    }

    fn screen(&self) -> Screen {
        (self.screen)()
    }

    fn home(&self) -> Option<PathBuf> {
        std::env::home_dir()
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        // On Windows the standard form starts with \\?\, and takes no / after that.
        dunce::canonicalize(path).ok()
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        Some(match path.metadata().ok()? {
            found if found.is_file() => Entry::File,
            found if found.is_dir() => Entry::Folder,
            _ => Entry::Other,
        })
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(File::open(path)?))
    }

    fn create(&self, path: &Path, appends: bool) -> io::Result<Box<dyn Write>> {
        Ok(Box::new(OpenOptions::new().write(true).create(true).append(appends).truncate(!appends).open(path)?))
    }

    fn delete(&self, path: &Path) -> io::Result<()> {
        std::fs::remove_file(path)
    }
}
