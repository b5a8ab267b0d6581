//! Two questions that the paper leaves open: is its mapping the best, and what limits the machine?

use rayon::prelude::*;
use wfm_emulator::Description;
use wfm_figures::{Bars, number};
use wfm_mapping::{Lattice, Mapping};

use super::{Boards, Paper};
use crate::failure::{Failure, Result};
use crate::lab::rank::{Ranking, Standing};
use crate::report::document::Document;
use crate::report::document::table::{Row, Table, row};

/// The prototype's lattice, and the plain torus.
pub(super) fn named(ranking: &Ranking) -> Result<[&Standing; 2]> {
    let find =
        |lattice| ranking.find(lattice).ok_or_else(|| Failure::new("a lattice is not ranked"));
    Ok([find(Lattice::new(8, 8, 2)?)?, find(Lattice::new(8, 8, 0)?)?])
}

pub(super) fn mappings(paper: &Paper, boards: &Boards, document: &mut Document) -> Result<()> {
    let ranking = boards.ranking(usize::MAX, &paper.machine)?;
    let ([prototype, plain], best) = (named(&ranking)?, ranking.best());
    let line = |each: &Standing| {
        row!(
            "mapping": each.mapping, "rank": each.rank, "two_colour": each.two_colour,
            "multiplicity_mean": each.score.multiplicity_mean, "time_s": each.score.time,
            "over_best_percent": 100.0 * each.score.excess(&best.score, ranking.objective),
            "utilization": each.score.utilization, "link_bytes": each.score.link_bytes,
        )
    };
    let picked = [
        ("best", best),
        ("best with two colours", ranking.best_with_two_colours().unwrap_or(best)),
        ("the paper's", prototype),
        ("plain torus", plain),
    ];
    let (rank, among) = ranking.among_two_colours(prototype);
    document.heading("Is the paper's mapping the best for 64 PEs?");
    document.text(format!(
        "On all look-alikes together it ranks {} of {} lattices by time, and {rank} of the {among} \
         with two colours. No mapping can have a mean multiplicity below {}.",
        prototype.rank,
        ranking.standings.len(),
        number(best.score.multiplicity_bound),
    ));
    let labelled = |(name, each)| row!("": name).into_iter().chain(line(each)).collect::<Row>();
    document.view(picked.into_iter().map(labelled).collect());
    document.figure(
        "lattices",
        ranking.picture("All lattices of 64 PEs on the look-alikes", prototype.lattice),
    );
    document.data("lattices", ranking.standings.iter().map(line).collect());
    Ok(())
}

pub(super) fn costs(paper: &Paper, boards: &Boards, document: &mut Document) -> Result<()> {
    let total = |machine: &Description| boards.total(usize::MAX, &Mapping::default(), machine);
    let whole = total(&paper.machine)?;
    // No two stages overlap, so the time that a cost takes is the time saved without it.
    let share = |parameter: &wfm_emulator::Parameter| {
        let mut free = paper.machine.clone();
        free.set(parameter.key, 0.0)?;
        Ok((*parameter, 100.0 * (whole.time - total(&free)?.time).share_of(whole.time)))
    };
    let times =
        Description::PARAMETERS.par_iter().filter(|parameter| parameter.key.ends_with("_us"));
    let mut shares: Vec<_> = times.map(share).collect::<Result<_>>()?;
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));

    document.heading("What limits the machine?");
    document.text(format!(
        "The largest cost is {}, with {}% of the time. Shares that rest on fitted or assumed costs \
         are only as good as the model of the firmware; those of the bus and the links rest on \
         published figures and on our protocol.",
        shares[0].0.meaning,
        number(shares[0].1),
    ));
    let bars =
        Bars::new("Where the time goes on the look-alikes", "share of simulated time (%)", &[]);
    let bars = shares.iter().fold(bars, |bars, (cost, share)| bars.with(cost.key, [*share]));
    document.figure("costs", bars.picture());
    let rows = shares.iter().map(|(cost, share)| {
        row!(
            "parameter": cost.key, "operation": cost.meaning, "value_us": paper.machine.get(cost.key),
            "in_prototype": cost.provenance, "share_percent": share,
        )
    });
    document.table("costs", rows.collect::<Table>());
    Ok(())
}
