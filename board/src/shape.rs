//! Plane geometry, in millimetres with y growing downwards.

use kurbo::{Affine, Line, ParamCurveNearest, Point, Rect};

/// All points within `radius` of a core: a point, a chain of segments, or a filled polygon.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Shape {
    /// The corners of the core, at least one.
    pub points: Vec<Point>,
    /// Whether the core is a polygon, whose last corner joins its first.
    pub filled: bool,
    /// How far the shape reaches beyond its core.
    pub radius: f64,
}

impl Shape {
    pub(crate) fn disc(centre: Point, radius: f64) -> Self {
        Self { points: vec![centre], filled: false, radius }
    }

    pub(crate) fn stroke(from: Point, to: Point, radius: f64) -> Self {
        Self { points: vec![from, to], filled: false, radius }
    }

    /// The shape after a motion that keeps lengths.
    pub(crate) fn moved(&self, motion: Affine) -> Self {
        Self { points: self.points.iter().map(|&point| motion * point).collect(), ..*self }
    }

    /// The smallest upright rectangle around it.
    pub fn bounds(&self) -> Rect {
        bounds(&self.points).inflate(self.radius, self.radius)
    }

    /// The segments of the core. A point is one of no length.
    pub(crate) fn edges(&self) -> impl Iterator<Item = Line> + '_ {
        let closing = (self.filled || self.points.len() == 1)
            .then(|| Line::new(self.points[self.points.len() - 1], self.points[0]));
        self.points.windows(2).map(|pair| Line::new(pair[0], pair[1])).chain(closing)
    }

    fn fills(&self, point: Point) -> bool {
        self.filled && encloses(&self.points, point)
    }

    /// The distance from its edge to `point`: 0 or less inside.
    pub(crate) fn distance_to(&self, point: Point) -> f64 {
        if self.fills(point) {
            return -self.radius;
        }
        let squares = self.edges().map(|edge| square_distance(edge, point));
        squares.fold(f64::INFINITY, f64::min).sqrt() - self.radius
    }

    /// The gap between two shapes, which is 0 or less if they touch, and a point of this one's
    /// core at which it is least.
    pub(crate) fn gap(&self, other: &Self) -> (f64, Point) {
        let (square, at) = if other.fills(self.points[0]) {
            (0.0, self.points[0])
        } else if self.fills(other.points[0]) {
            (0.0, other.points[0])
        } else {
            let pairs = self.edges().flat_map(|a| other.edges().map(move |b| approach(a, b)));
            pairs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a shape has an edge")
        };
        (square.sqrt() - self.radius - other.radius, at)
    }
}

/// The smallest upright rectangle around some points, of which there is at least one.
pub(crate) fn bounds(points: &[Point]) -> Rect {
    points.iter().fold(Rect::from_points(points[0], points[0]), |all, &point| all.union_pt(point))
}

/// The x at which the edges of a ring cross the row `y`, in no order.
pub(crate) fn crossings(ring: &[Point], y: f64) -> impl Iterator<Item = f64> + '_ {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    let across = edges.filter(move |(a, b)| (a.y > y) != (b.y > y));
    across.map(move |(a, b)| a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x))
}

/// Whether `point` is inside a ring, by the even-odd rule.
pub(crate) fn encloses(ring: &[Point], point: Point) -> bool {
    crossings(ring, point.y).filter(|&x| x > point.x).count() % 2 == 1
}

fn square_distance(line: Line, point: Point) -> f64 {
    line.nearest(point, 0.0).distance_sq
}

/// The point of `line` that is nearest to `point`.
pub(crate) fn foot(line: Line, point: Point) -> Point {
    line.p0.lerp(line.p1, line.nearest(point, 0.0).t)
}

/// The square of the distance between two segments, and the point of `a` that has it.
fn approach(a: Line, b: Line) -> (f64, Point) {
    let side = |line: Line, point: Point| (line.p1 - line.p0).cross(point - line.p0);
    let (from, to) = (side(b, a.p0), side(b, a.p1));
    let ends = [a.p0, a.p1, foot(a, b.p0), foot(a, b.p1)];
    // The crossing is measured like any other point, so that rounding between segments that are
    // almost in line cannot invent a contact.
    let crossing = (from * to < 0.0).then(|| a.p0.lerp(a.p1, from / (from - to)));
    let measured = ends.into_iter().chain(crossing).map(|at| (square_distance(b, at), at));
    measured.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are four ends")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_agree_with_dense_sampling() {
        let mut rng = fastrand::Rng::with_seed(3);
        for case in 0..300 {
            let mut point = || Point::new(rng.i32(0..9).into(), rng.i32(0..9).into());
            let track = Shape::stroke(point(), point(), 0.25);
            let points = (0..1 + case % 3).map(|_| point()).collect();
            let other = Shape { points, filled: case % 3 == 2, radius: 0.5 };
            let samples = (0..=2000).map(|n| track.points[0].lerp(track.points[1], n as f64 / 2e3));
            let sampled = samples.map(|at| other.distance_to(at)).fold(f64::MAX, f64::min) - 0.25;
            assert!((track.gap(&other).0 - sampled).abs() < 0.004, "{track:?} {other:?}");
        }
    }
}
