//! One seed gives one result, however the work is split and the input is stored.

use crate::*;

/// The lines in another order, every other one with its ends swapped.
fn shuffled(text: &str) -> String {
    let mut lines: Vec<(u64, &str)> =
        (1u64..).map(|at| at.wrapping_mul(0x9E37_79B9_7F4A_7C15)).zip(text.lines()).collect();
    lines.sort_unstable();
    let flip = |(at, (_, line)): (usize, (u64, &str))| {
        line.split_once(' ').map(|(a, b)| if at % 2 == 0 { format!("{b} {a}\n") } else { format!("{a} {b}\n") })
    };
    lines.into_iter().enumerate().filter_map(flip).collect()
}

#[test]
fn at_any_thread_count() {
    let desk = Desk::new();
    desk.json("generate ba:n=60000,m=4 --seed 2 --out a.txt");
    desk.json("embed ws:n=900,k=6,p=0.2,seed=1 voronoi:n=20,seed=1 -q 0.4 --seed 5 --no-report --out seen");
    let small = "ws:n=900,k=6,p=0.2,seed=1 voronoi:n=20,seed=1";
    for line in [
        "embed a.txt voronoi:n=400 -q 0.5",
        "embed er:n=300000,k=4 grid:rows=30,cols=30 -q 1e-6",
        "embed a.txt voronoi:n=400 -q 0.2 --radius 2 --sources degree",
        &format!("embed {small} -q 0.3 --runs 50 --redraw --calibrate"),
        "embed a.txt voronoi:n=400 --like rank --sweeps 3",
        &format!("embed {small} --like seen/ties.csv --runs 5"),
        &format!("spread {small} --like gravity:exponent=1 --r0 2 --gamma 1 --latent 1 --between-places 0.5 --runs 9"),
        &format!("expect {small} -q 0.3"),
        &format!("sweep {small} -q 0,0.5 --runs 20"),
        &format!("spread {small} -q 0.5 --beta 0.5 --gamma 1 --runs 40"),
        &format!("compare {small} -q 0.5 --ties seen/ties.csv --runs 100"),
        "fit voronoi:n=20,seed=1 --network ws:n=900,k=6,p=0.2,seed=1 --ties seen/ties.csv",
    ] {
        let [one, two, seven] = [1, 2, 7].map(|threads| desk.tables(&format!("{line} --threads {threads}")));
        assert!(!one.is_empty() && one == two && one == seven, "{line}");
    }
}

#[test]
fn in_any_order_of_rows() {
    let desk = Desk::new();
    desk.json("generate ba:n=5000,m=3 --seed 2 --out a.txt");
    desk.json("generate voronoi:n=200 --seed 2 --out b.txt");
    let named: String = desk.read("a.txt").lines().map(|line| format!("u{}\n", line.replace(' ', " u"))).collect();
    for a in [desk.read("a.txt"), named] {
        desk.write("a.txt", &a);
        desk.write("a2.txt", shuffled(&a));
        desk.write("b2.txt", shuffled(&desk.read("b.txt")));
        for flags in ["-q 0.5", "-q 1e-6", "-q 0 --runs 5", "--like rank --sweeps 10"] {
            assert!(
                desk.tables(&format!("embed a.txt b.txt {flags}"))
                    == desk.tables(&format!("embed a2.txt b2.txt {flags}"))
            );
        }
    }
}

#[test]
fn in_any_format() {
    let (desk, spec) = (Desk::new(), "er:n=300,k=3,seed=4");
    let expected = [
        desk.tables(&format!("embed {spec} ring:n=9 -q 0.5")),
        desk.tables(&format!("embed ring:n=999 {spec} -q 0.5")),
    ];
    assert_ne!(expected[0], desk.tables("embed er:n=300,k=3,seed=5 ring:n=9 -q 0.5"));
    for ending in "csv tsv txt xlsx parquet mtx graphml gexf gml net graph gal gwt csv.gz graphml.zst".split(' ') {
        desk.json(&format!("generate {spec} --out a.{ending}"));
        assert!(desk.tables(&format!("embed a.{ending} ring:n=9 -q 0.5")) == expected[0], "{ending}");
        // The content alone tells the format.
        std::fs::rename(desk.path(&format!("a.{ending}")), desk.path("unnamed")).unwrap();
        assert!(desk.tables("embed ring:n=999 unnamed -q 0.5") == expected[1], "{ending}");
    }
}

#[test]
fn in_memory_on_disk_and_in_parts() {
    let desk = Desk::new();
    desk.json("generate ba:n=40000,m=5 --seed 2 --out a.txt");
    let whole = desk.read("a.txt");
    let cut = whole[..whole.len() / 2].rfind('\n').unwrap() + 1;
    desk.write("parts/1.txt", &whole[..cut]);
    desk.write("parts/deeper/2.txt.gz", gzip(shuffled(&whole).as_bytes()));
    desk.write("parts/3.txt", "");
    desk.write("parts/_SUCCESS", "done");
    std::fs::create_dir(desk.path("scratch")).unwrap();
    for flags in ["-q 0.5", "-q 0.01 --runs 3"] {
        let expected = desk.tables(&format!("embed a.txt voronoi:n=99 {flags}"));
        for a in [
            "parts",
            "a.txt --out-of-core",
            "parts --out-of-core --scratch scratch",
            "ba:n=40000,m=5,seed=2 --out-of-core",
        ] {
            assert!(desk.tables(&format!("embed {a} voronoi:n=99 {flags}")) == expected, "{a}");
        }
    }
    assert!(desk.list("scratch").is_empty());
}

#[test]
fn a_small_budget_moves_the_ties_to_disk() {
    let (desk, line) = (Desk::new(), "embed er:n=100000,k=60 ring:n=50 -q 0.5 --threads 2");
    assert!(desk.tables(line) == desk.tables(&format!("{line} --max-memory 70M")));
    assert!(desk.read("out/run.json").contains("kept on disk"));
}
