//! How the prices of a negotiation move from round to round.
//!
//! History makes a contested *place* dear. That settles a shortage of room, but two wires that
//! cross on one layer only slide their crossing along. So a net also bears a *grudge* against each
//! net that it keeps meeting, which makes all of that *net* dear to it, until going round is cheaper.

use super::crew::{Change, Crew};
use super::fabric::Style;
use super::field::Field;
use super::tariff::{STEP, Tariff};
use super::worker::Worker;
use crate::NetId;

/// History and the grudges of one net together stay within 16 bits.
const MOST_HISTORY: u16 = 16_000;
const MOST_GRUDGE: f32 = 4_000.0;
const MOST_RIVALS: usize = 12;
/// Rounds between fadings of history.
const FADE_EVERY: u64 = 16;

/// All figures are fitted on crowded generated problems and puzzles.
#[derive(Clone, Copy)]
struct Regime {
    /// The price of a conflict rises to this.
    conflict: u32,
    /// Added to the history of a contested site each round.
    history: u16,
    /// The 256ths of history that outlast a fading.
    memory: u32,
    /// Added to a grudge each round, on average.
    grudge: f32,
    /// The share of a grudge that outlasts a round.
    rancour: f32,
}

/// Ends an ordinary board in a few rounds.
const QUICK: Regime =
    Regime { conflict: 300 * STEP, history: 32, memory: 256, grudge: 16.0, rancour: 1.0 };
/// Keep a crowded board fluid. They take turns, since each suits other problems.
const PATIENT: [Regime; 3] = [
    Regime { conflict: 4 * STEP, history: 8, memory: 240, grudge: 8.0, rancour: 0.99 },
    Regime { conflict: 4 * STEP, history: 8, memory: 192, grudge: 32.0, rancour: 0.997 },
    Regime { conflict: 4 * STEP, history: 4, memory: 128, grudge: 8.0, rancour: 0.999 },
];

pub(super) struct Prices {
    pub(super) tariff: Tariff,
    regime: Regime,
    changes: usize,
    grudges: Vec<Vec<(NetId, f32)>>,
}

impl Prices {
    pub(super) fn new(field: &Field, mut tariff: Tariff) -> Self {
        // A crossing starts at half a via, however many cells wide the crossed wire is.
        let width = if field.fabric.style == Style::Cells { 1 } else { 2 * field.reach.max(1) };
        tariff.conflict = Some((tariff.via / 2 / width).clamp(STEP / 2, QUICK.conflict));
        Self { tariff, regime: QUICK, changes: 0, grudges: vec![Vec::new(); field.demands.len()] }
    }

    /// Takes up the next patient regime. Room now matters more than vias.
    pub(super) fn change_regime(&mut self, crew: &mut Crew) {
        // On one layer the trouble is crossings, which the regimes of long grudges suit.
        let skipped = usize::from(self.changes > 0 && crew.field().fabric.size.layers() == 1);
        self.regime = PATIENT[skipped + self.changes % (PATIENT.len() - skipped)];
        self.changes += 1;
        if crew.field().fabric.style == Style::Copper {
            // A board's conflicts are local, and what has been learnt elsewhere is dear to learn again.
            self.tariff.via = self.tariff.via.div_ceil(2).max(STEP);
            self.regime.conflict = self.regime.conflict.max(self.tariff.via);
            self.regime.history *= 4;
            return;
        }
        self.grudges.iter_mut().for_each(Vec::clear);
        crew.each_field(|field| field.fabric.sites.iter_mut().for_each(|site| site.history = 0));
        (self.tariff.via, self.tariff.across) = (STEP, 0);
    }

    /// Raises the prices around the conflicts of the `clashing` nets.
    pub(super) fn raise(&mut self, crew: &mut Crew, clashing: &[NetId], round: u64) {
        let regime = self.regime;
        self.tariff.conflict = self.tariff.conflict.map(|now| (now * 3 / 2).min(regime.conflict));
        for grudges in &mut self.grudges {
            grudges.iter_mut().for_each(|(_, grudge)| *grudge *= regime.rancour);
            grudges.retain(|&(_, grudge)| grudge >= 1.0);
        }
        // Finding a net's rivals looks at every net, so a large board waits until few are left.
        let affordable = clashing.len() * self.grudges.len() <= 200_000 || clashing.len() < 50;
        for &net in clashing.iter().filter(|_| affordable) {
            let grudges = &mut self.grudges[net.index()];
            for rival in crew.field().rivals(net) {
                let more = 2.0 * regime.grudge * crew.rng.f32();
                match grudges.iter_mut().find(|(known, _)| *known == rival) {
                    Some((_, grudge)) => *grudge = (*grudge + more).min(MOST_GRUDGE),
                    None => grudges.push((rival, more)),
                }
            }
            grudges.sort_by(|a, b| b.1.total_cmp(&a.1));
            grudges.truncate(MOST_RIVALS);
        }
        let contested = crew.lead().field.contested(clashing);
        crew.each_field(|field| {
            for &index in &contested {
                let history = &mut field.fabric.sites[index as usize].history;
                *history = (*history + regime.history).min(MOST_HISTORY);
            }
            if regime.memory < 256 && round.is_multiple_of(FADE_EVERY) {
                for site in &mut field.fabric.sites {
                    site.history = (u32::from(site.history) * regime.memory / 256) as u16;
                }
            }
        });
    }

    /// Runs `job` while the field shows the grudges of `net`.
    pub(super) fn with_grudges(
        &self,
        worker: &mut Worker,
        net: NetId,
        job: impl FnOnce(&mut Worker, NetId, &Tariff) -> Change,
    ) -> Change {
        let grudges = &self.grudges[net.index()];
        grudges.iter().for_each(|&(rival, grudge)| worker.field.surcharge(rival, grudge as i16));
        let change = job(worker, net, &self.tariff);
        grudges.iter().for_each(|&(rival, grudge)| worker.field.surcharge(rival, -(grudge as i16)));
        change
    }
}
