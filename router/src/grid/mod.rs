//! The routing grid.

mod block;
mod cell;
mod sets;
mod size;

pub use block::Block;
pub use cell::{Axis, Cell, Direction};
pub(crate) use sets::CellSet;
pub use sets::LayerSet;
pub use size::Size;
