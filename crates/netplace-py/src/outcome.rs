//! A finished job, from which Python takes columns as it needs them.

use std::path::PathBuf;
use std::sync::Arc;

use netplace::Labels;
use netplace::internal::Strings;
use netplace_io::geometry::Outline;
use netplace_io::output::folder::Folder;
use netplace_io::output::saved;
use netplace_io::table::{Column, Table, Values};
use netplace_jobs::Finished;
use netplace_jobs::options::OutputFlags;
use netplace_report::{EpidemicPlaces, Report};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyType};

use crate::keywords::{Keywords, parse};
use crate::pickle;
use crate::task::{alone, exception, on_threads, watch};

/// With the report as it was stored, if this was loaded from a folder, which holds too little to draw it again.
#[pyclass(frozen, module = "netplace._native")]
pub(crate) struct Outcome(pub(crate) Arc<Finished>, Option<Report>);

impl From<Finished> for Outcome {
    fn from(finished: Finished) -> Self {
        Self(Arc::new(finished), None)
    }
}

/// A column's values, and the indices to take of them if they are labels.
type Exported<'py> = (Bound<'py, PyAny>, Option<Bound<'py, PyArray1<u32>>>);
/// Each place's point and outline, and whether they are in degrees.
type Geometry = (Vec<Option<[f64; 2]>>, Option<Vec<Outline>>, bool);

/// A `netplace_report::Layer` as a dictionary.
#[derive(IntoPyObject)]
struct Layer {
    values: Vec<f64>,
    ends: [f64; 2],
    is_empty: Vec<bool>,
    opacities: Vec<f64>,
    fades: Vec<(f64, String)>,
    cases: Vec<f64>,
    caption: String,
}

fn export<'py>(py: Python<'py>, column: &Column) -> PyResult<Exported<'py>> {
    if let Column::Labels(labels, Some(indices)) = column {
        return Ok((export_labels(py, labels)?, Some(PyArray1::from_slice(py, indices))));
    }
    let values = match column.values(0..column.rows()) {
        Values::Integers(values) => PyArray1::from_vec(py, values.into_owned()).into_any(),
        Values::Floats(values) => PyArray1::from_slice(py, values).into_any(),
        Values::Texts(texts) => PyList::new(py, texts)?.into_any(),
    };
    Ok((values, None))
}

fn export_labels<'py>(py: Python<'py>, labels: &Arc<Labels>) -> PyResult<Bound<'py, PyAny>> {
    export(py, &Column::Labels(labels.clone(), None)).map(|exported| exported.0)
}

impl Outcome {
    fn renderer(&self) -> impl FnOnce(&netplace_io::outcome::Outcome) -> Report + use<> {
        let stored = self.1.clone();
        move |outcome| stored.unwrap_or_else(|| netplace_report::render(outcome, &Keywords))
    }

    fn network(&self, of_map: bool) -> Option<&netplace::Network> {
        if of_map {
            self.0.outcome.map.as_ref().map(|map| map.borders())
        } else {
            self.0.people.as_ref().map(|people| people.network())
        }
    }
}

#[pymethods]
impl Outcome {
    /// From what `__reduce__` gave.
    #[new]
    fn new(py: Python, version: u32, state: &[u8]) -> PyResult<Self> {
        let (finished, report) = alone(py, || pickle::read(version, state))?;
        Ok(Self(Arc::new(finished), report))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (u32, Bound<'py, PyBytes>)) {
        let state = py.detach(|| pickle::write(&self.0, self.1.as_ref()));
        (py.get_type::<Self>(), (pickle::VERSION, PyBytes::new(py, &state)))
    }

    /// The content of `run.json`.
    fn record(&self) -> String {
        serde_json::to_string(&self.0.outcome.record).expect("a record is JSON")
    }

    /// One of the record's notices or sentences, with keywords for its flags.
    fn in_python(&self, text: &str) -> String {
        self.0.outcome.record.in_dialect(text, &Keywords)
    }

    fn table_names(&self) -> Vec<&str> {
        self.0.outcome.tables.iter().map(|table| &table.name[..]).collect()
    }

    fn columns<'py>(&self, py: Python<'py>, table: &str) -> PyResult<Vec<(&str, Exported<'py>)>> {
        let columns = self.0.outcome.table(table).into_iter().flat_map(|table| &table.columns);
        columns.map(|(name, column)| Ok((&name[..], export(py, column)?))).collect()
    }

