//! How like the ends of ties two columns are.

use super::column::Column;
use super::{FAR_BETTER, FEWEST_LABELS, FEWEST_ROWS, SHARED};

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) columns: [&'a Column; 2],
    /// The Jaccard index.
    pub(super) shared: f64,
    /// The share of the labels of the column with fewer that the other has too.
    pub(super) contained: f64,
    /// Its repeats and self-loops are significantly more or fewer than chance gives.
    pub(super) is_patterned: bool,
    /// It has self-loops, and neither they nor its repeats are far fewer than chance gives.
    pub(super) has_loops: bool,
    /// The share of rows that are self-loops.
    loop_share: f64,
    /// Its self-loops, and the twos of rows that repeat a pair.
    pub(super) met: f64,
    pub(super) score: f64,
}

impl<'a> Pair<'a> {
    pub(super) fn new(a: &'a Column, b: &'a Column, is_whole: bool) -> Self {
        let rows = a.values.len() as f64;
        let in_both = || a.counts.iter().filter_map(|(value, count)| Some(count * b.counts.get(value)?));
        let shared = in_both().count() as f64 / (a.counts.len() + b.counts.len() - in_both().count()).max(1) as f64;
        let contained = in_both().count() as f64 / a.counts.len().min(b.counts.len()).max(1) as f64;

        let twos = |counts: &mut dyn Iterator<Item = f64>| counts.map(|count| count * (count - 1.0) / 2.0).sum::<f64>();
        let loops = a.values.iter().zip(&b.values).filter(|(a, b)| a == b).count() as f64;
        let met = twos(&mut a.pairs_with(b).into_iter()) + loops;
        let [in_a, in_b] = [a, b].map(|column| twos(&mut column.counts.values().copied()));
        let loops_by_chance = in_both().sum::<f64>() / rows.max(1.0);
        let by_chance = in_a * in_b / twos(&mut [rows].into_iter()).max(1.0) + loops_by_chance;
        let has_loops = 4.0 * loops > loops_by_chance && 200.0 * loops > rows && 2.0 * met > by_chance;
        // The Poisson deviance, at about three standard errors.
        let deviance = 2.0 * (met * libm::log(met.max(1.0) / by_chance.max(1e-3)) - met + by_chance);
        let is_forced = a.is_sorted && b.is_sorted || a.determines(b) || b.determines(a);
        let is_patterned = deviance > 8.0 && (met > 2.0 * by_chance && !is_forced || 2.0 * met < by_chance);

        // The first rows of a large network share few labels. But their labels look alike, or else the rows are sorted,
        // and list many friends of a few people.
        let looks: f64 =
            a.shapes.iter().map(|(shape, share)| share.min(b.shapes.get(shape).copied().unwrap_or(0.0))).sum();
        let likeness = match (a.is_sorted, b.is_sorted) {
            _ if is_whole || shared >= 2.0 * SHARED => shared,
            (false, false) => shared.max(2.0 * SHARED * looks),
            (true, false) if b.counts.len() > a.counts.len() => 2.0 * SHARED,
            _ => 0.0,
        };
        let score = likeness
            * if is_patterned {
                2.0
            } else if met >= 3.0 {
                0.5
            } else {
                1.0
            };
        Self {
            columns: [a, b],
            shared,
            contained,
            is_patterned,
            has_loops,
            loop_share: loops / rows.max(1.0),
            met,
            score,
        }
    }

    pub(super) fn ends(&self) -> [usize; 2] {
        self.columns.map(|column| column.index)
    }

    pub(super) fn fewest_labels(&self) -> usize {
        self.columns[0].counts.len().min(self.columns[1].counts.len())
    }

    /// No pair recurs, although labels do.
    pub(super) fn has_distinct_pairs(&self) -> bool {
        self.met == 0.0 && self.columns.iter().all(|column| 3 * column.counts.len() <= 2 * column.values.len())
    }

    pub(super) fn meets_by_chance(&self) -> bool {
        self.met > 0.0 && !self.is_patterned
    }

    /// Whether it only describes two other columns, as the names or the classes of two people do.
    pub(super) fn is_derived(&self, columns: &[&Column]) -> bool {
        let sources = |own: &Column| -> Vec<usize> {
            let is_finer = |other: &&&Column| (other.counts.len(), own.index) > (own.counts.len(), other.index);
            let others = columns.iter().filter(is_finer).filter(|other| !self.ends().contains(&other.index));
            others.filter(|other| other.determines(own)).map(|other| other.index).collect()
        };
        let [of_one, of_other] = self.columns.map(sources);
        !of_one.is_empty() && !of_other.is_empty() && of_one != of_other
    }

    /// Each row has a new second end, as where respondents list contacts who are not respondents.
    pub(super) fn is_egocentric(&self) -> bool {
        let (egos, rows) = (self.columns[0].counts.len(), self.columns[0].values.len());
        // A few values with many rows each are more likely waves or schools.
        let are_groups = egos < FEWEST_LABELS && rows > 20 * egos;
        self.columns[1].is_distinct() && 2 * egos <= rows && !are_groups
    }

    /// Its columns say the same, as a code and its name do.
    pub(super) fn is_one_thing(&self) -> bool {
        self.columns[0].is_twin_of(self.columns[1])
    }

    /// Hardly a label recurs in either column, as in two columns of times.
    fn is_a_matching(&self) -> bool {
        3 * self.fewest_labels() > 2 * self.columns[0].values.len()
    }

    /// Whether this is far likelier than the pair that position gives.
    pub(super) fn beats(&self, first: &Self) -> bool {
        let drops_a_stranger = !self.ends().contains(&first.ends()[0]) && first.shared < SHARED;
        // People do write to themselves, as in a log of e-mails with the columns `t i j`.
        let is_a_log = self.is_patterned && self.shared >= 0.5 && self.loop_share < 0.2;
        let drops_numbers = drops_a_stranger && first.columns[0].shapes.keys().all(|&(_, is_number)| is_number);
        let follows_a_clock = is_a_log && drops_numbers && self.ends()[0] == first.ends()[1];
        let could_be_ends = self.columns[0].values.len() >= FEWEST_ROWS
            && (self.shared >= SHARED || self.contained >= 0.5 && self.is_patterned)
            && (!self.has_loops || follows_a_clock || first.is_one_thing())
            && (2 * self.fewest_labels() >= first.fewest_labels() || first.is_a_matching() && self.is_patterned);
        let is_first_sound =
            first.met == 0.0 && first.shared >= 0.5 || first.is_egocentric() && !(self.met == 0.0 && self.is_patterned);
        could_be_ends
            && !is_first_sound
            && self.score >= FAR_BETTER * first.score
            && (self.is_patterned && !first.is_patterned || drops_a_stranger)
    }
}
