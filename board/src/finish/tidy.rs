//! Pulling tracks tight, centring them on pads, cutting their corners and widening their necks.
//!
//! Each change is tried against the exact shapes of everything else. The ends of a track stay
//! where they are, or move within their pad, so no connection is lost.

use std::ops::Range;

use kurbo::Point;
use rustc_hash::FxHashMap;

use super::Finish;
use super::line::{TINY, knees, straighten, turn, ugliness};
use crate::copper::{Copper, Item, Thing, only};
use crate::rule::Kind;
use crate::{Board, Shape, Track, Wiring};

/// The most corners that one shortcut replaces.
const LOOK_AHEAD: usize = 24;
const PASSES: usize = 3;

/// Tidies the tracks of `wiring` from the one at `first` on.
pub(super) fn tidy(board: &Board, wiring: &mut Wiring, first: usize, style: &Finish) {
    let tracks = wiring.tracks.split_off(first);
    let mut tidier =
        Tidier { copper: Copper::for_routing(board, wiring), style, first, tracks: Vec::new() };
    tracks.into_iter().for_each(|track| tidier.add(track));
    tidier.merge();
    tidier.each(Tidier::drop_if_hidden);
    tidier.each(Tidier::centre_ends);
    for _ in 0..PASSES {
        tidier.each(Tidier::pull_tight);
    }
    tidier.each(Tidier::widen);
    tidier.merge();
    tidier.each(Tidier::pull_tight);
    tidier.each(Tidier::cut_corners);
    tidier.each(Tidier::drop_if_hidden);
    tidier.each(Tidier::drop_jogs);
    let tracks = tidier.tracks.into_iter().map(|(track, _)| track);
    wiring.tracks.extend(tracks.filter(|track| track.points.len() > 1));
}

struct Tidier<'a> {
    copper: Copper<'a>,
    style: &'a Finish<'a>,
    first: usize,
    /// Each with the places of its items. One of a single point is gone.
    tracks: Vec<(Track, Range<usize>)>,
}

