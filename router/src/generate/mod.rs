//! Seeded problems. The same recipe and seed give the same problem.

mod paper;
mod planted;
mod scatter;

pub use paper::PaperLayout;

use fastrand::Rng;

use crate::{Problem, Size, Solution, ValueError, limits};

/// A kind of problem to generate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Recipe {
    /// Rectangular blocks of 4 to 16 cells a side, and nets with random pins through all layers.
    /// With neither, an empty grid.
    Random {
        /// The extent of the grid.
        size: Size,
        /// How many blocks.
        blocks: usize,
        /// How many nets.
        nets: usize,
        /// Pins in each net.
        pins: usize,
    },
    /// A look-alike of one of the paper's four sample layouts, which Lee's method completes in
    /// file order.
    Paper(PaperLayout),
    /// A crowded problem that is known to have a solution: 4% of the cells are blocked, then
    /// random shortest paths of 3 to 70 steps are laid one after another. Their ends become
    /// one-layer pins, and the nets are shuffled.
    Planted {
        /// The extent of the grid.
        size: Size,
        /// How many nets.
        nets: usize,
    },
}

/// A generated problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// The problem, without wiring.
    pub problem: Problem,
    /// A complete solution, if the recipe plants one.
    pub planted: Option<Solution>,
}

impl Recipe {
    /// Makes the problem for `seed`.
    ///
    /// # Errors
    /// A sentence saying that what was asked for does not fit on the grid or within the limits.
    pub fn generate(&self, seed: u64) -> Result<Generated, ValueError> {
        let rng = &mut Rng::with_seed(seed);
        let within_limit = |count: usize, what: &str| match count <= limits::NETS {
            true => Ok(()),
            false => Err(format!("{count} {what} are past the limit of {}", limits::NETS)),
        };
        match *self {
            Self::Random { size, blocks, nets, pins } => {
                within_limit(nets, "nets")?;
                within_limit(blocks, "blocks")?;
                within_limit(nets.saturating_mul(pins), "pins")?;
                let problem = scatter::problem(rng, size, blocks, nets, pins)?;
                Ok(Generated { problem, planted: None })
            }
            Self::Paper(layout) => paper::look_alike(rng, layout),
            Self::Planted { size, nets } => {
                within_limit(nets, "nets")?;
                planted::problem(rng, size, nets)
            }
        }
    }
}

/// Two-pin nets named `n1`, `n2`, … from the ends of `paths`, which are their planted solution.
fn from_paths(
    size: Size,
    blocks: Vec<crate::Block>,
    paths: Vec<Vec<crate::Cell>>,
) -> Result<Generated, ValueError> {
    let nets = paths.iter().enumerate().map(|(index, cells)| {
        let ends = [cells[0], cells[cells.len() - 1]];
        crate::Net::new(format!("n{}", index + 1), ends.map(crate::Pin::on).to_vec())
    });
    let problem = Problem::new(size, blocks, nets.collect())?;
    let mut planted = Solution::empty(&problem);
    for (net, cells) in problem.net_ids().zip(&paths) {
        planted.push(net, crate::Path::along(cells));
    }
    Ok(Generated { problem, planted: Some(planted) })
}
