//! An explanation as a picture: the two regions, the separators and the blamed wires.

use wfm_board::{Board, View};
use wfm_figures::{Colour, LayoutDrawing, Picture};
use wfm_router::ripup::{Cut, Editor, Side, WireScore};
use wfm_router::{Block, Cell};

use super::Explanation;
use crate::board::picture::Selection;
use crate::desk::{Desk, Terms, Wiring};
use crate::failure::{Failure, Result};

/// Wires that get a colour and a line in the legend.
const BLAMED: [Colour; 4] = [Colour::GREEN, Colour::PURPLE, Colour::VERMILION, Colour::SKY];
/// A grid with a longer side than this is shown only around the wall, with this margin.
const WHOLE: i32 = 160;
const MARGIN: i32 = 20;
const BOARD_PIXELS: u32 = 1400;

impl Explanation {
    /// Of the first cut.
    pub(crate) fn picture(&self, desk: &mut dyn Desk, terms: &Terms) -> Result<Picture> {
        let (wiring, mut picture) = (desk.wiring(), None);
        desk.on_grid(Some(self), &mut |editor| {
            picture = Some(match (terms.board().zip(self.view.as_deref()), &wiring) {
                (Some((board, view)), Wiring::Board(copper)) => {
                    self.on_board(editor, terms, board, view, copper)
                }
                _ => self.on_cells(editor, terms),
            });
        })?;
        picture.ok_or_else(|| Failure::new("there is no grid to draw"))
    }

    fn sides<'c>(&self, cut: &'c Cut) -> [(&'c Side, Colour, String, &'static str); 2] {
        let reached = |letter: &str, side: &Side| {
            format!("reached from {letter}, {}", self.pin(side.pins[0]))
        };
        [
            (&cut.source, Colour::BLUE, reached("A", &cut.source), "separator AS"),
            (&cut.target, Colour::ORANGE, reached("B", &cut.target), "separator BS"),
        ]
    }

    fn on_cells(&self, editor: &Editor, terms: &Terms) -> Picture {
        let (problem, net) = (editor.problem(), self.analysis.net);
        let mut drawing =
            LayoutDrawing::new(self.summary(terms).concat(), problem, editor.solution())
                .split_layers((2..=4).contains(&problem.size().layers()))
                .highlight(net, Colour::INK, terms.name(net));
        if !self.connected {
            drawing = drawing.open_nets(&[net]);
        }
        let Some(cut) = self.analysis.cuts.first() else { return drawing.picture() };

        let view = window(editor, cut);
        drawing = drawing.window(view);
        for (side, colour, reached, separator) in self.sides(cut) {
            let region = editor.region(net, side).into_iter().flat_map(Block::cells);
            drawing = drawing.region(
                region.filter(|&cell| view.contains(cell)).collect(),
                colour,
                &reached,
            );
            if cut.fixed.is_none() {
                drawing = drawing.mark(side.separator.clone(), colour, separator);
            }
        }
        for (place, wire) in cut.wires.iter().enumerate() {
            let others = if place == BLAMED.len() { "other wires of the wall" } else { "" };
            drawing = match BLAMED.get(place) {
                Some(&colour) => drawing.highlight(wire.net, colour, &scored(terms, wire)),
                None => drawing.highlight(wire.net, Colour::GREY, others),
            };
        }
        if let Some(wall) = &cut.fixed {
            drawing =
                drawing.mark(wall.cells.clone(), Colour::VERMILION, "blocks and pins in the way");
        }
        drawing.picture()
    }

    fn on_board(
        &self,
        editor: &Editor,
        terms: &Terms,
        board: &Board,
        view: &View,
        copper: &wfm_board::Wiring,
    ) -> Picture {
        let (net, title) = (self.analysis.net, self.summary(terms).concat());
        let mut open = wfm_board::check(board, copper).open;
        open.retain(|open| open.net == net);
        let Some(cut) = self.analysis.cuts.first() else {
            return Selection::default()
                .drawing(&title, board, copper, &open, BOARD_PIXELS)
                .picture();
        };
        let mut bare = copper.clone();
        board.net_ids().for_each(|net| bare.rip(net));
        let mut drawing = Selection::default().drawing(&title, board, &bare, &open, BOARD_PIXELS);
        let at = |point| <(f64, f64)>::from(board.as_shown(point));
        let corners = |run: Block, grow: f64| {
            let half = wfm_board::Point::new(grow, grow).to_vec2() * view.pitch();
            (at(view.point(run.low()) - half), at(view.point(run.high()) + half))
        };
        for (side, colour, reached, _) in self.sides(cut) {
            for (from, to) in editor
                .region(net, side)
                .into_iter()
                .filter(|run| view.layer(run.low().layer).is_some())
                .map(|run| corners(run, 0.5))
            {
                drawing.rectangle(from, to, colour.faded(0.12));
            }
            drawing.key_area(colour.faded(0.3), &reached);
        }
        for track in copper.tracks.iter().filter(|track| !track.protected && track.net.is_some()) {
            let place = cut.wires.iter().position(|wire| Some(wire.net) == track.net);
            let colour = place.and_then(|place| BLAMED.get(place)).copied();
            let colour = if track.net == Some(net) {
                Colour::INK
            } else {
                colour.unwrap_or(Colour::GREY.faded(0.45))
            };
            drawing.track(
                &track.points.iter().copied().map(at).collect::<Vec<_>>(),
                track.width,
                colour,
            );
        }
        copper
            .vias
            .iter()
            .for_each(|via| drawing.via(at(via.at), copper.padstacks[via.padstack].radius()));
        cut.wires
            .iter()
            .zip(BLAMED)
            .for_each(|(wire, colour)| drawing.key_line(colour, &scored(terms, wire)));
        let mut marks: Vec<(&[Cell], _, _)> = self
            .sides(cut)
            .map(|(side, colour, _, name)| (&side.separator[..], colour, name))
            .into();
        marks.extend(
            cut.fixed
                .as_ref()
                .map(|wall| (&wall.cells[..], Colour::VERMILION, "pads and keep-outs in the way")),
        );
        for (cells, colour, name) in marks.into_iter().filter(|mark| !mark.0.is_empty()) {
            // Cells that only bar a via would bury the track that they lie over.
            let on_copper = cells.iter().any(|cell| view.layer(cell.layer).is_some());
            let cells = cells.iter().filter(|cell| !on_copper || view.layer(cell.layer).is_some());
            for (from, to) in cells.map(|&cell| corners(Block::new(cell, cell), 0.45)) {
                drawing.rectangle(from, to, colour);
            }
            drawing.key_area(colour, name);
        }
        for (side, letter) in [(&cut.source, "A"), (&cut.target, "B")] {
            drawing.label(at(view.point(side.pins[0].cell())), letter, Colour::INK);
        }
        drawing.picture()
    }
}

fn scored(terms: &Terms, wire: &WireScore) -> String {
    format!("{}: P = {} on AS, {} on BS", terms.name(wire.net), wire.source.p(), wire.target.p())
}

fn window(editor: &Editor, cut: &Cut) -> Block {
    let size = editor.problem().size();
    let tighter = cut.tighter();
    let wall = cut.fixed.as_ref().map_or(tighter, |wall| &wall.cells);
    match Block::around(wall.iter().copied()).filter(|_| size.width().max(size.height()) > WHOLE) {
        Some(wall) => {
            let (low, high) = (wall.low(), wall.high());
            Block::through([low.x - MARGIN, low.y - MARGIN, high.x + MARGIN, high.y + MARGIN], size)
        }
        None => size.whole(),
    }
}
