//! What can be wrong with a map, whatever the database. The store holds it to the catalog.

use std::collections::BTreeSet;

use super::{ColumnMap, CopiedColumn, LaborField, LaborTable};
use crate::{Problem, input::Field};

const MAX_LIST: usize = 200;

fn path_of(field: &str) -> String {
    format!("input.table.{field}")
}

fn invalid(field: &str, message: impl Into<String>) -> Problem {
    Problem::invalid(message).at(&path_of(field))
}

/// The name is left as it is: it may start or end with a space.
fn check_name(field: &str, noun: &str, text: &str) -> Result<(), Problem> {
    Field::new(&path_of(field), noun).required(text)?;
    Ok(())
}

fn check_values<'a>(
    field: &str,
    values: impl IntoIterator<Item = &'a String>,
) -> Result<(), Problem> {
    let path = path_of(field);
    for text in values {
        if text.contains('\0') {
            let message = "A value cannot have a NUL character in it.";
            return Err(invalid(field, message));
        }
        Field::new(&path, "value").optional(Some(text))?;
    }
    Ok(())
}

impl LaborTable {
    /// The map as it is stored, or the first thing that is wrong with it.
    pub fn checked(&self) -> Result<Self, Problem> {
        let table = self.clone().tidied()?;
        check_name("name", "table's name", &table.name)?;
        table.check_columns()?;
        table.check_list_lengths()?;
        table.check_filters()?;
        table.check_constants()?;
        table.check_template()?;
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
        check_values("name", lookups.chain(&self.schema).chain([&self.name]))?;

        self.columns.sort_by_key(|column| column.field);
        // With no Labor ID column the key serves, so naming the key for it says nothing new.
        if let Some(key) = self.column(LaborField::Key).map(|key| key.column.clone()) {
            self.columns
                .retain(|column| column.field != LaborField::LaborId || column.column != key);
        }
        Ok(self)
    }

    fn check_columns(&self) -> Result<(), Problem> {
        let is_mapped = |field: LaborField| self.column(field).is_some();
        if !is_mapped(LaborField::Key) {
            return Err(invalid("columns", "The map needs a column for KEY."));
        }
        if !LaborField::NAMES.into_iter().any(is_mapped) {
            let message =
                "The map needs a column for NAME, NAME_LAST_FIRST, FIRST_NAME or LAST_NAME.";
            return Err(invalid("columns", message));
        }

        let mut fields = BTreeSet::new();
        let mut names = BTreeSet::new();
        for column in &self.columns {
            column.check()?;
            if !fields.insert(column.field) {
                let message = format!("{} has two columns.", column.field);
                return Err(invalid("columns", message));
            }
            let copies = column.lookup.iter().flat_map(|lookup| &lookup.copies);
            for name in copies.map(|copy| &copy.column).chain([&column.column]) {
                if !names.insert(name.to_lowercase()) {
                    let message = format!("The column “{name}” is mapped twice.");
                    return Err(invalid("columns", message));
                }
            }
        }
        Ok(())
    }

    fn check_list_lengths(&self) -> Result<(), Problem> {
        let is_too_long = self
            .only
            .iter()
            .map(|filter| filter.values.len())
            .chain([self.only.len(), self.constants.len()])
            .any(|length| length > MAX_LIST);
        if is_too_long {
            let message = format!("A list in a map holds {MAX_LIST} items at most.");
            return Err(invalid("only", message));
        }
        Ok(())
    }

    fn check_filters(&self) -> Result<(), Problem> {
        for filter in &self.only {
            check_name("only", "filter's column", &filter.column)?;
            check_values("only", filter.values.iter().flatten())?;
            if filter.values.is_empty() {
                let message = format!("The filter on “{}” needs a value.", filter.column);
                return Err(invalid("only", message));
            }
        }
        Ok(())
    }

    fn check_constants(&self) -> Result<(), Problem> {
        let mut columns = BTreeSet::new();
        for constant in &self.constants {
            check_name("constants", "constant's column", &constant.column)?;
            check_values("constants", [&constant.value])?;
            if !columns.insert(&constant.column) {
                let message = format!("“{}” has two constants.", constant.column);
                return Err(invalid("constants", message));
            }
        }
        Ok(())
    }

    fn check_template(&self) -> Result<(), Problem> {
        let columns = self.template_columns.as_deref().unwrap_or_default();
        if self.template_key.is_none() && !columns.is_empty() {
            let message = "Name the template row that those columns are copied from.";
            return Err(invalid("templateKey", message));
        }
        for column in columns {
            check_name("templateColumns", "column's name", column)?;
        }
        Ok(())
    }
}

impl ColumnMap {
    fn check(&self) -> Result<(), Problem> {
        let field = self.field;
        check_name("columns", &format!("column for {field}"), &self.column)?;
        self.check_lookup()?;
        self.check_status_values()
    }

    fn check_lookup(&self) -> Result<(), Problem> {
        let Some(lookup) = &self.lookup else {
            return Ok(());
        };
        let field = self.field;
        let may_be_looked_up = matches!(
            field,
            LaborField::Craft | LaborField::RepairCenter | LaborField::JobTitle
        );
        if !may_be_looked_up {
            let message = format!("{field} cannot come from a lookup table.");
            return Err(invalid("columns", message));
        }

        let noun = format!("table, key and label of the lookup for {field}");
        let copies = lookup
            .copies
            .iter()
            .flat_map(|copy| [&copy.column, &copy.of]);
        for name in copies.chain([&lookup.table, &lookup.key, &lookup.label]) {
            check_name("columns", &noun, name)?;
        }
        Ok(())
    }

    fn check_status_values(&self) -> Result<(), Problem> {
        let field = self.field;
        let has_values = self.active_values.is_some() || self.inactive_value.is_some();
        if has_values && field != LaborField::Active {
            let message = format!("Active and inactive values are for ACTIVE, not {field}.");
            return Err(invalid("columns", message));
        }

        let mut active = self.active_values.iter().flatten().flatten();
        check_values("columns", active.clone().chain(&self.inactive_value))?;
        if self.active_values.as_ref().is_some_and(Vec::is_empty) {
            let message = "Name at least one value that means active.";
            return Err(invalid("columns", message));
        }

        let Some(inactive) = &self.inactive_value else {
            return Ok(());
        };
        if self.active_values.is_none() {
            return Err(invalid("columns", "Name the values that mean active too."));
        }
        if active.any(|value| value.trim().eq_ignore_ascii_case(inactive.trim())) {
            let message = format!("“{inactive}” cannot mean both active and inactive.");
            return Err(invalid("columns", message));
        }
        Ok(())
    }
}

impl CopiedColumn {
    /// With its names trimmed. It fails for a blank name, and for a copy of the status or a mark.
    pub fn checked(&self) -> Result<Self, Problem> {
        let path = "input.copiedColumns";
        if self.field == LaborField::Active || LaborField::MARKS.contains(&self.field) {
            let message = format!("A merge cannot keep a copy of {} in step.", self.field);
            return Err(Problem::invalid(message).at(path));
        }

        let input = Field::new(path, "copied column");
        Ok(Self {
            beside: input.required(&self.beside)?,
            column: input.required(&self.column)?,
            field: self.field,
        })
    }
}
