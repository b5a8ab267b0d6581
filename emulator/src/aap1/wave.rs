//! A wave as a program for the array. Whatever is a `Vec` of planes has one for each layer.

use wfm_router::engine::{AtWire, WaveRules, trace_step};
use wfm_router::{Axis, Cell, Direction};

use super::array::Array;
use super::plane::Plane;

/// By direction, then layer: the cells that have a predecessor that way.
pub(super) type Arrivals = [Vec<Plane>; 6];

/// What the cells hold.
#[derive(Debug)]
pub(super) struct Board {
    /// The cells that are free or wire.
    pub(super) unfixed: Vec<Plane>,
    pub(super) wire: Vec<Plane>,
    pub(super) takes_via: Plane,
    pub(super) guide: Option<Arrivals>,
}

#[derive(Debug)]
pub(super) struct Wave {
    pub(super) rules: WaveRules,
    /// Cells that it can still enter, and those that would not pass it on.
    open: Vec<Plane>,
    absorbs: Vec<Plane>,
    targets: Vec<Plane>,
    pub(super) front: Vec<Plane>,
    pub(super) contacts: Vec<Plane>,
    pub(super) arrivals: Arrivals,
    /// By label less 1, then layer.
    labels: [Vec<Plane>; 3],
    generation: usize,
}

/// The array and the board, which every routine needs.
#[derive(Clone, Copy)]
pub(super) struct On<'a>(pub(super) &'a Array, pub(super) &'a Board);

impl On<'_> {
    fn layers(self) -> std::ops::Range<usize> {
        0..self.1.wire.len()
    }

    pub(super) fn zeros(self) -> Vec<Plane> {
        self.layers().map(|_| self.0.zero()).collect()
    }

    /// The cells of `layer` whose neighbour in direction `back` is in `planes`.
    fn beside(self, planes: &[Plane], layer: usize, back: Direction) -> Option<Plane> {
        match back.offset()[2] {
            0 => Some(self.0.shift(&planes[layer], back.opposite())),
            step => {
                let other = planes.get(layer.wrapping_add_signed(step as isize))?;
                Some(self.0.and(other, &self.1.takes_via))
            }
        }
    }
}

impl Wave {
    pub(super) fn new(on: On, rules: WaveRules) -> Self {
        let On(array, board) = on;
        let open =
            board.unfixed.iter().zip(&board.wire).map(|(unfixed, wire)| match rules.at_wire {
                AtWire::Stop => array.without(unfixed, wire),
                _ => array.copy(unfixed),
            });
        let touched = || board.wire.iter().map(|wire| array.copy(wire)).collect();
        Self {
            rules,
            open: open.collect(),
            absorbs: if rules.at_wire == AtWire::Touch { touched() } else { on.zeros() },
            targets: on.zeros(),
            front: on.zeros(),
            contacts: on.zeros(),
            arrivals: [(); 6].map(|()| on.zeros()),
            labels: [(); 3].map(|()| on.zeros()),
            generation: 0,
        }
    }

    pub(super) fn seed(&mut self, on: On, sources: &[Plane], targets: &[Plane]) {
        let array = on.0;
        for layer in on.layers() {
            let [a, b, c] = &self.labels;
            let labelled = array.or(&array.or(&a[layer], &b[layer]), &c[layer]);
            let settled = array.without(&labelled, &self.targets[layer]);
            let new = array.without(&sources[layer], &settled);
            for planes in self.arrivals.iter_mut().chain(&mut self.labels) {
                planes[layer] = array.without(&planes[layer], &new);
            }
            for planes in [&mut self.labels[self.generation % 3], &mut self.front] {
                planes[layer] = array.or(&planes[layer], &new);
            }
            let waiting = array.without(&targets[layer], &labelled);
            for planes in [&mut self.open, &mut self.absorbs, &mut self.targets] {
                planes[layer] = array.without(&array.or(&planes[layer], &waiting), &new);
            }
        }
        if self.rules.free_vias {
            self.close_over_layers(on, &mut on.zeros());
        }
    }

