//! Random social networks and maps, each in time linear in its size. Nodes are labelled 1 to n.

mod map;
mod social;

pub use map::Map;
pub use social::Social;

use crate::Result;
use crate::error::require;

fn check_size(nodes: usize) -> Result<()> {
    require((1..1 << 31).contains(&nodes), "the number of nodes", nodes, "from 1 to 2,147,483,647")
}
