//! One connection: probes, expected points, IEP flags and backtracking.

use rustc_hash::FxHashMap;

use super::Persistence;
use crate::methods::bitmap::{Bitmap, Lines, Run, slide, split};
use crate::{Axis, Cell, Path};

/// A layer, and an axis along which wires may run on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lane {
    pub(super) layer: i32,
    pub(super) axis: Axis,
}

/// A way onto a lane: a bend of the route, or its start.
#[derive(Clone, Copy, Debug)]
struct Bend {
    /// The cell that the route has come to.
    at: Cell,
    onto: Lane,
    /// From the target to the expected point, the nearest that the new lane's free run comes.
    gap: u32,
}

impl Bend {
    /// The cell from which the route goes on.
    fn exit(self) -> Cell {
        Cell { layer: self.onto.layer, ..self.at }
    }

    fn climb(self) -> u32 {
        self.at.layer.abs_diff(self.onto.layer)
    }
}

pub(super) struct Search<'a, 'p> {
    pub(super) bitmap: &'a mut Bitmap<'p>,
    /// The IEP flags, for each lane. They are all clear between searches.
    flags: &'a mut Lines,
    lanes: &'a [Lane],
    persistence: Persistence,
    /// Every probe of the latest search, one for each push.
    pub(super) probes: Vec<Run>,
    /// The targets on each row and each column.
    targets: FxHashMap<(Axis, i32), Vec<Cell>>,
    /// The target that distances are measured to.
    aim: Cell,
}

impl<'a, 'p> Search<'a, 'p> {
    pub(super) fn new(
        bitmap: &'a mut Bitmap<'p>,
        flags: &'a mut Lines,
        lanes: &'a [Lane],
        persistence: Persistence,
    ) -> Self {
        let (targets, aim) = (FxHashMap::default(), Cell::new(0, 0, 0));
        Self { bitmap, flags, lanes, persistence, probes: Vec::new(), targets, aim }
    }

    /// Every cell from one of `sources` to one of `targets`, all of which the bitmap has as free.
    pub(super) fn connect(&mut self, sources: &[Cell], targets: &[Cell]) -> Option<Vec<Cell>> {
        let first = *targets.first()?;
        let nearest = *sources.iter().min_by_key(|source| source.planar_distance(first))?;
        self.aim = *targets.iter().min_by_key(|target| target.planar_distance(nearest))?;
        self.probes.clear();
        self.targets.clear();
        for (&target, axis) in targets.iter().flat_map(|cell| [(cell, Axis::X), (cell, Axis::Y)]) {
            self.targets.entry((axis, split(target, axis).1)).or_default().push(target);
        }
        // Nearly every search ends from the nearest position, so the rest are sorted only later.
        let (near, mut rest): (Vec<Cell>, Vec<Cell>) =
            sources.iter().partition(|source| source.planar_distance(nearest) == 0);
        let corners = self.start_from(&near).or_else(|| {
            rest.sort_by_key(|source| source.planar_distance(self.aim));
            rest.chunks(1).find_map(|source| self.start_from(source))
        });
        self.probes.iter().for_each(|&probe| self.flags.put(probe, false));
        corners.map(|corners| straighten(Path::along(&corners).cells(), sources))
    }

    /// Tries every lane that `sources` can get onto, the most promising first.
    fn start_from(&mut self, sources: &[Cell]) -> Option<Vec<Cell>> {
        let mut starts = Vec::new();
        for &at in sources {
            let here = Run { axis: Axis::X, start: at, end: at.x };
            if let Some(target) = self.target_on(here, at) {
                return Some(vec![at, target]);
            }
            let open = self.lanes.iter().filter(|lane| self.bitmap.climbs(at, lane.layer));
            starts.extend(open.map(|&onto| Bend { at, onto, gap: u32::MAX }));
        }
        starts.sort_by_cached_key(|start| {
            let probe = self.bitmap.run(start.exit(), start.onto.axis);
            let ahead = || self.best_bend(probe).map_or(u32::MAX, |bend| bend.gap + 1);
            (self.target_on(probe, start.exit()).map_or_else(ahead, |_| 0), start.climb())
        });
        starts.into_iter().find_map(|start| self.follow(start))
    }

