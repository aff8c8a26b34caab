//! From a foreign key, or from a name as `table.column`, to a work column.

use rules::{LaborField, WorkColumn};

use crate::store::maintenance::engine::{
    Column, Kind, Layout, Reference, Table, TableName, WorkSource,
};

pub struct Finder<'a> {
    pub layout: &'a Layout,
    /// All that the names and the foreign keys can mean.
    pub tables: Vec<Table>,
}

/// The tables that `table.column` can mean: one in the map's schema, or else one with its own
/// before it.
pub fn meanings(layout: &Layout, name: &str) -> Vec<TableName> {
    let table = name.rsplit_once('.').map_or("", |(table, _)| table);
    let unquoted = table.replace('"', "");
    let labor = &layout.table.name;
    let mut meanings = vec![labor.beside(table), labor.beside(&unquoted)];
    if let Some((schema, table)) = unquoted.split_once('.') {
        meanings.push(TableName::new(Some(schema), table));
    }
    meanings
}

impl Finder<'_> {
    pub fn find(&self, name: &str) -> Option<(&Table, &Column)> {
        let table = meanings(self.layout, name)
            .iter()
            .find_map(|table| table.find(&self.tables))?;
        let (_, column) = name.rsplit_once('.')?;
        let column = table
            .column(column)
            .or_else(|| table.column(column.trim_matches('"')))?;
        Some((table, column))
    }

    pub fn is_name_of(&self, name: &str, source: &WorkSource) -> bool {
        self.find(name)
            .is_some_and(|(table, column)| source.is_at(table, column))
    }

    fn is_the_labor_table(&self, name: &TableName) -> bool {
        let labor = &self.layout.table.name;
        let is_in_its_schema = labor.schema.is_none() || name.schema == labor.schema;
        is_in_its_schema && name.name.eq_ignore_ascii_case(&labor.name)
    }

    /// `target` is the column of the labor table whose values `column` holds.
    fn source(&self, table: &Table, column: &Column, target: &Column) -> Option<WorkSource> {
        let layout = self.layout;
        let is_member_id = layout
            .column(LaborField::MemberId)
            .is_some_and(|member| member.name == column.name);
        if self.is_the_labor_table(&table.name) && (column.name == target.name || is_member_id) {
            return None;
        }

        let holds = [LaborField::Key, LaborField::LaborId]
            .into_iter()
            .find(|field| layout.column(*field) == Some(target));
        let refers_to = match holds.and_then(LaborField::own_column) {
            Some(name) => name.to_owned(),
            None => format!("column {}", target.name),
        };
        let label = if layout.is_own {
            table.spelled.clone()
        } else if table.name.schema == layout.table.name.schema {
            table.name.name.clone()
        } else {
            table.name.to_string()
        };
        Some(WorkSource {
            name: WorkColumn {
                table: label,
                column: column.name.clone(),
                refers_to,
            },
            table: table.clone(),
            column: column.clone(),
            target: target.clone(),
            is_loose: false,
            scope: Vec::new(),
            copies: Vec::new(),
        })
    }

    /// Of a key's columns, the one that tells labors apart is the work column. The others say in
    /// which tenant.
    pub fn by_foreign_key(&self, parts: &[Reference]) -> Option<WorkSource> {
        let layout = self.layout;
        let table = parts.first()?.table.find(&self.tables)?;
        let mut pairs: Vec<(&Column, &Column)> = Vec::new();
        for part in parts {
            let column = table.column(&part.column)?;
            let target = layout.table.column(&part.target)?;
            pairs.push((column, target));
        }

        let is_column_of =
            |field: LaborField, target: &Column| layout.column(field) == Some(target);
        pairs.sort_by_key(|&(_, target)| {
            (
                !is_column_of(LaborField::Key, target),
                !is_column_of(LaborField::LaborId, target),
                layout.is_filtered_by(target),
            )
        });
        let (&(column, target), others) = pairs.split_first()?;
        // In LaborLink's own table these say who the User is, and go with the User.
        let is_mark = LaborField::MARKS
            .into_iter()
            .any(|field| is_column_of(field, target));
        if layout.is_own && is_mark {
            return None;
        }

        let mut source = self.source(table, column, target)?;
        if !layout.table.is_unique(target) {
            for &(of_work, of_labor) in others {
                source.scope.push((of_work.clone(), of_labor.clone()));
            }
        }
        Some(source)
    }

    /// The error is a sentence on why that column cannot be work.
    pub fn listed(&self, name: &str) -> Result<WorkSource, String> {
        let layout = self.layout;
        let no_column = || {
            format!(
                "That database has no column “{name}” that can be work. Write it as table.column."
            )
        };
        let (table, column) = self.find(name).ok_or_else(no_column)?;
        if let Some(target) = &column.refers_to
            && !self.is_the_labor_table(&target.table)
        {
            let other = &target.table;
            return Err(format!(
                "{name} has a foreign key to {other}, so its values are not labors."
            ));
        }

        // LaborLink's own table in a file, where a column of any type can hold a key.
        let is_own_file = layout.is_own && table.name.schema.is_none();
        let holds = if column.holds(Kind::Integer) || is_own_file {
            LaborField::Key
        } else if column.kind == Kind::Text {
            LaborField::LaborId
        } else {
            let declared = &column.declared;
            return Err(format!(
                "{name} is {declared}, so it holds no key and no Labor ID."
            ));
        };
        let target = layout.column(holds).ok_or_else(no_column)?;
        let mut source = self.source(table, column, target).ok_or_else(no_column)?;
        source.is_loose = holds == LaborField::LaborId;

        // An ID that is unique only within a tenant means nothing without the tenant.
        if !layout.table.is_unique(target) {
            for of_labor in layout.table.unique_with(target).flatten() {
                if layout.is_filtered_by(of_labor)
                    && let Some(of_work) = table.column(&of_labor.name)
                {
                    source.scope.push((of_work.clone(), of_labor.clone()));
                }
            }
        }
        Ok(source)
    }
}
