//! What can be wrong with a map, whatever the database. The store holds it to the catalog.

use std::collections::BTreeSet;

use super::{ColumnMap, CopiedColumn, LaborField, LaborTable};
use crate::{Problem, input::Field};

const MAX_LIST: usize = 200;

fn fault(field: &str, message: impl Into<String>) -> Problem {
    Problem::invalid(message).at(&format!("input.table.{field}"))
}

/// Not trimmed: a name may start or end with a space.
fn name(field: &str, what: &str, text: &str) -> Result<(), Problem> {
    Field(&format!("input.table.{field}"), what)
        .required(text)
        .map(drop)
}

fn values<'a>(field: &str, given: impl IntoIterator<Item = &'a String>) -> Result<(), Problem> {
    let path = format!("input.table.{field}");
    given.into_iter().try_for_each(|text| {
        if text.contains('\0') {
            return Err(fault(field, "A value cannot have a NUL character in it."));
        }
        Field(&path, "value").optional(Some(text)).map(drop)
    })
}

impl LaborTable {
    pub fn checked(&self) -> Result<Self, Problem> {
        let table = self.clone().tidied()?;
        name("name", "table's name", &table.name)?;
        table.check_columns()?;
        table.check_rows()?;
        Ok(table)
    }

    /// With its columns in the order of their fields, and fit to be looked for in a catalog.
    pub fn tidied(mut self) -> Result<Self, Problem> {
        self.schema = self.schema.filter(|schema| !schema.trim().is_empty());
        let lookups = self
            .columns
            .iter()
            .flat_map(|column| &column.lookup)
            .map(|lookup| &lookup.table);
        values("name", lookups.chain(&self.schema).chain([&self.name]))?;
        self.columns.sort_by_key(|column| column.field);
        // With no Labor ID column the key serves, so naming the key for it says nothing new.
        if let Some(key) = self.column(LaborField::Key).map(|key| key.column.clone()) {
            self.columns
                .retain(|column| column.field != LaborField::LaborId || column.column != key);
        }
        Ok(self)
    }

    fn check_columns(&self) -> Result<(), Problem> {
        if self.column(LaborField::Key).is_none() {
            return Err(fault("columns", "The map needs a column for KEY."));
        }
        if LaborField::NAMES
            .iter()
            .all(|field| self.column(*field).is_none())
        {
            let message =
                "The map needs a column for NAME, NAME_LAST_FIRST, FIRST_NAME or LAST_NAME.";
            return Err(fault("columns", message));
        }
        let mut fields = BTreeSet::new();
        let mut used = BTreeSet::new();
        for column in &self.columns {
            column.check()?;
            if !fields.insert(column.field) {
                return Err(fault(
                    "columns",
                    format!("{} has two columns.", column.field),
                ));
            }
            let copies = column
                .lookup
                .iter()
                .flat_map(|lookup| &lookup.copies)
                .map(|copy| &copy.column);
            if let Some(twice) = copies
                .chain([&column.column])
                .find(|name| !used.insert(name.to_lowercase()))
            {
                return Err(fault(
                    "columns",
                    format!("The column “{twice}” is mapped twice."),
                ));
            }
        }
        Ok(())
    }

    fn check_rows(&self) -> Result<(), Problem> {
        let ticked = self.template_columns.as_deref().unwrap_or_default();
        let longest = self.only.iter().map(|filter| filter.values.len());
        if longest
            .chain([self.only.len(), self.constants.len()])
            .any(|length| length > MAX_LIST)
        {
            return Err(fault(
                "only",
                format!("A list in a map holds {MAX_LIST} items at most."),
            ));
        }
        for filter in &self.only {
            name("only", "filter's column", &filter.column)?;
            values("only", filter.values.iter().flatten())?;
            if filter.values.is_empty() {
                return Err(fault(
                    "only",
                    format!("The filter on “{}” needs a value.", filter.column),
                ));
            }
        }
        let mut constant = BTreeSet::new();
        for given in &self.constants {
            name("constants", "constant's column", &given.column)?;
            values("constants", [&given.value])?;
            if !constant.insert(&given.column) {
                return Err(fault(
                    "constants",
                    format!("“{}” has two constants.", given.column),
                ));
            }
        }
        if self.template_key.is_none() && !ticked.is_empty() {
            return Err(fault(
                "templateKey",
                "Name the template row that those columns are copied from.",
            ));
        }
        ticked
            .iter()
            .try_for_each(|column| name("templateColumns", "column's name", column))
    }
}

impl ColumnMap {
    fn check(&self) -> Result<(), Problem> {
        let field = self.field;
        name("columns", &format!("column for {field}"), &self.column)?;
        if let Some(lookup) = &self.lookup {
            if !matches!(
                self.field,
                LaborField::Craft | LaborField::RepairCenter | LaborField::JobTitle
            ) {
                return Err(fault(
                    "columns",
                    format!("{field} cannot come from a lookup table."),
                ));
            }
            let copies = lookup
                .copies
                .iter()
                .flat_map(|copy| [&copy.column, &copy.of]);
            for text in copies.chain([&lookup.table, &lookup.key, &lookup.label]) {
                name(
                    "columns",
                    &format!("table, key and label of the lookup for {field}"),
                    text,
                )?;
            }
        }
        if self.field != LaborField::Active
            && (self.active_values.is_some() || self.inactive_value.is_some())
        {
            return Err(fault(
                "columns",
                format!("Active and inactive values are for ACTIVE, not {field}."),
            ));
        }
        let active = self.active_values.iter().flatten().flatten();
        values("columns", active.clone().chain(&self.inactive_value))?;
        if self.active_values.as_ref().is_some_and(Vec::is_empty) {
            return Err(fault(
                "columns",
                "Name at least one value that means active.",
            ));
        }
        match &self.inactive_value {
            Some(_) if self.active_values.is_none() => {
                Err(fault("columns", "Name the values that mean active too."))
            }
            Some(off)
                if active
                    .into_iter()
                    .any(|on| on.trim().eq_ignore_ascii_case(off.trim())) =>
            {
                Err(fault(
                    "columns",
                    format!("“{off}” cannot mean both active and inactive."),
                ))
            }
            _ => Ok(()),
        }
    }
}

impl CopiedColumn {
    pub fn checked(&self) -> Result<Self, Problem> {
        let field = Field("input.copiedColumns", "copied column");
        if matches!(
            self.field,
            LaborField::Active | LaborField::UserGuid | LaborField::MemberId
        ) {
            let message = format!("A merge cannot keep a copy of {} in step.", self.field);
            return Err(Problem::invalid(message).at(field.0));
        }
        Ok(Self {
            beside: field.required(&self.beside)?,
            column: field.required(&self.column)?,
            ..*self
        })
    }
}
