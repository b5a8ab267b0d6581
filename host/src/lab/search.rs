//! Looking beyond lattices: tiles, and tables improved by seeded local search.
//!
//! One challenger is chosen on the training workloads alone. It wins only if it then also beats
//! the best lattice on the held-out ones.

use fastrand::Rng;
use rayon::prelude::*;
use serde::Serialize;
use wfm_emulator::{Description, Recording};
use wfm_mapping::{Array, Lattice, Mapping};
use wfm_router::Watch;

use super::Owners;
use super::anneal::anneal;
use super::rank::{Objective, Score, score};
use crate::failure::{Failure, Result};
use crate::workload::{Muted, Workload, replay};

/// Labelled cells that local search trains on. Longer workloads are represented by their start.
const TRAINING_CELLS: usize = 2_000_000;
/// For each unit of effort: the most steps of one climb, and the most cells that they replay.
const CLIMBING_STEPS: usize = 100;
const CLIMBING_WORK: usize = 20_000_000;
const TILES: [u32; 2] = [2, 3];
/// The largest table that is searched.
const MOST_SITES: u64 = 1 << 16;

pub(crate) struct Search<'a> {
    pub(crate) training: &'a [Workload],
    pub(crate) held_out: &'a [Workload],
    pub(crate) pes: u32,
    pub(crate) machine: &'a Description,
    pub(crate) objective: Objective,
    pub(crate) effort: u32,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) watch: &'a dyn Watch,
}

/// The best of one kind of mapping.
#[derive(Serialize)]
pub(crate) struct Finalist {
    pub(crate) kind: &'static str,
    pub(crate) mapping: String,
    pub(crate) tile: u32,
    pub(crate) two_colour: bool,
    pub(crate) links_per_pe: usize,
    pub(crate) training: Score,
    pub(crate) held_out: Score,
    #[serde(skip)]
    array: Array,
}

impl Finalist {
    pub(crate) fn table(&self) -> Result<Owners> {
        if sites(&self.array) > wfm_mapping::MAX_PES.into() {
            return Err(format!(
                "{} is too large to write as a table; use it by name",
                self.mapping
            )
            .into());
        }
        Ok(Owners::of(&self.array, 0))
    }
}

pub(crate) struct Findings {
    /// The best lattice comes first.
    pub(crate) finalists: Vec<Finalist>,
    /// The best in training.
    pub(crate) challenger: usize,
}

/// Only the array of `cell` depends on the grid, and that is not searched.
fn array(mapping: &Mapping) -> Result<Array> {
    Ok(mapping.array(1, 1)?)
}

fn sites(array: &Array) -> u64 {
    let (width, height) = Owners::extent(array);
    u64::from(width) * height
}

