//! Stage 4 of reading: inputs meet by their ids. A map takes its table of places, and ties and homes find their places.

mod assemble;
pub mod carried;
mod connectedness;
mod homes;
mod ids;
mod observed;

pub use assemble::assemble;
pub use homes::Homes;
pub use ids::Matcher;
pub use observed::observed_ties;
