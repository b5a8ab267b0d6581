//! The constants of the PEs' common program. They follow from the mapping and the grid's size,
//! and say nothing of what any cell holds.

use std::sync::Arc;

use wfm_mapping::{PeId, Side};
use wfm_router::Cell;

use crate::addresses::{Address, Addresses};
use crate::wiring::Wiring;

/// One side of one site.
#[derive(Clone, Copy, Debug)]
pub(super) struct Port {
    pub(super) peer: PeId,
    /// Where bytes for the peer go.
    pub(super) outlet: u32,
    /// The shard that holds the peer.
    pub(super) shard: u32,
    /// From the address of a cell to that of its neighbour, wrapping.
    pub(super) step: u32,
}

/// An outlet that a PE reads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inlet {
    pub(super) outlet: u32,
    pub(super) shard: u32,
}

#[derive(Debug)]
pub(super) struct Rom {
    pub(super) wiring: Arc<Wiring>,
    pub(super) addresses: Arc<Addresses>,
    /// PEs in each shard.
    pub(super) chunk: usize,
    /// By PE, then by its sites. In a uniform array that is by PE.
    pub(super) ports: Vec<[Option<Port>; 4]>,
    /// Both by PE, and empty in a uniform array.
    pub(super) first_port: Vec<u32>,
    pub(super) inlets: Vec<Vec<Inlet>>,
    /// By outlet, and empty in a uniform array: the PE that reads it.
    pub(super) readers: Vec<PeId>,
}

impl Rom {
    pub(super) fn new(wiring: Arc<Wiring>, addresses: Arc<Addresses>, shards: usize) -> Self {
        let array = &wiring.array;
        let chunk = array.pes().div_ceil(shards);
        let shard = |pe: PeId| (pe.index() / chunk) as u32;
        let (mut ports, mut first_port) = (Vec::with_capacity(array.owners().len()), vec![]);
        let listed = usize::from(!wiring.uniform);
        let mut inlets = vec![Vec::new(); array.pes() * listed];
        let mut readers = vec![None; wiring.outlets() * listed];
        for pe in array.ids() {
            first_port.extend((!wiring.uniform).then_some(ports.len() as u32));
            for site in array.sites(pe) {
                ports.push(Side::ALL.map(|side| {
                    let route = wiring.routes[site][side as usize]?;
                    let (peer, outlet) = (route.to, route.outlet);
                    if !wiring.uniform && readers[outlet as usize].replace(peer).is_none() {
                        inlets[peer.index()].push(Inlet { outlet, shard: shard(pe) });
                    }
                    let step = addresses.step(array, site, side);
                    Some(Port { peer, outlet, shard: shard(peer), step })
                }));
            }
        }
        let readers = readers.into_iter().flatten().collect();
        Self { wiring, addresses, chunk, ports, first_port, inlets, readers }
    }

    /// The four sides of the site that holds `address` in `pe`.
    pub(super) fn ports_at(&self, pe: PeId, address: Address) -> &[Option<Port>; 4] {
        match self.first_port.get(pe.index()) {
            Some(first) => &self.ports[(first + address / self.addresses.span) as usize],
            None => &self.ports[pe.index()],
        }
    }

    pub(super) fn layers(&self) -> u32 {
        self.addresses.size.layers() as u32
    }

    pub(super) fn locate(&self, cell: Cell) -> (PeId, Address) {
        self.addresses.locate(&self.wiring.array, cell)
    }

    pub(super) fn cell(&self, pe: PeId, address: Address) -> Cell {
        self.addresses.cell(&self.wiring.array, pe, address)
    }
}
