//! What a PE does in one lock-step phase: read its channels, label cells, and send its new front.

use std::mem::take;

use super::Pe;
use crate::actors::mail::Mail;
use crate::actors::rom::Rom;
use crate::actors::state::{FROM_ABOVE, FROM_BELOW, LABEL, NO_DOWN, NO_UP, VERTICAL, Wave};
use crate::addresses::Address;
use crate::monitor::Load;

/// The broadcast that starts a phase. Each ends with the PE sending its front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::actors) enum Order {
    /// Sources were added.
    Post,
    /// Label the next generation; or, under a reach, the next cell of each line.
    Expand,
    /// Start the lines of a generation along its first axis.
    StartLines,
    /// Start them again from the same front, along another axis.
    TurnLines,
    /// Make all that the lines reached the new front.
    SettleLines,
}

/// Working space that a thread lends to one PE after another. Nothing in it outlives a visit.
#[derive(Debug, Default)]
pub(in crate::actors) struct Desk {
    /// Cells at which the wave arrives for the first time. It is longer than any PE's memory.
    fresh: Vec<Address>,
    /// By outlet of the PE: the words for it.
    bins: Vec<Vec<u32>>,
    /// Cells that the last visit labelled without adding them to the front.
    pub(in crate::actors) absorbed: Vec<Address>,
}

/// The wave arriving at the cells of one PE.
struct Arrivals<'a, const FILTERED: bool> {
    state: &'a mut [u16],
    fresh: &'a mut [Address],
    count: usize,
    closed: u16,
    ways: u16,
    wave: &'a Wave,
    guide: &'a [u8],
    layers: u32,
}

impl<const FILTERED: bool> Arrivals<'_, FILTERED> {
    /// Whether a cell is open cannot be predicted, so this has no branch on it.
    #[inline(always)]
    fn knock(&mut self, address: Address, arrival: u16) {
        if FILTERED && !self.admits(address, arrival) {
            return;
        }
        let word = &mut self.state[address as usize];
        let held = *word;
        *word = held | if held & self.closed == 0 { arrival } else { 0 };
        self.fresh[self.count] = address;
        self.count += usize::from(held & (self.closed | self.ways) == 0);
    }

    fn admits(&self, address: Address, arrival: u16) -> bool {
        let guided = || self.guide.get(address as usize).is_some_and(|&g| g & arrival as u8 != 0);
        self.wave.permits(arrival, address % self.layers) && (!self.wave.rules.guided || guided())
    }

    /// Where no via leads on, a cell knocks at itself, in vain since it is labelled.
    #[inline(always)]
    fn change_layer(&mut self, front: &[Address]) {
        for &address in front {
            let held = self.state[address as usize];
            self.knock(address - Address::from(held & NO_UP == 0), FROM_BELOW);
            self.knock(address + Address::from(held & NO_DOWN == 0), FROM_ABOVE);
        }
    }
}

impl Pe {
    /// Carries out one phase, and returns the status for the bus.
    pub(in crate::actors) fn run<const WIDTH: usize, const FILTERED: bool>(
        &mut self,
        (order, wave): (Order, &Wave),
        rom: &Rom,
        (inbound, outbound): (&[Mail], &mut Mail),
        desk: &mut Desk,
    ) -> Load {
        if desk.fresh.len() <= self.state.len() {
            desk.fresh = vec![0; self.state.len() + 1];
        }
        desk.absorbed.clear();
        let mut labelled = 0;
        if order == Order::Expand {
            let count = self.receive::<WIDTH, FILTERED>(wave, rom, inbound, &mut desk.fresh);
            self.front.clear();
            self.admit(&desk.fresh[..count], wave, &mut desk.absorbed);
            labelled = count;
        } else {
            self.forget_old_front(wave);
            if order != Order::Post {
                labelled = self.steer_lines(order, wave, &mut desk.absorbed);
            }
        }
        self.tick = wave.tick;
        if wave.rules.free_vias {
            labelled += self.close_over_layers(wave, rom, desk);
        }
        if wave.rules.reach > 1 && order == Order::Expand {
            self.rare().reached.extend(&desk.fresh[..labelled]);
        } else if !desk.absorbed.is_empty() {
            self.rare().contacts.extend(&desk.absorbed);
        }
        if !self.front.is_empty() {
            self.send::<WIDTH>(wave, rom, outbound, &mut desk.bins);
        }
        Load { pe: self.id, labelled: labelled as u32, front: self.front.len() as u32 }
    }

    #[inline(always)]
    fn arrivals<'a, const FILTERED: bool>(
        &'a mut self,
        (wave, ways): (&'a Wave, u16),
        rom: &Rom,
        fresh: &'a mut [Address],
    ) -> (Arrivals<'a, FILTERED>, &'a [Address]) {
        let guide = self.rare.as_ref().filter(|_| FILTERED).map_or(&[][..], |rare| &rare.guide);
        let (state, closed, layers) = (&mut *self.state, wave.closed(), rom.layers());
        (Arrivals { state, fresh, count: 0, closed, ways, wave, guide, layers }, &self.front)
    }

