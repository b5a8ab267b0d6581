//! Look-alikes of the paper's layouts, routed once and kept for replay.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use wfm_emulator::{Description, Phase, Recording, Replay, Report};
use wfm_mapping::{Lattice, Mapping};
use wfm_router::generate::{PaperLayout, Recipe};
use wfm_router::{NativeEngine, Problem, Solution, Watch};

use crate::failure::Result;
use crate::lab::rank::{Objective, Ranking, Score};
use crate::workload::{Workload, replay};

/// The paper's table by layout, below its counts of nets and blocks and its total length.
pub(super) struct Published {
    pub(super) mean_length: f64,
    pub(super) time_s: f64,
    pub(super) time_per_net_s: f64,
    pub(super) time_per_cell_ms: f64,
    pub(super) multiplicity: f64,
    pub(super) utilization_percent: f64,
}

pub(super) fn published(layout: PaperLayout) -> Published {
    let [mean_length, time_s, time_per_net_s, time_per_cell_ms, multiplicity, utilization_percent] = [
        [52.0, 78.0, 1.3, 26.0, 2.5, 45.0],
        [50.0, 41.0, 1.4, 27.0, 3.1, 53.0],
        [28.0, 23.0, 0.7, 24.0, 2.0, 50.0],
        [97.0, 37.0, 2.5, 26.0, 2.7, 44.0],
    ][layout as usize];
    Published {
        mean_length,
        time_s,
        time_per_net_s,
        time_per_cell_ms,
        multiplicity,
        utilization_percent,
    }
}

/// Of labelling time against path length, on log-log axes.
pub(super) const PUBLISHED_SLOPE: f64 = 1.16;

pub(super) struct Board {
    pub(super) layout: PaperLayout,
    pub(super) seed: u64,
    pub(super) problem: Problem,
    pub(super) solution: Solution,
    recording: Recording,
}

impl Board {
    pub(super) fn length(&self) -> f64 {
        self.solution.measure(&self.problem).length as f64
    }

    /// Its load under the prototype's mapping.
    pub(super) fn report(&self, machine: &Description) -> Result<Report> {
        replay(std::slice::from_ref(&self.recording), (Mapping::default(), machine.clone()))
    }

    /// The path length of each net, and its labelling time in seconds.
    pub(super) fn labelling(&self, machine: &Description) -> Result<Vec<(f64, f64)>> {
        let mut waves = vec![(0.0, 0.0); self.problem.nets().len()];
        Replay::new(Mapping::default(), machine.clone()).observe(&self.recording, |step| {
            if step.phase == Phase::Label {
                // Every net has one wave, which takes a generation for each step of its path.
                let (length, time) = &mut waves[step.wave as usize - 1];
                (*length, *time) = (*length + 1.0, *time + step.duration.seconds());
            }
        })?;
        Ok(waves)
    }
}

/// By seed, then by layout.
pub(super) struct Boards(pub(super) Vec<Board>);

impl Boards {
    pub(super) fn route(
        layouts: &[PaperLayout],
        seeds: RangeInclusive<u64>,
        watch: &dyn Watch,
    ) -> Result<Self> {
        let wanted: Vec<_> =
            seeds.flat_map(|seed| layouts.iter().map(move |&layout| (layout, seed))).collect();
        let board = |(layout, seed): (PaperLayout, u64)| {
            let problem = Recipe::Paper(layout).generate(seed)?.problem;
            let workload = Workload::lee(layout.name(), problem);
            let solution = workload.run(&mut NativeEngine::new(), watch)?;
            let recording = workload.record(usize::MAX, watch)?;
            Ok(Board { layout, seed, problem: workload.problem, solution, recording })
        };
        wanted.into_par_iter().map(board).collect::<Result<_>>().map(Self)
    }

    pub(super) fn each<T: Send>(
        &self,
        of: impl Fn(&Board) -> Result<T> + Sync + Send,
    ) -> Result<Vec<T>> {
        self.0.par_iter().map(of).collect()
    }

    /// The load of the first `most` boards together.
    pub(super) fn total(
        &self,
        most: usize,
        mapping: &Mapping,
        machine: &Description,
    ) -> Result<Report> {
        let mut replay = Replay::new(mapping.clone(), machine.clone());
        self.0.iter().take(most).try_for_each(|board| replay.feed(&board.recording))?;
        Ok(replay.report())
    }

    /// Every lattice of 64 PEs, by its time on the first `most` boards.
    pub(super) fn ranking(&self, most: usize, machine: &Description) -> Result<Ranking> {
        let lattices: Vec<Mapping> = Lattice::all(64).map(Mapping::from).collect();
        let score = |mapping| Ok(Score::of(&self.total(most, mapping, machine)?));
        let scores = lattices.par_iter().map(score).collect::<Result<_>>()?;
        Ranking::new(&lattices, scores, Objective::Time, self.0[0].problem.size())
    }
}
