//! Simulated annealing of a table of owners, for the least sum of multiplicities.
//!
//! A move swaps the owners of two sites, so every PE keeps its share of the grid. It touches only
//! the generations in which those sites hold a cell, which makes it thousands of times cheaper
//! than a replay.

use fastrand::Rng;
use wfm_emulator::Recording;
use wfm_router::Watch;

use super::Owners;

/// Counters of cells by generation and PE that may be held. Later generations are left out.
const MOST_COUNTERS: usize = 1 << 24;

/// For each unit of effort: the moves tried for each site, and the most counters that they update.
const MOVES_A_SITE: usize = 25;
const MOST_UPDATES: usize = 30_000_000;

/// The multiplicity of every generation under a table, kept up to date through swaps.
struct Tally {
    pes: usize,
    /// By site: the generations that label cells on it, and how many.
    visits: Vec<Vec<(u32, u32)>>,
    /// By generation, then PE.
    cells: Vec<u32>,
    /// By generation: its multiplicity, and how many PEs reach it.
    peaks: Vec<(u32, u32)>,
    sum: u64,
}

impl Tally {
    fn new(table: &Owners, pes: usize, recordings: &[Recording]) -> Self {
        let mut visits: Vec<Vec<(u32, u32)>> = vec![Vec::new(); table.owners.len()];
        let mut cells = Vec::new();
        let share = (MOST_COUNTERS / pes / recordings.len().max(1)).max(1);
        let fronts =
            recordings.iter().flat_map(|run| run.fronts().filter(|f| f.expanded()).take(share));
        for (generation, front) in (0..).zip(fronts) {
            let start = cells.len();
            cells.resize(start + pes, 0);
            for site in front.cells().map(|cell| table.site(cell.x as u32, cell.y as u32)) {
                cells[start + table.owners[site] as usize] += 1;
                match visits[site].last_mut() {
                    Some((last, count)) if *last == generation => *count += 1,
                    _ => visits[site].push((generation, 1)),
                }
            }
        }
        let peaks: Vec<_> = cells.chunks(pes).map(peak).collect();
        let sum = peaks.iter().map(|&(most, _)| u64::from(most)).sum();
        Self { pes, visits, cells, peaks, sum }
    }

    fn hand_over(&mut self, site: usize, from: usize, to: usize) {
        for &(generation, count) in &self.visits[site] {
            let cells = &mut self.cells[generation as usize * self.pes..][..self.pes];
            let (most, mut holders) = self.peaks[generation as usize];
            holders -= u32::from(cells[from] == most);
            cells[from] -= count;
            cells[to] += count;
            holders += u32::from(cells[to] == most);
            let now = match holders {
                _ if cells[to] > most => (cells[to], 1),
                0 => peak(cells),
                _ => (most, holders),
            };
            self.sum = self.sum + u64::from(now.0) - u64::from(most);
            self.peaks[generation as usize] = now;
        }
    }

    fn swap(&mut self, table: &mut Owners, a: usize, b: usize) {
        let (first, second) = (table.owners[a] as usize, table.owners[b] as usize);
        self.hand_over(a, first, second);
        self.hand_over(b, second, first);
        table.owners.swap(a, b);
    }
}

fn peak(cells: &[u32]) -> (u32, u32) {
    let most = cells.iter().copied().max().unwrap_or(0);
    (most, cells.iter().filter(|&&count| count == most).count() as u32)
}

/// The best table met on a walk from `table`, whose length is in proportion to `effort`.
pub(super) fn anneal(
    mut table: Owners,
    recordings: &[Recording],
    effort: u32,
    rng: &mut Rng,
    watch: &dyn Watch,
) -> Owners {
    let pes = table.owners.iter().max().map_or(1, |&last| last as usize + 1);
    let mut tally = Tally::new(&table, pes, recordings);
    let sites = table.owners.len();
    let visits = tally.visits.iter().map(Vec::len).sum::<usize>().div_ceil(sites).max(8);
    let moves = u64::from(effort) * (MOVES_A_SITE * sites).min(MOST_UPDATES / (4 * visits)) as u64;
    // A swap changes the sum by about the root of the generations that it touches.
    let hottest = 0.08 * (visits as f64).sqrt();
    let (mut best, mut least) = (table.clone(), tally.sum);
    for done in (0..moves).take_while(|done| done % 256 != 0 || !watch.should_stop()) {
        let (a, b) = (rng.usize(..sites), rng.usize(..sites));
        if table.owners[a] == table.owners[b] {
            continue;
        }
        let before = tally.sum as f64;
        let allowed = -hottest * (1.0 - done as f64 / moves as f64) * (1.0 - rng.f64()).ln();
        tally.swap(&mut table, a, b);
        if tally.sum as f64 > before + allowed {
            tally.swap(&mut table, a, b);
        } else if tally.sum < least {
            least = tally.sum;
            best.owners.clone_from(&table.owners);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use wfm_emulator::{Description, Replay};
    use wfm_router::Unwatched;
    use wfm_router::generate::{PaperLayout, Recipe};

    use super::*;
    use crate::workload::Workload;

    #[test]
    fn the_tally_follows_the_emulator_through_swaps() {
        let problem = Recipe::Paper(PaperLayout::C).generate(1).unwrap().problem;
        let recordings = [Workload::lee("c", problem).record(usize::MAX, &Unwatched).unwrap()];
        let mut table = Owners { width: 8, owners: (0..48).map(|site| site % 12).collect() };
        let (mut tally, rng) = (Tally::new(&table, 12, &recordings), &mut Rng::with_seed(1));
        for _ in 0..200 {
            let (a, b) = (rng.usize(..48), rng.usize(..48));
            if table.owners[a] != table.owners[b] {
                tally.swap(&mut table, a, b);
            }
        }
        let mut replay = Replay::new(table.mapping("t"), Description::prototype());
        replay.feed(&recordings[0]).unwrap();
        assert_eq!(tally.sum, replay.report().multiplicity_sum);
    }
}
