//! The paper's four single waves.

use wfm_emulator::{Description, Machine, Phase, Recording, Replay};
use wfm_figures::{Axis, Chart, Colour, Series};
use wfm_mapping::Mapping;
use wfm_router::engine::{Occupancy, WaveEngine, WaveRules};
use wfm_router::generate::Recipe;
use wfm_router::{Cell, Size};

use super::{Boards, Paper};
use crate::failure::Result;
use crate::report::document::Document;
use crate::report::document::table::{Table, row};

/// The paper says that no generation of these waves has more.
const PUBLISHED_PEAK: u32 = 7;

/// Each with its blocks, and where it starts.
const WAVES: [(&str, usize, [i32; 3]); 4] = [
    ("centre", 0, [64, 64, 0]),
    ("corner", 0, [0, 0, 0]),
    ("10 blocks", 10, [0, 64, 0]),
    ("20 blocks", 20, [0, 32, 0]),
];

struct Generation {
    cells: u64,
    multiplicity: u32,
    seconds: f64,
}

/// The generations that label anything.
fn wave(machine: &Description, blocks: usize, from: [i32; 3]) -> Result<Vec<Generation>> {
    let size = Size::new(128, 128, 1)?;
    let problem = Recipe::Random { size, blocks, nets: 0, pins: 2 }.generate(1)?.problem;
    let (mut replay, mut generations) =
        (Replay::new(Mapping::default(), machine.clone()), Vec::new());
    let sink = |part: &Recording| {
        replay.observe(part, |step| {
            let (cells, multiplicity) = (step.cells(), step.multiplicity());
            if step.phase == Phase::Label && cells > 0 {
                generations.push(Generation {
                    cells,
                    multiplicity,
                    seconds: step.duration.seconds(),
                });
            }
        })
    };
    let work = |engine: &mut Machine| {
        engine.load(size)?;
        problem.blocks().iter().try_for_each(|&block| engine.fill(block, Occupancy::Fixed))?;
        engine.flood(&[Cell::from(from)], &[], WaveRules::default())
    };
    Machine::recorder().stream([sink], work)??;
    Ok(generations)
}

/// The time of a generation that passes on and labels `multiplicity` cells in its busiest PE.
///
/// It is read off the steady generations of a wave, among which time is linear in multiplicity.
fn steady_time(wave: &[Generation], multiplicity: f64) -> f64 {
    let steady = || {
        let pairs = wave.windows(2).filter(|pair| pair[0].multiplicity == pair[1].multiplicity);
        pairs.map(|pair| (f64::from(pair[1].multiplicity), pair[1].seconds))
    };
    let low = steady().fold((f64::MAX, 0.0), |a, b| if b.0 < a.0 { b } else { a });
    let high = steady().fold(low, |a, b| if b.0 > a.0 { b } else { a });
    low.1 + (high.1 - low.1) * (multiplicity - low.0) / (high.0 - low.0)
}

pub(super) fn section(paper: &Paper, _: &Boards, document: &mut Document) -> Result<()> {
    let waves: Vec<_> = WAVES
        .iter()
        .map(|&(_, blocks, from)| wave(&paper.machine, blocks, from))
        .collect::<Result<_>>()?;
    let (least, most) = (steady_time(&waves[0], 1.0), steady_time(&waves[0], 8.0));
    let title = "Cumulative labelling time of single waves on 128×128 cells";
    let mut chart = Chart::new(
        title,
        Axis::linear("distance from the source (cells)"),
        Axis::linear("labelling time (s)"),
    );
    let (mut summary, mut rows) = (Table::default(), Table::default());
    for ((name, ..), wave) in WAVES.iter().zip(&waves) {
        let mut points = vec![(0.0, 0.0)];
        for (generation, Generation { cells, multiplicity, seconds }) in (1u32..).zip(wave) {
            let total = points[points.len() - 1].1 + seconds;
            points.push((generation.into(), total));
            rows.rows.push(row!(
                "wave": name, "generation": generation, "cells": cells, "multiplicity": multiplicity,
                "cumulative_s": total, "at_multiplicity_1_s": least * f64::from(generation),
                "at_multiplicity_8_s": most * f64::from(generation),
            ));
        }
        let inside = |&(x, y): &(f64, f64)| (least * x - 1e-9..=most * x + 1e-9).contains(&y);
        summary.rows.push(row!(
            "wave": name, "generations": wave.len(), "labelling_s": points[wave.len()].1,
            "between_the_lines": points.iter().all(inside), "published_peak_at_most": PUBLISHED_PEAK,
            "multiplicity_peak": wave.iter().map(|generation| generation.multiplicity).max(),
        ));
        chart = chart.with(Series::line(*name, points));
    }
    let end = waves.iter().map(Vec::len).max().unwrap_or(0) as f64;
    let line = |name, slope: f64| Series::reference(name, [(0.0, 0.0), (end, slope * end)]);
    let chart = chart
        .with(line("multiplicity 1", least))
        .with(line("multiplicity 8", most).coloured(Colour::INK));

    document.heading("Single waves");
    document.text(
        "The paper finds all four curves between the lines for multiplicity 1 and 8, and a \
         multiplicity of at most 7. The second cannot hold for a whole wave from the centre: its \
         largest front has 254 cells on the 32 PEs of one colour. The waves among blocks start on \
         the left edge; the paper's sources are not known.",
    );
    document.figure("single_waves", chart.picture());
    document.table("single_waves_summary", summary);
    document.data("single_waves", rows);
    Ok(())
}
