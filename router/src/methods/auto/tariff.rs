//! What steps, bends, vias and conflicts cost.

use super::fabric::{Demand, Site, Style};
use super::tree::Point;
use crate::{LayerDirection, Size};

/// The cost of a step along a row or column. All costs are in this unit.
pub(super) const STEP: u32 = 16;
pub(super) const DIAGONAL: u32 = 23;
/// The cost of a step that may not be taken. Sums of a few of them do not overflow.
pub(super) const NEVER: u32 = 1 << 29;

/// The costs of one phase of the work.
#[derive(Clone, Debug)]
pub(super) struct Tariff {
    pub(super) via: u32,
    /// For each layer, the direction that it prefers.
    pub(super) directions: Vec<LayerDirection>,
    /// Added to a step across the preferred direction.
    pub(super) across: u32,
    /// The cost of a cell for each other net that is too near it. `None` closes such cells and
    /// ignores history.
    pub(super) conflict: Option<u32>,
    /// Sixteenths by which the estimate of the remaining cost is multiplied. Above 16, a search
    /// is faster and its path may be dearer than the best by that factor.
    pub(super) haste: u32,
}

/// A [`Tariff`] worked out for one net.
pub(super) struct Fares {
    /// By layer and heading.
    pub(super) steps: Vec<[u32; 8]>,
    /// By the last heading and the next.
    pub(super) bends: [[u32; 8]; 8],
    pub(super) via: u32,
    /// For each further layer that a via passes.
    pub(super) onward: u32,
    pub(super) conflict: Option<u32>,
    pub(super) haste: u32,
}

/// Each heading's angle, in eighths of a turn.
const ANGLES: [u32; 8] = [4, 0, 6, 2, 5, 1, 7, 3];

impl Tariff {
    pub(super) fn fares(&self, size: Size, style: Style, demand: &Demand) -> Fares {
        let steps = (0..size.layers()).map(|layer| {
            let (x, y) = match self.directions.get(layer as usize) {
                Some(LayerDirection::Horizontal) => (0, self.across),
                Some(LayerDirection::Vertical) => (self.across, 0),
                _ => (0, 0),
            };
            let (x, y, diagonal) = (STEP + x, STEP + y, DIAGONAL + (x + y) * 2 / 3);
            let factor = if demand.preferred_layers.contains(layer) { 1 } else { 3 };
            [x, x, y, y, diagonal, diagonal, diagonal, diagonal]
                .map(|cost| if demand.layers.contains(layer) { cost * factor } else { NEVER })
        });
        let (bends, onward) = match style {
            Style::Cells => ([[0; 8]; 8], self.via),
            Style::Copper => {
                let turn = [0, STEP, 3 * STEP, NEVER, NEVER, NEVER, 3 * STEP, STEP];
                (ANGLES.map(|from| ANGLES.map(|to| turn[((8 + to - from) % 8) as usize])), 1)
            }
        };
        let Self { via, conflict, haste, .. } = *self;
        Fares { steps: steps.collect(), bends, via, onward, conflict, haste }
    }
}

impl Fares {
    /// What other nets, now and in the past, add to the cost of a site.
    #[inline]
    pub(super) fn toll(&self, site: Site) -> u32 {
        let (crowd, history) = (u32::from(site.crowd.min(255)), u32::from(site.history));
        match self.conflict {
            Some(conflict) => history + crowd * (conflict + history / 2),
            None if crowd > 0 => NEVER,
            None => 0,
        }
    }

    /// The cost of a chain of neighbouring points, without tolls.
    pub(super) fn price(&self, points: &[Point]) -> u64 {
        let mut last = None;
        let cost = |pair: &[Point]| {
            let heading = pair[0].heading_to(pair[1]);
            let step = |heading: usize| self.steps[usize::from(pair[0].layer)][heading];
            u64::from(match (last.replace(heading), heading) {
                (Some(None), None) => self.onward,
                (_, None) => self.via,
                // Branches that were joined end to end may meet at any angle.
                (Some(Some(from)), Some(to)) => step(to) + self.bends[from][to].min(6 * STEP),
                (_, Some(to)) => step(to),
            })
        };
        points.windows(2).map(cost).sum()
    }
}
