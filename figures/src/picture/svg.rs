//! Pictures as SVG. The text has no identifiers, so any number of them can stand in one page.

use std::fmt::{Result, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{DASHES, Mark, Paint, Picture, Shape, raster};
use crate::Colour;

/// Users' text made safe for SVG and HTML, as content or inside a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in wfm_router::internal::printable(text).chars() {
        match character {
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '&' => safe.push_str("&amp;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            // XML has no way to write these two.
            '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ => safe.push(character),
        }
    }
    safe
}

impl Picture {
    /// An SVG document, which may also be put straight into an HTML page.
    pub fn to_svg(&self) -> String {
        let Self { width, height, .. } = self;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" stroke-linecap=\"round\" \
             stroke-linejoin=\"round\" font-family=\"DejaVu Sans, Verdana, sans-serif\">\n\
             <title>{}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n",
            escape(&self.title)
        );
        self.write_marks(&mut svg).expect("writing to a string cannot fail");
        svg + "</svg>\n"
    }

    fn write_marks(&self, svg: &mut String) -> Result {
        // Runs of shapes that look alike share one group, which halves the file of a large board.
        let look = |mark: &Mark| match mark {
            Mark::Shape(_, paint, colour) => Some((*paint, *colour)),
            _ => None,
        };
        for run in self.marks.chunk_by(|a, b| look(a) == look(b)) {
            if let Some((paint, colour)) = look(&run[0]) {
                writeln!(svg, "<g {}>", attributes(paint, colour))?;
            }
            run.iter().try_for_each(|mark| write_mark(svg, mark))?;
            if look(&run[0]).is_some() {
                svg.push_str("</g>\n");
            }
        }
        Ok(())
    }
}

fn write_mark(svg: &mut String, mark: &Mark) -> Result {
    match mark {
        Mark::Shape(Shape::Circle((x, y), radius), ..) => {
            let (x, y, radius) = (short(*x), short(*y), short(*radius));
            writeln!(svg, "<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>")
        }
        Mark::Shape(shape @ (Shape::Polygon(points) | Shape::Line(points)), ..) => {
            svg.push_str("<path d=\"");
            for (index, &(x, y)) in points.iter().enumerate() {
                write!(svg, "{}{} {}", if index == 0 { 'M' } else { ' ' }, short(x), short(y))?;
            }
            let closed = matches!(shape, Shape::Polygon(_)) && !points.is_empty();
            writeln!(svg, "{}\"/>", if closed { "z" } else { "" })
        }
        Mark::Text(text, (x, y), style) => writeln!(
            svg,
            "<text transform=\"translate({} {}){}\" y=\"{}\" font-size=\"{}\" \
             text-anchor=\"{}\" {}>{}</text>",
            short(*x),
            short(*y),
            if style.upright { " rotate(-90)" } else { "" },
            short(style.drop()),
            short(style.size),
            ["start", "middle", "end"][(style.before * 2.0) as usize],
            attributes(Paint::Fill, style.colour),
            escape(text)
        ),
        Mark::Raster(cells, (x0, y0), (x1, y1)) => writeln!(
            svg,
            "<image x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" preserveAspectRatio=\"none\" \
             image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\" \
             href=\"data:image/png;base64,{}\"/>",
            short(*x0),
            short(*y0),
            short(x1 - x0),
            short(y1 - y0),
            BASE64_STANDARD.encode(raster::png(&cells.pixels()))
        ),
        Mark::Inset(picture, (x, y)) => {
            let Picture { width, height, .. } = picture;
            writeln!(svg, "<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\">")?;
            picture.write_marks(svg)?;
            writeln!(svg, "</svg>")
        }
    }
}

fn attributes(paint: Paint, Colour([red, green, blue, opacity]): Colour) -> String {
    let ink = |part: &str| {
        let colour = format!("{part}=\"#{red:02x}{green:02x}{blue:02x}\"");
        match opacity {
            255 => colour,
            _ => format!("{colour} {part}-opacity=\"{}\"", short(f64::from(opacity) / 255.0)),
        }
    };
    let line = |width| format!("fill=\"none\" {} stroke-width=\"{}\"", ink("stroke"), short(width));
    match paint {
        Paint::Fill => ink("fill"),
        Paint::Stroke(width) => line(width),
        Paint::Dashed(width) => {
            format!("{} stroke-dasharray=\"{} {}\"", line(width), DASHES[0], DASHES[1])
        }
    }
}

/// A hundredth of a pixel is as fine as anyone zooms.
fn short(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}
