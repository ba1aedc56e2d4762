//! `--like`: settling.

use std::collections::BTreeMap;
use std::sync::Arc;

use netplace::internal::Method;
use netplace::{Agreement, Ensemble, Law, Monitor, Network, Places, Settler, Settling};
use netplace_io::message::role_of_object;
use netplace_io::notices::{Level, Notice, Notices};
use netplace_io::options::Unmatched;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::Column;
use netplace_io::wording::{count, percent, plural, quoted, some};
use netplace_io::{Message, message};
use serde_json::json;

use super::{Context, Placing};
use crate::cluster::Plan;
use crate::error::usage;
use crate::load::Loader;
use crate::options::PlacingFlags;
use crate::results::Results;
use crate::{Result, distances, memory, tables};

/// Below this overlap by distance, the placement is not like its law.
const LEAST_OVERLAP: f64 = 0.9;
/// Nor is it with less than this part of the target ties inside places.
const LEAST_OF_WITHIN: f64 = 0.75;
/// Below this overlap by pair of regions, the placement says little of which regions are joined.
const LEAST_REGION_OVERLAP: f64 = 0.5;
/// Nor may it be more than this below the overlap of a random sample from the law, smoothing aside.
const MOST_BELOW_A_SAMPLE: f64 = 0.15;
/// If a random sample from the law overlaps it by less than this, there are too few ties to do much better.
const LEAST_OVERLAP_OF_SAMPLE: f64 = 0.6;
/// Smoothing that the user did not ask for is a warning if it moves more than this share of the ties.
const MUCH_SMOOTHING: f64 = 0.25;
/// Ties that are looked at for a common friend.
const SAMPLED_TIES: usize = 2000;

pub(super) struct Settled {
    map: Arc<PlaceMap>,
    /// The law as the summary names it.
    like: String,
    settling: Settling,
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
        let (map, network) = (context.map, networks.get(0));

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
        settling.regions = flags.regions.as_deref().map(|column| regions(map, column)).transpose()?;
        settling.smooth = flags.smooth;
        if let Some(path) = &flags.known {
            settling.known = load.homes(path, &flags.known_file, network.labels(), map, unmatched)?;
            warn_of_crowding(&settling.known, map, &mut results.notices);
        }
        check_memory(&settling, &network, context, load.memory())?;
        distances::warn_of_missing_positions(map, &mut results.notices);
        monitor.begin("summing the law", 0);
        let settler = Settler::new(&map.places, settling.clone())?;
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
            settling,
            settler,
            assessed_run: context.assessed_run,
            has_runs_of_many_lengths,
        })
    }

    fn known_count(&self) -> usize {
        self.settling.known.iter().flatten().count()
    }

    /// The likeliest reason why the law was missed, with the way out.
    fn cause(&self, agreement: &Agreement, runs: &Ensemble, network: &Network) -> Message {
        let room: f64 = runs.populations().iter().map(|people| people.mean * (people.mean - 1.0).max(0.0) / 2.0).sum();
        let (sweeps, known) = (self.settling.sweeps, self.known_count());
        let in_triangles = share_in_triangles(network);
        if sweeps < 30 {
            message!("{} cannot reach the law; leave out `--sweeps`, or give more", plural(sweeps, "sweep"))
        } else if 2 * known > network.node_count() {
            message!("{} of the people have known homes, whose ties do not follow the law", count(known))
        } else if agreement.reached[0] > agreement.wanted[0] {
            message!("the placement is more local than the law asks; give more `--sweeps`, or use a more local law")
        } else if room < 10.0 * agreement.wanted[0] * runs.ties() {
            "the places hold too few people for so many ties inside them; use larger places or a larger network".into()
        } else if in_triangles < 0.1 {
            message!(
                "the network has next to no communities ({} of its ties have a friend in common), so no placement can \
                 keep that many ties near; use a network with more structure, or a less local law",
                percent(in_triangles)
            )
        } else {
            message!(
                "the network's communities are too large or too loose for these places; more `--sweeps` may help a \
                 little, and larger places or a less local law more"
            )
        }
    }
}

