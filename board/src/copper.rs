//! Everything on a board that takes room, in a spatial index.

use kurbo::{Affine, Point, Rect};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use wfm_router::internal::{printable, quoted};
use wfm_router::{LayerSet, NetId};

use crate::rule::Kind;
use crate::{Board, Shape, Track, Via, Wiring};

/// A thing on the board, by its place in the list of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Thing {
    Pad(usize),
    Track(usize),
    Via(usize),
    Keepout(usize),
    Edge,
    ScrewHead(usize),
}

impl Thing {
    pub(crate) fn describe(self, board: &Board, wiring: &Wiring) -> String {
        match self {
            Self::Pad(pad) => {
                let pad = &board.pads[pad];
                format!("pad {} ({})", printable(&pad.name), board.net_name(pad.net))
            }
            Self::Track(track) => {
                format!("a track of {}", board.net_name(wiring.tracks[track].net))
            }
            Self::Via(via) => format!("a via of {}", board.net_name(wiring.vias[via].net)),
            Self::Keepout(keepout) => match board.keepouts[keepout].name.as_str() {
                "" => "a keep-out".into(),
                name => format!("the keep-out of {}", quoted(name)),
            },
            Self::ScrewHead(head) => {
                format!("the room for a screw at {}", quoted(&board.screw_heads[head].name))
            }
            Self::Edge => "the edge of the board".into(),
        }
    }
}

/// One shape of a thing. A track has one for each segment.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) thing: Thing,
    pub(crate) kind: Kind,
    pub(crate) net: Option<NetId>,
    pub(crate) layers: LayerSet,
    pub(crate) shape: Shape,
}

pub(crate) fn only(layer: usize) -> LayerSet {
    [layer as i32].into_iter().collect()
}

impl Item {
    pub(crate) fn of_track(index: usize, track: &Track) -> Vec<Self> {
        let (radius, filled) = (track.width / 2.0, track.filled);
        let whole = Shape { points: track.points.clone(), filled, radius };
        let shapes = match filled {
            true => vec![whole],
            false => whole.edges().map(|edge| Shape::stroke(edge.p0, edge.p1, radius)).collect(),
        };
        let (thing, layers) = (Thing::Track(index), only(track.layer));
        let item = |shape| Self { thing, kind: Kind::Track, net: track.net, layers, shape };
        shapes.into_iter().map(item).collect()
    }

    /// A via counts as its largest shape on every layer that it passes.
    pub(crate) fn of_via(index: usize, via: &Via, wiring: &Wiring) -> Self {
        let padstack = &wiring.padstacks[via.padstack];
        let shape = match &padstack.shapes[..] {
            [(_, first), rest @ ..] if rest.iter().all(|(_, shape)| shape == first) => {
                first.moved(Affine::translate(via.at.to_vec2()))
            }
            _ => Shape::disc(via.at, padstack.radius()),
        };
        let layers = padstack.span().map(|layer| layer as i32).collect();
        Self { thing: Thing::Via(index), kind: Kind::Via, net: via.net, layers, shape }
    }

    pub(crate) fn shares_a_layer(&self, other: &Self) -> bool {
        self.layers.and(other.layers) != LayerSet::from_iter([])
    }

    pub(crate) fn layers(&self, board: &Board) -> impl Iterator<Item = usize> + use<> {
        let layers = self.layers;
        (0..board.layers.len()).filter(move |&layer| layers.contains(layer as i32))
    }

    /// Whether copper of this kind must keep away from it, nets aside.
    pub(crate) fn bars(&self, board: &Board, kind: Kind) -> bool {
        match self.thing {
            Thing::Keepout(index) if kind == Kind::Via => board.keepouts[index].vias,
            Thing::Keepout(index) => board.keepouts[index].tracks,
            _ => true,
        }
    }
}

/// An item that is nearer to another than the rules allow.
pub(crate) struct Offence<'a> {
    pub(crate) other: &'a Item,
    pub(crate) gap: f64,
    pub(crate) needed: f64,
    pub(crate) at: Point,
}

type Entry = GeomWithData<Rectangle<[f64; 2]>, usize>;

fn entry(index: usize, item: &Item) -> Entry {
    let Rect { x0, y0, x1, y1 } = item.shape.bounds();
    Entry::new(Rectangle::from_corners([x0, y0], [x1, y1]), index)
}

pub(crate) struct Copper<'a> {
    pub(crate) board: &'a Board,
    /// Removed items stay in this list, and only leave the tree.
    pub(crate) items: Vec<Item>,
    tree: RTree<Entry>,
    /// The widest clearance of the board.
    reach: f64,
}

