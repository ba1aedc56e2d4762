//! Where every reader puts its ties. They stay in memory while they fit the budget, and go to disk after that.

mod array;
mod budget;
mod spill;
pub mod twins;

use std::sync::{Arc, Mutex};

use netplace::internal::{Batch, Dropped, Interner, Numbering, simplify};
use netplace::{Label, Labels, Monitor, Network, Tie};

pub use array::TieArray;
pub use budget::Budget;
use spill::Spill;
pub use spill::{DiskTies, part_of};

use crate::Result;
use crate::notices::Notices;
use twins::Twins;

/// Labels are resolved this many at a time.
const BATCH_ENDS: usize = 1 << 16;

/// A network's ties, wherever they ended up.
pub enum Stored {
    Memory(Network),
    Disk(DiskTies),
}

impl Stored {
    pub fn labels(&self) -> &Arc<Labels> {
        match self {
            Stored::Memory(network) => network.labels(),
            Stored::Disk(ties) => &ties.labels,
        }
    }
}

#[derive(Default)]
struct Held {
    segments: Vec<Vec<Tie>>,
    ties: u64,
    /// Nodes that were added by themselves, which travel as self-loops.
    lone_nodes: u64,
    spill: Option<Arc<Spill>>,
    /// The nodes alone are over the budget. Reading goes on only to count them for the refusal.
    hopeless: bool,
}

pub struct Collector<'a> {
    interner: Interner,
    budget: &'a Budget,
    pub monitor: &'a Monitor,
    held: Mutex<Held>,
}

impl<'a> Collector<'a> {
    pub fn new(expected_ends: u64, budget: &'a Budget, monitor: &'a Monitor) -> Self {
        // An integer that is its own id costs a quarter of a byte for itself and for each one below it.
        Self { interner: Interner::new(expected_ends.min(budget.bytes / 2)), budget, monitor, held: Mutex::default() }
    }

    /// Runs `feed` with one thread's way in.
    pub fn feed<T>(&self, feed: impl FnOnce(&mut Feeder) -> Result<T>) -> Result<T> {
        let mut feeder = Feeder { collector: self, batch: self.interner.batch(), segment: Vec::new(), lone_nodes: 0 };
        let value = feed(&mut feeder)?;
        feeder.flush()?;
        self.held.lock().expect("no thread panicked").lone_nodes += feeder.lone_nodes;
        self.accept(feeder.segment)?;
        Ok(value)
    }

    fn accept(&self, segment: Vec<Tie>) -> Result<()> {
        let mut held = self.held.lock().expect("no thread panicked");
        held.ties += segment.len() as u64;
        held.segments.push(segment);
        if held.spill.is_none() && self.budget.holds_while_reading(held.ties, self.interner.bytes() as u64) {
            return Ok(());
        }
        self.budget.check_labels(self.interner.bytes() as u64)?;
        held.hopeless |= self.budget.check_nodes(self.interner.count() as u64, 0, 0).is_err();
        self.spill(held)
    }

    fn spill(&self, mut held: std::sync::MutexGuard<Held>) -> Result<()> {
        let segments = std::mem::take(&mut held.segments);
        if held.hopeless {
            return Ok(());
        }
        let spill = match &held.spill {
            Some(spill) => spill.clone(),
            None => held.spill.insert(Arc::new(Spill::new(self.budget.scratch()?)?)).clone(),
        };
        drop(held);
        for segment in segments {
            spill.append(&segment)?;
        }
        Ok(())
    }

    /// Two spellings of one label become one node, and `notices` say so.
    pub fn finish(self, notices: &mut Notices) -> Result<(Stored, Dropped)> {
        self.finish_with(|labels, numbering| {
            let Some(twins) = Twins::among(&labels) else { return Ok(labels) };
            notices.note(twins.notice(&labels));
            let merged = labels_of(twins.merged(&labels))?;
            let index = |label| merged.find(label).expect("it was put in") as u32;
            numbering.merge(&twins.merged(&labels).map(index).collect::<Vec<_>>(), merged.len());
            Ok(Arc::unwrap_or_clone(merged))
        })
    }

