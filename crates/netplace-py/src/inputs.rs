//! The dataclasses of `netplace._given`, as Rust values.

use netplace_io::collect::TieArray;
use netplace_io::formats::sheet::Sheet;
use netplace_io::geometry::Crs;
use netplace_io::notices;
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
    weights: Option<PyReadonlyArray1<'py, f64>>,
    is_a_matrix: bool,
    likely_weight: Option<String>,
}

impl Ties<'_> {
    pub(crate) fn into_array(self) -> PyResult<TieArray> {
        let origin = Origin { notices: notices::as_text::read(self.notices), ..Origin::new(self.name, "object") };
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
struct Cells {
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

#[derive(FromPyObject)]
enum GivenPeople<'py> {
    Ready(PyRef<'py, Outcome>),
    Ties(Ties<'py>),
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
                    ties: ties.into_array()?,
                    weights,
                    is_a_matrix,
                    likely_weight,
                })))
            }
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
