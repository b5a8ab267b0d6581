//! A run of PEs that one thread steps through a phase.

use std::ops::Range;

use wfm_mapping::PeId;
use wfm_router::Cell;

use super::mail::Mail;
use super::pe::{Desk, Order, Pe};
use super::pe_set::PeSet;
use super::pulse::Pulse;
use super::rom::Rom;
use super::state::Wave;
use crate::monitor::Load;

/// What all threads may read during a phase.
#[derive(Debug)]
pub(super) struct Broadcast {
    pub(super) order: Order,
    pub(super) wave: Wave,
    pub(super) awake: PeSet,
    /// By shard: what was sent in the phase before.
    pub(super) mail: Vec<Mail>,
    pub(super) recording: bool,
}

#[derive(Debug, Default)]
pub(super) struct Shard {
    index: usize,
    first: usize,
    pes: Vec<Pe>,
    desk: Desk,
    /// The rest is what the last phase produced.
    pub(super) mail: Mail,
    pub(super) loads: Vec<Load>,
    /// The PEs that have work in the next phase.
    pub(super) wakes: PeSet,
    /// For a recording: the new front, and the other cells labelled.
    pub(super) front: Vec<Cell>,
    pub(super) absorbed: Vec<Cell>,
}

impl Shard {
    pub(super) fn new(index: usize, rom: &Rom, pulse: &Pulse) -> Self {
        let range = Self::range(index, rom);
        let boot = |pe: usize| {
            pulse.enter(index, PeId::new(pe));
            Pe::new(PeId::new(pe), rom)
        };
        let pes = range.clone().map(boot).collect();
        pulse.leave(index);
        let (mail, wakes) = (Self::mail(index, rom), PeSet::new(rom.wiring.array.pes()));
        Self { index, first: range.start, pes, mail, wakes, ..Self::default() }
    }

    fn range(index: usize, rom: &Rom) -> Range<usize> {
        index * rom.chunk..rom.wiring.array.pes().min((index + 1) * rom.chunk)
    }

    pub(super) fn mail(index: usize, rom: &Rom) -> Mail {
        let range = Self::range(index, rom);
        Mail::new(rom.wiring.first_outlet[range.start]..rom.wiring.first_outlet[range.end])
    }

    pub(super) fn pe(&mut self, id: PeId) -> &mut Pe {
        &mut self.pes[id.index() - self.first]
    }

    pub(super) fn run(&mut self, broadcast: &Broadcast, rom: &Rom, pulse: &Pulse) {
        let run = match (rom.addresses.width, broadcast.wave.is_filtered()) {
            (2, false) => Self::run_as::<2, false>,
            (3, false) => Self::run_as::<3, false>,
            (_, false) => Self::run_as::<4, false>,
            (2, true) => Self::run_as::<2, true>,
            (3, true) => Self::run_as::<3, true>,
            (_, true) => Self::run_as::<4, true>,
        };
        self.mail.clear();
        self.loads.clear();
        self.wakes.clear();
        self.front.clear();
        self.absorbed.clear();
        run(self, broadcast, rom, pulse);
        pulse.leave(self.index);
        for batch in &self.mail.batches {
            let outlet = batch.outlet as usize;
            match rom.readers.get(outlet) {
                Some(&reader) => self.wakes.insert(reader),
                None => rom.ports[outlet].iter().flatten().for_each(|p| self.wakes.insert(p.peer)),
            }
        }
    }

    fn run_as<const WIDTH: usize, const FILTERED: bool>(
        &mut self,
        broadcast: &Broadcast,
        rom: &Rom,
        pulse: &Pulse,
    ) {
        let command = (broadcast.order, &broadcast.wave);
        broadcast.awake.each_in(self.first..self.first + self.pes.len(), |id| {
            pulse.enter(self.index, id);
            let pe = &mut self.pes[id.index() - self.first];
            let channels = (&broadcast.mail[..], &mut self.mail);
            let load = pe.run::<WIDTH, FILTERED>(command, rom, channels, &mut self.desk);
            if load.labelled + load.front > 0 {
                self.loads.push(load);
            }
            // Its own front may change layer next.
            if load.front > 0 && rom.layers() > 1 {
                self.wakes.insert(id);
            }
            if broadcast.recording {
                self.front.extend(pe.front().iter().map(|&at| rom.cell(id, at)));
                self.absorbed.extend(self.desk.absorbed.iter().map(|&at| rom.cell(id, at)));
            }
        });
    }
}
