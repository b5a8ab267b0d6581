//! Pictures as pixels.

use tiny_skia::{
    ColorU8, FillRule, LineCap, LineJoin, Path, PathBuilder, Pixmap, PixmapPaint, Stroke,
    StrokeDash, Transform,
};

use super::{DASHES, Mark, Paint, Picture, Raster, Shape, font};
use crate::Colour;

/// Pictures up to this wide get two pixels for each of their own, to stay sharp on dense screens.
const DOUBLED_UP_TO: f64 = 1400.0;

impl Picture {
    /// A PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        let zoom = if self.width.max(self.height) <= DOUBLED_UP_TO { 2.0 } else { 1.0 };
        png(&self.pixels(zoom))
    }

    /// The picture on a white ground.
    pub(crate) fn pixels(&self, zoom: f32) -> Pixmap {
        let mut canvas = self.canvas(zoom);
        canvas.fill(tiny_skia::Color::WHITE);
        self.paint(&mut canvas, zoom);
        canvas
    }

    fn canvas(&self, zoom: f32) -> Pixmap {
        let side = |length: f64| ((length as f32 * zoom) as u32).max(1);
        Pixmap::new(side(self.width), side(self.height)).expect("figures have a bounded size")
    }

    fn paint(&self, canvas: &mut Pixmap, zoom: f32) {
        let view = Transform::from_scale(zoom, zoom);
        for mark in &self.marks {
            match mark {
                Mark::Shape(shape, paint, colour) => draw(canvas, shape, *paint, *colour, view),
                Mark::Text(text, (x, y), style) => {
                    let Some(path) = font::outline(text, style.size) else { continue };
                    let before = style.before * font::text_width(text, style.size);
                    let place = view
                        .pre_translate(*x as f32, *y as f32)
                        .pre_rotate(if style.upright { -90.0 } else { 0.0 })
                        .pre_translate(-before as f32, style.drop() as f32);
                    canvas.fill_path(&path, &ink(style.colour), FillRule::Winding, place, None);
                }
                Mark::Raster(raster, (x0, y0), (x1, y1)) => {
                    let cells = raster.pixels();
                    let place = view.pre_translate(*x0 as f32, *y0 as f32).pre_scale(
                        (x1 - x0) as f32 / cells.width() as f32,
                        (y1 - y0) as f32 / cells.height() as f32,
                    );
                    canvas.draw_pixmap(0, 0, cells.as_ref(), &PixmapPaint::default(), place, None);
                }
                Mark::Inset(picture, (x, y)) => {
                    let mut part = picture.canvas(zoom);
                    picture.paint(&mut part, zoom);
                    let (x, y) = ((*x as f32 * zoom) as i32, (*y as f32 * zoom) as i32);
                    let plain = PixmapPaint::default();
                    canvas.draw_pixmap(x, y, part.as_ref(), &plain, Transform::identity(), None);
                }
            }
        }
    }
}

impl Raster {
    pub(super) fn pixels(&self) -> Pixmap {
        let rows = self.cells.len() / self.columns;
        let mut pixels =
            Pixmap::new(self.columns as u32, rows as u32).expect("a raster has a row of cells");
        for (pixel, cell) in pixels.pixels_mut().iter_mut().zip(&self.cells) {
            if let Some(Colour([red, green, blue, opacity])) = *cell {
                *pixel = ColorU8::from_rgba(red, green, blue, opacity).premultiply();
            }
        }
        pixels
    }
}

pub(super) fn png(pixels: &Pixmap) -> Vec<u8> {
    pixels.encode_png().expect("writing to memory cannot fail")
}

fn ink(Colour([red, green, blue, opacity]): Colour) -> tiny_skia::Paint<'static> {
    let mut ink = tiny_skia::Paint::default();
    ink.set_color_rgba8(red, green, blue, opacity);
    ink
}

fn draw(canvas: &mut Pixmap, shape: &Shape, paint: Paint, colour: Colour, view: Transform) {
    let Some(path) = path(shape) else { return };
    let (width, dash) = match paint {
        Paint::Fill => return canvas.fill_path(&path, &ink(colour), FillRule::Winding, view, None),
        Paint::Stroke(width) => (width as f32, None),
        Paint::Dashed(width) => (width as f32, StrokeDash::new(DASHES.to_vec(), 0.0)),
    };
    let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
    let stroke = Stroke { width, dash, line_cap, line_join, ..Stroke::default() };
    canvas.stroke_path(&path, &ink(colour), &stroke, view, None);
}

fn path(shape: &Shape) -> Option<Path> {
    let points = match shape {
        Shape::Circle((x, y), radius) => {
            return PathBuilder::from_circle(*x as f32, *y as f32, *radius as f32);
        }
        Shape::Polygon(points) | Shape::Line(points) => points,
    };
    let mut path = PathBuilder::new();
    let (&(x, y), rest) = points.split_first()?;
    path.move_to(x as f32, y as f32);
    rest.iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
    if matches!(shape, Shape::Polygon(_)) {
        path.close();
    }
    path.finish()
}
