//! The `library` and `placement` sections, which together give the pads.

use kurbo::{Affine, Point, Vec2};
use rustc_hash::FxHashMap;
use wfm_router::LayerSet;
use wfm_router::internal::quoted;

use super::list::{EXPORT_AGAIN, List};
use super::reader::{Reader, Result, is_shape};
use crate::{Keepout, Pad, Padstack, Shape};

/// The most corners of all placed pads and keep-outs together.
const CORNERS: usize = 5_000_000;

/// Where a part lies. A session file repeats it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Placement {
    pub(super) image: String,
    pub(super) part: String,
    pub(super) at: Point,
    pub(super) back: bool,
    /// Degrees, anticlockwise.
    pub(super) rotation: f64,
}

/// A footprint: its pins, each with its name, padstack and place, and its keep-outs.
#[derive(Default)]
pub(super) struct Image {
    pins: Vec<(String, usize, Affine)>,
    keepouts: Vec<Keepout>,
    /// If it is a mounting hole, the disc that a screw would cover.
    screw_head: Option<Shape>,
}

#[derive(Default)]
pub(super) struct Library {
    pub(super) padstacks: Vec<Padstack>,
    images: FxHashMap<String, Image>,
    by_name: FxHashMap<String, usize>,
}

impl Library {
    /// Adds a padstack, unless there is one of its name.
    pub(super) fn add(&mut self, padstack: Padstack) {
        if !self.by_name.contains_key(&padstack.name) {
            self.by_name.insert(padstack.name.clone(), self.padstacks.len());
            self.padstacks.push(padstack);
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The padstack that `list` names first.
    pub(super) fn need(&self, list: &List) -> Result<usize> {
        let name = list.need(0, "padstack")?;
        self.find(name).ok_or_else(|| {
            let message = format!("the padstack {} is not in the library", quoted(name));
            list.error(message, "its copper is unknown, so add it or export the file again")
        })
    }
}

#[derive(Default)]
pub(super) struct Parts {
    pub(super) placements: Vec<Placement>,
    pub(super) pads: Vec<Pad>,
    pub(super) keepouts: Vec<Keepout>,
    pub(super) screw_heads: Vec<Keepout>,
    corners: usize,
}

/// A turn that is anticlockwise on the screen, on which y grows downwards.
fn turn(degrees: f64) -> Affine {
    Affine::rotate(-(degrees % 360.0).to_radians())
}

impl Reader {
    pub(super) fn library(&mut self, section: &List, library: &mut Library) -> Result<()> {
        for list in section.all("padstack") {
            library.add(self.within(list, |reader| reader.padstack(list))?);
            list.all("rule").for_each(|rule| self.not_honoured(rule));
        }
        for list in section.all("image") {
            let image = self.within(list, |reader| reader.image(list, library))?;
            library.images.entry(list.need(0, "name")?.into()).or_insert(image);
        }
        Ok(())
    }

    fn image(&mut self, list: &List, library: &Library) -> Result<Image> {
        let mut image = Image { keepouts: self.keepouts(list)?, ..Image::default() };
        for pin in list.all("pin") {
            let degrees = pin.first("rotate").map_or(Ok(0.0), |by| by.number(0, "angle"))?;
            let place = Affine::translate(self.point(pin, 2)?.to_vec2()) * turn(degrees);
            image.pins.push((pin.need(1, "name")?.into(), library.need(pin)?, place));
            self.expect_only(pin, &["rotate", "property"]);
        }
        for inner in ["rule", "conductor", "via"].into_iter().flat_map(|word| list.all(word)) {
            self.not_honoured(inner);
        }
        if let ([], [hole, ..]) = (&image.pins[..], &image.keepouts[..]) {
            image.screw_head = self.screw_head(list, &hole.shape);
        }
        Ok(image)
    }

    /// DSN drops the clearance that a mounting hole's pad has, but the drawn outline shows it.
    fn screw_head(&self, image: &List, hole: &Shape) -> Option<Shape> {
        let &[centre] = &hole.points[..] else { return None };
        let drawn = image.all("outline").flat_map(|outline| &outline.lists);
        let shapes = drawn.filter(|list| is_shape(list)).filter_map(|list| self.shape(list).ok());
        let reach = shapes.map(|shape| {
            shape.points.iter().map(|point| point.distance(centre)).fold(0.0, f64::max)
                + shape.radius
        });
        let reach = reach.fold(0.0, f64::max);
        (hole.radius < reach && reach <= 3.0 * hole.radius).then(|| Shape::disc(centre, reach))
    }

    pub(super) fn place(
        &mut self,
        section: &List,
        library: &Library,
        parts: &mut Parts,
    ) -> Result<()> {
        let mut controls = section.all("place_control");
        let rotate_first = controls.any(|control| control.says("flip_style", &["rotate_first"]));
        for component in section.all("component") {
            let name = component.need(0, "image")?;
            let image = library.images.get(name).ok_or_else(|| {
                let message = format!("the image {} is not in the library", quoted(name));
                component.error(message, EXPORT_AGAIN)
            })?;
            for list in component.all("place") {
                let part = list.need(0, "part")?;
                if list.words.len() == 1 {
                    let message =
                        format!("the part {} is not placed, and is left out", quoted(part));
                    self.warn(list.line, message, "place it and export again");
                    continue;
                }
                let back = match list.need(3, "side")?.to_ascii_lowercase().as_str() {
                    "front" => false,
                    "back" => true,
                    _ => {
                        return Err(list.error("the part's side is unknown", "write front or back"));
                    }
                };
                let (at, rotation) = (self.point(list, 1)?, list.number(4, "rotation")?);
                for inner in ["mirror", "rule", "region"].into_iter().flat_map(|w| list.all(w)) {
                    self.not_honoured(inner);
                }
                let placement =
                    Placement { image: name.into(), part: part.into(), at, back, rotation };
                parts.add(placement, rotate_first, image, library, self.layers.len());
                if parts.corners > CORNERS {
                    let message = format!("the pads are past the limit of {CORNERS} corners");
                    return Err(list.error(message, "export a smaller board"));
                }
            }
        }
        Ok(())
    }
}

impl Parts {
    fn add(
        &mut self,
        at: Placement,
        rotate_first: bool,
        image: &Image,
        library: &Library,
        layers: usize,
    ) {
        let motion = Affine::translate(at.at.to_vec2())
            * match (at.back, rotate_first) {
                (false, _) => turn(at.rotation),
                (true, false) => turn(at.rotation) * Affine::FLIP_X,
                (true, true) => Affine::FLIP_X * turn(at.rotation),
            };
        let side = |layer: usize| if at.back { layers - 1 - layer } else { layer };
        let origins = image.pins.iter().map(|(_, _, place)| (motion * *place).translation());
        let hub = (origins.sum::<Vec2>() / image.pins.len().max(1) as f64).to_point();
        for (pin, padstack, place) in &image.pins {
            let (motion, shapes) = (motion * *place, &library.padstacks[*padstack].shapes);
            self.corners += 4 + shapes.iter().map(|(_, s)| 4 + s.points.len()).sum::<usize>();
            if self.corners > CORNERS {
                return;
            }
            let placed = |(layer, shape): &(usize, Shape)| (side(*layer), shape.moved(motion));
            let shapes: Vec<_> = shapes.iter().map(placed).collect();
            let origin = motion * Point::ZERO;
            // A padstack's copper may lie to one side of its origin.
            let centre = match shapes.first() {
                Some((_, shape)) if shape.distance_to(origin) > 0.0 => shape.bounds().center(),
                _ => origin,
            };
            let angle = (motion * Point::new(1.0, 0.0) - origin).atan2();
            self.pads.push(Pad {
                name: format!("{}-{pin}", at.part),
                net: None,
                centre,
                shapes,
                angle,
                hub,
            });
        }
        for keepout in &image.keepouts {
            self.corners += 4 + keepout.shape.points.len();
            let covered = (0..layers).filter(|&layer| keepout.layers.contains(layer as i32));
            self.keepouts.push(Keepout {
                name: at.part.clone(),
                shape: keepout.shape.moved(motion),
                layers: covered.map(|layer| side(layer) as i32).collect(),
                ..*keepout
            });
        }
        if let Some(head) = &image.screw_head {
            let (name, shape) = (at.part.clone(), head.moved(motion));
            self.screw_heads.push(Keepout {
                name,
                shape,
                layers: LayerSet::ALL,
                tracks: true,
                vias: true,
            });
        }
        self.placements.push(at);
    }
}
