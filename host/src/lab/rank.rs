//! Many mappings side by side on the same workloads.

use serde::Serialize;
use wfm_emulator::{Description, Report, Time};
use wfm_figures::{Axis, Chart, Colour, Picture, Series};
use wfm_mapping::{Lattice, Mapping, Repeats};
use wfm_router::{Size, Watch};

use crate::failure::Result;
use crate::workload::{Setup, Workload, array_on};

/// What makes one mapping better than another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Objective {
    /// Simulated time, with all costs of the machine
    Time,
    /// Mean multiplicity, which depends on no cost
    Multiplicity,
}

/// The load of one mapping, summed over workloads.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Score {
    #[serde(rename = "time_s")]
    pub(crate) time: Time,
    pub(crate) multiplicity_mean: f64,
    pub(crate) multiplicity_peak: u32,
    /// The mean of ⌈front / PEs⌉.
    pub(crate) multiplicity_bound: f64,
    pub(crate) utilization: f64,
    pub(crate) link_bytes: u64,
    /// The part of the time in which the links are in use.
    #[serde(rename = "transfer_s")]
    pub(crate) transfer: Time,
    pub(crate) generations: u64,
    #[serde(skip)]
    multiplicities: u64,
    #[serde(skip)]
    bounds: f64,
    /// Active time and all time, of all PEs together.
    #[serde(skip)]
    pe_time: (Time, Time),
}

impl Score {
    pub(crate) fn of(report: &Report) -> Self {
        Self {
            time: report.time,
            multiplicity_mean: report.multiplicity_mean,
            multiplicity_peak: report.multiplicity_peak,
            multiplicity_bound: report.multiplicity_bound,
            utilization: report.utilization,
            link_bytes: report.link_bytes,
            transfer: report
                .per_pe
                .first()
                .map_or(Time::ZERO, |pe| pe.split.link + pe.split.port_wait),
            generations: report.generations,
            multiplicities: report.multiplicity_sum,
            bounds: (report.multiplicity_bound * report.generations as f64).round(),
            pe_time: (report.split.active(), report.split.active() + report.split.idle()),
        }
    }

    fn add(&mut self, other: &Self) {
        self.time += other.time;
        self.generations += other.generations;
        self.multiplicities += other.multiplicities;
        self.bounds += other.bounds;
        self.multiplicity_peak = self.multiplicity_peak.max(other.multiplicity_peak);
        self.link_bytes += other.link_bytes;
        self.transfer += other.transfer;
        self.pe_time = (self.pe_time.0 + other.pe_time.0, self.pe_time.1 + other.pe_time.1);
        self.multiplicity_mean = self.multiplicities as f64 / self.generations.max(1) as f64;
        self.multiplicity_bound = self.bounds / self.generations.max(1) as f64;
        self.utilization = self.pe_time.0.share_of(self.pe_time.1);
    }

    /// Lower is better. The other measure breaks ties.
    pub(crate) fn cost(&self, objective: Objective) -> (u128, u128) {
        match objective {
            Objective::Time => (self.time.nanos(), self.multiplicities.into()),
            Objective::Multiplicity => (self.multiplicities.into(), self.time.nanos()),
        }
    }

    /// By how much this is worse than `other`, as a share of it.
    pub(crate) fn excess(&self, other: &Self, objective: Objective) -> f64 {
        let (own, other) = (self.cost(objective).0 as f64, other.cost(objective).0 as f64);
        if own == other { 0.0 } else { own / other - 1.0 }
    }
}

/// The score of each of `mappings`, in their order.
pub(crate) fn score(
    workloads: &[Workload],
    mappings: &[Mapping],
    machine: &Description,
    threads: usize,
    watch: &dyn Watch,
) -> Result<Vec<Score>> {
    let setups: Vec<Setup> =
        mappings.iter().map(|mapping| (mapping.clone(), machine.clone())).collect();
    let mut totals = vec![Score::default(); mappings.len()];
    for workload in workloads {
        let scores = workload.measure(&setups, threads, watch, Score::of)?.1;
        totals.iter_mut().zip(&scores).for_each(|(total, score)| total.add(score));
    }
    Ok(totals)
}

