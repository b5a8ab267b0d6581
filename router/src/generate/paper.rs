//! Look-alikes of the paper's sample layouts, whose drawings are lost.

use std::str::FromStr;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::{Generated, from_paths, scatter};
use crate::engine::{Occupancy, Result, WaveEngine, WaveRules};
use crate::words;
use crate::{Block, Cell, NativeEngine, Size, ValueError};

/// One of the four layouts of the paper's table: two-pin nets on 128×128 cells of one layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PaperLayout {
    /// 59 nets of total length 3079, and 6 blocks.
    A,
    /// 30 nets of total length 1510, and 24 blocks.
    B,
    /// 35 nets of total length 989, and 14 blocks.
    C,
    /// 15 nets of total length 1451, and 7 blocks.
    D,
}

impl PaperLayout {
    /// All four, in the paper's order.
    pub const ALL: [Self; 4] = [Self::A, Self::B, Self::C, Self::D];

    /// Its letter.
    pub fn name(self) -> &'static str {
        ["a", "b", "c", "d"][self as usize]
    }

    /// The published number of nets.
    pub fn nets(self) -> usize {
        [59, 30, 35, 15][self as usize]
    }

    /// The published number of blocks.
    pub fn blocks(self) -> usize {
        [6, 24, 14, 7][self as usize]
    }

    /// The published total length.
    pub fn length(self) -> usize {
        [3079, 1510, 989, 1451][self as usize]
    }
}

impl FromStr for PaperLayout {
    type Err = ValueError;

    fn from_str(name: &str) -> std::result::Result<Self, ValueError> {
        words::choose("layout", name, Self::ALL.map(|layout| (layout.name(), layout)))
    }
}

/// Pin pairs tried for one net, and boards tried, before giving up.
const TRIES: usize = 2000;

pub(super) fn look_alike(
    rng: &mut Rng,
    layout: PaperLayout,
) -> std::result::Result<Generated, ValueError> {
    let size = Size::new(128, 128, 1)?;
    for _ in 0..TRIES {
        let blocks = scatter::blocks(rng, size, layout.blocks());
        if let Some(paths) = wire(rng, size, &blocks, layout).map_err(|error| error.to_string())? {
            return from_paths(size, blocks, paths);
        }
    }
    Err("no board could be wired for this seed; try another".into())
}

/// Adds nets one by one, each with a wanted length between 0.2 and 1.8 times the mean that is
/// still to be laid. A new pin never lies on an earlier path, so it changes none of them, and
/// Lee's method finds these very paths again.
fn wire(
    rng: &mut Rng,
    size: Size,
    blocks: &[Block],
    layout: PaperLayout,
) -> Result<Option<Vec<Vec<Cell>>>> {
    let mut engine = NativeEngine::new();
    engine.load(size)?;
    blocks.iter().try_for_each(|&block| engine.fill(block, Occupancy::Fixed))?;
    let mut taken: FxHashSet<Cell> = blocks.iter().flat_map(|block| block.cells()).collect();
    let (mut paths, mut length_left) = (Vec::new(), layout.length() as f64);
    for nets_left in (1..=layout.nets()).rev() {
        let spread = if nets_left > 1 { 0.2 + 1.6 * rng.f64() } else { 1.0 };
        let wanted = (spread * length_left / nets_left as f64).clamp(4.0, 200.0);
        let mut found = None;
        for _ in 0..TRIES {
            let (from, to) = (scatter::cell(rng, size), scatter::cell(rng, size));
            let apart = f64::from(from.distance(to)) / wanted;
            if (0.6..=1.1).contains(&apart) && !taken.contains(&from) && !taken.contains(&to) {
                let path = engine.connect(&[from], &[to], WaveRules::default())?;
                found = path.filter(|cells| ((cells.len() - 1) as f64 / wanted - 1.0).abs() <= 0.1);
            }
            if found.is_some() {
                break;
            }
        }
        let Some(mut cells) = found else { return Ok(None) };
        cells.reverse();
        engine.set(&cells, Occupancy::Wire)?;
        taken.extend(&cells);
        length_left -= (cells.len() - 1) as f64;
        paths.push(cells);
    }
    Ok(Some(paths))
}
