use netplace_io::outcome::Outcome;
use netplace_io::place_map::PlaceMap;
use netplace_io::table::Table;
use netplace_io::wording::rounded;

use super::{curves, distances, percents, some_rows, strata};
use crate::chart::{Chart, Mark, points};
use crate::colour::{BLUE, ORANGE, PALE, Ramp};
use crate::epidemic::{EpidemicPlaces, Layer, Measures};
use crate::figure::Figure;
use crate::map::{Frame, Map};
use crate::scale::{Scale, Spacing};

const MOST_FRAMES: usize = 16;
/// The slider ends when this share of the cases has come, since the tail is long and shows nothing.
const SHOWN_CASES: f64 = 0.995;
/// A place is marked if it holds an index case in this share of the runs.
const USUAL_START: f64 = 0.95;

pub(super) fn figures(outcome: &Outcome, place_map: &PlaceMap) -> Option<Vec<Figure>> {
    let page = Page { outcome, place_map, places: outcome.table("arrivals")?, shown: EpidemicPlaces::of(outcome)? };
    let (rates, times) = (page.shown.attack_rates(), page.shown.arrival_times());
    let mut figures = curves::figures(outcome, &page.shown);
    figures.extend(outcome.table("cases").map(|cases| page.over_time(cases, &rates)));
    figures.extend([page.attack_rates(&rates), page.arrival_map(&times), page.arrivals(&times)?]);
    figures
        .extend(outcome.table("outbreaks").zip(Measures::of(outcome)).map(|(runs, measures)| averted(runs, measures)));
    figures.extend(strata::attack_rates(outcome, &page.shown));
    figures.extend(distances::target_and_achieved(outcome));
    figures.extend(strata::target_and_achieved(outcome));
    Some(figures)
}

struct Page<'a> {
    outcome: &'a Outcome,
    place_map: &'a PlaceMap,
    places: &'a Table,
    shown: EpidemicPlaces<'a>,
}

