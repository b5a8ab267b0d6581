//! The prototype's 64 PEs as NeXosim models. Each sends its front to its four neighbours as one
//! batch of bytes a channel, and sleeps until a batch arrives. It keeps no statistics.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use nexosim::model::{Context, Model, schedulable};
use nexosim::ports::{EventSource, Output};
use nexosim::simulation::{EventId, Mailbox, SimInit, Simulation};
use nexosim::time::MonotonicTime;
use serde::{Deserialize, Serialize};
use wfm_mapping::{Mapping, Side};
use wfm_router::Cell;

const LABELLED: u8 = 0x80;

/// The side that it leaves by, and two bytes each for x and y.
type Batch = (u8, Vec<u8>);

#[derive(Default, Serialize, Deserialize)]
struct Pe {
    side: u16,
    cells: Vec<u8>,
    fresh: Vec<[u16; 2]>,
    ports: [Output<Batch>; 4],
    #[serde(skip)]
    labelled: Arc<AtomicUsize>,
}

impl Pe {
    /// A PE has one cell in every eight of a row, and one row in every eight.
    fn address(&self, [x, y]: [u16; 2]) -> usize {
        usize::from(y / 8) * usize::from(self.side / 8) + usize::from(x / 8)
    }

    fn knock(&mut self, at: [u16; 2], way: u8, cx: &Context<Self>) {
        let address = self.address(at);
        if at[0] < self.side && at[1] < self.side && self.cells[address] & LABELLED == 0 {
            if self.fresh.is_empty() {
                cx.schedule_event(Duration::from_nanos(1), schedulable!(Self::label), ()).unwrap();
            }
            if self.cells[address] == 0 {
                self.fresh.push(at);
            }
            self.cells[address] |= 1 << way;
        }
    }
}

#[Model]
impl Pe {
    fn seed(&mut self, at: [u16; 2], cx: &Context<Self>) {
        self.knock(at, 4, cx);
    }

    fn receive(&mut self, (way, bytes): Batch, cx: &Context<Self>) {
        let (dx, dy) = Side::ALL[usize::from(way)].offset();
        for &[a, b, c, d] in bytes.as_chunks().0 {
            let [x, y] = [[a, b], [c, d]].map(u16::from_le_bytes);
            self.knock([x.wrapping_add(dx as u16), y.wrapping_add(dy as u16)], way, cx);
        }
    }

    #[nexosim(schedulable)]
    async fn label(&mut self, _: ()) {
        let mut bytes = Vec::with_capacity(4 * self.fresh.len());
        for &at in &self.fresh {
            let address = self.address(at);
            self.cells[address] |= LABELLED;
            bytes.extend(at.map(u16::to_le_bytes).as_flattened());
        }
        self.labelled.fetch_add(self.fresh.len(), Relaxed);
        self.fresh.clear();
        for (port, way) in self.ports.iter_mut().zip(0..) {
            port.send((way, bytes.clone())).await;
        }
    }

    fn clear(&mut self, _: ()) {
        self.cells.fill(0);
    }
}

pub(super) struct Array {
    simulation: Simulation,
    owners: wfm_mapping::Array,
    seeds: Vec<EventId<[u16; 2]>>,
    clear: EventId<()>,
    labelled: Arc<AtomicUsize>,
}

impl Array {
    pub(super) fn new(side: i32, threads: usize) -> Self {
        let owners = Mapping::default().array(1, 1).unwrap();
        let boxes: Vec<Mailbox<Pe>> = owners.ids().map(|_| Mailbox::new()).collect();
        let (mut bench, labelled) = (SimInit::with_num_threads(threads), Arc::default());
        let seed = |mailbox| EventSource::new().connect(Pe::seed, mailbox).register(&mut bench);
        let seeds = boxes.iter().map(seed).collect();
        let clear = boxes.iter().fold(EventSource::new(), |all, pe| all.connect(Pe::clear, pe));
        let clear = clear.register(&mut bench);
        let addresses: Vec<_> = boxes.iter().map(Mailbox::address).collect();
        for (site, mailbox) in boxes.into_iter().enumerate() {
            let (cells, labelled) = (vec![0; (side * side / 64) as usize], Arc::clone(&labelled));
            let mut pe = Pe { side: side as u16, cells, labelled, ..Pe::default() };
            for (port, way) in pe.ports.iter_mut().zip(Side::ALL) {
                port.connect(Pe::receive, &addresses[owners.beside(site, way).unwrap()]);
            }
            bench = bench.add_model(pe, mailbox, &format!("PE {site}"));
        }
        Self {
            simulation: bench.init(MonotonicTime::EPOCH).unwrap(),
            owners,
            seeds,
            clear,
            labelled,
        }
    }

    /// Returns the cells labelled besides the source.
    pub(super) fn wave(&mut self, source: Cell) -> usize {
        let seed = &self.seeds[self.owners.owner(source.x, source.y).index()];
        self.simulation.process_event(seed, [source.x as u16, source.y as u16]).unwrap();
        self.simulation.run().unwrap();
        self.simulation.process_event(&self.clear, ()).unwrap();
        self.labelled.swap(0, Relaxed) - 1
    }
}
