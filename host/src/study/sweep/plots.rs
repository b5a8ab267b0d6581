//! The report of a sweep: each measure against each factor that varies.

use std::collections::HashMap;

use serde_json::Value;
use wfm_figures::{Axis, Bars, Chart, Picture, Series};

use super::Plan;
use super::store::Record;
use crate::report::document::Document;
use crate::report::document::table::{Row, Table, plain, row};
use crate::study::statistics::Spread;

const MEASURES: [(&str, &str); 6] = [
    ("time_s", "simulated time (s)"),
    ("utilization", "utilization (0 to 1)"),
    ("multiplicity_mean", "mean multiplicity (cells)"),
    ("routed", "routed (nets)"),
    ("length_cells", "length (cells)"),
    ("vias", "vias (count)"),
];
/// More lines than the palette has colours cannot be told apart.
const MOST_SERIES: usize = 7;
const MOST_BARS: usize = 40;

/// `rows` by their values in `columns`, in the order in which those first occur.
fn groups<'a>(rows: &[&'a Row], columns: &[&str]) -> Vec<Vec<&'a Row>> {
    let (mut places, mut groups) = (HashMap::new(), Vec::<Vec<&Row>>::new());
    for &row in rows {
        let key: Vec<Option<&Value>> = columns.iter().map(|&column| row.get(column)).collect();
        let place = *places.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(row);
    }
    groups
}

fn number(row: &Row, column: &str) -> Option<f64> {
    row.get(column)?.as_f64()
}

fn having<'a>(rows: &[&'a Row], column: &str) -> Vec<&'a Row> {
    rows.iter()
        .copied()
        .filter(|row| row.get(column).is_some_and(|value| !value.is_null()))
        .collect()
}

/// The mean of a measure, and its spread over seeds once everything else is averaged.
fn over_seeds(rows: &[&Row], measure: &str) -> Spread {
    let mean = |rows: &[&Row]| Spread::of(rows.iter().filter_map(|row| number(row, measure))).mean;
    let seeds = groups(&having(rows, "seed"), &["seed"]);
    Spread { mean: mean(rows), ..Spread::of(seeds.iter().map(|rows| mean(rows))) }
}

pub(super) fn document(plan: &Plan, record: &Record, table: Table) -> Document {
    let rows: Vec<&Row> = table.rows.iter().collect();
    let levels = |column: &str| groups(&having(&rows, column), &[column]).len();
    let keys = plan.parameters.iter().map(|(key, _)| *key);
    // A mapping's own size is no factor, unless one family comes in several.
    let sized = groups(&having(&rows, "family"), &["family", "pes"]).len() > levels("family");
    let factors =
        ["family", "method", "machine", "workload", "order", "pes", "tile"].into_iter().chain(keys);
    let varying: Vec<&str> =
        factors.filter(|&factor| levels(factor) > 1 && (factor != "pes" || sized)).collect();

    let mut document = Document::new(&plan.name);
    document.text(format!(
        "{} points. Settings and input hashes are in study.json, with fingerprint {}.",
        rows.len(),
        record.fingerprint
    ));
    for &factor in &varying {
        // Only these factors change the wiring.
        let wiring = ["method", "order", "workload"].contains(&factor);
        document.heading(format!("By {}", title(factor)));
        for (measure, label) in &MEASURES[..if wiring { 6 } else { 3 }] {
            let rows = having(&having(&rows, measure), factor);
            // The AAP-1 has a size, but it is no level of this factor.
            let rows = if factor == "pes" { having(&rows, "family") } else { rows };
            if groups(&rows, &[measure]).len() > 1 {
                let others: Vec<&str> =
                    varying.iter().copied().filter(|&other| other != factor).collect();
                document.figure(
                    &format!("{measure}_by_{factor}"),
                    plot(&rows, factor, &others, measure, label),
                );
            }
        }
    }
    let summary = groups(&rows, &varying).into_iter().map(|group| {
        let named = if varying.is_empty() { &["workload"][..] } else { &varying };
        let mut line: Row = named
            .iter()
            .map(|&key| (key.into(), group[0].get(key).cloned().unwrap_or_default()))
            .collect();
        line.extend(row!("points": group.len()));
        for (measure, _) in MEASURES.iter().filter(|(measure, _)| group[0].contains_key(*measure)) {
            let Spread { mean, deviation } = over_seeds(&group, measure);
            line.insert((*measure).into(), mean.into());
            line.extend(
                (plan.seeds.len() > 1).then(|| (format!("sd_{measure}"), deviation.into())),
            );
        }
        line
    });
    document.heading("Means over seeds");
    document.table("summary", summary.collect());
    document.data("results", table);
    document
}

