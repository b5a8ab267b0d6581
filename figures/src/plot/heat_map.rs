//! A table of values, shown as colours.

use crate::axis::Plane;
use crate::caption::{Caption, ColourScale};
use crate::picture::{Paint, Picture, Raster, Shape, Type, text_width};
use crate::{Axis, Colour, number};

/// Values in rows and columns, row 0 at the top. A value that is not a number leaves a gap.
#[derive(Clone, Debug)]
pub struct HeatMap {
    title: String,
    labels: [String; 3],
    columns: usize,
    values: Vec<f64>,
    /// Values for each cell: one, or four for its sides.
    parts: usize,
    /// Units of the two axes that one cell spans.
    span: (f64, f64),
}

impl HeatMap {
    /// `values` row by row. `labels` name the columns, the rows, and the value with its unit.
    pub fn new(
        title: impl Into<String>,
        labels: [&str; 3],
        columns: usize,
        values: Vec<f64>,
    ) -> Self {
        let (title, labels) = (title.into(), labels.map(String::from));
        Self { title, labels, columns: columns.max(1), values, parts: 1, span: (1.0, 1.0) }
    }

    /// Like [`new`](Self::new), with a value for the west, east, north and south side of each cell.
    pub fn of_sides(
        title: impl Into<String>,
        labels: [&str; 3],
        columns: usize,
        values: &[[f64; 4]],
    ) -> Self {
        Self { parts: 4, ..Self::new(title, labels, columns, values.concat()) }
    }

    /// Says that each cell sums up so many columns and rows of the original table.
    #[must_use]
    pub fn binned(self, columns: usize, rows: usize) -> Self {
        Self { span: (columns.max(1) as f64, rows.max(1) as f64), ..self }
    }

    /// Draws it.
    pub fn picture(mut self) -> Picture {
        let rows = self.values.len().div_ceil(self.columns * self.parts).max(1);
        self.values.resize(rows * self.columns * self.parts, f64::NAN);
        let known = || self.values.iter().copied().filter(|value| value.is_finite());
        let low = known().reduce(f64::min).unwrap_or(0.0);
        let high = known().fold(low, f64::max);
        // Equal values have no range of their own to spread over the scale.
        let (low, high) = if low < high {
            (low, high)
        } else {
            (low.min(0.0), if high > 0.0 { high } else { 1.0 })
        };
        let [x, y, label] = self.labels.clone();
        let scale = ColourScale { label, low, high, opacity: 1.0 };

        let (across, down) = (self.columns as f64, rows as f64);
        let side = (600.0 / across).min(440.0 / down).min(56.0);
        let (width, height) = if side < 6.0 && self.columns != rows {
            (600.0, 380.0)
        } else {
            (side * across, side * down)
        };
        let x = Axis::whole(x).between(-0.5, across * self.span.0 - 0.5);
        let y = Axis::whole(y).between(down * self.span.1 - 0.5, -0.5);
        let mut plane = Plane::new(x, y, width.max(40.0), height.max(40.0));
        match self.parts {
            1 => self.draw_cells(&mut plane.area, &scale, rows),
            _ => self.draw_sides(&mut plane.area, &scale, rows),
        }
        Caption { scale: Some(scale), ..Caption::new(self.title) }.around(plane.framed(false))
    }

    /// The width and height of a cell, and the centres of all.
    fn cells(
        &self,
        area: &Picture,
        rows: usize,
    ) -> ((f64, f64), impl Iterator<Item = (f64, f64)> + use<>) {
        let columns = self.columns;
        let (width, height) = (area.width / columns as f64, area.height / rows as f64);
        let centre = move |cell: usize| {
            (((cell % columns) as f64 + 0.5) * width, ((cell / columns) as f64 + 0.5) * height)
        };
        ((width, height), (0..rows * columns).map(centre))
    }

    fn draw_cells(&self, area: &mut Picture, scale: &ColourScale, rows: usize) {
        let colour = |value: &f64| value.is_finite().then(|| scale.colour(*value));
        let raster =
            Raster { columns: self.columns, cells: self.values.iter().map(colour).collect() };
        area.raster(raster, (0.0, 0.0), (area.width, area.height));
        let ((width, height), centres) = self.cells(area, rows);
        let fits = |value: &f64| text_width(&number(*value), 11.0) + 4.0 < width;
        if height >= 16.0 && width >= 16.0 && self.values.iter().all(fits) {
            for (centre, &value) in centres.zip(&self.values).filter(|(_, v)| v.is_finite()) {
                let style =
                    Type { colour: scale.colour(value).contrasting(), ..Type::centred(11.0) };
                area.text(&number(value), centre, style);
            }
        }
    }

    fn draw_sides(&self, area: &mut Picture, scale: &ColourScale, rows: usize) {
        const SIDES: [[(f64, f64); 3]; 4] = [
            [(0.0, 0.0), (-1.0, -1.0), (-1.0, 1.0)],
            [(0.0, 0.0), (1.0, -1.0), (1.0, 1.0)],
            [(0.0, 0.0), (-1.0, -1.0), (1.0, -1.0)],
            [(0.0, 0.0), (-1.0, 1.0), (1.0, 1.0)],
        ];
        let ((width, height), centres) = self.cells(area, rows);
        for ((x, y), values) in centres.zip(self.values.chunks(4)) {
            for (side, &value) in SIDES.iter().zip(values).filter(|(_, value)| value.is_finite()) {
                let corners = side.map(|(dx, dy)| (x + 0.45 * dx * width, y + 0.45 * dy * height));
                area.shape(Shape::Polygon(corners.into()), Paint::Fill, scale.colour(value));
                if width >= 16.0 {
                    area.shape(Shape::Polygon(corners.into()), Paint::Stroke(0.6), Colour::WHITE);
                }
            }
        }
    }
}
