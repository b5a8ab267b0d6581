//! How long each round of a transfer lasts: as long as its longest message.

use rustc_hash::FxHashMap;

use super::Batch;
use crate::wiring::{Axes, Wiring};

/// Outlets whose channels have the same rounds form a class, so that one maximum serves them all.
#[derive(Clone, Debug)]
pub(super) struct Rounds {
    class_of: Vec<u32>,
    classes: Vec<Vec<(u32, Axes)>>,
    by_class: Vec<u32>,
    by_round: Vec<u32>,
}

impl Rounds {
    pub(super) fn new(wiring: &Wiring) -> Self {
        let (mut known, mut classes) = (FxHashMap::default(), Vec::new());
        let mut class = |outlet| {
            let channels = wiring.channels[wiring.fed_by(outlet)].iter();
            let rounds: Vec<_> = channels.map(|channel| (channel.round, channel.axes)).collect();
            *known.entry(rounds).or_insert_with_key(|rounds| {
                classes.push(rounds.clone());
                classes.len() as u32 - 1
            })
        };
        let class_of = (0..wiring.outlets()).map(&mut class).collect();
        Self {
            class_of,
            by_class: vec![0; classes.len()],
            by_round: vec![0; wiring.rounds],
            classes,
        }
    }

    pub(super) fn class_of(&self, outlet: usize) -> u32 {
        self.class_of[outlet]
    }

    /// By round: the cells of its longest message, which is 0 if the round is skipped.
    pub(super) fn longest(&mut self, batches: &[Batch], axes: Axes) -> &[u32] {
        self.by_round.fill(0);
        for batch in batches {
            let most = &mut self.by_class[self.class_of[batch.outlet as usize] as usize];
            *most = batch.cells.max(*most);
        }
        for (most, rounds) in self.by_class.iter_mut().zip(&self.classes) {
            let most = std::mem::take(most);
            for &(round, _) in rounds.iter().filter(|&&(_, carried)| carried & axes != 0) {
                self.by_round[round as usize] = self.by_round[round as usize].max(most);
            }
        }
        &self.by_round
    }
}
