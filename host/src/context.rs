//! A command's surroundings: where its results and warnings go, and which files it has read.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use serde::Serialize;
use wfm_router::internal::printable;

use crate::failure::{Failure, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub(crate) json: bool,
    pub(crate) quiet: bool,
    /// The real paths of the files read so far, which no output may replace.
    inputs: Arc<Mutex<Vec<PathBuf>>>,
}

impl Context {
    pub(crate) fn new(json: bool, quiet: bool) -> Self {
        Self { json, quiet, ..Self::default() }
    }

    fn inputs(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.inputs.lock().expect("nothing panics while it is held")
    }

    /// From now on, no output may replace the file at `path`.
    pub(crate) fn protect(&self, path: &Path) {
        self.inputs().extend(path.canonicalize());
    }

    /// Lets an output replace it after all.
    pub(crate) fn release(&self, path: &Path) {
        let real = path.canonicalize().ok();
        self.inputs().retain(|input| Some(input) != real.as_ref());
    }

    /// Whether the file with this real path is protected.
    pub(crate) fn protects(&self, real: &Path) -> bool {
        self.inputs().iter().any(|input| input == real)
    }

    /// Prints a command's result: `document` under `--json`, and otherwise `text`.
    pub(crate) fn result(
        &self,
        document: &impl Serialize,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        match self.json {
            true => self.print(serde_json::to_string(document).map_err(Failure::new)? + "\n"),
            false => self.print(text()),
        }
    }

    /// Writes to standard output. A reader that has gone away, as `head` does, is no error.
    pub(crate) fn print(&self, bytes: impl AsRef<[u8]>) -> Result<()> {
        let mut out = io::stdout().lock();
        match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::new(format_args!("cannot write to standard output: {error}")))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn warn(&self, message: impl Display) {
        if !self.quiet {
            to_stderr("warning", &message);
        }
    }

    pub(crate) fn error(&self, failure: &Failure) {
        to_stderr("error", failure);
    }
}

/// There is nowhere to report a failure of standard error.
fn to_stderr(kind: &str, message: &dyn Display) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string()));
}
