//! Sweeps: every combination of the factors in a study file, run once and kept.

mod check;
mod file;
mod plan;
mod plots;
mod store;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Mutex;

pub(crate) use check::read_plan;
pub(crate) use plan::Plan;
use plan::{Engine, Job};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};
use store::{Journal, Record};
use wfm_emulator::{Aap1, Phase, Report};
use wfm_router::{NativeEngine, Watch};

use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::report::document::table::{Row, Table, row};
use crate::report::text::counted;
use crate::workload::Muted;

/// The most points of one study.
const MOST_POINTS: usize = 100_000;

/// One of several processes that share a study.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    /// From 1.
    number: usize,
    count: usize,
}

impl Shard {
    const WHOLE: Self = Self { number: 1, count: 1 };
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let parts =
            text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
        match parts {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("write I/N with I from 1 to N, such as 2/8".into()),
        }
    }
}

/// How far a study has come.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Tally {
    /// In the whole study.
    pub(crate) points: usize,
    /// Run by this process.
    pub(crate) ran: usize,
    /// Of those that this process was to run, the ones that were finished already.
    pub(crate) reused: usize,
    /// Whether the results and the report were written.
    pub(crate) complete: bool,
}

impl Plan {
    pub(crate) fn points(&self) -> usize {
        self.count() as usize
    }

    /// Runs the points that `folder` lacks. Without a shard that is all, and the results follow.
    pub(crate) fn run(
        &self,
        cx: &Context,
        folder: &Path,
        shard: Option<Shard>,
        watch: &dyn Watch,
    ) -> Result<Tally> {
        let (record, share) = (Record::of(self), shard.unwrap_or(Shard::WHOLE));
        record.claim(cx, folder)?;
        let journal = Journal::open(cx, &record, folder, share)?;
        let mut rows = BTreeMap::new();
        record.collect(folder, &mut rows)?;

        let mut tally = Tally { points: self.points(), ..Tally::default() };
        let mut work = Vec::new();
        for job in self.jobs().into_iter().skip(share.number - 1).step_by(share.count) {
            let missing: Vec<usize> =
                job.points.clone().filter(|point| !rows.contains_key(point)).collect();
            (tally.ran, tally.reused) =
                (tally.ran + missing.len(), tally.reused + job.points.len() - missing.len());
            work.extend((!missing.is_empty()).then_some((job, missing)));
        }
        let threads = rayon::current_num_threads().div_ceil(work.len().max(1));
        let (before, rows) = (rows.len(), Mutex::new(rows));
        work.iter().par_bridge().try_for_each(|(job, points)| -> Result<()> {
            let finished = self.measure(job, points, threads, &Muted(watch))?;
            journal.append(&finished)?;
            let mut rows = rows.lock().expect("nothing panics while it is held");
            rows.extend(finished);
            watch.progress("points", tally.reused + rows.len() - before, tally.reused + tally.ran);
            Ok(())
        })?;
        if shard.is_none() {
            self.publish(cx, folder, &record, rows.into_inner().expect("nothing has panicked"))?;
        }
        Ok(Tally { complete: shard.is_none(), ..tally })
    }

    /// Writes the results from the points in `folder` and in `others`, running none.
    pub(crate) fn merge(&self, cx: &Context, folder: &Path, others: &[PathBuf]) -> Result<Tally> {
        let (record, mut rows) = (Record::of(self), BTreeMap::new());
        others.iter().try_for_each(|other| record.collect(other, &mut rows))?;
        record.claim(cx, folder)?;
        let mut own = BTreeMap::new();
        record.collect(folder, &mut own)?;
        let brought: Vec<(usize, Row)> =
            rows.into_iter().filter(|(point, _)| !own.contains_key(point)).collect();
        if !brought.is_empty() {
            Journal::open(cx, &record, folder, Shard::WHOLE)?.append(&brought)?;
        }
        own.extend(brought);
        self.publish(cx, folder, &record, own)?;
        Ok(Tally { points: self.points(), ran: 0, reused: self.points(), complete: true })
    }

