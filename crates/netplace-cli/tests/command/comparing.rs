//! What `compare` and `fit` conclude, and when they conclude nothing.

use crate::*;

fn embed(desk: &Desk, way: &str) {
    desk.json(&format!("embed {SMALL_WORLD} {TWENTY_PLACES} {way} --seed 2 --no-report --force --out seen"));
}

fn compare(flags: &str) -> String {
    format!("compare {SMALL_WORLD} {TWENTY_PLACES} {flags} --seed 1 --no-report --force --out out")
}

#[test]
fn a_sample_of_settlings_own_mean_table_is_not_rejected() {
    let desk = Desk::new();
    embed(&desk, "--like rank --runs 20");
    // Each count is off its mean by as much as a Poisson count typically is.
    let mut sign = 1.0;
    desk.change_ties("seen/ties.csv", "sample.csv", |_, ties| {
        sign = -sign;
        Some((ties + sign * 0.75 * ties.sqrt()).round().max(0.0))
    });
    let summary = desk.json(&compare("--like rank --ties sample.csv --runs 59"));
    for test in ["within_test", "distance_test", "overall_test"] {
        assert!(summary[test]["p_value"].as_f64().unwrap() > 0.05, "{test} in {summary}");
    }
    assert_eq!(summary["flagged"], 0);
}

#[test]
fn shares_need_their_number_of_ties() {
    let desk = Desk::new();
    embed(&desk, "-q 0.5");
    let compared = |flags: &str| {
        desk.json(&compare(&format!("-q 0.5 --runs 100 {flags}")));
        desk.read("out/comparison.csv")
    };
    let of_counts = compared("--ties seen/ties.csv");
    for total in [1.0, 100.0] {
        desk.change_ties("seen/ties.csv", "shares.csv", |_, ties| Some(total * ties / 6000.0));
        desk.refuses(&compare("-q 0.5 --ties shares.csv"), 2, &["shares.csv", "--ties-total"]);
        assert_eq!(compared("--ties shares.csv --ties-total 6000"), of_counts);
    }

    let fit = format!("fit {TWENTY_PLACES} --network {SMALL_WORLD} --seed 1 --ties");
    assert_warning(&desk.json(&format!("{fit} shares.csv")), "--ties-total");
    let [counted, scaled] =
        ["seen/ties.csv", "shares.csv --ties-total 6000"].map(|ties| desk.json(&format!("{fit} {ties}")));
    assert_eq!([&counted["q_low"], &counted["q_high"]], [&scaled["q_low"], &scaled["q_high"]]);
}

#[test]
fn a_fraction_of_a_tie_is_no_excess_where_most_runs_have_none() {
    let desk = Desk::new();
    let inputs = "ring:n=300 voronoi:n=150,seed=1 -q 0.5 --no-report";
    desk.json(&format!("embed {inputs} --runs 2000 --seed 2 --out mean"));
    desk.change_ties("mean/ties.csv", "larger.csv", |_, ties| Some((2000.0 * ties).round()));
    let summary = desk.json(&format!("compare {inputs} --ties larger.csv --runs 200 --seed 1 --out out"));
    assert_eq!(summary["flagged"], 0);
    assert!(desk.numbers("out/comparison.csv", "p_value").iter().all(|&p_value| p_value > 0.05));
}

#[test]
fn a_test_that_cannot_reject_gives_no_verdict() {
    let desk = Desk::new();
    embed(&desk, "--like rank");
    let call = |runs: u32| compare(&format!("-q 0 --ties seen/ties.csv --runs {runs}"));
    for (runs, two_sided, one_sided) in [(18, false, false), (19, false, true), (38, false, true), (39, true, true)] {
        let (summary, said) = (desk.json(&call(runs)), desk.says(&call(runs)));
        assert_eq!(summary["within_test"]["can_reject"], two_sided);
        assert_eq!(summary["overall_test"]["can_reject"], one_sided);
        assert_eq!(said.contains("far more local than the model"), two_sided, "{said}");
        assert_eq!(said.contains("differs from the model as a whole"), one_sided, "{said}");
        assert_eq!(said.contains("cannot test how local"), !two_sided, "{said}");
        assert!(!said.contains("significantly") && (two_sided || !said.contains("are significant")), "{said}");
    }
}

#[test]
fn a_table_without_its_diagonal_is_not_said_to_outnumber_the_network() {
    let desk = Desk::new();
    embed(&desk, "-q 0");
    desk.change_ties("seen/ties.csv", "between.csv", |is_within, ties| (!is_within).then_some(ties));
    let summary = desk.json(&compare("-q 1 --ties between.csv --runs 50"));
    assert_eq!(summary["scale"], 1.0);
    assert!(desk.says(&compare("-q 1 --ties between.csv --runs 50")).contains("significantly more ties"));
    assert_warning(&summary, "the model puts too few ties in those pairs");
    assert_near(&summary["observed_ties"], desk.numbers("out/comparison.csv", "observed").iter().sum(), 0.0);

    desk.change_ties("between.csv", "fewer.csv", |_, ties| Some((ties / 4.0).round()));
    assert_warning(&desk.json(&compare("-q 1 --ties fewer.csv --runs 50")), "cannot tell whether the data is a sample");
}

#[test]
fn testing_ties_against_runs_settled_like_them_is_a_warning() {
    let desk = Desk::new();
    embed(&desk, "-q 0.5");
    let as_share = |row: &str| {
        let (pair, ties) = row.rsplit_once(',').unwrap();
        format!("{pair},{}\n", ties.parse().map_or(ties.into(), |ties: f64| format!("{:.6}", ties / 6000.0)))
    };
    desk.write("copy.tsv", desk.read("seen/ties.csv").lines().map(as_share).collect::<String>().replace(',', "\t"));
    let summary = desk.json(&compare("--like copy.tsv --ties seen/ties.csv --runs 2 --sweeps 30"));
    assert_warning(&summary, "the very ties that they are tested against");

    for (name, ties) in [("one.csv", 100_000), ("other.csv", 100_300)] {
        desk.write(name, format!("from,to,ties\n1,1,{ties}\n1,2,100000\n"));
    }
    let independent = desk.json(&compare("--like one.csv --ties other.csv --runs 2 --sweeps 1"));
    assert!(!independent["warnings"].to_string().contains("the very ties"));
}

#[test]
fn fit_prints_the_command_that_it_recommends() {
    let rows: String = (1..=20).map(|place| format!("{place};{place};100\n{place};{};900\n", 21 - place)).collect();
    let desk = Desk::with(&[("odd.csv", &format!("from;to;ties\n{rows}"))]);
    let said = desk.says(&format!("fit {TWENTY_PLACES} --ties odd.csv --ties-delimiter ; --network {SMALL_WORLD}"));
    let recommendation = said.lines().find(|line| line.contains("like the observed ties themselves")).unwrap();
    let pasted = recommendation.split_once(": netplace ").unwrap().1.replace('\'', "");
    assert_eq!(desk.json(&pasted)["like"], "odd.csv");
}
