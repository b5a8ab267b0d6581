//! A circuit board as its design file gives it. Lengths are millimetres, and y grows downwards.

use kurbo::{Point, Rect};
use wfm_router::input::InputError;
use wfm_router::internal::{choose, printable, quoted};
use wfm_router::{LayerDirection, LayerSet, NetId, ValueError};

use crate::rule::{Kind, Rule};
use crate::shape::{Shape, bounds, encloses};
use crate::specctra::Source;
use crate::wiring::Wiring;

/// A layer of copper. Layers are numbered from 0 at the front.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// As in the file.
    pub name: String,
    /// Whether it is for planes alone, and takes no tracks.
    pub power: bool,
    pub(crate) direction: LayerDirection,
}

/// One pad of a placed part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pad {
    /// The part and its pin, such as `U1-7`.
    pub name: String,
    /// Its net, if it has one.
    pub net: Option<NetId>,
    /// Where tracks should end.
    pub centre: Point,
    /// Its copper, with the layer of each shape.
    pub shapes: Vec<(usize, Shape)>,
    /// The direction of its own x axis, in radians.
    pub(crate) angle: f64,
    /// The middle of all pads of its part.
    pub(crate) hub: Point,
}

impl Pad {
    pub(crate) fn kind(&self) -> Kind {
        if self.shapes.iter().all(|(layer, _)| *layer == self.shapes[0].0) {
            Kind::Smd
        } else {
            Kind::Pin
        }
    }
}

/// An area that tracks, vias or both must keep out of.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Keepout {
    /// Its own name or that of its part. It may be empty.
    pub name: String,
    /// The area.
    pub shape: Shape,
    /// The layers that it covers.
    pub layers: LayerSet,
    /// Whether it bars tracks.
    pub tracks: bool,
    /// Whether it bars vias.
    pub vias: bool,
}

/// An area that the design tool fills with copper of one net, around all other copper.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plane {
    /// Its net.
    pub net: NetId,
    /// Its layer.
    pub layer: usize,
    /// The area.
    pub shape: Shape,
    /// Holes in it.
    pub windows: Vec<Shape>,
}

/// Pads to be connected.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Net {
    /// As in the file.
    pub name: String,
    /// By their places in [`Board::pads`].
    pub pads: Vec<usize>,
    pub(crate) rule: Rule,
}

/// The copper of a via or pad, around the origin.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Padstack {
    /// As in the file. KiCad reads the size of a via's drill from it.
    pub name: String,
    /// Each shape with its layer.
    pub shapes: Vec<(usize, Shape)>,
}

impl Padstack {
    /// The radius of the smallest circle about the origin that holds it.
    pub fn radius(&self) -> f64 {
        let reach = |(_, shape): &(usize, Shape)| {
            shape.points.iter().map(|p| p.to_vec2().hypot()).fold(0.0, f64::max) + shape.radius
        };
        self.shapes.iter().map(reach).fold(0.0, f64::max)
    }

    /// The layers from its first to its last.
    pub(crate) fn span(&self) -> std::ops::Range<usize> {
        let layers = || self.shapes.iter().map(|&(layer, _)| layer);
        layers().min().unwrap_or(0)..layers().max().map_or(0, |last| last + 1)
    }
}

/// A board that has been read from a design file.
#[derive(Clone, Debug, PartialEq)]
pub struct Board {
    pub(crate) layers: Vec<Layer>,
    pub(crate) outline: Vec<Vec<Point>>,
    pub(crate) pads: Vec<Pad>,
    pub(crate) keepouts: Vec<Keepout>,
    /// Discs around mounting holes. No rule asks for them, but new copper stays out.
    pub(crate) screw_heads: Vec<Keepout>,
    pub(crate) planes: Vec<Plane>,
    pub(crate) nets: Vec<Net>,
    /// For copper without a net.
    pub(crate) rule: Rule,
    /// Whether the design permits vias in surface-mount pads.
    pub(crate) via_in_pad: bool,
    pub(crate) wiring: Wiring,
    pub(crate) warnings: Vec<InputError>,
    pub(crate) source: Source,
}

impl Board {
    /// From front to back.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// Closed rings. One inside another is a cut-out.
    pub fn outline(&self) -> &[Vec<Point>] {
        &self.outline
    }

    /// The pads of all parts.
    pub fn pads(&self) -> &[Pad] {
        &self.pads
    }

    /// Those of the board and of its parts.
    pub fn keepouts(&self) -> &[Keepout] {
        &self.keepouts
    }

    /// Planes and pours.
    pub fn planes(&self) -> &[Plane] {
        &self.planes
    }

    /// In file order, which [`NetId`]s follow.
    pub fn nets(&self) -> &[Net] {
        &self.nets
    }

    /// The tracks and vias that the design comes with.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    /// What was odd in the file, and the rules in it that are not honoured.
    pub fn warnings(&self) -> &[InputError] {
        &self.warnings
    }

    /// The identities of the nets.
    pub fn net_ids(&self) -> impl Iterator<Item = NetId> + use<> {
        (0..self.nets.len()).map(NetId::new)
    }

    /// The net of this name.
    pub fn find_net(&self, name: &str) -> Option<NetId> {
        self.nets.iter().position(|net| net.name == name).map(NetId::new)
    }

    /// The layer of this name, in any letter case, or else of this number.
    ///
    /// # Errors
    /// A sentence that lists the layers.
    pub fn find_layer(&self, name: &str) -> Result<usize, ValueError> {
        let numbered = name.parse().ok().filter(|&number| number < self.layers.len());
        let names = self.layers.iter().map(|layer| layer.name.as_str());
        choose("layer", name, names.zip(0..)).or_else(|unknown| numbered.ok_or(unknown))
    }

    /// The smallest upright rectangle around the outline.
    pub fn bounds(&self) -> Rect {
        bounds(&self.outline.concat())
    }

    /// A point as the design tool shows it, or the other way round. KiCad's y grows downwards,
    /// and that of other tools upwards.
    pub fn as_shown(&self, point: Point) -> Point {
        Point::new(point.x, if self.source.y_down { point.y } else { 0.0 - point.y })
    }

    /// A place in words, such as `(12.70, 8.25) mm on F.Cu`.
    pub fn place(&self, point: Point, layer: Option<usize>) -> String {
        let Point { x, y } = self.as_shown(point);
        let on = layer.map(|layer| format!(" on {}", printable(&self.layers[layer].name)));
        format!("({x:.2}, {y:.2}) mm{}", on.unwrap_or_default())
    }

    pub(crate) fn net_name(&self, net: Option<NetId>) -> String {
        net.map_or("no net".into(), |net| quoted(&self.nets[net.index()].name))
    }

    pub(crate) fn rule_of(&self, net: Option<NetId>) -> &Rule {
        net.map_or(&self.rule, |net| &self.nets[net.index()].rule)
    }

    pub(crate) fn contains(&self, point: Point) -> bool {
        self.outline.iter().filter(|ring| encloses(ring, point)).count() % 2 == 1
    }

    /// The width of the narrowest class.
    pub(crate) fn narrowest(&self) -> f64 {
        self.nets.iter().map(|net| net.rule.width).fold(self.rule.width, f64::min)
    }

    /// What new copper keeps beyond each clearance, for the rounding in files.
    pub(crate) fn margin(&self) -> f64 {
        (self.rule.pitch() / 200.0).min(0.002) + 1.5 * self.source.resolution()
    }
}