    /// Notes where the wave arrives, and returns how many cells it reaches for the first time.
    #[inline(always)]
    fn receive<const WIDTH: usize, const FILTERED: bool>(
        &mut self,
        wave: &Wave,
        rom: &Rom,
        inbound: &[Mail],
        fresh: &mut [Address],
    ) -> usize {
        let id = self.id.index();
        let (mut arrivals, front) = self.arrivals::<FILTERED>((wave, wave.ways), rom, fresh);
        if rom.wiring.uniform {
            for (side, port) in rom.ports[id].iter().enumerate() {
                let Some(port) = port.filter(|_| wave.ways >> side & 1 == 1) else { continue };
                for word in inbound[port.shard as usize].receive::<WIDTH>(port.peer.index() as u32)
                {
                    arrivals.knock(word.wrapping_sub(port.step), 1 << side);
                }
            }
        } else {
            for inlet in &rom.inlets[id] {
                for word in inbound[inlet.shard as usize].receive::<WIDTH>(inlet.outlet) {
                    arrivals.knock(word >> 2, 1 << (word & 3));
                }
            }
        }
        if rom.layers() > 1 && wave.ways & VERTICAL != 0 {
            arrivals.change_layer(front);
        }
        arrivals.count
    }

    /// Labels `fresh`, and adds each cell to the front or to `absorbed`.
    #[inline(always)]
    fn admit(&mut self, fresh: &[Address], wave: &Wave, absorbed: &mut Vec<Address>) {
        let (absorbs, mut seen) = (wave.absorbs(), 0);
        for &address in fresh {
            seen |= self.state[address as usize];
            self.state[address as usize] |= wave.stamp;
        }
        if seen & absorbs == 0 {
            self.front.extend_from_slice(fresh);
        } else {
            for &address in fresh {
                let stops = self.state[address as usize] & absorbs != 0;
                if stops { &mut *absorbed } else { &mut self.front }.push(address);
            }
        }
        self.remember(fresh);
    }

    /// Spreads the front through the layers within one generation. Returns the cells labelled.
    fn close_over_layers(&mut self, wave: &Wave, rom: &Rom, desk: &mut Desk) -> usize {
        let (mut done, mut labelled) = (0, 0);
        while done < self.front.len() {
            let (mut arrivals, front) =
                self.arrivals::<true>((wave, VERTICAL), rom, &mut desk.fresh);
            arrivals.change_layer(&front[done..]);
            let count = arrivals.count;
            (done, labelled) = (front.len(), labelled + count);
            self.admit(&desk.fresh[..count], wave, &mut desk.absorbed);
        }
        labelled
    }

    /// Takes the labels off the lines of the last axis, so that those of the next can cross them.
    /// Returns the cells that are labelled for good.
    fn steer_lines(&mut self, order: Order, wave: &Wave, absorbed: &mut Vec<Address>) -> usize {
        let rare = self.rare.get_or_insert_default();
        for &address in &rare.reached[rare.unlabelled..] {
            self.state[address as usize] &= !LABEL;
        }
        rare.unlabelled = rare.reached.len();
        match order {
            Order::StartLines => rare.base.clone_from(&self.front),
            Order::TurnLines => self.front.clone_from(&rare.base),
            _ => {
                let mut reached = take(&mut rare.reached);
                rare.unlabelled = 0;
                rare.base.clear();
                reached.sort_unstable();
                reached.dedup();
                self.front.clear();
                self.admit(&reached, wave, absorbed);
                let labelled = reached.len();
                reached.clear();
                self.rare().reached = reached;
                return labelled;
            }
        }
        0
    }

    #[inline(always)]
    fn send<const WIDTH: usize>(
        &self,
        wave: &Wave,
        rom: &Rom,
        outbound: &mut Mail,
        bins: &mut Vec<Vec<u32>>,
    ) {
        let id = self.id.index();
        if rom.wiring.uniform {
            return outbound.send::<WIDTH>(id as u32, &self.front);
        }
        let outlets = rom.wiring.first_outlet[id]..rom.wiring.first_outlet[id + 1];
        bins.resize_with(bins.len().max(outlets.len()), Vec::new);
        for &address in &self.front {
            for (side, port) in rom.ports_at(self.id, address).iter().enumerate() {
                let Some(port) = port.filter(|_| wave.ways >> side & 1 == 1) else { continue };
                let word = address.wrapping_add(port.step) << 2 | side as u32 ^ 1;
                bins[(port.outlet - outlets.start) as usize].push(word);
            }
        }
        for (outlet, words) in outlets.zip(bins).filter(|(_, words)| !words.is_empty()) {
            outbound.send::<WIDTH>(outlet, words);
            words.clear();
        }
    }
}
