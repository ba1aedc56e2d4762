//! `--like`: settling.

mod census;
mod doubts;

use std::collections::BTreeMap;
use std::sync::Arc;

use netplace::internal::{Method, Strings};
use netplace::{Ensemble, Law, Monitor, Network, Places, Settler, Settling};
use netplace_io::message;
use netplace_io::message::role_of_object;
use netplace_io::options::Unmatched;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::Column;
use netplace_io::wording::{count, percent, plural};
use serde_json::json;

use super::{Context, Placing, households};
use crate::cluster::Plan;
use crate::error::usage;
use crate::load::{Loader, NodeStrata};
use crate::options::PlacingFlags;
use crate::results::Results;
use crate::{Result, distances, memory, tables};
use doubts::Assessed;

pub(super) struct Settled {
    map: Arc<PlaceMap>,
    /// The law as the summary names it.
    like: String,
    strata: Option<NodeStrata>,
    settler: Settler,
    assessed_run: u32,
    has_runs_of_many_lengths: bool,
}

impl Settled {
    pub(super) fn new(
        flags: &PlacingFlags,
        unmatched: Option<Unmatched>,
        context: Context,
        load: &mut Loader,
        results: &mut Results,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (Some(like), Some(networks)) = (&flags.like, context.networks) else {
            unreachable!("the flags were checked, and keep the ties in memory")
        };
        let (population, network) = (context.population, networks.get(0));
        let (strata, map) =
            population.strata.as_ref().map(|strata| load.census(strata, context.map)).transpose()?.unzip();
        let map = map.as_ref().unwrap_or(context.map);

        let (law, like) = load.law(like, &flags.like_file, map, unmatched)?;
        // An observed table says itself how the pieces of a map are joined.
        let needs_paths = map.places.positions().is_none() && !matches!(law, Law::Observed(_));
        if matches!(law, Law::Walk { .. }) || needs_paths {
            load.warn_of_pieces(map)?;
        }
        let mut settling = Settling::new(law, context.seed);
        settling.sweeps = match flags.sweeps {
            Some(Settling::UNTIL_STEADY) => return usage(message!("`--sweeps` must be at most a million")),
            given => given.unwrap_or(Settling::UNTIL_STEADY),
        };
        if let Some(column) = &flags.regions {
            settling.regions = Some(numbered(super::regions_of(map, column, load)?));
        }
        (settling.smooth, settling.strata, settling.households) = (flags.smooth, strata, population.households.clone());
        if let Some(path) = &flags.known {
            let (file, nodes) = (path.display().to_string(), network.labels());
            let known = load.homes(path, &flags.known_file, nodes, map, unmatched)?;
            settling.known = households::share_homes(settling.households.as_ref(), known, &file, nodes, map)?;
            doubts::warn_of_crowding(&settling.known, map, &mut results.notices);
        }
        check_memory(&settling, &network, context, load.memory())?;
        distances::warn_of_missing_positions(map, &mut results.notices);
        monitor.begin("summing the law", 0);
        let settler = Settler::new(&map.places, settling)?;
        if settler.distance_shortfall() > 0.0 {
            results.notices.warn(format!(
                "distances on this map are borders crossed, which can only be estimated past 10,000 places; the law \
                 and the figures by distance use an estimate that is {} too short on average; for exact distances, \
                 give the places coordinates",
                percent(settler.distance_shortfall())
            ));
        }
        let has_runs_of_many_lengths = context.runs > 1 && flags.sweeps.is_none();
        Ok(Self {
            map: map.clone(),
            like,
            strata: population.strata.clone(),
            settler,
            assessed_run: context.assessed_run,
            has_runs_of_many_lengths,
        })
    }
}

impl Placing for Settled {
    fn method(&self) -> &dyn Method {
        &self.settler
    }

    fn plan(&self) -> Plan {
        Plan::Settling(Box::new(self.settler.settling().clone()))
    }

    fn places(&self) -> &Places {
        &self.map.places
    }

    fn phrase(&self) -> String {
        format!("settled like {}", if role_of_object(&self.like).is_some() { "the table given" } else { &self.like })
    }

