//! The social network, A.

use std::path::Path;
use std::sync::Arc;

use netplace::generate::Social;
use netplace::internal::{Dropped, Strings, TieStore};
use netplace::{Labels, Monitor, Network};
use netplace_io::collect::{Budget, Collector, Stored, TieArray};
use netplace_io::joining::carried;
use netplace_io::meaning::lists;
use netplace_io::message;
use netplace_io::read::{File, Origin};
use netplace_io::table::Table;
use netplace_io::wording::{count, plural};
use rayon::prelude::*;

use super::Loader;
use super::specs::{Recipe, Spec, generate_map};
use crate::Result;
use crate::cluster::{Cluster, Remote};
use crate::error::usage;
use crate::options::{Networks, SocialFlags};

/// A social network, and where it came from.
pub struct People {
    pub stored: Stored,
    pub dropped: Dropped,
    /// The network, and then any list of nodes.
    pub origins: Vec<Origin>,
    pub generator: Option<(Social, u64)>,
}

pub enum PeopleInput {
    Ready(Arc<People>),
    Array(Box<TieArray>),
}

impl People {
    pub fn store(&self) -> &dyn TieStore {
        match &self.stored {
            Stored::Memory(network) => network,
            Stored::Disk(ties) => ties,
        }
    }

    /// Only a budget that allows the disk gives ties that are not in memory.
    pub fn network(&self) -> &Network {
        match &self.stored {
            Stored::Memory(network) => network,
            Stored::Disk(_) => unreachable!("this job's budget has no scratch folder"),
        }
    }

    pub(crate) fn networks(&self, redraw: bool) -> Result<netplace::Networks<'_>> {
        match (&self.generator, redraw) {
            (_, false) => Ok(self.network().into()),
            (Some((social, seed)), true) => Ok(netplace::Networks::Redrawn(social, *seed)),
            (None, true) => {
                usage(message!("`--redraw` needs a generator of social networks as A, such as er:n=1000,k=10"))
            }
        }
    }

    /// Finishes what has been fed to `collector`.
    fn collected(collector: Collector, mut origins: Vec<Origin>) -> Result<Self> {
        let (stored, dropped) = collector.finish(&mut origins[0].notices)?;
        origins[0].note_dropped(dropped);
        origins[0].note_stray_labels(stored.labels());
        Ok(Self { stored, dropped, origins, generator: None })
    }
}

