//! Horizontal bars, each a stack of parts.

use crate::axis::Plane;
use crate::caption::{Caption, Swatch};
use crate::picture::{Paint, Picture, Shape, Type, text_width};
use crate::{Axis, Colour, number};

/// Named bars whose parts add up, each with its total written at the end.
#[derive(Clone, Debug)]
pub struct Bars {
    title: String,
    label: String,
    parts: Vec<String>,
    bars: Vec<(String, Vec<f64>)>,
}

impl Bars {
    /// No bars yet. `label` names the quantity and its unit, and `parts` the parts of each bar.
    pub fn new(title: impl Into<String>, label: impl Into<String>, parts: &[&str]) -> Self {
        let parts = parts.iter().map(|&part| part.into()).collect();
        Self { title: title.into(), label: label.into(), parts, bars: Vec::new() }
    }

    /// Adds a bar below the others, with one value for each part.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let usable = |value: f64| if value.is_finite() { value.max(0.0) } else { 0.0 };
        self.bars.push((name.into(), values.into_iter().map(usable).collect()));
        self
    }

    /// Draws it.
    pub fn picture(self) -> Picture {
        let totals = || self.bars.iter().map(|(_, values)| values.iter().sum::<f64>());
        let x = Axis::linear(self.label).fitted(totals().map(|total| total * 1.08));
        let y = Axis::names("", self.bars.iter().map(|(name, _)| name.clone()).collect());
        let height = (26.0 * self.bars.len() as f64).clamp(52.0, 1200.0);
        let labelled = height >= 15.0 * self.bars.len() as f64;
        let mut plane = Plane::new(x, y.reversed(), 540.0, height);
        for (row, (_, values)) in self.bars.iter().enumerate() {
            let (row, mut total) = (row as f64, 0.0);
            for (part, &value) in values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
                let (from, to) =
                    (plane.at((total, row - 0.36)), plane.at((total + value, row + 0.36)));
                plane.area.shape(Shape::rectangle(from, to), Paint::Fill, Colour::nth(part));
                let text = number(value);
                if labelled && values.len() > 1 && text_width(&text, 11.0) + 8.0 < to.0 - from.0 {
                    let style =
                        Type { colour: Colour::nth(part).contrasting(), ..Type::centred(11.0) };
                    plane.area.text(&text, plane.at((total + value / 2.0, row)), style);
                }
                total += value;
            }
            if labelled {
                let (x, y) = plane.at((total, row));
                plane.area.text(&number(total), (x + 5.0, y), Type::left(12.0));
            }
        }
        let mut caption = Caption::new(self.title);
        for (part, name) in self.parts.into_iter().enumerate() {
            caption.key(Swatch::Area, Colour::nth(part), name);
        }
        caption.around(plane.framed(true))
    }
}
