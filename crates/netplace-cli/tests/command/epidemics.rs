//! What `spread` reports, and what it refuses.

use crate::*;

fn spread(network: &str, flags: &str) -> String {
    format!("spread {network} grid:rows=3,cols=3 --gamma 1 {flags} --seed 1 --no-report --force --out out")
}

#[test]
fn index_cases_make_no_outbreak() {
    let summary = Desk::new().json(&spread(SMALL_WORLD, "-q 0.5 --r0 0.1 --first-cases 100"));
    assert_eq!(summary["outbreak_chance"], 0.0);
    let adding_up = Desk::new().json(&spread(SMALL_WORLD, "-q 0.5 --r0 0.6 --first-cases 100 --runs 30"));
    assert_warning(&adding_up, "100 index cases add up");
    let cordoned = "-q 0.5 --r0 0.9 --first-cases 50 --between-places 0.3 --runs 30";
    assert_warning(&Desk::new().json(&spread(SMALL_WORLD, cordoned)), "without the cordon R₀ is only 0.9");
    for cases in [300, 900] {
        let exploding =
            Desk::new().json(&spread(SMALL_WORLD, &format!("-q 0.5 --r0 3 --first-cases {cases} --runs 30")));
        assert_eq!(exploding["warnings"], json!([]));
    }
}

#[test]
fn a_cordon_after_the_end_is_a_warning() {
    let late = spread(SMALL_WORLD, "-q 0.5 --r0 2 --runs 10 --between-places 0 --cordon-from 1000");
    assert_warning(&Desk::new().json(&late), "before the cordon began");
}

#[test]
fn homes_are_refused_with_a_network_that_is_drawn_anew() {
    let desk = Desk::with(&[("homes.csv", "node,place\n1,1\n")]);
    for homes in ["--assignment homes.csv", "--like rank --known homes.csv"] {
        desk.refuses(&spread(SMALL_WORLD, &format!("--r0 2 --redraw {homes}")), 2, &["--redraw", "homes"]);
    }
}

#[test]
fn the_text_gives_both_peak_times_and_says_which_is_which() {
    let (desk, call) = (Desk::new(), spread(SMALL_WORLD, "-q 0.5 --r0 2"));
    let (summary, said) = (desk.json(&call), desk.says(&call));
    let number_after = |words: &str| -> f64 {
        let rest = said.split_once(words).unwrap_or_else(|| panic!("no {words:?} in {said}")).1;
        rest.split_whitespace().next().unwrap().trim_end_matches('.').parse().unwrap()
    };
    assert_near(&summary["large_peak_time"], number_after("and peaked at time "), 0.05);
    assert_near(&summary["peak_time"], number_after("the mean peak time "), 0.05);
}

#[test]
fn an_r0_that_gives_no_outbreak_is_a_warning_with_its_cause() {
    let ring: String = (0..2000).map(|node| format!("{node},{}\n", (node + 1) % 2000)).collect();
    let hub: String = (1..1000).map(|node| format!("0,{}\n", 2 * node)).collect();
    let desk = Desk::with(&[("hub.csv", &(ring + &hub))]);
    assert_warning(&desk.json(&spread("hub.csv", "-q 0.5 --r0 2.5")), "rests on 2 people with up to 1,001 ties");
    assert_warning(&desk.json(&spread("ws:n=5000,k=6,p=0", "-q 0.5 --r0 1.5")), "none of 100 runs was an outbreak");
    assert_eq!(desk.json(&spread("er:n=2000,k=6", "-q 0.5 --r0 2.5 --between-places 0"))["warnings"], json!([]));
}

#[test]
fn the_interval_of_cases_averted_allows_for_runs_that_were_not_seen() {
    // These few runs all die out, which does not show that every run would.
    let summary = Desk::new().json(&spread("er:n=2000,k=6,seed=1", "-q 0.5 --beta 0.15 --between-places 0 --runs 3"));
    assert_eq!(summary["outbreak_chance_without_cordon"], 0.0);
    assert!(summary["cases_averted_high"].as_f64().unwrap() > 50.0, "{summary}");
}

#[test]
fn homes_for_a_network_that_was_only_just_drawn_are_a_warning() {
    let desk = Desk::new();
    desk.json("embed er:n=50,k=4 ring:n=3 -q 1 --seed 1 --no-report --out placed");
    let call =
        "spread er:n=50,k=4 ring:n=3 --assignment placed/assignment.csv --beta 1 --gamma 1 --no-report --force -o out";
    assert_warning(&desk.json(call), "er:n=50,k=4 was drawn from a new seed");
    assert_eq!(desk.json(&format!("{call} --seed 1"))["warnings"], json!([]));
}

#[test]
fn an_outbreak_in_a_town_does_not_bound_what_an_escape_to_the_city_would_cost() {
    let ring = |first: u32, size: u32| (0..size).map(move |at| (first + at, first + (at + 1) % size));
    let ties: String = ring(0, 100).chain(ring(100, 900)).map(|(a, b)| format!("{a},{b}\n")).collect();
    let homes: String = (0..1000).map(|node| format!("{node},{}\n", 1 + u32::from(node >= 100))).collect();
    let desk = Desk::with(&[("ties.csv", &ties), ("homes.csv", &format!("node,place\n{homes}"))]);
    let flags = "--assignment homes.csv --beta 1000 --between-places 0 --start-place 1 --runs 20";
    let summary = desk.json(&spread("ties.csv", flags));
    assert_eq!((&summary["cases_averted"], &summary["outbreak_chance"]), (&json!(0.0), &json!(1.0)));
    assert_near(&summary["cases_averted_high"], 1000.0 * (1.0 - 0.025f64.powf(0.05)), 1e-6);
}
