//! What each PE and each channel has done on one grid. Work that all PEs of a group do alike is
//! only counted here, and shared out when a report is made.

use std::collections::BTreeMap;
use std::sync::Arc;

use wfm_mapping::{Mapping, PeId};
use wfm_router::Size;
use wfm_router::engine::{EngineError, Result};

use super::Batch;
use super::histogram::Histogram;
use super::rounds::Rounds;
use crate::addresses::Addresses;
use crate::description::Costs;
use crate::wiring::{Axes, Wiring};
use crate::{LinkLoad, PeLoad, Time};

/// Messages, and what they held.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Traffic {
    pub(super) messages: u64,
    pub(super) cells: u64,
}

/// What PEs and links did on all grids so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Accounts {
    pub(super) pes: Vec<PeLoad>,
    pub(super) links: BTreeMap<(PeId, PeId), LinkLoad>,
}

#[derive(Clone, Debug)]
pub(super) struct Ledger {
    pub(super) wiring: Arc<Wiring>,
    pub(super) addresses: Arc<Addresses>,
    pub(super) rounds: Rounds,
    pub(super) by_pe: Histogram,
    /// By PE: its group, and the cells that it owns.
    pub(super) groups: Vec<u8>,
    pub(super) owned: Vec<u64>,
    /// By group: the most cells that one of its PEs owns, and its time for each owned cell.
    pub(super) most_owned: [u64; 2],
    pub(super) for_each_cell: [Time; 2],
    /// By PE: cells labelled, and the time of its other work.
    pub(super) labelled: Vec<u64>,
    pub(super) work: Vec<Time>,
    /// By the axes of the transfer, then by outlet; empty until used.
    fronts: [Vec<Traffic>; 4],
    /// By channel: trace-back tokens.
    pub(super) tokens: Vec<u64>,
}

impl Ledger {
    pub(super) fn new(mapping: &Mapping, size: Size) -> Result<Self> {
        let array = mapping.array(size.width() as u32, size.height() as u32);
        let array = array.map_err(|error| EngineError::new(error.to_string()))?;
        let addresses = Addresses::new(&array, size)?;
        let positions = |pe| array.runs(pe, 0..=size.width() - 1, 0..=size.height() - 1);
        let cells = |pe| positions(pe).map(|run| run.2 as u64 * size.layers() as u64).sum();
        let owned: Vec<u64> = array.ids().map(cells).collect();
        let groups: Vec<u8> = array.ids().map(|pe| array.group(pe) as u8).collect();
        let most_owned = [0, 1].map(|group| {
            let members = owned.iter().zip(&groups).filter(|&(_, &own)| own == group);
            members.map(|(&cells, _)| cells).max().unwrap_or(0)
        });
        let (pes, wiring) = (array.pes(), Wiring::new(array));
        Ok(Self {
            rounds: Rounds::new(&wiring),
            by_pe: Histogram::new(pes),
            groups,
            owned,
            most_owned,
            for_each_cell: [Time::ZERO; 2],
            labelled: vec![0; pes],
            work: vec![Time::ZERO; pes],
            fronts: Default::default(),
            tokens: vec![0; wiring.channels.len()],
            wiring: Arc::new(wiring),
            addresses: Arc::new(addresses),
        })
    }

    pub(super) fn fronts(&mut self, axes: Axes) -> &mut [Traffic] {
        let fronts = &mut self.fronts[usize::from(axes)];
        fronts.resize(self.wiring.outlets(), Traffic::default());
        fronts
    }

    /// Counts the messages of a transfer.
    pub(super) fn book(&mut self, batches: &[Batch], axes: Axes) {
        let fronts = self.fronts(axes);
        for batch in batches {
            fronts[batch.outlet as usize].messages += 1;
            fronts[batch.outlet as usize].cells += u64::from(batch.cells);
        }
    }

    pub(super) fn token_bytes(&self) -> u64 {
        self.addresses.width as u64 + 1
    }

    /// Bus words that name a PE, a command and an address.
    pub(super) fn naming_words(&self) -> u64 {
        let for_pe = 1 + u64::from(self.owned.len() > 256);
        for_pe + self.addresses.width.div_ceil(2) as u64
    }

    pub(super) fn add_to(&self, accounts: &mut Accounts, costs: &Costs) {
        let pes = &mut accounts.pes;
        pes.extend((pes.len()..self.owned.len()).map(|pe| PeLoad::idle(PeId::new(pe))));
        for (pe, load) in pes.iter_mut().enumerate().take(self.owned.len()) {
            load.cells_owned = self.owned[pe];
            load.cells_labelled += self.labelled[pe];
            load.split.compute += self.work[pe]
                + costs.label * self.labelled[pe]
                + self.for_each_cell[usize::from(self.groups[pe])] * self.owned[pe];
        }
        for outlet in 0..self.wiring.outlets() {
            for index in self.wiring.fed_by(outlet) {
                let channel = self.wiring.channels[index];
                let mut messages = self.tokens[index];
                let mut bytes = messages * self.token_bytes();
                let carried = (0..4).filter(|&axes| channel.axes & axes != 0);
                for sent in carried.filter_map(|axes| self.fronts[usize::from(axes)].get(outlet)) {
                    messages += sent.messages;
                    bytes += sent.cells * self.addresses.width as u64;
                }
                let (from, to, busy) = (channel.from, channel.to, costs.on_link(messages, bytes));
                let unused = LinkLoad { from, to, messages: 0, bytes: 0, busy: Time::ZERO };
                let link = accounts.links.entry((from, to)).or_insert(unused);
                link.messages += messages;
                link.bytes += bytes;
                link.busy += busy;
                pes[from.index()].split.link += busy;
                pes[to.index()].split.link += busy;
            }
        }
    }
}
