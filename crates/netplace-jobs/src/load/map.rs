//! The map, B.

use std::path::Path;
use std::sync::Arc;

use netplace_io::collect::{Collector, Stored};
use netplace_io::formats::{self, Found};
use netplace_io::joining::{assemble, pieces};
use netplace_io::meaning::map::Draft;
use netplace_io::meaning::survey::{self, PlacesSurvey, TiesSurvey};
use netplace_io::message;
use netplace_io::options::{MapOptions, Setting};
use netplace_io::place_map::PlaceMap;
use netplace_io::read::MapObject;
use netplace_io::read::{File, Origin, Tabled};

use super::specs::{Recipe, Spec, generate_map};
use super::{Loaded, Loader};
use crate::Result;
use crate::error::usage;
use crate::options::MapFlags;

const MOST_SURVEYED_BYTES: u64 = 32 << 20;

pub enum MapInput {
    Ready(Arc<PlaceMap>),
    Object(Box<MapObject>),
}

impl Loader<'_> {
    /// The map, joined to its table of places.
    pub(crate) fn place_map(&mut self, input: &Path, flags: &MapFlags) -> Result<Arc<PlaceMap>> {
        let map = match &self.provided.map {
            Some(MapInput::Ready(map)) => map.clone(),
            _ => Arc::new(self.assemble(input, flags)?),
        };
        for (role, origin) in ["b", "places"].into_iter().zip(&map.origins) {
            self.record(role, origin)?;
        }
        self.loaded.map = Some(map.clone());
        Ok(map)
    }

    /// The same for work that walks over its borders, which cannot leave an island.
    pub(crate) fn map_to_walk(&mut self, input: &Path, flags: &MapFlags) -> Result<Arc<PlaceMap>> {
        let map = self.place_map(input, flags)?;
        self.warn_of_pieces(&map)?;
        Ok(map)
    }

    pub(crate) fn warn_of_pieces(&mut self, map: &PlaceMap) -> Result<()> {
        self.loaded.notices.extend(pieces::describe(map));
        self.check_strict()
    }

    /// Any network or map, before a table is joined to it: what `inspect` describes.
    pub(crate) fn any_network(&mut self, file: &File, options: &MapOptions) -> Result<Draft> {
        let mut draft = self.draft(file, options)?;
        draft.origin.note_stray_labels(draft.borders.labels());
        draft.warn_of_levels(&draft.borders.labels().clone());
        // Further columns are read again, as counts of ties.
        if let Some(reading) = draft.origin.reading.as_mut().filter(|_| draft.has_more_columns) {
            reading.settings.push(Setting::Decimal);
        }
        self.loaded.ignored_place_id = draft.ignores_place_id(options);
        self.record("file", &draft.origin)?;
        Ok(draft)
    }

    /// The same file as a table of places, if it is plainly one.
    pub(crate) fn table_of_places(
        &mut self,
        file: &File,
        options: &MapOptions,
    ) -> Result<Option<(PlacesSurvey, Origin)>> {
        let survey = |table: Tabled| {
            table.interpret(|sheet, read, notices| survey::of_places(sheet, options, read, notices)).ok()
        };
        let Some((Some(places), mut origin)) = small_table(file)
            .filter(|table| table.sheet.delimiter.is_some() || formats::extension(&file.path) == "parquet")
            .and_then(survey)
        else {
            return Ok(None);
        };
        // The survey finds the likeliest id itself, and parses no number.
        if let Some(reading) = &mut origin.reading {
            reading.settings.retain(|&setting| setting != Setting::Decimal);
        }
        self.loaded = Loaded { ignored_place_id: true, ..Loaded::default() };
        self.record("file", &origin)?;
        Ok(Some((places, origin)))
    }

    /// Its counts, if it could be a table of observed ties.
    pub(crate) fn table_of_ties(&self, file: &File) -> Option<TiesSurvey> {
        survey::of_ties(&small_table(file)?.sheet, &file.options)
    }

    fn assemble(&mut self, input: &Path, flags: &MapFlags) -> Result<PlaceMap> {
        let (file, options) = (flags.b_file.file(input), MapOptions { has_strata: self.has_strata, ..flags.options() });
        let draft = self.draft(&file, &options)?;
        let table = match &flags.places {
            Some(path) => Some(self.table(path, &flags.places_file)?),
            None => None,
        };
        self.loaded.ignored_place_id = table.is_none() && draft.ignores_place_id(&options);
        Ok(assemble(draft, table, &options, file.flag_prefix)?)
    }

    fn draft(&mut self, file: &File, options: &MapOptions) -> Result<Draft> {
        if options.tolerance.is_some_and(|length| !(0.0..1e30).contains(&length)) {
            return usage(message!("`--tolerance` must be a length, 0 or more"));
        }
        let options = &MapOptions { memory: Some(self.memory), ..options.clone() };
        match Spec::parse(file)? {
            Some(spec) => self.generate_draft(spec, file, options),
            None => self.read_draft(file, options),
        }
    }

    fn read_draft(&mut self, file: &File, options: &MapOptions) -> Result<Draft> {
        let (budget, weight) = (self.budget(), options.border_weight.as_deref());
        let collector = Collector::new(file.bytes().unwrap_or(0) / 2, &budget, self.monitor);
        let (found, mut origin) = match self.provided.map.take() {
            Some(MapInput::Object(object)) => object.read(file, weight, &collector)?,
            _ => file.network(&collector, weight, true)?,
        };
        let (Stored::Memory(network), dropped) = collector.finish(&mut origin.notices)? else {
            unreachable!("the budget has no scratch folder")
        };
        Ok(Draft::new((network, dropped), found, origin, options, &file.options, file.flag_prefix)?)
    }

    fn generate_draft(&mut self, spec: Spec, file: &File, options: &MapOptions) -> Result<Draft> {
        if options.border_weight.is_some()
            || options.contiguity.is_some()
            || options.nearest.is_some()
            || options.tolerance.is_some()
        {
            return usage(message!(
                "`--border-weight`, `--contiguity`, `--tolerance` and `--nearest` go with a file, not with a generator"
            ));
        }
        if let Recipe::Map(generator) = spec.recipe {
            let places = generate_map(generator, self.seed_for(&spec), &self.budget())?;
            let outlines =
                generator.outlines(&places).map(|rings| rings.into_iter().map(|ring| vec![vec![ring]]).collect());
            return Ok(Draft::generated(&places, outlines, spec.origin));
        }
        let mut people = self.generate_people(spec, &self.budget())?;
        let Stored::Memory(network) = people.stored else { unreachable!("the budget has no scratch folder") };
        let origin = people.origins.remove(0);
        Ok(Draft::new((network, people.dropped), Found::default(), origin, options, &file.options, file.flag_prefix)?)
    }
}

/// A second reading of a file, where that is quick.
fn small_table(file: &File) -> Option<Tabled> {
    file.bytes().filter(|&bytes| bytes <= MOST_SURVEYED_BYTES).and_then(|_| file.table().ok())
}
