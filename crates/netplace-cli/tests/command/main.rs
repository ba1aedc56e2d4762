//! The `netplace` command, run as users run it, on small files written here.

mod commands;
mod comparing;
mod epidemics;
mod evidence;
mod evidence_in_tables;
mod failures;
mod formats;
mod joins;
mod maps;
mod memory;
mod networks;
mod polygons;
mod public_data;
mod published_tables;
mod remedies;
mod same_tables;
mod settling;
#[cfg(unix)]
mod shared_server;
mod small_tables;
mod warnings;

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::{Value, json};

/// A social network with communities, and a map that it can be settled on.
const SMALL_WORLD: &str = "ws:n=2000,k=6,p=0.1,seed=1";
const TWENTY_PLACES: &str = "voronoi:n=20,seed=1";

/// A folder to work in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self::new();
        for (name, content) in files {
            desk.write(name, content);
        }
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> = self
            .path(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_netplace"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// The summary of a call that must succeed.
    #[track_caller]
    fn json(&self, line: &str) -> Value {
        let Output { status, stdout, stderr } = self.command(line).arg("--json").output().unwrap();
        assert!(status.success(), "{line}: {}", String::from_utf8_lossy(&stderr));
        serde_json::from_slice(&stdout).unwrap()
    }

    /// Checks that a call fails with this code and these words, and leaves nothing behind. If it is for bad
    /// input, each remedy that it spells out must work.
    #[track_caller]
    fn refuses(&self, line: &str, code: i32, words: &[&str]) {
        let (before, output) = (self.list(""), self.command(line).output().unwrap());
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{line}: {message}");
        for word in words {
            assert!(message.contains(word), "{line}: no {word:?} in {message}");
        }
        assert_eq!((self.list(""), output.stdout), (before, Vec::new()), "{line}");
        if code == 1 {
            remedies::follow(self, line, &message);
        }
    }

    /// The CSV tables that a call writes with the seed 1.
    #[track_caller]
    fn tables(&self, line: &str) -> Vec<String> {
        self.json(&format!("{line} --seed 1 --out out --force --no-report"));
        self.list("out")
            .iter()
            .filter(|name| name.ends_with(".csv"))
            .map(|name| self.read(&format!("out/{name}")))
            .collect()
    }

    /// Checks that the map of these arguments has just these places, with attractiveness in proportion to these sizes.
    #[track_caller]
    fn weighs(&self, map: &str, sizes: &[(&str, f64)]) -> Value {
        let summary = self.json(&format!("embed ring:n=60 {map} -q 1 --seed 1 --no-report --force --out out"));
        let total: f64 = sizes.iter().map(|(_, size)| size).sum();
        let found = self.column("out/populations.csv", "place");
        assert_eq!(found, sizes.iter().map(|(place, _)| *place).collect::<Vec<_>>());
        for (share, (_, size)) in self.numbers("out/populations.csv", "attractiveness").into_iter().zip(sizes) {
            assert_near(&json!(share), size / total, 1e-15);
        }
        summary
    }

    /// Checks how many nodes and edges `inspect` finds.
    #[track_caller]
    fn counts(&self, input: &str, nodes: u64, edges: u64) -> Value {
        let found = self.json(&format!("inspect {input}"));
        assert_eq!([&found["nodes"], &found["edges"]], [nodes, edges], "{input}");
        found
    }

    /// What a call that must succeed prints on standard output.
    #[track_caller]
    fn says(&self, line: &str) -> String {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        assert!(status.success(), "{line}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    /// Copies a table of ties with each count changed. `None` leaves its row out.
    fn change_ties(&self, from: &str, to: &str, mut change: impl FnMut(bool, f64) -> Option<f64>) {
        let mut text = String::from("place_a,place_b,ties\n");
        for line in self.read(from).lines().skip(1) {
            let cells: Vec<&str> = line.split(',').collect();
            if let Some(ties) = change(cells[0] == cells[1], cells[2].parse().unwrap()) {
                text += &format!("{},{},{ties}\n", cells[0], cells[1]);
            }
        }
        self.write(to, text);
    }

    /// One column of a table whose cells hold no commas.
    fn column(&self, file: &str, name: &str) -> Vec<String> {
        let text = self.read(file);
        let at = text.lines().next().unwrap().split(',').position(|column| column == name).unwrap();
        text.lines().skip(1).map(|line| line.split(',').nth(at).unwrap().into()).collect()
    }

    fn numbers(&self, file: &str, name: &str) -> Vec<f64> {
        self.column(file, name).iter().map(|cell| cell.parse().unwrap()).collect()
    }
}

#[track_caller]
fn assert_notice(summary: &Value, words: &str) {
    assert!(
        summary["notices"].as_array().unwrap().iter().any(|notice| notice.as_str().unwrap().contains(words)),
        "no {words:?} in {summary}"
    );
}

#[track_caller]
fn assert_warning(summary: &Value, words: &str) {
    assert!(summary["warnings"].to_string().contains(words), "no warning of {words:?} in {summary}");
}

/// GeoJSON of rectangles, each given as west, south, east and north, with its properties.
fn rectangles(features: &[([f64; 4], Value)]) -> String {
    let feature = |([west, south, east, north], properties): &([f64; 4], Value)| {
        let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
        json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    json!({"type": "FeatureCollection", "features": features.iter().map(feature).collect::<Vec<_>>()}).to_string()
}

/// GeoJSON of a row of squares, one for each item of `properties`.
fn squares(properties: Value) -> String {
    let square = |(at, properties): (usize, &Value)| ([at as f64, 0.0, at as f64 + 1.0, 1.0], properties.clone());
    rectangles(&properties.as_array().unwrap().iter().enumerate().map(square).collect::<Vec<_>>())
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut packed, bytes).unwrap();
    packed.finish().unwrap()
}