    /// One generation. Returns the cells that it labelled.
    pub(super) fn advance(&mut self, on: On, longest_side: u32) -> Vec<Plane> {
        self.generation += 1;
        let front = std::mem::take(&mut self.front);
        let mut new = match self.rules.reach {
            1 if self.rules.free_vias => self.knock(on, &front, None, &Direction::PLANAR),
            1 => self.knock(on, &front, None, &Direction::ALL),
            reach => self.run_lines(on, &front, reach >= longest_side),
        };
        self.front = self.admit(on, &new);
        if self.rules.free_vias {
            self.close_over_layers(on, &mut new);
        }
        new
    }

    /// The cells of `layer` that may be entered from direction `back`, if any may.
    fn entry(&self, on: On, open: &Plane, layer: usize, back: Direction) -> Option<Plane> {
        let guide = on.1.guide.as_ref().map(|guide| &guide[back as usize][layer]);
        match self.rules.guided {
            _ if !self.rules.permits(back.axis(), layer as i32) => None,
            true => guide.map(|guide| on.0.and(open, guide)),
            false => Some(open.clone()),
        }
    }

    /// Notes the arrivals from `tips`, at cells of `open` or else any open ones, and returns them.
    fn knock(
        &mut self,
        on: On,
        tips: &[Plane],
        open: Option<&[Plane]>,
        backs: &[Direction],
    ) -> Vec<Plane> {
        let mut new = on.zeros();
        for (layer, &back) in on.layers().flat_map(|layer| backs.iter().map(move |b| (layer, b))) {
            let entry = self.entry(on, &open.unwrap_or(&self.open)[layer], layer, back);
            if let Some((entry, beside)) =
                entry.and_then(|e| Some((e, on.beside(tips, layer, back)?)))
            {
                self.arrive(on, &mut new[layer], (layer, back), &on.0.and(&beside, &entry));
            }
        }
        new
    }

    fn arrive(&mut self, on: On, new: &mut Plane, (layer, back): (usize, Direction), at: &Plane) {
        let arrivals = &mut self.arrivals[back as usize][layer];
        (*arrivals, *new) = (on.0.or(arrivals, at), on.0.or(new, at));
    }

    /// Labels `new`, and returns those of them that pass the wave on.
    fn admit(&mut self, on: On, new: &[Plane]) -> Vec<Plane> {
        let array = on.0;
        let admit = |layer: usize| {
            let (labels, new) = (&mut self.labels[self.generation % 3][layer], &new[layer]);
            *labels = array.or(labels, new);
            self.open[layer] = array.without(&self.open[layer], new);
            let absorbed = array.and(new, &self.absorbs[layer]);
            self.contacts[layer] = array.or(&self.contacts[layer], &absorbed);
            array.without(new, &absorbed)
        };
        on.layers().map(admit).collect()
    }

    fn close_over_layers(&mut self, on: On, labelled: &mut [Plane]) {
        let mut tips = self.front.clone();
        for _ in 1..on.layers().len() {
            let new = self.knock(on, &tips, None, &[Direction::Up, Direction::Down]);
            tips = self.admit(on, &new);
            for layer in on.layers() {
                labelled[layer] = on.0.or(&labelled[layer], &new[layer]);
                self.front[layer] = on.0.or(&self.front[layer], &tips[layer]);
            }
        }
    }

