//! How tracks get from the grid onto pads: straight in, by a narrower neck, or by an exact stub.

use kurbo::{Point, Vec2};
use rustc_hash::FxHashSet;
use wfm_router::internal::{Gauge, HEADINGS};
use wfm_router::{Cell, NetId};

use super::grid::{Grid, Profile};
use crate::copper::{Copper, Item};
use crate::rule::Kind;
use crate::{Pad, Shape, Track};

/// Cells inside a pad from which a way out is sought.
const TRIED: usize = 6;
/// A search for a way out that gets this many cells far has found one.
const ROOMY: usize = 3000;
/// Millimetres by which KiCad's export swells a rounded pad, and a little more.
const EXACT_FIT: f64 = 0.0003;

/// The ways onto one pad.
#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    /// Cells inside the pad, at most one a layer.
    pub(super) cells: Vec<Cell>,
    /// Tracks from a cell to the pad's centre, whose room is reserved.
    pub(super) stubs: Vec<(Cell, Track)>,
    /// Whether the net takes its narrow width around the pad.
    pub(super) necked: bool,
}

impl Grid<'_> {
    /// Finds the ways onto `pads`, each of which has a net. Stubs are added to `copper`.
    pub(super) fn entries(
        &mut self,
        copper: &mut Copper,
        pads: &[usize],
        necks: bool,
    ) -> Vec<Entry> {
        let mut entries = vec![Entry::default(); pads.len()];
        // Stubs fan out from the middle of a row, so the outer ones must give way first.
        let mut order: Vec<_> = pads.iter().map(|&pad| &self.board.pads[pad]).enumerate().collect();
        let outwardness = |pad: &Pad| pad.centre.distance(pad.hub);
        order.sort_by(|a, b| outwardness(b.1).total_cmp(&outwardness(a.1)));
        // A stub may take the lane that an earlier pad counted on, so all are looked at again.
        for _ in 0..3 {
            let mut reserved = false;
            for &(index, pad) in &order {
                let entry = &mut entries[index];
                if !entry.stubs.is_empty() {
                    continue;
                }
                *entry = self.entry(copper, pad, necks);
                for item in
                    entry.stubs.iter().flat_map(|(_, stub)| Item::of_track(usize::MAX, stub))
                {
                    self.stamp(&item);
                    copper.add([item]);
                    reserved = true;
                }
            }
            if !reserved {
                break;
            }
        }
        entries
    }

    fn entry(&self, copper: &Copper, pad: &Pad, necks: bool) -> Entry {
        let Some(net) = pad.net else { return Entry::default() };
        let rule = self.board.rule_of(pad.net);
        let narrowest = self.board.narrowest();
        let widths = match necks && narrowest < rule.width {
            true if self.squeeze(copper, pad, rule.width).is_some() => vec![narrowest],
            true => vec![rule.width, narrowest],
            false => vec![rule.width],
        };
        let mut enclosed = Entry::default();
        for width in widths {
            let gauge = self.gauge(Profile::track(rule, width));
            let mut entry = Entry { necked: width < rule.width, ..Entry::default() };
            enclosed = entry.clone();
            let spread = self.squeeze(copper, pad, width);
            for (layer, shape) in &pad.shapes {
                if entry.cells.iter().any(|cell| cell.layer == *layer as i32) {
                    continue;
                }
                let inside = self.cells_inside(pad, shape, *layer, gauge, net);
                enclosed.cells.extend(inside.first());
                let mut nearest = inside.into_iter().take(if spread.is_some() { 0 } else { TRIED });
                entry.cells.extend(nearest.find(|&cell| self.escapes(cell, shape, gauge, net)));
            }
            if !entry.cells.iter().any(|cell| rule.layers.contains(cell.layer)) {
                for (layer, shape) in pad.shapes.iter().filter(|s| rule.layers.contains(s.0 as i32))
                {
                    let stubs = (0..4).filter_map(|side| {
                        let way =
                            Vec2::from_angle(pad.angle + f64::from(side) * 90f64.to_radians());
                        self.stub(copper, pad, (*layer, shape), way, width, spread)
                    });
                    entry.stubs.extend(stubs);
                }
            }
            if !(entry.cells.is_empty() && entry.stubs.is_empty()) {
                return entry;
            }
        }
        enclosed
    }

    /// If the next pad is nearer than two tracks of this width can lie on the grid: the factor by
    /// which their row must spread.
    fn squeeze(&self, copper: &Copper, pad: &Pad, width: f64) -> Option<f64> {
        let (pitch, rule) = (self.lattice.pitch, self.board.rule_of(pad.net));
        let spacing = rule.pitch() - rule.width + width + self.board.margin();
        let needed = (spacing / pitch).ceil() * pitch;
        let near =
            copper.near(Shape::disc(pad.centre, 0.0).bounds(), needed).filter(|(_, other)| {
                (other.kind == Kind::Smd && other.net != pad.net)
                    && pad.shapes.iter().any(|&(layer, _)| other.layers.contains(layer as i32))
            });
        let distances = near.map(|(_, other)| other.shape.bounds().center().distance(pad.centre));
        let nearest = distances.fold(needed, f64::min);
        (nearest < needed).then(|| (needed / nearest).min(2.0))
    }

    /// The cells of a pad on which a track may end, from the centre outwards.
    fn cells_inside(
        &self,
        pad: &Pad,
        shape: &Shape,
        layer: usize,
        gauge: Gauge,
        net: NetId,
    ) -> Vec<Cell> {
        let cells = self.lattice.around(shape, 0.0);
        let cells = cells.map(|(cell, _)| Cell { layer: layer as i32, ..cell });
        let mut cells: Vec<Cell> =
            cells.filter(|&cell| self.fabric.admits(gauge, cell, net)).collect();
        let distance = |cell: &Cell| self.lattice.point(*cell).distance_squared(pad.centre);
        cells.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        cells
    }

    /// Whether a track can get from `start` to two track pitches beyond the pad, or to a via.
    fn escapes(&self, start: Cell, shape: &Shape, gauge: Gauge, net: NetId) -> bool {
        let rule = self.board.rule_of(Some(net));
        let via = Profile::via(self.board, rule).map(|profile| self.gauge(profile));
        let home = shape.bounds().inflate(2.0 * rule.pitch(), 2.0 * rule.pitch());
        let (mut seen, mut waiting) = (FxHashSet::from_iter([start]), vec![start]);
        while let Some(cell) = waiting.pop() {
            if !home.contains(self.lattice.point(cell))
                || via.is_some_and(|via| self.fabric.admits(via, cell, net))
                || seen.len() > ROOMY
            {
                return true;
            }
            let steps =
                (0..HEADINGS.len()).filter_map(|way| self.fabric.step(gauge, cell, way, net));
            waiting.extend(steps.filter(|&next| seen.insert(next)));
        }
        false
    }

    /// The shortest track that runs from a pad's centre along `way`, and then at 45° onto a cell.
    fn stub(
        &self,
        copper: &Copper,
        pad: &Pad,
        (layer, shape): (usize, &Shape),
        way: Vec2,
        width: f64,
        spread: Option<f64>,
    ) -> Option<(Cell, Track)> {
        let (net, rule) = (pad.net?, self.board.rule_of(pad.net));
        let gauge = self.gauge(Profile::track(rule, width));
        let stride = self.lattice.pitch / 2.0;
        let farthest = shape.bounds().size().max_side() / 2.0 + 3.0 * rule.pitch();
        // In a row that must spread, the stub may fit as exactly as the pads themselves do.
        let across = way.turn_90();
        let outward = across * (pad.centre - pad.hub).dot(across);
        let (shift, margin) = match spread {
            Some(factor) if outward.hypot() > stride => {
                (outward * (factor - 1.0) + outward.normalize() * stride, -EXACT_FIT)
            }
            Some(_) => (Vec2::ZERO, -EXACT_FIT),
            None => (Vec2::ZERO, self.board.margin() / 2.0),
        };
        let margin = margin.max(-self.board.margin() / 4.0);
        let farthest = farthest + if spread.is_some() { outward.hypot() } else { 0.0 };
        let legal = |track: &Track| {
            let items = Item::of_track(usize::MAX, track);
            items.iter().all(|item| copper.offences(item, margin).next().is_none())
        };
        (1..=(farthest / stride) as i32 + 1).find_map(|strides| {
            let cell =
                self.lattice.cell(pad.centre + shift + way * stride * f64::from(strides), layer);
            self.fabric.admits(gauge, cell, net).then_some(())?;
            let end: Point = self.lattice.point(cell);
            let (along, aside) = ((end - pad.centre).dot(way), (end - pad.centre).cross(way).abs());
            let knee = pad.centre + way * (along - aside).max(0.0);
            let track = Track::new(net, layer, width, vec![end, knee, pad.centre]);
            (legal(&track) && self.escapes(cell, shape, gauge, net)).then_some((cell, track))
        })
    }

    /// The cells around a necked pad at which its net is narrow.
    pub(super) fn neck_cells(&self, pad: &Pad) -> Vec<Cell> {
        let reach = 2.0 * self.board.rule_of(pad.net).pitch();
        let around = pad.shapes.iter().flat_map(|(layer, shape)| {
            let cells = self.lattice.around(shape, reach);
            cells.map(|(cell, _)| Cell { layer: *layer as i32, ..cell })
        });
        around.collect()
    }
}
