//! Generators as users write them: `er:n=1000,k=10`.

use std::collections::BTreeMap;
use std::path::Path;

use netplace::Places;
use netplace::generate::{Map, Social};
use netplace_io::collect::Budget;
use netplace_io::meaning::lists;
use netplace_io::message;
use netplace_io::options::ReadOptions;
use netplace_io::read::{File, Origin};

use crate::error::usage;
use crate::options::SocialFlags;
use crate::{Error, Result};

const FORMS: [&str; 8] = [
    "er:n=1000,k=10 (or p=0.01)",
    "ba:n=1000,m=5",
    "ws:n=1000,k=10,p=0.1",
    "config:degrees=FILE",
    "voronoi:n=50",
    "grid:rows=56,cols=56",
    "ring:n=100",
    "moments:n=8e9,k=10,k2=110",
];

pub(crate) enum Recipe {
    Social(Social),
    /// Degrees with their counts, and the file that they came from.
    Degrees(Vec<(u32, f64)>, Origin),
    Map(Map),
    /// N, ⟨k⟩ and ⟨k²⟩.
    Moments([f64; 3]),
}

pub(crate) struct Spec {
    pub(crate) recipe: Recipe,
    pub(crate) seed: Option<u64>,
    pub(crate) origin: Origin,
}

struct Settings<'a> {
    values: BTreeMap<&'a str, &'a str>,
    text: &'a str,
    form: &'static str,
}

impl Settings<'_> {
    fn wrong(&self, cause: impl std::fmt::Display) -> Error {
        Error::Usage(format!("{}: {cause}; write it like {}", self.text, self.form).into())
    }

    fn number(&mut self, key: &str) -> Result<f64> {
        let value = self.values.remove(key).ok_or_else(|| self.wrong(format!("{key} is missing")))?;
        value.replace('_', "").parse().map_err(|_| self.wrong(format!("{key} is not a number")))
    }

    fn count(&mut self, key: &str) -> Result<usize> {
        let value = self.number(key)?;
        if value >= 0.0 && value.fract() == 0.0 {
            Ok(value as usize)
        } else {
            Err(self.wrong(format!("{key} must be a whole number")))
        }
    }
}

/// Whether `input` is a generator and not a path. One that is written wrongly is an error.
pub fn is_generator(input: &Path) -> Result<bool> {
    Spec::parse(&File { path: input.into(), options: ReadOptions::default(), flag_prefix: "--" })
        .map(|spec| spec.is_some())
}

impl Spec {
    /// `None` if `input` is a file indeed. Its options go to any file that the generator names.
    pub(crate) fn parse(input: &File) -> Result<Option<Self>> {
        let text = input.path.to_str().unwrap_or("");
        let Some((name, rest)) = text.split_once(':').filter(|_| !input.path.exists()) else { return Ok(None) };
        let Some(form) = FORMS.into_iter().find(|form| form.split(':').next() == Some(name)) else {
            let meant = rest.contains('=') && name.len() > 1 && !rest.starts_with("//");
            return if meant {
                usage(format!("{text} is no file, and {name} is no generator; there are {}", FORMS.join(", ")))
            } else {
                Ok(None)
            };
        };
        let mut settings = Settings { values: BTreeMap::new(), text, form };
        for setting in rest.split(',').filter(|setting| !setting.is_empty()) {
            let (key, value) =
                setting.split_once('=').ok_or_else(|| settings.wrong(format!("{setting} has no value")))?;
            if settings.values.insert(key.trim(), value.trim()).is_some() {
                return Err(settings.wrong(format!("{key} is given twice")));
            }
        }
        let seed = settings
            .values
            .remove("seed")
            .map(str::parse)
            .transpose()
            .map_err(|_| settings.wrong("seed must be a whole number"))?;
        // These draw nothing, so they must not count as a use of the job's seed.
        let seed = if matches!(name, "grid" | "ring") { Some(0) } else { seed };
        let recipe = recipe(name, &mut settings, input)?.map_err(|error| settings.wrong(error))?;
        match settings.values.first_key_value() {
            Some((key, _)) => Err(settings.wrong(format!("{key} does not belong here"))),
            None => Ok(Some(Self { recipe, seed, origin: Origin::new(text, "generator") })),
        }
    }

