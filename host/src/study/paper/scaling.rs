//! N/2 PEs against one PE per cell, as the grid grows.

use wfm_emulator::{Description, Phase, PhaseTimes, Replay};
use wfm_figures::{Axis, Chart, Series, number};
use wfm_mapping::Mapping;
use wfm_router::Size;
use wfm_router::generate::Recipe;

use super::{Boards, Paper};
use crate::failure::Result;
use crate::lab::families;
use crate::report::document::Document;
use crate::report::document::table::{Table, row};
use crate::study::statistics::PowerLaw;
use crate::workload::Workload;

const NETS: usize = 8;
const FAMILIES: [&str; 3] = ["twisted torus", "plain torus", "one PE per cell"];

/// One mapping on one grid.
struct Load {
    mapping: String,
    pes: usize,
    /// On the ideal machine, whose time is multiplicity; with a free scan; with all costs.
    times: [PhaseTimes; 3],
}

struct Grid {
    side: u32,
    /// By family.
    loads: Vec<Load>,
}

impl Grid {
    fn measure(paper: &Paper, side: u32) -> Result<Self> {
        let size = Size::new(side.into(), side.into(), 1)?;
        // As dense as 12 blocks on the paper's grid.
        let recipe =
            Recipe::Random { size, blocks: (size.cells() * 12) >> 14, nets: NETS, pins: 2 };
        let workload = Workload::lee("growth", recipe.generate(1)?.problem);
        let recording = workload.record(usize::MAX, paper.watch)?;
        let mut unscanned = paper.machine.clone();
        unscanned.set("scan_us", 0.0)?;
        let family = |name| families::of_size(name, side / 2);
        let mappings =
            [family("twisted")?, family("torus")?, vec!["cell".parse::<Mapping>()?]].concat();
        let load = |mapping: Mapping| -> Result<Load> {
            let under = |machine: Description| -> Result<PhaseTimes> {
                let mut replay = Replay::new(mapping.clone(), machine);
                replay.feed(&recording)?;
                Ok(replay.phases())
            };
            let times = [
                under("ideal".parse()?)?,
                under(unscanned.clone())?,
                under(paper.machine.clone())?,
            ];
            Ok(Load { mapping: mapping.to_string(), pes: mapping.array(side, side)?.pes(), times })
        };
        Ok(Self { side, loads: mappings.into_iter().map(load).collect::<Result<_>>()? })
    }

    /// Over one PE per cell: multiplicity, time with a free scan, and time.
    fn ratios(&self, family: usize) -> [f64; 3] {
        let time = |family: usize, machine: usize| self.loads[family].times[machine].total();
        [0, 1, 2].map(|machine| time(family, machine).share_of(time(2, machine)))
    }

    /// Each net has one wave.
    fn clearing(&self, family: usize) -> f64 {
        self.loads[family].times[2].of(Phase::Clear).seconds() / NETS as f64
    }
}

pub(super) fn section(paper: &Paper, _: &Boards, document: &mut Document) -> Result<()> {
    let sides = || (5..).map(|power| 1 << power).take_while(|&side| side <= paper.largest);
    let grids: Vec<Grid> = sides().map(|side| Grid::measure(paper, side)).collect::<Result<_>>()?;
    let curve = |of: &dyn Fn(&Grid) -> f64| -> Vec<(f64, f64)> {
        grids.iter().map(|grid| (grid.side.into(), of(grid))).collect()
    };
    let range = |measure: usize| {
        let ratios = || grids.iter().map(|grid| grid.ratios(0)[measure]);
        format!(
            "{} to {}",
            number(ratios().fold(f64::MAX, f64::min)),
            number(ratios().fold(0.0, f64::max))
        )
    };
    let last = &curve(&|grid| grid.clearing(0))[grids.len().saturating_sub(2)..];

    document.heading("Growth with the grid");
    document.text(format!(
        "The paper says that N/2 PEs route an N×N grid in 2 to 3 times the time of one PE per cell, \
         and that clearing costs O(N). Here {NETS} random nets are routed among blocks. Counted in \
         multiplicity, as the paper argues, the twisted torus takes {} times as long. With all \
         costs it takes {} times as long, because a PE scans its 2N cells in every generation. \
         Firmware that keeps its front in a list would take {} times as long. Clearing grows with \
         exponent {} between the two largest grids.",
        range(0), range(2), range(1), number(PowerLaw::fit(last).slope),
    ));
    let side = || Axis::log("N (cells a side)").ticks(sides().map(f64::from).collect());
    let ratio = || Axis::log("ratio to one PE per cell");
    let band = |name: &str, height: f64| Series::reference(name, curve(&|_| height));
    let ratios = |name: &str, family, measure: usize| {
        Series::joined(name, curve(&|grid| grid.ratios(family)[measure]))
    };
    let banded = |title| {
        Chart::new(title, side(), ratio()).with(band("published: 2 to 3", 2.0)).with(band("", 3.0))
    };
    let multiplicity = banded("Multiplicity of N/2 PEs")
        .with_all([0, 1].map(|family| ratios(FAMILIES[family], family, 0)));
    let time = banded("Time of N/2 PEs").with_all([
        ratios("twisted torus", 0, 2),
        ratios("plain torus", 1, 2),
        ratios("twisted, free scan", 0, 1),
        ratios("plain, free scan", 1, 1),
    ]);
    let clearing = Chart::new("Clearing the labels of one wave", side(), Axis::log("time (s)"))
        .with_all(
            [0, 1, 2].map(|family| {
                Series::joined(FAMILIES[family], curve(&|grid| grid.clearing(family)))
            }),
        );
    document.figure("growth_multiplicity", multiplicity.picture());
    document.figure("growth_time", time.picture());
    document.figure("growth_clearing", clearing.picture());
    let rows = grids.iter().flat_map(|grid| {
        (0..3).map(move |family| {
            let (load, [multiplicity, unscanned, time]) = (&grid.loads[family], grid.ratios(family));
            row!(
                "side_cells": grid.side, "mapping": load.mapping, "pes": load.pes, "time_s": load.times[2].total(),
                "multiplicity_ratio": multiplicity, "time_ratio": time, "free_scan_ratio": unscanned,
                "clear_per_wave_s": grid.clearing(family),
            )
        })
    });
    document.table("growth", rows.collect::<Table>());
    Ok(())
}
