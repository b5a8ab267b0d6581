//! Rules that hold for all nets of a problem.

use serde::{Deserialize, Serialize};

use crate::{Axis, Block, LayerSet};

/// The way that wires may run on a layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LayerDirection {
    /// Along rows and columns.
    #[default]
    Any,
    /// Along rows only.
    Horizontal,
    /// Along columns only.
    Vertical,
}

/// Rules that hold for all nets. The default restricts nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// One entry for each layer, or none at all.
    pub directions: Vec<LayerDirection>,
    /// The least Manhattan distance between vias at different positions: 2 forbids adjacent
    /// ones. Through pins are not vias.
    pub via_spacing: u32,
    /// The only places for vias, as boxes through all layers. `None` permits them everywhere.
    pub via_sites: Option<Vec<Block>>,
}

impl Rules {
    /// The layers on which a step along `axis` is permitted.
    pub fn layers_along(&self, axis: Axis) -> LayerSet {
        let barred = match axis {
            Axis::X => LayerDirection::Vertical,
            Axis::Y => LayerDirection::Horizontal,
            Axis::Layer => return LayerSet::ALL,
        };
        (0..64).filter(|&layer| self.directions.get(layer as usize) != Some(&barred)).collect()
    }

    /// Whether any position may be refused a via.
    pub fn restricts_vias(&self) -> bool {
        self.via_spacing > 1 || self.via_sites.is_some()
    }

    /// The other positions that a via at `(x, y)` closes to vias. Some may lie off the grid.
    pub(crate) fn too_close(&self, (x, y): (i32, i32)) -> impl Iterator<Item = (i32, i32)> + use<> {
        let reach = self.via_spacing as i32 - 1;
        (-reach..=reach)
            .flat_map(move |dy| (dy.abs() - reach..=reach - dy.abs()).map(move |dx| (dx, dy)))
            .filter(|&offset| offset != (0, 0))
            .map(move |(dx, dy)| (x + dx, y + dy))
    }
}
