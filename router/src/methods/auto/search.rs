//! A* from a set of cells to the cheapest marked one.

use super::fabric::{Demand, Fabric, Gauge, HEADINGS, Style};
use super::queue::Queue;
use super::tariff::{DIAGONAL, Fares, NEVER, STEP};
use super::tree::Point;
use crate::{Block, Cell, NetId, Watch};

/// Marks that the caller puts on cells. Those about vias go on layer 0.
pub(super) mod mark {
    pub(in super::super) const TARGET: u8 = 1;
    /// The net's neck gauge holds here.
    pub(in super::super) const NECK: u8 = 2;
    pub(in super::super) const NO_VIA: u8 = 4;
    /// A confined search keeps to these cells and vias.
    pub(in super::super) const OLD_TRACK: u8 = 8;
    pub(in super::super) const OLD_VIA: u8 = 16;
    /// The net's own copper outside an excerpt, and the positions too near to its vias.
    pub(in super::super) const OUTER: u8 = 32;
    pub(in super::super) const OUTER_VIA: u8 = 64;
}

/// How a cell was entered, after the eight headings.
const FROM_ABOVE: u8 = 8;
const FROM_BELOW: u8 = 9;
const SOURCE: u8 = 10;
/// Expansions between looks at the watch.
const POLL: u64 = 1 << 15;

#[derive(Clone, Copy)]
struct Entry {
    cost: u32,
    x: u16,
    y: u16,
    layer: u8,
    came: u8,
    /// Steps since the last via, up to 255.
    since_via: u8,
}

/// One search.
pub(super) struct Quest<'a> {
    pub(super) fabric: &'a Fabric,
    pub(super) net: NetId,
    pub(super) demand: &'a Demand,
    pub(super) fares: &'a Fares,
    /// Boxes around the nearest targets, which the search heads for.
    pub(super) goals: &'a [Block],
    /// Dearer paths are of no use.
    pub(super) budget: u32,
    pub(super) confined: bool,
    /// The order of headings among equally good steps. The last is tried first.
    pub(super) headings: &'a [u8],
    pub(super) watch: &'a dyn Watch,
}

/// The least cost of going this many columns and rows.
#[inline]
pub(super) fn span(style: Style, [x, y]: [u32; 2]) -> u32 {
    match style {
        Style::Cells => (x + y) * STEP,
        Style::Copper => x.max(y) * STEP + x.min(y) * (DIAGONAL - STEP),
    }
}

impl Quest<'_> {
    #[inline]
    fn estimate(&self, cell: Cell) -> u32 {
        let to = |goal: &Block| {
            let (low, high) = (goal.low(), goal.high());
            let x = (low.x - cell.x).max(cell.x - high.x).max(0) as u32;
            let y = (low.y - cell.y).max(cell.y - high.y).max(0) as u32;
            let layers = (low.layer - cell.layer).max(cell.layer - high.layer).max(0) as u32;
            let vias =
                if layers > 0 { self.fares.via + (layers - 1) * self.fares.onward } else { 0 };
            span(self.fabric.style, [x, y]) + vias
        };
        self.goals.iter().map(to).min().unwrap_or(0)
    }

    pub(super) fn vias_clash(&self, a: Cell, b: Cell) -> bool {
        let offset = [a.x - b.x, a.y - b.y];
        offset != [0, 0] && self.fabric.via_halo(self.demand).binary_search(&offset).is_ok()
    }
}

/// The memory of a search, kept from one to the next.
pub(super) struct Search {
    /// For each place: the least cost so far, and `epoch << 4 | came`.
    labels: Vec<[u32; 2]>,
    epoch: u32,
    pub(super) marks: Vec<u8>,
    queue: Queue<Entry>,
    /// Cells expanded so far: the clock by which the router decides, so that runs repeat.
    pub(super) work: u64,
}

impl Search {
    pub(super) fn new(cells: usize) -> Self {
        let (labels, marks) = (vec![[0; 2]; cells], vec![0; cells]);
        Self { labels, epoch: 0, marks, queue: Queue::new(), work: 0 }
    }

    /// The cheapest chain from a target back to a source, with its cost. Each source comes with
    /// whether it has yet to pay its toll.
    pub(super) fn run(
        &mut self,
        quest: &Quest,
        sources: impl Iterator<Item = (Cell, bool)>,
    ) -> Option<(Vec<Point>, u32)> {
        self.epoch += 1;
        if self.epoch == 1 << 28 {
            self.labels.fill([0; 2]);
            self.epoch = 1;
        }
        self.queue.clear();
        for (cell, pays) in sources {
            let place = quest.fabric.place(cell);
            let site = quest.fabric.site(self.gauge(quest, place), cell);
            if site.admits(quest.net) {
                let cost = if pays { quest.fares.toll(site) } else { 0 };
                self.offer(quest, cell, place, cost, SOURCE, u8::MAX);
            }
        }
        while let Some(entry) = self.queue.pop() {
            let cell = Cell::new(entry.x.into(), entry.y.into(), entry.layer.into());
            let place = quest.fabric.place(cell);
            if self.labels[place][0] != entry.cost || self.marks[place] & mark::OUTER != 0 {
                continue;
            }
            if self.marks[place] & mark::TARGET != 0 {
                let point = |(at, _)| Point::new(at, self.gauge(quest, quest.fabric.place(at)));
                return Some((self.trail(quest, cell).map(point).collect(), entry.cost));
            }
            self.work += 1;
            if self.work.is_multiple_of(POLL) && quest.watch.should_stop() {
                return None;
            }
            // A cell is expanded once, even if a hasty estimate brought it here too early.
            self.labels[place][0] = 0;
            self.change_layer(quest, entry, cell, place);
            self.step(quest, entry, cell, place);
        }
        None
    }

