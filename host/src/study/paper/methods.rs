//! Each classic method beside Lee's, as its own paper compares them.

use std::num::NonZeroU32;

use rayon::prelude::*;
use wfm_emulator::{Aap1, Report};
use wfm_figures::{Axis, Chart, Series};
use wfm_mapping::Mapping;
use wfm_router::generate::Recipe;
use wfm_router::internal::route_counting;
use wfm_router::methods::line_search::Persistence;
use wfm_router::methods::{Method, Options};
use wfm_router::{LayerDirection, NativeEngine, NetId, Problem, Rules, Size, Solution, check};

use super::{Boards, Paper};
use crate::failure::Result;
use crate::report::document::Document;
use crate::report::document::table::{Row, Table, row};
use crate::workload::{Task, Workload};

/// More seeds would take minutes, and move no ratio in its second digit.
const MOST_SEEDS: u64 = 3;
const REACHES: [u32; 6] = [1, 2, 4, 16, 64, u32::MAX];

/// Random nets among blocks, like those of one of the papers.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub(super) name: &'static str,
    size: [i64; 3],
    blocks: usize,
    nets: usize,
    pins: usize,
    /// Whether one layer serves rows and the other columns, with vias at least so far apart.
    via_spacing: Option<u32>,
}

const CHIP: Kind = Kind {
    name: "346×170×2, 150 nets, spaced vias",
    size: [346, 170, 2],
    blocks: 40,
    nets: 150,
    pins: 2,
    via_spacing: Some(2),
};
pub(super) const ARRAY: Kind = Kind {
    name: "256×256×2, 20 nets of 3 pins",
    size: [256, 256, 2],
    blocks: 20,
    nets: 20,
    pins: 3,
    via_spacing: Some(0),
};
const CARD: Kind = Kind {
    name: "100×80×2, 20 nets of 6 pins",
    size: [100, 80, 2],
    blocks: 4,
    nets: 20,
    pins: 6,
    via_spacing: None,
};
const TREE: Kind = Kind {
    name: "25×25, one net of 8 pins",
    size: [25, 25, 1],
    blocks: 0,
    nets: 1,
    pins: 8,
    via_spacing: None,
};

impl Kind {
    pub(super) fn problem(self, seed: u64) -> Result<Problem> {
        let Self { size: [width, height, layers], blocks, nets, pins, .. } = self;
        let size = Size::new(width, height, layers)?;
        let plain = Recipe::Random { size, blocks, nets, pins }.generate(seed)?.problem;
        let mut rules = Rules::default();
        if let Some(spacing) = self.via_spacing {
            rules.directions = vec![LayerDirection::Horizontal, LayerDirection::Vertical];
            rules.via_spacing = spacing;
        }
        let ruled =
            Problem::with_rules(size, plain.blocks().to_vec(), plain.nets().to_vec(), rules);
        Ok(ruled.map_err(|flaw| flaw.to_string())?)
    }

    /// A single small net needs many more seeds than a whole board.
    fn problems(self, paper: &Paper) -> Result<Vec<Problem>> {
        let seeds = if self.nets == 1 { 58 } else { paper.seeds.min(MOST_SEEDS) };
        (1..=seeds).map(|seed| self.problem(seed)).collect()
    }
}

/// What a method made of one problem.
struct Run {
    solution: Solution,
    open: Vec<NetId>,
    /// Cells labelled, or the points that a line search examined.
    work: u64,
    /// On the wavefront machine.
    seconds: Option<f64>,
}

fn run(paper: &Paper, problem: &Problem, method: Method, options: &Options) -> Result<Run> {
    let (solution, work, seconds) = if method == Method::LineSearch {
        let (outcome, points) =
            route_counting(problem, &mut NativeEngine::new(), options, paper.watch)?;
        (outcome.solution, points, None)
    } else {
        let workload = Workload {
            task: Task::Route(method, options.clone()),
            ..Workload::lee("", problem.clone())
        };
        let setup = [(Mapping::default(), paper.machine.clone())];
        let digest = |report: &Report| (report.cells_labelled, report.time.seconds());
        let (solution, loads) = workload.measure(&setup, 1, paper.watch, digest)?;
        (solution, loads[0].0, Some(loads[0].1))
    };
    Ok(Run { open: check(problem, &solution).open, solution, work, seconds })
}

