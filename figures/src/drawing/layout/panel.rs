//! One panel of a layout drawing, from the ground up.

use std::collections::HashSet;

use wfm_router::internal::shortest_links;
use wfm_router::{Block, Cell, NetId, Path, Pin};

use super::LayoutDrawing;
use crate::caption::Swatch;
use crate::drawing::shading::cover;
use crate::picture::Point;
use crate::{Colour, Drawing};

/// More names than this would hide the board.
const MOST_LABELS: usize = 24;

fn point(cell: Cell) -> Point {
    (cell.x.into(), cell.y.into())
}

impl LayoutDrawing<'_> {
    pub(super) fn panel(&self, window: Block, pixels: u32) -> Drawing {
        let ((left, top), (right, bottom)) = (point(window.low()), point(window.high()));
        let alone = window.low().layer == window.high().layer && self.problem.size().layers() > 1;
        let title = if alone { format!("layer {}", window.low().layer) } else { String::new() };
        let corners = ((left - 0.5, top - 0.5), (right + 0.5, bottom + 0.5));
        let mut panel = Drawing::new(title, "cells", corners.0, corners.1, pixels);
        if let Some(shading) = &self.shading {
            panel.raster(shading.raster(window));
        }
        for overlay in self.overlays.iter().filter(|overlay| !overlay.above_wires) {
            let cells = overlay.cells.iter().map(|&cell| Block::new(cell, cell));
            panel.raster(cover(window, cells, overlay.colour));
            panel.key_area(overlay.colour, &overlay.label);
        }
        self.draw_blocks(&mut panel, window);
        self.draw_wires(&mut panel, window);
        self.draw_marks(&mut panel, window);
        self.draw_pins_and_vias(&mut panel, window);
        self.draw_open_nets(&mut panel);
        for (cell, text) in self.labels.iter().filter(|(cell, _)| window.contains(*cell)) {
            panel.label(point(*cell), text, Colour::INK);
        }
        panel
    }

    fn draw_blocks(&self, panel: &mut Drawing, window: Block) {
        let layers = |block: &Block| block.low().layer..=block.high().layer;
        let through = |block: &Block| layers(&window).all(|layer| layers(block).contains(&layer));
        for (full, colour, label) in [
            (false, Colour::GREY.faded(0.4), "block on some layers"),
            (true, Colour::GREY, "block"),
        ] {
            let blocks = self.problem.blocks().iter().filter(|block| through(block) == full);
            let raster = cover(window, blocks.copied(), colour);
            if raster.cells.iter().any(Option::is_some) {
                panel.raster(raster);
                panel.key_area(colour, label);
            }
        }
    }

    fn highlight_of(&self, net: NetId) -> Option<Colour> {
        self.highlights.iter().find(|(id, ..)| *id == net).map(|&(_, colour, _)| colour)
    }

    fn draw_wires(&self, panel: &mut Drawing, window: Block) {
        let flat = self.problem.size().layers() == 1;
        let opacity = if window.low().layer == window.high().layer { 1.0 } else { 0.8 };
        let mut runs: Vec<_> = (self.problem.net_ids())
            .flat_map(|net| self.solution.paths(net).iter().map(move |path| (net, path)))
            .flat_map(|(net, path): (NetId, &Path)| {
                path.corners().chunk_by(|a, b| a.layer == b.layer).map(move |run| (net, run))
            })
            .filter(|(_, run)| run.len() > 1)
            .filter(|(_, run)| (window.low().layer..=window.high().layer).contains(&run[0].layer))
            .collect();
        runs.sort_by_key(|(net, run)| (self.highlight_of(*net).is_some(), -run[0].layer));
        let mut used = Vec::new();
        for (net, run) in runs {
            let (colour, width) = match self.highlight_of(net) {
                Some(colour) => (colour, 0.7f64.max(2.5 / panel.zoom)),
                None if !self.highlights.is_empty() => (Colour::GREY.faded(0.6), 0.4),
                None if flat && self.shading.is_some() => (Colour::INK, 0.4),
                None if flat => (Colour::nth(net.index() % 6), 0.5),
                None => {
                    used.push(run[0].layer);
                    (Colour::nth(run[0].layer as usize).faded(opacity), 0.5)
                }
            };
            panel.track(&run.iter().map(|&cell| point(cell)).collect::<Vec<_>>(), width, colour);
        }
        used.dedup();
        for &layer in used.iter().rev() {
            panel.key_line(Colour::nth(layer as usize), &format!("layer {layer}"));
        }
        self.highlights.iter().for_each(|(_, colour, label)| panel.key_line(*colour, label));
    }

    fn draw_marks(&self, panel: &mut Drawing, window: Block) {
        let mut half = 0.5f64.max(2.0 / panel.zoom);
        for overlay in self.overlays.iter().filter(|overlay| overlay.above_wires) {
            for &cell in overlay.cells.iter().filter(|&&cell| window.contains(cell)) {
                let (x, y) = point(cell);
                panel.rectangle((x - half, y - half), (x + half, y + half), overlay.colour);
            }
            panel.key_area(overlay.colour, &overlay.label);
            half *= 0.62;
        }
    }

    fn draw_pins_and_vias(&self, panel: &mut Drawing, window: Block) {
        let (size, half) = (self.problem.size(), 0.4f64.max(1.2 / panel.zoom));
        let named = panel.zoom >= 20.0 && self.problem.nets().len() <= MOST_LABELS;
        for id in self.problem.net_ids() {
            let (net, colour) =
                (self.problem.net(id), self.highlight_of(id).unwrap_or(Colour::INK));
            for pin in net.pins.iter().filter(|pin| pin.cells(size).any(|c| window.contains(c))) {
                let (x, y) = point(pin.cell());
                if pin.layer.is_some() && size.layers() > 1 {
                    panel.rectangle((x - half, y - half), (x + half, y + half), colour);
                    panel.caption.key(Swatch::Marker(1), Colour::INK, "pin on one layer");
                } else {
                    panel.disc((x, y), half * 1.1, colour);
                    panel.caption.key(Swatch::Marker(0), Colour::INK, "pin");
                }
            }
            let through: HashSet<&Pin> =
                net.pins.iter().filter(|pin| pin.layer.is_none()).collect();
            let steps = self.solution.paths(id).iter().flat_map(Path::segments);
            for (from, to) in steps.filter(|(from, to)| from.layer != to.layer) {
                if Block::new(from, to).contains(window.nearest(from))
                    && !through.contains(&Pin::through(to.x, to.y))
                {
                    panel.via(point(to), 0.45);
                    panel.key_via();
                }
            }
        }
        for id in self.problem.net_ids().filter(|id| named && !self.open.contains(id)) {
            let net = self.problem.net(id);
            if let Some(pin) = net.pins.iter().find(|pin| window.contains(pin.cell())) {
                panel.label(point(pin.cell()), &net.name, Colour::INK);
            }
        }
    }

    fn draw_open_nets(&self, panel: &mut Drawing) {
        for &id in &self.open {
            let net = self.problem.net(id);
            let colour = self.highlight_of(id).unwrap_or(Colour::INK);
            let pins: Vec<Cell> = net.pins.iter().map(|pin| pin.cell()).collect();
            for [from, to] in shortest_links(pins.iter().copied().enumerate().collect()) {
                panel.air_wire(point(from), point(to), colour);
            }
            if let Some(&pin) = pins.first().filter(|_| self.open.len() <= MOST_LABELS) {
                panel.label(point(pin), &net.name, colour);
            }
            panel.key_air_wire(colour, "unrouted net");
        }
    }
}