    fn finish_with(self, relabel: impl FnOnce(Labels, &mut Numbering) -> Result<Labels>) -> Result<(Stored, Dropped)> {
        let (nodes, label_bytes) = (self.interner.count() as u64, self.interner.bytes() as u64);
        let held = self.held.lock().expect("no thread panicked");
        if held.spill.is_some() || held.hopeless || !self.budget.holds(nodes, label_bytes, held.ties) {
            self.budget.scratch()?;
            self.budget.check_nodes(nodes, label_bytes, held.ties)?;
            self.spill(held)?;
        } else {
            drop(held);
        }
        self.monitor.begin("sorting ties", 0);
        let held = self.held.into_inner().expect("no thread panicked");
        let (labels, mut numbering) = self.interner.finish();
        let labels = relabel(labels, &mut numbering)?;
        self.monitor.check()?;
        let (stored, mut dropped) = match held.spill.and_then(Arc::into_inner) {
            Some(spill) => spill
                .simplify(Arc::new(labels), &numbering, self.monitor)
                .map(|(ties, dropped)| (Stored::Disk(ties), dropped))?,
            None => {
                let (ties, dropped) = simplify(held.segments, &numbering);
                (Stored::Memory(Network::from_parts(Arc::new(labels), ties)), dropped)
            }
        };
        dropped.self_loops -= held.lone_nodes;
        Ok((stored, dropped))
    }
}

/// One thread's way into a [`Collector`].
pub struct Feeder<'a> {
    collector: &'a Collector<'a>,
    pub(crate) batch: Batch<'a>,
    segment: Vec<Tie>,
    lone_nodes: u64,
}

impl Feeder<'_> {
    #[inline]
    pub fn tie<'l>(&mut self, a: impl Into<Label<'l>>, b: impl Into<Label<'l>>) -> Result<()> {
        self.batch.push(a.into());
        self.batch.push(b.into());
        if self.batch.ends() >= BATCH_ENDS { self.flush() } else { Ok(()) }
    }

    pub fn node<'l>(&mut self, label: impl Into<Label<'l>> + Copy) -> Result<()> {
        self.lone_nodes += 1;
        self.tie(label, label)
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.collector.monitor.check()?;
        let (ties, full) = (self.batch.resolve(), self.collector.budget.segment_ties());
        if self.segment.len() + ties.len() > full {
            self.collector.accept(std::mem::take(&mut self.segment))?;
        }
        // A small input keeps a small segment. A large one gets a whole one at once, which is then never copied.
        if !self.segment.is_empty() || ties.len() >= BATCH_ENDS / 8 {
            self.segment.reserve_exact(full.saturating_sub(self.segment.len()));
        }
        self.segment.extend_from_slice(ties);
        self.batch.clear();
        Ok(())
    }
}

/// The distinct ones of some labels, in order.
pub fn labels_of<'a>(labels: impl IntoIterator<Item = impl Into<Label<'a>>>) -> Result<Arc<Labels>> {
    let (network, _) = in_memory(|feeder| {
        for label in labels {
            feeder.node(label.into())?;
        }
        Ok(())
    })?;
    Ok(network.labels().clone())
}

/// A network that is known to be small, with its labels exactly as `feed` puts them in.
pub fn in_memory(feed: impl FnOnce(&mut Feeder) -> Result<()>) -> Result<(Network, Dropped)> {
    let (budget, monitor) = (Budget::unlimited(), Monitor::default());
    let collector = Collector::new(0, &budget, &monitor);
    collector.feed(feed)?;
    match collector.finish_with(|labels, _| Ok(labels))? {
        (Stored::Memory(network), dropped) => Ok((network, dropped)),
        _ => unreachable!("an unlimited budget never spills"),
    }
}
