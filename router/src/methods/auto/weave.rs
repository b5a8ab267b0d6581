//! The whole run on a fabric: negotiate, settle, polish.

use std::sync::atomic::{AtomicU32, Ordering};

use super::crew::Crew;
use super::fabric::{Demand, Fabric, Gauge, Style};
use super::field::Field;
use super::negotiate::{Best, adopt, in_order, negotiate, settle};
use super::patch::Patch;
use super::polish::polish;
use super::search::Search;
use super::tariff::{STEP, Tariff};
use super::worker::Worker;
use super::{Directions, Settings};
use crate::{Cell, LayerDirection, Watch};

/// A chain of neighbouring cells without a fork, each with its gauge of track.
pub type Strand = Vec<(Cell, Gauge)>;

/// The wiring that the router gave one net.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Woven {
    /// Each ends on a terminal or on the ends of others.
    pub strands: Vec<Strand>,
    /// For each terminal, the lowest terminal that it is connected to.
    pub pieces: Vec<usize>,
}

impl Woven {
    /// How many connections the net lacks.
    pub fn missing(&self) -> usize {
        (1..self.pieces.len()).filter(|&terminal| self.pieces[terminal] == terminal).count()
    }
}

/// After a stop, allows a moment to mend the nets that lose a conflict.
struct Grace(AtomicU32);

impl Watch for Grace {
    fn should_stop(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) > 400
    }
}

/// Routes `demands`, which [`NetId`](crate::NetId)s number, and returns legal wiring for each.
pub fn weave(
    fabric: Fabric,
    demands: &[Demand],
    settings: &Settings,
    seed: u64,
    watch: &dyn Watch,
) -> Vec<Woven> {
    let (size, style) = (fabric.size, fabric.style);
    let given = match &settings.directions {
        Directions::Given(directions) => directions.clone(),
        _ => Vec::new(),
    };
    let haste = if style == Style::Copper { 18 } else { 16 };
    let via = settings.via_cost.clamp(1, Settings::MAX_VIA_COST) * STEP;
    let verdict = Tariff { via, directions: given, across: STEP, conflict: None, haste };
    let mut opening = verdict.clone();
    if settings.directions == Directions::Alternate && size.layers() > 1 {
        let both = [LayerDirection::Horizontal, LayerDirection::Vertical];
        opening.directions = both.into_iter().cycle().take(size.layers() as usize).collect();
        opening.across = STEP / 4;
    }

    let patches: Vec<_> = demands.iter().map(Patch::all).collect();
    let grace = Grace(AtomicU32::new(0));
    let mut crew = Crew::new(Field::new(fabric, demands), settings.threads, seed, |field| Worker {
        field,
        search: Search::new(size.cells()),
        rng: fastrand::Rng::with_seed(seed),
        patches: &patches,
        verdict: &verdict,
        watch,
    });
    let order = in_order(crew.field());
    adopt(&mut crew);
    let mut best = Best::of(&crew);
    negotiate(&mut crew, &order, opening, settings.patience, &mut best);
    if watch.should_stop() {
        crew.answer_to(&grace);
    }
    settle(&mut crew, &order);
    crew.answer_to(watch);
    best.consider(&crew);
    crew.apply(&best.routes);
    if settings.polish {
        polish(&mut crew, &order);
    }

    let woven = crew.field().nets().map(|net| {
        let tree = &crew.field().route(net).tree;
        let branches = tree.branches.iter();
        let strands = branches.map(|b| b.points.iter().map(|p| (p.cell(), p.gauge)).collect());
        let mut pieces = tree.pieces();
        pieces.truncate(demands[net.index()].terminals.len());
        Woven { strands: strands.collect(), pieces }
    });
    woven.collect()
}
