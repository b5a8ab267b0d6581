//! The territory-growing Steiner router (Ido, Ishii, Koyama, Miki and Inoue, 1980).
//!
//! Every pin grows a territory. The two that are closest merge along their shortest link, all of
//! which becomes root, until one is left. With neutral [`Multipliers`] the tree costs at most
//! twice the optimum.
//!
//! [`Graph`] runs the method on any weighted graph:
//!
//! ```
//! use wfm_router::methods::territory::{Graph, Multipliers};
//!
//! let mut channels = Graph::default();
//! let [west, middle, east, south] =
//!     [[0.0, 0.0], [4.0, 0.0], [8.0, 0.0], [4.0, 3.0]].map(|at| channels.add_vertex(at));
//! for (end, length) in [(west, 4.0), (east, 4.0), (south, 3.0)] {
//!     channels.add_edge(middle, end, length)?;
//! }
//! let tree = channels.connect(&[vec![west], vec![east], vec![south]], Multipliers::default())?;
//! assert_eq!((tree.length, tree.merges), (11.0, 2));
//! # Ok::<(), wfm_router::methods::territory::GraphError>(())
//! ```

use crate::ValueError;

mod graph;
mod grid;
mod growth;
#[cfg(test)]
mod tests;

pub use graph::{Graph, GraphError, Tree, Vertex};
pub(super) use grid::route;

/// What an edge costs, as a multiple of its length. The default is neutral.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Multipliers {
    bend: f64,
    centroid: f64,
}

impl Default for Multipliers {
    fn default() -> Self {
        Self { bend: 1.0, centroid: 1.0 }
    }
}

impl Multipliers {
    /// `bend` applies to an edge that changes direction, and `centroid` to one that grows towards
    /// the mean of the pins.
    ///
    /// # Errors
    /// A sentence that gives the permitted range.
    pub fn new(bend: f64, centroid: f64) -> Result<Self, ValueError> {
        if !(1.0..=1e6).contains(&bend) {
            Err(format!("the bend penalty is {bend}, but must be from 1 to 1000000").into())
        } else if !(centroid > 0.0 && centroid <= 1.0) {
            Err(format!("the centroid bias is {centroid}, but must be above 0 and at most 1")
                .into())
        } else {
            Ok(Self { bend, centroid })
        }
    }

    /// Whether every edge costs just its length. Only then can a wave engine run the method.
    pub fn is_neutral(self) -> bool {
        self == Self::default()
    }
}
