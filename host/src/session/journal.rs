//! The journal: every change, on disk before it is acknowledged.
//!
//! It is JSON Lines. The first line names the format and the problem. Each further line is
//! `{"crc": N, "step": STEP}`, where N is the CRC-32 of STEP's text. The first has, in place of a
//! step, the wiring that the session started from.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_json::value::RawValue;
use wfm_router::input::InputError;

use super::history::Step;
use crate::design::Design;
use crate::desk::number;
use crate::desk::{Terms, Wiring};

const VERSION: i64 = 1;
const OPENING: &str = r#"{"format":"wfm journal","#;

#[derive(Deserialize)]
struct Header {
    version: i64,
    #[serde(default)]
    problem: serde_json::Value,
}

#[derive(Serialize, Deserialize)]
struct Line<'a> {
    crc: u32,
    #[serde(borrow)]
    step: &'a RawValue,
}

/// An open journal. No other process can open it while this lives.
pub(super) struct Journal {
    path: PathBuf,
    file: File,
    /// The end of the last whole record.
    length: u64,
}

/// What a journal held.
pub(super) struct Past {
    pub(super) start: Wiring,
    pub(super) steps: Vec<Step>,
    /// The line of a last record that was cut short.
    pub(super) torn: Option<usize>,
}

impl Journal {
    /// Opens or creates a journal, changing nothing in one that exists. `None` means that nothing
    /// was ever acknowledged in it. Call [`begin`](Self::begin) or [`resume`](Self::resume) next.
    pub(super) fn open(path: &Path, terms: &Terms) -> Result<(Self, Option<Past>), String> {
        let name = path.display();
        let cannot = |error: io::Error| format!("cannot open the journal {name}: {error}");
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(cannot)?;
        if !file.metadata().map_err(cannot)?.is_file() {
            return Err(format!("the journal {name} is no ordinary file; name another"));
        }
        file.try_lock().map_err(|error| match error {
            TryLockError::Error(error) => cannot(error),
            TryLockError::WouldBlock => {
                format!("the journal {name} is in use; end the other session, or name another file")
            }
        })?;
        let mut bytes = Vec::new();
        (&file).take(OPENING.len() as u64).read_to_end(&mut bytes).map_err(cannot)?;
        if !OPENING.as_bytes().starts_with(&bytes) {
            return Err(format!(
                "{name} is no journal; name a journal, or a file that does not exist yet"
            ));
        }
        file.read_to_end(&mut bytes).map_err(cannot)?;
        let (past, length) = read(&bytes, terms).map_err(|error| format!("{name}, {error}"))?;
        Ok((Self { path: path.into(), file, length: length as u64 }, past))
    }