impl<'a> Copper<'a> {
    pub(crate) fn new(board: &'a Board, wiring: &Wiring) -> Self {
        let mut items = Vec::new();
        for (index, pad) in board.pads.iter().enumerate() {
            let (thing, kind, net) = (Thing::Pad(index), pad.kind(), pad.net);
            for same in pad.shapes.chunk_by(|a, b| a.1 == b.1) {
                let layers = same.iter().map(|&(layer, _)| layer as i32).collect();
                items.push(Item { thing, kind, net, layers, shape: same[0].1.clone() });
            }
        }
        for (index, keepout) in board.keepouts.iter().enumerate() {
            let (thing, shape) = (Thing::Keepout(index), keepout.shape.clone());
            items.push(Item {
                thing,
                kind: Kind::Keepout,
                net: None,
                layers: keepout.layers,
                shape,
            });
        }
        for ring in &board.outline {
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let (layers, shape) = (LayerSet::ALL, Shape::stroke(from, to, 0.0));
                items.push(Item { thing: Thing::Edge, kind: Kind::Edge, net: None, layers, shape });
            }
        }
        items.extend(wiring.tracks.iter().enumerate().flat_map(|(n, t)| Item::of_track(n, t)));
        items.extend(wiring.vias.iter().enumerate().map(|(n, via)| Item::of_via(n, via, wiring)));
        let tree = RTree::bulk_load(items.iter().enumerate().map(|(n, i)| entry(n, i)).collect());
        let rules = board.nets.iter().map(|net| &net.rule).chain([&board.rule]);
        let reach = rules.map(|rule| rule.widest_clearance()).fold(0.0, f64::max);
        Self { board, items, tree, reach }
    }

    /// As [`new`](Self::new), and with the room for screws, as far as it leaves pads a way out.
    pub(crate) fn for_routing(board: &'a Board, wiring: &Wiring) -> Self {
        let mut copper = Self::new(board, wiring);
        for (index, head) in board.screw_heads.iter().enumerate() {
            let (centre, lane) = (head.shape.points[0], 2.0 * board.rule.pitch());
            let near = copper.near(head.shape.bounds(), lane).map(|(_, item)| item);
            let pads =
                near.filter(|item| item.net.is_some() && matches!(item.thing, Thing::Pad(_)));
            let room = pads.map(|pad| pad.shape.distance_to(centre) - lane);
            let shape = Shape::disc(centre, room.fold(head.shape.radius, f64::min).max(0.0));
            let (thing, layers) = (Thing::ScrewHead(index), head.layers);
            copper.add([Item { thing, kind: Kind::Keepout, net: None, layers, shape }]);
        }
        copper
    }

    /// Adds items, and returns their places.
    pub(crate) fn add(&mut self, items: impl IntoIterator<Item = Item>) -> std::ops::Range<usize> {
        let first = self.items.len();
        for item in items {
            self.tree.insert(entry(self.items.len(), &item));
            self.items.push(item);
        }
        first..self.items.len()
    }

    pub(crate) fn remove(&mut self, places: std::ops::Range<usize>) {
        for index in places {
            self.tree.remove(&entry(index, &self.items[index]));
        }
    }

    /// The items whose bounds come within `reach` of `area`, with their places, in no order.
    pub(crate) fn near(&self, area: Rect, reach: f64) -> impl Iterator<Item = (usize, &Item)> {
        let Rect { x0, y0, x1, y1 } = area.inflate(reach, reach);
        let found =
            self.tree.locate_in_envelope_intersecting(&AABB::from_corners([x0, y0], [x1, y1]));
        found.map(|entry| (entry.data, &self.items[entry.data]))
    }

    /// The clearance between a track or via and another item, if they need one.
    pub(crate) fn needed(&self, item: &Item, other: &Item) -> Option<f64> {
        let foreign = item.net != other.net || matches!(other.kind, Kind::Keepout | Kind::Edge);
        (foreign && item.shares_a_layer(other) && other.bars(self.board, item.kind)).then(|| {
            self.board.rule_of(item.net).between(
                item.kind,
                self.board.rule_of(other.net),
                other.kind,
            )
        })
    }

    /// What a track or via is too near, if every clearance is wider by `margin`.
    pub(crate) fn offences(&self, item: &Item, margin: f64) -> impl Iterator<Item = Offence<'_>> {
        self.near(item.shape.bounds(), self.reach + margin.max(0.0)).filter_map(
            move |(_, other)| {
                let needed = self.needed(item, other)?;
                let (gap, at) = item.shape.gap(&other.shape);
                (gap < needed + margin || gap <= 0.0).then_some(Offence { other, gap, needed, at })
            },
        )
    }

    /// Whether new copper may lie here. It keeps half the board's margin, and the grid all of it.
    pub(crate) fn allows(&self, item: &Item) -> bool {
        self.offences(item, self.board.margin() / 2.0).next().is_none()
    }

    /// The other items of its net that an item touches.
    pub(crate) fn touching(&self, item: &Item) -> impl Iterator<Item = &Item> {
        self.near(item.shape.bounds(), 0.0).map(|(_, other)| other).filter(move |other| {
            (other.net == item.net && other.net.is_some() && other.thing != item.thing)
                && item.shares_a_layer(other)
                && item.shape.gap(&other.shape).0 <= 0.0
        })
    }
}
