//! Running the program as a user would, in a folder of its own.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;
use wait4::Wait4;

/// An empty working folder, which is removed when this is dropped.
pub struct Sandbox {
    program: PathBuf,
    folder: TempDir,
}

/// A finished process.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
    /// From start to end.
    pub wall: Duration,
    /// The most memory that was resident.
    pub peak_bytes: u64,
}

/// A [`Sandbox`] for the program that was built with this test or benchmark.
#[macro_export]
macro_rules! sandbox {
    () => {
        $crate::Sandbox::new(env!("CARGO_BIN_EXE_wfm-under-test"))
    };
}

impl Sandbox {
    /// Use [`sandbox!`].
    pub fn new(program: &str) -> Self {
        Self { program: program.into(), folder: TempDir::new().unwrap() }
    }

    /// A path inside it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Puts a file into it.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    /// The text of a file in it.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program, ready to start here with the blank-separated `words`.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.current_dir(self.folder.path()).args(words.split_whitespace()).stdin(Stdio::null());
        command
    }

    /// Runs the program with the blank-separated `words`.
    pub fn run(&self, words: &str) -> Run {
        Run::of(&mut self.command(words))
    }

    /// Runs the program with `words`, and `path` as its last argument.
    pub fn run_on(&self, words: &str, path: impl AsRef<OsStr>) -> Run {
        Run::of(self.command(words).arg(path))
    }
}

impl Run {
    /// Runs any command to its end.
    pub fn of(command: &mut Command) -> Self {
        let [out, err] = [(); 2].map(|()| tempfile::tempfile().unwrap());
        command.stdout(out.try_clone().unwrap()).stderr(err.try_clone().unwrap());
        // On Linux a child's peak starts from its parent's, unless that is reset.
        let _ = fs::write("/proc/self/clear_refs", "5");
        let started = Instant::now();
        #[allow(clippy::zombie_processes, reason = "wait4 waits for it")]
        let used = command.spawn().unwrap().wait4().unwrap();
        let wall = started.elapsed();
        let text = |mut file: File| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
            String::from_utf8_lossy(&bytes).into_owned()
        };
        let (status, peak_bytes) = (used.status.code(), used.rusage.maxrss);
        Self { status, out: text(out), err: text(err), wall, peak_bytes }
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "stdout: {}\nstderr: {}", self.out, self.err);
        self
    }

    /// Asserts exit status 2, and an error that has each of `parts`.
    #[track_caller]
    pub fn refused(self, parts: &[&str]) {
        let run = self.exits(2);
        parts.iter().for_each(|part| assert!(run.err.contains(part), "no {part:?} in {}", run.err));
    }

    /// Standard output, which must be one JSON document.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.err))
    }
}
