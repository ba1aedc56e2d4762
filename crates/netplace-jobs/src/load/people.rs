//! The social network, A.

use std::path::Path;
use std::sync::Arc;

use netplace::Network;
use netplace::generate::Social;
use netplace::internal::{Dropped, TieStore};
use netplace_io::collect::{Budget, Collector, Stored, TieArray};
use netplace_io::formats::cell::without_point_zero;
use netplace_io::formats::sheet::Sheet;
use netplace_io::joining::carried;
use netplace_io::meaning::lists::NodeList;
use netplace_io::meaning::weights::{COUNT, TieWeights};
use netplace_io::message;
use netplace_io::notices::{Level, Notice, Notices};
use netplace_io::read::{File, Origin};
use netplace_io::table::Table;
use netplace_io::wording::{count, percent, plural};
use serde::{Deserialize, Serialize};

use super::Loader;
use super::specs::Spec;
use crate::Result;
use crate::cluster::{Cluster, Remote};
use crate::error::usage;
use crate::options::{A, Networks, ReadFlags, SocialFlags};

/// A social network, and where it came from.
pub struct People {
    pub stored: Stored,
    pub dropped: Dropped,
    /// The network, and then any list of nodes.
    pub origins: Vec<Origin>,
    pub generator: Option<(Social, u64)>,
    pub particulars: Particulars,
}

/// What is known of people and ties besides the network.
#[derive(Default, Serialize, Deserialize)]
pub struct Particulars {
    /// If its further columns are needed.
    pub(crate) node_list: Option<NodeList>,
    pub(crate) weights: Option<TieWeights>,
    /// What to give `--tie-weight`, if the ties seem to have weights and nobody said what to do with them.
    pub(crate) unused_weights: Option<String>,
}

/// Ties that a caller has in memory.
pub struct PeopleArray {
    pub ties: TieArray,
    /// For each pair, if `--tie-weight` named some that there are.
    pub weights: Option<Vec<f64>>,
    pub is_a_matrix: bool,
    /// They are from a table that has more than their ends.
    pub has_more_columns: bool,
    /// The name of what seems to be weights.
    pub likely_weight: Option<String>,
}

pub enum PeopleInput {
    Ready(Arc<People>),
    Array(Box<PeopleArray>),
    /// Any that is not plainly two columns of ends.
    Table(Sheet),
}

impl People {
    pub fn new(stored: Stored, dropped: Dropped, origins: Vec<Origin>) -> Self {
        Self { stored, dropped, origins, generator: None, particulars: Particulars::default() }
    }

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

    /// For each tie, if they were asked for.
    pub fn weights(&self) -> Option<&[f64]> {
        self.particulars.weights.as_ref().map(|weights| &weights.values[..])
    }

    /// The other columns of the list of nodes, if that was kept.
    pub(crate) fn node_attributes(&self) -> Option<Table> {
        Some(carried::of_nodes(self.particulars.node_list.as_ref()?, self.stored.labels()))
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
        Ok(Self::new(stored, dropped, origins))
    }

    /// For ties that came with values, whose zeros may have lain beyond the rows that decided how to read them.
    fn warn_if_complete(&mut self) {
        let people = self.stored.labels().len() as f64;
        let density = self.store().tie_count() as f64 / (people * (people - 1.0) / 2.0);
        let notices = &mut self.origins[0].notices;
        if people >= 20.0 && density >= 0.95 && notices.at(Level::Warning).next().is_none() {
            notices.warn(format!(
                "ties {} of all pairs of its people; if pairs with a value of 0 are no ties, take them out",
                percent(density)
            ));
        }
    }

