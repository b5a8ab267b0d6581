//! The unit of speed: the best plain Lee router that fits on a page. One padded byte array, one
//! flat queue, back-pointers in the cells, a stop at the target, and only touched cells cleared.

use std::path::Path;
use std::process::Command;

use wfm_router::{Cell, Problem};
use wfm_tests::Run;

const FREE: u8 = 0;
const TARGET: u8 = 1;
const BLOCKED: u8 = 2;
const SOURCE: u8 = 3;
/// From here on, the step by which the wave entered.
const ENTERED: u8 = 4;

pub(super) struct TightQueue {
    cells: Vec<u8>,
    queue: Vec<u32>,
    steps: Vec<isize>,
    row: usize,
    plane: usize,
    pub(super) labelled: usize,
}

impl TightQueue {
    pub(super) fn new(problem: &Problem) -> Self {
        let size = problem.size();
        let row = size.width() as usize + 1;
        let plane = row * (size.height() as usize + 1);
        let cells = vec![BLOCKED; plane * (size.layers() as usize + 2)];
        let mut steps = vec![-1, 1, -(row as isize), row as isize];
        steps.extend([-(plane as isize), plane as isize].iter().filter(|_| size.layers() > 1));
        let mut this = Self { queue: vec![0; cells.len()], cells, steps, row, plane, labelled: 0 };
        let blocks = problem.blocks().iter().map(|&block| (block, BLOCKED));
        for (block, held) in [(size.whole(), FREE)].into_iter().chain(blocks) {
            for first in block.row_starts() {
                let first = this.index(first);
                this.cells[first..first + block.width()].fill(held);
            }
        }
        let pins: Vec<Cell> = problem.nets().iter().flat_map(|net| net.pin_cells(size)).collect();
        this.mark(&this.indices(pins), BLOCKED);
        this
    }

    fn index(&self, cell: Cell) -> usize {
        (cell.layer as usize + 1) * self.plane + cell.y as usize * self.row + cell.x as usize
    }

    pub(super) fn indices(&self, cells: impl IntoIterator<Item = Cell>) -> Vec<usize> {
        cells.into_iter().map(|cell| self.index(cell)).collect()
    }

    fn mark(&mut self, indices: &[usize], held: u8) {
        indices.iter().for_each(|&index| self.cells[index] = held);
    }

    /// The cells from a target back to a source. Sources and targets are left holding `after`.
    fn wave<const WAYS: usize>(&mut self, ends: [&[usize]; 2], after: u8) -> Option<Vec<usize>> {
        self.mark(ends[1], TARGET);
        self.mark(ends[0], SOURCE);
        let steps: [isize; WAYS] = self.steps[..].try_into().unwrap();
        let (cells, queue) = (&mut self.cells[..], &mut self.queue[..]);
        queue.iter_mut().zip(ends[0]).for_each(|(slot, &source)| *slot = source as u32);
        let (mut head, mut tail, mut found) = (0, ends[0].len(), None);
        'wave: while head < tail {
            let from = queue[head] as usize;
            head += 1;
            for (way, step) in steps.into_iter().enumerate() {
                let to = from.wrapping_add_signed(step);
                let held = cells[to];
                if held < BLOCKED {
                    cells[to] = ENTERED + way as u8;
                    queue[tail] = to as u32;
                    tail += 1;
                    if held == TARGET {
                        found = Some(to);
                        break 'wave;
                    }
                }
            }
        }
        let back = |&at: &usize| {
            let way = cells[at].checked_sub(ENTERED)?;
            Some(at.wrapping_add_signed(-steps[usize::from(way)]))
        };
        let path = found.map(|_| std::iter::successors(found, back).collect());
        queue[..tail].iter().for_each(|&index| cells[index as usize] = FREE);
        self.labelled += tail;
        ends.iter().for_each(|end| self.mark(end, after));
        path
    }

    /// A wave between free cells of one layer.
    pub(super) fn query(&mut self, sources: &[usize], targets: &[usize]) -> Option<Vec<usize>> {
        self.wave::<4>([sources, targets], FREE)
    }

    /// Routes each net as `lee` does, a wave from the tree to the next pin. Returns those routed.
    pub(super) fn route(&mut self, problem: &Problem) -> usize {
        let wave = if self.steps.len() == 4 { Self::wave::<4> } else { Self::wave::<6> };
        let routed = problem.nets().iter().filter(|net| {
            let (mut joined, mut apart) = (net.pins[..1].to_vec(), net.pins[1..].to_vec());
            let (mut tree, mut laid) = (self.indices(joined[0].cells(problem.size())), vec![]);
            while let Some(nearest) = (0..apart.len()).min_by_key(|&at| {
                joined.iter().map(|pin| pin.cell().planar_distance(apart[at].cell())).min()
            }) {
                joined.push(apart.remove(nearest));
                let pin = self.indices(joined[joined.len() - 1].cells(problem.size()));
                let Some(path) = wave(self, [&tree, &pin], BLOCKED) else {
                    self.mark(&laid, FREE);
                    return false;
                };
                let wire = &path[1..path.len() - 1];
                self.mark(wire, BLOCKED);
                laid.extend(wire);
                tree.extend(wire.iter().chain(&pin));
            }
            true
        });
        routed.count()
    }
}

const ASKED: &str = "WFM_TIGHT_QUEUE";

/// Routes a file in a process of its own, which prints the nets routed and the cells labelled.
pub(super) fn process(problem: &Path) -> Run {
    Run::of(Command::new(std::env::current_exe().unwrap()).env(ASKED, problem)).exits(0)
}

/// The other side of [`process`].
pub(crate) fn route_if_asked() {
    if let Some(path) = std::env::var_os(ASKED) {
        let problem = wfm_tests::problem(path.as_ref());
        let mut router = TightQueue::new(&problem);
        println!("[{}, {}]", router.route(&problem), router.labelled);
        std::process::exit(0);
    }
}