    fn measure(
        &self,
        job: &Job,
        points: &[usize],
        threads: usize,
        watch: &dyn Watch,
    ) -> Result<Vec<(usize, Row)>> {
        let workload = job.run.workload()?;
        let (solution, loads) = match job.run.engine {
            Engine::Wavefront => {
                let setups = points.iter().map(|point| self.setup(point - job.origin));
                let (setups, names): (Vec<_>, Vec<_>) = setups.collect::<Result<_>>()?;
                let (solution, loads) = workload.measure(&setups, threads, watch, load_columns)?;
                (solution, names.into_iter().zip(loads).collect())
            }
            Engine::Aap1 => {
                let mut array = Aap1::new();
                let (solution, report) = (workload.run(&mut array, watch)?, array.report());
                let load = row!(
                    "pes": report.pes, "generations": report.generations, "time_s": report.time,
                    "utilization": report.utilization, "multiplicity_mean": report.multiplicity_mean,
                    "multiplicity_peak": report.multiplicity_peak,
                );
                (solution, vec![(row!("machine": report.name), load)])
            }
            Engine::Native => (
                workload.run(&mut NativeEngine::new(), watch)?,
                vec![(row!("machine": "native"), Row::new())],
            ),
        };
        let (problem, wire) = (&workload.problem, solution.measure(&workload.problem));
        let (nets, open) = (problem.nets().len(), wfm_router::check(problem, &solution).open.len());
        let routing = row!("nets": nets, "routed": nets - open, "length_cells": wire.length, "vias": wire.vias);
        let release = row!("wfm_version": env!("CARGO_PKG_VERSION"));
        let line = |(&point, (names, load)): (&usize, (Row, Row))| {
            let parts = [
                row!("point": point),
                release.clone(),
                job.run.columns(),
                names,
                routing.clone(),
                load,
            ];
            (point, parts.into_iter().flatten().collect())
        };
        Ok(points.iter().zip(loads).map(line).collect())
    }

    fn publish(
        &self,
        cx: &Context,
        folder: &Path,
        record: &Record,
        mut rows: BTreeMap<usize, Row>,
    ) -> Result<()> {
        let table: Table = (0..self.points()).filter_map(|point| rows.remove(&point)).collect();
        if table.rows.len() < self.points() {
            return Err(Failure::new(format_args!(
                "{} of the {} points have not been run; run the missing shards, or the study without --merge",
                self.points() - table.rows.len(),
                self.points()
            )));
        }
        let is_foreign =
            |row: &&Row| row.get("wfm_version").is_none_or(|by| by != record.wfm_version);
        if let foreign @ 1.. = table.rows.iter().filter(is_foreign).count() {
            cx.warn(format_args!(
                "another release of wfm ran {}, as the column wfm_version shows; to run them again, use a new folder",
                counted(foreign, "point")
            ));
        }
        let results = json!({
            "version": record.version, "wfm_version": record.wfm_version, "name": self.name, "fingerprint": record.fingerprint,
            "settings": record.settings, "results": table.rows,
        });
        cx.output(&folder.join("results.json"))?.write(results.to_string() + "\n")?;
        plots::document(self, record, table).write(cx, folder)
    }
}

/// The times of the split are those of an average PE, so they add up to `time_s`.
fn load_columns(report: &Report) -> Row {
    let mut columns = row!(
        "pes": report.pes, "two_colour": report.two_colour, "generations": report.generations,
        "time_s": report.time, "utilization": report.utilization, "balance": report.balance,
        "multiplicity_mean": report.multiplicity_mean, "multiplicity_peak": report.multiplicity_peak,
        "multiplicity_bound": report.multiplicity_bound, "link_bytes": report.link_bytes,
        "bus_bytes": report.bus_bytes, "ram_needed_bytes": report.ram_needed_bytes,
    );
    let seconds =
        |name: &str, seconds: f64| (format!("{}_s", name.replace(' ', "_")), Value::from(seconds));
    columns.extend(
        Phase::ALL.iter().map(|&phase| seconds(phase.name(), report.phases.of(phase).seconds())),
    );
    let parts = crate::report::machine::activities(&report.split);
    columns
        .extend(parts.map(|(name, time)| seconds(name, time.seconds() / report.pes.max(1) as f64)));
    columns
}
