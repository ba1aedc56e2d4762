//! Laws as text, such as `rank:exponent=0.75,home=3`.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::{FAMILIES, Family, Law};
use crate::{Error, Result};

impl Family {
    fn of(text: &str) -> Option<&'static Self> {
        let name = text.split(':').next()?.trim();
        FAMILIES.iter().find(|family| family.name.eq_ignore_ascii_case(name))
    }

    /// The value of each key, or what is wrong.
    fn values(&self, settings: &str) -> Result<Vec<f64>, String> {
        let mut given = vec![None; self.keys.len()];
        for setting in settings.split(',').map(str::trim).filter(|setting| !setting.is_empty()) {
            let (key, value) = setting.split_once('=').ok_or(format!("`{setting}` is not KEY=NUMBER"))?;
            let (key, value) = (key.trim(), value.trim());
            let index = self.keys.iter().position(|known| known.0 == key).ok_or(format!("it has no key `{key}`"))?;
            let number = value.parse().map_err(|_| format!("`{value}` is not a number"))?;
            if given[index].replace(number).is_some() {
                return Err(format!("`{key}` is given twice"));
            }
        }
        let or_default = |(value, (key, default)): (Option<f64>, &(&str, Option<f64>))| {
            value.or(*default).ok_or(format!("`{key}` is missing"))
        };
        given.into_iter().zip(self.keys).map(or_default).collect()
    }
}

impl Law {
    /// Whether `text` starts with the name of a law, rightly written or not.
    #[doc(hidden)]
    pub fn is_named_by(text: &str) -> bool {
        Family::of(text).is_some()
    }

    /// The name of its kind, and where that stands among the [`examples`](Self::examples). A table has neither.
    #[doc(hidden)]
    pub fn kind(&self) -> Option<(usize, &'static str)> {
        let name = self.parameters()?.0.name;
        Some((FAMILIES.iter().position(|family| family.name == name)?, name))
    }

    /// One of each kind, as it is written.
    #[doc(hidden)]
    pub fn examples() -> Vec<&'static str> {
        FAMILIES.iter().map(|family| family.example).collect()
    }
}

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = |expected: String| Error::Parameter { name: "the law".into(), value: text.into(), expected };
        let Some(family) = Family::of(text) else {
            return Err(refusal(format!("like one of {}", Law::examples().join("; "))));
        };
        let settings = text.split_once(':').map_or("", |(_, settings)| settings);
        let values = family.values(settings).map_err(|fault| refusal(format!("like {} ({fault})", family.example)))?;
        (family.build)(&values)
    }
}

impl Display for Law {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Some((family, values)) = self.parameters() else { return write!(out, "the observed ties") };
        let is_shown = |&((_, default), value): &(&(&str, Option<f64>), f64)| *default != Some(0.0) || value > 0.0;
        let shown = family.keys.iter().zip(values).filter(is_shown);
        let settings: Vec<String> = shown.map(|((key, _), value)| format!("{key}={value}")).collect();
        write!(out, "{}:{}", family.name, settings.join(","))
    }
}
