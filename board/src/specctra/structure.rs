//! The `structure` section: layers, outline and keep-outs.

use kurbo::{Point, Vec2};
use wfm_router::internal::quoted;
use wfm_router::{LayerDirection, limits};

use super::list::{EXPORT_AGAIN, List};
use super::reader::{Reader, Result, is_shape};
use crate::shape::bounds;
use crate::{Keepout, Layer, Shape};

/// Ends of an outline that are this near count as joined, in millimetres.
const JOINED: f64 = 0.01;
/// The most separate paths in an outline.
const PIECES: usize = 10_000;

impl Reader {
    pub(super) fn read_layers(&mut self, structure: &List) -> Result<()> {
        for list in structure.all("layer") {
            let name = list.need(0, "name")?;
            if self.layers.iter().any(|layer| layer.name == name) {
                return Err(
                    list.error(format!("two layers are called {}", quoted(name)), "rename one")
                );
            }
            if self.layers.len() as i64 == limits::LAYERS {
                let message = format!("the board is past the limit of {} layers", limits::LAYERS);
                return Err(list.error(message, "export fewer layers"));
            }
            let direction = match () {
                () if list.says("direction", &["horizontal"]) => LayerDirection::Horizontal,
                () if list.says("direction", &["vertical"]) => LayerDirection::Vertical,
                () => LayerDirection::Any,
            };
            let power = list.says("type", &["power", "jumper"]) || list.says("direction", &["off"]);
            self.expect_only(list, &["type", "property", "direction", "use_net"]);
            self.layers.push(Layer { name: name.into(), power, direction });
        }
        match self.layers.is_empty() {
            true => Err(structure.error("the board has no layer", EXPORT_AGAIN)),
            false => Ok(()),
        }
    }

    /// The rings of the `signal` boundary, which lies within that of the `pcb`, or else of that.
    pub(super) fn outline(&mut self, structure: &List) -> Result<Vec<Vec<Point>>> {
        let boundaries = || structure.all("boundary");
        let shapes = || boundaries().flat_map(|list| &list.lists).filter(|list| is_shape(list));
        let of_signals = |list: &List| list.word(0).is_some_and(|w| !w.eq_ignore_ascii_case("pcb"));
        let signals = shapes().any(of_signals);
        let windows = boundaries().flat_map(|list| list.all("window")).flat_map(|w| &w.lists);
        let chosen = shapes().filter(|list| of_signals(list) == signals);

        let (mut rings, mut chains) = (Vec::new(), Vec::new());
        for list in chosen.chain(windows.filter(|list| is_shape(list))) {
            match self.shape(list)? {
                Shape { points, radius, .. } if points.len() == 1 => {
                    let angles = (0..128).map(|n| f64::from(n) * std::f64::consts::TAU / 128.0);
                    rings.push(angles.map(|a| points[0] + Vec2::from_angle(a) * radius).collect());
                }
                Shape { points, filled: true, .. } => rings.push(points),
                Shape { points, .. } => chains.push((list.line, points)),
            }
            if chains.len() > PIECES {
                let message = format!("the outline is past the limit of {PIECES} paths");
                return Err(list.error(message, "simplify it"));
            }
        }
        chains.reverse();
        while let Some((line, mut chain)) = chains.pop() {
            if !close(&mut chain, &mut chains) {
                let gap = chain[0].distance(chain[chain.len() - 1]);
                let message = format!(
                    "the outline is not closed: a straight line of {gap:.2} mm now joins its ends"
                );
                self.warn(line, message, "close it in your design tool if that is not the edge");
            }
            rings.push(chain);
        }
        rings.retain(|ring: &Vec<Point>| ring.len() > 2 && bounds(ring).area() > 0.0);
        if rings.is_empty() {
            let list = boundaries().next().unwrap_or(structure);
            let remedy = "draw a closed outline (on Edge.Cuts in KiCad) and export again";
            return Err(list.error("the board has no outline that encloses an area", remedy));
        }
        for boundary in boundaries() {
            boundary.all("rule").for_each(|rule| self.not_honoured(rule));
        }
        Ok(rings)
    }

    /// The keep-outs among the inner lists of the structure or of an image.
    pub(super) fn keepouts(&mut self, holder: &List) -> Result<Vec<Keepout>> {
        let mut keepouts = Vec::new();
        for list in &holder.lists {
            let (tracks, vias) = match &*list.keyword {
                "keepout" => (true, true),
                "via_keepout" => (false, true),
                // Keeping out altogether also keeps bends and meanders out.
                "wire_keepout" | "bend_keepout" | "elongate_keepout" => (true, false),
                _ => continue,
            };
            let (layers, mut shape) = self.shape_in(list)?;
            let closed = shape.points.len() > 3 && shape.points.first() == shape.points.last();
            shape.filled |= closed && shape.radius == 0.0;
            for inner in list.all("window").chain(list.all("rule")) {
                self.not_honoured(inner);
            }
            let layers = layers.into_iter().map(|layer| layer as i32).collect();
            let name = list.word(0).unwrap_or_default().into();
            keepouts.push(Keepout { name, shape, layers, tracks, vias });
        }
        Ok(keepouts)
    }
}

/// Extends `chain` at both ends with the `others` that meet it. Returns whether it closes.
fn close(chain: &mut Vec<Point>, others: &mut Vec<(usize, Vec<Point>)>) -> bool {
    let meet = |a: Point, b: Point| a.distance(b) <= JOINED;
    for _ in 0..2 {
        loop {
            let end = chain[chain.len() - 1];
            if chain.len() > 2 && meet(chain[0], end) {
                chain.pop();
                return true;
            }
            let touches = |next: &[Point]| meet(next[0], end) || meet(next[next.len() - 1], end);
            let Some(index) = others.iter().rposition(|(_, next)| touches(next)) else { break };
            let (_, mut next) = others.remove(index);
            if !meet(next[0], end) {
                next.reverse();
            }
            chain.extend(&next[1..]);
        }
        chain.reverse();
    }
    false
}
