//! The names that people give to columns, and how to find a column by one.

use std::collections::BTreeSet;

pub use crate::formats::cell::WEIGHTS;
use crate::formats::cell::{has_word, is_like_a_weight, plain};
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
const SHORT_ENDS: [[&str; 2]; 6] = [
    ["indexlevel0", "indexlevel1"],
    ["u", "v"],
    ["i", "j"],
    ["head", "tail"],
    ["node", "neighbor"],
    ["id", "neighbor"],
];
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

/// The same, for a flag that takes several columns.
pub fn require(header: &[String], width: usize, asked: &str, flag: Message) -> Result<usize> {
    find_asked_or_numbered(header, width, asked).ok_or_else(|| {
        let known = if header.is_empty() { format!("the positions 1 to {width}") } else { some(header) };
        Error::new(message!("has no column {}; {} picks from {}", quoted(asked), flag, known))
    })
}

/// The same, for a flag that takes one. The error offers the columns that `would_do`.
pub fn require_one(
    header: &[String],
    width: usize,
    asked: &str,
    flag: Message,
    would_do: impl Fn(usize) -> bool,
) -> Result<usize> {
    find_asked_or_numbered(header, width, asked).ok_or_else(|| {
        let name = |column: usize| {
            header.get(column).filter(|name| !name.is_empty()).cloned().unwrap_or((column + 1).to_string())
        };
        Error::new(match some((0..width).filter(|&column| would_do(column)).map(name)) {
            none if none.is_empty() => {
                message!("has no column {}, and no other that {} could take; add one", quoted(asked), flag)
            }
            only if (0..width).filter(|&column| would_do(column)).count() == 1 => {
                message!("has no column {}; give {} the column {}", quoted(asked), flag, only)
            }
            offers => message!("has no column {}; give {} one of {}", quoted(asked), flag, offers),
        })
    })
}

/// Whether a column of numbers is, by its name, an id, a time or a length.
pub fn is_never_a_count(name: &str) -> bool {
    ["id", "index", "year", "month", "day", "date", "time", "timestamp", "distance", "km"]
        .iter()
        .any(|word| plain(name).ends_with(word) && !plain(name).ends_with(&format!("per{word}")))
}

/// Whether a column is, by its name, a number of people or of ties.
pub fn is_like_a_count(name: &str) -> bool {
    let parts = [
        "numberof",
        "movers",
        "visits",
        "freq",
        "volume",
        "commut",
        "migra",
        "people",
        "persons",
        "friendships",
        "contacts",
        "passengers",
        "s000",
    ];
    let is_a_part = |word: &&str| word.len() > 1 && plain(name).contains(*word);
    let is_otherwise =
        has_word(name, &["rate", "share", "percent", "pct", "minutes", "hours", "error", "moe", "se", "sd"]);
    let is_a_number = has_word(name, &["n", "num"]) || plain(name) == "number";
    !is_otherwise
        && !has_word(name, &["country", "county", "code", "id"])
        && (is_a_number || parts.iter().chain(WEIGHTS).any(is_a_part))
}

/// Whether a column is, by its name, a weight, a time or another quantity.
pub fn is_a_measure(name: &str) -> bool {
    let words = [
        "t",
        "time",
        "timestamp",
        "date",
        "datetime",
        "when",
        "year",
        "month",
        "day",
        "step",
        "valid",
        "age",
        "pop",
        "distance",
        "km",
    ];
    is_like_a_weight(name) && !is_like_a_code(name)
        || ["start", "end"].contains(&&plain(name)[..])
        || has_word(name, &words)
}

/// Columns that are one name with a counter, as `friend1`, `friend_b` and `third_friend` are.
pub struct Series {
    pub columns: Vec<usize>,
    /// That name is a word for a friend.
    pub is_of_friends: bool,
}

fn without_counter(name: &str) -> String {
    let counters = ["first", "second", "third", "fourth", "fifth", "st", "nd", "rd", "th", "a", "b", "c", "d", "e"];
    name.to_lowercase().split(|c: char| !c.is_alphabetic()).filter(|word| !counters.contains(word)).collect()
}

/// There are none where the header names the ends of ties elsewhere.
pub fn series(header: &[String]) -> Vec<Series> {
    let stems: Vec<String> = header.iter().take(200).map(|name| without_counter(name)).collect();
    let of_stem = |stem: &String| (0..stems.len()).filter(|&at| stems[at] == *stem).collect::<Vec<usize>>();
    let (distinct, ends) = (stems.iter().filter(|stem| !stem.is_empty()).collect::<BTreeSet<_>>(), ends(header));
    let is_a_series =
        |columns: &Vec<usize>| columns.len() > 1 && ends.is_none_or(|ends| columns.contains(&ends.columns[1]));
    let found = distinct.into_iter().map(of_stem).filter(is_a_series);
    found.map(|columns| Series { is_of_friends: is_of_a_friend(&header[columns[0]]), columns }).collect()
}

