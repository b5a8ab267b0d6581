//! Reading the user's files, and writing results without ever leaving half of one.

pub(crate) mod bundled;
mod machine;
mod output;
mod table;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use wfm_emulator::Description;
use wfm_mapping::Mapping;
use wfm_router::input::{self, InputError};
use wfm_router::internal;
use wfm_router::{Problem, Solution, format, limits};

pub(crate) use output::Output;

use crate::context::Context;
use crate::design::Gridded;
use crate::failure::{Failure, Result};

impl Context {
    /// The bytes of a file, of `example:NAME`, or of standard input for `-`.
    pub(crate) fn read_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        if let Some(name) = path.to_str().and_then(|path| path.strip_prefix(bundled::PREFIX)) {
            return Ok(bundled::find(name)?.to_vec());
        }
        let source: Box<dyn Read> = match path == Path::new("-") {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(path).map_err(|error| unreadable(path, &error))?),
        };
        let mut bytes = Vec::new();
        let read = source.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes);
        if read.map_err(|error| unreadable(path, &error))? as u64 > limits::FILE_BYTES {
            let (name, megabytes) = (path.display(), limits::FILE_BYTES >> 20);
            return Err(
                format!("{name} is past the limit of {megabytes} MB a file; split it").into()
            );
        }
        self.protect(path);
        Ok(bytes)
    }

    /// The text of a file, in whatever encoding and with whatever line ends it was saved.
    pub(crate) fn read_text(&self, path: &Path) -> Result<String> {
        let decoded = input::decode(&self.read_bytes(path)?);
        let decoded = decoded.map_err(|error| Failure::in_file(path, &error))?;
        if let Some(encoding) = decoded.assumed {
            self.warn(format_args!(
                "{} is not Unicode, so it is read as {encoding}; if names look wrong, save it as \
                 UTF-8",
                path.display()
            ));
        }
        Ok(decoded.text)
    }

    /// Reads a file with `parse`, naming the file in any error.
    pub(crate) fn read<T>(
        &self,
        path: &Path,
        parse: impl FnOnce(&str) -> std::result::Result<T, InputError>,
    ) -> Result<T> {
        parse(&self.read_text(path)?).map_err(|error| Failure::in_file(path, &error))
    }

    /// A problem in any format. A board comes as its coarse grid.
    pub(crate) fn read_problem(&self, path: &Path) -> Result<Problem> {
        Ok(Gridded::new(self, self.read_design(path)?)?.into_problem())
    }

    /// Wiring, which may be illegal.
    pub(crate) fn read_solution(&self, path: &Path, problem: &Problem) -> Result<Solution> {
        self.read(path, |text| format::read_solution(text, problem))
    }

    /// The legal wiring in `path`, or without one the wiring that the problem comes with.
    pub(crate) fn read_wiring(&self, path: Option<&Path>, problem: &Problem) -> Result<Solution> {
        let Some(path) = path else { return Ok(Solution::existing(problem)) };
        let solution = self.read_solution(path, problem)?;
        match wfm_router::check(problem, &solution).violations.first() {
            None => Ok(solution),
            Some(first) => Err(Failure::new(format_args!(
                "{}: {}; give legal wiring (`wfm check` lists every fault)",
                path.display(),
                first.describe(problem)
            ))),
        }
    }

    /// What `--mapping` names.
    pub(crate) fn read_mapping(&self, name: &str) -> Result<Mapping> {
        let families = mapping_forms().filter_map(|form| form.split(':').next());
        let (family, path) = name.trim().split_once(':').unwrap_or((name.trim(), ""));
        if internal::choose("mapping", family, families.map(|family| (family, family)))? != "table"
        {
            return Ok(name.parse()?);
        }
        if path.is_empty() {
            return Err(Failure::new("name the table's CSV file: table:FILE"));
        }
        let (mapping, notes) = self.read(Path::new(path), |text| table::read(name, text))?;
        notes.iter().for_each(|note| self.warn(format_args!("{path}: {note}")));
        Ok(mapping)
    }

    /// The same as [`read_machine`](Self::read_machine), or without a name the prototype.
    pub(crate) fn read_machine_if(&self, name: Option<&str>) -> Result<Description> {
        name.map_or_else(|| Ok(Description::prototype()), |name| self.read_machine(name))
    }

    /// What `--machine` names: a built-in machine, or else a file.
    pub(crate) fn read_machine(&self, name: &str) -> Result<Description> {
        let path = Path::new(name);
        match name.parse() {
            Ok(preset) => Ok(preset),
            Err(_) if name.eq_ignore_ascii_case(wfm_emulator::Aap1::NAME) => Err(Failure::new(
                "this needs a wavefront machine; the AAP-1 runs under `wfm emulate`",
            )),
            Err(unknown) if !path.exists() && !name.contains(['/', '.', ':']) => {
                Err(Failure::new(format_args!("{unknown}; or give the path of a machine file")))
            }
            Err(_) => {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                self.read(path, |text| machine::read(&stem, text))
            }
        }
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => "check the path (`wfm examples` lists the bundled files)",
        io::ErrorKind::IsADirectory => "name a file in it",
        _ => "check that it is a file that you may read",
    };
    Failure::new(format_args!("cannot read {}: {error}; {remedy}", path.display()))
}

/// How mappings are named: the families, and the user's own tables.
pub(crate) fn mapping_forms() -> impl Iterator<Item = &'static str> {
    Mapping::forms().chain(["table:FILE"])
}
