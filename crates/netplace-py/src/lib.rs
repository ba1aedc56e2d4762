//! `netplace._native`: the bindings under the Python package. Options come as JSON, and take the command line's path.

mod cluster;
mod inputs;
mod keywords;
mod outcome;
mod pickle;
mod task;

use std::ffi::OsString;
use std::sync::Arc;

use netplace_cli::vocabulary::{self, Takes};
use netplace_jobs::Job;
use pyo3::prelude::*;

use crate::keywords::{Keywords, parse};

#[pymodule]
mod _native {
    use super::*;
    #[pymodule_export]
    use crate::cluster::{Parcel, answer, deal, gather, list_parts, merge, read_part};
    #[pymodule_export]
    use crate::inputs::edge_list;
    #[pymodule_export]
    use crate::outcome::{Outcome, load};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const EVIDENCE_ROWS: usize = netplace_io::meaning::edge_list::EVIDENCE_ROWS;

    /// Runs the command line.
    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| netplace_cli::main(arguments))
    }

    #[pyfunction]
    fn commands() -> Vec<String> {
        vocabulary::commands()
    }

    /// For each flag, whether it takes a value.
    #[pyfunction]
    fn flags() -> std::collections::BTreeMap<String, bool> {
        vocabulary::flags().into_iter().map(|(flag, takes)| (flag, takes != Takes::Nothing)).collect()
    }

    /// Whether two columns are named as the ends of a tie, or with `plainly`, by more than a part of their names.
    #[pyfunction]
    fn names_ends(header: Vec<String>, plainly: bool) -> bool {
        netplace_io::meaning::names::ends(&header).is_some_and(|ends| !plainly || !ends.is_partial)
    }

    /// Whether an index of this name, before these columns, may hold an end of the ties.
    #[pyfunction]
    fn may_hold_ends(index: &str, header: Vec<String>) -> bool {
        use netplace_io::meaning::names;
        names::lists_friends(&[vec![index.into()], header].concat())
            || !names::numbers_ties(index) && !index.eq_ignore_ascii_case("id")
    }

    #[pyfunction]
    fn is_margin(label: &str) -> bool {
        netplace_io::meaning::names::is_margin(label)
    }

    #[pyfunction]
    fn find_column(header: Vec<String>, asked: &str) -> Option<usize> {
        netplace_io::meaning::names::find_asked_or_numbered(&header, header.len(), asked)
    }

    #[pyfunction]
    fn is_like_a_weight(name: &str) -> bool {
        netplace_io::formats::cell::is_like_a_weight(name)
    }

    #[pyfunction]
    fn has_coordinates(header: Vec<String>) -> bool {
        netplace_io::meaning::names::coordinates(&header).is_some()
    }

    #[pyfunction]
    fn run(
        py: Python,
        job: &str,
        given: inputs::Given,
        cluster: Option<Py<PyAny>>,
        progress: Option<Bound<PyAny>>,
    ) -> PyResult<Outcome> {
        let job: Job = parse(job).map_err(task::exception)?;
        let failure = Arc::default();
        let cluster = cluster.map(|cluster| crate::cluster::PythonCluster::boxed(cluster, Arc::clone(&failure)));
        let provided = given.into_provided()?;
        let finished = task::watch(py, progress, move |monitor| {
            netplace_jobs::run(&job, provided, cluster.as_deref(), &Keywords, monitor)
        });
        finished.map(Outcome::from).map_err(|error| failure.get().map_or(error, |cause| cause.clone_ref(py)))
    }
}
