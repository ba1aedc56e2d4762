//! The names that people give to columns, and how to find a column by one.

pub use crate::formats::cell::WEIGHTS;
use crate::formats::cell::plain;
use crate::wording::{quoted, some};
use crate::{Error, Message, Result, message};

/// Most telling first.
pub const IDS: &[&str] = &[
    "id",
    "geoid",
    "fips",
    "place",
    "placeid",
    "tileid",
    "geoid20",
    "geoid10",
    "fipscode",
    "countyfips",
    "code",
    "key",
    "node",
    "polyid",
];
pub const ATTRACTIVENESS: &[&str] = &["attractiveness", "population"];
pub const PLACE_NAMES: &[&str] = &["name", "namelsad", "ctyname", "placename", "countyname", "nom", "nombre", "label"];
pub const LATITUDES: &[&str] = &["lat", "latitude", "intptlat", "intptlat20", "intptlat10"];
pub const LONGITUDES: &[&str] =
    &["lon", "lng", "long", "longitude", "intptlong", "intptlon", "intptlon20", "intptlon10"];
pub const NODES: &[&str] =
    &["node", "id", "nodeid", "person", "personid", "user", "userid", "vertex", "name", "label", "nodes", "x"];

/// What programs call their own numbering of rows.
pub const ROW_NUMBERS: &[&str] = &["row", "rownumber", "index", "fid", "ogcfid", "objectid", "cartodbid", "gid", "oid"];

