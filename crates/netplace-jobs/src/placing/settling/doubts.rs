//! Where a settled placement is not like its law, and why.

use netplace::{Agreement, Ensemble, Network, Settler};
use netplace_io::notices::{Level, Notice, Notices};
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{count, percent, plural, some};
use netplace_io::{Message, message};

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
/// With fewer sweeps than this, they are the likeliest cause of a miss.
const FEW_SWEEPS: u32 = 30;
/// So are rare compositions, if over this share of the households has one.
const MANY_RARE: f64 = 0.25;

/// One settled run, and how near it came.
pub(super) struct Assessed<'a> {
    pub(super) settler: &'a Settler,
    pub(super) run: &'a Ensemble,
    pub(super) agreement: &'a Agreement,
}

impl Assessed<'_> {
    pub(super) fn check_smoothing(&self, notices: &mut Notices) {
        let (settling, moved) = (self.settler.settling(), percent(self.agreement.smoothed));
        if settling.smooth == Some(true) && matches!(settling.law, netplace::Law::Observed(_)) {
            notices.note(format!("smoothing moved {moved} of the table's ties to another pair of regions"));
        } else if self.agreement.smoothed > 0.0 {
            let message = message!(
                "the table of ties looks like a sparse sample, so settling aimed at a smoothed version, in which {} \
                 of its ties are in another pair of regions; `--smooth no` takes it at its word, and `--smooth yes` \
                 confirms this",
                moved
            );
            let level = if self.agreement.smoothed > MUCH_SMOOTHING { Level::Warning } else { Level::Note };
            notices.push(Notice { level, message });
        }
    }

    pub(super) fn check_regions(&self, notices: &mut Notices) {
        let agreement = self.agreement;
        let of_sample = agreement.by_regions_of_sample - agreement.smoothed;
        if agreement.by_regions >= LEAST_REGION_OVERLAP.max(of_sample - MOST_BELOW_A_SAMPLE) {
            return;
        }
        let ties = self.run.ties_between_households();
        let cause = if agreement.smoothed > (1.0 - agreement.by_regions) / 2.0 {
            message!(
                "the table has too few ties to tell so many pairs apart, and was smoothed; group the places into \
                 fewer regions with `--regions`"
            )
        } else if agreement.by_regions_of_sample < LEAST_OVERLAP_OF_SAMPLE {
            message!(
                "with {} the network cannot fill so many pairs, and a random sample from the law itself would overlap \
                 {}; group the places into fewer regions with `--regions`, or use a larger network",
                plural(ties, "tie"),
                percent(agreement.by_regions_of_sample)
            )
        } else if let Some(cause) = self.hindrance() {
            cause
        } else {
            message!(
                "the placement does not join the regions that the law joins; the network's communities may be too \
                 large or too loose to be split as the law asks, or the law and the populations may not belong \
                 together; more `--sweeps` may help"
            )
        };

        notices.warn(message!(
            "the overlap by pair of {} is only {}; {}",
            plural(agreement.regions, "region"),
            percent(agreement.by_regions),
            cause
        ));
    }

    /// `of_mean` is the agreement of all runs, whose ties inside places the summary gives.
    pub(super) fn check_distances(&self, of_mean: &Agreement, network: &Network, notices: &mut Notices) {
        let (target, achieved, overlap) = (of_mean.wanted[0], of_mean.reached[0], self.agreement.by_distance);
        if overlap < LEAST_OVERLAP || achieved < LEAST_OF_WITHIN * target - 0.01 {
            notices.warn(message!(
                "this network cannot match the law: {} of ties{} lie inside one place where the target is {}, and the \
                 overlap by distance is {}; {}",
                percent(achieved),
                if self.settler.settling().households.is_some() { " between households" } else { "" },
                percent(target),
                percent(overlap),
                self.hindrance().unwrap_or_else(|| self.fault_of_network(network))
            ));
        }
    }

    /// What kept people from moving, if anything did, with the way out.
    fn hindrance(&self) -> Option<Message> {
        let (settling, rare) = (self.settler.settling(), self.settler.share_of_rare_compositions());
        let known = settling.known.iter().flatten().count();
        if settling.sweeps < FEW_SWEEPS {
            Some(message!(
                "{} cannot reach the law; leave out `--sweeps`, or give more",
                plural(settling.sweeps, "sweep")
            ))
        } else if 2 * known > settling.known.len() {
            Some(message!("{} of the people have known homes, whose ties do not follow the law", count(known)))
        } else if rare > MANY_RARE && settling.strata.is_some() {
            Some(message!(
                "only households with the same members in each stratum can swap, and {} have next to none like them; \
                 use fewer strata",
                percent(rare)
            ))
        } else {
            None
        }
    }

    fn fault_of_network(&self, network: &Network) -> Message {
        let pairs = |people: f64| people * (people - 1.0).max(0.0) / 2.0;
        let room: f64 = self.run.populations().iter().map(|people| pairs(people.mean)).sum();
        let (target, settling) = (self.agreement.wanted[0], self.settler.settling());
        let household_of = settling.households.as_ref().map(netplace::Households::of_nodes);
        let in_triangles = share_in_triangles(network, household_of);
        let or_strata = if settling.strata.is_some() { ", or the strata may keep friends apart" } else { "" };
        if self.agreement.reached[0] > target {
            "the placement is more local than the law asks, since dense groups of friends are hard to split; use a \
             more local law"
                .into()
        } else if room < 10.0 * target * self.run.ties_between_households() {
            message!(
                "the places hold too few people for so many ties inside them; use a larger network, or larger places \
                 with `--merge-by`"
            )
        } else if in_triangles < 0.1 {
            message!(
                "the network has next to no communities ({} of those ties have a friend in common), so no placement \
                 can keep that many ties near; use a network with more structure, or a less local law",
                percent(in_triangles)
            )
        } else {
            message!(
                "the network's communities are too large or too loose for these places{}; more `--sweeps` may help a \
                 little, and larger places or a less local law more",
                or_strata
            )
        }
    }
}

pub(super) fn warn_of_crowding(known: &[Option<u32>], map: &PlaceMap, notices: &mut Notices) {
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

/// Of evenly spaced ties between households, the share whose ends have a friend in common.
fn share_in_triangles(network: &Network, household_of: Option<&[u32]>) -> f64 {
    let is_between = |[a, b]: &&[u32; 2]| household_of.is_none_or(|of| of[*a as usize] != of[*b as usize]);
    let ties = network.ties().iter().filter(is_between);
    let sample = ties.clone().step_by(ties.count().div_ceil(SAMPLED_TIES));
    let has_common_friend = |tie: &&[u32; 2]| {
        let mut lists = tie.map(|end| network.neighbors(end as usize));
        lists.sort_by_key(|list| list.len());
        lists[0].iter().any(|friend| lists[1].binary_search(friend).is_ok())
    };
    sample.clone().filter(has_common_friend).count() as f64 / sample.count() as f64
}
