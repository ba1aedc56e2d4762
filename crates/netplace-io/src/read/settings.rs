//! Which settings bear on the reading of a file. That depends on its format, and on what is taken from it.

use crate::formats::{self, Format, Found, LAYOUTS, Request};
use crate::options::{ReadOptions, Setting};
use crate::origin::Reading;

impl Reading {
    /// Adds one part of a network or a map. `has_records` is true if the part has rows and columns.
    pub(super) fn add_network(&mut self, format: &Format, has_records: bool, found: &Found, request: Request) {
        let has_attributes = request.attributes && (found.attributes.is_some() || found.features.is_some());
        self.add(format, request.options);
        self.add_if(Setting::Format, has_records && names_a_layout(request.options));
        self.add_if(Setting::Columns, found.ends.is_some());
        self.add_if(Setting::Decimal, found.is_matrix || has_attributes || request.weight.is_some());
    }

    /// Adds one part of a table, whose purpose may leave fewer settings to follow.
    pub(super) fn add_table(&mut self, format: &Format, options: &ReadOptions) {
        self.add(format, options);
        self.settings.extend([Setting::Columns, Setting::Decimal]);
    }

    fn add(&mut self, format: &Format, options: &ReadOptions) {
        self.format = format.name;
        self.settings.extend(format.settings);
        self.add_if(Setting::Format, options.format.as_ref().is_some_and(|name| format.is_called(name)));
    }

    fn add_if(&mut self, setting: Setting, is_followed: bool) {
        self.settings.extend(is_followed.then_some(setting));
    }
}

/// Whether the format that the user gave says how rows and columns are laid out.
pub fn names_a_layout(options: &ReadOptions) -> bool {
    options.format.as_deref().and_then(formats::called).is_some_and(|format| LAYOUTS.contains(&format.name))
}