    /// [`parse`](Self::parse) for A.
    pub(crate) fn of_people(input: &Path, flags: &SocialFlags) -> Result<Option<Self>> {
        match Self::parse(&flags.a_file.file(input))? {
            Some(_) if flags.nodes.is_some() => {
                usage(message!("`--nodes` goes with a file; a generator has all its nodes already"))
            }
            Some(_) if flags.weight().is_some() => {
                usage(message!("`--tie-weight` goes with a file; a generator's ties have no weights"))
            }
            spec => Ok(spec),
        }
    }

    /// The generator of a social network, and what to record of it.
    pub(crate) fn social(self) -> Result<(Social, Origin)> {
        match self.recipe {
            Recipe::Social(social) => Ok((social, self.origin)),
            Recipe::Degrees(counts, file) => {
                if counts.iter().map(|entry| entry.1).sum::<f64>() >= 2e9 {
                    return usage(message!(
                        "{} has too many nodes to generate; use expect with `--theory degree`",
                        self.origin.name
                    ));
                }
                let degrees =
                    counts.into_iter().flat_map(|(degree, count)| std::iter::repeat_n(degree, count as usize));
                let social = Social::configuration(degrees.collect())
                    .map_err(|error| netplace_io::Error::new(error).in_file(&file.name, ""))?;
                Ok((social, Origin { name: self.origin.name, format: self.origin.format, ..file }))
            }
            _ => usage(message!(
                "{} is not a network, and serves only as the A of expect with `--theory paper`",
                self.origin.name
            )),
        }
    }
}

/// The outer error is in the wording, and the inner in the values.
fn recipe(name: &str, settings: &mut Settings, input: &File) -> Result<netplace::Result<Recipe>> {
    Ok(match name {
        "er" => {
            let nodes = settings.count("n")?;
            let chance = if settings.values.contains_key("p") {
                settings.number("p")?
            } else {
                settings.number("k")? / (nodes.max(2) - 1) as f64
            };
            Social::erdos_renyi(nodes, chance).map(Recipe::Social)
        }
        "ba" => Social::barabasi_albert(settings.count("n")?, settings.count("m")?).map(Recipe::Social),
        "ws" => Social::watts_strogatz(settings.count("n")?, settings.count("k")?, settings.number("p")?)
            .map(Recipe::Social),
        "voronoi" => Map::voronoi(settings.count("n")?).map(Recipe::Map),
        "grid" => Map::grid(settings.count("rows")?, settings.count("cols")?).map(Recipe::Map),
        "ring" => Map::ring(settings.count("n")?).map(Recipe::Map),
        "moments" => Ok(Recipe::Moments([settings.number("n")?, settings.number("k")?, settings.number("k2")?])),
        _ => {
            let path = settings.values.remove("degrees").ok_or_else(|| settings.wrong("degrees is missing"))?;
            let (counts, origin) = File { path: path.into(), ..input.clone() }.table()?.interpret(lists::degrees)?;
            Ok(Recipe::Degrees(counts, origin))
        }
    })
}

/// A place with its outline and its share of the walk takes about as much memory as 40 ties.
pub(super) fn generate_map(map: Map, seed: u64, budget: &Budget) -> Result<Places> {
    let in_memory =
        Budget { overflow: Err("a map must be in memory".into()), always_overflow: false, places: 0, ..budget.clone() };
    if !in_memory.holds(map.places() as u64, 0, 40 * map.places() as u64) {
        in_memory.scratch()?;
    }
    Ok(map.generate(seed))
}
