//! A grid problem with its wiring.

mod panel;

use wfm_router::{Block, Cell, NetId, Problem, Solution};

use super::Shading;
use crate::caption::Caption;
use crate::{Colour, Picture};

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
}
