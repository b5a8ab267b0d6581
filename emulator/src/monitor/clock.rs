//! The cost model. Each step of the machine is a series of stages: words on the bus, work in the
//! PEs, rounds on the links. A stage lasts as long as its slowest part, and none overlap.

use std::sync::Arc;

use wfm_mapping::{Mapping, PeId};
use wfm_router::engine::{EngineError, Result};
use wfm_router::{Cell, Direction, Size};

use super::bulk::Maxima;
use super::ledger::{Accounts, Ledger};
use super::report::Totals;
use super::{Batch, Command, Load, Visit};
use crate::addresses::Addresses;
use crate::description::Costs;
use crate::wiring::{Axes, Wiring};
use crate::{Activity, Description, Phase, PhaseTimes, Report, Slice, Step, Time};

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

/// The running time, and the timeline of the present step if one is wanted.
#[derive(Clone, Debug)]
struct Meter {
    costs: Costs,
    totals: Totals,
    phase: Phase,
    step: Option<Step>,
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

impl Meter {
    fn begin(&mut self, phase: Phase) {
        self.phase = phase;
        if let Some(step) = &mut self.step {
            step.restart(phase, self.totals.time, self.totals.waves);
        }
    }

    /// Notes that `pe`, or every PE, is busy from now on.
    fn busy(&mut self, pe: Option<PeId>, activity: Activity, duration: Time) {
        if let Some(step) = self.step.as_mut().filter(|_| duration > Time::ZERO) {
            step.slices.push(Slice { pe, activity, start: self.totals.time, duration });
        }
    }

    fn pass(&mut self, duration: Time) {
        self.totals.time += duration;
        self.totals.phases.add(self.phase, duration);
        self.step.iter_mut().for_each(|step| step.duration += duration);
    }

    /// The bus has no address lines, so every PE listens to every word.
    fn bus(&mut self, words: u64) {
        self.totals.bus_words += words;
        self.busy(None, Activity::Bus, self.costs.bus_word * words);
        self.pass(self.costs.bus_word * words);
    }

    /// Begins a step with a command that every PE decodes.
    fn broadcast(&mut self, phase: Phase, words: u64) {
        self.begin(phase);
        self.bus(words);
        self.totals.commands += 1;
        self.busy(None, Activity::Compute, self.costs.command);
        self.pass(self.costs.command);
    }

    /// The PEs of `groups` spend `cost` on each cell that they own.
    fn sweep(&mut self, ledger: &mut Ledger, groups: Groups, cost: Time) {
        let mut most = 0;
        for group in (0..2).filter(|group| groups >> group & 1 == 1) {
            ledger.for_each_cell[group] += cost;
            most = most.max(ledger.most_owned[group]);
        }
        if self.step.is_some() {
            for pe in (0..ledger.owned.len()).filter(|&pe| groups >> ledger.groups[pe] & 1 == 1) {
                self.busy(Some(PeId::new(pe)), Activity::Compute, cost * ledger.owned[pe]);
            }
        }
        self.pass(cost * most);
    }

    /// The owners change `layers` cells at the position of each of `cells`.
    fn store(&mut self, ledger: &mut Ledger, cells: impl Iterator<Item = Cell>, layers: u32) {
        let array = &ledger.wiring.array;
        cells.for_each(|cell| ledger.by_pe.add(array.owner(cell.x, cell.y).index(), layers));
        let mut longest = Time::ZERO;
        for (pe, count) in ledger.by_pe.drain() {
            let time = self.costs.store * count.into();
            ledger.work[pe] += time;
            self.busy(Some(PeId::new(pe)), Activity::Compute, time);
            longest = longest.max(time);
        }
        self.pass(longest);
    }

    fn label(&mut self, ledger: &mut Ledger, loads: &[Load]) {
        let (mut cells, mut most) = (0, 0);
        for load in loads {
            ledger.labelled[load.pe.index()] += u64::from(load.labelled);
            cells += u64::from(load.labelled);
            most = most.max(load.labelled);
        }
        if let Some(step) = &mut self.step {
            step.labelled.extend(loads.iter().map(|load| (load.pe, load.labelled)));
            step.labelled.sort_unstable();
            for load in loads {
                self.busy(
                    Some(load.pe),
                    Activity::Compute,
                    self.costs.label * load.labelled.into(),
                );
            }
        }
        self.labelling(ledger, cells, most);
    }

    fn labelling(&mut self, ledger: &Ledger, cells: u64, multiplicity: u32) {
        self.totals.count_generation(cells, multiplicity, ledger.owned.len() as u64);
        self.pass(self.costs.label * multiplicity.into());
    }

    fn transfer(&mut self, ledger: &mut Ledger, batches: &[Batch], axes: Axes) {
        let (wiring, width) = (&ledger.wiring, ledger.addresses.width as u64);
        let longest = ledger.rounds.longest(batches, axes);
        if self.step.is_none() {
            let rounds = longest.iter().filter(|&&cells| cells > 0).count() as u64;
            let cells: u64 = longest.iter().copied().map(u64::from).sum();
            return self.on_links(self.costs.on_link(rounds, cells * width));
        }
        let channels = |batch: &Batch| wiring.channels[wiring.fed_by(batch.outlet as usize)].iter();
        let messages = batches.iter().flat_map(|batch| channels(batch).map(|c| (c, batch.cells)));
        let mut messages: Vec<_> = messages.filter(|(c, _)| c.axes & axes != 0).collect();
        messages.sort_unstable_by_key(|(channel, _)| (channel.round, channel.from));
        for round in messages.chunk_by(|a, b| a.0.round == b.0.round) {
            for (channel, cells) in round {
                self.message(channel.from, channel.to, u64::from(*cells) * width);
            }
            let cells = longest[round[0].0.round as usize];
            self.on_links(self.costs.on_link(1, u64::from(cells) * width));
        }
    }

    fn message(&mut self, from: PeId, to: PeId, bytes: u64) {
        let duration = self.costs.on_link(1, bytes);
        if let Some(step) = &mut self.step {
            step.messages.push((from, to, bytes));
        }
        self.busy(Some(from), Activity::Send, duration);
        self.busy(Some(to), Activity::Receive, duration);
    }

    fn on_links(&mut self, duration: Time) {
        self.totals.transfer += duration;
        self.pass(duration);
    }

    /// At each cell its owner picks the way on, tells the control unit, and sends the token.
    fn walk(&mut self, ledger: &mut Ledger, visits: &[Visit]) {
        self.broadcast(Phase::Trace, ledger.naming_words());
        for &Visit { cell, ways } in visits {
            let site = ledger.wiring.array.period().site(cell.x, cell.y);
            let holder = ledger.wiring.array.owners()[site];
            ledger.work[holder.index()] += self.costs.trace;
            self.busy(Some(holder), Activity::Compute, self.costs.trace);
            self.pass(self.costs.trace);
            self.bus(1);
            for way in Direction::among(ways) {
                let route = ledger.wiring.routes[site].get(way as usize).copied().flatten();
                if let Some((to, channel)) = route.and_then(|r| Some((r.to, r.channel?))) {
                    ledger.tokens[channel as usize] += 1;
                    self.message(holder, to, ledger.token_bytes());
                    self.on_links(self.costs.on_link(1, ledger.token_bytes()));
                }
            }
        }
    }
}
