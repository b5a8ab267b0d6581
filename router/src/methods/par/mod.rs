//! Parallel adaptable routing (T. Watanabe, H. Kitazawa and Y. Sugiyama, 1986).
//!
//! PAR-1, here, has one knob from Lee's router to a line search. PAR-2 builds Steiner trees by
//! putting off the choice of each path. Both count a run through the layers as a segment.

mod steiner;
#[cfg(test)]
mod tests;

use std::num::NonZeroU32;

pub(super) use steiner::route as route_par2;

use super::lee::grow_tree;
use super::sequential::{Joined, Task};
use crate::engine::{Result, Until, WaveEngine, WaveRules};
use crate::layout::Layout;
use crate::{Cell, Path};

/// Under a longer reach, too little of a tree is out of range to be worth leaving out.
const LOCAL_REACH: u32 = 64;

/// Settings of `par1`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// D: each path then minimises Σ⌈segment length / D⌉. 1 gives Lee's paths, and
    /// [`NonZeroU32::MAX`] the fewest corners. Without it, each path is the one with the fewest
    /// corners among the shortest.
    pub reach: Option<NonZeroU32>,
}

pub(super) fn join(layout: &mut Layout, task: &Task, settings: &Settings) -> Result<Joined> {
    grow_tree(layout, task, |layout, tree, targets| match settings.reach.map(NonZeroU32::get) {
        Some(reach) => {
            let connect = |engine: &mut dyn WaveEngine, sources: &[Cell]| {
                engine.connect(sources, targets, WaveRules { reach, ..task.rules })
            };
            if reach > LOCAL_REACH {
                return connect(layout.engine, &tree.cells);
            }
            // One generation more, since a line from elsewhere may end in the middle of a segment.
            tree.cheapest(
                layout.engine,
                targets,
                |path| (generations(path, reach) + 1).saturating_mul(reach),
                connect,
            )
        }
        None => tree.shortest(layout.engine, targets, |engine, sources| {
            straightest(engine, sources, targets, task.rules)
        }),
    })
}

/// Σ⌈segment length / reach⌉.
fn generations(path: &[Cell], reach: u32) -> u32 {
    let length = |(a, b): (Cell, Cell)| a.planar_distance(b) + a.layer.abs_diff(b.layer);
    Path::along(path).segments().map(|segment| length(segment).div_ceil(reach)).sum()
}

/// The path with the fewest corners among the shortest, from a target back to a source.
///
/// The paper searches the union of all shortest paths with D = ∞. A path in that area need not be
/// a shortest one, so here the lines may take only the steps that Lee's wave took. Those that
/// reach a target then lie in the area, and it need not be found first.
fn straightest(
    engine: &mut dyn WaveEngine,
    sources: &[Cell],
    targets: &[Cell],
    rules: WaveRules,
) -> Result<Option<Vec<Cell>>> {
    engine.seed(sources, targets, rules)?;
    engine.expand(Until::Contact)?;
    let nearest = engine.contacts()?;
    if nearest.is_empty() {
        return engine.clear().map(|()| None);
    }
    engine.keep_as_guide()?;
    engine.clear()?;
    engine.connect(sources, &nearest, WaveRules { reach: u32::MAX, guided: true, ..rules })
}
