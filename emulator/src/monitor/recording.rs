//! What a machine did, in terms that hold for every mapping and timing.

use wfm_router::Cell;

use super::Command;
use crate::wiring::Axes;

/// The cells of each event follow those of the event before.
#[derive(Clone, Debug)]
pub(super) enum Event {
    Command(Command<'static>),
    /// A front made ready without an expansion step.
    Front {
        axes: Axes,
        cells: usize,
    },
    /// An expansion step: first the new front, then the contacts.
    Generation {
        front: usize,
        absorbed: usize,
    },
}

/// The commands and fronts of a run, or of a part of one.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub(super) events: Vec<Event>,
    /// Apart from the layers, since ownership needs only these.
    pub(super) positions: Vec<[u16; 2]>,
    layers: Vec<u8>,
}

/// The cells of one generation of a [`Recording`].
#[derive(Clone, Copy, Debug)]
pub struct Front<'a> {
    expanded: bool,
    positions: &'a [[u16; 2]],
    layers: &'a [u8],
}

impl<'a> Front<'a> {
    /// Whether an expansion step labelled these cells. If not, they are sources.
    pub fn expanded(&self) -> bool {
        self.expanded
    }

    /// Its cells, contacts included, in no particular order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + use<'a> {
        let cell =
            |(&[x, y], &layer): (&[u16; 2], &u8)| Cell::new(x.into(), y.into(), layer.into());
        self.positions.iter().zip(self.layers).map(cell)
    }
}

impl Recording {
    /// The sources and each generation of every wave, in order.
    pub fn fronts(&self) -> impl Iterator<Item = Front<'_>> {
        let mut end = 0;
        self.events.iter().filter_map(move |event| {
            let (expanded, cells) = match *event {
                Event::Command(_) => return None,
                Event::Front { cells, .. } => (false, cells),
                Event::Generation { front, absorbed } => (true, front + absorbed),
            };
            end += cells;
            let range = end - cells..end;
            Some(Front {
                expanded,
                positions: &self.positions[range.clone()],
                layers: &self.layers[range],
            })
        })
    }

    /// Each event with its positions, and whether it is a generation all of whose cells the next
    /// event passes on.
    pub(super) fn cues(&self) -> impl Iterator<Item = (&Event, &[[u16; 2]], bool)> {
        let mut rest = &self.positions[..];
        self.events.iter().enumerate().map(move |(at, event)| {
            let goes_on = matches!(self.events.get(at + 1), Some(Event::Generation { .. }));
            let (cells, passed_on) = match *event {
                Event::Command(_) => (0, false),
                Event::Front { cells, .. } => (cells, false),
                Event::Generation { front, absorbed } => {
                    (front + absorbed, goes_on && absorbed == 0)
                }
            };
            (event, rest.split_off(..cells).unwrap_or_default(), passed_on)
        })
    }

    /// Adds what happened next.
    pub fn append(&mut self, mut later: Self) {
        self.events.append(&mut later.events);
        self.positions.append(&mut later.positions);
        self.layers.append(&mut later.layers);
    }

    /// The cells of all its fronts.
    pub fn cells(&self) -> usize {
        self.positions.len()
    }

    pub(crate) fn command(&mut self, command: &Command) {
        self.events.push(Event::Command(match command {
            Command::Store(cells) => Command::Store(cells.to_vec().into()),
            Command::Seed(cells) => Command::Seed(cells.to_vec().into()),
            Command::Walk(visits) => Command::Walk(visits.to_vec().into()),
            Command::Load(size) => Command::Load(*size),
            Command::Box(block) => Command::Box(*block),
            Command::Read(cells) => Command::Read(*cells),
            Command::KeepAsGuide => Command::KeepAsGuide,
            Command::Clear => Command::Clear,
        }));
    }

    pub(crate) fn front<'a>(&mut self, axes: Axes, front: impl Iterator<Item = &'a Cell>) {
        let cells = self.add(front);
        self.events.push(Event::Front { axes, cells });
    }

    pub(crate) fn generation<'a>(
        &mut self,
        front: impl Iterator<Item = &'a Cell>,
        absorbed: impl Iterator<Item = &'a Cell>,
    ) {
        let (front, absorbed) = (self.add(front), self.add(absorbed));
        self.events.push(Event::Generation { front, absorbed });
    }

    fn add<'a>(&mut self, cells: impl Iterator<Item = &'a Cell>) -> usize {
        let before = self.cells();
        for cell in cells {
            self.positions.push([cell.x as u16, cell.y as u16]);
            self.layers.push(cell.layer as u8);
        }
        self.cells() - before
    }
}
