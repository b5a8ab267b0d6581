//! A run in the JSON trace event format, which Perfetto reads.
//!
//! There is one process. Thread 1 is the control unit, with a slice for each of its commands, and
//! thread `n + 2` is PE `n`, with a slice for each thing that it does. No slices of a thread
//! overlap. Times are in microseconds, exact to the nanosecond.

use std::collections::HashMap;
use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};
use wfm_emulator::{Activity, Phase, Step, Time};
use wfm_router::{Cell, Problem};

use crate::failure::Result;

/// About 400 MB of text, which a browser can still open.
pub(super) const MOST_SLICES: usize = 5_000_000;

/// Which net each wave is for, and whether it is wanted.
pub(super) struct Selection {
    /// For each pin, the place of its net in `nets`.
    pins: HashMap<Cell, usize>,
    nets: Vec<(String, bool)>,
    everything: bool,
}

impl Selection {
    pub(super) fn new(problem: &Problem, wanted: &[String]) -> Result<Self> {
        let nets = problem.nets();
        wanted.iter().try_for_each(|name| crate::args::net(problem, name).map(drop))?;
        let cells = |(place, net): (usize, _)| {
            wfm_router::Net::pin_cells(net, problem.size()).map(move |cell| (cell, place))
        };
        Ok(Self {
            pins: nets.iter().enumerate().flat_map(cells).collect(),
            nets: nets.iter().map(|net| (net.name.clone(), wanted.contains(&net.name))).collect(),
            everything: wanted.is_empty(),
        })
    }
}

struct Micros(Time);

impl fmt::Display for Micros {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nanos = self.0.nanos();
        match nanos % 1000 {
            0 => write!(f, "{}", nanos / 1000),
            rest => write!(f, "{}.{rest:03}", nanos / 1000),
        }
    }
}

enum Sink<'a> {
    Plain(&'a mut File),
    Packed(GzEncoder<&'a mut File>),
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(file) => file.write(bytes),
            Self::Packed(packer) => packer.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Trace<'a> {
    out: BufWriter<Sink<'a>>,
    selection: &'a Selection,
    pes: usize,
    /// The net of the latest wave that named a pin.
    net: Option<usize>,
    slices: usize,
    /// Where the limit ended the trace.
    cut: Option<Time>,
    failure: Option<io::Error>,
}

impl<'a> Trace<'a> {
    pub(super) fn start(
        file: &'a mut File,
        packed: bool,
        title: &str,
        pes: usize,
        selection: &'a Selection,
    ) -> io::Result<Self> {
        let sink = if packed {
            Sink::Packed(GzEncoder::new(file, Compression::fast()))
        } else {
            Sink::Plain(file)
        };
        let mut out = BufWriter::with_capacity(1 << 16, sink);
        let about = |name: &str, tid: usize, args: Value| json!({ "name": name, "ph": "M", "pid": 1, "tid": tid, "args": args });
        write!(
            out,
            "{{\"displayTimeUnit\":\"ms\",\"otherData\":{{\"version\":1}},\"traceEvents\":[\n{}",
            about("process_name", 1, json!({ "name": title }))
        )?;
        let names = (0..pes).map(|pe| format!("PE {pe}"));
        for (name, tid) in ["control unit".to_owned()].into_iter().chain(names).zip(1..) {
            write!(out, ",\n{}", about("thread_name", tid, json!({ "name": name })))?;
            write!(out, ",\n{}", about("thread_sort_index", tid, json!({ "sort_index": tid })))?;
        }
        Ok(Self { out, selection, pes, net: None, slices: 0, cut: None, failure: None })
    }

    /// A net's steps run from its first seed up to the next net's.
    pub(super) fn add(&mut self, step: &Step) {
        self.net =
            step.seeded.iter().find_map(|cell| self.selection.pins.get(cell)).copied().or(self.net);
        let net = self.net.map(|net| &self.selection.nets[net]);
        if self.cut.is_some()
            || self.failure.is_some()
            || !(self.selection.everything || net.is_some_and(|net| net.1))
        {
            return;
        }
        self.slices +=
            step.slices.iter().map(|slice| slice.pe.map_or(self.pes, |_| 1)).sum::<usize>() + 1;
        match self.slices > MOST_SLICES {
            true => self.cut = Some(step.start),
            false => self.failure = self.write(step, net.map(|net| net.0.as_str())).err(),
        }
    }

    fn write(&mut self, step: &Step, net: Option<&str>) -> io::Result<()> {
        let mut args = json!({ "wave": step.wave, "net": net });
        if step.phase == Phase::Label {
            (args["cells"], args["multiplicity"]) =
                (step.cells().into(), step.multiplicity().into());
        }
        let event = |name: &str, start, duration| {
            format!(
                ",\n{{\"name\":\"{name}\",\"ph\":\"X\",\"ts\":{},\"dur\":{},\"pid\":1,\"tid\":",
                Micros(start),
                Micros(duration)
            )
        };
        if step.duration > Time::ZERO {
            write!(
                self.out,
                "{}1,\"args\":{args}}}",
                event(step.phase.name(), step.start, step.duration)
            )?;
        }
        for slice in &step.slices {
            let name = match slice.activity {
                Activity::Send => "send",
                Activity::Receive => "receive",
                Activity::Bus => "bus",
                _ => "compute",
            };
            let event = event(name, slice.start, slice.duration);
            for pe in slice.pe.map_or(0..self.pes, |pe| pe.index()..pe.index() + 1) {
                write!(self.out, "{event}{}}}", pe + 2)?;
            }
        }
        Ok(())
    }

    /// Returns the time at which the limit ended the trace, if it did.
    pub(super) fn finish(mut self) -> io::Result<Option<Time>> {
        self.failure.map_or(Ok(()), Err)?;
        self.out.write_all(b"\n]}\n")?;
        if let Sink::Packed(packer) =
            self.out.into_inner().map_err(io::IntoInnerError::into_error)?
        {
            packer.finish()?;
        }
        Ok(self.cut)
    }
}