fn title(factor: &str) -> &str {
    match factor {
        "family" => "mapping",
        "pes" => "array size (PEs)",
        "tile" => "tile (cells a side)",
        other => other,
    }
}

fn plot(rows: &[&Row], factor: &str, others: &[&str], measure: &str, label: &str) -> Picture {
    let numeric = number(rows[0], factor).is_some();
    let room = if numeric { MOST_SERIES } else { MOST_BARS / groups(rows, &[factor]).len() };
    let split =
        others.iter().copied().find(|&other| (2..=room).contains(&groups(rows, &[other]).len()));
    let averaged: Vec<&str> =
        others.iter().filter(|&&other| Some(other) != split).map(|other| title(other)).collect();
    let mut heading = format!("{label} by {}", title(factor));
    heading[..1].make_ascii_uppercase();
    if !averaged.is_empty() {
        heading += &format!(", mean over {}", averaged.join(", "));
    }
    let name = |row: &Row, column: &str| match row.get(column).unwrap_or(&Value::Null) {
        Value::Number(level) => format!("{column} {level}"),
        other => plain(other),
    };
    if !numeric {
        let columns: Vec<&str> = [factor].into_iter().chain(split).collect();
        let bar = |group: &Vec<&Row>| {
            let names: Vec<String> = columns.iter().map(|column| name(group[0], column)).collect();
            (names.join(", "), over_seeds(group, measure).mean)
        };
        let by_level = groups(rows, &[factor]).concat();
        let mut bars: Vec<(String, f64)> = groups(&by_level, &columns).iter().map(bar).collect();
        if bars.len() > MOST_BARS {
            heading += &format!(": the lowest and highest {} of {}", MOST_BARS / 2, bars.len());
            bars.sort_by(|a, b| a.1.total_cmp(&b.1));
            bars.drain(MOST_BARS / 2..bars.len() - MOST_BARS / 2);
        }
        return bars
            .into_iter()
            .fold(Bars::new(heading, label, &[]), |all, (name, mean)| all.with(name, [mean]))
            .picture();
    }
    let level = |group: &Vec<&Row>| number(group[0], factor).unwrap_or(f64::NAN);
    let (mut series, mut means) = (Vec::new(), Vec::new());
    for line in groups(rows, split.as_slice()) {
        let mut points: Vec<_> = groups(&line, &[factor])
            .iter()
            .map(|group| (level(group), over_seeds(group, measure)))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        means.extend(points.iter().map(|(_, spread)| spread.mean));
        let name = split.map(|column| name(line[0], column)).unwrap_or_default();
        let joined =
            Series::joined(name, points.iter().map(|(level, spread)| (*level, spread.mean)));
        series.push(joined.spread(points.iter().map(|(_, spread)| spread.deviation)));
    }
    if groups(&having(rows, "seed"), &["seed"]).len() > 1 {
        heading += " (bars: standard deviation over seeds)";
    }
    let mut levels: Vec<f64> = groups(rows, &[factor]).iter().map(level).collect();
    levels.sort_by(f64::total_cmp);
    let x = axis(title(factor), &levels, 8.0);
    let x = if levels.len() <= 8 { x.ticks(levels) } else { x };
    Chart::new(heading, x, axis(label, &means, 30.0)).with_all(series).picture()
}

/// Logarithmic if the highest of `values` is at least `span` times the lowest.
fn axis(label: &str, values: &[f64], span: f64) -> Axis {
    let least = values.iter().copied().fold(f64::MAX, f64::min);
    let wide = least > 0.0 && values.iter().any(|&value| value >= span * least);
    if wide { Axis::log(label) } else { Axis::linear(label) }
}
