//! A board with its real shapes.

use wfm_board::{Board, Open, Point, Shape, Wiring};
use wfm_figures::{Colour, Drawing};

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

/// Draws `board` in the coordinates that its design tool shows, with air wires for what is `open`.
pub(crate) fn drawing(
    title: &str,
    board: &Board,
    wiring: &Wiring,
    open: &[Open],
    pixels: u32,
) -> Drawing {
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
    let area = board.bounds().inflate(margin, margin);
    let corners = (at(area.origin()), at(Point::new(area.x1, area.y1)));
    let mut drawing = Drawing::new(title, "mm", corners.0, corners.1, pixels);

    for plane in board.planes() {
        fill(&mut drawing, &plane.shape, layer_colour(board, plane.layer).faded(0.08));
    }
    board.outline().iter().for_each(|ring| drawing.outline(&along(ring), Colour::INK));
    for keepout in board.keepouts() {
        fill(&mut drawing, &keepout.shape, Colour::YELLOW.faded(0.5));
    }
    for layer in (0..board.layers().len()).rev() {
        let colour = layer_colour(board, layer);
        for pad in board.pads().iter().filter(|pad| pad.shapes.len() == 1) {
            let shapes = pad.shapes.iter().filter(|(on, _)| *on == layer);
            shapes.for_each(|(_, shape)| fill(&mut drawing, shape, colour.faded(0.45)));
        }
        for track in wiring.tracks.iter().filter(|track| track.layer == layer) {
            match track.filled {
                true => drawing.polygon(&along(&track.points), colour.faded(0.8)),
                false => drawing.track(&along(&track.points), track.width, colour.faded(0.8)),
            }
        }
    }
    for pad in board.pads().iter().filter(|pad| pad.shapes.len() > 1) {
        let distinct = pad.shapes.chunk_by(|a, b| a.1 == b.1);
        distinct.for_each(|same| fill(&mut drawing, &same[0].1, PADS.faded(0.8)));
    }
    for via in &wiring.vias {
        drawing.via(at(via.at), wiring.padstacks[via.padstack].radius());
    }
    for gap in open.iter().flat_map(|open| &open.gaps) {
        let [from, to] = gap.map(|pad| at(board.pads()[pad].centre));
        drawing.air_wire(from, to, Colour::INK);
    }

    for (index, layer) in board.layers().iter().enumerate() {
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
