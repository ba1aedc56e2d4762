//! `--assignment`: everybody's home is given.

use std::sync::Arc;

use netplace::internal::Method;
use netplace::{Ensemble, Homes, Households, Labels, Network, Places};
use netplace_io::message;
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{percent, plural, some};
use serde_json::json;

use super::{Context, Placing, households};
use crate::Result;
use crate::cluster::Plan;
use crate::results::Results;

pub(crate) struct Given {
    map: Arc<PlaceMap>,
    file: String,
    homes: Homes,
    households: Option<Households>,
}

impl Given {
    /// `homes` has an entry for each of `nodes`, as read from `file`.
    pub(crate) fn new(file: String, homes: Vec<Option<u32>>, nodes: &Labels, context: Context) -> Result<Self> {
        let households = context.population.households.clone();
        let homes = households::share_homes(households.as_ref(), homes, &file, nodes, context.map)?;
        let Some(homes) = homes.iter().copied().collect::<Option<Vec<u32>>>() else {
            let homeless: Vec<_> = nodes.iter().zip(&homes).filter(|(_, home)| home.is_none()).collect();
            let error = netplace_io::Error::new(message!(
                "has no home for {} ({}); add them, or settle them with `--like rank` and give this table as `--known`",
                plural(homeless.len(), "node"),
                some(homeless.iter().map(|(node, _)| node))
            ));
            return Err(error.in_file(&file, "").into());
        };
        Ok(Self {
            map: context.map.clone(),
            file,
            households,
            homes: Homes::new(&context.map.places, &homes, context.seed)?,
        })
    }
}

impl Placing for Given {
    fn method(&self) -> &dyn Method {
        &self.homes
    }

    fn plan(&self) -> Plan {
        Plan::Given(self.homes.clone())
    }

    fn places(&self) -> &Places {
        &self.map.places
    }

    fn phrase(&self) -> String {
        format!("at the homes in {}", self.file)
    }

    fn introduce(&self, _: &mut Results) {}

    fn assess(&self, _: &Ensemble, runs: &Ensemble, _: Option<&Network>, results: &mut Results) {
        households::describe(self.households.as_ref(), runs.ties(), "", results);
        results.summarise(json!({ "within_share": runs.within_share() }));
        results.say(format!("{} of ties lie inside one place.", percent(runs.within_share())));
    }
}
