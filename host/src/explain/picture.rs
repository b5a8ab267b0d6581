//! An explanation as a picture: the two regions, the separators and the blamed wires.

use wfm_figures::{Colour, LayoutDrawing, Picture};
use wfm_router::ripup::{Cut, Editor, Side};
use wfm_router::{Block, Cell};

use super::{Explanation, Terms};

/// Wires that get a colour and a line in the legend.
const BLAMED: [Colour; 4] = [Colour::VERMILION, Colour::GREEN, Colour::PURPLE, Colour::SKY];
/// A grid with a longer side than this is shown only around the wall, with this margin.
const WHOLE: i32 = 160;
const MARGIN: i32 = 20;

impl Explanation {
    /// Of the first cut.
    pub(crate) fn picture(&self, editor: &Editor, terms: &Terms) -> Picture {
        let (problem, net) = (editor.problem(), self.analysis.net);
        let title = self.summary(terms).concat();
        let mut drawing = LayoutDrawing::new(title, problem, editor.solution())
            .split_layers((2..=4).contains(&problem.size().layers()))
            .highlight(net, Colour::INK, terms.name(net));
        if !self.connected {
            drawing = drawing.open_nets(&[net]);
        }
        let Some(cut) = self.analysis.cuts.first() else { return drawing.picture() };

        let view = window(editor, cut);
        let region = |side: &Side| -> Vec<Cell> {
            let runs = editor.region(net, side).into_iter();
            runs.flat_map(Block::cells).filter(|&cell| view.contains(cell)).collect()
        };
        let reached = |letter: &str, side: &Side| {
            format!("reached from {letter}, {}", terms.pin(net, side.pins[0]))
        };
        drawing = drawing
            .window(view)
            .region(region(&cut.source), Colour::BLUE, &reached("A", &cut.source))
            .region(region(&cut.target), Colour::ORANGE, &reached("B", &cut.target));
        for (place, wire) in cut.wires.iter().enumerate() {
            let (name, source, target) = (terms.name(wire.net), wire.source.p(), wire.target.p());
            drawing = match BLAMED.get(place) {
                Some(&colour) => drawing.highlight(
                    wire.net,
                    colour,
                    &format!("{name}: P = {source} on AS, {target} on BS"),
                ),
                None => drawing.highlight(
                    wire.net,
                    Colour::GREY,
                    if place == BLAMED.len() { "other wires of the wall" } else { "" },
                ),
            };
        }
        match &cut.fixed {
            Some(wall) => {
                drawing.mark(wall.cells.clone(), Colour::VERMILION, "blocks and pins in the way")
            }
            None => drawing.mark(cut.source.separator.clone(), Colour::BLUE, "separator AS").mark(
                cut.target.separator.clone(),
                Colour::ORANGE,
                "separator BS",
            ),
        }
        .picture()
    }
}

fn window(editor: &Editor, cut: &Cut) -> Block {
    let size = editor.problem().size();
    let tighter =
        std::cmp::min_by_key(&cut.source.separator, &cut.target.separator, |cells| cells.len());
    let wall = cut.fixed.as_ref().map_or(tighter, |wall| &wall.cells);
    match Block::around(wall.iter().copied()).filter(|_| size.width().max(size.height()) > WHOLE) {
        Some(wall) => {
            let (low, high) = (wall.low(), wall.high());
            Block::through([low.x - MARGIN, low.y - MARGIN, high.x + MARGIN, high.y + MARGIN], size)
        }
        None => size.whole(),
    }
}
