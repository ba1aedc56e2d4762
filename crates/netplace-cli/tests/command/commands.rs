//! What each command writes and says. The model behind them has tests of its own.

use crate::*;

fn header(desk: &Desk, file: &str) -> String {
    desk.read(file).lines().next().unwrap().into()
}

#[test]
fn embed_writes_the_promised_folder() {
    let desk = Desk::with(&[("a.txt", "1 2\n2 3\n")]);
    let said =
        String::from_utf8(desk.command("embed a.txt voronoi:n=50 -q 0.5 --out out").output().unwrap().stdout).unwrap();
    assert_eq!(
        desk.list("out"),
        ["assignment.csv", "figures", "populations.csv", "report.html", "run.json", "ties.csv"]
    );
    let headers = ["assignment", "populations", "ties"].map(|table| header(&desk, &format!("out/{table}.csv")));
    assert_eq!(headers, ["node,place,source", "place,attractiveness,population", "place_a,place_b,ties"]);
    assert_eq!(desk.numbers("out/ties.csv", "ties").iter().sum::<f64>(), 2.0);

    let record: Value = serde_json::from_str(&desk.read("out/run.json")).unwrap();
    assert_eq!(
        [&record["format_version"], &record["parameters"]["q"], &record["inputs"]["a"]["bytes"]],
        [&json!(1), &json!(0.5), &json!(8)]
    );
    assert!(said.contains(&format!("The seed is {}", record["seed"])) && said.contains("The results are in out"));
    desk.json(&format!("embed a.txt voronoi:n=50 -q 0.5 --seed {} --out again", record["seed"]));
    assert_eq!(desk.read("again/populations.csv"), desk.read("out/populations.csv"));

    desk.tables("embed a.txt voronoi:n=50 -q 0.5 --runs 9");
    assert_eq!((desk.list("out").len(), header(&desk, "out/ties.csv")), (3, "place_a,place_b,ties,sd".into()));
}

#[test]
fn expect_needs_no_network_and_no_dense_matrix() {
    let desk = Desk::with(&[("degrees.csv", "degree,count\n3,8000000000\n")]);
    assert_near(
        &desk.json("expect config:degrees=degrees.csv ring:n=5 -q 0.5 --theory degree --out regular")["t_star"],
        3e9,
        10.0,
    );
    assert_near(
        &desk.json("expect moments:n=8e9,k=10,k2=110 ring:n=5 -q 0.5 --theory paper --out world")["alpha"],
        0.7008 * 8e9,
        1e6,
    );

    let broken = desk.json("expect moments:n=5e4,k=10,k2=900 ring:n=5 -q 0.5 --theory paper --out hubs");
    assert_notice(&broken, "break down");
    for table in ["populations", "ties", "trajectory"].iter() {
        assert!(!desk.read(&format!("hubs/{table}.csv")).contains(",,"));
    }

    assert_notice(&desk.json("expect ring:n=99 grid:rows=110,cols=100 -q 0.5 --no-report --out large"), "--min-ties");
    let all = desk.tables("expect ring:n=999 voronoi:n=30 -q 0.5")[1].clone();
    let strong = all.lines().filter(|line| line.rsplit(',').next().unwrap().parse().is_ok_and(|ties: f64| ties >= 2.0));
    assert!(desk.tables("expect ring:n=999 voronoi:n=30 -q 0.5 --min-ties 2")[1].lines().skip(1).eq(strong));
}

