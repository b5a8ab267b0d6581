//! Who did what, and when.

use serde::Serialize;
use wfm_mapping::PeId;
use wfm_router::Cell;

use crate::{Phase, Time};

/// What a PE is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Activity {
    /// Running firmware.
    Compute,
    /// Sending on its serial port.
    Send,
    /// Receiving on its serial port.
    Receive,
    /// Listening to the bus, or answering on it.
    Bus,
}

/// A time during which a PE is busy. Those of one PE never overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slice {
    /// `None` for every PE.
    pub pe: Option<PeId>,
    /// With what.
    pub activity: Activity,
    /// From the start of the run.
    pub start: Time,
    /// Never zero.
    pub duration: Time,
}

/// One command of the control unit. Each expansion step is one, of [`Phase::Label`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What it is part of.
    pub phase: Phase,
    /// How many waves have been seeded, so 0 before the first.
    pub wave: u64,
    /// From the start of the run. Steps follow each other without a gap.
    pub start: Time,
    /// Until the last PE is done.
    pub duration: Time,
    /// The sources and targets that it names, if it seeds a wave.
    pub seeded: Vec<Cell>,
    /// The PEs that labelled cells, in rising order, and how many each.
    pub labelled: Vec<(PeId, u32)>,
    /// Sender, receiver and bytes of each message on a link.
    pub messages: Vec<(PeId, PeId, u64)>,
    /// In order of their start.
    pub slices: Vec<Slice>,
}

impl Step {
    pub(super) fn new() -> Self {
        let (phase, start, duration) = (Phase::Load, Time::ZERO, Time::ZERO);
        let (seeded, labelled, messages, slices) = Default::default();
        Self { phase, wave: 0, start, duration, seeded, labelled, messages, slices }
    }

    pub(super) fn restart(&mut self, phase: Phase, start: Time, wave: u64) {
        (self.phase, self.start, self.wave, self.duration) = (phase, start, wave, Time::ZERO);
        self.seeded.clear();
        self.labelled.clear();
        self.messages.clear();
        self.slices.clear();
    }

    /// Cells labelled.
    pub fn cells(&self) -> u64 {
        self.labelled.iter().map(|&(_, cells)| u64::from(cells)).sum()
    }

    /// The most cells that one PE labelled.
    pub fn multiplicity(&self) -> u32 {
        self.labelled.iter().map(|&(_, cells)| cells).max().unwrap_or(0)
    }

    /// The share of this step for which a PE of an array of `pes` is busy, on average.
    pub fn utilization(&self, pes: usize) -> f64 {
        let busy = |slice: &Slice| slice.duration * if slice.pe.is_some() { 1 } else { pes as u64 };
        self.slices.iter().map(busy).sum::<Time>().share_of(self.duration * pes as u64)
    }
}
