//! The dataclasses of `netplace._given`, as Rust values.

use netplace_io::bytes::Meter;
use netplace_io::collect::TieArray;
use netplace_io::formats::sheet::Sheet;
use netplace_io::formats::{Found, Request};
use netplace_io::geometry::Crs;
use netplace_io::meaning::layout::Layout;
use netplace_io::meaning::ties;
use netplace_io::notices::{self, Notices};
use netplace_io::options::ReadOptions;
use netplace_io::read::MapObject;
use netplace_io::read::Origin;
use netplace_jobs::{MapInput, PeopleArray, PeopleInput, Provided};
use numpy::{PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::outcome::Outcome;

#[derive(FromPyObject)]
pub(crate) struct Ties<'py> {
    name: String,
    pairs: PyReadonlyArray2<'py, i64>,
    lone: PyReadonlyArray1<'py, i64>,
    labels: Option<Vec<String>>,
    notices: Vec<String>,
    /// From [`edge_list`].
    reading: Option<String>,
    weights: Option<PyReadonlyArray1<'py, f64>>,
    is_a_matrix: bool,
    has_more_columns: bool,
    likely_weight: Option<String>,
}

impl Ties<'_> {
    pub(crate) fn into_array(self) -> PyResult<TieArray> {
        let mut origin = Origin { notices: notices::as_text::read(self.notices), ..Origin::new(self.name, "object") };
        origin
            .notices
            .extend(self.reading.and_then(|json| serde_json::from_str::<Notices>(&json).ok()).unwrap_or_default());
        let (count, array) = (self.pairs.as_slice()?.len() / 2, (*self.pairs).clone().unbind());
        // Under the GIL, since Python may write to the array at any other time.
        let copy_pairs = move |rows: std::ops::Range<usize>, out: &mut Vec<_>| {
            Python::attach(|py| {
                out.extend_from_slice(
                    &array.bind(py).readonly().as_slice().expect("it was contiguous").as_chunks().0[rows],
                )
            });
        };
        Ok(TieArray {
            count,
            copy_pairs: Box::new(copy_pairs),
            lone: self.lone.as_slice()?.to_vec(),
            labels: self.labels,
            origin,
        })
    }
}

#[derive(FromPyObject)]
pub(crate) struct Cells {
    header: Option<Vec<String>>,
    columns: Vec<Vec<String>>,
}

impl From<Cells> for Sheet {
    fn from(cells: Cells) -> Self {
        let mut sheet = cells.header.map(Sheet::with_header).unwrap_or_default();
        let rows = cells.columns.iter().map(Vec::len).min().unwrap_or(0);
        for row in 0..rows {
            sheet.push(row as u64 + 1, cells.columns.iter().map(|column| &column[row]));
        }
        sheet
    }
}

/// The columns of the ends, whether each row is just their tie, the notices as JSON, and a column that seems to be weights.
type EdgeList = ([usize; 2], bool, String, Option<String>);

/// How a file with these first rows would be read, if as an edge list.
#[pyfunction]
pub(crate) fn edge_list(
    sample: Cells,
    is_whole: bool,
    columns: Option<String>,
    weight: Option<&str>,
) -> Option<EdgeList> {
    let options = ReadOptions { columns, ..ReadOptions::default() };
    let Layout::List(list) = Layout::detect(&sample.into(), is_whole, &options).ok()? else { return None };
    let (request, mut found) =
        (Request { options: &options, weight, attributes: false, meter: &Meter::default() }, Found::default());
    ties::describe(&list, weight.and_then(|name| list.weight_column(name)), request, &mut found).ok()?;
    let notices = serde_json::to_string(&found.notices.with_flags("--a-")).expect("notices are JSON");
    Some((list.ends, list.rules.are_none(), notices, found.likely_weight))
}

#[derive(FromPyObject)]
enum GivenPeople<'py> {
    Ready(PyRef<'py, Outcome>),
    Ties(Ties<'py>),
    Table(Cells),
}

#[derive(FromPyObject)]
enum GivenMap<'py> {
    Ready(PyRef<'py, Outcome>),
    Borders { ties: Ties<'py>, weights: Vec<f64>, attributes: Option<Cells> },
    Shapes { table: Cells, geometry: String, crs: String },
    Table(Cells),
}

#[derive(FromPyObject)]
pub(crate) struct Given<'py> {
    people: Option<GivenPeople<'py>>,
    map: Option<GivenMap<'py>>,
    tables: Vec<(String, Cells)>,
}

impl Given<'_> {
    pub(crate) fn into_provided(self) -> PyResult<Provided> {
        let mut preparations = Vec::new();
        let people = match self.people {
            Some(GivenPeople::Ready(prepared)) => {
                preparations.push(prepared.0.outcome.record.clone());
                prepared.0.people.clone().map(PeopleInput::Ready)
            }
            Some(GivenPeople::Ties(mut ties)) => {
                let weights = ties.weights.take().map(|weights| weights.to_vec()).transpose()?;
                let (likely_weight, is_a_matrix) = (ties.likely_weight.take(), ties.is_a_matrix);
                Some(PeopleInput::Array(Box::new(PeopleArray {
                    has_more_columns: ties.has_more_columns,
                    ties: ties.into_array()?,
                    weights,
                    is_a_matrix,
                    likely_weight,
                })))
            }
            Some(GivenPeople::Table(cells)) => Some(PeopleInput::Table(cells.into())),
            None => None,
        };
        let object = |object| Some(MapInput::Object(Box::new(object)));
        let map = match self.map {
            Some(GivenMap::Ready(prepared)) => {
                preparations.push(prepared.0.outcome.record.clone());
                prepared.0.outcome.map.clone().map(MapInput::Ready)
            }
            Some(GivenMap::Borders { ties, weights, attributes }) => {
                object(MapObject::Borders { ties: ties.into_array()?, weights, attributes: attributes.map(Into::into) })
            }
            Some(GivenMap::Shapes { table, geometry, crs }) => {
                object(MapObject::Shapes { table: table.into(), geometry, crs: Crs::new(&crs) })
            }
            Some(GivenMap::Table(cells)) => object(MapObject::Table(cells.into())),
            None => None,
        };
        Ok(Provided {
            people,
            map,
            tables: self.tables.into_iter().map(|(role, cells)| (role, cells.into())).collect(),
            preparations,
        })
    }
}
