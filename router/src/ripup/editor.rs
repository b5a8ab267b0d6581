//! A board that is being edited, on which any series of changes can be tried and taken back.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::owners::{Owner, Owners};
use crate::engine::{Result, WaveEngine};
use crate::layout::{Detached, Layout};
use crate::pieces::is_whole;
use crate::{Cell, Measure, NetId, Path, Problem, Solution};

/// The whole new wiring of some nets, in file order.
pub type Rewiring = Vec<(NetId, Vec<Path>)>;

/// A problem, its wiring so far, and an engine that mirrors both.
///
/// Only [`apply`](Self::apply) and [`set_locked`](Self::set_locked) change anything. Every search
/// leaves the board as it found it and returns a [`Rewiring`], so each edit happens whole or not
/// at all. After an engine's error the editor must be loaded again.
pub struct Editor<'a> {
    pub(super) layout: Layout<'a>,
    pub(super) owners: Owners,
    /// The nets with a via at each position, kept only if vias must keep their distance.
    holes: FxHashMap<(i32, i32), Vec<NetId>>,
    standing: Standing,
    /// For each trial under way, the wiring that its nets had before it.
    trials: Vec<BTreeMap<NetId, Vec<Path>>>,
}

/// What holds between trials.
struct Standing {
    locked: Vec<bool>,
    open: BTreeSet<NetId>,
    measure: Measure,
}

/// An [`Editor`] that borrows nothing, so that it can be kept beside its problem and engine.
pub struct Parked {
    layout: Detached,
    owners: Owners,
    holes: FxHashMap<(i32, i32), Vec<NetId>>,
    standing: Standing,
}

impl Parked {
    /// Goes on editing. The problem and the engine must be those that it was parked with, and the
    /// engine's cells unchanged.
    pub fn resume<'a>(self, problem: &'a Problem, engine: &'a mut dyn WaveEngine) -> Editor<'a> {
        let Self { layout, owners, holes, standing } = self;
        Editor {
            layout: Layout::attach(layout, problem, engine),
            owners,
            holes,
            standing,
            trials: Vec::new(),
        }
    }
}

impl<'a> Editor<'a> {
    /// Loads `problem` into `engine`, with wiring that [`check`](crate::check()) finds legal.
    ///
    /// # Errors
    /// The engine broke down.
    pub fn load(
        problem: &'a Problem,
        wiring: &Solution,
        engine: &'a mut dyn WaveEngine,
    ) -> Result<Self> {
        let mut editor = Self {
            layout: Layout::load(problem, wiring, engine)?,
            owners: Owners::new(problem),
            holes: FxHashMap::default(),
            standing: Standing {
                locked: vec![false; problem.nets().len()],
                open: BTreeSet::new(),
                measure: wiring.measure(problem),
            },
            trials: Vec::new(),
        };
        for net in problem.net_ids() {
            editor.claim(net, wiring.paths(net), true);
            editor.note_if_open(net);
        }
        Ok(editor)
    }

    /// Lets go of the problem and the engine.
    pub fn park(self) -> Parked {
        let Self { layout, owners, holes, standing, .. } = self;
        Parked { layout: layout.detach(), owners, holes, standing }
    }