impl Tidier<'_> {
    fn add(&mut self, track: Track) {
        self.tracks.push((track.clone(), 0..0));
        self.set(self.tracks.len() - 1, track);
    }

    fn set(&mut self, index: usize, track: Track) {
        self.copper.remove(self.tracks[index].1.clone());
        let items = Item::of_track(self.first + index, &track);
        let places = self.copper.add(items.into_iter().filter(|_| track.points.len() > 1));
        self.tracks[index] = (track, places);
    }

    fn each(&mut self, change: fn(&mut Self, usize, &mut Track)) {
        for index in 0..self.tracks.len() {
            let mut track = self.tracks[index].0.clone();
            if track.points.len() > 1 {
                change(self, index, &mut track);
                if track != self.tracks[index].0 {
                    self.set(index, track);
                }
            }
        }
    }

    fn item(&self, index: usize, track: &Track, shape: Shape) -> Item {
        let (thing, layers) = (Thing::Track(self.first + index), only(track.layer));
        Item { thing, kind: Kind::Track, net: track.net, layers, shape }
    }

    /// Whether `track` may run along `points`.
    fn allows(&self, track: &Track, points: &[Point]) -> bool {
        points.windows(2).all(|pair| {
            let item = self.item(0, track, Shape::stroke(pair[0], pair[1], track.width / 2.0));
            let mut near = self.copper.near(item.shape.bounds(), self.style.edge);
            let by_edge = |other: &Item| {
                other.kind == Kind::Edge && item.shape.gap(&other.shape).0 < self.style.edge
            };
            let strays = |corridor: &Shape| {
                (0..=8)
                    .any(|n| corridor.distance_to(pair[0].lerp(pair[1], f64::from(n) / 8.0)) > 0.0)
            };
            self.copper.allows(&item)
                && !near.any(|(_, other)| by_edge(other))
                && !self.style.corridor.is_some_and(strays)
        })
    }

    /// What of its own net lies at a point of a track.
    fn at(&self, index: usize, track: &Track, point: Point) -> Vec<&Item> {
        self.copper.touching(&self.item(index, track, Shape::disc(point, TINY))).collect()
    }

    /// Joins tracks of one width that meet end to end, with nothing else there.
    fn merge(&mut self) {
        let key = |track: &Track, end: Point| {
            (track.net, track.layer, (end.x / TINY).round() as i64, (end.y / TINY).round() as i64)
        };
        let mut meetings: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, (track, _)) in self.tracks.iter().enumerate() {
            for end in track.ends().into_iter().filter(|_| track.points.len() > 1) {
                meetings.entry(key(track, end)).or_default().push(index);
            }
        }
        let mut heirs: Vec<usize> = (0..self.tracks.len()).collect();
        let mut pairs: Vec<_> = meetings.into_iter().filter(|(_, met)| met.len() == 2).collect();
        pairs.sort_unstable();
        for (place, met) in pairs {
            let heir = |&(mut index): &usize| {
                while heirs[index] != index {
                    index = heirs[index];
                }
                index
            };
            let (a, b) = (heir(&met[0]), heir(&met[1]));
            let [mut joined, mut rest] = [a, b].map(|index| self.tracks[index].0.clone());
            if key(&joined, joined.points[0]) == place {
                joined.points.reverse();
            }
            if key(&rest, rest.points[0]) != place {
                rest.points.reverse();
            }
            let is_ours = |item: &&Item| matches!(item.thing, Thing::Track(n) if n >= self.first);
            let meeting = self.item(a, &joined, Shape::disc(rest.points[0], joined.width / 2.0));
            let stub_ends_on = |item: &Item| {
                let mut far_ends = [joined.points[0], rest.ends()[1]].into_iter();
                item.kind != Kind::Via && far_ends.any(|end| item.shape.distance_to(end) <= 0.0)
            };
            let alone =
                self.copper.touching(&meeting).all(|item| is_ours(&item) || stub_ends_on(item));
            if a != b && joined.width == rest.width && alone {
                joined.points.extend(rest.points.drain(1..));
                straighten(&mut joined.points);
                heirs[b] = a;
                self.set(a, joined);
                self.set(b, rest);
            }
        }
    }

    /// Whether one pad of the track's net holds all of a chain of points.
    fn in_one_pad(&self, index: usize, track: &Track, points: &[Point]) -> bool {
        let along =
            |pair: &[Point]| [0.25, 0.5, 0.75, 1.0].map(|share| pair[0].lerp(pair[1], share));
        self.at(index, track, points[0]).iter().any(|item| {
            matches!(item.thing, Thing::Pad(_))
                && points
                    .windows(2)
                    .flat_map(along)
                    .all(|point| item.shape.distance_to(point) <= 0.0)
        })
    }

    /// Removes a track that lies within a pad: the pad connects whatever it met.
    fn drop_if_hidden(&mut self, index: usize, track: &mut Track) {
        let pads = |end| {
            self.at(index, track, end).iter().filter(|i| matches!(i.thing, Thing::Pad(_))).count()
        };
        if self.in_one_pad(index, track, &track.points) && track.ends().map(pads) == [1, 1] {
            track.points.truncate(1);
        }
    }

    /// Ends a track just beside a pad's centre, instead of at it by a bend that is too small to see.
    fn drop_jogs(&mut self, index: usize, track: &mut Track) {
        for _ in 0..2 {
            track.points.reverse();
            while let [.., _, knee, end] = track.points[..]
                && knee.distance(end) < track.width / 2.0
                && self.in_one_pad(index, track, &[knee, end])
            {
                track.points.pop();
            }
        }
    }

    /// Leads each end that lies in a pad to the pad's centre.
    fn centre_ends(&mut self, index: usize, track: &mut Track) {
        for _ in 0..2 {
            track.points.reverse();
            let there = self.at(index, track, track.points[0]);
            let pads = there.iter().filter_map(|item| match item.thing {
                Thing::Pad(pad) => Some(self.copper.board.pads[pad].centre),
                _ => None,
            });
            // An end in two pads may be what holds them together.
            let &[centre] = &pads.collect::<Vec<_>>()[..] else { continue };
            let unit = self.copper.board.rule_of(track.net).pitch();
            let ways = (0..track.points.len().min(LOOK_AHEAD)).flat_map(|to| {
                knees(centre, track.points[to]).map(|knee| (to, [centre, knee, track.points[to]]))
            });
            let legal = ways.filter(|(_, way)| self.allows(track, way)).map(|(to, way)| {
                let mut points = [&way[..2], &track.points[to..]].concat();
                straighten(&mut points);
                points
            });
            let best = legal.min_by(|a, b| ugliness(a, unit).total_cmp(&ugliness(b, unit)));
            if let Some(points) = best.filter(|points| points.len() > 1) {
                track.points = points;
            }
        }
    }

    /// The directions in which other tracks leave the ends of this one, outside pads.
    fn branches(&self, index: usize, track: &Track) -> [Vec<Point>; 2] {
        track.ends().map(|end| {
            let there = self.at(index, track, end);
            let in_pad = there.iter().any(|item| matches!(item.thing, Thing::Pad(_)));
            let tracks = there.iter().filter(|item| item.kind == Kind::Track && !in_pad);
            let from_here =
                tracks.filter(|item| item.shape.points.iter().any(|p| p.distance(end) < TINY));
            from_here
                .flat_map(|item| item.shape.points.clone())
                .filter(|p| p.distance(end) > TINY)
                .collect()
        })
    }

    /// Replaces runs of corners by a straight and a diagonal segment, the longest runs first.
    fn pull_tight(&mut self, index: usize, track: &mut Track) {
        let unit = self.copper.board.rule_of(track.net).pitch();
        let [before, after] = self.branches(index, track);
        let score = |points: &[Point]| {
            let last = points.len() - 1;
            let starts = before.iter().map(|&other| turn(other, points[0], points[1]));
            let ends = after.iter().map(|&other| turn(points[last - 1], points[last], other));
            let acute = starts.chain(ends).filter(|&cosine| cosine < -0.1).count();
            ugliness(points, unit) + 3.0 * unit * acute as f64
        };
        let mut from = 0;
        while from + 2 < track.points.len() {
            let (points, now) = (&track.points, score(&track.points));
            let targets = (from + 2..points.len().min(from + LOOK_AHEAD)).rev();
            let ways =
                targets.flat_map(|to| knees(points[from], points[to]).map(|knee| (to, knee)));
            let better = ways.into_iter().find_map(|(to, knee)| {
                let mut new = [&points[..=from], &[knee], &points[to..]].concat();
                straighten(&mut new);
                let gains = new.len() > 1 && score(&new) < now - TINY;
                (gains && self.allows(track, &[points[from], knee, points[to]])).then_some(new)
            });
            match better {
                Some(points) => (track.points, from) = (points, from.saturating_sub(1)),
                None => from += 1,
            }
        }
    }

    /// Cuts each right angle by the longest diagonal that fits.
    fn cut_corners(&mut self, _: usize, track: &mut Track) {
        for at in (1..track.points.len() - 1).rev() {
            let [a, b, c] = [at - 1, at, at + 1].map(|n| track.points[n]);
            if turn(a, b, c) < 0.1 {
                let longest = 0.999 * a.distance(b).min(b.distance(c));
                let sizes = (0..8).map(|n| longest / f64::from(1 << n));
                let mut cuts = sizes.map(|size| [a, c].map(|to| b + (to - b).normalize() * size));
                if let Some(cut) = cuts.find(|cut| self.allows(track, cut)) {
                    track.points.splice(at..=at, cut);
                }
            }
        }
    }

    /// Gives a neck its net's full width, from its wide end for as far as there is room.
    fn widen(&mut self, index: usize, track: &mut Track) {
        let rule = self.copper.board.rule_of(track.net);
        let mut wide = Track { width: rule.width, ..track.clone() };
        if track.width >= rule.width {
            return;
        } else if self.allows(&wide, &track.points) {
            return *track = wide;
        }
        for _ in 0..2 {
            track.points.reverse();
            let there = self.at(index, track, track.points[0]);
            if !there
                .iter()
                .any(|item| item.kind == Kind::Via || item.shape.radius > track.width / 2.0)
            {
                continue;
            }
            let points = &track.points;
            let Some(tight) = points.windows(2).position(|pair| !self.allows(&wide, pair)) else {
                return;
            };
            let along =
                (1..16).rev().map(|n| points[tight].lerp(points[tight + 1], f64::from(n) / 16.0));
            let end = along.into_iter().find(|&end| self.allows(&wide, &[points[tight], end]));
            wide.points = points[..=tight].iter().copied().chain(end).collect();
            if wide.length() > rule.width / 2.0 {
                track.points.splice(..=tight, [wide.ends()[1]]);
                self.add(wide.clone());
            }
        }
    }
}
