//! Stage 4 of reading: inputs meet by their ids. A map takes its table of places, and ties and homes find their places.
//!
//! Every match goes the same way: [`weigh`] picks a column on either side, and [`spelling`] finds each id in it.

mod assemble;
mod attractiveness;
pub mod carried;
mod connectedness;
mod finder;
mod homes;
mod merging;
mod observed;
pub mod pieces;
mod place_column;
mod spelling;
mod table;
mod weigh;

pub use assemble::assemble;
pub use finder::find_place;
pub use homes::Homes;
pub use merging::column_to_merge_by;
pub use observed::observed_ties;
pub use place_column::PlaceColumn;
pub use spelling::Matcher;