/// Words that name the two ends of a tie, alone or as part of a name: `from_id` and `to_id`.
const ENDS: [[&str; 2]; 23] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["from", "to"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["orig", "dest"],
    ["ego", "alter"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["caller", "callee"],
    ["follower", "followee"],
    ["focal", "neighbor"],
    ["county", "neighbor"],
    ["place", "neighbor"],
    ["home", "work"],
    ["person", "friend"],
    ["user", "friend"],
    ["user", "fr"],
];
/// Whole names only.
const SHORT_ENDS: [[&str; 2]; 5] = [["u", "v"], ["i", "j"], ["head", "tail"], ["node", "neighbor"], ["id", "neighbor"]];
/// Stems that name an end with 1 and 2 after them, or a and b. `p1,p2` is also a plausible tie: see [`Ends::doubtful`].
const STEMS: &[&str] = &[
    "id",
    "node",
    "nodeid",
    "vertex",
    "place",
    "person",
    "personid",
    "user",
    "userid",
    "name",
    "actor",
    "author",
    "individual",
    "ind",
    "county",
    "fips",
    "geoid",
    "region",
    "numericid",
    "pid",
    "p",
    "v",
    "x",
    "n",
    "col",
    "column",
];

/// The column that has the earliest of `names`.
pub fn find(header: &[String], names: &[&str]) -> Option<usize> {
    let header: Vec<String> = header.iter().map(|name| plain(name)).collect();
    names.iter().find_map(|name| header.iter().position(|column| column == name))
}

/// The column that a user asked for by name.
pub fn find_asked(header: &[String], asked: &str) -> Option<usize> {
    header
        .iter()
        .position(|name| name == asked)
        .or_else(|| find(header, &[&plain(asked)]).filter(|_| !plain(asked).is_empty()))
}

/// The column that a user asked for by name, or by position from 1.
pub fn find_asked_or_numbered(header: &[String], width: usize, asked: &str) -> Option<usize> {
    let position = || asked.parse::<usize>().ok().filter(|at| (1..=width).contains(at)).map(|at| at - 1);
    find_asked(header, asked.trim()).or_else(position)
}

/// The same, or an error that lists the columns for `flag`.
pub fn require(header: &[String], width: usize, asked: &str, flag: Message) -> Result<usize> {
    find_asked_or_numbered(header, width, asked).ok_or_else(|| {
        let known = if header.is_empty() {
            format!("a position from 1 to {width}")
        } else {
            format!("one of {}", some(header))
        };
        Error::new(message!("has no column {}; give {} {}", quoted(asked), flag, known))
    })
}

/// Whether a column of numbers is, by its name, an id, a time or a length.
pub fn is_never_a_count(name: &str) -> bool {
    ["id", "index", "year", "month", "day", "date", "time", "timestamp", "distance", "km"]
        .iter()
        .any(|word| plain(name).ends_with(word) && !plain(name).ends_with(&format!("per{word}")))
}

/// Whether a name has a word such as "id" or "code" in it.
pub fn is_like_a_code(name: &str) -> bool {
    let is_code = |word: &str| {
        let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
        word.starts_with("cod") || ["id", "code", "fips", "fp", "key"].iter().any(|end| word.ends_with(end))
    };
    name.to_lowercase().split(|c: char| !c.is_alphanumeric()).any(is_code) || IDS.contains(&&plain(name)[..])
}

/// Whether a cell heads a row that sums others.
pub fn is_total(cell: &str) -> bool {
    let words =
        ["total", "totals", "subtotal", "grandtotal", "sum", "totale", "totaal", "insgesamt", "summe", "gesamt"];
    let first_word = cell.split_whitespace().next().unwrap_or("");
    [cell, first_word].iter().any(|text| words.contains(&&plain(text)[..]))
}

pub fn is_year(cell: &str) -> bool {
    cell.parse::<u16>().is_ok_and(|year| (1800..=2200).contains(&year))
}

pub struct Ends {
    pub columns: [usize; 2],
    /// The names are a numbered pair, as labels often are too.
    pub doubtful: bool,
}

/// The columns that `header` names as the two ends of a tie: the leftmost pair, since `from,to` may be dates.
pub fn ends(header: &[String]) -> Option<Ends> {
    if header.len() > 200 {
        return None;
    }
    let names: Vec<String> = header.iter().map(|name| plain(name)).collect();
    let at = |name: &str| names.iter().position(|other| other == name);
    let pair = |[a, b]: &[&str; 2]| Some([at(a)?, at(b)?]);
    let exact = ENDS.iter().chain(&SHORT_ENDS).filter_map(pair).min();
    let in_part = || {
        let mut found: Vec<[usize; 2]> = Vec::new();
        for ([a, b], (column, name)) in
            ENDS.iter().flat_map(|pair| names.iter().enumerate().map(move |name| (pair, name)))
        {
            let twins = [
                name.strip_prefix(a).map(|rest| format!("{b}{rest}")),
                name.strip_suffix(a).map(|rest| format!("{rest}{b}")),
            ];
            found.extend(twins.iter().flatten().filter_map(|twin| Some([column, at(twin)?])));
        }
        // Names of places repeat where their codes do not.
        let coded =
            |&&[column, _]: &&[usize; 2]| ["id", "fips", "code"].iter().any(|word| names[column].contains(word));
        found.iter().find(coded).or(found.first()).copied()
    };
    let numbered = || {
        let suffixes = [["1", "2"], ["a", "b"], ["i", "j"], ["0", "1"]];
        STEMS.iter().find_map(|stem| {
            suffixes.iter().find_map(|[a, b]| Some([at(&format!("{stem}{a}"))?, at(&format!("{stem}{b}"))?]))
        })
    };
    let (worded, numbered) = (exact.into_iter().chain(in_part()).min(), numbered());
    let columns = worded.into_iter().chain(numbered).min().or_else(|| pair(&["start", "end"]))?;
    Some(Ends { columns, doubtful: worded.map_or(numbered.is_some(), |[first, _]| names[first].len() == 1) })
}

/// The columns of x and y, or of longitude and latitude, and whether they are the latter.
pub fn coordinates(header: &[String]) -> Option<([usize; 2], bool)> {
    let pair = |across, up| Some([find(header, across)?, find(header, up)?]);
    pair(LONGITUDES, LATITUDES)
        .map(|columns| (columns, true))
        .or_else(|| Some((pair(&["x", "easting"], &["y", "northing"])?, false)))
}
