//! The seam between the ways of placing people and all that uses a placement.

use std::ops::Deref;

use crate::runs::store::TieStore;
use crate::{Embedding, Error, Monitor, Network, Result};

/// A way to place people on one map: an [`Embedder`](crate::Embedder), a [`Settler`](crate::Settler),
/// [`Homes`](crate::Homes), or a pointer to one of them. It is not to be implemented elsewhere.
pub trait Placer {
    #[doc(hidden)]
    fn method(&self) -> &dyn Method;
}

impl<Pointer: Deref<Target: Placer>> Placer for Pointer {
    fn method(&self) -> &dyn Method {
        (**self).method()
    }
}

impl Placer for dyn Method + '_ {
    fn method(&self) -> &dyn Method {
        self
    }
}

/// What ensembles and analyses ask of a [`Placer`]. The three ways to place a run give the same result.
pub trait Method: Sync {
    fn place_count(&self) -> usize;

    fn seed(&self) -> u64;

    /// Whether the ties of a run scatter at least as a sample does. Runs that are driven onto a target do not.
    fn has_sampling_noise(&self) -> bool {
        false
    }

    /// One of many runs side by side, on this thread.
    fn place(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding>;

    /// A run that has the threads and the monitor to itself.
    fn place_alone(&self, network: &Network, run: u32, monitor: &Monitor) -> Result<Embedding> {
        self.place(network, run, monitor)
    }

    /// A run on ties that are not in memory.
    fn place_stored(&self, _ties: &dyn TieStore, _run: u32, _monitor: &Monitor) -> Result<Embedding> {
        Err(Error::Unanswerable("this way of placing people needs the ties in memory".into()))
    }
}