    /// The paper's loop, on a stack of bends with their probes. Returns the corners of the route.
    fn follow(&mut self, start: Bend) -> Option<Vec<Cell>> {
        let mut stack: Vec<(Bend, Run)> = Vec::new();
        let mut next = Some(start).filter(|start| !self.flags.get(start.exit(), start.onto.axis));
        let ending = loop {
            if let Some(bend) = next {
                let probe = self.bitmap.run(bend.exit(), bend.onto.axis);
                self.flags.put(probe, true);
                self.probes.push(probe);
                self.space(bend, true);
                stack.push((bend, probe));
                if let Some(target) = self.target_on(probe, bend.exit()) {
                    break Some([Cell { layer: bend.onto.layer, ..target }, target]);
                }
            } else if self.persistence != Persistence::Backtracking {
                break None;
            } else if let Some((dead_end, _)) = stack.pop() {
                self.space(dead_end, false);
            }
            let Some(&(top, probe)) = stack.last() else { break None };
            let must_approach = self.persistence == Persistence::LookAhead;
            next = self.best_bend(probe).filter(|bend| !must_approach || bend.gap < top.gap);
        };
        stack.iter().for_each(|&(bend, _)| self.space(bend, false));
        Some(stack.iter().flat_map(|(bend, _)| [bend.at, bend.exit()]).chain(ending?).collect())
    }

    /// A via of the route so far bars its surroundings like any other.
    fn space(&mut self, bend: Bend, barred: bool) {
        if bend.climb() > 0 {
            self.bitmap.space_via(bend.at, barred);
        }
    }

    /// The target nearest `from` that lies on `probe`, or a via away from it.
    fn target_on(&self, probe: Run, from: Cell) -> Option<Cell> {
        let (start, line) = split(probe.start, probe.axis);
        let reached = |target: &&Cell| {
            (start..=probe.end).contains(&split(**target, probe.axis).0)
                && self.bitmap.climbs(Cell { layer: from.layer, ..**target }, target.layer)
        };
        let on_line = self.targets.get(&(probe.axis, line))?;
        on_line.iter().filter(reached).min_by_key(|target| target.distance(from)).copied()
    }

    /// The bend off `probe` whose expected point is nearest the target.
    ///
    /// Flags cover whole free runs, so one bit tells whether a run has any unflagged point.
    fn best_bend(&self, probe: Run) -> Option<Bend> {
        let (start, wanted) = (split(probe.start, probe.axis).0, split(self.aim, probe.axis).0);
        let nearest = wanted.clamp(start, probe.end);
        let mut best: Option<Bend> = None;
        // A parallel lane is worth a via only if it comes nearer than any bend; then it counts
        // where it is first met.
        let rank = |bend: Bend| (bend.gap, bend.onto.axis == probe.axis, bend.climb());
        for offset in 0..=(nearest - start).max(probe.end - nearest) {
            let least_gap = nearest.abs_diff(wanted) + offset as u32;
            if best.is_some_and(|best| best.gap <= least_gap) {
                break;
            }
            let both = [nearest - offset, nearest + offset];
            let places = both[usize::from(offset == 0)..].iter();
            for &along in places.filter(|along| (start..=probe.end).contains(along)) {
                let at = slide(probe.start, probe.axis, along);
                for bend in self.lanes.iter().filter_map(|&onto| self.bend(at, onto)) {
                    if best.is_none_or(|best| rank(bend) < rank(best)) {
                        best = Some(bend);
                    }
                }
            }
        }
        best
    }

    fn bend(&self, at: Cell, onto: Lane) -> Option<Bend> {
        let exit = Cell { layer: onto.layer, ..at };
        // A run of one cell leads nowhere.
        let leads_on = |step: i32| {
            let next = slide(exit, onto.axis, split(exit, onto.axis).0 + step);
            self.bitmap.size().contains(next) && self.bitmap.is_free(next)
        };
        let legal = !self.flags.get(exit, onto.axis) && self.bitmap.climbs(at, onto.layer);
        (legal && (leads_on(1) || leads_on(-1))).then(|| {
            let reach = self.bitmap.taken.reach(exit, onto.axis, split(self.aim, onto.axis).0);
            Bend { at, onto, gap: slide(exit, onto.axis, reach).planar_distance(self.aim) }
        })
    }
}

/// `cells` without the loops where they meet themselves, and from their last cell in `sources`.
pub(super) fn straighten(cells: impl Iterator<Item = Cell>, sources: &[Cell]) -> Vec<Cell> {
    let mut kept: Vec<Cell> = Vec::new();
    let mut places: FxHashMap<Cell, usize> = FxHashMap::default();
    for cell in cells {
        if let Some(&place) = places.get(&cell) {
            for looped in kept.drain(place..) {
                places.remove(&looped);
            }
        }
        places.insert(cell, kept.len());
        kept.push(cell);
    }
    let start = sources.iter().filter_map(|source| places.get(source)).max();
    kept.split_off(start.copied().unwrap_or(0))
}
