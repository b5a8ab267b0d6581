//! A study's folder: the record of its settings, and journals of the points that are finished.
//!
//! Each process appends to a journal of its own and reads all the others. A line is one whole
//! point, so whatever a kill tears off is simply run again.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};
use wfm_router::input::InputError;

use super::{Plan, Shard};
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::report::document::table::Row;

const VERSION: i64 = 1;
const RECORD: &str = "study.json";
const JOURNALS: &str = "points";

/// What results were made from.
#[derive(Serialize)]
pub(super) struct Record {
    pub(super) version: i64,
    /// The release that began the folder. Any other may go on with it.
    pub(super) wfm_version: &'static str,
    /// The SHA-256 of `settings`.
    pub(super) fingerprint: String,
    pub(super) settings: Value,
}

#[derive(Serialize, Deserialize)]
struct Line {
    /// The start of the study's fingerprint, so that no line can stray into another study.
    study: String,
    point: usize,
    row: Row,
}

impl Record {
    pub(super) fn of(plan: &Plan) -> Self {
        let settings = plan.settings();
        let fingerprint = sha256(settings.to_string().as_bytes());
        Self { version: VERSION, wfm_version: env!("CARGO_PKG_VERSION"), fingerprint, settings }
    }

    fn mark(&self) -> &str {
        &self.fingerprint[..16]
    }

    /// Makes `folder` this study's, unless it is another's.
    pub(super) fn claim(&self, cx: &Context, folder: &Path) -> Result<()> {
        cx.folder(folder)?;
        if !folder.join(RECORD).exists() {
            // Journals without a record may be another study's.
            self.read_journals(folder, &mut BTreeMap::new())?;
            let text = serde_json::to_string_pretty(self).map_err(Failure::new)?;
            cx.output(&folder.join(RECORD))?.write(text + "\n")?;
        }
        self.recognise(folder)
    }

    fn recognise(&self, folder: &Path) -> Result<()> {
        let path = folder.join(RECORD);
        let found = fs::read(&path).map_err(|error| trouble(&path, &error))?;
        let found: Value = serde_json::from_slice(&found).unwrap_or_default();
        if let Some(version) = found["version"].as_i64() {
            InputError::unless_version(1, version, VERSION)
                .map_err(|error| Failure::in_file(&path, &error))?;
        }
        if found["fingerprint"] == self.fingerprint.as_str() {
            return Ok(());
        }
        let own = self.settings.as_object().into_iter().flatten();
        let changed = own.filter(|&(key, value)| found["settings"][key] != *value);
        let changed: Vec<&str> = changed.map(|(key, _)| key.as_str()).collect();
        Err(Failure::new(format_args!(
            "{} holds results of a different study (changed: {}); use another folder, or remove this one",
            folder.display(),
            changed.join(", ")
        )))
    }

    /// Adds the finished points of a folder, which must be this study's.
    pub(super) fn collect(&self, folder: &Path, rows: &mut BTreeMap<usize, Row>) -> Result<()> {
        self.recognise(folder)?;
        self.read_journals(folder, rows)
    }

    fn read_journals(&self, folder: &Path, rows: &mut BTreeMap<usize, Row>) -> Result<()> {
        let folder = folder.join(JOURNALS);
        let entries = match fs::read_dir(&folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            entries => entries.map_err(|error| trouble(&folder, &error))?,
        };
        for entry in entries {
            let path = entry.map_err(|error| trouble(&folder, &error))?.path();
            if path.extension().is_none_or(|extension| extension != "jsonl") {
                continue;
            }
            let bytes = fs::read(&path).map_err(|error| trouble(&path, &error))?;
            for line in bytes
                .split(|&byte| byte == b'\n')
                .filter_map(|line| serde_json::from_slice::<Line>(line).ok())
            {
                if line.study != self.mark() {
                    let path = path.display();
                    return Err(
                        format!("{path} holds points of a different study; remove it").into()
                    );
                }
                rows.insert(line.point, line.row);
            }
        }
        Ok(())
    }
}

/// The journal that this process appends to. No other can while it is open.
pub(super) struct Journal<'a> {
    record: &'a Record,
    path: PathBuf,
    file: Mutex<File>,
}

impl<'a> Journal<'a> {
    pub(super) fn open(
        cx: &Context,
        record: &'a Record,
        folder: &Path,
        shard: Shard,
    ) -> Result<Self> {
        cx.folder(&folder.join(JOURNALS))?;
        let path = folder.join(JOURNALS).join(format!("{}-of-{}.jsonl", shard.number, shard.count));
        let file = File::options()
            .create(true)
            .append(true)
            .open(&path)
            .map_err(|error| trouble(&path, &error))?;
        // Some network file systems have no locks. Whole lines keep the results right even there.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let path = path.display();
            return Err(format!(
                "{path} is in use by another run of this study; wait for it to end"
            )
            .into());
        }
        Ok(Self { record, path, file: Mutex::new(file) })
    }

    /// The points are on the disk when this returns.
    pub(super) fn append(&self, rows: &[(usize, Row)]) -> Result<()> {
        // A newline first ends whatever line a kill left torn.
        let mut text = String::new();
        for (point, row) in rows {
            let line = Line { study: self.record.mark().into(), point: *point, row: row.clone() };
            text += &format!("\n{}", serde_json::to_string(&line).map_err(Failure::new)?);
        }
        let mut file = self.file.lock().expect("nothing panics while it is held");
        file.write_all(text.as_bytes())
            .and_then(|()| file.sync_data())
            .map_err(|error| trouble(&self.path, &error))
    }
}

fn trouble(path: &Path, error: &io::Error) -> Failure {
    Failure::new(format_args!("cannot use {}: {error}; check the study's folder", path.display()))
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
