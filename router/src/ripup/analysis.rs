//! Why a net cannot be routed: its separators, and the wires and fixed cells that make them up.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::editor::Editor;
use super::owners::{Owner, Owners};
use super::score::{Score, is_divided};
use super::separator::{Enclave, Wall, Waves, fixed_separator, without_via_spacing};
use crate::engine::{Occupancy, Result};
use crate::layout::Layout;
use crate::{Cell, NetId, Pin, Unwatched, Watch};

/// What the waves found out about one net.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analysis {
    /// The net.
    pub net: NetId,
    /// One for each group of pins that the first pin cannot reach, in file order. There is none
    /// if the net is connected or has a free path, the spacing of vias aside.
    pub cuts: Vec<Cut>,
}

impl Analysis {
    /// Whether ripping up `wires` passes the test of the scores on every separator. That is
    /// necessary for a rip-up to work, and not sufficient.
    pub fn admits(&self, wires: &[NetId]) -> bool {
        self.cuts.iter().all(|cut| cut.score(wires).iter().all(|score| score.p() >= 1))
    }
}

/// What parts the first pin (the paper's A) from a group of other pins (B).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cut {
    /// A's side.
    pub source: Side,
    /// B's side.
    pub target: Side,
    /// The wires that lie in a separator or that both waves touch, the most promising first.
    pub wires: Vec<WireScore>,
    /// Present if no rip-up can help. The separators are then empty.
    pub fixed: Option<FixedWall>,
}

impl Cut {
    /// The separator with fewer cells, or AS if they have as many.
    pub fn tighter(&self) -> &[Cell] {
        std::cmp::min_by_key(&self.source.separator, &self.target.separator, |cells| cells.len())
    }

    /// The scores of a set of wires on AS and on BS. A wire counts once, however often it is named.
    pub fn score(&self, wires: &[NetId]) -> [Score; 2] {
        let chosen = || self.wires.iter().filter(|wire| wires.contains(&wire.net));
        [chosen().map(|wire| wire.source).sum(), chosen().map(|wire| wire.target).sum()]
    }
}

/// One side of a [`Cut`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Side {
    /// The pins on this side, which can reach each other.
    pub pins: Vec<Pin>,
    /// The cells of those pins, and of the net's wiring on this side.
    pub cells: Vec<Cell>,
    /// The minimal separator nearest to them, AS or BS, in rising order.
    pub separator: Vec<Cell>,
    /// Every wire that a wave from them touches, in file order.
    pub touched: Vec<NetId>,
}

/// One wire of a wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WireScore {
    /// Its net.
    pub net: NetId,
    /// Its score on AS.
    pub source: Score,
    /// Its score on BS.
    pub target: Score,
    /// Whether both waves touch it. Only such a wire can be a wall on its own.
    pub touched_by_both: bool,
}

impl WireScore {
    /// The lower of its two values of P. Alone, it is worth ripping up only if this is 1 or more.
    pub fn p(&self) -> i64 {
        self.source.p().min(self.target.p())
    }
}

/// Blocks and pins that cut a net off. If all three lists are empty, the rules for layers and
/// vias do so.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FixedWall {
    /// A minimal separator of fixed cells, in rising order.
    pub cells: Vec<Cell>,
    /// The blocks that have a cell in it, by their places in the problem's list.
    pub blocks: Vec<usize>,
    /// The pins that have a cell in it.
    pub pins: Vec<(NetId, Pin)>,
}

impl Editor<'_> {
    /// Finds the separators of `net` and scores their wires. All waves run on the engine.
    ///
    /// # Errors
    /// The engine broke down.
    pub fn analyse(&mut self, net: NetId) -> Result<Analysis> {
        self.analyse_watched(net, &Unwatched)
    }

    /// The same, for a net that may have hundreds of cuts. If `watch` stops it, some are missing.
    ///
    /// # Errors
    /// The engine broke down.
    pub fn analyse_watched(&mut self, net: NetId, watch: &dyn Watch) -> Result<Analysis> {
        if !self.is_open(net) {
            return Ok(Analysis { net, cuts: Vec::new() });
        }
        let owners = &self.owners;
        let cuts = without_via_spacing(&mut self.layout, |layout| {
            let waves = Waves::new(layout, net);
            let enclaves = waves.enclaves(layout, usize::MAX, watch)?;
            let Some((source, others)) = enclaves.split_first() else { return Ok(Vec::new()) };
            let mut scorer = Scorer { layout, owners, net };
            let cut = |target: &Enclave| {
                let wall = waves.wall(scorer.layout, source, target.clone())?;
                scorer.cut(source, wall)
            };
            others.iter().take_while(|_| !watch.should_stop()).map(cut).collect()
        })?;
        Ok(Analysis { net, cuts })
    }
}