/// Whether a header is like `ego,alter1,alter2`.
pub fn lists_friends(header: &[String]) -> bool {
    series(header).iter().any(|series| series.is_of_friends && series.columns[0] > 0)
}

pub fn is_of_a_friend(name: &str) -> bool {
    let words = ["alter", "friend", "nomination", "nominee", "neighbor", "neighbour", "contact", "choice", "peer"];
    words.iter().any(|word| without_counter(name).trim_end_matches("id").trim_end_matches("name").ends_with(word))
}

pub fn is_of_a_person(name: &str) -> bool {
    let words = ["ego", "respondent", "participant", "person", "student", "pupil", "child", "user", "node"];
    words.contains(&plain(name).trim_end_matches("id").trim_end_matches("name"))
}

/// Whether a column is, by its name, a numbering of the rows of an edge list.
pub fn numbers_ties(name: &str) -> bool {
    let words = ["edge", "tie", "link", "pair", "dyad", "friendship", "record", "event"];
    words.iter().chain(ROW_NUMBERS).any(|word| plain(name) == *word || plain(name) == format!("{word}id"))
}

/// Whether a header only numbers its columns, as `V1,V2,V3` and `0,1,2` do.
pub fn are_default(header: &[String]) -> bool {
    // The first column may hold the names of the rows.
    let names: Vec<String> = header.iter().skip(1).map(|name| plain(name)).collect();
    let counts =
        |stem: &str, first: usize| names.iter().zip(first..).all(|(name, number)| *name == format!("{stem}{number}"));
    names.len() > 1
        && ends(header).is_none_or(|ends| ends.doubtful)
        && ["", "v", "x", "f", "c", "col", "column", "var", "field"]
            .iter()
            .any(|stem| counts(stem, 0) || counts(stem, 1) || counts(stem, 2))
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

/// Whether a label is a word for a total and nothing else. pandas calls its margins All.
pub fn is_margin(label: &str) -> bool {
    ["total", "totals", "grand total"].iter().any(|word| label.eq_ignore_ascii_case(word))
        || ["All", "Sum"].contains(&label)
}

pub fn is_year(cell: &str) -> bool {
    cell.parse::<u16>().is_ok_and(|year| (1800..=2200).contains(&year))
}

#[derive(Clone, Copy)]
pub struct Ends {
    pub columns: [usize; 2],
    /// The names are a numbered pair, as labels often are too.
    pub doubtful: bool,
    /// Only parts of the names say so, as in `valid_from` and `valid_to`, and the rest does not speak of ids.
    pub is_partial: bool,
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
        // Names repeat where codes do not, and households where people do not.
        let coded =
            |&&[column, _]: &&[usize; 2]| ["id", "fips", "code"].iter().any(|word| names[column].contains(word));
        let personal =
            |&&[column, _]: &&[usize; 2]| ["person", "user", "node"].iter().any(|word| names[column].contains(word));
        // `ego_class` only describes `ego`.
        let describes_exact = |pair: &[usize; 2]| {
            exact.is_some_and(|exact| (0..2).all(|end| names[pair[end]].contains(&names[exact[end]])))
        };
        let all = found.iter().filter(|pair| coded(pair) || personal(pair) || !describes_exact(pair));
        all.min_by_key(|pair| (!coded(pair), !personal(pair))).copied()
    };
    let numbered = || {
        let suffixes = [["1", "2"], ["a", "b"], ["i", "j"], ["0", "1"]];
        STEMS.iter().find_map(|stem| {
            suffixes.iter().find_map(|[a, b]| Some([at(&format!("{stem}{a}"))?, at(&format!("{stem}{b}"))?]))
        })
    };
    let (worded, numbered) = (exact.into_iter().chain(in_part()).min(), numbered());
    let columns = worded.into_iter().chain(numbered).min().or_else(|| pair(&["start", "end"]))?;
    let speaks_of_ids = |name: &str| {
        STEMS
            .iter()
            .chain(&["code", "zone", "station"])
            .any(|word| word.len() > 1 && name.replace("valid", "").contains(word))
    };
    let is_partial = ![exact, numbered].contains(&Some(columns)) && !speaks_of_ids(&names[columns[0]]);
    Some(Ends {
        columns,
        is_partial,
        doubtful: worded.map_or(numbered.is_some(), |[first, _]| names[first].len() == 1),
    })
}

/// The columns of x and y, or of longitude and latitude, and whether they are the latter.
pub fn coordinates(header: &[String]) -> Option<([usize; 2], bool)> {
    let pair = |across, up| Some([find(header, across)?, find(header, up)?]);
    pair(LONGITUDES, LATITUDES)
        .map(|columns| (columns, true))
        .or_else(|| Some((pair(&["x", "easting"], &["y", "northing"])?, false)))
}
