//! Ties as one run needs them, whether they are in memory, on disk or on other machines.

use rayon::prelude::*;

use crate::data::network::Visitor;
use crate::runs::selection::Selection;
use crate::runs::tally::Tally;
use crate::{Embedding, Labels, Network, Result};

/// The two things that a run asks of the ties.
pub trait TieStore: Sync {
    fn node_labels(&self) -> &Labels;
    fn tie_count(&self) -> u64;
    /// Hands `take` what [`Selection::apply`] finds, condensed or not.
    fn select(&self, selection: &Selection, take: Visitor) -> Result<()>;
    fn tally(&self, embedding: &Embedding) -> Result<Tally>;
}

/// Ties that this process can read through, each once.
pub trait TieStream: Sync {
    fn size(&self) -> (&Labels, u64);
    fn scan(&self, visit: Visitor) -> Result<()>;
}

impl<S: TieStream> TieStore for S {
    fn node_labels(&self) -> &Labels {
        self.size().0
    }

    fn tie_count(&self) -> u64 {
        self.size().1
    }

    fn select(&self, selection: &Selection, take: Visitor) -> Result<()> {
        self.scan(&|ties| selection.apply(ties, take))
    }

    fn tally(&self, embedding: &Embedding) -> Result<Tally> {
        Tally::of_stream(embedding, |visit| self.scan(visit))
    }
}

impl TieStream for Network {
    fn size(&self) -> (&Labels, u64) {
        (self.labels(), self.ties().len() as u64)
    }

    fn scan(&self, visit: Visitor) -> Result<()> {
        self.ties().par_chunks(1 << 16).with_max_len(4).for_each(visit);
        Ok(())
    }
}
