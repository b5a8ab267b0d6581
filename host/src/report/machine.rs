//! The load of a machine.

use std::borrow::Cow;

use serde_json::Value;
use wfm_emulator::{Description, PeLoad, Phase, Report, Split, Time};

use super::text::{Table, count, counted, percent};
use crate::context::Context;

/// Beyond this many PEs, JSON lists them and their links only on request.
const LISTED_PES: usize = 4096;

/// The field `machine` of a command's JSON.
pub(crate) fn listed(report: &Report, every_pe: bool) -> Cow<'_, Report> {
    let mut report = Cow::Borrowed(report);
    if report.pes > LISTED_PES && !every_pe {
        let Report { per_pe, links, .. } = report.to_mut();
        (*per_pe, *links) = (Vec::new(), Vec::new());
    }
    report
}

/// The same field for a command that runs many mappings: the machine's name and its parameters.
pub(crate) fn described(machine: &Description) -> Value {
    let values =
        Description::PARAMETERS.iter().map(|each| (each.key, machine.get(each.key).into()));
    [("name", Value::from(machine.name()))].into_iter().chain(values).collect()
}

/// The machine, its totals, and where the time went.
pub(crate) fn add_to(table: &mut Table, report: &Report) {
    let tile = if report.tile > 1 { format!(" in tiles of {}", report.tile) } else { "".into() };
    let pes = counted(report.pes, "PE");
    let phases = Phase::ALL.iter().map(|&phase| (phase.name(), report.phases.of(phase)));
    let busy = report.per_pe.iter().map(|load| load.split.utilization());
    let (least, most) = (busy.clone().fold(1.0, f64::min), busy.fold(0.0, f64::max));
    let (generations, waves) = (count(report.generations), counted(report.waves, "wave"));
    let cells = counted(report.cells_labelled, "cell");
    let (mean, peak) = (report.multiplicity_mean, report.multiplicity_peak);
    let (links, bus) = (counted(report.link_bytes, "byte"), count(report.bus_bytes));
    table
        .field("Machine", format_args!("{}, {pes}, {}{tile}", report.name, report.mapping))
        .field("Time", format_args!("{}, simulated", report.time))
        .field("  by phase", shares(phases))
        .field("  of a PE", shares(activities(&report.split).into_iter()))
        .field("Generations", format_args!("{generations} in {waves}, labelling {cells}"))
        .field("Multiplicity", format_args!("mean {mean:.2}, peak {peak}"))
        .field(
            "Utilization",
            format_args!(
                "{} (PEs from {} to {}), balance {}",
                percent(report.utilization),
                percent(least),
                percent(most),
                percent(report.balance)
            ),
        )
        .field("Traffic", format_args!("{links} on the links, {bus} on the bus"));
}

/// The parts of a PE's time, by name.
pub(crate) fn activities(split: &Split) -> [(&'static str, Time); 5] {
    [
        ("compute", split.compute),
        ("link", split.link),
        ("bus", split.bus),
        ("port wait", split.port_wait),
        ("barrier wait", split.barrier_wait),
    ]
}

fn shares<'a>(parts: impl Iterator<Item = (&'a str, Time)> + Clone) -> String {
    let whole: Time = parts.clone().map(|(_, time)| time).sum();
    let share = |(name, time): (&str, Time)| format!("{name} {}", percent(time.share_of(whole)));
    parts.map(share).collect::<Vec<_>>().join(", ")
}

/// One line for each PE.
pub(crate) fn per_pe(report: &Report) -> Table {
    let mut table = Table::new(0);
    table.row(["PE", "cells", "labelled", "computing", "communicating", "idle", "utilization"]);
    for PeLoad { pe, cells_owned, cells_labelled, split, .. } in &report.per_pe {
        table.row([
            pe.to_string(),
            count(*cells_owned),
            count(*cells_labelled),
            split.compute.to_string(),
            (split.link + split.bus).to_string(),
            split.idle().to_string(),
            percent(split.utilization()),
        ]);
    }
    table
}

/// Says where the run asked more of the machine than the hardware had.
pub(crate) fn warn_of_limits(cx: &Context, report: &Report) {
    if !report.fits() {
        cx.warn(format_args!(
            "the problem would not fit: a PE needs {} bytes of RAM and has {}; it is run anyway",
            count(report.ram_needed_bytes),
            count(report.ram_bytes)
        ));
    }
    let degree = report.links.chunk_by(|a, b| a.from == b.from).map(<[_]>::len).max().unwrap_or(0);
    if degree > 4 {
        cx.warn(format_args!(
            "this mapping needs up to {degree} links a PE, where the prototype has 4; they are \
             modelled as sharing the PE's one port"
        ));
    }
}
