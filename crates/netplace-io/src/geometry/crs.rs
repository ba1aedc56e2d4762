//! What a file says of its coordinates. netplace never reprojects: it needs to know only whether they are degrees or
//! Mercator's, and otherwise what to call their unit.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A coordinate reference system. The default says nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Crs {
    /// As the file gives it: WKT, PROJJSON or a name such as `EPSG:3857`.
    pub definition: Option<String>,
    /// Known not to be longitudes and latitudes.
    pub projected: bool,
    /// `m`, `km` or `ft`, for a projection.
    pub unit: Option<String>,
}

impl Crs {
    pub fn new(definition: &str) -> Self {
        let definition = definition.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}' || c == '\0');
        let projection = match serde_json::from_str(definition) {
            Ok(json @ Value::Object(_)) => of_projjson(&json),
            _ if definition.contains('[') => of_wkt(&definition.to_uppercase()),
            _ => of_name(&definition.to_uppercase()),
        };
        Self {
            definition: (!definition.is_empty()).then(|| definition.into()),
            projected: projection.is_some(),
            unit: projection.and_then(|projection| unit(projection.metres?)).map(String::from),
        }
    }

    /// Web Mercator, or another whose scale is true at the equator, and so differs from it by under 1%.
    pub fn is_mercator(&self) -> bool {
        let definition = plain_upper(self.definition.as_deref().unwrap_or(""));
        let is_named = ["PSEUDOMERCATOR", "WEBMERCATOR", "MERCATORAUXILIARYSPHERE", "WORLDMERCATOR", "PDCMERCATOR"]
            .iter()
            .any(|name| definition.contains(name));
        let code = self.definition.as_deref().and_then(|name| name.rsplit([':', '/']).next());
        is_named || matches!(code, Some("3857" | "3395" | "3785" | "3832" | "54004" | "102100" | "102113" | "900913"))
    }

    /// Whether it is Mercator's projection at any scale. The transverse and oblique ones are true enough locally.
    pub fn is_like_mercator(&self) -> bool {
        let definition = plain_upper(self.definition.as_deref().unwrap_or(""));
        definition.contains("MERCATOR")
            && !definition.contains("TRANSVERSE")
            && !definition.contains("OBLIQUE")
            && !definition.contains("HOTINE")
    }
}

fn plain_upper(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphabetic).collect::<String>().to_uppercase()
}

struct Projection {
    /// The length of its unit.
    metres: Option<f64>,
}

fn unit(metres: f64) -> Option<&'static str> {
    let units = [(1.0, "m"), (1000.0, "km"), (0.3048, "ft")];
    units.into_iter().find(|(length, _)| (metres / length - 1.0).abs() < 1e-4).map(|(_, name)| name)
}

fn of_projjson(json: &Value) -> Option<Projection> {
    if let Some(horizontal) = json.get("source_crs").or(json.pointer("/components/0")) {
        return of_projjson(horizontal);
    }
    let metres = json.pointer("/coordinate_system/axis/0/unit").and_then(|unit| match unit.as_str() {
        Some("metre") => Some(1.0),
        _ => unit["conversion_factor"].as_f64(),
    });
    (json["type"] == "ProjectedCRS").then_some(Projection { metres })
}

/// The unit of the axes comes last in a projection, and before any system of heights.
fn of_wkt(text: &str) -> Option<Projection> {
    let start =
        ["PROJCS[", "PROJCRS[", "PROJECTEDCRS[", "LOCAL_CS[", "ENGCRS["].iter().find_map(|word| text.find(word))?;
    let ends = ["VERT_CS[", "VERTCS[", "VERTCRS[", "TARGETCRS["].iter().filter_map(|word| text[start..].find(word));
    let projection = &text[start..][..ends.min().unwrap_or(text.len() - start)];
    let last_unit = projection.rsplit_once("UNIT[").map(|(_, rest)| rest);
    Some(Projection { metres: last_unit.and_then(|unit| unit.split([',', ']']).nth(1)?.trim().parse().ok()) })
}

/// A code tells little without the registry, so only its blocks of projections are known, and the commonest in metres.
/// For other codes the size of the coordinates decides.
fn of_name(name: &str) -> Option<Projection> {
    let code: u32 = name.rsplit([':', '/']).next()?.parse().ok()?;
    match code {
        2056 | 2154 | 3035 | 3395 | 3785 | 3832 | 3857 | 5070 | 27700 | 28992 => Some(Projection { metres: Some(1.0) }),
        54004 | 102_100 | 102_113 | 900_913 => Some(Projection { metres: Some(1.0) }),
        // The zones of UTM.
        25828..=25838 | 26901..=26923 | 32601..=32660 | 32701..=32760 => Some(Projection { metres: Some(1.0) }),
        2000..=3799 | 21000..=32999 | 53000..=54999 | 102_000..=103_999 => Some(Projection { metres: None }),
        _ => None,
    }
}
