//! The stages that steps are made of: words on the bus, work in the PEs, rounds on the links. A
//! stage lasts as long as its slowest part, and none overlap.

use wfm_mapping::PeId;
use wfm_router::{Cell, Direction};

use super::clock::Groups;
use super::ledger::Ledger;
use super::report::Totals;
use super::{Batch, Load, Visit};
use crate::description::Costs;
use crate::wiring::Axes;
use crate::{Activity, Phase, Slice, Step, Time};

/// The running time, and the timeline of the present step if one is wanted.
#[derive(Clone, Debug)]
pub(super) struct Meter {
    pub(super) costs: Costs,
    pub(super) totals: Totals,
    pub(super) phase: Phase,
    pub(super) step: Option<Step>,
}

impl Meter {
    pub(super) fn begin(&mut self, phase: Phase) {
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
    pub(super) fn bus(&mut self, words: u64) {
        self.totals.bus_words += words;
        self.busy(None, Activity::Bus, self.costs.bus_word * words);
        self.pass(self.costs.bus_word * words);
    }

    /// Begins a step with a command that every PE decodes.
    pub(super) fn broadcast(&mut self, phase: Phase, words: u64) {
        self.begin(phase);
        self.bus(words);
        self.totals.commands += 1;
        self.busy(None, Activity::Compute, self.costs.command);
        self.pass(self.costs.command);
    }

    /// The PEs of `groups` spend `cost` on each cell that they own.
    pub(super) fn sweep(&mut self, ledger: &mut Ledger, groups: Groups, cost: Time) {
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
    pub(super) fn store(
        &mut self,
        ledger: &mut Ledger,
        cells: impl Iterator<Item = Cell>,
        layers: u32,
    ) {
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

    pub(super) fn label(&mut self, ledger: &mut Ledger, loads: &[Load]) {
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

    pub(super) fn labelling(&mut self, ledger: &Ledger, cells: u64, multiplicity: u32) {
        self.totals.count_generation(cells, multiplicity, ledger.owned.len() as u64);
        self.pass(self.costs.label * multiplicity.into());
    }

    pub(super) fn transfer(&mut self, ledger: &mut Ledger, batches: &[Batch], axes: Axes) {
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
    pub(super) fn walk(&mut self, ledger: &mut Ledger, visits: &[Visit]) {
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
