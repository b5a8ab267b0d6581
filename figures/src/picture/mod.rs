//! A list of marks, which every figure is reduced to and every format is written from.

mod font;
mod raster;
mod svg;

use std::path::Path;

pub(crate) use font::{shorten, text_width};
pub use svg::escape;

use crate::Colour;

/// Pixels from the top left corner.
pub(crate) type Point = (f64, f64);

/// A file format for a still picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Scalable vector graphics.
    Svg,
    /// Portable network graphics.
    Png,
}

impl Format {
    /// The format that a file's extension asks for, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Polygon(Vec<Point>),
    Line(Vec<Point>),
    Circle(Point, f64),
}

impl Shape {
    pub(crate) fn rectangle((x0, y0): Point, (x1, y1): Point) -> Self {
        Self::Polygon(vec![(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
    }

    pub(crate) fn square((x, y): Point, half: f64) -> Self {
        Self::rectangle((x - half, y - half), (x + half, y + half))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Paint {
    Fill,
    /// A line of this width, with round ends and joins.
    Stroke(f64),
    Dashed(f64),
}

/// Lengths of a dash and a gap, in pixels.
const DASHES: [f32; 2] = [5.0, 5.0];

/// How a text is set. Its anchor lies at half the height of a capital.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Type {
    pub(crate) size: f64,
    pub(crate) colour: Colour,
    /// The share of the text that lies before the anchor: 0, ½ or 1.
    pub(crate) before: f64,
    /// Whether it reads from the bottom upwards.
    pub(crate) upright: bool,
}

impl Type {
    pub(crate) const fn left(size: f64) -> Self {
        Self { size, colour: Colour::INK, before: 0.0, upright: false }
    }

    pub(crate) const fn centred(size: f64) -> Self {
        Self { before: 0.5, ..Self::left(size) }
    }

    /// How far the baseline lies below the anchor.
    fn drop(self) -> f64 {
        0.36 * self.size
    }
}

/// Coloured cells, row by row, which are drawn with sharp edges.
#[derive(Clone, Debug)]
pub(crate) struct Raster {
    pub(crate) columns: usize,
    pub(crate) cells: Vec<Option<Colour>>,
}

#[derive(Clone, Debug)]
enum Mark {
    Shape(Shape, Paint, Colour),
    Text(String, Point, Type),
    /// Stretched between two corners.
    Raster(Raster, Point, Point),
    /// Another picture at an offset, cut off at its own edges.
    Inset(Picture, Point),
}

/// A finished figure.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(crate) width: f64,
    pub(crate) height: f64,
    /// For readers who cannot see it.
    pub(crate) title: String,
    marks: Vec<Mark>,
}

impl Picture {
    pub(crate) fn new(width: f64, height: f64) -> Self {
        Self { width: width.ceil(), height: height.ceil(), title: String::new(), marks: Vec::new() }
    }

    /// Several pictures as one, in rows of `columns`.
    pub fn grid(pictures: Vec<Self>, columns: usize) -> Self {
        let columns = columns.clamp(1, pictures.len().max(1));
        let width = pictures.iter().map(|picture| picture.width).fold(1.0, f64::max);
        let height = pictures.iter().map(|picture| picture.height).fold(1.0, f64::max);
        let rows = pictures.len().div_ceil(columns).max(1);
        let mut grid = Self::new(width * columns as f64, height * rows as f64);
        grid.title = pictures.iter().map(|part| part.title.as_str()).collect::<Vec<_>>().join("; ");
        for (index, picture) in pictures.into_iter().enumerate() {
            let (row, column) = (index / columns, index % columns);
            grid.inset(picture, (column as f64 * width, row as f64 * height));
        }
        grid
    }

    /// The bytes of a file in `format`.
    pub fn encode(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Svg => self.to_svg().into_bytes(),
            Format::Png => self.to_png(),
        }
    }

    pub(crate) fn shape(&mut self, shape: Shape, paint: Paint, colour: Colour) {
        self.marks.push(Mark::Shape(shape, paint, colour));
    }

    pub(crate) fn text(&mut self, text: &str, at: Point, style: Type) {
        self.marks.push(Mark::Text(wfm_router::internal::printable(text).into(), at, style));
    }

    pub(crate) fn raster(&mut self, raster: Raster, from: Point, to: Point) {
        if raster.columns > 0 && raster.cells.len() >= raster.columns {
            self.marks.push(Mark::Raster(raster, from, to));
        }
    }

    pub(crate) fn inset(&mut self, picture: Self, (x, y): Point) {
        self.marks.push(Mark::Inset(picture, (x.round(), y.round())));
    }
}
