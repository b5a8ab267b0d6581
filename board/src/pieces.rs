//! Which copper of each net is connected.

use std::collections::BTreeMap;

use wfm_router::NetId;

use crate::copper::{Copper, Thing};
use crate::pour::{Fill, Island, islands};

/// Copper of one net that hangs together.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    /// In rising order, so pads come first.
    pub(crate) things: Vec<Thing>,
    pub(crate) islands: Vec<Island>,
    /// Whether it has the largest island of a plane.
    pub(crate) has_plane: bool,
}

impl Piece {
    pub(crate) fn pads(&self) -> impl Iterator<Item = usize> + '_ {
        self.things.iter().map_while(|thing| match *thing {
            Thing::Pad(pad) => Some(pad),
            _ => None,
        })
    }

    pub(crate) fn has_pads(&self) -> bool {
        self.pads().next().is_some()
    }
}

/// The pieces of each net, in the order of their first pads, and those without pads last.
pub(crate) fn pieces(copper: &Copper, fill: Fill) -> Vec<Vec<Piece>> {
    let board = copper.board;
    let mut links: BTreeMap<Thing, (NetId, Vec<Thing>, Vec<usize>)> = BTreeMap::new();
    for item in &copper.items {
        if let Some(net) = item.net {
            let (_, touched, _) = links.entry(item.thing).or_insert((net, Vec::new(), Vec::new()));
            touched.extend(copper.touching(item).map(|other| other.thing));
        }
    }
    let mut pours = Vec::new();
    for plane in &board.planes {
        for (rank, island) in islands(copper, plane, fill).into_iter().enumerate() {
            for thing in &island.things {
                links.entry(*thing).and_modify(|(_, _, islands)| islands.push(pours.len()));
            }
            pours.push(Some((plane.net, rank == 0, island)));
        }
    }

    let mut nets = vec![Vec::new(); board.nets.len()];
    while let Some((&first, &(net, ..))) = links.first_key_value() {
        let (mut piece, mut waiting) = (Piece::default(), vec![first]);
        while let Some(thing) = waiting.pop() {
            let Some((_, touched, islands)) = links.remove(&thing) else { continue };
            piece.things.push(thing);
            waiting.extend(touched);
            for (_, largest, island) in islands.into_iter().filter_map(|n| pours[n].take()) {
                waiting.extend(&island.things);
                piece.has_plane |= largest;
                piece.islands.push(island);
            }
        }
        piece.things.sort_unstable();
        nets[net.index()].push(piece);
    }
    for (net, _, island) in pours.into_iter().flatten().filter(|pour| pour.1) {
        nets[net.index()].push(Piece {
            things: Vec::new(),
            islands: vec![island],
            has_plane: true,
        });
    }
    nets
}
