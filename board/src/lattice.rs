//! A square grid laid over a board.

use kurbo::{Point, Rect, Vec2};
use wfm_router::{Block, Cell, Size};

use crate::Shape;
use crate::shape::crossings;

/// Where the cells of a grid lie on a board.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lattice {
    /// The centre of the cell in column 0 and row 0.
    pub(crate) origin: Point,
    /// Millimetres from one cell to the next.
    pub(crate) pitch: f64,
    pub(crate) width: i32,
    pub(crate) height: i32,
}

impl Lattice {
    /// The lattice that covers `area` and has a cell at `anchor`.
    pub(crate) fn over(area: Rect, pitch: f64, anchor: Point) -> Self {
        let first = |low: f64, at: f64| at - ((at - low) / pitch).floor() * pitch;
        let origin = Point::new(first(area.x0, anchor.x), first(area.y0, anchor.y));
        let count = |from: f64, to: f64| (((to - from) / pitch) as i32).max(0).saturating_add(1);
        Self { origin, pitch, width: count(origin.x, area.x1), height: count(origin.y, area.y1) }
    }

    /// The centre of a cell.
    pub(crate) fn point(&self, cell: Cell) -> Point {
        self.origin + Vec2::new(cell.x.into(), cell.y.into()) * self.pitch
    }

    /// The cell nearest to `point`, which may lie off the grid.
    pub(crate) fn cell(&self, point: Point, layer: usize) -> Cell {
        let steps = ((point - self.origin) / self.pitch).round();
        Cell::new(steps.x as i32, steps.y as i32, layer as i32)
    }

    pub(crate) fn positions(&self) -> usize {
        self.width as usize * self.height as usize
    }

    pub(crate) fn position(&self, cell: Cell) -> usize {
        cell.y as usize * self.width as usize + cell.x as usize
    }

    pub(crate) fn holds(&self, cell: Cell) -> bool {
        (0..self.width).contains(&cell.x) && (0..self.height).contains(&cell.y)
    }

    /// The cells of layer 0 within `reach` of a shape, each with its distance from it.
    pub(crate) fn around<'a>(
        &'a self,
        shape: &'a Shape,
        reach: f64,
    ) -> impl Iterator<Item = (Cell, f64)> + 'a {
        let area = shape.bounds().inflate(reach, reach);
        let (low, high) = (self.cell(area.origin(), 0), self.cell((area.x1, area.y1).into(), 0));
        (low.y.max(0)..=high.y.min(self.height - 1)).flat_map(move |y| {
            let mut x = low.x.max(0);
            std::iter::from_fn(move || {
                while x <= high.x.min(self.width - 1) {
                    let cell = Cell::new(x, y, 0);
                    let distance = shape.distance_to(self.point(cell));
                    // No cell nearer than this one's excess can be within reach.
                    x += (((distance - reach) / self.pitch) as i32).max(1);
                    if distance <= reach {
                        return Some((cell, distance));
                    }
                }
                None
            })
        })
    }

    /// For each position, whether it is inside `rings` by the even-odd rule.
    pub(crate) fn inside(&self, rings: &[Vec<Point>]) -> Vec<bool> {
        let mut inside = Vec::with_capacity(self.positions());
        for y in 0..self.height {
            let row = self.point(Cell::new(0, y, 0)).y;
            let mut edges: Vec<f64> = rings.iter().flat_map(|ring| crossings(ring, row)).collect();
            edges.sort_by(f64::total_cmp);
            let xs = (0..self.width).map(|x| self.point(Cell::new(x, y, 0)).x);
            inside.extend(xs.map(|x| edges.partition_point(|&edge| edge < x) % 2 == 1));
        }
        inside
    }

    /// All cells of layer 0, in the order of their positions.
    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let width = self.width;
        (0..self.height).flat_map(move |y| (0..width).map(move |x| Cell::new(x, y, 0)))
    }
}

/// The runs along rows of cells that have the same label.
pub(crate) fn runs<T: PartialEq>(size: Size, label: impl Fn(Cell) -> Option<T>) -> Vec<(Block, T)> {
    let mut runs: Vec<(Block, T)> = Vec::new();
    for cell in size.whole().cells() {
        match (label(cell), runs.last_mut()) {
            (Some(new), Some((run, old)))
                if new == *old && run.high() == (Cell { x: cell.x - 1, ..cell }) =>
            {
                *run = Block::new(run.low(), cell);
            }
            (Some(new), _) => runs.push((Block::new(cell, cell), new)),
            (None, _) => {}
        }
    }
    runs
}
