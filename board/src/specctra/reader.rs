//! What all parts of a file share: units, layers, shapes and warnings.

use kurbo::{Point, Rect, Vec2};
use rustc_hash::FxHashSet;
use wfm_router::input::InputError;
use wfm_router::internal::{quoted, suggest};

use super::list::{EXPORT_AGAIN, List};
use crate::{Layer, Padstack, Shape};

pub(super) type Result<T> = std::result::Result<T, InputError>;

/// The largest coordinate or size, in millimetres.
const FARTHEST: f64 = 10_000.0;
/// The most warnings that are kept.
const WARNINGS: usize = 200;
const SHAPES: [&str; 8] =
    ["circle", "circ", "rect", "rectangle", "path", "polygon", "poly", "qarc"];

/// The millimetres in the unit that a `unit` or `resolution` list names.
pub(super) fn millimetres(list: &List) -> Result<f64> {
    let units = [("inch", 25.4), ("mil", 0.0254), ("cm", 10.0), ("mm", 1.0), ("um", 0.001)];
    let name = list.need(0, "unit")?;
    let unit = units.iter().find(|(known, _)| name.eq_ignore_ascii_case(known));
    let unknown =
        || list.error(format!("unknown unit {}", quoted(name)), "use inch, mil, cm, mm or um");
    unit.map(|&(_, size)| size).ok_or_else(unknown)
}

/// The steps to a unit that a `resolution` list gives.
pub(super) fn steps(list: &List) -> Result<f64> {
    let steps = Some(list.number(1, "number of steps")?).filter(|n| (1.0..=1e9).contains(n));
    steps.ok_or_else(|| list.error("the resolution is out of range", "give 1 to 1000000000 steps"))
}

pub(super) fn is_shape(list: &List) -> bool {
    SHAPES.contains(&&*list.keyword)
}

pub(super) struct Reader {
    /// Millimetres for each 1 in the section that is being read.
    pub(super) scale: f64,
    pub(super) layers: Vec<Layer>,
    pub(super) warnings: Vec<InputError>,
    said: FxHashSet<String>,
}

impl Reader {
    pub(super) fn new(scale: f64, layers: Vec<Layer>) -> Self {
        Self { scale, layers, warnings: Vec::new(), said: FxHashSet::default() }
    }

    /// Notes a warning, unless the same was noted before.
    pub(super) fn warn(&mut self, line: usize, message: String, remedy: &str) {
        if self.warnings.len() <= WARNINGS && self.said.insert(message.clone()) {
            self.warnings.push(match self.warnings.len() {
                WARNINGS => InputError::new(line, "there are more warnings", "mend these first"),
                _ => InputError::new(line, message, remedy),
            });
        }
    }

    pub(super) fn not_honoured(&mut self, list: &List) {
        let message = format!("the rule {} is not honoured", quoted(&list.keyword));
        self.warn(list.line, message, "check the result against it in your design tool");
    }

    /// Warns of each inner list that has none of the `known` keywords.
    pub(super) fn expect_only(&mut self, list: &List, known: &[&str]) {
        let others = list.lists.iter().filter(|inner| !known.contains(&&*inner.keyword));
        others.for_each(|inner| self.not_honoured(inner));
    }

    /// Runs `read` in the unit of `section`, if it has one of its own.
    pub(super) fn within<T>(
        &mut self,
        section: &List,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.scale;
        if let Some(unit) = section.first("unit") {
            self.scale = millimetres(unit)?;
        }
        let value = read(self);
        self.scale = outer;
        value
    }

    fn length(&self, list: &List, index: usize, what: &str) -> Result<f64> {
        let length = list.number(index, what)? * self.scale;
        let message = || format!("the {what} is past the limit of {FARTHEST} mm");
        (length.abs() <= FARTHEST)
            .then_some(length)
            .ok_or_else(|| list.error(message(), "check the file's unit"))
    }

