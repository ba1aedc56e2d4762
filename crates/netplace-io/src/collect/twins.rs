//! Two spellings of one label in one network: `é` as one character and as two, or 100000 and R's `1e+05`.
//!
//! A label without a twin keeps its spelling, and with it its random draws.

use std::collections::BTreeMap;

use netplace::{Label, Labels};
use rayon::prelude::*;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::wording::{plural, quoted};

/// The usual spelling of a label that has another: composed accents, and an integer in full.
pub fn usual_spelling(text: &str) -> Option<String> {
    if !text.is_ascii() {
        return (!is_nfc(text)).then(|| text.nfc().collect());
    }
    let is_from_a_float = text.ends_with(".0") || text.contains("e+") || text.contains("E+");
    let is_padded = text.starts_with('0') && !text.starts_with("0.");
    let value: f64 = Some(text).filter(|_| is_from_a_float && !is_padded)?.parse().ok()?;
    (value.fract() == 0.0 && value.abs() < 1e15).then(|| (value as i64).to_string())
}

/// The labels that give way, each to the usual spelling that it shares with another.
pub struct Twins(BTreeMap<usize, String>);

impl Twins {
    pub fn among(labels: &Labels) -> Option<Self> {
        let texts = labels.texts()?;
        let respelled = |index: usize| Some((usual_spelling(texts.get(index))?, index));
        let mut unusual: Vec<(String, usize)> = (0..texts.len()).into_par_iter().filter_map(respelled).collect();
        unusual.sort_unstable();
        let groups = unusual.chunk_by(|a, b| a.0 == b.0);
        let twins = groups.filter(|group| group.len() > 1 || labels.find(&group[0].0[..]).is_some());
        let twins: BTreeMap<usize, String> = twins.flatten().map(|(usual, index)| (*index, usual.clone())).collect();
        (!twins.is_empty()).then_some(Self(twins))
    }

    /// What each of the `labels` becomes.
    pub fn merged<'a>(&'a self, labels: &'a Labels) -> impl Iterator<Item = Label<'a>> {
        labels.iter().enumerate().map(|(index, label)| self.0.get(&index).map_or(label, |usual| usual[..].into()))
    }

    pub fn notice(&self, labels: &Labels) -> String {
        let (&index, usual) = self.0.first_key_value().expect("there are twins");
        let other = labels.get(index).to_string();
        let example = match other.is_ascii() {
            true => format!("{} and {}", quoted(&other), quoted(usual)),
            false => format!("{} in two Unicode forms", quoted(usual)),
        };
        format!("merged {} with another spelling of it, such as {example}", plural(self.0.len(), "label"))
    }
}
