//! Drawings to scale: any geometry, and routed grids on top of that.

mod layout;
mod shading;

pub use layout::LayoutDrawing;
pub use shading::Shading;

use crate::axis::Plane;
use crate::caption::{Caption, Swatch};
use crate::picture::{Paint, Picture, Point, Raster, Shape, Type, shorten};
use crate::{Axis, Colour};

/// The thinnest line that stays visible, in pixels.
const HAIR: f64 = 0.7;

/// Shapes in the units of a board, drawn in the order given, between rulers.
///
/// ```
/// use wfm_figures::{Colour, Drawing};
///
/// let mut board = Drawing::new("Adapter", "mm", (0.0, 20.0), (30.0, 0.0), 900);
/// board.track(&[(5.0, 5.0), (15.0, 5.0), (25.0, 15.0)], 0.4, Colour::BLUE);
/// board.disc((5.0, 5.0), 0.8, Colour::INK);
/// board.key_line(Colour::BLUE, "F.Cu");
/// assert!(board.picture().to_svg().contains("x (mm)"));
/// ```
pub struct Drawing {
    plane: Plane,
    caption: Caption,
    /// Pixels for one unit.
    zoom: f64,
}

impl Drawing {
    /// An empty drawing of the window between two corners, which also fix the way that y runs.
    /// Its longer side is `pixels` long, up to 4096.
    pub fn new(
        title: impl Into<String>,
        unit: &str,
        top_left: (f64, f64),
        bottom_right: (f64, f64),
        pixels: u32,
    ) -> Self {
        let ((left, top), (right, bottom)) = (top_left, bottom_right);
        let (width, height) = ((right - left).abs(), (bottom - top).abs());
        let zoom = f64::from(pixels.clamp(16, 4096)) / width.max(height).max(1e-9);
        let ruler = if unit == "cells" { Axis::whole } else { Axis::linear };
        let x = ruler(format!("x ({unit})")).between(left, right);
        let y = ruler(format!("y ({unit})")).between(bottom, top);
        let plane = Plane::new(x, y, (width * zoom).max(4.0), (height * zoom).max(4.0));
        Self { plane, caption: Caption::new(title), zoom }
    }

    fn places(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|&point| self.plane.at(point)).collect()
    }

    /// A filled polygon.
    pub fn polygon(&mut self, corners: &[(f64, f64)], colour: Colour) {
        self.plane.area.shape(Shape::Polygon(self.places(corners)), Paint::Fill, colour);
    }

    /// A filled rectangle between two opposite corners.
    pub fn rectangle(&mut self, from: (f64, f64), to: (f64, f64), colour: Colour) {
        let shape = Shape::rectangle(self.plane.at(from), self.plane.at(to));
        self.plane.area.shape(shape, Paint::Fill, colour);
    }

    /// The thin outline of a polygon.
    pub fn outline(&mut self, corners: &[(f64, f64)], colour: Colour) {
        self.plane.area.shape(Shape::Polygon(self.places(corners)), Paint::Stroke(1.2), colour);
    }

    /// A filled circle.
    pub fn disc(&mut self, centre: (f64, f64), radius: f64, colour: Colour) {
        let shape = Shape::Circle(self.plane.at(centre), (radius * self.zoom).max(HAIR));
        self.plane.area.shape(shape, Paint::Fill, colour);
    }

    /// A via: a dark ring of this outer radius around a white hole.
    pub fn via(&mut self, centre: (f64, f64), radius: f64) {
        let radius = radius.max(1.6 / self.zoom);
        self.disc(centre, radius, Colour::INK);
        self.disc(centre, radius * 0.55, Colour::WHITE);
    }

    /// A track with round ends and bends.
    pub fn track(&mut self, points: &[(f64, f64)], width: f64, colour: Colour) {
        match points {
            [first, rest @ ..] if rest.iter().all(|point| point == first) => {
                self.disc(*first, width / 2.0, colour);
            }
            _ => {
                let paint = Paint::Stroke((width * self.zoom).max(HAIR));
                self.plane.area.shape(Shape::Line(self.places(points)), paint, colour);
            }
        }
    }

    /// A thin dashed line with a ring at each end, for a connection that is missing.
    pub fn air_wire(&mut self, from: (f64, f64), to: (f64, f64), colour: Colour) {
        let ends = self.places(&[from, to]);
        for &end in &ends {
            self.plane.area.shape(Shape::Circle(end, 5.0), Paint::Stroke(1.3), colour);
        }
        self.plane.area.shape(Shape::Line(ends), Paint::Dashed(1.3), colour);
    }

    /// A short text beside a point, on the side that faces the middle of the drawing.
    pub fn label(&mut self, at: (f64, f64), text: &str, colour: Colour) {
        let ((x, y), area) = (self.plane.at(at), &mut self.plane.area);
        let text = shorten(text, 12.0, 140.0);
        let width = crate::picture::text_width(&text, 12.0) + 6.0;
        let left = if x < area.width / 2.0 { x + 7.0 } else { x - 7.0 - width };
        let middle = if y < area.height / 2.0 { y + 12.0 } else { y - 12.0 };
        let ground = Shape::rectangle((left, middle - 8.0), (left + width, middle + 8.0));
        area.shape(ground, Paint::Fill, Colour::WHITE.faded(0.8));
        area.text(&text, (left + 3.0, middle), Type { colour, ..Type::left(12.0) });
    }

    /// An entry of the legend for areas of this colour.
    pub fn key_area(&mut self, colour: Colour, text: &str) {
        self.caption.key(Swatch::Area, colour, text);
    }

    /// An entry of the legend for tracks of this colour.
    pub fn key_line(&mut self, colour: Colour, text: &str) {
        self.caption.key(Swatch::Line, colour, text);
    }

    /// An entry of the legend for air wires of this colour.
    pub fn key_air_wire(&mut self, colour: Colour, text: &str) {
        self.caption.key(Swatch::Dashed, colour, text);
    }

    /// An entry of the legend for vias.
    pub fn key_via(&mut self) {
        self.caption.key(Swatch::Ring, Colour::INK, "via");
    }

    /// Covers the whole window.
    fn raster(&mut self, raster: Raster) {
        let area = &mut self.plane.area;
        area.raster(raster, (0.0, 0.0), (area.width, area.height));
    }

    /// Finishes it.
    pub fn picture(mut self) -> Picture {
        let area = &mut self.plane.area;
        let border = Shape::rectangle((0.0, 0.0), (area.width, area.height));
        area.shape(border, Paint::Stroke(1.0), Colour::GREY);
        self.caption.around(self.plane.framed(false))
    }
}
