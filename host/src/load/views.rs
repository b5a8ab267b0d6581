//! Pictures of one run's load.

use std::collections::HashMap;

use wfm_emulator::{PeLoad, Phase, Report, Split, Step};
use wfm_figures::{Bars, HeatMap, Picture};
use wfm_mapping::{Array, Side};

use crate::report::document::Document;
use crate::report::document::table::row;
use crate::report::machine::activities;

/// The most rows and columns of a heat map over PEs or generations. More are pooled.
const ROWS: usize = 256;
const COLUMNS: usize = 600;
/// The largest array whose links are drawn one by one.
const MOST_DRAWN_PES: usize = 4096;

/// Cells labelled by PE and generation, in bounded memory.
pub(super) struct History {
    pes: usize,
    pes_a_row: usize,
    generations_a_column: usize,
    generations: usize,
    columns: Vec<Vec<u64>>,
}

impl History {
    pub(super) fn new(pes: usize) -> Self {
        Self {
            pes,
            pes_a_row: pes.div_ceil(ROWS),
            generations_a_column: 1,
            generations: 0,
            columns: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, step: &Step) {
        if step.phase != Phase::Label {
            return;
        }
        if self.generations == COLUMNS * self.generations_a_column {
            let pooled =
                |pair: &[Vec<u64>]| pair[0].iter().zip(&pair[1]).map(|(a, b)| a + b).collect();
            self.columns = self.columns.chunks(2).map(pooled).collect();
            self.generations_a_column *= 2;
        }
        let column = self.generations / self.generations_a_column;
        self.columns.resize_with(column + 1, || vec![0; self.pes.div_ceil(self.pes_a_row)]);
        for &(pe, cells) in &step.labelled {
            self.columns[column][pe.index() / self.pes_a_row] += u64::from(cells);
        }
        self.generations += 1;
    }

    fn picture(&self) -> Picture {
        let pooled = |all: usize, each: usize, place: usize| each.min(all - place * each);
        let mean = |row: usize, column: usize| {
            let samples = pooled(self.pes, self.pes_a_row, row)
                * pooled(self.generations, self.generations_a_column, column);
            self.columns[column][row] as f64 / samples as f64
        };
        let rows = 0..self.pes.div_ceil(self.pes_a_row);
        let values = rows
            .flat_map(|row| (0..self.columns.len()).map(move |column| mean(row, column)))
            .collect();
        let labels = ["expansion step of the run", "PE", "cells labelled by a PE in a step"];
        HeatMap::new("PEs against generations", labels, self.columns.len(), values)
            .binned(self.generations_a_column, self.pes_a_row)
            .picture()
    }
}

pub(super) fn document(report: &Report, array: &Array, history: History) -> Document {
    let mut document = Document::new(format!("Load of {} under {}", report.name, report.mapping));
    document.text(format!(
        "{} of simulated time on {} PEs, at a utilization of {:.1}%.",
        report.time,
        report.pes,
        100.0 * report.utilization
    ));
    document.heading("Where the time went");
    document.figure("split", split(report));
    let phases = Bars::new("Time by phase", "simulated time (s)", &[]);
    let phases = Phase::ALL
        .iter()
        .fold(phases, |bars, &phase| bars.with(phase.name(), [report.phases.of(phase).seconds()]));
    document.figure("phases", phases.picture());

    document.heading("The array");
    let over_array = |title: &str, label: &str, value: fn(&PeLoad) -> f64| {
        let values = report.per_pe.iter().map(value).collect();
        HeatMap::new(title, ["PE column", "PE row", label], array.shape().0, values).picture()
    };
    document.figure(
        "array",
        over_array("Cells labelled by each PE", "cells", |pe| pe.cells_labelled as f64),
    );
    document.figure(
        "utilization",
        over_array("Utilization of each PE", "active time (%)", |pe| {
            100.0 * pe.split.utilization()
        }),
    );
    document.figure("links", links(report, array));
    document.figure("generations", history.picture());
    let object = |value: serde_json::Result<_>| {
        value.and_then(serde_json::from_value).unwrap_or_else(|_| row!())
    };
    document.data("pes", report.per_pe.iter().map(|pe| object(serde_json::to_value(pe))).collect());
    document.data(
        "links",
        report.links.iter().map(|link| object(serde_json::to_value(link))).collect(),
    );
    document
}

fn split(report: &Report) -> Picture {
    let names = activities(&report.split).map(|(name, _)| name);
    let seconds =
        |split: &Split, pes: usize| activities(split).map(|(_, time)| time.seconds() / pes as f64);
    let bars = Bars::new(
        "The time of a PE, which adds up to that of the run",
        "simulated time (s)",
        &names,
    )
    .with("mean of all PEs", seconds(&report.split, report.pes));
    let active = |pe: &&PeLoad| pe.split.active();
    [
        ("busiest", report.per_pe.iter().max_by_key(active)),
        ("least busy", report.per_pe.iter().min_by_key(active)),
    ]
    .into_iter()
    .filter_map(|(name, pe)| Some((name, pe?)))
    .fold(bars, |bars, (name, pe)| {
        bars.with(format!("{name}: PE {}", pe.pe), seconds(&pe.split, 1))
    })
    .picture()
}

fn links(report: &Report, array: &Array) -> Picture {
    let (pes, in_array) = (array.pes(), ["PE column", "PE row", "bytes"]);
    if pes > MOST_DRAWN_PES || pes > ROWS && array.owners().len() > pes {
        let mut sent = vec![0.0; pes];
        report.links.iter().for_each(|link| sent[link.from.index()] += link.bytes as f64);
        return HeatMap::new(
            "Bytes sent by each PE on all its links",
            in_array,
            array.shape().0,
            sent,
        )
        .picture();
    }
    let bytes: HashMap<_, _> =
        report.links.iter().map(|link| ((link.from, link.to), link.bytes as f64)).collect();
    let between = |from, to| bytes.get(&(from, to)).copied().unwrap_or(f64::NAN);
    if array.owners().len() > pes {
        // A PE with several sites has no one neighbour on a side.
        let values =
            array.ids().flat_map(|from| array.ids().map(move |to| between(from, to))).collect();
        return HeatMap::new(
            "Bytes on each link",
            ["receiving PE", "sending PE", "bytes"],
            pes,
            values,
        )
        .picture();
    }
    let sides = |from| {
        let neighbour =
            |side| array.beside(array.sites(from).next()?, side).map(|site| array.owners()[site]);
        Side::ALL.map(|side| neighbour(side).map_or(f64::NAN, |to| between(from, to)))
    };
    let values: Vec<[f64; 4]> = array.ids().map(sides).collect();
    HeatMap::of_sides(
        "Bytes sent by each PE to the neighbour on each side",
        in_array,
        array.shape().0,
        &values,
    )
    .picture()
}
