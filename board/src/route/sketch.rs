//! A rough route: the corridor along some points, to which one connection keeps.

use kurbo::Point;
use wfm_router::NetId;

use super::grid::Grid;
use crate::copper::Copper;
use crate::pieces::{Piece, pieces};
use crate::pour::Fill;
use crate::{Board, Shape, Wiring};

/// A point of a rough route, and perhaps the layer on which to pass it.
pub type Waypoint = (Point, Option<usize>);

pub(super) struct Corridor {
    /// The pads at its ends.
    ends: [usize; 2],
    waypoints: Vec<Waypoint>,
    pub(super) shape: Shape,
}

impl Corridor {
    /// From the pad nearest the first point to the unconnected one nearest the last.
    pub(super) fn new(
        board: &Board,
        wiring: &Wiring,
        net: NetId,
        waypoints: &[Waypoint],
    ) -> Option<Self> {
        let pieces = pieces(&Copper::new(board, wiring), Fill::Cautious).swap_remove(net.index());
        let pads =
            || pieces.iter().enumerate().flat_map(|(n, p)| p.pads().map(move |pad| (n, pad)));
        let nearest = |to: Point, not: Option<usize>| {
            let distance = |&(_, pad): &(usize, usize)| board.pads[pad].centre.distance(to);
            pads()
                .filter(|&(n, _)| Some(n) != not)
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let (piece, from) = nearest(waypoints.first()?.0, None)?;
        let (_, to) = nearest(waypoints.last()?.0, Some(piece))?;
        let between = waypoints.iter().map(|&(point, _)| point);
        let points =
            [board.pads[from].centre].into_iter().chain(between).chain([board.pads[to].centre]);
        let radius = 2.0 * board.rule_of(Some(net)).pitch();
        let shape = Shape { points: points.collect(), filled: false, radius };
        Some(Self { ends: [from, to], waypoints: waypoints.to_vec(), shape })
    }

    pub(super) fn joins(&self, piece: &Piece) -> bool {
        piece.pads().any(|pad| self.ends.contains(&pad))
    }

    /// Closes all of the grid outside it, and the other layers across it at each point that has one.
    pub(super) fn confine(&self, grid: &mut Grid) {
        for cell in grid.lattice.cells() {
            let at = grid.lattice.point(cell);
            let outside = self.shape.distance_to(at) > 0.0;
            let near =
                self.waypoints.iter().find(|(to, _)| to.distance(at) <= 1.1 * self.shape.radius);
            let wanted = near.and_then(|&(_, layer)| layer);
            for layer in 0..grid.board.layers.len() {
                if outside || wanted.is_some_and(|wanted| wanted != layer) {
                    grid.close(cell, layer);
                }
            }
        }
    }
}