    /// Starts an empty journal from `start`.
    pub(super) fn begin(&mut self, terms: &Terms, start: &Wiring) -> Result<(), String> {
        let header =
            format!("{OPENING}\"version\":{VERSION},\"problem\":{}}}\n", fingerprint(terms));
        self.write(&(header + &record(start)))?;
        // The file's name must outlast a power cut too. Not every system can sync a folder.
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let _ = File::open(folder.unwrap_or(".".as_ref())).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// Drops a torn last record, now that the rest is known to be sound.
    pub(super) fn resume(&mut self) -> Result<(), String> {
        self.write("")
    }

    /// Returns once `step` is on disk. After an error it is not in the journal.
    pub(super) fn append(&mut self, step: &Step) -> Result<(), String> {
        self.write(&record(step))
    }

    fn write(&mut self, text: &str) -> Result<(), String> {
        let mut attempt = || {
            self.file.set_len(self.length)?;
            self.file.seek(SeekFrom::Start(self.length))?;
            self.file.write_all(text.as_bytes())?;
            self.file.sync_data()
        };
        if let Err(error) = attempt() {
            let _ = self.file.set_len(self.length);
            return Err(format!(
                "cannot write the journal {}: {error}; the board is unchanged",
                self.path.display()
            ));
        }
        self.length += text.len() as u64;
        Ok(())
    }
}

fn record(step: &impl Serialize) -> String {
    let step = json!(step).to_string();
    format!("{{\"crc\":{},\"step\":{step}}}\n", crc32fast::hash(step.as_bytes()))
}

/// What wiring depends on: the grid and its blocks, or the layers, and the nets and their pins. It
/// is part of the format, so it must not follow the way that problem files are written.
fn fingerprint(terms: &Terms) -> u32 {
    let all = match &terms.design {
        Design::Grid(problem) => {
            let size = problem.size();
            let blocks: Vec<_> =
                problem.blocks().iter().map(|block| [block.low(), block.high()]).collect();
            let nets = problem.nets().iter().map(|net| {
                (
                    &net.name,
                    net.pins.iter().map(|pin| (pin.x, pin.y, pin.layer)).collect::<Vec<_>>(),
                )
            });
            json!([size.width(), size.height(), size.layers(), blocks, nets.collect::<Vec<_>>()])
        }
        Design::Board(board) => {
            let place = |at: wfm_board::Point| [at.x, at.y].map(number);
            let pads: Vec<_> =
                board.pads().iter().map(|pad| (&pad.name, pad.net, place(pad.centre))).collect();
            let nets: Vec<_> = board.nets().iter().map(|net| &net.name).collect();
            json!([terms.layers(), nets, pads])
        }
    };
    crc32fast::hash(all.to_string().as_bytes())
}

/// The records, and the number of bytes that they take.
fn read(bytes: &[u8], terms: &Terms) -> Result<(Option<Past>, usize), InputError> {
    let damaged = |line: usize| {
        InputError::new(
            line,
            "the journal is damaged",
            "restore it, or keep only the lines above this one",
        )
    };
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n').zip(1..).peekable();
    let Some((first, _)) = lines.next_if(|(line, _)| line.ends_with(b"\n")) else {
        // Only a first line that was cut short may be written over, and nothing follows its brace.
        let goes_on = bytes.iter().rev().skip(1).any(|&byte| byte == b'}');
        return if goes_on { Err(damaged(1)) } else { Ok((None, 0)) };
    };
    let header: Header = serde_json::from_slice(first).map_err(|_| damaged(1))?;
    InputError::unless_version(1, header.version, VERSION)?;
    if header.problem != fingerprint(terms) {
        let remedy = "give the problem that it was made for, or name a new journal";
        return Err(InputError::new(1, "this journal is for another problem", remedy));
    }

    let (mut past, mut length) = (None::<Past>, first.len());
    while let Some((line, number)) = lines.next() {
        let record = serde_json::from_slice::<Line>(line).ok().filter(|_| line.ends_with(b"\n"));
        let text = record.map(|record| (record.crc, record.step.get()));
        match (text.filter(|(crc, text)| *crc == crc32fast::hash(text.as_bytes())), &mut past) {
            (None, _) if lines.peek().is_some() => return Err(damaged(number)),
            (None, None) => break,
            (None, Some(past)) => {
                past.torn = Some(number);
                break;
            }
            (Some((_, text)), None) => {
                let start =
                    serde_json::from_str::<Wiring>(text).ok().filter(|start| start.fits(terms));
                past = Some(Past {
                    start: start.ok_or_else(|| damaged(number))?,
                    steps: Vec::new(),
                    torn: None,
                });
            }
            (Some((_, text)), Some(past)) => {
                let step =
                    serde_json::from_str(text).ok().filter(|step| fits(step, terms, &past.start));
                past.steps.push(step.ok_or_else(|| damaged(number))?);
            }
        }
        length += line.len();
    }
    let length = if past.is_some() { length } else { 0 };
    Ok((past, length))
}

/// Whether a step names only what the problem has.
fn fits(step: &Step, terms: &Terms, start: &Wiring) -> bool {
    let Step::Do(change) = step else { return true };
    change.locks.iter().all(|(net, _)| net.index() < terms.net_count())
        && change.wiring.iter().all(|(net, wire)| wire.fits(terms, start, *net))
}