impl Page<'_> {
    fn map<'a>(&'a self, quantity: &'a str, ramp: Ramp, layer: &'a Layer, frames: Vec<Frame>) -> Map<'a> {
        let shares = self.places.numbers("start_share");
        let starts: Vec<usize> = (0..shares.len()).filter(|&place| shares[place] >= USUAL_START).collect();
        let marked = (!starts.is_empty()).then_some(("Index case", starts));
        let scale = Scale::over(layer.ends.into_iter(), Spacing::Linear);
        Map {
            marked,
            scale,
            epidemic: Some(layer),
            ..Map::new(self.place_map, quantity, ramp, Spacing::Linear, frames)
        }
    }

    fn wandering(&self) -> &'static str {
        let is_fixed = self.places.numbers("start_share").iter().any(|&share| share >= USUAL_START);
        if is_fixed {
            ""
        } else {
            " Each run begins somewhere else, so no index case is marked; a start place fixes that."
        }
    }

    /// The share of each place that has been infected, at evenly spaced times.
    fn over_time(&self, table: &Table, in_the_end: &Layer) -> Figure {
        let period = self.outcome.record.number("period").unwrap_or(1.0);
        let (places, times, cases) = (table.indices("place"), table.numbers("time"), self.shown.column(table, "cases"));
        let mut rows: Vec<usize> = (0..times.len()).collect();
        rows.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let mut to_come = SHOWN_CASES * cases.iter().sum::<f64>();
        let last = rows.iter().find(|&&row| {
            to_come -= cases[row];
            to_come <= 0.0
        });
        let periods = (last.map_or(0.0, |&row| times[row]) / period).round() as usize + 1;
        let stride = periods.div_ceil(MOST_FRAMES);

        let (mut so_far, mut frames, mut rows) =
            (vec![0.0; self.places.rows()], Vec::new(), rows.into_iter().peekable());
        for end in (1..=periods.div_ceil(stride)).map(|frame| (frame * stride) as f64 * period) {
            while let Some(row) = rows.next_if(|&row| times[row] + period / 2.0 < end) {
                so_far[places[row] as usize] += cases[row];
            }
            let share = |(place, &cases): (usize, &f64)| match cases > 0.0 {
                true => in_the_end.values[place] * cases / in_the_end.cases[place],
                false if in_the_end.values[place].is_nan() => f64::NAN,
                false => 0.0,
            };
            let values: Vec<f64> = so_far.iter().enumerate().map(share).collect();
            frames.push(Frame {
                label: format!("t = {}", rounded(end)),
                facts: vec![("Cases so far", so_far.clone())],
                values,
                cases: so_far.clone(),
                ..Frame::default()
            });
        }
        let quantity = format!("Infected so far (%){}", self.shown.setting());
        let map = Map { opening: 0.35, ..self.map(&quantity, Ramp::Cases, in_the_end, frames) };
        let caption = format!("The slider sets the time. {}{}", in_the_end.caption, self.wandering());
        let mut figure = map.figure("time", "How it spreads", caption);
        figure.files = figure.files.into_iter().step_by(4).collect();
        figure
    }

    fn facts(&self) -> Vec<(&'static str, Vec<f64>)> {
        vec![
            ("People", self.places.numbers("population").into_owned()),
            ("Arrival time", self.places.numbers("arrival_time").into_owned()),
            ("Runs that reach it (%)", percents(&self.places.numbers("reached_share"))),
            ("Attack rate (%)", percents(&self.shown.column(self.places, "attack_rate"))),
        ]
    }

    fn frame(&self, layer: &Layer) -> Frame {
        let mut facts = self.facts();
        facts.extend((!layer.cases.is_empty()).then(|| ("Cases", layer.cases.clone())));
        Frame { values: layer.values.clone(), cases: layer.cases.clone(), facts, ..Frame::default() }
    }

    fn attack_rates(&self, rates: &Layer) -> Figure {
        let quantity = format!("Attack rate (%){}", self.shown.setting());
        let mut map = self.map(&quantity, Ramp::Cases, rates, vec![self.frame(rates)]);
        let cordoned = self.places.numbers("cordoned");
        if !cordoned.is_empty() {
            map.marked =
                Some(("Inside the cordon", (0..cordoned.len()).filter(|&place| cordoned[place] > 0.0).collect()));
        }
        let immune = match Measures::of(self.outcome) {
            Some(measures) if measures.has_immunity => {
                " The immune count as residents, so a place may be pale from its immunity."
            }
            _ => "",
        };
        map.figure("attack_rates", "Who it reaches", format!("{}{immune}", rates.caption))
    }

    fn arrival_map(&self, times: &Layer) -> Figure {
        let quantity = format!("Arrival time (in the unit of the rates){}", self.shown.setting());
        let map = self.map(&quantity, Ramp::Time, times, vec![self.frame(times)]);
        map.figure("map", "When it arrives", format!("{}{}", times.caption, self.wandering()))
    }

    /// Apart by thirds of population, since large places are reached early wherever they lie.
    fn arrivals(&self, times: &Layer) -> Option<Figure> {
        let (unit, people) =
            (self.outcome.record.summary.get("distance_unit")?.as_str()?, self.places.numbers("population"));
        let mut sorted: Vec<f64> = people.iter().copied().filter(|&people| people > 0.0).collect();
        sorted.sort_by(f64::total_cmp);
        let third =
            |place: usize| (3 * sorted.partition_point(|&other| other < people[place]) / sorted.len().max(1)).min(2);
        let mut chart = Chart::new(
            &format!("Mean distance from the index case ({unit})"),
            "Arrival time (in the unit of the rates)",
        );
        for (at, (name, colour)) in
            [("small places", PALE), ("middling", ORANGE), ("large", BLUE)].into_iter().enumerate()
        {
            for (name, mark, is_faded) in [("", Mark::Specks, true), (name, Mark::Dots, false)] {
                let wanted = |place: usize| third(place) == at && (times.opacities[place] < 1.0) == is_faded;
                let column = |name: &str| some_rows(self.places, name, wanted);
                chart = chart.add(name, mark, colour, points(&column("distance"), &column("arrival_time")));
            }
        }
        let caption = "Each dot is a place, coloured by its third of population. Distance matters only if \
            one colour rises. Places that the map fades, for their few residents or runs, have \
            smaller dots.";
        Some(Figure::single("arrivals", "Arrival against distance", caption, chart.draw()))
    }
}

fn averted(runs: &Table, Measures { name, has_immunity, .. }: Measures) -> Figure {
    let chart = Chart::against(&format!("Cases without {name}"), &format!("Cases with {name}"))
        .spaced(Spacing::Linear, Spacing::Linear);
    let chart = chart.add(
        "run",
        Mark::Dots,
        BLUE,
        points(&runs.numbers("final_size_without_cordon"), &runs.numbers("final_size")),
    );
    let above = if has_immunity {
        " A run whose index case is immune starts from somebody else, so it can lie above the line."
    } else {
        ""
    };
    let caption = format!(
        "Each dot is a run, made twice on the same draws. Its drop below the line is the cases averted.{above}"
    );
    Figure::single("cordon", &format!("Cases averted by {name}"), caption, chart.draw())
}
