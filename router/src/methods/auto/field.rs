//! The fabric with all nets' present wiring on it, conflicts included.

use std::sync::Arc;

use super::fabric::{Demand, Fabric, Gauge, HEADINGS};
use super::tree::{Branch, Tree, gap};
use crate::{Block, Cell, NetId};

/// A tree, with the room that it takes.
#[derive(Debug)]
pub(super) struct Route {
    pub(super) tree: Tree,
    /// Each site that it crowds, once.
    shadow: Vec<u32>,
    around: Option<Block>,
}

impl Route {
    pub(super) fn bare(demand: &Demand) -> Arc<Self> {
        let tree = Tree::bare(demand.terminals.len());
        Arc::new(Self { tree, shadow: Vec::new(), around: None })
    }
}

/// The offsets of a halo that a step along each heading newly covers, and last the whole halo.
type Crescents = [Vec<[i32; 2]>; 9];
const WHOLE: usize = 8;

/// Each thread has a copy of its own, on which it can try changes freely.
#[derive(Clone)]
pub(super) struct Field<'a> {
    pub(super) fabric: Fabric,
    pub(super) demands: &'a [Demand],
    routes: Vec<Arc<Route>>,
    /// By the gauge that is laid and the gauge that it crowds.
    crescents: Vec<Vec<Crescents>>,
    /// The widest halo.
    pub(super) reach: u32,
    /// One bit a site, all clear between calls.
    seen: Vec<u64>,
}

impl<'a> Field<'a> {
    pub(super) fn new(fabric: Fabric, demands: &'a [Demand]) -> Self {
        let crescents = |halo: &Vec<[i32; 2]>| -> Crescents {
            std::array::from_fn(|heading| {
                let covered = |&[x, y]: &[i32; 2]| {
                    let step = HEADINGS.get(heading);
                    step.is_some_and(|[dx, dy]| halo.binary_search(&[x + dx, y + dy]).is_ok())
                };
                halo.iter().copied().filter(|offset| !covered(offset)).collect()
            })
        };
        let sheets = fabric.sheets.iter();
        let offsets = sheets.clone().flat_map(|sheet| sheet.halos.iter().flatten().flatten());
        Self {
            reach: offsets.map(|offset| offset.unsigned_abs()).max().unwrap_or(0),
            crescents: sheets.map(|sheet| sheet.halos.iter().map(crescents).collect()).collect(),
            seen: vec![0; fabric.sites.len().div_ceil(64)],
            routes: demands.iter().map(Route::bare).collect(),
            fabric,
            demands,
        }
    }

    pub(super) fn nets(&self) -> impl Iterator<Item = NetId> + use<> {
        (0..self.demands.len()).map(NetId::new)
    }

    pub(super) fn route(&self, net: NetId) -> &Arc<Route> {
        &self.routes[net.index()]
    }

    /// Gives `net` another route, and returns the old one.
    pub(super) fn put(&mut self, net: NetId, route: Arc<Route>) -> Arc<Route> {
        let old = std::mem::replace(&mut self.routes[net.index()], route);
        for (route, change) in [(&old, -1), (&self.routes[net.index()], 1)] {
            for &index in &route.shadow {
                let crowd = &mut self.fabric.sites[index as usize].crowd;
                *crowd = crowd.wrapping_add_signed(change);
            }
        }
        old
    }

    /// Takes the route of `net` off the field.
    pub(super) fn lift(&mut self, net: NetId) -> Arc<Route> {
        self.put(net, Route::bare(&self.demands[net.index()]))
    }

    /// Calls `visit` with the sites that copper at `cell` crowds, or with a crescent of them.
    fn halo(&self, gauge: Gauge, cell: Cell, part: usize, mut visit: impl FnMut(usize)) {
        let fabric = &self.fabric;
        for (other, crescents) in self.crescents[usize::from(gauge.0)].iter().enumerate() {
            let other = Gauge(other as u8);
            let (layer, layers) = match fabric.sheet(gauge).via {
                true => (0, fabric.sheet(other).depth),
                false => (cell.layer, 1),
            };
            for &[dx, dy] in &crescents[part] {
                let near = Cell::new(cell.x + dx, cell.y + dy, layer);
                if fabric.size.contains(near) {
                    let first = fabric.index(other, near);
                    (first..first + layers).for_each(&mut visit);
                }
            }
        }
    }

    /// The sites that `each` visits, once each.
    fn distinct(&mut self, each: impl FnOnce(&Self, &mut dyn FnMut(usize))) -> Vec<u32> {
        let (mut seen, mut sites) = (std::mem::take(&mut self.seen), Vec::new());
        each(self, &mut |index| {
            if seen[index / 64] >> (index % 64) & 1 == 0 {
                seen[index / 64] |= 1 << (index % 64);
                sites.push(index as u32);
            }
        });
        sites.iter().for_each(|&index| seen[index as usize / 64] = 0);
        self.seen = seen;
        sites
    }

