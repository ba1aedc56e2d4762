//! A social network from a generator.

use netplace::Monitor;
use netplace::generate::Social;
use netplace::internal::Dropped;
use netplace_io::collect::{Budget, Collector, Stored};
use netplace_io::wording::plural;
use rayon::prelude::*;

use super::specs::{Recipe, Spec, generate_map};
use super::{Loader, People};
use crate::Result;

impl Loader<'_> {
    pub(super) fn generate_people(&mut self, spec: Spec, budget: &Budget) -> Result<People> {
        let seed = self.seed_for(&spec);
        if let Recipe::Map(generator) = spec.recipe {
            let stored = Stored::Memory(generate_map(generator, seed, budget)?.borders().clone());
            return Ok(People::new(stored, Dropped::default(), vec![spec.origin]));
        }
        let is_configuration = matches!(spec.recipe, Recipe::Degrees(..));
        let (social, origin) = spec.social()?;
        let stored = generate_ties(&social, seed, budget, self.monitor)?;
        let wanted = social.expected_ties() as u64;
        let mut people =
            People { generator: Some((social, seed)), ..People::new(stored, Dropped::default(), vec![origin]) };
        let erased = wanted.saturating_sub(people.store().tie_count());
        if is_configuration && erased > 0 {
            let notice = format!("erased {} that came out as loops or repeats", plural(erased, "tie"));
            people.origins[0].notices.note(notice);
        }
        Ok(people)
    }
}

/// All at once if they fit in memory, and otherwise piece by piece onto the disk.
fn generate_ties(social: &Social, seed: u64, budget: &Budget, monitor: &Monitor) -> Result<Stored> {
    let (nodes, ties) = (social.nodes() as u64, social.expected_ties() as u64);
    monitor.begin("generating", social.pieces() as u64);
    if budget.holds(nodes, 0, ties) {
        return Ok(Stored::Memory(social.generate(seed, 0)));
    }
    let mut whole = Budget { always_overflow: false, ..budget.clone() };
    if social.pieces() == 1 && !whole.holds(nodes, 0, ties) {
        whole.overflow = Err("this generator needs all its ties at once".into());
    }
    whole.scratch()?;
    budget.check_nodes(nodes, 0, ties)?;

    let collector = Collector::new(nodes + 64, budget, monitor);
    collector.feed(|feeder| (1..=nodes as i64).try_for_each(|node| feeder.node(node)))?;
    (0..social.pieces()).into_par_iter().try_for_each(|piece| {
        monitor.advance(1)?;
        collector.feed(|feeder| {
            for [a, b] in social.piece(seed, 0, piece) {
                feeder.tie(i64::from(a) + 1, i64::from(b) + 1)?;
            }
            Ok(())
        })
    })?;
    Ok(collector.finish(&mut Default::default())?.0)
}