/// A method over Lee's. Wire is compared on the nets that both complete.
struct Ratios {
    routed_percent: f64,
    length: f64,
    vias: f64,
    corners: f64,
    work: f64,
    time: Option<f64>,
}

impl Ratios {
    fn of(problems: &[Problem], own: &[Run], lee: &[Run]) -> Self {
        let wire = |runs: &[Run]| {
            let mut sums = [0; 3];
            for (at, problem) in problems.iter().enumerate() {
                for net in problem
                    .net_ids()
                    .filter(|net| !own[at].open.contains(net) && !lee[at].open.contains(net))
                {
                    let (solution, wire) =
                        (&runs[at].solution, runs[at].solution.measure_net(problem, net));
                    let planar = |path: &wfm_router::Path| {
                        path.segments().filter(|(a, b)| a.layer == b.layer).count()
                    };
                    let corners: usize =
                        solution.paths(net).iter().map(|path| planar(path).saturating_sub(1)).sum();
                    sums = [sums[0] + wire.length, sums[1] + wire.vias, sums[2] + corners as u64];
                }
            }
            sums.map(|sum| sum as f64)
        };
        let work = |runs: &[Run]| runs.iter().map(|run| run.work as f64).sum::<f64>();
        let time = |runs: &[Run]| runs.iter().map(|run| run.seconds).sum::<Option<f64>>();
        let nets: usize = problems.iter().map(|problem| problem.nets().len()).sum();
        let [length, vias, corners] = [0, 1, 2].map(|part| wire(own)[part] / wire(lee)[part]);
        Self {
            routed_percent: 100.0
                - 100.0 * own.iter().map(|run| run.open.len()).sum::<usize>() as f64 / nets as f64,
            length,
            vias,
            corners,
            work: work(own) / work(lee),
            time: time(own).zip(time(lee)).map(|(own, lee)| own / lee),
        }
    }
}

/// A method with its settings, and a name for both.
type Variant = (String, Method, Options);

fn plain(method: Method) -> Variant {
    (method.name().into(), method, Options::default())
}

/// The ratios of each of `variants`, which also go into `table` below Lee's own line.
fn compare(
    paper: &Paper,
    kind: Kind,
    variants: Vec<Variant>,
    table: &mut Table,
) -> Result<Vec<Ratios>> {
    let problems = kind.problems(paper)?;
    let variants: Vec<Variant> = [plain(Method::Lee)].into_iter().chain(variants).collect();
    let runs = |(_, method, options): &Variant| {
        problems.par_iter().map(|problem| run(paper, problem, *method, options)).collect()
    };
    let runs: Vec<Vec<Run>> = variants.par_iter().map(runs).collect::<Result<_>>()?;
    let mut ratios: Vec<Ratios> =
        runs.iter().map(|own| Ratios::of(&problems, own, &runs[0])).collect();
    table.rows.extend(variants.iter().zip(&ratios).map(|((name, ..), ratios)| {
        row!(
            "problems": kind.name, "method": name, "routed_percent": ratios.routed_percent,
            "length_ratio": ratios.length, "vias_ratio": ratios.vias, "corners_ratio": ratios.corners,
            "work_ratio": ratios.work, "time_ratio": ratios.time,
        )
    }));
    Ok(ratios.split_off(1))
}

fn line_searches() -> Vec<Variant> {
    let searches = [
        ("look-ahead only", Persistence::LookAhead),
        ("with IEP flags", Persistence::Flags),
        ("with backtracking", Persistence::Backtracking),
    ];
    let variant = |(name, persistence)| {
        let mut options = Options::default();
        (options.line_search.persistence, options.line_search.retries) = (persistence, 0);
        (format!("line-search, {name}"), Method::LineSearch, options)
    };
    searches.map(variant).into()
}

fn reach_name(reach: u32) -> String {
    if reach == u32::MAX { "∞".into() } else { reach.to_string() }
}

fn reaches() -> Vec<Variant> {
    let variant = |reach| {
        let mut options = Options::default();
        options.par.reach = NonZeroU32::new(reach);
        (format!("par1, D = {}", reach_name(reach)), Method::Par1, options)
    };
    REACHES.map(variant).into_iter().chain([plain(Method::Par1), plain(Method::Par2)]).collect()
}

