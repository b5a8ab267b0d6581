//! Lines and points between two axes.

use crate::axis::Plane;
use crate::caption::{Caption, Swatch, marker};
use crate::picture::{Paint, Picture, Point, Shape};
use crate::{Axis, Colour};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Look {
    Line,
    Reference,
    Points,
    MarkedLine,
}

/// Pairs of values with a name for the legend. An empty name gives no entry.
#[derive(Clone, Debug)]
pub struct Series {
    name: String,
    look: Look,
    points: Vec<Point>,
    spreads: Vec<f64>,
    colour: Option<Colour>,
}

impl Series {
    fn new(name: impl Into<String>, look: Look, points: impl IntoIterator<Item = Point>) -> Self {
        let points = points.into_iter().collect();
        Self { name: name.into(), look, points, spreads: Vec::new(), colour: None }
    }

    /// A solid line.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name, Look::Line, points)
    }

    /// A dashed line, for a bound, a fit or a published value. It is grey unless coloured.
    pub fn reference(
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self::new(name, Look::Reference, points)
    }

    /// Separate points.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name, Look::Points, points)
    }

    /// Points joined by a line.
    pub fn joined(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name, Look::MarkedLine, points)
    }

    /// Adds a bar that reaches so far above and below each point.
    #[must_use]
    pub fn spread(self, spreads: impl IntoIterator<Item = f64>) -> Self {
        Self { spreads: spreads.into_iter().collect(), ..self }
    }

    /// Gives it this colour instead of the next of the palette.
    #[must_use]
    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour: Some(colour), ..self }
    }

    fn bars(&self) -> impl Iterator<Item = [Point; 2]> {
        let spreads = self.points.iter().zip(&self.spreads).filter(|(_, spread)| **spread > 0.0);
        spreads.map(|(&(x, y), spread)| [(x, y - spread), (x, y + spread)])
    }

    fn draw(&self, plane: &mut Plane, number: usize, colour: Colour) {
        let shown = self.points.iter().filter(|&&point| plane.shows(point));
        let places: Vec<Point> = shown.map(|&point| plane.at(point)).collect();
        for bar in self.bars() {
            if bar.iter().all(|&end| plane.shows(end)) {
                let [(x, low), (_, high)] = bar.map(|end| plane.at(end));
                let cap = |y| [(x, y), (x - 3.0, y), (x + 3.0, y), (x, y)];
                let line = Shape::Line([cap(low), cap(high)].concat());
                plane.area.shape(line, Paint::Stroke(1.0), colour);
            }
        }
        if matches!(self.look, Look::Points | Look::MarkedLine) {
            let crowded = places.len() > 150;
            let (radius, ink) = if crowded { (2.2, colour.faded(0.55)) } else { (3.8, colour) };
            for &place in &places {
                plane.area.shape(marker(number, place, radius), Paint::Fill, ink);
            }
        }
        match self.look {
            Look::Points => {}
            Look::Reference => plane.area.shape(Shape::Line(places), Paint::Dashed(1.5), colour),
            _ => plane.area.shape(Shape::Line(places), Paint::Stroke(2.0), colour),
        }
    }
}

/// A plot of any number of series.
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Chart {
    /// An empty chart.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    /// Adds a series on top of the earlier ones.
    #[must_use]
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds several series.
    #[must_use]
    pub fn with_all(self, series: impl IntoIterator<Item = Series>) -> Self {
        series.into_iter().fold(self, Self::with)
    }

    /// Draws it.
    pub fn picture(self) -> Picture {
        let points = || {
            let all = self.series.iter();
            all.flat_map(|series| series.points.iter().copied().chain(series.bars().flatten()))
        };
        let x = self.x.fitted(points().map(|point| point.0));
        let y = self.y.fitted(points().map(|point| point.1));
        let mut plane = Plane::new(x, y, 600.0, 340.0);
        let mut caption = Caption::new(self.title);
        let mut number = 0;
        for series in &self.series {
            let (swatch, colour) = match series.look {
                Look::Reference => (Swatch::Dashed, Colour::GREY),
                Look::Line => (Swatch::Line, Colour::nth(number)),
                Look::Points => (Swatch::Marker(number), Colour::nth(number)),
                Look::MarkedLine => (Swatch::MarkedLine(number), Colour::nth(number)),
            };
            let colour = series.colour.unwrap_or(colour);
            series.draw(&mut plane, number, colour);
            caption.key(swatch, colour, &series.name);
            number += usize::from(series.look != Look::Reference);
        }
        caption.around(plane.framed(true))
    }
}
