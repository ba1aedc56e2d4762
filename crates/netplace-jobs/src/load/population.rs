//! Households and strata, from their columns in the list of nodes and in the table of places.

use std::sync::Arc;

use netplace::analysis::misplaced_share;
use netplace::{Households, Labels, Strata};
use netplace_io::collect::labels_of;
use netplace_io::formats::cell::{is_missing, without_point_zero};
use netplace_io::joining::PlaceColumn;
use netplace_io::joining::carried::{Cell, column_of_nodes};
use netplace_io::notices::{Level, Notice, Notices};
use netplace_io::place_map::PlaceMap;
use netplace_io::wording::{count, percent, plural, quoted, some};
use netplace_io::{Error, Message, message};

use super::{Loader, People};
use crate::Result;
use crate::error::usage;
use crate::options::{NODES, PlacingFlags, ReadFlags};

/// The strata may put this share of the people elsewhere than expected without a word.
const MOST_MOVED: f64 = 0.05;
/// A larger household is an institution, or a code for "unknown".
const LARGEST_FAMILY: u32 = 30;
/// It is more likely the code if it holds over one in so many people.
const PEOPLE_PER_INSTITUTION: usize = 100;

/// What the list of nodes says of the people.
#[derive(Default)]
pub(crate) struct Population {
    pub(crate) households: Option<Households>,
    pub(crate) strata: Option<NodeStrata>,
}

#[derive(Clone)]
pub(crate) struct NodeStrata {
    /// As the user named it.
    pub(crate) column: String,
    pub(crate) names: Arc<Labels>,
    pub(crate) of_node: Vec<u32>,
}

impl Loader<'_> {
    /// `people` must be in memory if `flags` ask for either.
    pub(crate) fn population(&mut self, flags: &PlacingFlags, people: Option<&People>) -> Result<Population> {
        let mut population = Population::default();
        if let (Some(column), Some(people)) = (&flags.households, people) {
            let read = |cells: &[Option<Cell>], notices: &mut Notices| households(cells, people, notices);
            population.households = Some(self.read_column(people, column, message!("`--households`"), read)?);
        }
        if let (Some(column), Some(people)) = (&flags.strata, people) {
            let read = |cells: &[Option<Cell>], _: &mut Notices| strata(cells, column, people.stored.labels());
            population.strata = Some(self.read_column(people, column, message!("`--strata`"), read)?);
        }
        Ok(population)
    }

    /// What `make` makes of each node's cell in a column of the list of nodes.
    fn read_column<T>(
        &mut self,
        people: &People,
        column: &str,
        flag: Message,
        make: impl FnOnce(&[Option<Cell>], &mut Notices) -> netplace_io::Result<T>,
    ) -> Result<T> {
        let Some(list) = &people.particulars.node_list else {
            return usage(message!("{} names a column of a table of people; give that table with `--nodes`", flag));
        };
        let (file, mut notices) = (&people.origins[1].name, Notices::default());
        let made =
            column_of_nodes(list, people.stored.labels(), column, flag).and_then(|cells| make(&cells, &mut notices));
        let made = made.map_err(|error| error.in_file(file, ReadFlags::<NODES>::PREFIX))?;
        self.loaded.notices.extend(notices.about(file));
        self.check_strict()?;
        Ok(made)
    }

    /// The census of `strata`, and the map with the populations that it gives, which is then the job's map.
    pub(crate) fn census(&mut self, strata: &NodeStrata, map: &PlaceMap) -> Result<(Strata, Arc<PlaceMap>)> {
        let names: Vec<String> = strata.names.iter().map(|name| name.to_string()).collect();
        let nodes_file = self.loaded.origin("nodes").map_or("", |origin| &origin.name);
        let Some(columns) = names.iter().map(|name| PlaceColumn::find(map, name)).collect::<Option<Vec<_>>>() else {
            let lacking = some(names.iter().filter(|name| PlaceColumn::find(map, name).is_none()));
            let others = match PlaceColumn::names(map) {
                none if none.is_empty() => message!("the map has no columns; give a table with `--places`"),
                columns => message!("the places have the columns {}; add it there, or correct the value", columns),
            };
            let cause = format!(
                "the places have no column for {lacking}; the values of {} are {}",
                strata.column,
                some(&names)
            );
            let error = Error::new(message!("{}, and {}", cause, others));
            return Err(error.in_file(nodes_file, "").into());
        };
        let column_names: Vec<String> = columns.iter().map(PlaceColumn::name).collect();
        for (second, column) in column_names.iter().enumerate() {
            if let Some(first) = column_names[..second].iter().position(|other| other == column) {
                let (values, name) = (some([&names[first], &names[second]]), &strata.column);
                let cause = format!("{name} has two spellings of the places' column {column} ({values}); keep to one");
                return Err(Error::new(cause).in_file(nodes_file, "").into());
            }
        }
        let counts = columns.iter().map(|column| column.counts(&mut self.loaded.notices));
        let counts: Vec<Vec<f64>> = counts.collect::<netplace_io::Result<_>>()?;
        let census = Strata::new(strata.of_node.clone(), counts.clone())?;
        if let Some(doubt) = doubt_of_census(&counts, &census, strata, map) {
            self.warn(message!("{}: {}", columns[0].file(), doubt))?;
        }
        let map = Arc::new(PlaceMap {
            places: map.places.clone().with_attractiveness(census.populations())?,
            attractiveness_from: format!("a column for each value of {} in {}", strata.column, columns[0].file()),
            ..map.clone()
        });
        self.loaded.map = Some(map.clone());
        Ok((census, map))
    }
}