impl Search<'_> {
    pub(crate) fn run(&self) -> Result<Findings> {
        self.watch.progress("stages", 0, 4);
        let lattices = self.ranked(Lattice::all(self.pes).map(Mapping::from).collect())?;
        let mut kinds = vec![("lattice", lattices[0].0.clone())];
        self.watch.progress("stages", 1, 4);
        let tiled = TILES
            .iter()
            .flat_map(|&tile| lattices.iter().map(move |(each, _)| each.clone().tiled(tile)));
        kinds.push((
            "tiled lattice",
            self.ranked(tiled.collect::<std::result::Result<_, _>>()?)?.remove(0).0,
        ));
        self.watch.progress("stages", 2, 4);
        kinds.extend(self.tables(&lattices)?);
        self.watch.progress("stages", 3, 4);

        let mappings: Vec<Mapping> = kinds.iter().map(|(_, mapping)| mapping.clone()).collect();
        let (training, held_out) =
            (self.score(self.training, &mappings)?, self.score(self.held_out, &mappings)?);
        let mut finalists = Vec::new();
        for (((kind, mapping), training), held_out) in kinds.into_iter().zip(training).zip(held_out)
        {
            let (array, tile) = (array(&mapping)?, mapping.tile());
            let (two_colour, links_per_pe) = (array.two_colour(), array.degree());
            let mapping = mapping.to_string();
            finalists.push(Finalist {
                kind,
                mapping,
                tile,
                two_colour,
                links_per_pe,
                training,
                held_out,
                array,
            });
        }
        let best =
            (0..finalists.len()).min_by_key(|&at| finalists[at].training.cost(self.objective).0);
        Ok(Findings { finalists, challenger: best.unwrap_or(0) })
    }

    fn score(&self, workloads: &[Workload], mappings: &[Mapping]) -> Result<Vec<Score>> {
        score(workloads, mappings, self.machine, self.threads, &Muted(self.watch))
    }

    fn ranked(&self, mappings: Vec<Mapping>) -> Result<Vec<(Mapping, Score)>> {
        let scores = self.score(self.training, &mappings)?;
        let mut ranked: Vec<_> = mappings.into_iter().zip(scores).collect();
        ranked.sort_by_key(|(_, score)| score.cost(self.objective));
        Ok(ranked)
    }

    /// Tables of 4, 16 and 64 sites a PE, each started from the best lattice that fits in it. Small
    /// tables can express little, and large ones learn their training boards by heart.
    fn tables(&self, lattices: &[(Mapping, Score)]) -> Result<Vec<(&'static str, Mapping)>> {
        let (most, muted) = (TRAINING_CELLS / self.training.len(), Muted(self.watch));
        let recordings: Vec<Recording> = self
            .training
            .iter()
            .map(|workload| workload.record(most, &muted))
            .collect::<Result<_>>()?;
        let arrays: Vec<Array> =
            lattices.iter().map(|(mapping, _)| array(mapping)).collect::<Result<_>>()?;
        let mut walks = Vec::new();
        for room in [4, 16, 64].map(|share| (share * u64::from(self.pes)).min(MOST_SITES)) {
            if let Some(start) = arrays.iter().find(|array| sites(array) <= room) {
                let start = Owners::of(start, room / 2 + 1);
                walks.extend([("annealed table", start.clone()), ("climbed table", start)]);
            }
        }
        let walk = |(number, (kind, start)): (usize, (&'static str, Owners))| {
            let rng = &mut Rng::with_seed(self.seed.wrapping_mul(8).wrapping_add(number as u64));
            let table = match number % 2 {
                0 => anneal(start.clone(), &recordings, self.effort, rng, self.watch),
                _ => self.climb(start.clone(), &recordings, rng)?,
            };
            // A walk that found nothing is its lattice over again.
            let name = format!("{}×{} table", table.width, table.height());
            Ok((table != start).then(|| (kind, table.mapping(&name))))
        };
        let found: Vec<_> =
            walks.into_par_iter().enumerate().with_max_len(1).map(walk).collect::<Result<_>>()?;
        if self.watch.should_stop() {
            Err(Failure::stopped())
        } else {
            Ok(found.into_iter().flatten().collect())
        }
    }

    /// Hill climbing on the machine's own cost model, which also sees the price of extra links.
    /// Turning a whole row or column adds few of them.
    fn climb(&self, mut best: Owners, recordings: &[Recording], rng: &mut Rng) -> Result<Owners> {
        let cost = |table: &Owners| -> Result<_> {
            let report = replay(recordings, (table.mapping(""), self.machine.clone()))?;
            Ok(Score::of(&report).cost(self.objective))
        };
        let work = recordings.iter().map(Recording::cells).sum::<usize>() + 64 * best.owners.len();
        let steps = self.effort as usize * (CLIMBING_WORK / work).clamp(1, CLIMBING_STEPS);
        let mut least = cost(&best)?;
        for _ in (0..steps).take_while(|_| !self.watch.should_stop()) {
            let (mut table, width, height) = (best.clone(), best.width, best.height());
            let (x, y, by) = (rng.u32(..width), rng.u32(..height), rng.u32(1..=width.max(height)));
            match rng.u8(..3) {
                0 => (0..width).for_each(|x| {
                    table.owners[best.site(x, y)] = best.owners[best.site(x + by, y)]
                }),
                1 => (0..height).for_each(|y| {
                    table.owners[best.site(x, y)] = best.owners[best.site(x, y + by)]
                }),
                _ => table.owners.swap(best.site(x, y), rng.usize(..best.owners.len())),
            }
            let now = cost(&table)?;
            if now < least {
                (best, least) = (table, now);
            }
        }
        Ok(best)
    }
}
