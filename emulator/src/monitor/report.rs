//! The load of a run. Field names in JSON end in their unit.

use serde::Serialize;
use wfm_mapping::{Mapping, PeId};

use super::ledger::{Accounts, Ledger};
use crate::{Description, Time};

/// A kind of work of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Phase {
    /// Setting up the grid, before its first wave.
    Load,
    /// Naming sources and targets.
    Seed,
    /// Expansion steps.
    Label,
    /// Reading contacts and labels, and tracing back.
    Trace,
    /// Changing cells between waves.
    Commit,
    /// Removing labels.
    Clear,
}

impl Phase {
    /// All, in the order in which they first occur.
    pub const ALL: &[Self] =
        &[Self::Load, Self::Seed, Self::Label, Self::Trace, Self::Commit, Self::Clear];

    /// Its name in reports.
    pub fn name(self) -> &'static str {
        ["load", "seed", "label", "trace", "commit", "clear"][self as usize]
    }
}

/// Simulated time by phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PhaseTimes([Time; Phase::ALL.len()]);

impl PhaseTimes {
    /// The time of one phase.
    pub fn of(&self, phase: Phase) -> Time {
        self.0[phase as usize]
    }

    /// The time of all phases together.
    pub fn total(&self) -> Time {
        self.0.iter().copied().sum()
    }

    pub(super) fn add(&mut self, phase: Phase, time: Time) {
        self.0[phase as usize] += time;
    }
}

impl Serialize for PhaseTimes {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entry = |&phase: &Phase| (format!("{}_s", phase.name()), self.of(phase));
        serializer.collect_map(Phase::ALL.iter().map(entry))
    }
}

/// Where the time of one PE, or of all together, went. The first three are active, the last two
/// idle, and for one PE they add up to the time of the run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Split {
    /// Running firmware.
    #[serde(rename = "compute_s")]
    pub compute: Time,
    /// Sending or receiving on the serial port.
    #[serde(rename = "link_s")]
    pub link: Time,
    /// On the bus.
    #[serde(rename = "bus_s")]
    pub bus: Time,
    /// Idle during transfers, whose messages take turns because a PE has one port.
    #[serde(rename = "port_wait_s")]
    pub port_wait: Time,
    /// Idle while other PEs compute.
    #[serde(rename = "barrier_wait_s")]
    pub barrier_wait: Time,
}

impl Split {
    /// Computing or communicating.
    pub fn active(&self) -> Time {
        self.compute + self.link + self.bus
    }

    /// Waiting.
    pub fn idle(&self) -> Time {
        self.port_wait + self.barrier_wait
    }

    /// Active time as a share of all.
    pub fn utilization(&self) -> f64 {
        self.active().share_of(self.active() + self.idle())
    }
}

/// What one PE did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PeLoad {
    /// Which PE.
    pub pe: PeId,
    /// Its share of the grid.
    pub cells_owned: u64,
    /// Over all waves.
    pub cells_labelled: u64,
    /// Its time.
    #[serde(flatten)]
    pub split: Split,
}

impl PeLoad {
    pub(super) fn idle(pe: PeId) -> Self {
        Self { pe, cells_owned: 0, cells_labelled: 0, split: Split::default() }
    }
}

/// What one direction of a link carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LinkLoad {
    /// The sender.
    pub from: PeId,
    /// The receiver.
    pub to: PeId,
    /// Each needs the ports switched.
    pub messages: u64,
    /// In all messages.
    pub bytes: u64,
    /// How long it was in use.
    #[serde(rename = "busy_s")]
    pub busy: Time,
}

/// The counts that concern the whole machine.
#[derive(Clone, Debug, Default)]
pub(super) struct Totals {
    pub(super) time: Time,
    pub(super) phases: PhaseTimes,
    /// The part of `time` in which links were in use.
    pub(super) transfer: Time,
    pub(super) waves: u64,
    pub(super) generations: u64,
    pub(super) commands: u64,
    pub(super) bus_words: u64,
    cells: u64,
    multiplicities: u64,
    bounds: u64,
    peak: u32,
}

impl Totals {
    pub(super) fn count_generation(&mut self, cells: u64, multiplicity: u32, pes: u64) {
        self.cells += cells;
        self.multiplicities += u64::from(multiplicity);
        self.bounds += cells.div_ceil(pes);
        self.peak = self.peak.max(multiplicity);
    }
}

