//! A processing element.
//!
//! ```text
//!                     bus: commands ▼  ▲ status, contacts, steps of a trace
//!                              ┌────────────┐
//!  channels: neighbours' fronts ▶│ own cells  │▶ channels: own front, tokens
//!                              └────────────┘
//! ```
//!
//! Its methods are its inputs. It owns the state of its cells and nothing else, and all that it
//! can see besides is the [`Rom`] and the bytes on its channels. This file has the commands that
//! the control unit gives between generations; `labelling` has the generation itself.

mod labelling;

use wfm_mapping::PeId;
use wfm_router::engine::{Occupancy, trace_step};
use wfm_router::{Block, Direction};

pub(super) use labelling::{Desk, Order};

use super::mail::Token;
use super::rom::Rom;
use super::state::{
    ARRIVALS, FIRST_LABEL, FIXED, LABEL, NO_DOWN, NO_UP, OF_WAVE, TARGET, WIRE, Wave,
    with_occupancy,
};
use crate::addresses::Address;

/// Once a wave has touched this share of the memory, one sweep clears it faster than a list.
const SWEEP_SHARE: usize = 32;

#[derive(Debug)]
pub(super) struct Pe {
    id: PeId,
    state: Box<[u16]>,
    front: Vec<Address>,
    /// When `front` was made.
    tick: u64,
    /// The cells to clear, unless `sweep` is set.
    touched: Vec<Address>,
    sweep: bool,
    /// What few PEs need is kept out of the way.
    rare: Option<Box<Rare>>,
}

#[derive(Debug, Default)]
struct Rare {
    contacts: Vec<Address>,
    /// A target is open to the wave, so what it holds is kept here.
    targets: Vec<(Address, u16)>,
    /// The arrivals of each cell in the guide; or nothing, if the guide did not come here.
    guide: Vec<u8>,
    /// While lines are run: the front that they start from, and the cells that they reached, of
    /// which those from `unlabelled` on still have their label.
    base: Vec<Address>,
    reached: Vec<Address>,
    unlabelled: usize,
}

impl Pe {
    /// A PE whose cells are free.
    pub(super) fn new(id: PeId, rom: &Rom) -> Self {
        let words = rom.wiring.array.sites(id).len() * rom.addresses.span as usize;
        let state = vec![FIXED; words].into();
        let mut pe =
            Self { id, state, front: vec![], tick: 0, touched: vec![], sweep: false, rare: None };
        let last = rom.layers() as usize - 1;
        pe.each_column(rom.addresses.size.whole(), rom, |column| {
            column.fill(0);
            column[0] |= NO_UP;
            column[last] |= NO_DOWN;
        });
        pe
    }

    /// Visits all layers of each of its own positions under `block`.
    fn each_column(&mut self, block: Block, rom: &Rom, mut visit: impl FnMut(&mut [u16])) {
        let (low, high, layers) = (block.low(), block.high(), rom.layers() as usize);
        for (x, y, count) in rom.wiring.array.runs(self.id, low.x..=high.x, low.y..=high.y) {
            let first = rom.locate([x, y, 0].into()).1 as usize;
            self.state[first..][..count * layers].chunks_exact_mut(layers).for_each(&mut visit);
        }
    }

    pub(super) fn fill(&mut self, block: Block, occupancy: Occupancy, rom: &Rom) {
        self.each_column(block, rom, |column| {
            for word in &mut column[block.low().layer as usize..=block.high().layer as usize] {
                *word = with_occupancy(*word, occupancy);
            }
        });
    }

    pub(super) fn permit_vias(&mut self, block: Block, permitted: bool, rom: &Rom) {
        let barred = if permitted { 0 } else { NO_UP | NO_DOWN };
        self.each_column(block, rom, |column| {
            column.iter_mut().for_each(|word| *word = *word & !(NO_UP | NO_DOWN) | barred);
            column[0] |= NO_UP;
            column[column.len() - 1] |= NO_DOWN;
        });
    }

    pub(super) fn store(&mut self, address: Address, occupancy: Occupancy) {
        self.state[address as usize] = with_occupancy(self.state[address as usize], occupancy);
    }

    pub(super) fn add_source(&mut self, address: Address, wave: &Wave) {
        self.forget_old_front(wave);
        let word = &mut self.state[address as usize];
        if *word & LABEL == 0 || *word & TARGET != 0 {
            *word = *word & !OF_WAVE | wave.stamp;
            self.front.push(address);
            self.remember(&[address]);
        }
    }

    pub(super) fn add_target(&mut self, address: Address) {
        let word = self.state[address as usize];
        if word & (LABEL | TARGET) == 0 {
            self.state[address as usize] = word & !(FIXED | WIRE) | TARGET;
            self.rare().targets.push((address, word & (FIXED | WIRE)));
            self.remember(&[address]);
        }
    }

    pub(super) fn take_contacts(&mut self) -> impl Iterator<Item = Address> {
        self.rare.iter_mut().flat_map(|rare| rare.contacts.drain(..))
    }

    pub(super) fn label(&self, address: Address) -> u8 {
        ((self.state[address as usize] & LABEL) / FIRST_LABEL) as u8
    }

    pub(super) fn front(&self) -> &[Address] {
        &self.front
    }

    /// Hands a trace-back on, by the tie rule or to `every` predecessor. Returns the directions
    /// taken, for the bus.
    pub(super) fn pass_token(
        &self,
        token: Token,
        every: bool,
        rom: &Rom,
        mut send: impl FnMut(Direction, PeId, Token),
    ) -> u8 {
        let (address, heading) = token.decode();
        let mut ways = (self.state[address as usize] & ARRIVALS) as u8;
        if !every {
            ways = trace_step(ways, heading).map_or(0, |way| 1 << way as u8);
        }
        for way in Direction::among(ways) {
            let (peer, next) = match way {
                Direction::Up => (self.id, address - 1),
                Direction::Down => (self.id, address + 1),
                _ => {
                    let port = rom.ports_at(self.id, address)[way as usize];
                    let port = port.expect("the wave arrived through this port");
                    (port.peer, address.wrapping_add(port.step))
                }
            };
            send(way, peer, Token::encode(next, Some(way)));
        }
        ways
    }

    pub(super) fn keep_as_guide(&mut self) {
        let guide = &mut self.rare.get_or_insert_default().guide;
        guide.extend(self.state.iter().map(|word| (word & ARRIVALS) as u8));
    }

    pub(super) fn drop_guide(&mut self) {
        self.rare().guide.clear();
    }

    pub(super) fn clear(&mut self) {
        if std::mem::take(&mut self.sweep) {
            self.state.iter_mut().for_each(|word| *word &= !OF_WAVE);
        } else {
            self.touched.iter().for_each(|&address| self.state[address as usize] &= !OF_WAVE);
        }
        self.touched.clear();
        self.front.clear();
        if let Some(rare) = &mut self.rare {
            rare.targets.drain(..).for_each(|(address, held)| self.state[address as usize] |= held);
            rare.contacts.clear();
        }
    }

    fn remember(&mut self, addresses: &[Address]) {
        self.sweep |= self.touched.len() + addresses.len() > self.state.len() / SWEEP_SHARE;
        if !self.sweep {
            self.touched.extend_from_slice(addresses);
        }
    }

    fn forget_old_front(&mut self, wave: &Wave) {
        if std::mem::replace(&mut self.tick, wave.tick) != wave.tick {
            self.front.clear();
        }
    }

    fn rare(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }
}