/// Milliseconds a net on the AAP-1.
fn on_aap1(paper: &Paper, method: Method) -> Result<f64> {
    let (problems, mut array) = (ARRAY.problems(paper)?, Aap1::new());
    for problem in &problems {
        method.route(problem, &mut array, &Options::default(), paper.watch)?;
    }
    Ok(1e3 * array.report().time.seconds() / (problems.len() * ARRAY.nets) as f64)
}

pub(super) fn section(paper: &Paper, _: &Boards, document: &mut Document) -> Result<()> {
    let mut all = Table::default();
    let lines = compare(paper, CHIP, line_searches(), &mut all)?;
    let reaches = compare(paper, ARRAY, reaches(), &mut all)?;
    let trees =
        compare(paper, TREE, vec![plain(Method::Par2), plain(Method::Territory)], &mut all)?;
    let cards =
        compare(paper, CARD, vec![plain(Method::OneWave), plain(Method::Territory)], &mut all)?;
    let (lee, par2) = rayon::join(|| on_aap1(paper, Method::Lee), || on_aap1(paper, Method::Par2));
    let (full, straight) = (&lines[2], &reaches[REACHES.len() - 1]);
    let claims = [
        ("line-search", "vias over Lee's", "0.648 to 0.795", full.vias),
        ("line-search", "length over Lee's", "1.026 to 1.066", full.length),
        (
            "line-search",
            "times as fast as Lee (ours: in points examined)",
            "13.9 to 31.1",
            1.0 / full.work,
        ),
        (
            "line-search",
            "nets routed by look-ahead alone (%)",
            "89.1 to 99.0",
            lines[0].routed_percent,
        ),
        ("line-search", "with IEP flags (%)", "94.4 to 100", lines[1].routed_percent),
        ("line-search", "with backtracking (%)", "98.3 to 100", full.routed_percent),
        ("par1", "vias over Lee's, D = ∞", "fewer", straight.vias),
        ("par1", "length over Lee's, D = ∞", "more", straight.length),
        ("par2", "length over Lee's, 25×25", "0.89 (one net)", trees[0].length),
        ("par2", "corners over Lee's, 25×25", "0.85 (one net)", trees[0].corners),
        ("lee", "ms a net on the AAP-1 (its cycle is fitted, on like problems)", "230", lee?),
        ("par2", "ms a net on the AAP-1", "100", par2?),
        ("territory", "length over Lee's", "not given", cards[1].length),
        ("territory", "time over Lee's", "not given", cards[1].time.unwrap_or(f64::NAN)),
        ("one-wave", "cells labelled over Lee's", "fewer", cards[0].work),
        ("one-wave", "length over Lee's", "not given", cards[0].length),
        ("one-wave", "vias over Lee's", "not given", cards[0].vias),
    ];
    let claim = |(method, quantity, published, measured): (&str, &str, &str, f64)| -> Row {
        row!("method": method, "quantity": quantity, "published": published, "measured": measured)
    };
    let curve = |name, of: fn(&Ratios) -> f64| {
        Series::joined(
            name,
            reaches
                .iter()
                .take(REACHES.len())
                .zip(0..)
                .map(|(ratios, at)| (f64::from(at), of(ratios))),
        )
    };
    let across = Axis::names("D (cells)", REACHES.map(reach_name).into());
    let chart = Chart::new(
        "PAR-1: a longer reach trades length for vias",
        across,
        Axis::linear("ratio to Lee's method"),
    )
    .with_all([curve("length", |ratios| ratios.length), curve("vias", |ratios| ratios.vias)]);

    document.heading("The classic methods beside Lee's");
    document.text(
        "Line search is H. Kitazawa's (1985), PAR-1 and PAR-2 are by T. Watanabe, H. Kitazawa and Y. \
         Sugiyama (1986), the territory router by Ido, Ishii, Koyama, Miki and Inoue (1980), and the \
         one-wave router is T. Chiba's (1977). Their circuits are lost, so these are random nets \
         among blocks. The pins of a net lie anywhere on the grid, and pass through both layers.",
    );
    document.table("methods_published", claims.map(claim).into_iter().collect());
    document.text(
        "All ratios are to Lee's method on the same problems. Wire is compared on the nets that both \
         complete. Work is cells labelled, or grid points examined by a line search. Time is that \
         of the wavefront machine.",
    );
    document.table("methods", all);
    document.figure("par1_reach", chart.picture());
    Ok(())
}
