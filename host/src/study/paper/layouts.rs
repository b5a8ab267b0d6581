//! The paper's table for layouts (a) to (d), and its plot of time against path length.

use serde_json::Value;
use wfm_emulator::Report;
use wfm_figures::{Axis, Chart, LayoutDrawing, Picture, Series};
use wfm_router::generate::PaperLayout;

use super::Paper;
use super::boards::{Board, Boards, PUBLISHED_SLOPE, published};
use super::calibration::FITTED_ON;
use crate::failure::Result;
use crate::report::document::Document;
use crate::report::document::table::{Row, Table, plain, row};
use crate::report::text;
use crate::study::statistics::{PowerLaw, Spread};

/// A row of the table: its name in files and on the page, its published value, and ours.
type Quantity = (&'static str, &'static str, fn(PaperLayout) -> f64, fn(&Board, &Report) -> f64);

fn nets(board: &Board) -> f64 {
    board.problem.nets().len() as f64
}

const QUANTITIES: [Quantity; 9] = [
    ("nets", "Nets", |l| l.nets() as f64, |b, _| nets(b)),
    ("blocks", "Blocks", |l| l.blocks() as f64, |b, _| b.problem.blocks().len() as f64),
    ("length_cells", "Total length", |l| l.length() as f64, |b, _| b.length()),
    ("mean_length_cells", "Mean length", |l| published(l).mean_length, |b, _| b.length() / nets(b)),
    ("time_s", "Time (s)", |l| published(l).time_s, |_, r| r.time.seconds()),
    (
        "time_per_net_s",
        "Time per net (s)",
        |l| published(l).time_per_net_s,
        |b, r| r.time.seconds() / nets(b),
    ),
    (
        "time_per_cell_ms",
        "Time per unit distance (ms)",
        |l| published(l).time_per_cell_ms,
        |b, r| 1e3 * r.time.seconds() / b.length(),
    ),
    (
        "multiplicity_mean",
        "Mean multiplicity",
        |l| published(l).multiplicity,
        |_, r| r.multiplicity_mean,
    ),
    (
        "utilization_percent",
        "Utilization (%)",
        |l| published(l).utilization_percent,
        |_, r| 100.0 * r.utilization,
    ),
];

pub(super) fn table(paper: &Paper, boards: &Boards, document: &mut Document) -> Result<()> {
    let reports = boards.each(|board| board.report(&paper.machine))?;
    let runs = || boards.0.iter().zip(&reports);
    let (mut view, mut tidy) = (Table::default(), Table::default());
    for (key, title, published, measured) in QUANTITIES {
        let mut line = row!("": title);
        for layout in PaperLayout::ALL {
            let own = runs().filter(|(board, _)| board.layout == layout);
            let spread = Spread::of(own.map(|(board, report)| measured(board, report)));
            line.insert(format!("({}) paper", layout.name()), published(layout).into());
            line.insert(format!("({}) measured", layout.name()), spread.to_string().into());
            tidy.rows.push(row!(
                "layout": layout.name(), "quantity": key, "published": published(layout),
                "measured_mean": spread.mean, "measured_deviation": spread.deviation,
                "used_in_fit": FITTED_ON.contains(&layout),
            ));
        }
        view.rows.push(line);
    }
    let by_seed = runs().map(|(board, report)| {
        let mut line = row!("layout": board.layout.name(), "seed": board.seed);
        line.extend(
            QUANTITIES.map(|(key, _, _, measured)| (key.into(), measured(board, report).into())),
        );
        line
    });

    document.heading("Layouts (a) to (d)");
    document.text(
        "Two-pin nets on 128×128 cells of one layer, routed by Lee's method on 64 PEs. The \
         prototype's two unpublished costs were fitted to the time per unit distance and the \
         utilization of (b) and (c), so agreement there is no evidence. Layouts (a) and (d) are the \
         check. Multiplicity depends on no cost.",
    );
    document.view(view);
    document.data("layouts", tidy);
    document.data("layouts_by_seed", by_seed.collect());
    let drawing = |board: &Board| {
        let title = format!("Look-alike of layout ({}), seed {}", board.layout.name(), board.seed);
        LayoutDrawing::new(title, &board.problem, &board.solution).pixels(384).picture()
    };
    document.figure("layouts", Picture::grid(boards.0.iter().take(4).map(drawing).collect(), 2));
    Ok(())
}

/// The main figures of a finished document's tables, for a terminal.
pub(crate) fn headline(tables: &Row) -> text::Table {
    let pair = |row: &Value, measured: &str, published: &str| {
        format!("{} ({})", plain(&row[measured]), plain(&row[published]))
    };
    let mut table = text::Table::new(1);
    table.row(
        ["measured (published)".to_owned()]
            .into_iter()
            .chain(PaperLayout::ALL.map(|layout| format!("layout ({})", layout.name()))),
    );
    for (key, title, ..) in &QUANTITIES[4..] {
        let rows = tables["layouts"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|row| row["quantity"] == *key);
        table.row(
            [(*title).to_owned()]
                .into_iter()
                .chain(rows.map(|row| pair(row, "measured_mean", "published"))),
        );
    }
    table.row([
        "Slope, all layouts".into(),
        pair(&tables["slope"][0], "measured_slope", "published_slope"),
    ]);
    table
}

pub(super) fn slope(paper: &Paper, boards: &Boards, document: &mut Document) -> Result<()> {
    let nets = boards.each(|board| board.labelling(&paper.machine))?;
    let law = PowerLaw::fit(&nets.concat());
    let by_seed = Spread::of(nets.chunks(4).map(|boards| PowerLaw::fit(&boards.concat()).slope));
    let series = |(board, nets): (&Board, &Vec<(f64, f64)>)| {
        Series::points(format!("layout ({})", board.layout.name()), nets.clone())
    };
    let (ends, middle) = ([4.0, 220.0], 40.0f64);
    let paper_line = ends.map(|x| (x, law.at(middle) * (x / middle).powf(PUBLISHED_SLOPE)));
    let title = "Labelling time of each net against its length (points: seed 1)";
    let chart =
        Chart::new(title, Axis::log("path length (cells)"), Axis::log("labelling time (s)"))
            .with_all(boards.0.iter().zip(&nets).take(4).map(series))
            .with(
                Series::line(
                    format!("fit to all seeds, slope {:.2}", law.slope),
                    ends.map(|x| (x, law.at(x))),
                )
                .coloured(wfm_figures::Colour::INK),
            )
            .with(Series::reference(format!("published slope {PUBLISHED_SLOPE}"), paper_line));

    document.heading("Time against path length");
    document.text("The slope was not used in the fit.");
    document.table("slope", Table::from_iter([row!(
        "published_slope": PUBLISHED_SLOPE, "measured_slope": law.slope,
        "deviation_over_seeds": by_seed.deviation, "nets": nets.iter().map(Vec::len).sum::<usize>(),
    )]));
    document.figure("time_against_length", chart.picture());
    let rows = boards.0.iter().zip(&nets).flat_map(|(board, nets)| {
        nets.iter().map(|&(length, time)| row!(
            "layout": board.layout.name(), "seed": board.seed, "length_cells": length as u64, "labelling_s": time,
        ))
    });
    document.data("time_against_length", rows.collect());
    Ok(())
}