impl Placing for Settled {
    fn method(&self) -> &dyn Method {
        &self.settler
    }

    fn plan(&self) -> Plan {
        Plan::Settling(self.settling.clone())
    }

    fn places(&self) -> &Places {
        &self.map.places
    }

    fn phrase(&self) -> String {
        format!("settled like {}", if role_of_object(&self.like).is_some() { "the table given" } else { &self.like })
    }

    fn introduce(&self, results: &mut Results) {
        let sweeps = self.settler.sweeps_taken(self.assessed_run).expect("that run was placed on this machine");
        let known = self.known_count();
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
        if runs.ties() == 0.0 {
            return results.notices.warn("the network has no ties, so people were dealt to places at random");
        }
        let (agreement, of_mean) = (self.settler.agreement(one), self.settler.agreement(runs));
        let unit = self.map.unit_of(agreement.measure);
        let (target, achieved) = (of_mean.wanted[0], of_mean.reached[0]);
        results.summarise(json!({
            "within_share": runs.within_share(), "wanted_within_share": target, "distance_overlap": agreement.by_distance,
            "region_overlap": agreement.by_regions, "region_overlap_of_sample": agreement.by_regions_of_sample,
            "regions": agreement.regions, "smoothed_share": agreement.smoothed,
            "distance_unit": unit, "settling_distance_unit": unit,
        }));
        results.say(format!(
            "{} of ties lie inside one place, where the target is {}. {} overlaps the target {} by distance, and {} \
             by pair of {}.",
            percent(achieved),
            percent(target),
            if runs.runs() > 1 { "A single run" } else { "The placement" },
            percent(agreement.by_distance),
            percent(agreement.by_regions),
            plural(agreement.regions, "region")
        ));
        if self.settling.smooth == Some(true) {
            let moved = percent(agreement.smoothed);
            results.notices.note(format!("smoothing moved {moved} of the table's ties to another pair of regions"));
        } else if agreement.smoothed > 0.0 {
            let message = message!(
                "the table of ties looks like a sparse sample, so settling aimed at a smoothed version, in which {} \
                 of its ties are in another pair of regions; `--smooth no` takes it at its word, and `--smooth yes` \
                 confirms this",
                percent(agreement.smoothed)
            );
            let level = if agreement.smoothed > MUCH_SMOOTHING { Level::Warning } else { Level::Note };
            results.notices.push(Notice { level, message });
        }
        results.tables.push(
            tables::by_distance("distances", &of_mean.bounds)
                .with("wanted", Column::Floats(of_mean.wanted))
                .with("reached", Column::Floats(of_mean.reached)),
        );
        let of_sample = agreement.by_regions_of_sample - agreement.smoothed;
        if agreement.by_regions < LEAST_REGION_OVERLAP.max(of_sample - MOST_BELOW_A_SAMPLE) {
            results.notices.warn(missed_regions(&agreement, one.ties()));
        }
        let is_far = agreement.by_distance < LEAST_OVERLAP || achieved < LEAST_OF_WITHIN * target - 0.01;
        if let (true, Some(network)) = (is_far, network) {
            results.notices.warn(message!(
                "this network cannot match the law: {} of ties lie inside one place where the target is {}, and the \
                 overlap by distance is {}; {}",
                percent(achieved),
                percent(target),
                percent(agreement.by_distance),
                self.cause(&agreement, one, network)
            ));
        }
    }
}