    /// A length that cannot be negative.
    pub(super) fn size(&self, list: &List, index: usize, what: &str) -> Result<f64> {
        let size = Some(self.length(list, index, what)?).filter(|&size| size >= 0.0);
        size.ok_or_else(|| list.error(format!("the {what} is negative"), "give 0 or more"))
    }

    /// The point whose x is the word at `index`. The file's y grows upwards.
    pub(super) fn point(&self, list: &List, index: usize) -> Result<Point> {
        let y = self.length(list, index + 1, "y coordinate")?;
        Ok(Point::new(self.length(list, index, "x coordinate")?, 0.0 - y))
    }

    /// The layers that a name stands for.
    pub(super) fn layers_named(&self, list: &List, name: &str) -> Result<Vec<usize>> {
        let names = || self.layers.iter().map(|layer| layer.name.as_str());
        let exact = names().position(|known| known == name);
        if let Some(layer) = exact.or_else(|| names().position(|n| n.eq_ignore_ascii_case(name))) {
            return Ok(vec![layer]);
        }
        let all = 0..self.layers.len();
        match name.to_ascii_lowercase().as_str() {
            "pcb" | "signal" | "all" => Ok(all.collect()),
            "power" => Ok(all.filter(|&layer| self.layers[layer].power).collect()),
            _ => {
                let remedy = suggest(name, &names().collect::<Vec<_>>());
                Err(list.error(format!("there is no layer {}", quoted(name)), &remedy))
            }
        }
    }

    /// The shape among the inner lists of `holder`, with its layers.
    pub(super) fn shape_in(&self, holder: &List) -> Result<(Vec<usize>, Shape)> {
        let list = holder.lists.iter().find(|list| is_shape(list)).ok_or_else(|| {
            let message =
                format!("the list {} has no shape that wfm knows", quoted(&holder.keyword));
            holder.error(message, "use circle, rect, path, polygon or qarc")
        })?;
        Ok((self.layers_named(list, list.need(0, "layer")?)?, self.shape(list)?))
    }

    pub(super) fn shape(&self, list: &List) -> Result<Shape> {
        if list.keyword.starts_with("rect") {
            let Rect { x0, y0, x1, y1 } =
                Rect::from_points(self.point(list, 1)?, self.point(list, 3)?);
            let points = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from).to_vec();
            return Ok(Shape { points, filled: true, radius: 0.0 });
        }
        let radius = self.size(list, 1, "width")? / 2.0;
        let points = (2..list.words.len()).step_by(2).map(|index| self.point(list, index));
        let points = points.collect::<Result<Vec<Point>>>()?;
        match (&*list.keyword, &points[..]) {
            ("circle" | "circ", []) => Ok(Shape::disc(Point::ZERO, radius)),
            ("circle" | "circ", &[centre]) => Ok(Shape::disc(centre, radius)),
            ("qarc", &[from, to, centre]) => {
                Ok(Shape { points: arc(from, to, centre), filled: false, radius })
            }
            ("path" | "polygon" | "poly", [_, ..]) => {
                Ok(Shape { filled: &*list.keyword != "path", points, radius })
            }
            _ => Err(list.error("this shape has the wrong number of points", EXPORT_AGAIN)),
        }
    }

    pub(super) fn padstack(&self, list: &List) -> Result<Padstack> {
        let mut shapes = Vec::new();
        for holder in list.all("shape") {
            let (layers, shape) = self.shape_in(holder)?;
            shapes.extend(layers.into_iter().map(|layer| (layer, shape.clone())));
        }
        Ok(Padstack { name: list.need(0, "name")?.into(), shapes })
    }
}

/// The shorter arc from one point to another, as chords.
fn arc(from: Point, to: Point, centre: Point) -> Vec<Point> {
    const CHORDS: u8 = 32;
    let (a, b) = (from - centre, to - centre);
    let sweep = a.cross(b).atan2(a.dot(b));
    let angles = (1..CHORDS).map(|n| a.atan2() + sweep * f64::from(n) / f64::from(CHORDS));
    let between = angles.map(|angle| centre + Vec2::from_angle(angle) * a.hypot());
    [from].into_iter().chain(between).chain([to]).collect()
}
