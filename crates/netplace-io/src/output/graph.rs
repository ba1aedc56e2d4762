//! Networks and maps in the formats that other programs read.

use std::io::{self, Write};
use std::sync::Arc;

use netplace::{Labels, Tie};
use serde_json::{Map, Value, json};

use super::format::Format;
use super::{csv, parquet};
use crate::geometry::{Ring, signed_area};
use crate::place_map::PlaceMap;
use crate::table::{Column, Table};

/// A network with whatever is known of its nodes and edges.
pub struct Graph<'a> {
    pub labels: &'a Arc<Labels>,
    /// Sorted, with the lower end first.
    pub ties: &'a [Tie],
    pub weights: Option<&'a [f64]>,
    /// Numbers for each node, by name. NaN is left out.
    pub attributes: Vec<(&'a str, Vec<f64>)>,
    pub map: Option<&'a PlaceMap>,
}

type Out<'a> = &'a mut (dyn Write + Send);

/// Text for XML. Control characters that XML 1.0 cannot hold at all become U+FFFD.
pub fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' | '>' | '&' | '"' | '\'' | '\t' | '\n' | '\r' => safe.push_str(&format!("&#{};", u32::from(c))),
            ..' ' | '\u{FFFE}' | '\u{FFFF}' => safe.push('\u{FFFD}'),
            _ => safe.push(c),
        }
    }
    safe
}

impl<'a> Graph<'a> {
    pub fn bare(labels: &'a Arc<Labels>, ties: &'a [Tie]) -> Self {
        Self { labels, ties, weights: None, attributes: Vec::new(), map: None }
    }

    /// A map's places with their attractiveness and coordinates, and the given ties.
    pub fn of_map(map: &'a PlaceMap, ties: &'a [Tie]) -> Self {
        let mut attributes = vec![("attractiveness", map.places.attractiveness().to_vec())];
        if let Some(positions) = map.places.positions() {
            let names = if positions.is_geographic() { ["lon", "lat"] } else { ["x", "y"] };
            attributes.extend([0, 1].map(|axis| {
                (
                    names[axis],
                    positions.points().iter().map(|point| point.map_or(f64::NAN, |point| point[axis])).collect(),
                )
            }));
        }
        Self { attributes, map: Some(map), ..Self::bare(map.borders().labels(), ties) }
    }

    /// The nodes that have no ties.
    pub fn isolated(&self) -> Vec<u32> {
        let mut tied = vec![false; self.labels.len()];
        for &end in self.ties.as_flattened() {
            tied[end as usize] = true;
        }
        (0..tied.len() as u32).filter(|&node| !tied[node as usize]).collect()
    }

    /// `delimiter` is for edge lists. Formats that number their nodes do so from 1, in label order.
    pub fn write(&self, format: Format, delimiter: u8, out: Out) -> io::Result<()> {
        match format {
            Format::Delimited | Format::EdgeList => csv::write(
                &self.edge_table(),
                csv::Style { delimiter, header: delimiter != b' ', raw_labels: false },
                out,
            )
            .map(drop),
            Format::Parquet => {
                let table = self.edge_table();
                parquet::write(&table, 0..table.rows(), out)
            }
            Format::Xlsx => self.xlsx(out),
            Format::GraphMl => self.graphml(out),
            Format::Gexf => self.gexf(out),
            Format::Gml => self.gml(out),
            Format::GeoJson => self.geojson(out),
            Format::MatrixMarket | Format::Pajek | Format::Gwt => self.pairs(format, out),
            Format::Metis | Format::Gal => self.neighbor_lists(format, out),
        }
    }

    /// A node without ties is written as a self-loop, the only way that a list of ties has to hold it.
    fn edge_table(&self) -> Table {
        let isolated = self.isolated();
        let end = |end: usize| {
            Column::labels(self.labels, self.ties.iter().map(|tie| tie[end]).chain(isolated.iter().copied()))
        };
        Table::new("edges").with("source", end(0)).with("target", end(1))
    }

    fn label(&self, node: u32) -> String {
        escaped(&self.labels.get(node as usize).to_string())
    }

    fn values(&self, node: u32) -> impl Iterator<Item = (&str, f64)> {
        self.attributes
            .iter()
            .map(move |(name, values)| (*name, values[node as usize]))
            .filter(|entry| entry.1.is_finite())
    }