    /// The problem.
    pub fn problem(&self) -> &'a Problem {
        self.layout.problem
    }

    /// The wiring as it stands.
    pub fn solution(&self) -> &Solution {
        self.layout.solution()
    }

    /// What `cell` holds. A cell off the grid counts as a block.
    pub fn owner(&self, cell: Cell) -> Owner {
        self.owners.at(cell)
    }

    /// Whether some pins of `net` are not connected.
    pub fn is_open(&self, net: NetId) -> bool {
        self.standing.open.contains(&net)
    }

    /// The open nets, in file order.
    pub fn open_nets(&self) -> Vec<NetId> {
        self.standing.open.iter().copied().collect()
    }

    /// The length and vias of all nets. It costs nothing for each.
    pub fn measure(&self) -> Measure {
        self.standing.measure
    }

    /// Whether plans must leave the wiring of `net` where it is.
    pub fn is_locked(&self, net: NetId) -> bool {
        self.standing.locked[net.index()]
    }

    /// Locks or unlocks the wiring of `net`.
    pub fn set_locked(&mut self, net: NetId, locked: bool) {
        self.standing.locked[net.index()] = locked;
    }

    /// Makes a change that leaves the board legal, and returns the one that undoes it.
    ///
    /// # Errors
    /// The engine broke down.
    pub fn apply(&mut self, rewiring: &[(NetId, Vec<Path>)]) -> Result<Rewiring> {
        let undo = self.replace(rewiring)?;
        for ((net, new), (_, old)) in rewiring.iter().zip(&undo) {
            let [new, old] = [new, old].map(|paths| Measure::of(self.problem().net(*net), paths));
            let Measure { length, vias } = &mut self.standing.measure;
            (*length, *vias) = (*length + new.length - old.length, *vias + new.vias - old.vias);
            self.note_if_open(*net);
        }
        Ok(undo)
    }

    fn note_if_open(&mut self, net: NetId) {
        match is_whole(&self.layout.pieces(net)) {
            true => self.standing.open.remove(&net),
            false => self.standing.open.insert(net),
        };
    }

    /// All the old wiring goes first, since one net may take the cells of another.
    pub(super) fn replace(&mut self, rewiring: &[(NetId, Vec<Path>)]) -> Result<Rewiring> {
        let lift = |&(net, _): &(NetId, _)| Ok((net, self.rewire(net, Vec::new())?));
        let undo = rewiring.iter().map(lift).collect::<Result<_>>()?;
        rewiring.iter().try_for_each(|(net, paths)| self.lay(*net, paths.clone()))?;
        Ok(undo)
    }

    /// Runs `attempt` and takes back all that it did. If it succeeded, that is returned. Inside,
    /// [`is_open`](Self::is_open) still describes the board as it was.
    pub(super) fn trial<E>(
        &mut self,
        attempt: impl FnOnce(&mut Self) -> Result<std::result::Result<(), E>>,
    ) -> Result<std::result::Result<Rewiring, E>> {
        self.trials.push(BTreeMap::new());
        let outcome = attempt(self)?;
        let before: Rewiring = self.changed().map(|(net, old)| (net, old.to_vec())).collect();
        let after = self.replace(&before)?;
        self.trials.pop();
        Ok(outcome.map(|()| after))
    }

    /// The nets that the innermost trial has changed, with the wiring that they had.
    pub(super) fn changed(&self) -> impl Iterator<Item = (NetId, &[Path])> {
        let before = self.trials.last().into_iter().flatten();
        before
            .map(|(&net, old)| (net, old.as_slice()))
            .filter(|&(net, old)| self.solution().paths(net) != old)
    }

    /// Gives `net` other wiring, and returns what it had.
    pub(super) fn rewire(&mut self, net: NetId, paths: Vec<Path>) -> Result<Vec<Path>> {
        self.remember(net);
        let old = self.layout.rewire(net, Vec::new())?;
        self.claim(net, &old, false);
        self.lay(net, paths)?;
        Ok(old)
    }

    /// Adds wiring to `net`.
    pub(super) fn lay(&mut self, net: NetId, paths: Vec<Path>) -> Result<()> {
        self.remember(net);
        self.claim(net, &paths, true);
        self.layout.lay(net, paths)
    }

    /// The vias that are too close to a new one at `via`, each as its net and position.
    pub(super) fn crowding(&self, via: (i32, i32)) -> impl Iterator<Item = (NetId, (i32, i32))> {
        let near = self.problem().rules().too_close(via);
        near.flat_map(|at| self.holes.get(&at).into_iter().flatten().map(move |&net| (net, at)))
    }

    fn remember(&mut self, net: NetId) {
        if let Some(before) = self.trials.last_mut() {
            before.entry(net).or_insert_with(|| self.layout.solution().paths(net).to_vec());
        }
    }

    fn claim(&mut self, net: NetId, paths: &[Path], held: bool) {
        for cell in paths.iter().flat_map(Path::cells) {
            if self.owners.at(cell) != Owner::Pin(net) {
                self.owners.set(cell, if held { Owner::Wire(net) } else { Owner::Free });
            }
        }
        if self.problem().rules().via_spacing > 1 {
            for (via, _) in self.problem().net(net).vias(paths) {
                let nets = self.holes.entry(via).or_default();
                nets.retain(|&other| other != net);
                nets.extend(held.then_some(net));
            }
        }
    }
}