    /// Has `read` find the weights that were asked for, or else notes those that are `likely` or that repeats suggest.
    fn weigh(
        &mut self,
        flags: &SocialFlags,
        likely: Option<String>,
        read: impl FnOnce(&Network, &str, &mut Notices) -> netplace_io::Result<TieWeights>,
    ) -> Result<()> {
        if let Some(asked) = flags.weight() {
            let (mut notices, prefix) = (Notices::default(), ReadFlags::<A>::PREFIX);
            let weights = read(self.network(), asked, &mut notices);
            self.particulars.weights = Some(weights.map_err(|error| error.in_file(&self.origins[0].name, prefix))?);
            self.origins[0].notices.extend(notices.with_flags(prefix));
        } else if flags.tie_weight.is_none() {
            // Listing each tie from both ends repeats it only once.
            let is_a_log = self.dropped.duplicates > self.store().tie_count();
            self.particulars.unused_weights = likely.or(is_a_log.then(|| COUNT.into()));
        }
        Ok(())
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
            Some(PeopleInput::Array(array)) => Arc::new(self.take_people(*array, flags, budget)?),
            Some(PeopleInput::Table(sheet)) => {
                Arc::new(self.read_people(&flags.a_file.file(input), Some(sheet), flags, budget)?)
            }
            None => Arc::new(match Spec::of_people(input, flags)? {
                Some(spec) => self.generate_people(spec, budget)?,
                None => self.read_people(&flags.a_file.file(input), None, flags, budget)?,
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
        let remote =
            Remote::new(cluster, self.seed.get(), list.as_ref().map(|(list, _)| list.labels().collect()).as_ref())?;
        if let Some((_, origin)) = &list {
            self.record("nodes", origin)?;
        }
        let mut origin = Origin::new(input.display().to_string(), "parts");
        origin.notices.extend(remote.notices.clone());
        origin.note_dropped(remote.dropped);
        self.record("a", &origin)?;
        Ok(remote)
    }

    /// The other columns of A, where that is a table in a file.
    pub(crate) fn tie_attributes(&mut self, inputs: &Networks, people: &People) -> Result<Option<Table>> {
        let (flags, origin) = (&inputs.social, &people.origins[0]);
        if origin.bytes.is_none() || origin.format != "edgelist" || !inputs.a.is_file() {
            return Ok(None);
        }
        let (table, origin) = (flags.a_file.file(&inputs.a).table()?).interpret(|sheet, read, notices| {
            carried::of_ties(&sheet, people.network(), flags.weight(), read, notices)
        })?;
        self.loaded.notices.extend(origin.notices.about(&origin.name));
        Ok(Some(table))
    }

    /// The generator that A names, if it is one.
    pub(crate) fn generator(&self, input: &Path, flags: &SocialFlags) -> Result<Option<Spec>> {
        if self.provided.people.is_some() { Ok(None) } else { Spec::of_people(input, flags) }
    }

    /// From the `sheet` that stands in for the file, if there is one.
    fn read_people(
        &mut self,
        file: &File,
        sheet: Option<Sheet>,
        flags: &SocialFlags,
        budget: &Budget,
    ) -> Result<People> {
        let collector = Collector::new(file.bytes().map_or(1 << 28, |bytes| bytes / 2), budget, self.monitor);
        let (found, origin) = match sheet {
            Some(sheet) => file.network_in(sheet, &collector, flags.weight(), false)?,
            None => file.network(&collector, flags.weight(), false)?,
        };
        if found.features.is_some() {
            let advice = message!(
                "holds shapes or coordinates, not ties; the social network comes first and the map second, and \
                 `--*columns` names an edge list's ends"
            );
            return Err(netplace_io::Error::new(advice).in_file(&origin.name, file.flag_prefix).into());
        }
        let mut people = self.with_node_list(collector, origin, flags)?;
        if found.has_more_columns && file.options.columns.is_none() || found.weighted {
            people.warn_if_complete();
        }
        people.weigh(flags, found.weights_to_ask_for(), |network, asked, notices| {
            TieWeights::of_file(network, &found, asked, &file.options, notices)
        })?;
        Ok(people)
    }

    fn take_people(&mut self, array: PeopleArray, flags: &SocialFlags, budget: &Budget) -> Result<People> {
        let PeopleArray { ties, weights, is_a_matrix, has_more_columns, likely_weight } = array;
        let collector = Collector::new(ties.expected_ends(), budget, self.monitor);
        let origin = ties.feed(&collector)?;
        let mut people = self.with_node_list(collector, origin, flags)?;
        let has_values = has_more_columns || likely_weight.is_some() && !is_a_matrix;
        if has_values && flags.a_file.file(Path::new("")).options.columns.is_none() {
            people.warn_if_complete();
        }
        people.weigh(flags, likely_weight, |network, asked, notices| {
            let mut pairs = Vec::new();
            (ties.copy_pairs)(0..ties.count, &mut pairs);
            let column = weights.is_some().then_some(asked);
            let weights = weights.unwrap_or_else(|| vec![1.0; pairs.len()]);
            TieWeights::summed(
                network,
                &weights,
                |row| pairs[row].map(|end| ties.label(end)),
                column,
                is_a_matrix,
                notices,
            )
        })?;
        Ok(people)
    }

    fn node_list(&mut self, flags: &SocialFlags) -> Result<Option<(NodeList, Origin)>> {
        let Some(path) = &flags.nodes else { return Ok(None) };
        Ok(Some(self.table(path, &flags.nodes_file)?.interpret(NodeList::read)?))
    }

    fn with_node_list(&mut self, collector: Collector, origin: Origin, flags: &SocialFlags) -> Result<People> {
        let Some((listed, list_origin)) = self.node_list(flags)? else {
            return People::collected(collector, vec![origin]);
        };
        collector.feed(|feeder| listed.labels().try_for_each(|label| feeder.node(label)))?;
        let mut people = People::collected(collector, vec![origin, list_origin])?;
        let notice = unlisted_notice(&people.stored, &listed);
        people.origins[1].notices.extend(notice);
        people.particulars.node_list = self.keeps_node_list.then_some(listed);
        Ok(people)
    }
}

fn unlisted_notice(stored: &Stored, listed: &NodeList) -> Option<Notice> {
    let all = stored.labels();
    let mut is_listed = vec![false; all.len()];
    for node in listed.labels().filter_map(|label| all.find(label).or_else(|| all.find(without_point_zero(label)))) {
        is_listed[node] = true;
    }
    let example = all.get(is_listed.iter().position(|&listed| !listed)?);
    let unlisted = is_listed.iter().filter(|&&listed| !listed).count();
    let has_nobody_with_ties = match stored {
        Stored::Memory(network) => network.ties().as_flattened().iter().all(|&end| !is_listed[end as usize]),
        Stored::Disk(_) => false,
    };
    let lack = format!("lacks {} of the network, such as {example}", plural(unlisted, "node"));
    Some(match has_nobody_with_ties || 3 * unlisted >= all.len() {
        true => Notice {
            level: Level::Warning,
            message: message!(
                "{}, so {} people are placed in all; if its labels are in another column, give `--nodes-columns`, and \
                 if the two files label people differently, give both the same labels",
                lack,
                count(all.len())
            ),
        },
        false => Notice { level: Level::Note, message: message!("{}; they are placed too", lack) },
    })
}
