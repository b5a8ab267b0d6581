//! A grid problem with its wiring.

use wfm_router::{Block, Cell, NetId, Path, Problem, Solution};

use super::shading::cover;
use super::{Drawing, Shading};
use crate::caption::{Caption, Swatch};
use crate::picture::Point;
use crate::{Colour, Picture};

/// More names than this would hide the board.
const MOST_LABELS: usize = 24;
/// A net with more pins is shown by rings alone, without a spanning tree of air wires.
const MOST_AIR_WIRES: usize = 2000;

/// Cells that are picked out.
struct Overlay {
    cells: Vec<Cell>,
    colour: Colour,
    label: String,
    above_wires: bool,
}

/// A drawing of blocks, pins, wires, vias and open nets, with whatever is laid over them.
///
/// Wires are coloured by layer, or by net if there is only one layer. Once a net is
/// [highlighted](Self::highlight), all others turn grey.
pub struct LayoutDrawing<'a> {
    problem: &'a Problem,
    solution: &'a Solution,
    title: String,
    window: Block,
    split: bool,
    pixels: Option<u32>,
    shading: Option<Shading<'a>>,
    overlays: Vec<Overlay>,
    highlights: Vec<(NetId, Colour, String)>,
    open: Vec<NetId>,
    labels: Vec<(Cell, String)>,
}

fn point(cell: Cell) -> Point {
    (cell.x.into(), cell.y.into())
}

impl<'a> LayoutDrawing<'a> {
    /// The whole grid, all layers in one panel. The wiring need not be legal.
    pub fn new(title: impl Into<String>, problem: &'a Problem, solution: &'a Solution) -> Self {
        Self {
            problem,
            solution,
            title: title.into(),
            window: problem.size().whole(),
            split: false,
            pixels: None,
            shading: None,
            overlays: Vec::new(),
            highlights: Vec::new(),
            open: Vec::new(),
            labels: Vec::new(),
        }
    }

    /// Shows only this box of cells and layers, as far as it lies on the grid.
    #[must_use]
    pub fn window(self, window: Block) -> Self {
        let whole = self.problem.size().whole();
        Self {
            window: Block::new(whole.nearest(window.low()), whole.nearest(window.high())),
            ..self
        }
    }

    /// Gives each layer a panel of its own.
    #[must_use]
    pub fn split_layers(self, split: bool) -> Self {
        Self { split, ..self }
    }

    /// Sets the length of the longer side of a panel.
    #[must_use]
    pub fn pixels(self, pixels: u32) -> Self {
        Self { pixels: Some(pixels), ..self }
    }

    /// Colours the cells behind everything else.
    #[must_use]
    pub fn shade(self, shading: Shading<'a>) -> Self {
        Self { shading: Some(shading), ..self }
    }

    /// Tints cells behind the wires, such as those that a wave reaches.
    #[must_use]
    pub fn region(mut self, cells: Vec<Cell>, colour: Colour, label: &str) -> Self {
        let colour = colour.faded(0.28);
        self.overlays.push(Overlay { cells, colour, label: label.into(), above_wires: false });
        self
    }

    /// Marks cells on top of the wires, such as those of a separator. Each set of marks is
    /// smaller than the one before, so a cell in two sets shows both.
    #[must_use]
    pub fn mark(mut self, cells: Vec<Cell>, colour: Colour, label: &str) -> Self {
        self.overlays.push(Overlay { cells, colour, label: label.into(), above_wires: true });
        self
    }

    /// Draws a net wide and in this colour, with an entry in the legend unless `label` is empty.
    #[must_use]
    pub fn highlight(mut self, net: NetId, colour: Colour, label: &str) -> Self {
        self.highlights.push((net, colour, label.into()));
        self
    }

    /// Joins the pins of these nets by dashed lines, and names them if they are few.
    #[must_use]
    pub fn open_nets(self, nets: &[NetId]) -> Self {
        Self { open: nets.to_vec(), ..self }
    }

    /// Writes a short text beside a cell.
    #[must_use]
    pub fn label(mut self, cell: Cell, text: &str) -> Self {
        self.labels.push((cell, text.into()));
        self
    }

    /// Draws it.
    pub fn picture(mut self) -> Picture {
        let wired = self.problem.net_ids().any(|net| !self.solution.paths(net).is_empty());
        if let Some(shading) = self.shading.as_mut().filter(|_| wired || !self.open.is_empty()) {
            shading.scale.opacity = 0.6;
        }
        let (low, high) = (self.window.low(), self.window.high());
        let layer = |layer| Block::new(Cell { layer, ..low }, Cell { layer, ..high });
        let windows: Vec<Block> = match self.split {
            true => (low.layer..=high.layer).map(layer).collect(),
            false => vec![self.window],
        };
        let columns =
            if windows.len() <= 3 { windows.len() } else { (windows.len() - 1).isqrt() + 1 };
        let cells = (high.x - low.x).max(high.y - low.y) as u32 + 1;
        let fitting = (cells * 3).clamp((cells * 32).min(800), 2400).min(2400 / columns as u32);
        let pixels = self.pixels.unwrap_or(fitting).min(8192 / columns as u32);

        let mut caption = Caption::new(&self.title);
        caption.scale = self.shading.as_ref().map(|shading| shading.scale.clone());
        let mut panels = Vec::new();
        for &window in &windows {
            let mut panel = self.panel(window, pixels);
            for (swatch, colour, text) in std::mem::take(&mut panel.caption.keys) {
                caption.key(swatch, colour, text);
            }
            panels.push(panel.picture());
        }
        caption.around(Picture::grid(panels, columns))
    }

    fn panel(&self, window: Block, pixels: u32) -> Drawing {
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
            for path in self.solution.paths(id) {
                for (from, to) in path.segments().filter(|(from, to)| from.layer != to.layer) {
                    let in_pin =
                        |pin: &wfm_router::Pin| *pin == wfm_router::Pin::through(to.x, to.y);
                    if Block::new(from, to).contains(window.nearest(from))
                        && !net.pins.iter().any(in_pin)
                    {
                        panel.via(point(to), 0.45);
                        panel.key_via();
                    }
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
            for (from, to) in spanning_tree(&pins) {
                panel.air_wire(point(from), point(to), colour);
            }
            if let Some(&pin) = pins.first().filter(|_| self.open.len() <= MOST_LABELS) {
                panel.label(point(pin), &net.name, colour);
            }
            panel.key_air_wire(colour, "unrouted net");
        }
    }
}

/// Prim's shortest links between `pins`.
fn spanning_tree(pins: &[Cell]) -> Vec<(Cell, Cell)> {
    if pins.len() > MOST_AIR_WIRES {
        return pins.iter().map(|&pin| (pin, pin)).collect();
    }
    let mut waiting: Vec<(Cell, Cell)> = pins.iter().skip(1).map(|&pin| (pins[0], pin)).collect();
    let length = |(from, to): (Cell, Cell)| from.planar_distance(to);
    let mut links = Vec::new();
    while let Some(nearest) = (0..waiting.len()).min_by_key(|&index| length(waiting[index])) {
        let link = waiting.swap_remove(nearest);
        for other in waiting.iter_mut().filter(|other| length((link.1, other.1)) < length(**other))
        {
            other.0 = link.1;
        }
        links.push(link);
    }
    links
}