impl Loader<'_> {
    /// The social network, in memory.
    pub(crate) fn people(&mut self, input: &Path, flags: &SocialFlags) -> Result<Arc<People>> {
        self.people_within(input, flags, &self.budget())
    }

    /// The social network, wherever `budget` lets its ties be.
    pub(crate) fn people_within(&mut self, input: &Path, flags: &SocialFlags, budget: &Budget) -> Result<Arc<People>> {
        let people = match self.provided.people.take() {
            Some(PeopleInput::Ready(people)) => people,
            Some(PeopleInput::Array(array)) => {
                let collector = Collector::new(array.expected_ends(), budget, self.monitor);
                let origin = array.feed(&collector)?;
                Arc::new(self.with_node_list(collector, origin, flags)?)
            }
            None => Arc::new(match Spec::of_people(input, flags)? {
                Some(spec) => self.generate_people(spec, budget)?,
                None => self.read_people(&flags.a_file.file(input), flags, budget)?,
            }),
        };
        if people.stored.labels().is_empty() {
            let error = netplace_io::Error::new("has no nodes in it; check that it was saved whole");
            return Err(error.in_file(&people.origins[0].name, "").into());
        }
        for (role, origin) in ["a", "nodes"].into_iter().zip(&people.origins) {
            self.record(role, origin)?;
        }
        self.warn_if_swapped(&people)?;
        Ok(people)
    }

    /// A bare network as the map, with more places than there are people, is most often the social network.
    fn warn_if_swapped(&mut self, people: &People) -> Result<()> {
        let Some(map) = &self.loaded.map else { return Ok(()) };
        let (nodes, places) = (people.stored.labels().len(), map.places.count());
        let is_bare = map.places.positions().is_none() && !map.has_counted_attractiveness();
        if !is_bare || places <= 2 * nodes || super::is_generator(Path::new(&map.origins[0].name))? {
            return Ok(());
        }
        self.warn(format!(
            "there are more places than people ({} in {}, {} in {}); the social network comes first and the map \
             second, so are they swapped?",
            count(places),
            map.origins[0].name,
            count(nodes),
            people.origins[0].name
        ))
    }

    /// The social network that the workers of `cluster` hold in parts.
    pub(crate) fn remote_people<'c>(
        &mut self,
        cluster: &'c dyn Cluster,
        input: &Path,
        flags: &SocialFlags,
    ) -> Result<Remote<'c>> {
        let list = self.node_list(flags)?;
        let remote = Remote::new(cluster, self.seed.get(), list.as_ref().map(|(labels, _)| labels))?;
        if let Some((_, origin)) = &list {
            self.record("nodes", origin)?;
        }
        let mut origin = Origin::new(input.display().to_string(), "parts");
        origin.notices.extend(remote.notices.clone());
        origin.note_dropped(remote.dropped);
        self.record("a", &origin)?;
        Ok(remote)
    }

    /// The other columns of A and of the list of nodes, where those are tables in files.
    pub(crate) fn attributes(&mut self, inputs: &Networks, people: &People) -> Result<Vec<Table>> {
        let (network, flags, mut tables) = (people.network(), &inputs.social, Vec::new());
        let is_table = |origin: &Origin| origin.bytes.is_some() && origin.format == "edgelist";
        if is_table(&people.origins[0]) && inputs.a.is_file() {
            let read = flags.a_file.file(&inputs.a).table()?;
            let (table, origin) =
                read.interpret(|sheet, read, notices| carried::of_ties(&sheet, network, read, notices))?;
            self.loaded.notices.extend(origin.notices.about(&origin.name));
            tables.push(table);
        }
        if let Some(path) = flags.nodes.as_ref().filter(|path| path.is_file()) {
            let read = flags.nodes_file.file(path).table()?;
            tables.push(read.interpret(|sheet, read, _| carried::of_nodes(sheet, network.labels(), read))?.0);
        }
        Ok(tables)
    }

    /// The generator that A names, if it is one.
    pub(crate) fn generator(&self, input: &Path, flags: &SocialFlags) -> Result<Option<Spec>> {
        if self.provided.people.is_some() { Ok(None) } else { Spec::of_people(input, flags) }
    }

    fn read_people(&mut self, file: &File, flags: &SocialFlags, budget: &Budget) -> Result<People> {
        let collector = Collector::new(file.bytes().map_or(1 << 28, |bytes| bytes / 2), budget, self.monitor);
        let (found, origin) = file.network(&collector, None, false)?;
        if found.features.is_some() {
            let advice = message!(
                "holds shapes or coordinates, not ties; the social network comes first and the map second, and \
                 `--*columns` names an edge list's ends"
            );
            return Err(netplace_io::Error::new(advice).in_file(&origin.name, file.flag_prefix).into());
        }
        self.with_node_list(collector, origin, flags)
    }

    fn node_list(&mut self, flags: &SocialFlags) -> Result<Option<(Strings, Origin)>> {
        let Some(path) = &flags.nodes else { return Ok(None) };
        Ok(Some(self.table(path, &flags.nodes_file)?.interpret(lists::nodes)?))
    }

    fn with_node_list(&mut self, collector: Collector, origin: Origin, flags: &SocialFlags) -> Result<People> {
        let Some((listed, list_origin)) = self.node_list(flags)? else {
            return People::collected(collector, vec![origin]);
        };
        collector.feed(|feeder| listed.iter().try_for_each(|label| feeder.node(label)))?;
        let mut people = People::collected(collector, vec![origin, list_origin])?;
        people.origins[1].notices.note_each(unlisted_notice(people.stored.labels(), &listed));
        Ok(people)
    }

    pub(super) fn generate_people(&mut self, spec: Spec, budget: &Budget) -> Result<People> {
        let seed = self.seed_for(&spec);
        if let Recipe::Map(generator) = spec.recipe {
            let stored = Stored::Memory(generate_map(generator, seed, budget)?.borders().clone());
            return Ok(People { stored, dropped: Dropped::default(), origins: vec![spec.origin], generator: None });
        }
        let is_configuration = matches!(spec.recipe, Recipe::Degrees(..));
        let (social, origin) = spec.social()?;
        let stored = generate_ties(&social, seed, budget, self.monitor)?;
        let wanted = social.expected_ties() as u64;
        let mut people =
            People { stored, dropped: Dropped::default(), origins: vec![origin], generator: Some((social, seed)) };
        let erased = wanted.saturating_sub(people.store().tie_count());
        if is_configuration && erased > 0 {
            let notice = format!("erased {} that came out as loops or repeats", plural(erased, "tie"));
            people.origins[0].notices.note(notice);
        }
        Ok(people)
    }
}

fn unlisted_notice(all: &Labels, listed: &Strings) -> Option<String> {
    let mut is_listed = vec![false; all.len()];
    for node in listed.iter().filter_map(|label| all.find(label)) {
        is_listed[node] = true;
    }
    let example = all.get(is_listed.iter().position(|&listed| !listed)?);
    let unlisted = plural(is_listed.iter().filter(|&&listed| !listed).count(), "node");
    Some(format!("lacks {unlisted} of the network, such as {example}; they are placed too"))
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
