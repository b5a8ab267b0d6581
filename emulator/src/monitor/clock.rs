//! The cost model: the stages that each step of the machine is charged for.

use std::sync::Arc;

use wfm_mapping::Mapping;
use wfm_router::engine::{EngineError, Result};
use wfm_router::{Cell, Size};

use super::bulk::Maxima;
use super::ledger::{Accounts, Ledger};
use super::meter::Meter;
use super::report::Totals;
use super::{Batch, Command, Load};
use crate::addresses::Addresses;
use crate::wiring::{Axes, Wiring};
use crate::{Description, Phase, PhaseTimes, Report, Step};

/// A set of the two groups of PEs.
pub(super) type Groups = u8;
const ALL_GROUPS: Groups = 3;

#[derive(Clone, Debug)]
pub(crate) struct Clock {
    mapping: Mapping,
    description: Description,
    ledger: Option<Ledger>,
    /// From grids of other sizes.
    earlier: Accounts,
    meter: Meter,
    /// The front that the next generation starts by passing on.
    batches: Vec<Batch>,
    /// Whether those stand for messages that the ledger gets by other means.
    booked: bool,
    axes: Axes,
    holders: Groups,
    /// Whether cells that change are wiring being committed, as opposed to the problem.
    routing: bool,
    in_wave: bool,
}

impl Clock {
    pub(crate) fn new(mapping: Mapping, description: Description) -> Self {
        let (costs, totals) = (description.costs(), Totals::default());
        Self {
            mapping,
            description,
            ledger: None,
            earlier: Accounts::default(),
            meter: Meter { costs, totals, phase: Phase::Load, step: None },
            batches: Vec::new(),
            booked: false,
            axes: 0,
            holders: 0,
            routing: false,
            in_wave: false,
        }
    }

    pub(crate) fn generations(&self) -> u64 {
        self.meter.totals.generations
    }

    pub(super) fn phases(&self) -> PhaseTimes {
        self.meter.totals.phases
    }

    pub(super) fn ledger(&mut self) -> Option<&mut Ledger> {
        self.ledger.as_mut()
    }

    pub(super) fn keep_timeline(&mut self, keep: bool) {
        self.meter.step = keep.then(Step::new);
    }

    /// The step that was last charged.
    pub(super) fn step(&self) -> Option<&Step> {
        self.meter.step.as_ref()
    }

    pub(crate) fn report(&self) -> Report {
        let mut accounts = self.earlier.clone();
        self.ledger.iter().for_each(|ledger| ledger.add_to(&mut accounts, &self.meter.costs));
        let (totals, ledger) = (&self.meter.totals, self.ledger.as_ref());
        Report::new((&self.mapping, &self.description), totals, accounts, ledger)
    }

    /// The size goes out in three words, and every PE initialises its cells.
    pub(crate) fn load(&mut self, size: Size) -> Result<(Arc<Wiring>, Arc<Addresses>)> {
        let ledger = match self.ledger.take() {
            Some(same) if same.addresses.size == size => same,
            other => {
                other.inspect(|old| old.add_to(&mut self.earlier, &self.meter.costs));
                Ledger::new(&self.mapping, size)?
            }
        };
        let ledger = self.ledger.insert(ledger);
        (self.routing, self.in_wave) = (false, false);
        self.meter.broadcast(Phase::Load, 3);
        self.meter.sweep(ledger, ALL_GROUPS, self.meter.costs.clear);
        Ok((Arc::clone(&ledger.wiring), Arc::clone(&ledger.addresses)))
    }

    pub(crate) fn command(&mut self, command: &Command) -> Result<()> {
        if let Command::Load(size) = *command {
            return self.load(size).map(drop);
        }
        let ledger = self.ledger.as_mut().ok_or_else(|| EngineError::new("no grid is loaded"))?;
        let meter = &mut self.meter;
        let change = if self.routing { Phase::Commit } else { Phase::Load };
        match command {
            Command::Load(_) => {}
            Command::Box(block) => {
                meter.broadcast(change, 5);
                let (low, high) = (block.low(), block.high());
                let positions = wfm_router::Block::new(low, Cell { layer: low.layer, ..high });
                meter.store(ledger, positions.cells(), (high.layer - low.layer) as u32 + 1);
            }
            Command::Store(cells) => {
                meter.begin(change);
                meter.bus(cells.len() as u64 * ledger.naming_words());
                meter.store(ledger, cells.iter().copied(), 1);
            }
            Command::Seed(cells) => {
                meter.totals.waves += u64::from(!self.in_wave);
                (self.routing, self.in_wave) = (true, true);
                meter.broadcast(Phase::Seed, 2 + cells.len() as u64 * ledger.naming_words());
                meter.store(ledger, cells.iter().copied(), 1);
                meter.step.iter_mut().for_each(|step| step.seeded.extend(cells.iter()));
            }
            Command::Read(cells) => {
                meter.broadcast(Phase::Trace, 1 + *cells as u64 * ledger.naming_words());
            }
            Command::Walk(visits) => meter.walk(ledger, visits),
            Command::KeepAsGuide | Command::Clear => {
                self.in_wave &= *command != Command::Clear;
                meter.broadcast(Phase::Clear, 1);
                meter.sweep(ledger, ALL_GROUPS, meter.costs.clear);
            }
        }
        Ok(())
    }

    /// A command word has the PEs make their front ready to be passed on along `axes`.
    pub(crate) fn front(&mut self, axes: Axes, loads: &[Load], batches: &[Batch]) {
        self.axes = axes;
        self.meter.broadcast(Phase::Seed, 1);
        self.hold(loads, batches);
    }

    /// An expansion step in which the PEs label `loads`, and make `batches` ready for the next.
    pub(crate) fn generation(&mut self, loads: &[Load], batches: &[Batch]) {
        self.expand(|meter, ledger| meter.label(ledger, loads));
        self.hold(loads, batches);
    }

    /// The same for a caller that books each PE's cells and messages itself. Another step must
    /// follow, and no timeline is kept.
    pub(super) fn generation_in_bulk(&mut self, maxima: &Maxima) {
        self.expand(|meter, ledger| meter.labelling(ledger, maxima.cells, maxima.multiplicity));
        (self.holders, self.booked) = (maxima.holders, true);
        self.batches.clone_from(&maxima.longest);
    }

    /// One expansion step: a command word, a scan for the front in the groups that hold it, the
    /// transfer, labelling, and a status word.
    fn expand(&mut self, label: impl FnOnce(&mut Meter, &mut Ledger)) {
        let (Some(ledger), meter) = (&mut self.ledger, &mut self.meter) else { return };
        meter.totals.generations += 1;
        meter.broadcast(Phase::Label, 1);
        meter.sweep(ledger, self.holders, meter.costs.scan);
        if !self.booked {
            ledger.book(&self.batches, self.axes);
        }
        meter.transfer(ledger, &self.batches, self.axes);
        label(meter, ledger);
        meter.bus(1);
    }

    fn hold(&mut self, loads: &[Load], batches: &[Batch]) {
        let Some(ledger) = &self.ledger else { return };
        let holds = |load: &Load| u8::from(load.front > 0) << ledger.groups[load.pe.index()];
        self.holders = loads.iter().fold(0, |groups, load| groups | holds(load));
        self.booked = false;
        self.batches.clear();
        self.batches.extend_from_slice(batches);
    }
}
