//! The messages between the host and the control unit.

use std::mem::take;

use wfm_router::engine::{Expansion, Occupancy, Result, Until, WaveEngine, WaveRules};
use wfm_router::{Block, Cell, Size};

use super::control::ControlUnit;
use crate::{Recording, Report};

/// Cells of a recording that are handed on together: few enough to stay in a cache.
const CHUNK: usize = 1 << 16;

#[derive(Debug)]
pub(crate) enum Request {
    Record,
    Load(Size),
    Fill(Block, Occupancy),
    Set(Vec<Cell>, Occupancy),
    PermitVias(Block, bool),
    Seed(Seeds),
    Expand(Until),
    Contacts,
    Trace(Cell),
    Area(Cell),
    Labels(Vec<Cell>),
    KeepAsGuide,
    Clear,
    Connect(Seeds),
    Flood(Seeds),
    Report,
    Recording,
}

pub(crate) type Seeds = (Vec<Cell>, Vec<Cell>, WaveRules);

/// The answer to the last request of a batch. A request fills in what it has.
#[derive(Debug, Default)]
pub(crate) struct Reply {
    pub(crate) cells: Vec<Cell>,
    pub(crate) labels: Vec<u8>,
    pub(crate) expansion: Expansion,
    pub(crate) report: Option<Box<Report>>,
    pub(crate) recorded: Option<Recording>,
}

pub(crate) fn serve(unit: &mut ControlUnit, requests: Vec<Request>) -> Result<Reply> {
    let mut reply = Reply::default();
    let mut chunk = CHUNK;
    for request in requests {
        match request {
            Request::Record => drop(unit.recording.get_or_insert_default()),
            Request::Load(size) => unit.load(size)?,
            Request::Fill(block, occupancy) => unit.fill(block, occupancy)?,
            Request::Set(cells, occupancy) => unit.set(&cells, occupancy)?,
            Request::PermitVias(block, permitted) => unit.permit_vias(block, permitted)?,
            Request::Seed((sources, targets, rules)) => unit.seed(&sources, &targets, rules)?,
            Request::Expand(until) => reply.expansion = unit.expand(until)?,
            Request::Contacts => reply.cells = unit.contacts()?,
            Request::Trace(from) => reply.cells = unit.trace(from)?,
            Request::Area(from) => reply.cells = unit.area(from)?,
            Request::Labels(cells) => reply.labels = unit.labels(&cells)?,
            Request::KeepAsGuide => unit.keep_as_guide()?,
            Request::Clear => unit.clear()?,
            Request::Connect((sources, targets, rules)) => {
                reply.cells = unit.connect(&sources, &targets, rules)?.unwrap_or_default();
            }
            Request::Flood((sources, targets, rules)) => {
                reply.cells = unit.flood(&sources, &targets, rules)?;
            }
            Request::Report => reply.report = Some(Box::new(unit.clock.report())),
            Request::Recording => chunk = 0,
        }
    }
    reply.recorded = unit.recording.as_mut().filter(|kept| kept.cells() >= chunk).map(take);
    Ok(reply)
}
