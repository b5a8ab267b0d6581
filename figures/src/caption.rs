//! What stands around a figure: its title above, its legend and colour scale below.

use crate::picture::{Paint, Picture, Point, Raster, Shape, Type, shorten, text_width};
use crate::{Colour, number};

const MARGIN: f64 = 12.0;
const TITLE_SIZE: f64 = 15.0;
const TEXT_SIZE: f64 = 12.0;
const ROW: f64 = 20.0;
/// Narrower figures are padded, so that a title has room.
const LEAST_WIDTH: f64 = 420.0;

/// The sample beside an entry of a legend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Swatch {
    Area,
    Line,
    Dashed,
    /// The marker of the series with this number.
    Marker(usize),
    MarkedLine(usize),
    Ring,
}

/// Series differ in marker as well as colour, so they survive a grey print.
pub(crate) fn marker(series: usize, (x, y): Point, radius: f64) -> Shape {
    let corners = |offsets: &[Point]| {
        Shape::Polygon(offsets.iter().map(|(dx, dy)| (x + dx * radius, y + dy * radius)).collect())
    };
    match series % 5 {
        0 => Shape::Circle((x, y), radius),
        1 => Shape::square((x, y), 0.9 * radius),
        2 => corners(&[(0.0, -1.3), (1.2, 0.9), (-1.2, 0.9)]),
        3 => corners(&[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)]),
        _ => corners(&[(0.0, 1.3), (1.2, -0.9), (-1.2, -0.9)]),
    }
}

/// What the viridis scale stands for.
#[derive(Clone, Debug)]
pub(crate) struct ColourScale {
    pub(crate) label: String,
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) opacity: f64,
}

impl ColourScale {
    pub(crate) fn colour(&self, value: f64) -> Colour {
        Colour::scale((value - self.low) / (self.high - self.low)).faded(self.opacity)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Caption {
    pub(crate) title: String,
    pub(crate) keys: Vec<(Swatch, Colour, String)>,
    pub(crate) scale: Option<ColourScale>,
}

impl Caption {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds an entry to the legend, unless it has no text or is there already.
    pub(crate) fn key(&mut self, swatch: Swatch, colour: Colour, text: impl Into<String>) {
        let key = (swatch, colour, text.into());
        if !key.2.is_empty() && !self.keys.contains(&key) {
            self.keys.push(key);
        }
    }

    pub(crate) fn around(&self, figure: Picture) -> Picture {
        let room = figure.width.max(LEAST_WIDTH);
        let lines = wrap(&self.title, room);
        let top = MARGIN + ROW * lines.len() as f64;
        let mut picture = Picture::new(room + 2.0 * MARGIN, 0.0);
        picture.title.clone_from(&self.title);
        for (row, line) in lines.iter().enumerate() {
            picture.text(line, (MARGIN, MARGIN + ROW * (row as f64 + 0.4)), Type::left(TITLE_SIZE));
        }
        let mut bottom = top + figure.height;
        picture.inset(figure, (MARGIN, top));
        let mut left = room;
        for (swatch, colour, text) in &self.keys {
            let text = shorten(text, TEXT_SIZE, room - 30.0);
            let width = 30.0 + text_width(&text, TEXT_SIZE);
            if left + width > room {
                (left, bottom) = (0.0, bottom + ROW);
            }
            let (x, y) = (MARGIN + left, bottom - ROW / 2.0);
            draw_swatch(&mut picture, *swatch, *colour, (x + 12.0, y));
            picture.text(&text, (x + 30.0, y), Type::left(TEXT_SIZE));
            left += width + 18.0;
        }
        if let Some(scale) = &self.scale {
            draw_scale(&mut picture, scale, bottom + 6.0);
            bottom += 2.0 * ROW;
        }
        picture.height = bottom + MARGIN;
        picture
    }
}

/// At most three lines that fit in `room` pixels.
fn wrap(title: &str, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in title.split(' ').filter(|word| !word.is_empty()) {
        let last = lines.len() == 3;
        match lines.last_mut() {
            Some(line) if last || text_width(&format!("{line} {word}"), TITLE_SIZE) <= room => {
                *line = format!("{line} {word}");
            }
            _ => lines.push(word.into()),
        }
    }
    lines.iter().map(|line| shorten(line, TITLE_SIZE, room)).collect()
}

fn draw_swatch(picture: &mut Picture, swatch: Swatch, colour: Colour, (x, y): Point) {
    let line = Shape::Line(vec![(x - 12.0, y), (x + 12.0, y)]);
    match swatch {
        Swatch::Area => picture.shape(Shape::square((x, y), 6.0), Paint::Fill, colour),
        Swatch::Line => picture.shape(line, Paint::Stroke(2.5), colour),
        Swatch::Dashed => picture.shape(line, Paint::Dashed(1.5), colour),
        Swatch::Ring => picture.shape(Shape::Circle((x, y), 4.0), Paint::Stroke(1.5), colour),
        Swatch::Marker(series) => picture.shape(marker(series, (x, y), 4.0), Paint::Fill, colour),
        Swatch::MarkedLine(series) => {
            draw_swatch(picture, Swatch::Line, colour, (x, y));
            draw_swatch(picture, Swatch::Marker(series), colour, (x, y));
        }
    }
}

fn draw_scale(picture: &mut Picture, scale: &ColourScale, top: f64) {
    const LENGTH: f64 = 200.0;
    let value = |share: f64| scale.low + share * (scale.high - scale.low);
    let cells = (0..100).map(|step| Some(scale.colour(value(f64::from(step) / 99.0)))).collect();
    let right = MARGIN + LENGTH;
    picture.raster(Raster { columns: 100, cells }, (MARGIN, top), (right, top + 14.0));
    for share in [0.0, 0.5, 1.0] {
        let style = Type { before: share, ..Type::left(TEXT_SIZE) };
        picture.text(&number(value(share)), (MARGIN + share * LENGTH, top + 25.0), style);
    }
    let label = shorten(&scale.label, TEXT_SIZE, picture.width - right - 2.0 * MARGIN);
    picture.text(&label, (right + 10.0, top + 7.0), Type::left(TEXT_SIZE));
}