/// A mapping's place in a [`Ranking`].
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Standing {
    /// From 1. Equal mappings share a rank.
    pub(crate) rank: usize,
    pub(crate) mapping: String,
    pub(crate) tile: u32,
    pub(crate) pes: usize,
    pub(crate) two_colour: bool,
    /// The most links that one PE needs.
    pub(crate) links_per_pe: usize,
    #[serde(flatten)]
    pub(crate) score: Score,
    pub(crate) repeats: Repeats,
    #[serde(skip)]
    pub(crate) lattice: Option<Lattice>,
}

/// Mappings from best to worst.
pub(crate) struct Ranking {
    pub(crate) objective: Objective,
    pub(crate) standings: Vec<Standing>,
}

impl Ranking {
    /// `grid` is the one that `cell` is described for.
    pub(crate) fn new(
        mappings: &[Mapping],
        scores: Vec<Score>,
        objective: Objective,
        grid: Size,
    ) -> Result<Self> {
        let mut standings = Vec::new();
        for (mapping, score) in mappings.iter().zip(scores) {
            let array = array_on(grid, mapping)?;
            standings.push(Standing {
                rank: 0,
                mapping: mapping.to_string(),
                tile: mapping.tile(),
                pes: array.pes(),
                two_colour: array.two_colour(),
                links_per_pe: array.degree(),
                score,
                repeats: array.repeats(),
                lattice: mapping.lattice(),
            });
        }
        standings.sort_by_key(|standing| standing.score.cost(objective));
        let costs: Vec<_> =
            standings.iter().map(|standing| standing.score.cost(objective)).collect();
        for (standing, cost) in standings.iter_mut().zip(&costs) {
            standing.rank = 1 + costs.partition_point(|better| better < cost);
        }
        Ok(Self { objective, standings })
    }

    pub(crate) fn best(&self) -> &Standing {
        &self.standings[0]
    }

    pub(crate) fn best_with_two_colours(&self) -> Option<&Standing> {
        self.standings.iter().find(|standing| standing.two_colour)
    }

    pub(crate) fn find(&self, lattice: Lattice) -> Option<&Standing> {
        self.standings.iter().find(|standing| standing.lattice == Some(lattice))
    }

    /// The rank of `standing` among the mappings with two colours, and their number.
    pub(crate) fn among_two_colours(&self, standing: &Standing) -> (usize, usize) {
        let peers = || self.standings.iter().filter(|peer| peer.two_colour);
        (1 + peers().filter(|peer| peer.rank < standing.rank).count(), peers().count())
    }

    /// Time against multiplicity, with the mapping `paper` picked out.
    pub(crate) fn picture(&self, title: &str, paper: Option<Lattice>) -> Picture {
        let point = |each: &Standing| (each.score.multiplicity_mean, each.score.time.seconds());
        let coloured =
            |two: bool| self.standings.iter().filter(move |each| each.two_colour == two).map(point);
        let best = self.best();
        let bound = [best, &self.standings[self.standings.len() - 1]]
            .map(|each| (best.score.multiplicity_bound, each.score.time.seconds()));
        let paper = paper.and_then(|lattice| self.find(lattice)).map(|paper| {
            Series::points(format!("the paper's, {}", paper.mapping), [point(paper)])
                .coloured(Colour::VERMILION)
        });
        Chart::new(title, Axis::log("mean multiplicity (cells)"), Axis::log("simulated time (s)"))
            .with(Series::points("two colours", coloured(true)).coloured(Colour::SKY))
            .with(Series::points("not two colours", coloured(false)).coloured(Colour::GREY))
            .with_all(paper)
            .with(
                Series::points(format!("best, {}", best.mapping), [point(best)])
                    .coloured(Colour::INK),
            )
            .with(Series::reference("lower bound ⌈front / PEs⌉", bound))
            .picture()
    }
}