    /// Works out the room that `tree` takes.
    pub(super) fn cast(&mut self, net: NetId, tree: Tree) -> Arc<Route> {
        let shadow = self.distinct(|field, visit| {
            for branch in &tree.branches {
                let steps = branch.points.windows(2).map(|pair| {
                    let heading = pair[0].heading_to(pair[1]);
                    (pair[1], heading.filter(|_| pair[0].gauge == pair[1].gauge).unwrap_or(WHOLE))
                });
                for (point, part) in std::iter::once((branch.points[0], WHOLE)).chain(steps) {
                    field.halo(point.gauge, point.cell(), part, &mut *visit);
                }
                if let Some(via) = field.demands[net.index()].via {
                    branch.vias().for_each(|cell| field.halo(via, cell, WHOLE, &mut *visit));
                }
            }
        });
        let boxes = tree.branches.iter().flat_map(|branch| branch.chunks());
        let around = Block::around(boxes.flat_map(|(around, _)| [around.low(), around.high()]));
        Arc::new(Route { tree, shadow, around })
    }

    /// Where a branch of the route that `net` has on the field is too near another net.
    pub(super) fn clashes_of(
        &self,
        net: NetId,
        branch: &Branch,
    ) -> impl Iterator<Item = (Gauge, Cell)> {
        let tracks = branch.points.iter().map(|point| (point.gauge, point.cell()));
        let tracks = tracks.filter(|&(gauge, cell)| self.fabric.site(gauge, cell).crowd > 1);
        let vias = self.demands[net.index()].via.into_iter().flat_map(move |via| {
            let halo = &self.fabric.sheet(via).halos[usize::from(via.0)];
            let own = u16::from(halo.binary_search(&[0, 0]).is_ok());
            let crowded = branch.vias().filter(move |&at| self.fabric.site(via, at).crowd > own);
            crowded.map(move |cell| (via, cell))
        });
        tracks.chain(vias)
    }

    pub(super) fn clashes(&self, net: NetId) -> impl Iterator<Item = (Gauge, Cell)> {
        self.route(net).tree.branches.iter().flat_map(move |branch| self.clashes_of(net, branch))
    }

    pub(super) fn is_clashing(&self, net: NetId) -> bool {
        self.clashes(net).next().is_some()
    }

    /// The nets that `net` is too near.
    pub(super) fn rivals(&self, net: NetId) -> Vec<NetId> {
        let clashes: Vec<(Gauge, Cell)> = self.clashes(net).collect();
        let Some(all) = Block::around(clashes.iter().map(|&(_, at)| at)) else { return Vec::new() };
        let near = |a: Block, b: Block| gap(a, b).iter().all(|&apart| apart <= self.reach);
        let hits = |other: NetId, branch: &Branch, (gauge, at): (Gauge, Cell)| {
            let sheet = self.fabric.sheet(gauge);
            let crowds = |by: Gauge, cell: Cell| {
                let offset = [cell.x - at.x, cell.y - at.y];
                sheet.halos[usize::from(by.0)].binary_search(&offset).is_ok()
            };
            let mut close = branch.chunks().filter(|c| near(c.0, Block::new(at, at))).peekable();
            let via = self.demands[other.index()].via;
            close.peek().is_some()
                && (close.flat_map(|(_, points)| points).any(|point| {
                    (sheet.via || point.cell().layer == at.layer)
                        && crowds(point.gauge, point.cell())
                }) || via.is_some_and(|via| branch.vias().any(|cell| crowds(via, cell))))
        };
        let is_rival = |&other: &NetId| {
            let route = self.route(other);
            let mut branches = route.tree.branches.iter();
            route.around.is_some_and(|around| near(around, all))
                && branches.any(|branch| clashes.iter().any(|&clash| hits(other, branch, clash)))
        };
        self.nets().filter(|&other| other != net).filter(is_rival).collect()
    }

    /// Adds to the history of all sites that `net` crowds. The opposite change undoes it.
    pub(super) fn surcharge(&mut self, net: NetId, change: i16) {
        for &index in &self.routes[net.index()].shadow {
            let history = &mut self.fabric.sites[index as usize].history;
            *history = history.wrapping_add_signed(change);
        }
    }

    /// The sites from which copper would meet the present conflicts of `nets`.
    pub(super) fn contested(&mut self, nets: &[NetId]) -> Vec<u32> {
        self.distinct(|field, visit| {
            for (gauge, cell) in nets.iter().flat_map(|&net| field.clashes(net)) {
                visit(field.fabric.index(gauge, cell));
                if !field.fabric.sheet(gauge).via {
                    field.halo(gauge, cell, WHOLE, &mut *visit);
                }
            }
        })
    }
}
