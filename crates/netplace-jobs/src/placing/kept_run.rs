//! One run of many, kept so that it need not be placed again to be assessed.

use std::sync::Mutex;

use netplace::internal::{Method, TieStore};
use netplace::{Embedding, Monitor, Network, Result};

/// Places as `method` does. If it has made `run` among others, it hands that over when asked for the run alone.
pub(crate) struct KeepingOneRun<'a> {
    method: &'a dyn Method,
    run: u32,
    kept: Mutex<Option<Embedding>>,
}

impl<'a> KeepingOneRun<'a> {
    pub(crate) fn new(method: &'a dyn Method, run: u32) -> Self {
        Self { method, run, kept: Mutex::new(None) }
    }
}

impl Method for KeepingOneRun<'_> {
    fn place_count(&self) -> usize {
        self.method.place_count()
    }

    fn seed(&self) -> u64 {
        self.method.seed()
    }

    fn has_sampling_noise(&self) -> bool {
        self.method.has_sampling_noise()
    }

    fn place(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        let embedding = self.method.place(network, run, monitor)?;
        if run == self.run {
            *self.kept.lock().expect("no thread panicked") = Some(embedding.clone());
        }
        Ok(embedding)
    }

    fn place_alone(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        let kept = self.kept.lock().expect("no thread panicked").take_if(|_| run == self.run);
        kept.map_or_else(|| self.method.place_alone(network, run, monitor), Ok)
    }

    fn place_stored(&self, ties: &dyn TieStore, run: u32, monitor: &Monitor) -> Result<Embedding> {
        self.method.place_stored(ties, run, monitor)
    }
}
