//! The serial channels that a mapping needs.
//!
//! A PE puts the bytes of a generation into *outlets*, and each outlet feeds channels.
//!
//! - Where every PE owns one site (a *uniform* array: any lattice, or `cell`), all of its cells
//!   have the same four neighbours. It has one outlet, whose bytes go out on all four channels.
//! - Otherwise it has an outlet for each PE that it borders, feeding one channel, and an outlet
//!   to itself that feeds none.

use wfm_mapping::{Array, PeId, Side};

use crate::schedule::assign_rounds;

/// A set of the axes along which a front is passed on: bit 0 for x, bit 1 for y.
pub(crate) type Axes = u8;
pub(crate) const BOTH_AXES: Axes = 3;

pub(crate) const fn axis_of(side: usize) -> Axes {
    1 << (side / 2)
}

/// One direction of a serial link between two different PEs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    pub(crate) from: PeId,
    pub(crate) to: PeId,
    /// The side of the sender's first site that leads here.
    pub(crate) side: usize,
    /// It carries its outlet's bytes when the front is passed on along one of these axes.
    pub(crate) axes: Axes,
    /// Its place in the transfer schedule.
    pub(crate) round: u32,
}

/// Where one side of a site leads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    pub(crate) to: PeId,
    pub(crate) outlet: u32,
    /// `None` if it leads to the same PE.
    pub(crate) channel: Option<u32>,
}

#[derive(Debug)]
pub(crate) struct Wiring {
    pub(crate) array: Array,
    pub(crate) uniform: bool,
    /// By site and side. `None` at the edge of an array that does not wrap.
    pub(crate) routes: Vec<[Option<Route>; 4]>,
    /// Grouped by outlet.
    pub(crate) channels: Vec<Channel>,
    pub(crate) rounds: usize,
    /// By PE, with one more entry for the end.
    pub(crate) first_outlet: Vec<u32>,
    /// By outlet, with one more entry for the end.
    first_channel: Vec<u32>,
}

impl Wiring {
    pub(crate) fn new(array: Array) -> Self {
        let uniform = array.owners().len() == array.pes();
        let mut routes = vec![[None; 4]; array.owners().len()];
        let (mut channels, mut first_outlet, mut first_channel) = (vec![], vec![], vec![]);
        let mut sides = Vec::new();
        for from in array.ids() {
            first_outlet.push(first_channel.len() as u32);
            for site in array.sites(from) {
                for side in Side::ALL {
                    let to = array.beside(site, side).map(|beside| array.owners()[beside]);
                    sides.extend(to.map(|to| (to, side as usize, site)));
                }
            }
            if uniform {
                first_channel.push(channels.len() as u32);
            } else {
                sides.sort_unstable();
            }
            for group in sides.chunk_by(|a, b| !uniform && a.0 == b.0) {
                let (to, side, _) = group[0];
                if !uniform {
                    first_channel.push(channels.len() as u32);
                }
                let channel = (to != from).then(|| {
                    let axes = if uniform { axis_of(side) } else { BOTH_AXES };
                    channels.push(Channel { from, to, side, axes, round: 0 });
                    channels.len() as u32 - 1
                });
                let route = Route { to, outlet: first_channel.len() as u32 - 1, channel };
                group.iter().for_each(|&(_, side, site)| routes[site][side] = Some(route));
            }
            sides.clear();
        }
        first_outlet.push(first_channel.len() as u32);
        first_channel.push(channels.len() as u32);
        let rounds = assign_rounds(&array, uniform, &mut channels);
        Self { array, uniform, routes, channels, rounds, first_outlet, first_channel }
    }

    pub(crate) fn outlets(&self) -> usize {
        self.first_channel.len() - 1
    }

    /// The places in `channels` of those that `outlet` feeds.
    pub(crate) fn fed_by(&self, outlet: usize) -> std::ops::Range<usize> {
        self.first_channel[outlet] as usize..self.first_channel[outlet + 1] as usize
    }
}