/// The load of a machine over a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The name of the machine's description.
    pub name: String,
    /// The name of the mapping.
    pub mapping: String,
    /// The side of a PE's patches.
    pub tile: u32,
    /// PEs in the array.
    pub pes: usize,
    /// Whether the PEs form a white and a black group.
    pub two_colour: bool,
    /// Waves seeded.
    pub waves: u64,
    /// Expansion steps, including those of failed waves and a last one that labels nothing.
    pub generations: u64,
    /// Cells labelled by them.
    pub cells_labelled: u64,
    /// All phases together.
    #[serde(rename = "time_s")]
    pub time: Time,
    /// The same by phase.
    pub phases: PhaseTimes,
    /// Active time over all time of all PEs, from 0 to 1.
    pub utilization: f64,
    /// Cells labelled over PEs × multiplicity, from 0 to 1. It depends on no cost.
    pub balance: f64,
    /// The most cells that one PE labels in an expansion step, summed over the steps.
    pub multiplicity_sum: u64,
    /// Its mean over the steps.
    pub multiplicity_mean: f64,
    /// Its highest value.
    pub multiplicity_peak: u32,
    /// The mean of ⌈cells labelled / PEs⌉, which no mapping can beat.
    pub multiplicity_bound: f64,
    /// Bytes on all links.
    pub link_bytes: u64,
    /// Bytes on the bus.
    pub bus_bytes: u64,
    /// The memory that the fullest PE needs: two bytes a cell, and its longest front.
    pub ram_needed_bytes: u64,
    /// The memory that a PE has. A problem that needs more is run all the same.
    pub ram_bytes: u64,
    /// The time of all PEs together.
    pub split: Split,
    /// By PE.
    pub per_pe: Vec<PeLoad>,
    /// By sender, then receiver.
    pub links: Vec<LinkLoad>,
}

impl Report {
    pub(super) fn new(
        (mapping, description): (&Mapping, &Description),
        totals: &Totals,
        Accounts { pes: mut per_pe, links }: Accounts,
        ledger: Option<&Ledger>,
    ) -> Self {
        let (costs, mut all) = (description.costs(), Split::default());
        for PeLoad { split, .. } in &mut per_pe {
            split.compute += costs.command * totals.commands;
            split.bus = costs.bus_word * totals.bus_words;
            split.port_wait = totals.transfer - split.link;
            split.barrier_wait = totals.time - split.active() - split.port_wait;
            all.compute += split.compute;
            all.link += split.link;
            all.bus += split.bus;
            all.port_wait += split.port_wait;
            all.barrier_wait += split.barrier_wait;
        }
        let ratio = |part: u64, whole: u64| part as f64 / whole.max(1) as f64;
        let ram_needed = |ledger: &Ledger| {
            let front = u64::from(totals.peak) * ledger.addresses.width as u64;
            2 * ledger.most_owned[0].max(ledger.most_owned[1]) + front
        };
        Self {
            name: description.name().into(),
            mapping: mapping.to_string(),
            tile: mapping.tile(),
            pes: per_pe.len(),
            two_colour: ledger.is_some_and(|ledger| ledger.wiring.array.two_colour()),
            waves: totals.waves,
            generations: totals.generations,
            cells_labelled: totals.cells,
            time: totals.time,
            phases: totals.phases,
            utilization: all.utilization(),
            balance: ratio(totals.cells, totals.multiplicities * per_pe.len() as u64),
            multiplicity_sum: totals.multiplicities,
            multiplicity_mean: ratio(totals.multiplicities, totals.generations),
            multiplicity_peak: totals.peak,
            multiplicity_bound: ratio(totals.bounds, totals.generations),
            link_bytes: links.values().map(|link| link.bytes).sum(),
            bus_bytes: 2 * totals.bus_words,
            ram_needed_bytes: ledger.map_or(0, ram_needed),
            ram_bytes: description.ram_bytes(),
            split: all,
            per_pe,
            links: links.into_values().collect(),
        }
    }

    /// Whether the problem fits the memory of a PE.
    pub fn fits(&self) -> bool {
        self.ram_needed_bytes <= self.ram_bytes
    }
}