struct Scorer<'s, 'a> {
    layout: &'s mut Layout<'a>,
    owners: &'s Owners,
    net: NetId,
}

impl Scorer<'_, '_> {
    fn cut(&mut self, source: &Enclave, wall: Wall) -> Result<Cut> {
        let side = |enclave: &Enclave, separator: Vec<Cell>| Side {
            pins: enclave.pins.clone(),
            cells: enclave.cells.clone(),
            touched: self.owners.wires(&enclave.touched),
            separator,
        };
        let source = side(source, wall.source_separator);
        let target = side(&wall.target, wall.target_separator);
        if source.separator.is_empty() {
            let fixed = Some(self.fixed_wall(target.pins[0])?);
            return Ok(Cut { source, target, wires: Vec::new(), fixed });
        }

        let by_both = |net: &NetId| {
            source.touched.binary_search(net).is_ok() && target.touched.binary_search(net).is_ok()
        };
        let mut nets: BTreeSet<NetId> = source.touched.iter().copied().filter(by_both).collect();
        nets.extend(self.owners.wires(&source.separator));
        nets.extend(self.owners.wires(&target.separator));
        let on_source = self.scores(&source.separator, &nets)?;
        let on_target = match source.separator == target.separator {
            true => on_source.clone(),
            false => self.scores(&target.separator, &nets)?,
        };
        let score = |net: NetId| WireScore {
            net,
            source: on_source[&net],
            target: on_target[&net],
            touched_by_both: by_both(&net),
        };
        let mut wires: Vec<WireScore> = nets.into_iter().map(score).collect();
        wires.sort_by_key(|wire| {
            std::cmp::Reverse((wire.p(), wire.touched_by_both, wire.source.p() + wire.target.p()))
        });
        Ok(Cut { source, target, wires, fixed: None })
    }

    fn scores(
        &mut self,
        separator: &[Cell],
        nets: &BTreeSet<NetId>,
    ) -> Result<BTreeMap<NetId, Score>> {
        let mut scores: BTreeMap<_, _> = nets.iter().map(|&net| (net, Score::default())).collect();
        for &cell in separator {
            if let Owner::Wire(net) = self.owners.at(cell) {
                scores.entry(net).or_default().n += 1;
            }
        }
        let cells: FxHashSet<Cell> = separator.iter().copied().collect();
        self.layout.engine.set(separator, Occupancy::Fixed)?;
        for (&net, score) in &mut scores {
            score.l = is_divided(self.layout, net, &cells)?.into();
        }
        self.layout.engine.set(separator, Occupancy::Wire)?;
        Ok(scores)
    }

    fn fixed_wall(&mut self, pin: Pin) -> Result<FixedWall> {
        let cells = fixed_separator(self.layout, self.net, pin)?;
        let problem = self.layout.problem;
        let (mut blocks, mut pins) = (BTreeSet::new(), BTreeSet::new());
        let mut last_block = None;
        for &cell in &cells {
            if let Owner::Pin(net) = self.owners.at(cell) {
                let holds = |pin: &&Pin| pin.cells(problem.size()).any(|own| own == cell);
                pins.extend(problem.net(net).pins.iter().find(holds).map(|&pin| (net, pin)));
            } else if !last_block.is_some_and(|last: usize| problem.blocks()[last].contains(cell)) {
                last_block = problem.blocks().iter().position(|block| block.contains(cell));
                blocks.extend(last_block);
            }
        }
        Ok(FixedWall {
            cells,
            blocks: blocks.into_iter().collect(),
            pins: pins.into_iter().collect(),
        })
    }
}
