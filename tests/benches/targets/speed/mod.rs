//! The engines beside their peers, as ratios from the same run.

pub(crate) mod actors;
pub(crate) mod lee;
pub(crate) mod line_search;
pub(crate) mod maps;
#[cfg(feature = "peers")]
mod nexosim_pes;
pub(crate) mod scaling;
pub(crate) mod tight_queue;

use std::time::Instant;

/// The best time of each entrant, in seconds. They take turns, so that noise hits all alike.
fn race<const N: usize>(mut entrants: [&mut dyn FnMut(); N]) -> [f64; N] {
    let (mut best, started) = ([f64::MAX; N], Instant::now());
    for round in 0..25 {
        if round >= 3 && started.elapsed().as_secs() >= 2 {
            break;
        }
        for (best, entrant) in best.iter_mut().zip(&mut entrants) {
            let start = Instant::now();
            entrant();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

/// Prints how many times as fast `ours` is as `theirs`.
fn faster(work: &str, [ours, theirs]: [f64; 2], at_least: impl Into<Option<f64>>) {
    let ratio = theirs / ours;
    let measured = format!("{ratio:.1}× ({:.2} against {:.2} ms)", ours * 1e3, theirs * 1e3);
    match at_least.into() {
        Some(least) => crate::line(work, measured, &format!("≥ {least}×"), ratio >= least),
        None => println!("{work:<46} {measured}"),
    }
}

#[cfg(not(feature = "peers"))]
fn needs_peers(work: &str) {
    crate::line(work, "not run: needs --features peers", "", false);
}
