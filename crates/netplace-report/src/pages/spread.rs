use netplace_io::atlas::Atlas;
use netplace_io::outcome::Outcome;

use super::percents;
use crate::chart::{Chart, Mark, points};
use crate::colour::{BLUE, GREEN, Ramp, VERMILION};
use crate::figure::Figure;
use crate::map::{Frame, Map};
use crate::scale::Spacing;

const TIME: &str = "Time (in the unit of the rates)";

pub(super) fn figures(outcome: &Outcome, atlas: &Atlas) -> Option<Vec<Figure>> {
    let (curves, places) = (outcome.table("curves")?, outcome.table("arrivals")?);
    let time = curves.numbers("time");
    let panel = |(state, heading, colour): (&str, &str, &str)| {
        let [mean, low, high] = ["", "_low", "_high"].map(|part| curves.numbers(&format!("{state}{part}")));
        let chart =
            Chart::new(TIME, "People").headed(heading).reaching(0.0).band("95% of runs", colour, &time, &low, &high);
        chart.add("mean", Mark::Line, colour, points(&time, &mean)).draw()
    };
    let states = [("infectious", "(a) Infectious", VERMILION), ("recovered", "(b) Recovered", GREEN)];
    let curves = Figure::grid(
        "curves",
        "The epidemic",
        "Over all runs, with those that died out early.",
        states.map(panel).into(),
        2,
    );

    let arrival = places.numbers("arrival_time");
    let facts = vec![
        ("People", places.numbers("population").into_owned()),
        ("Arrival time", arrival.to_vec()),
        ("Runs that reach it (%)", percents(&places.numbers("reached_share"))),
        ("Attack rate (%)", percents(&places.numbers("attack_rate"))),
    ];
    let frame = Frame { values: arrival.to_vec(), facts, ..Frame::default() };
    let map = Map::new(atlas, "Arrival time (in the unit of the rates)", Ramp::Time, Spacing::Linear, vec![frame]);
    let wandering = if outcome.record.parameters.contains_key("start_place") {
        ""
    } else {
        " Each run begins somewhere else; --start-place fixes where."
    };
    let map = map.figure(
        "map",
        "When it arrives",
        format!("The time of a place's first case, over the runs that reach it.{wandering}"),
    );

    let unit = outcome.record.summary.get("distance_unit")?.as_str()?;
    let chart =
        Chart::new(&format!("Mean distance from the first case ({unit})"), "Arrival time (in the unit of the rates)");
    let chart = chart.add("place", Mark::Dots, BLUE, points(&places.numbers("distance"), &arrival));
    Some(vec![
        curves,
        map,
        Figure::single(
            "arrivals",
            "Arrival against distance",
            "Each dot is a place. Its size counts too: the more people, the sooner a first case.",
            chart.draw(),
        ),
    ])
}