    fn nodes(&self) -> std::ops::Range<u32> {
        0..self.labels.len() as u32
    }

    fn name(&self, node: u32) -> Option<&str> {
        Some(&self.map?.names.as_ref()?[node as usize])
    }

    fn graphml(&self, out: Out) -> io::Result<()> {
        writeln!(
            out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">"
        )?;
        let keys = self.attributes.iter().map(|entry| (entry.0, "node", "double"));
        let keys = keys
            .chain(self.name(0).map(|_| ("name", "node", "string")))
            .chain(self.weights.map(|_| ("weight", "edge", "double")));
        for (name, owner, kind) in keys {
            writeln!(out, "<key id=\"{name}\" for=\"{owner}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>")?;
        }
        writeln!(out, "<graph edgedefault=\"undirected\">")?;
        for node in self.nodes() {
            write!(out, "<node id=\"{}\">", self.label(node))?;
            for (name, value) in self.values(node) {
                write!(out, "<data key=\"{name}\">{value:?}</data>")?;
            }
            if let Some(name) = self.name(node) {
                write!(out, "<data key=\"name\">{}</data>", escaped(name))?;
            }
            writeln!(out, "</node>")?;
        }
        for (at, &[a, b]) in self.ties.iter().enumerate() {
            let weight = self
                .weights
                .map(|weights| format!("<data key=\"weight\">{:?}</data>", weights[at]))
                .unwrap_or_default();
            writeln!(out, "<edge source=\"{}\" target=\"{}\">{weight}</edge>", self.label(a), self.label(b))?;
        }
        writeln!(out, "</graph>\n</graphml>")
    }

    fn gexf(&self, out: Out) -> io::Result<()> {
        writeln!(
            out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<gexf xmlns=\"http://www.gexf.net/1.2draft\" version=\"1.2\">"
        )?;
        writeln!(out, "<graph defaultedgetype=\"undirected\">\n<attributes class=\"node\">")?;
        for (name, _) in &self.attributes {
            writeln!(out, "<attribute id=\"{name}\" title=\"{name}\" type=\"double\"/>")?;
        }
        writeln!(out, "</attributes>\n<nodes>")?;
        for node in self.nodes() {
            write!(out, "<node id=\"{0}\" label=\"{0}\"><attvalues>", self.label(node))?;
            for (name, value) in self.values(node) {
                write!(out, "<attvalue for=\"{name}\" value=\"{value:?}\"/>")?;
            }
            writeln!(out, "</attvalues></node>")?;
        }
        writeln!(out, "</nodes>\n<edges>")?;
        for (at, &[a, b]) in self.ties.iter().enumerate() {
            writeln!(out, "<edge id=\"{at}\" source=\"{}\" target=\"{}\"/>", self.label(a), self.label(b))?;
        }
        writeln!(out, "</edges>\n</graph>\n</gexf>")
    }

    fn gml(&self, out: Out) -> io::Result<()> {
        writeln!(out, "graph [")?;
        for node in self.nodes() {
            write!(out, "  node [ id {} label \"{}\"", node + 1, self.label(node))?;
            for (name, value) in self.values(node) {
                write!(out, " {name} {value:.17e}")?;
            }
            writeln!(out, " ]")?;
        }
        for [a, b] in self.ties {
            writeln!(out, "  edge [ source {} target {} ]", a + 1, b + 1)?;
        }
        writeln!(out, "]")
    }

    /// The formats that have a header and then a line for each tie.
    fn pairs(&self, format: Format, out: Out) -> io::Result<()> {
        let (nodes, field) = (self.labels.len(), if self.weights.is_some() { "real" } else { "pattern" });
        match format {
            Format::MatrixMarket => writeln!(
                out,
                "%%MatrixMarket matrix coordinate {field} symmetric\n{nodes} {nodes} {}",
                self.ties.len()
            )?,
            Format::Pajek => {
                writeln!(out, "*Vertices {nodes}")?;
                for node in self.nodes() {
                    writeln!(out, "{} \"{}\"", node + 1, self.labels.get(node as usize))?;
                }
                writeln!(out, "*Edges")?;
            }
            _ => {
                writeln!(out, "0 {nodes} netplace id")?;
                for node in &self.isolated() {
                    writeln!(out, "{0} {0} 0", node + 1)?;
                }
            }
        }
        for (at, &[a, b]) in self.ties.iter().enumerate() {
            match (format, self.weights) {
                (Format::Gwt, _) => writeln!(out, "{0} {1} 1\n{1} {0} 1", a + 1, b + 1)?,
                (_, Some(weights)) => writeln!(out, "{} {} {:?}", b + 1, a + 1, weights[at])?,
                (_, None) => writeln!(out, "{} {}", b + 1, a + 1)?,
            }
        }
        Ok(())
    }

