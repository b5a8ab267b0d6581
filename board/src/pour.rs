//! What is left of a plane once other copper has taken its room.
//!
//! The design tool fills planes, with settings that DSN does not carry, so this is an estimate.

use kurbo::Point;
use wfm_router::{Cell, Direction};

use crate::Plane;
use crate::copper::{Copper, Thing};
use crate::lattice::Lattice;
use crate::rule::Kind;

/// The most cells on which one plane is sampled.
const SAMPLES: f64 = 1e6;

/// What to assume about the way that planes are filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    /// Up to the net's clearance from other copper.
    Close,
    /// With the wide gap that design tools default to.
    Cautious,
    /// As `Cautious` on layers without tracks, and not at all on the others.
    PowerLayersOnly,
}

/// A connected part of a plane.
#[derive(Clone, Debug, Default)]
pub(crate) struct Island {
    pub(crate) layer: usize,
    /// Points well inside it, about two track pitches apart.
    pub(crate) points: Vec<Point>,
    /// The pads, tracks and vias of its net that it touches.
    pub(crate) things: Vec<Thing>,
}

/// The islands of a plane, the largest first.
pub(crate) fn islands(copper: &Copper, plane: &Plane, fill: Fill) -> Vec<Island> {
    let board = copper.board;
    let area = plane.shape.bounds().intersect(board.bounds());
    if area.is_zero_area() || fill == Fill::PowerLayersOnly && !board.layers[plane.layer].power {
        return Vec::new();
    }
    let rule = board.rule_of(Some(plane.net));
    let finest = board.rule.pitch().min(rule.pitch()) / 2.0;
    let pitch = finest.max((area.area() / SAMPLES).sqrt()).max(area.size().max_side() / 1e4);
    let lattice = Lattice::over(area, pitch, area.center());
    let mut free = lattice.inside(&board.outline);
    if plane.shape.points.len() > 2 {
        let inside = lattice.inside(std::slice::from_ref(&plane.shape.points));
        free.iter_mut().zip(inside).for_each(|(free, inside)| *free &= inside);
    } else {
        let outside = |&cell: &Cell| plane.shape.distance_to(lattice.point(cell)) > 0.0;
        lattice.cells().filter(outside).for_each(|cell| free[lattice.position(cell)] = false);
    }
    let mut clear = |shape, reach| {
        lattice.around(shape, reach).for_each(|(cell, _)| free[lattice.position(cell)] = false);
    };
    plane.windows.iter().for_each(|window| clear(window, pitch / 2.0));
    let on_layer = copper.near(area, 1.0).filter(|(_, i)| i.layers.contains(plane.layer as i32));
    let (own, others): (Vec<_>, Vec<_>) = on_layer.partition(|(_, i)| i.net == Some(plane.net));
    for (_, item) in others.into_iter().filter(|(_, item)| {
        item.bars(board, Kind::Track) && !matches!(item.thing, Thing::ScrewHead(_))
    }) {
        let gap = rule.between(Kind::Track, board.rule_of(item.net), item.kind);
        let gap = if fill == Fill::Close { gap } else { gap.max(rule.customary_gap()) };
        clear(&item.shape, gap + pitch / 2.0);
    }

    let (mut labels, mut islands) = (vec![None; free.len()], Vec::new());
    for seed in lattice.cells() {
        if !std::mem::take(&mut free[lattice.position(seed)]) {
            continue;
        }
        let (mut waiting, mut points) = (vec![seed], Vec::new());
        while let Some(cell) = waiting.pop() {
            labels[lattice.position(cell)] = Some(islands.len() as u32);
            if cell.x % 4 == 0 && cell.y % 4 == 0 {
                points.push(lattice.point(cell));
            }
            let next = Direction::PLANAR.map(|way| cell.step(way)).into_iter();
            let next = next.filter(|&next| lattice.holds(next));
            waiting.extend(next.filter(|&next| std::mem::take(&mut free[lattice.position(next)])));
        }
        islands.push(Island { layer: plane.layer, points, things: Vec::new() });
    }
    for (_, item) in own {
        for (cell, _) in lattice.around(&item.shape, pitch / 2.0) {
            let island = labels[lattice.position(cell)].map(|label| &mut islands[label as usize]);
            if let Some(island) = island.filter(|i| i.things.last() != Some(&item.thing)) {
                island.things.push(item.thing);
            }
        }
    }
    islands.sort_by_key(|island| std::cmp::Reverse(island.points.len()));
    islands
}
