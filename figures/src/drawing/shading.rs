//! Colouring every cell of a grid by a number.

use wfm_router::{Block, Cell};

use crate::Colour;
use crate::caption::ColourScale;
use crate::picture::Raster;

/// A wider window is sampled, since no screen could show its cells.
const MOST_SAMPLES: usize = 2048;

/// A number for each cell, such as its owner or its generation, shown on the viridis scale.
pub struct Shading<'a> {
    pub(super) scale: ColourScale,
    value: Box<dyn Fn(Cell) -> Option<u32> + 'a>,
}

impl<'a> Shading<'a> {
    /// `value` gives numbers from 0 to `highest`, or none for a cell that stays blank.
    pub fn new(label: &str, highest: u32, value: impl Fn(Cell) -> Option<u32> + 'a) -> Self {
        let high = f64::from(highest.max(1));
        let scale = ColourScale { label: label.into(), low: 0.0, high, opacity: 1.0 };
        Self { scale, value: Box::new(value) }
    }

    /// The least value of the layers of `window` colours each position.
    pub(super) fn raster(&self, window: Block) -> Raster {
        sample(window, |x, y| {
            let layers = window.low().layer..=window.high().layer;
            let least = layers.filter_map(|layer| (self.value)(Cell::new(x, y, layer))).min();
            least.map(|value| self.scale.colour(value.into()))
        })
    }
}

fn extent(window: Block) -> [usize; 2] {
    [window.width(), window.high().y.abs_diff(window.low().y) as usize + 1]
}

fn sample(window: Block, colour: impl Fn(i32, i32) -> Option<Colour>) -> Raster {
    let [width, height] = extent(window);
    let (columns, rows) = (width.min(MOST_SAMPLES), height.min(MOST_SAMPLES));
    let cell = |index: usize| {
        let (x, y) = (index % columns * width / columns, index / columns * height / rows);
        colour(window.low().x + x as i32, window.low().y + y as i32)
    };
    Raster { columns, cells: (0..columns * rows).map(cell).collect() }
}

/// The parts of `boxes` that lie in `window`, in one colour. Nothing is lost to sampling.
pub(super) fn cover(window: Block, boxes: impl Iterator<Item = Block>, colour: Colour) -> Raster {
    let [width, height] = extent(window);
    let mut raster = sample(window, |_, _| None);
    let (columns, rows) = (raster.columns, raster.cells.len() / raster.columns);
    let place = |cell: Cell| {
        let (x, y) = ((cell.x - window.low().x) as usize, (cell.y - window.low().y) as usize);
        (x * columns / width, y * rows / height)
    };
    for part in boxes.filter(|part| part.contains(window.nearest(part.low()))) {
        let (left, top) = place(window.nearest(part.low()));
        let (right, bottom) = place(window.nearest(part.high()));
        for row in top..=bottom {
            raster.cells[row * columns..][left..=right].fill(Some(colour));
        }
    }
    raster
}