/// The warning for a low overlap by pair of regions.
fn missed_regions(agreement: &Agreement, ties: f64) -> Message {
    let cause = if agreement.smoothed > (1.0 - agreement.by_regions) / 2.0 {
        message!(
            "the table has too few ties to tell so many pairs apart, and was smoothed; group the places into fewer \
             regions with `--regions`"
        )
    } else if agreement.by_regions_of_sample < LEAST_OVERLAP_OF_SAMPLE {
        message!(
            "with {} the network cannot fill so many pairs, and a random sample from the law itself would overlap {}; \
             group the places into fewer regions with `--regions`, or use a larger network",
            plural(ties, "tie"),
            percent(agreement.by_regions_of_sample)
        )
    } else {
        message!(
            "the placement does not join the regions that the law joins; the network's communities may be too large \
             or too loose to be split as the law asks, or the law and the populations may not belong together; more \
             `--sweeps` may help"
        )
    };
    message!(
        "the overlap by pair of {} is only {}; {}",
        plural(agreement.regions, "region"),
        percent(agreement.by_regions),
        cause
    )
}

fn check_memory(settling: &Settling, network: &Network, context: Context, limit: u64) -> Result<u64> {
    let (places, at_once) = (&context.map.places, rayon::current_num_threads().min(context.runs as usize));
    let needed = settling.bytes(places, network.node_count(), network.ties().len(), at_once) + memory::of_ties(network);
    let work = format!("settling {} people on {}", count(network.node_count()), plural(places.count(), "place"));
    let other_way_out = match (&settling.regions, at_once) {
        (Some(_), _) => message!("use fewer `--regions`"),
        (None, 2..) => message!("use fewer `--threads`"),
        (None, _) => message!("use fewer and larger places"),
    };
    memory::require(needed, limit, &work, other_way_out)
}

/// For each place, a number that it shares with those that have its value in `column`.
fn regions(map: &PlaceMap, column: &str) -> Result<Vec<u32>> {
    let Some(values) = map.column(column) else {
        let way_out = match &map.columns[..] {
            [] => message!("give a table that has it with `--places`"),
            columns => message!("give one of {}", some(columns.iter().map(|(name, _)| name))),
        };
        return usage(message!("the map has no column {} for `--regions`; {}", quoted(column), way_out));
    };
    let is_inhabited = |place: usize| map.places.attractiveness()[place] > 0.0;
    if let Some(place) = (0..values.len()).find(|&place| values.get(place).is_empty() && is_inhabited(place)) {
        return usage(message!(
            "{} has no value in {}; fill it in, or leave `--regions` out",
            map.describe(place),
            quoted(column)
        ));
    }
    let mut numbers = BTreeMap::new();
    let mut number = |value| {
        let next = numbers.len() as u32;
        *numbers.entry(value).or_insert(next)
    };
    Ok(values.iter().map(&mut number).collect())
}

fn warn_of_crowding(known: &[Option<u32>], map: &PlaceMap, notices: &mut Notices) {
    let mut residents = vec![0.0; map.places.count()];
    for &place in known.iter().flatten() {
        residents[place as usize] += 1.0;
    }
    let quota = |place: usize| (map.places.attractiveness()[place] * known.len() as f64 - 1e-9).ceil();
    let crowded: Vec<usize> = (0..residents.len()).filter(|&place| residents[place] > quota(place)).collect();
    if !crowded.is_empty() {
        notices.warn(format!(
            "known homes pass the quota of {} by {} in all ({}); they stay, and the other places get fewer people",
            plural(crowded.len(), "place"),
            count(crowded.iter().map(|&place| residents[place] - quota(place)).sum::<f64>()),
            some(crowded.iter().map(|&place| map.describe(place)))
        ));
    }
}

/// Of evenly spaced ties, the share whose ends have a friend in common.
fn share_in_triangles(network: &Network) -> f64 {
    let sample = network.ties().iter().step_by(network.ties().len().div_ceil(SAMPLED_TIES));
    let has_common_friend = |tie: &&[u32; 2]| {
        let mut lists = tie.map(|end| network.neighbors(end as usize));
        lists.sort_by_key(|list| list.len());
        lists[0].iter().any(|friend| lists[1].binary_search(friend).is_ok())
    };
    sample.clone().filter(has_common_friend).count() as f64 / sample.count() as f64
}
