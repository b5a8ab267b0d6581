//! Fitting the prototype's two unpublished costs, and how much depends on them.

use std::ops::RangeInclusive;

use wfm_emulator::Description;
use wfm_router::Watch;
use wfm_router::generate::PaperLayout;

use super::boards::{Board, Boards, published};
use super::{Paper, limits};
use crate::failure::Result;
use crate::report::document::Document;
use crate::report::document::table::{Row, Table, row};
use crate::study::statistics::{PowerLaw, Spread};

/// The layouts with the highest and the lowest published multiplicity.
pub(super) const FITTED_ON: [PaperLayout; 2] = [PaperLayout::B, PaperLayout::C];
/// Beyond any seed that the study reports on.
const FIT_SEEDS: RangeInclusive<u64> = 1001..=1008;
/// Each fitted parameter, with the step and the number of steps in which it is tried.
const FITTED: [(&str, f64, u32); 2] = [("scan_us", 1.0, 200), ("label_us", 10.0, 600)];
/// The boards on which each changed cost is tried.
const TRIAL_BOARDS: usize = 8;

fn with(
    machine: &Description,
    values: impl IntoIterator<Item = (&'static str, f64)>,
) -> Result<Description> {
    let mut machine = machine.clone();
    values.into_iter().try_for_each(|(key, value)| machine.set(key, value))?;
    Ok(machine)
}

/// The values of [`FITTED`] with the least sum of squared relative errors in time per unit distance
/// and in utilization.
///
/// A run's time and its PEs' active time are both linear in the costs. So three replays of each
/// board give them for every pair of values, and all pairs can be tried.
fn fit(watch: &dyn Watch) -> Result<[f64; 2]> {
    let boards = Boards::route(&FITTED_ON, FIT_SEEDS, watch)?;
    let probe = |values: [f64; 2]| -> Result<Vec<[f64; 2]>> {
        let machine =
            with(&Description::prototype(), FITTED.map(|fitted| fitted.0).into_iter().zip(values))?;
        let runs =
            boards.each(|board| Ok((board.layout, board.length(), board.report(&machine)?)))?;
        let milliseconds_per_cell = |layout| {
            let own = || runs.iter().filter(move |run| run.0 == layout);
            let length: f64 = own().map(|run| run.1).sum();
            let time: f64 = own().map(|run| run.2.time.seconds()).sum();
            let active: f64 = own().map(|run| run.2.time.seconds() * run.2.utilization).sum();
            [time, active].map(|seconds| 1e3 * seconds / length)
        };
        Ok(FITTED_ON.map(milliseconds_per_cell).to_vec())
    };
    let (base, scanning, labelling) = (probe([0.0, 0.0])?, probe([1.0, 0.0])?, probe([0.0, 1.0])?);
    let error = |[scan, label]: &[f64; 2]| -> f64 {
        let of_layout = |(at, layout): (usize, PaperLayout)| {
            let [time, active] = [0, 1].map(|part| {
                let base = base[at][part];
                base + scan * (scanning[at][part] - base) + label * (labelling[at][part] - base)
            });
            let wanted = published(layout);
            (time / wanted.time_per_cell_ms - 1.0).powi(2)
                + (100.0 * active / time / wanted.utilization_percent - 1.0).powi(2)
        };
        FITTED_ON.into_iter().enumerate().map(of_layout).sum()
    };
    let [scans, labels] =
        FITTED.map(|(_, step, steps)| (0..=steps).map(move |n| step * f64::from(n)));
    let pairs = scans.flat_map(|scan| labels.clone().map(move |label| [scan, label]));
    Ok(pairs
        .map(|pair| (error(&pair), pair))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or([0.0; 2], |best| best.1))
}

/// The study's conclusions under one machine.
fn conclusions(name: String, machine: &Description, boards: &Boards) -> Result<Row> {
    let trial = &boards.0[..TRIAL_BOARDS.min(boards.0.len())];
    let ranking = boards.ranking(trial.len(), machine)?;
    let ([prototype, plain], best) = (limits::named(&ranking)?, ranking.best());
    let nets: Vec<_> = trial.iter().map(|board| board.labelling(machine)).collect::<Result<_>>()?;
    let length = Spread::of(trial.iter().map(Board::length)).mean * trial.len() as f64;
    Ok(row!(
        "costs": name,
        "time_per_cell_ms": 1e3 * prototype.score.time.seconds() / length,
        "utilization": prototype.score.utilization,
        "slope": PowerLaw::fit(&nets.concat()).slope,
        "plain_over_twisted": plain.score.time.share_of(prototype.score.time),
        "best_lattice": best.mapping,
        "paper_rank": prototype.rank,
        "paper_over_best_percent": 100.0 * prototype.score.excess(&best.score, ranking.objective),
    ))
}

pub(super) fn section(paper: &Paper, boards: &Boards, document: &mut Document) -> Result<()> {
    document.heading("Calibration");
    document.text(
        "The firmware's cycle counts are unpublished. Two costs are fitted, by least squares on the \
         time per unit distance and the utilization of layouts (b) and (c), with look-alikes that \
         appear nowhere else in this report. The fit was repeated for this table.",
    );
    let fitted = FITTED.iter().zip(fit(paper.watch)?);
    let rows = fitted.map(|((key, ..), value)| row!("parameter": key, "fitted_us": value, "in_use_us": paper.machine.get(key)));
    document.table("fit", rows.collect());

    let mut table = Table::from_iter([conclusions("as they are".into(), &paper.machine, boards)?]);
    for (key, ..) in FITTED {
        for (word, factor) in [("halved", 0.5), ("doubled", 2.0)] {
            let changed =
                with(&paper.machine, paper.machine.get(key).map(|value| (key, factor * value)))?;
            table.rows.push(conclusions(format!("{key} {word}"), &changed, boards)?);
        }
    }
    document.text(format!(
        "How the conclusions move with each fitted cost, on the first {TRIAL_BOARDS} look-alikes:"
    ));
    document.table("sensitivity", table);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_prototype_has_the_fitted_costs() {
        let built_in = FITTED.map(|(key, ..)| Description::prototype().get(key).unwrap());
        assert_eq!(fit(&wfm_router::Unwatched).unwrap(), built_in);
    }
}
