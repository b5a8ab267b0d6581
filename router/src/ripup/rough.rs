//! Rough routes: the operator names a few points, and waves join them in order.

use super::branch::without_branches;
use super::editor::{Editor, Rewiring};
use super::join::Unrouted;
use super::owners::Owner;
use crate::engine::{Occupancy, Result};
use crate::pieces::{Piece, is_whole};
use crate::{Cell, NetId, Path, Pin, Watch};

/// The farthest, in planar steps, that a rough route passes from one of its points.
pub const NEAR: u32 = 8;

/// How each attempt bends the sketch, strictest first: by how many steps a leg may fall short of
/// its point, and how wide a margin it leaves around the points and pins still to come.
const ATTEMPTS: [(u32, u32); 8] =
    [(0, 0), (0, 1), (1, 0), (2, 1), (2, 0), (4, 2), (4, 0), (NEAR, 0)];

type Attempt = std::result::Result<(), Unrouted>;

impl Editor<'_> {
    /// Wiring for `net` that passes within [`NEAR`] steps of each of `points` in order, and uses
    /// no cell twice. A point is given like a pin: on one layer, or on any.
    ///
    /// Between two pieces the route runs from the first pin's, or the other way if it must.
    /// Among more, it starts from the piece nearest to the first point, and Lee's method joins
    /// the rest. A connected net first loses the branch nearest to the points.
    ///
    /// # Errors
    /// The point or the pin that could not be reached.
    pub fn route_through(
        &mut self,
        net: NetId,
        points: &[Pin],
        watch: &dyn Watch,
    ) -> std::result::Result<Rewiring, Unrouted> {
        if points.is_empty() || self.problem().net(net).pins.len() < 2 {
            return self.route(net, watch);
        }
        let mut first_failure = None;
        for backwards in [false, true] {
            for (slack, margin) in ATTEMPTS {
                let sketch = Sketch { net, points, slack, margin, backwards, watch };
                match self.trial(|editor| sketch.follow(editor))? {
                    Err(Unrouted::Stopped) => return Err(Unrouted::Stopped),
                    Err(failure) => drop(first_failure.get_or_insert(failure)),
                    done => return done,
                }
            }
        }
        Err(first_failure.unwrap_or(Unrouted::Point(0)))
    }

    fn rip_nearest_branch(&mut self, net: NetId, points: &[Pin]) -> Result<()> {
        let (problem, paths) = (self.problem(), self.solution().paths(net));
        let away = |cell: Cell| {
            points.iter().map(|p| u64::from(p.cell().planar_distance(cell))).sum::<u64>()
        };
        let steps = paths.iter().flat_map(|path| path.cells().zip(path.cells().skip(1)));
        let inside_pin =
            |&(a, b): &(Cell, Cell)| a.layer != b.layer && self.owner(a) == Owner::Pin(net);
        let nearest =
            steps.filter(|step| !inside_pin(step)).min_by_key(|&(a, b)| away(a) + away(b));
        let kept = match problem.net(net).pins.len() {
            2 => Vec::new(),
            _ => without_branches(problem.size(), problem.net(net), paths, |a, b| {
                Some((a, b)) == nearest
            }),
        };
        self.rewire(net, kept).map(drop)
    }

    /// The free cells at exactly `distance` planar steps from `point`.
    fn free_ring(&self, point: Pin, distance: u32) -> Vec<Cell> {
        let reach = distance as i32;
        let offsets =
            (-reach..=reach).flat_map(|dy| [(dy.abs() - reach, dy), (reach - dy.abs(), dy)]);
        let size = self.problem().size();
        let around = offsets
            .flat_map(|(dx, dy)| Pin { x: point.x + dx, y: point.y + dy, ..point }.cells(size));
        around.filter(|&cell| self.owner(cell) == Owner::Free).collect()
    }
}

struct Sketch<'s> {
    net: NetId,
    points: &'s [Pin],
    slack: u32,
    margin: u32,
    backwards: bool,
    watch: &'s dyn Watch,
}