/// Why the populations may not be those that the user expects. `counts` are as read, by stratum and place, and `map` has
/// the attractiveness that they replace.
fn doubt_of_census(counts: &[Vec<f64>], census: &Strata, strata: &NodeStrata, map: &PlaceMap) -> Option<Message> {
    let totals: Vec<f64> = (0..counts[0].len()).map(|place| counts.iter().map(|row| row[place]).sum()).collect();
    if counts.len() > 1 && are_shares(&totals) {
        return Some(message!(
            "the columns of the strata look like shares of each place, so all places get about as many people; \
             multiply them by the population"
        ));
    }
    let (populations, counted) = (census.populations(), totals.iter().sum::<f64>());
    let moved = misplaced_share(&populations, &totals.iter().map(|total| total / counted).collect::<Vec<_>>());
    if moved > MOST_MOVED {
        let mix = |rows: &[Vec<f64>], all: f64| {
            let shares = rows.iter().map(|row| percent(row.iter().sum::<f64>() / all));
            some(strata.names.iter().zip(shares).map(|(name, share)| format!("{name} {share}")))
        };
        return Some(message!(
            "the network's mix of {} ({}) is not the census's ({}), so {} of people live in another place than the \
             census's totals would put them; for those totals, use a network with the census's mix",
            strata.column,
            mix(&census.targets(), strata.of_node.len() as f64),
            mix(counts, counted),
            percent(moved)
        ));
    }
    let moved = misplaced_share(&populations, map.places.attractiveness());
    (map.has_counted_attractiveness() && moved > MOST_MOVED).then(|| {
        message!(
            "the columns of the strata decide the populations, and put {} of people in another place than {} would; \
             check that they hold numbers of people, and not shares of each place",
            percent(moved),
            map.attractiveness_from
        )
    })
}

/// Whether the totals of all inhabited places are about 100, or all from a half to 1.
fn are_shares(totals: &[f64]) -> bool {
    let inhabited = || totals.iter().filter(|&&total| total > 0.0);
    let all_within = |range: std::ops::Range<f64>| inhabited().all(|total| range.contains(total));
    inhabited().count() > 2 && (all_within(0.5..1.025) || all_within(80.0..102.5))
}

fn households(cells: &[Option<Cell>], people: &People, notices: &mut Notices) -> netplace_io::Result<Households> {
    let name = |node: usize| cells[node].map(|cell| without_point_zero(cell.text)).filter(|text| !is_missing(text));
    let households = Households::new(people.network(), (0..cells.len()).map(name))?;
    if let Some(cell) = cells.iter().flatten().find(|cell| is_missing(cell.text) && !cell.text.is_empty()) {
        notices.note(format!("took a household such as {} for a blank, so those people live alone", quoted(cell.text)));
    }
    if let unlisted @ 1.. = cells.iter().filter(|cell| cell.is_none()).count() {
        notices.warn(format!(
            "has no row for {} of the people, who were taken to live alone; add their rows",
            count(unlisted)
        ));
    }
    let sizes = households.sizes();
    let size = |node: usize| sizes[households.of_nodes()[node] as usize];
    let in_largest = (0..cells.len()).rev().max_by_key(|&node| size(node)).unwrap_or(0);
    let of_like_size = sizes.iter().filter(|&&other| 2 * other >= size(in_largest)).count();
    let stands_out = of_like_size == 1 && size(in_largest) > 4;
    match (size(in_largest), name(in_largest)) {
        (1, _) => notices.warn(message!("gives no two people the same household; check the column of `--households`")),
        (largest, Some(name)) if largest > LARGEST_FAMILY || stands_out && is_a_usual_code(name) => {
            let is_likely_a_code = is_a_usual_code(name) || largest as usize * PEOPLE_PER_INSTITUTION > cells.len();
            let message = message!(
                "the household {} has {} members, who all live in one place; if that value stands for none, leave it \
                 blank",
                quoted(name),
                count(largest)
            );
            notices.push(Notice { level: if is_likely_a_code { Level::Warning } else { Level::Note }, message });
        }
        _ => {}
    }
    Ok(households)
}

fn is_a_usual_code(name: &str) -> bool {
    name.bytes().all(|byte| b"-09".contains(&byte)) || name == "-1" || name.eq_ignore_ascii_case("unknown")
}

fn strata(cells: &[Option<Cell>], column: &str, nodes: &Labels) -> netplace_io::Result<NodeStrata> {
    let lacking: Vec<usize> =
        (0..cells.len()).filter(|&node| cells[node].is_none_or(|cell| cell.text.is_empty())).collect();
    if let Some(&first) = lacking.first() {
        let who = format!("{} ({})", plural(lacking.len(), "node"), some(lacking.iter().map(|&node| nodes.get(node))));
        let way_out = "give everybody a value, which may be one such as \"unknown\" that has a column of its own";
        return Err(Error::at(
            cells[first].map_or(0, |cell| cell.line),
            format!("has no {column} for {who}; {way_out}"),
        ));
    }
    let texts = || cells.iter().flatten().map(|cell| cell.text);
    let names = labels_of(texts())?;
    let of_node = texts().map(|text| names.find(text).expect("it was put in") as u32).collect();
    Ok(NodeStrata { column: column.into(), names, of_node })
}