    /// Lines that nothing limits take one ripple. Shorter ones are shifted out cell by cell.
    fn run_lines(&mut self, on: On, front: &[Plane], unlimited: bool) -> Vec<Plane> {
        let (array, mut reached) = (on.0, on.zeros());
        for backs in Direction::ALL.chunks(2) {
            let planar = backs[0].axis() != Axis::Layer;
            if planar && unlimited {
                for (layer, &back) in on.layers().flat_map(|l| backs.iter().map(move |b| (l, b))) {
                    let Some(entry) = self.entry(on, &self.open[layer], layer, back) else {
                        continue;
                    };
                    let passes = array.without(&entry, &self.absorbs[layer]);
                    let lines = array.ripple(&front[layer], back.opposite(), &passes);
                    let at = array.and(&array.shift(&lines, back.opposite()), &entry);
                    self.arrive(on, &mut reached[layer], (layer, back), &at);
                }
                continue;
            }
            let most = if planar { u32::MAX } else { on.layers().len() as u32 - 1 };
            let (mut tips, mut open) = (front.to_vec(), self.open.clone());
            for _ in 0..self.rules.reach.min(most) {
                let new = self.knock(on, &tips, Some(&open), backs);
                for layer in on.layers() {
                    reached[layer] = array.or(&reached[layer], &new[layer]);
                    open[layer] = array.without(&open[layer], &new[layer]);
                    tips[layer] = array.without(&new[layer], &self.absorbs[layer]);
                }
                if planar && !array.any(tips.iter()) {
                    break;
                }
            }
        }
        reached
    }

    pub(super) fn label(&self, array: &Array, Cell { x, y, layer }: Cell) -> u8 {
        let has = |planes: &Vec<Plane>| array.read(&planes[layer as usize], x, y);
        self.labels.iter().position(has).map_or(0, |at| at as u8 + 1)
    }

    /// Lee's trace-back goes cell by cell, and that of lines by a ripple for each segment.
    pub(super) fn trace(&self, array: &Array, from: Cell) -> Vec<Cell> {
        let (mut path, mut at, mut heading) = (vec![from], from, None);
        loop {
            let arrived = |back: Direction| {
                array.read(&self.arrivals[back as usize][at.layer as usize], at.x, at.y)
            };
            let step = match self.rules.reach {
                1 => {
                    heading.into_iter().chain(Direction::ALL).find(|&b| arrived(b)).map(|b| (b, 1))
                }
                _ => self.segment(array, at, Direction::ALL.map(arrived), heading),
            };
            let Some((way, cells)) = step else { return path };
            for _ in 0..cells {
                at = at.step(way);
                path.push(at);
            }
            heading = Some(way);
        }
    }

    /// The way and length of the line back from `at`. A ripple arrives from both ends of a run,
    /// where a line that went cell by cell would have come from the nearer.
    fn segment(
        &self,
        array: &Array,
        at: Cell,
        arrived: [bool; 6],
        heading: Option<Direction>,
    ) -> Option<(Direction, usize)> {
        let generation = &self.labels[usize::from(self.label(array, at)) - 1][at.layer as usize];
        let length = |way: Direction| match way.axis() {
            _ if !arrived[way as usize] => usize::MAX,
            Axis::Layer => 1,
            _ => 1 + array.measure_run((at.x, at.y), way, generation),
        };
        let lengths = Direction::ALL.map(length);
        let leads_back = |way: &usize| arrived[*way] && lengths[*way] <= lengths[way ^ 1];
        let ways = (0..6).filter(leads_back).fold(0, |ways, way| ways | 1 << way);
        trace_step(ways, heading).map(|way| (way, lengths[way as usize]))
    }

    /// Follows every arrival back from `area` until it grows no more.
    pub(super) fn grow_backwards(&self, on: On, mut area: Vec<Plane>) -> Vec<Plane> {
        let array = on.0;
        loop {
            let before = area.clone();
            for (layer, back) in on.layers().flat_map(|l| Direction::ALL.map(|back| (l, back))) {
                let arrivals = &self.arrivals[back as usize][layer];
                let to = layer.wrapping_add_signed(back.offset()[2] as isize);
                if on.layers().contains(&to) {
                    let mut earlier = array.and(&area[layer], arrivals);
                    if to == layer {
                        earlier = array.shift(&array.ripple(&earlier, back, arrivals), back);
                    }
                    area[to] = array.or(&area[to], &earlier);
                }
            }
            let grown: Vec<_> =
                area.iter().zip(&before).map(|(a, b)| array.without(a, b)).collect();
            if !array.any(grown.iter()) {
                return area;
            }
        }
    }
}