    fn neighbor_lists(&self, format: Format, out: Out) -> io::Result<()> {
        let network = netplace::Network::from_parts(self.labels.clone(), self.ties.to_vec());
        match format {
            Format::Gal => writeln!(out, "0 {} netplace id", self.labels.len())?,
            _ => writeln!(out, "{} {}", self.labels.len(), self.ties.len())?,
        }
        for node in 0..self.labels.len() {
            let neighbors: Vec<String> = network.neighbors(node).iter().map(|other| (other + 1).to_string()).collect();
            if format == Format::Gal {
                writeln!(out, "{} {}", node + 1, neighbors.len())?;
            }
            writeln!(out, "{}", neighbors.join(" "))?;
        }
        Ok(())
    }

    fn xlsx(&self, out: Out) -> io::Result<()> {
        let table = self.edge_table();
        if table.rows() >= 1 << 20 {
            return Err(io::Error::other("a spreadsheet holds at most 1,048,575 ties; use .csv or .parquet"));
        }
        let mut workbook = rust_xlsxwriter::Workbook::new();
        let sheet = workbook.add_worksheet();
        for ((name, _), column) in table.columns.iter().zip(0..) {
            let labels =
                table.indices(name).iter().map(|&node| self.labels.get(node as usize).to_string()).collect::<Vec<_>>();
            sheet.write_column(0, column, [name].into_iter().chain(&labels)).map_err(io::Error::other)?;
        }
        out.write_all(&workbook.save_to_buffer().map_err(io::Error::other)?)
    }

    /// Polygons if the map has them, and else points.
    fn geojson(&self, out: Out) -> io::Result<()> {
        let located = self.map.and_then(|map| Some((map, map.places.positions()?)));
        let (map, positions) =
            located.ok_or_else(|| io::Error::other("GeoJSON needs a map with shapes or coordinates"))?;
        // Without that member of the specification of 2008, GDAL takes any coordinates for degrees.
        let system = match map.projection() {
            _ if positions.is_geographic() => String::new(),
            Some(name) => {
                format!("\"crs\": {}, \"planar\": true, ", json!({ "type": "name", "properties": { "name": name } }))
            }
            None => "\"planar\": true, ".into(),
        };
        write!(out, "{{\"type\": \"FeatureCollection\", {system}\"features\": [")?;
        // Rings are closed, and only outer ones run anticlockwise.
        let ring = |(at, ring): (usize, &Ring)| {
            let mut ring: Ring =
                ring.iter().chain(ring.first().filter(|first| Some(*first) != ring.last())).copied().collect();
            if (signed_area(&ring) > 0.0) != (at == 0) {
                ring.reverse();
            }
            ring
        };
        for node in self.nodes() {
            let outline =
                map.outlines.as_ref().map(|outlines| &outlines[node as usize]).filter(|outline| !outline.is_empty());
            let polygons = outline.map(|outline| {
                outline.iter().map(|rings| rings.iter().enumerate().map(ring).collect()).collect::<Vec<Vec<Ring>>>()
            });
            let point = positions.points()[node as usize].map(|point| json!({ "type": "Point", "coordinates": point }));
            let geometry =
                polygons.map(|polygons| json!({ "type": "MultiPolygon", "coordinates": polygons })).or(point);
            let mut properties = Map::from_iter([("place".into(), self.labels.get(node as usize).to_string().into())]);
            properties.extend(self.name(node).map(|name| ("name".into(), name.into())));
            properties.extend(self.values(node).map(|(name, value)| (name.into(), Value::from(value))));
            write!(
                out,
                "{}\n{}",
                if node > 0 { "," } else { "" },
                json!({ "type": "Feature", "properties": properties, "geometry": geometry })
            )?;
        }
        writeln!(out, "\n]}}")
    }
}