impl Sketch<'_> {
    fn follow(&self, editor: &mut Editor) -> Result<Attempt> {
        let net = self.net;
        if is_whole(&editor.layout.pieces(net)) {
            editor.rip_nearest_branch(net, self.points)?;
        }
        let mut pieces = editor.layout.pieces(net);
        pieces.retain(|piece| !piece.pins.is_empty());
        let first = self.points[0].cell();
        if pieces.len() > 2 || editor.problem().net(net).pins.len() > 2 {
            pieces.sort_by_key(|piece| piece.cells.iter().map(|c| c.planar_distance(first)).min());
        }
        if pieces.len() < 2 {
            return Ok(Err(Unrouted::Point(0)));
        }
        let start = pieces.remove(self.backwards.into());
        let kept = editor.solution().paths(net).to_vec();

        let mut chain: Vec<Cell> = Vec::new();
        let mut sources = start.cells.clone();
        for (index, &point) in self.points.iter().enumerate() {
            if self.watch.should_stop() {
                return Ok(Err(Unrouted::Stopped));
            }
            // A sketch may well begin and end on the pins themselves.
            let on = |piece: &Piece| {
                piece.cells.iter().any(|cell| cell.planar_distance(point.cell()) == 0)
            };
            if chain.is_empty() && on(&start)
                || index + 1 == self.points.len() && pieces.iter().any(on)
            {
                continue;
            }
            let Some(leg) = self.leg(editor, &sources, index, &pieces)? else {
                return Ok(Err(Unrouted::Point(index)));
            };
            let reach = (leg[0].planar_distance(point.cell()) + self.slack).min(NEAR);
            let fixed = extend(&mut chain, leg);
            editor.rewire(net, [kept.as_slice(), &[Path::along(&chain)]].concat())?;
            let near = |cell: &&Cell| {
                cell.planar_distance(point.cell()) <= reach
                    && point.layer.is_none_or(|l| l == cell.layer)
            };
            sources = chain[fixed..].iter().rev().take_while(near).copied().collect();
        }
        let ends: Vec<Cell> = pieces.iter().flat_map(|piece| &piece.cells).copied().collect();
        let Some(leg) = editor.free_path(net, &sources, &ends)? else {
            return Ok(Err(Unrouted::Pin(pieces[0].pins[0])));
        };
        extend(&mut chain, leg);
        editor.rewire(net, [kept.as_slice(), &[Path::along(&chain)]].concat())?;
        editor.lay_by_lee(net, self.watch)
    }

    /// The way to the nearest free cell of point `index` that can be reached, from that cell back.
    fn leg(
        &self,
        editor: &mut Editor,
        sources: &[Cell],
        index: usize,
        ends: &[Piece],
    ) -> Result<Option<Vec<Cell>>> {
        let point = self.points[index];
        let later =
            self.points[index + 1..].iter().chain(ends.iter().flat_map(|piece| &piece.pins));
        let mut reserved: Vec<Cell> = later
            .flat_map(|&later| (0..=self.margin).map(move |distance| (later, distance)))
            .flat_map(|(later, distance)| editor.free_ring(later, distance))
            .collect();
        reserved.retain(|cell| cell.planar_distance(point.cell()) > 0);
        editor.layout.engine.set(&reserved, Occupancy::Fixed)?;
        let mut found = None;
        for distance in 0..=NEAR {
            let there = |cell: &&Cell| {
                cell.planar_distance(point.cell()) == distance
                    && point.layer.is_none_or(|l| l == cell.layer)
            };
            let ring = editor.free_ring(point, distance);
            found = match sources.iter().find(there) {
                Some(&cell) => Some(vec![cell]),
                None if ring.is_empty() => None,
                None => editor.free_path(self.net, sources, &ring)?,
            };
            if found.is_some() {
                break;
            }
        }
        editor.layout.engine.set(&reserved, Occupancy::Free)?;
        Ok(found)
    }
}

/// Continues `chain` by a traced leg, dropping its cells beyond the one that the leg starts from.
/// Returns the place of that cell.
fn extend(chain: &mut Vec<Cell>, leg: Vec<Cell>) -> usize {
    let place = chain.iter().rposition(|cell| Some(cell) == leg.last()).unwrap_or(0);
    chain.truncate(place);
    chain.extend(leg.into_iter().rev());
    place
}