#[test]
fn fit_reads_ties_in_every_form_and_says_what_it_doubts() {
    let (desk, b) = (Desk::new(), "voronoi:n=12,seed=1");
    desk.tables(&format!("expect ws:n=20000,k=8,p=0.1,seed=1 {b} -q 0.4"));
    let [from, to, ties] = ["place_a", "place_b", "ties"].map(|name| desk.numbers("out/ties.csv", name));
    let count = |a: f64, b: f64| {
        (0..ties.len()).find(|&row| [from[row], to[row]] == [a.min(b), a.max(b)]).map(|row| ties[row]).unwrap()
    };
    let places = || (1..=12).map(f64::from);
    let row = |a: f64| places().fold(a.to_string(), |line, b| format!("{line},{}", count(a, b))) + "\n";
    desk.write(
        "matrix.csv",
        places().fold(String::new(), |line, b| format!("{line},{b}")) + "\n" + &places().map(row).collect::<String>(),
    );
    let flow = |a: f64, b: f64| format!("{a},{b},{}\n", count(a, b) * if a < b { 0.25 } else { 0.75 });
    desk.write(
        "flows.csv",
        places()
            .flat_map(|a| places().filter(move |&b| a != b).map(move |b| flow(a, b)))
            .fold("origin,destination,flow\n".to_owned(), |all, line| all + &line),
    );
    for file in ["out/ties.csv", "matrix.csv", "flows.csv"] {
        let found = desk.json(&format!("fit {b} --ties {file} --network ws:n=20000,k=8,p=0.1,seed=1 --seed 1"));
        assert_near(&found["q"], 0.4, 0.01);
        assert_eq!(found["notices"].to_string().contains("left out, not taken as zero"), file == "flows.csv");
    }
    assert_notice(
        &desk.json(&format!("fit {b} --ties out/ties.csv --network er:n=5000,k=30 --seed 1")),
        "more local than this network",
    );
    desk.write("few.csv", "from,to,ties\n1,1,1\n2,9,1\n");
    assert_notice(&desk.json(&format!("fit {b} --ties few.csv --network er:n=5000,k=30 --seed 1")), "cannot tell");
    desk.tables(&format!("expect ws:n=20000,k=8,p=0.1,seed=1 {b} -q 1"));
    assert_notice(&desk.json(&format!("fit {b} --ties out/ties.csv")), "at its bound");
}

#[test]
fn fit_reads_homes_with_or_without_the_network() {
    let (desk, a, b) = (Desk::new(), "ws:n=20000,k=8,p=0.1,seed=1", "voronoi:n=30,seed=1");
    desk.tables(&format!("embed {a} {b} -q 0.7"));
    for network in [format!("--network {a} --seed 2"), String::new()] {
        let found = desk.json(&format!("fit {b} --assignment out/assignment.csv {network}"));
        let half_width = (found["q_high"].as_f64().unwrap() - found["q_low"].as_f64().unwrap()) / 2.0;
        assert!(half_width < 0.05);
        assert_near(&found["q"], 0.7, 2.0 * half_width);
    }
}

#[test]
fn calibration_reaches_its_target() {
    let desk = Desk::new();
    for command in ["calibrate", "expect --calibrate"] {
        desk.tables(&format!("{command} er:n=5000,k=10 grid:rows=5,cols=6 -q 0.3"));
        for people in desk.numbers("out/populations.csv", "population") {
            assert_near(&json!(people), 5000.0 / 30.0, 0.01);
        }
        assert_eq!(desk.numbers("out/populations.csv", "target").len(), 30);
    }
}

#[test]
fn the_curves_show_the_rise_however_slow_recovery_is() {
    let desk = Desk::new();
    desk.tables("spread er:n=500,k=10 ring:n=5 -q 0.5 --beta 1 --gamma 0.001 --runs 5");
    let (times, susceptible) = (desk.numbers("out/curves.csv", "time"), desk.numbers("out/curves.csv", "susceptible"));
    assert!(susceptible.iter().filter(|&people| (50.0..450.0).contains(people)).count() > 10);
    assert!(times.is_sorted() && times.len() < 5000);
    assert_eq!(desk.numbers("out/curves.csv", "infectious").last(), Some(&0.0));
}

#[test]
fn every_example_without_files_runs() {
    let (desk, mut examples) = (Desk::new(), 0);
    for command in ["embed", "expect", "sweep", "calibrate", "spread", "generate"] {
        let help = String::from_utf8(desk.command(&format!("{command} --help")).output().unwrap().stdout).unwrap();
        for line in help
            .lines()
            .filter_map(|line| line.strip_prefix("  netplace "))
            .filter(|line| command == "generate" || !line.contains("friends") && !line.contains("counties"))
        {
            assert!(desk.json(&format!("{line} --force"))["nodes"].as_f64().unwrap() > 0.0);
            examples += 1;
        }
    }
    assert!(examples >= 8);
}
