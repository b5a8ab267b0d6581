//! Chains of corners whose segments run at multiples of 45°.

use kurbo::{Point, Vec2};

/// Lengths below this are none, in millimetres.
pub(super) const TINY: f64 = 1e-6;

/// Drops repeated corners, those inside a straight run, and spikes that double back.
pub(super) fn straighten(points: &mut Vec<Point>) {
    let mut kept: Vec<Point> = Vec::new();
    for &point in points.iter() {
        while let [.., a, b] = kept[..]
            && (b - a).normalize().cross(point - b).abs() < TINY
        {
            kept.pop();
        }
        if kept.last().is_none_or(|last| last.distance(point) >= TINY) {
            kept.push(point);
        }
    }
    *points = kept;
}

/// The corners of the two shortest ways between two points: straight first, and diagonal first.
pub(crate) fn knees(from: Point, to: Point) -> [Point; 2] {
    let Vec2 { x, y } = to - from;
    let diagonal = Vec2::new(x.signum(), y.signum()) * x.abs().min(y.abs());
    [to - diagonal, from + diagonal]
}

/// The cosine of the turn at `b`.
pub(super) fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b - a).normalize().dot((c - b).normalize())
}

/// How little a designer would like a straightened chain, as a length. `unit` is a track pitch.
pub(super) fn ugliness(points: &[Point], unit: f64) -> f64 {
    let corners = points.windows(3).map(|p| match turn(p[0], p[1], p[2]) {
        0.5.. => 0.3,
        -0.1.. => 0.9,
        _ => 6.0,
    });
    let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    length + unit * corners.sum::<f64>()
}
