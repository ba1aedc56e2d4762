//! A Python object as a [`Cluster`], and the tasks that its workers run.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use netplace::Monitor;
use netplace_io::collect::{Budget, Collector, Stored};
use netplace_io::read::File;
use netplace_jobs::cluster::{self, Cluster, decode, encode};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyType};

use crate::inputs::Ties;
use crate::task::{alone, exception};

#[pyclass(frozen, module = "netplace._native")]
pub(crate) struct Parcel(cluster::Parcel);

#[pymethods]
impl Parcel {
    /// From what `__reduce__` gave.
    #[new]
    fn new(py: Python, state: &[u8]) -> PyResult<Self> {
        py.detach(|| decode(state)).map(Self).map_err(exception)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Bound<'py, PyBytes>,)) {
        (py.get_type::<Self>(), (PyBytes::new(py, &py.detach(|| encode(&self.0))),))
    }

    /// Dask sends tasks to where their largest inputs are, and spills by this size.
    fn __sizeof__(&self) -> usize {
        match &self.0 {
            cluster::Parcel::Part(network, ..) => network.labels().bytes() + size_of_val(network.ties()),
            cluster::Parcel::Ties(ties, _) => size_of_val(&ties[..]),
            _ => size_of::<Self>(),
        }
    }
}

pub(crate) struct PythonCluster {
    object: Py<PyAny>,
    /// The first exception, which the caller is to see in place of the error that stood for it.
    failure: Arc<OnceLock<PyErr>>,
}

impl PythonCluster {
    pub(crate) fn boxed(object: Py<PyAny>, failure: Arc<OnceLock<PyErr>>) -> Box<dyn Cluster> {
        Box::new(Self { object, failure })
    }

    fn call<T>(&self, call: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> netplace::Result<T> {
        Python::attach(|py| call(self.object.bind(py))).map_err(|error| {
            _ = self.failure.set(error);
            netplace::Error::Storage("the cluster failed".into())
        })
    }
}

impl Cluster for PythonCluster {
    fn slots(&self) -> netplace::Result<usize> {
        self.call(|cluster| cluster.call_method0("slots")?.extract())
    }

    fn holds_network(&self) -> bool {
        self.call(|cluster| cluster.getattr("holds_network")?.is_truthy()).unwrap_or(false)
    }

    fn share(&self, setting: cluster::Parcel) -> netplace::Result<()> {
        self.call(|cluster| cluster.call_method1("share", (Parcel(setting),)).map(drop))
    }

    fn ask(&self, question: cluster::Parcel, subjects: Option<Vec<cluster::Parcel>>) -> netplace::Result<Vec<u8>> {
        let subjects: Option<Vec<Parcel>> = subjects.map(|subjects| subjects.into_iter().map(Parcel).collect());
        self.call(|cluster| {
            Ok(cluster.call_method1("ask", (Parcel(question), subjects))?.extract::<PyBackedBytes>()?.to_vec())
        })
    }

    fn shuffle(&self) -> netplace::Result<()> {
        self.call(|cluster| cluster.call_method0("shuffle").map(drop))
    }
}

fn slices(all: &[PyBackedBytes]) -> Vec<&[u8]> {
    all.iter().map(|bytes| &bytes[..]).collect()
}

#[pyfunction]
pub(crate) fn answer(py: Python, setting: &Parcel, question: &Parcel, subject: &Parcel) -> PyResult<Vec<u8>> {
    alone(py, || Ok(cluster::answer(&setting.0, &question.0, &subject.0)?))
}

#[pyfunction]
pub(crate) fn merge(py: Python, setting: &Parcel, question: &Parcel, replies: Vec<PyBackedBytes>) -> PyResult<Vec<u8>> {
    alone(py, || Ok(cluster::merge(&setting.0, &question.0, &slices(&replies))?))
}

#[pyfunction]
pub(crate) fn deal(py: Python, setting: &Parcel, part: &Parcel, count: usize) -> PyResult<Vec<Vec<u8>>> {
    alone(py, || Ok(cluster::deal(&setting.0, &part.0, count)?))
}

#[pyfunction]
pub(crate) fn gather(py: Python, setting: &Parcel, pieces: Vec<PyBackedBytes>) -> PyResult<Parcel> {
    alone(py, || Ok(Parcel(cluster::gather(&setting.0, &slices(&pieces))?)))
}

fn file(path: PathBuf, options: &str) -> PyResult<File> {
    Ok(File { path, options: crate::keywords::parse(options).map_err(exception)?, flag_prefix: "--a-" })
}

/// The files of a folder that hold data.
#[pyfunction]
pub(crate) fn list_parts(folder: PathBuf) -> PyResult<Vec<PathBuf>> {
    let parts = file(folder, "{}")?.parts().map_err(exception)?;
    Ok(parts.into_iter().filter(|part| part.metadata().is_ok_and(|found| found.len() > 0)).collect())
}

#[derive(FromPyObject)]
pub(crate) enum Part<'py> {
    File(PathBuf),
    Ties(Ties<'py>),
}

#[pyfunction]
pub(crate) fn read_part(py: Python, part: Part, options: &str) -> PyResult<Parcel> {
    let source = match part {
        Part::File(path) => Ok(file(path, options)?),
        Part::Ties(ties) => Err(ties.into_array()?),
    };
    alone(py, || {
        let (budget, monitor) = (Budget::unlimited(), Monitor::default());
        let collector = Collector::new(
            source.as_ref().map_or_else(|array| array.expected_ends(), |file| file.bytes().unwrap_or(0)),
            &budget,
            &monitor,
        );
        let mut origin = match source {
            Ok(file) => file.network(&collector, None, false)?.1,
            Err(array) => array.feed(&collector)?,
        };
        let (Stored::Memory(network), dropped) = collector.finish(&mut origin.notices)? else {
            unreachable!("the budget is unlimited")
        };
        Ok(Parcel(cluster::Parcel::Part(network, dropped, origin.notices)))
    })
}
