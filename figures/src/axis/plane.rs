//! A pair of axes, whose frame, grid and ticks `plotters` draws.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::prelude::{BLACK, ChartBuilder, Color, IntoDrawingArea, TRANSPARENT};

use super::backend::Backend;
use super::{Axis, Scale, TICK_SIZE};
use crate::picture::{Picture, Point, Type, shorten, text_width};

const LABEL_SIZE: f64 = 13.0;

/// An axis as `plotters` sees it.
struct Ruler<'a>(&'a Axis);

impl Ranged for Ruler<'_> {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.0.share(*value) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.0.tick_values(hint.bold_points().max(1))
    }

    fn range(&self) -> Range<f64> {
        self.0.range()
    }
}

impl ValueFormatter<f64> for Ruler<'_> {
    fn format_ext(&self, value: &f64) -> String {
        self.0.tick_text(*value)
    }
}

/// A rectangle for data between two axes.
pub(crate) struct Plane {
    x: Axis,
    y: Axis,
    /// Marks are made here, and cut off at the axes.
    pub(crate) area: Picture,
}

impl Plane {
    /// Both axes must have their ends.
    pub(crate) fn new(x: Axis, y: Axis, width: f64, height: f64) -> Self {
        Self { x, y, area: Picture::new(width, height) }
    }

    pub(crate) fn shows(&self, (x, y): Point) -> bool {
        self.x.shows(x) && self.y.shows(y)
    }

    /// The place in `area` of a pair of values.
    pub(crate) fn at(&self, (x, y): Point) -> Point {
        (self.x.share(x) * self.area.width, (1.0 - self.y.share(y)) * self.area.height)
    }

    /// The area with its axes around it, and grid lines behind it if asked.
    pub(crate) fn framed(self, grid: bool) -> Picture {
        let Self { x, y, area } = self;
        let row_pitch = if matches!(y.scale, Scale::Names(_)) { 15.0 } else { 40.0 };
        let rows = ((area.height / row_pitch) as usize).max(2);
        let columns = ((area.width / (x.widest_tick(12) + 14.0).max(44.0)) as usize).max(2);
        let label_room = |axis: &Axis| if axis.label.is_empty() { 0.0 } else { 24.0 };
        let left = (y.widest_tick(rows) + 14.0 + label_room(&y)).ceil();
        // The label of a narrow area starts under it, and runs on past its right edge.
        let overhang = (text_width(&x.label, LABEL_SIZE).min(400.0) - area.width).max(0.0).ceil();
        let (top, right, bottom) = (10.0, 24.0 + overhang, 26.0 + label_room(&x));
        let mut picture = Picture::new(left + area.width + right, top + area.height + bottom);
        {
            let root = Backend(&mut picture).into_drawing_area();
            let mut builder = ChartBuilder::on(&root);
            builder.margin_top(top).margin_right(right);
            builder.x_label_area_size(bottom).y_label_area_size(left);
            let mut chart = builder.build_cartesian_2d(Ruler(&x), Ruler(&y)).expect(NO_FAULT);
            chart
                .configure_mesh()
                .x_labels(columns)
                .y_labels(rows)
                .light_line_style(TRANSPARENT)
                .bold_line_style(BLACK.mix(if grid { 0.1 } else { 0.0 }))
                .label_style(("sans-serif", TICK_SIZE))
                .draw()
                .expect(NO_FAULT);
        }
        let style = Type::centred(LABEL_SIZE);
        let label = |axis: &Axis, room: f64| shorten(&axis.label, LABEL_SIZE, room);
        let (across, down) = (left + (area.width + overhang) / 2.0, top + area.height / 2.0);
        picture.text(&label(&x, picture.width), (across, picture.height - 12.0), style);
        picture.text(&label(&y, picture.height), (10.0, down), Type { upright: true, ..style });
        picture.inset(area, (left, top));
        picture
    }
}

const NO_FAULT: &str = "drawing into a picture cannot fail";
