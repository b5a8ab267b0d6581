//! A board with its real shapes.

use wfm_board::{Board, Open, Point, Rect, Shape, Wiring};
use wfm_figures::{Colour, Drawing};
use wfm_router::NetId;

const PADS: Colour = Colour::rgb(105, 105, 105);

/// Red in front and blue behind, as design tools have it.
pub(crate) fn layer_colour(board: &Board, layer: usize) -> Colour {
    const INNER: [Colour; 4] = [Colour::GREEN, Colour::ORANGE, Colour::PURPLE, Colour::SKY];
    match layer {
        0 => Colour::VERMILION,
        _ if layer + 1 == board.layers().len() => Colour::BLUE,
        _ => INNER[(layer - 1) % INNER.len()],
    }
}

/// What part of a board to show, and what to pick out.
#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) window: Option<Rect>,
    pub(crate) layer: Option<usize>,
    /// If there are any, the other nets are faded.
    pub(crate) nets: Vec<NetId>,
}

impl Selection {
    /// Draws `board` in the coordinates that its design tool shows, with air wires for what is
    /// `open`.
    pub(crate) fn drawing(
        &self,
        title: &str,
        board: &Board,
        wiring: &Wiring,
        open: &[Open],
        pixels: u32,
    ) -> Drawing {
        let shows = |layer: usize| self.layer.is_none_or(|only| only == layer);
        let picked = |net: Option<NetId>| {
            self.nets.is_empty() || net.is_some_and(|net| self.nets.contains(&net))
        };
        let tint = |colour: Colour, net, opacity: f64| {
            colour.faded(if picked(net) { opacity } else { 0.15 })
        };
        let at = |point: Point| <(f64, f64)>::from(board.as_shown(point));
        let along = |points: &[Point]| points.iter().copied().map(at).collect::<Vec<_>>();
        let fill = |drawing: &mut Drawing, shape: &Shape, colour: Colour| {
            let mut points = along(&shape.points);
            if shape.filled {
                drawing.polygon(&points, colour);
                points.push(points[0]);
            }
            match points[..] {
                [centre] => drawing.disc(centre, shape.radius, colour),
                _ if shape.radius > 0.0 => drawing.track(&points, 2.0 * shape.radius, colour),
                _ => {}
            }
        };
        let margin = board.bounds().size().max_side() / 50.0;
        let area = self.window.unwrap_or(board.bounds().inflate(margin, margin));
        let corners = (at(area.origin()), at(Point::new(area.x1, area.y1)));
        let mut drawing = Drawing::new(title, "mm", corners.0, corners.1, pixels);

        for plane in board.planes().iter().filter(|plane| shows(plane.layer)) {
            fill(&mut drawing, &plane.shape, layer_colour(board, plane.layer).faded(0.08));
        }
        board.outline().iter().for_each(|ring| drawing.outline(&along(ring), Colour::INK));
        for keepout in board
            .keepouts()
            .iter()
            .filter(|it| self.layer.is_none_or(|l| it.layers.contains(l as i32)))
        {
            fill(&mut drawing, &keepout.shape, Colour::YELLOW.faded(0.5));
        }
        for layer in (0..board.layers().len()).rev().filter(|&layer| shows(layer)) {
            let colour = layer_colour(board, layer);
            for pad in board.pads().iter().filter(|pad| pad.shapes.len() == 1) {
                let shapes = pad.shapes.iter().filter(|(on, _)| *on == layer);
                shapes
                    .for_each(|(_, shape)| fill(&mut drawing, shape, tint(colour, pad.net, 0.45)));
            }
            for track in wiring.tracks.iter().filter(|track| track.layer == layer) {
                match track.filled {
                    true => drawing.polygon(&along(&track.points), tint(colour, track.net, 0.8)),
                    false => drawing.track(
                        &along(&track.points),
                        track.width,
                        tint(colour, track.net, 0.8),
                    ),
                }
            }
        }
        for pad in board.pads().iter().filter(|pad| pad.shapes.len() > 1) {
            let distinct = pad.shapes.chunk_by(|a, b| a.1 == b.1);
            distinct.for_each(|same| fill(&mut drawing, &same[0].1, tint(PADS, pad.net, 0.8)));
        }
        for via in &wiring.vias {
            let radius = wiring.padstacks[via.padstack].radius();
            match picked(via.net) {
                true => drawing.via(at(via.at), radius),
                false => drawing.disc(at(via.at), radius, tint(PADS, via.net, 1.0)),
            }
        }
        for gap in open.iter().filter(|open| picked(Some(open.net))).flat_map(|open| &open.gaps) {
            let [from, to] = gap.map(|pad| at(board.pads()[pad].centre));
            drawing.air_wire(from, to, Colour::INK);
        }

        for (index, layer) in board.layers().iter().enumerate().filter(|&(index, _)| shows(index)) {
            drawing.key_line(layer_colour(board, index), &layer.name);
        }
        if board.pads().iter().any(|pad| pad.shapes.len() > 1) {
            drawing.key_area(PADS, "through pad");
        }
        if !board.keepouts().is_empty() {
            drawing.key_area(Colour::YELLOW, "keep-out");
        }
        if !wiring.vias.is_empty() {
            drawing.key_via();
        }
        if !open.is_empty() {
            drawing.key_air_wire(Colour::INK, "open");
        }
        drawing
    }
}