    #[inline]
    fn gauge(&self, quest: &Quest, place: usize) -> Gauge {
        match quest.demand.neck {
            Some((neck, _)) if self.marks[place] & mark::NECK != 0 => neck,
            _ => quest.demand.track,
        }
    }

    #[inline(always)]
    fn offer(&mut self, quest: &Quest, cell: Cell, place: usize, cost: u32, came: u8, since: u8) {
        let [known, tag] = self.labels[place];
        if cost > quest.budget
            || tag >> 4 == self.epoch && known <= cost
            || quest.confined && self.marks[place] & mark::OLD_TRACK == 0
        {
            return;
        }
        let estimate = quest.estimate(cell);
        if cost + estimate <= quest.budget {
            self.labels[place] = [cost, self.epoch << 4 | u32::from(came)];
            let (x, y, layer) = (cell.x as u16, cell.y as u16, cell.layer as u8);
            let key = cost + ((u64::from(estimate) * u64::from(quest.fares.haste)) >> 4) as u32;
            self.queue.push(key, Entry { cost, x, y, layer, came, since_via: since });
        }
    }

    #[inline(always)]
    fn step(&mut self, quest: &Quest, entry: Entry, cell: Cell, place: usize) {
        let Quest { fabric, fares, demand, .. } = *quest;
        let (width, layers) = (fabric.size.width() as isize, fabric.size.layers() as isize);
        let here = self.gauge(quest, place);
        let sites = fabric.sites_of(here);
        let barred = sites[place].barred();
        let steps = &fares.steps[usize::from(entry.layer)];
        let bends = fares.bends.get(usize::from(entry.came)).unwrap_or(&[0; 8]);
        for &heading in quest.headings {
            let way = usize::from(heading & 7);
            if barred >> way & 1 == 1 || heading ^ 1 == entry.came || bends[way] == NEVER {
                continue;
            }
            let [dx, dy] = HEADINGS[way];
            let next = place.wrapping_add_signed((dy as isize * width + dx as isize) * layers);
            let mut site = sites[next];
            if demand.neck.is_some() && self.gauge(quest, next) != here {
                site = fabric.sites_of(self.gauge(quest, next))[next];
                if site.barred() >> (way ^ 1) & 1 == 1 {
                    continue;
                }
            }
            if site.admits(quest.net) {
                let cost = entry.cost + steps[way] + bends[way] + fares.toll(site);
                let beyond = Cell::new(cell.x + dx, cell.y + dy, cell.layer);
                self.offer(quest, beyond, next, cost, heading, entry.since_via.saturating_add(1));
            }
        }
    }

    #[inline(always)]
    fn change_layer(&mut self, quest: &Quest, entry: Entry, cell: Cell, place: usize) {
        let Quest { fabric, fares, demand, .. } = *quest;
        let Some(via) = demand.via else { return };
        let fare = if entry.since_via == 0 {
            fares.onward
        } else {
            let (site, marks) = (fabric.site(via, cell), self.marks[place - cell.layer as usize]);
            if !site.admits(quest.net)
                || marks & (mark::NO_VIA | mark::OUTER_VIA) != 0
                || quest.confined && marks & mark::OLD_VIA == 0
                || self.follows_a_via(quest, entry, cell)
            {
                return;
            }
            fares.via + fares.toll(site)
        };
        for (change, came) in [(-1, FROM_BELOW), (1, FROM_ABOVE)] {
            let beyond = Cell { layer: cell.layer + change, ..cell };
            if (0..fabric.size.layers()).contains(&beyond.layer) {
                let next = place.wrapping_add_signed(change as isize);
                let site = fabric.sites_of(self.gauge(quest, next))[next];
                if site.admits(quest.net) {
                    self.offer(quest, beyond, next, entry.cost + fare + fares.toll(site), came, 0);
                }
            }
        }
    }

    /// Whether the path to `cell` has only just left a via that is too near for another.
    #[inline]
    fn follows_a_via(&self, quest: &Quest, entry: Entry, cell: Cell) -> bool {
        quest
            .fabric
            .via_halo(quest.demand)
            .last()
            .is_some_and(|&[reach, _]| i32::from(entry.since_via) <= reach + 2)
            && (self.trail(quest, cell).nth(entry.since_via.into()))
                .is_some_and(|(via, _)| quest.vias_clash(via, cell))
    }

    /// The cells from `cell` back to its source, each with how it was entered.
    fn trail(&self, quest: &Quest, cell: Cell) -> impl Iterator<Item = (Cell, u8)> {
        let entered = |cell: Cell| (cell, self.labels[quest.fabric.place(cell)][1] as u8 & 15);
        std::iter::successors(Some(entered(cell)), move |&(cell, came)| {
            Some(entered(match came {
                SOURCE => return None,
                FROM_ABOVE => Cell { layer: cell.layer - 1, ..cell },
                FROM_BELOW => Cell { layer: cell.layer + 1, ..cell },
                _ => {
                    let [dx, dy] = HEADINGS[usize::from(came)];
                    Cell::new(cell.x - dx, cell.y - dy, cell.layer)
                }
            }))
        })
    }
}
