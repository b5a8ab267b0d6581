//! A file that a command will write.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use wfm_figures::Format;

use crate::context::Context;
use crate::failure::{Failure, Result};

/// Make it before long work, so that a path that cannot be written is found first.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    /// As the user wrote it.
    path: PathBuf,
    /// The file that a link leads to, which is the one to replace. `None` for a device or a pipe,
    /// which is written in place.
    real: Option<PathBuf>,
}

impl Context {
    /// An output that is none of the files read so far.
    pub(crate) fn output(&self, path: &Path) -> Result<Output> {
        let output = Output::new(path)?;
        if output.real.as_ref().is_some_and(|real| self.protects(real)) {
            let name = path.display();
            return Err(format!("{name} is an input of this command; write to another file").into());
        }
        Ok(output)
    }

    /// Makes a folder for results, and checks that files can be written in it.
    pub(crate) fn folder(&self, path: &Path) -> Result<()> {
        fs::create_dir_all(path).and_then(|()| beside(&path.join("probe")).map(drop)).map_err(
            |error| {
                let (path, kind) = (path.display(), error.kind());
                Failure::new(format_args!(
                    "cannot write into {path}: {kind}; name a folder that you may write to"
                ))
            },
        )
    }

    /// An output for a picture, with the format that its name asks for.
    pub(crate) fn picture(&self, path: &Path) -> Result<(Output, Format)> {
        let unknown = || {
            format!("cannot tell the format of {}; end its name in .svg or .png", path.display())
        };
        let format = Format::of(path).ok_or_else(unknown)?;
        Ok((self.output(path)?, format))
    }

    pub(crate) fn output_if(&self, path: Option<&Path>) -> Result<Option<Output>> {
        path.map(|path| self.output(path)).transpose()
    }
}

impl Output {
    /// Checks that `path` can be written, leaving it as it is.
    fn new(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Err(Failure::new("- stands for standard input, and is no output; name a file"));
        }
        let mut output = Self { path: path.into(), real: None };
        let probe = |output: &mut Self| match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => Ok(()),
            Ok(found) if found.permissions().readonly() => {
                Err(io::ErrorKind::PermissionDenied.into())
            }
            Ok(_) => beside(output.real.insert(path.canonicalize()?)).map(drop),
            Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
                Err(io::ErrorKind::IsADirectory.into())
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            Err(_) => beside(output.real.insert(real_path_to_be(path)?)).map(drop),
        };
        probe(&mut output).map_err(|error| output.failure(&error))?;
        Ok(output)
    }

    /// Refuses two outputs of one command of which the second would replace the first.
    pub(crate) fn differ(first: Option<&Self>, second: Option<&Self>) -> Result<()> {
        match first.zip(second).filter(|(a, b)| a.real.is_some() && a.real == b.real) {
            Some((_, both)) => Err(format!(
                "{} is named for two outputs; give each a file of its own",
                both.shown()
            )
            .into()),
            None => Ok(()),
        }
    }

    /// Its path, safe for a terminal.
    pub(crate) fn shown(&self) -> String {
        wfm_router::internal::printable(&self.path.to_string_lossy()).into_owned()
    }

    /// Replaces the file whole, or leaves it as it was.
    pub(crate) fn write(&self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(|file| file.write_all(bytes.as_ref()))
    }

    /// The same, for contents that are too large to hold.
    pub(crate) fn write_with(&self, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
        let write = || {
            let Some(real) = &self.real else {
                return fill(&mut OpenOptions::new().write(true).open(&self.path)?);
            };
            let mut draft = beside(real)?;
            if let Ok(old) = fs::metadata(real) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            fill(draft.as_file_mut())?;
            draft.as_file().sync_all()?;
            draft.persist(real).map(drop).map_err(|failed| failed.error)
        };
        match write() {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(self.failure(&error)),
            _ => Ok(()),
        }
    }

    fn failure(&self, error: &io::Error) -> Failure {
        let remedy = match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => "create its folder first",
            io::ErrorKind::IsADirectory => "name a file, not a folder",
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "free some space",
            _ => "choose a place that you may write to",
        };
        Failure::new(format_args!(
            "cannot write {}: {}; {remedy}",
            self.path.display(),
            error.kind()
        ))
    }
}

/// A new file in the folder of `path`, so that renaming it is atomic.
fn beside(path: &Path) -> io::Result<NamedTempFile> {
    // Opened as any other new file, so that the user's umask decides who may read it.
    let create = |draft: &Path| File::create_new(draft);
    tempfile::Builder::new().prefix(".wfm-").make_in(path.parent().unwrap_or(path), create)
}

/// The real path of a file that does not exist yet.
fn real_path_to_be(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::NotFound)?;
    Ok(folder.canonicalize()?.join(name))
}
