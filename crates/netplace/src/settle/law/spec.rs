//! Laws as text, such as `rank:exponent=0.75,home=3`.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::{Law, RANK_EXPONENT, RANK_HOME};
use crate::{Error, Result};

/// How one kind of law is written.
struct Form {
    name: &'static str,
    /// Each key, with its default if it has one.
    keys: &'static [(&'static str, Option<f64>)],
    example: &'static str,
    build: fn(&[f64]) -> Result<Law>,
}

const FORMS: [Form; 3] = [
    Form {
        name: "rank",
        keys: &[("exponent", Some(RANK_EXPONENT)), ("home", Some(RANK_HOME))],
        example: "rank:exponent=0.75,home=3",
        build: |values| Law::rank(values[0], values[1]),
    },
    Form {
        name: "gravity",
        keys: &[("exponent", None), ("home", Some(1.0))],
        example: "gravity:exponent=1,home=2",
        build: |values| Law::gravity(values[0], values[1]),
    },
    Form {
        name: "walk",
        keys: &[("q", None), ("local", None), ("siblings", Some(0.0)), ("sources", Some(0.0))],
        example: "walk:q=0.6,local=0.4",
        build: |values| Law::walk_with(values[0], values[1], values[2], values[3]),
    },
];

impl Form {
    fn of(text: &str) -> Option<&'static Self> {
        let name = text.split(':').next()?.trim();
        FORMS.iter().find(|form| form.name.eq_ignore_ascii_case(name))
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
        Form::of(text).is_some()
    }

    /// One of each kind, as it is written.
    #[doc(hidden)]
    pub fn examples() -> Vec<&'static str> {
        FORMS.iter().map(|form| form.example).collect()
    }
}

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = |expected: String| Error::Parameter { name: "the law".into(), value: text.into(), expected };
        let Some(form) = Form::of(text) else {
            return Err(refusal(format!("like one of {}", Law::examples().join("; "))));
        };
        let settings = text.split_once(':').map_or("", |(_, settings)| settings);
        let values = form.values(settings).map_err(|fault| refusal(format!("like {} ({fault})", form.example)))?;
        (form.build)(&values)
    }
}

impl Display for Law {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Law::Rank { exponent, home } => write!(out, "rank:exponent={exponent},home={home}"),
            Law::Gravity { exponent, home } => write!(out, "gravity:exponent={exponent},home={home}"),
            Law::Walk { q, local, siblings, sources } => {
                write!(out, "walk:q={q},local={local}")?;
                for (key, share) in [("siblings", siblings), ("sources", sources)] {
                    if *share > 0.0 {
                        write!(out, ",{key}={share}")?;
                    }
                }
                Ok(())
            }
            Law::Observed(_) => write!(out, "the observed ties"),
        }
    }
}