    fn introduce(&self, results: &mut Results) {
        let sweeps = self.settler.sweeps_taken(self.assessed_run).expect("that run was placed on this machine");
        let known = self.settler.settling().known.iter().flatten().count();
        let which =
            if self.has_runs_of_many_lengths { format!(" in run {}", self.assessed_run) } else { String::new() };
        results.summarise(json!({ "like": self.like, "sweeps": sweeps, "known": known }));
        let staying = if known > 0 { format!(", around {}", plural(known, "known home")) } else { String::new() };
        results.say(format!(
            "Populations follow the attractiveness, which is {}. Settling took {}{which}{staying}.",
            self.map.attractiveness_from,
            plural(sweeps, "sweep")
        ));
    }

    fn assess(&self, one: &Ensemble, runs: &Ensemble, network: Option<&Network>, results: &mut Results) {
        let settling = self.settler.settling();
        let consequence = match settling.law {
            Law::Observed(_) => "The table is taken to count only the ties between households, and none at home.",
            _ => "The law describes only the ties between households.",
        };
        households::describe(settling.households.as_ref(), runs.ties(), consequence, results);
        if let Some(strata) = &self.strata {
            census::assess(settling, strata, [one, runs], &self.map, results);
        } else if settling.households.is_some() {
            census::check_populations(settling, one, &self.map, &mut results.notices);
        }
        let between = if settling.households.is_some() { " between households" } else { "" };
        if runs.ties_between_households() == 0.0 {
            return results
                .notices
                .warn(format!("the network has no ties{between}, so people were dealt to places at random"));
        }
        let (agreement, of_mean) = (self.settler.agreement(one), self.settler.agreement(runs));
        let unit = self.map.unit_of(agreement.measure);
        let (target, achieved) = (of_mean.wanted[0], of_mean.reached[0]);
        let under_the_law = runs.ties_between_households() / runs.ties();
        results.summarise(json!({
            "within_share": runs.within_share(), "wanted_within_share": (1.0 - under_the_law) + under_the_law * target,
            "distance_overlap": agreement.by_distance,
            "region_overlap": agreement.by_regions, "region_overlap_of_sample": agreement.by_regions_of_sample,
            "regions": agreement.regions, "smoothed_share": agreement.smoothed,
            "distance_unit": unit, "settling_distance_unit": unit,
        }));
        results.say(format!(
            "{} of ties{between} lie inside one place, where the target is {}. {} overlaps the target {} by distance, \
             and {} by pair of {}.",
            percent(achieved),
            percent(target),
            if runs.runs() > 1 { "A single run" } else { "The placement" },
            percent(agreement.by_distance),
            percent(agreement.by_regions),
            plural(agreement.regions, "region")
        ));
        if settling.households.is_some() {
            let all_within = percent(runs.within_share());
            results.say(format!("With the ties at home, {all_within} of all ties lie inside one place."));
        }
        let assessed = Assessed { settler: &self.settler, run: one, agreement: &agreement };
        assessed.check_smoothing(&mut results.notices);
        assessed.check_regions(&mut results.notices);
        if let Some(network) = network {
            assessed.check_distances(&of_mean, network, &mut results.notices);
        }
        results.tables.push(
            tables::by_distance("distances", &of_mean.bounds)
                .with("wanted", Column::Floats(of_mean.wanted))
                .with("reached", Column::Floats(of_mean.reached)),
        );
    }
}

fn check_memory(settling: &Settling, network: &Network, context: Context, limit: u64) -> Result<u64> {
    let (places, at_once) = (&context.map.places, rayon::current_num_threads().min(context.runs as usize));
    let needed = settling.bytes(places, network.node_count(), network.ties().len(), at_once) + memory::of_ties(network);
    let work = format!("settling {} people on {}", count(network.node_count()), plural(places.count(), "place"));
    let other_way_out = match (&settling.regions, at_once) {
        _ if settling.households.is_some() && settling.strata.is_some() => {
            message!("use fewer strata, or merge places with `--merge-by`")
        }
        (Some(_), _) => message!("use fewer `--regions`"),
        (None, 2..) => message!("use fewer `--threads`"),
        (None, _) => message!("use fewer and larger places"),
    };
    memory::require(needed, limit, &work, other_way_out)
}

/// For each place, a number that it shares with those that have its value.
fn numbered(values: &Strings) -> Vec<u32> {
    let mut numbers = BTreeMap::new();
    let mut number = |value| {
        let next = numbers.len() as u32;
        *numbers.entry(value).or_insert(next)
    };
    values.iter().map(&mut number).collect()
}