    /// The columns of `people` and of `contacts`.
    fn hand_off<'py>(&self, py: Python<'py>) -> PyResult<Vec<Vec<(String, Exported<'py>)>>> {
        let columns =
            |table: Table| table.columns.into_iter().map(|(name, column)| Ok((name, export(py, &column)?))).collect();
        netplace_jobs::hand_off(&self.0).map_err(exception)?.into_iter().map(columns).collect()
    }

    /// The labels of the map or of the social network, if that is held.
    fn labels<'py>(&self, py: Python<'py>, of_map: bool) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.network(of_map).map(|network| export_labels(py, network.labels())).transpose()
    }

    /// The indices of both ends of each tie, one after another.
    fn ends<'py>(&self, py: Python<'py>, of_map: bool) -> Bound<'py, PyArray1<u32>> {
        PyArray1::from_slice(py, self.network(of_map).map_or(&[], |network| network.ties().as_flattened()))
    }

    /// In the order of the social network's ties, if they were read with weights.
    fn tie_weights<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<f64>>> {
        Some(PyArray1::from_slice(py, self.0.people.as_ref()?.weights()?))
    }

    /// The numbers of nodes and ties.
    fn size(&self, of_map: bool) -> (usize, usize) {
        self.network(of_map).map_or((0, 0), |network| (network.node_count(), network.ties().len()))
    }

    fn attractiveness(&self) -> Vec<f64> {
        self.0.outcome.map.iter().flat_map(|map| map.places.attractiveness()).copied().collect()
    }

    fn id_column(&self) -> Option<&str> {
        self.0.outcome.map.as_ref()?.id_column.as_deref()
    }

    fn place_names(&self) -> Option<Vec<String>> {
        self.0.outcome.map.as_ref()?.names.clone()
    }

    fn geometry(&self) -> Option<Geometry> {
        let map = self.0.outcome.map.as_ref()?;
        map.places
            .positions()
            .map(|positions| (positions.points().to_vec(), map.outlines.clone(), positions.is_geographic()))
    }

    /// The columns of the table of places and of the map's own.
    fn place_columns<'py>(&self, py: Python<'py>) -> PyResult<Vec<(&str, Exported<'py>)>> {
        let columns = self.0.outcome.map.iter().flat_map(|map| &map.columns);
        let typed = |cells: &Strings| Column::of_cells((0..cells.len()).map(|place| cells.get(place)));
        columns.map(|(name, cells)| Ok((&name[..], export(py, &typed(cells))?))).collect()
    }

    /// The coordinate system, as the map's file gave it.
    fn crs(&self) -> Option<&str> {
        self.0.outcome.map.as_ref()?.crs.definition.as_deref()
    }

    fn dropped_outlines(&self) -> Vec<Outline> {
        self.0.outcome.map.iter().flat_map(|map| &map.dropped).map(|place| place.outline.clone()).collect()
    }

    /// The places of the main picture and then of each inset, as in the report.
    fn map_parts(&self) -> Vec<Vec<usize>> {
        let positions = self.0.outcome.map.as_ref().and_then(|map| map.places.positions());
        positions.map(|found| netplace_report::parts_of(found.points(), found.is_geographic())).unwrap_or_default()
    }

    /// The projection in which the report draws these places, for PROJ. `None` if they lie in a plane.
    fn projection(&self, places: Vec<usize>) -> Option<String> {
        let positions = self.0.outcome.map.as_ref()?.places.positions().filter(|found| found.is_geographic())?;
        let points: Vec<[f64; 2]> = places.iter().filter_map(|&place| *positions.points().get(place)?).collect();
        Some(netplace_report::projection_of(&points))
    }

    /// The pairs of places that the report's map joins, with their ties beyond random mixing, and the caption for them.
    fn drawn_ties(&self) -> (Vec<([u32; 2], f64)>, String) {
        netplace_report::joined(&self.0.outcome).map(|joined| (joined.ties, joined.caption)).unwrap_or_default()
    }

    /// What the report's maps of an epidemic show: the attack rates, and then the arrival times.
    fn epidemic_layers(&self) -> Vec<Layer> {
        let places = EpidemicPlaces::of(&self.0.outcome);
        let layers = places.iter().flat_map(|places| [places.attack_rates(), places.arrival_times()]);
        let export = |netplace_report::Layer { values, ends, is_empty, opacities, fades, cases, caption }| Layer {
            values,
            ends,
            is_empty,
            opacities,
            fades,
            cases,
            caption,
        };
        layers.map(export).collect()
    }

    fn html(&self, py: Python) -> PyResult<String> {
        let (finished, render) = (self.0.clone(), self.renderer());
        watch(py, None, move |_| on_threads(0, || Ok(render(&finished.outcome).html)))
    }

    /// The name and the SVG of each figure of the report.
    fn figures(&self, py: Python) -> PyResult<Vec<(String, String)>> {
        let (finished, render) = (self.0.clone(), self.renderer());
        watch(py, None, move |_| on_threads(0, || Ok(render(&finished.outcome).figures)))
    }

    fn save(&self, py: Python, flags: &str) -> PyResult<()> {
        let flags: OutputFlags = parse(flags).map_err(exception)?;
        let (finished, render) = (self.0.clone(), self.renderer());
        watch(py, None, move |monitor| {
            let folder = Folder::prepare(&flags.out.clone().unwrap_or_default(), flags.force)?;
            on_threads(0, || netplace_jobs::save::save(&mut (*finished).clone(), folder, &flags, render, monitor))
        })
    }
}

/// Reads a result folder.
#[pyfunction]
pub(crate) fn load(py: Python, folder: PathBuf) -> PyResult<Outcome> {
    watch(py, None, move |_| {
        let record = saved::record(&folder)?;
        let tables = on_threads(0, || Ok(saved::tables(&folder, &record)?))?;
        let text = |file: &str| std::fs::read_to_string(folder.join(file)).ok();
        let names = record
            .files
            .iter()
            .filter_map(|file| file.strip_prefix("figures/")?.strip_suffix(".svg"))
            .filter(|name| !name.contains(['/', '\\']));
        let figures = names.filter_map(|name| Some((name.into(), text(&format!("figures/{name}.svg"))?))).collect();
        let report = text("report.html").map(|html| Report { html, figures });
        let outcome = netplace_io::outcome::Outcome { record, tables, figure_data: Vec::new(), map: None };
        Ok(Outcome(Arc::new(Finished { outcome, partitioned: false, people: None }), report))
    })
}
