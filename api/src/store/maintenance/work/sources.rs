//! Which columns refer to labors: by their foreign keys, and as the database's settings list them.

use rules::{BarredWork, Database, LaborField, WorkColumn};

use super::super::{
    engine::{Column, Kind, Layout, Outcome, Reads, Reference, Table, TableName, WorkSource},
    resolve::Misfit,
};

/// A database's work columns, as its catalog and its settings have them now.
#[derive(Default)]
pub struct Sources {
    pub work: Vec<WorkSource>,
    /// Those that are listed as not work.
    pub excluded: Vec<WorkSource>,
    /// Those that are listed as work, and are not there.
    pub missing: Vec<WorkColumn>,
    pub misfits: Vec<Misfit>,
}

impl Sources {
    pub fn barred(&self) -> Vec<BarredWork> {
        let barred = self.work.iter().filter(|source| !source.may_move());
        let barred = barred.map(|source| BarredWork {
            column: source.name.clone(),
            may_read: source.may_read(),
        });
        barred
            .chain(self.missing.iter().map(|column| BarredWork {
                column: column.clone(),
                may_read: false,
            }))
            .collect()
    }
}

/// Finds the columns that are named as `table.column`.
struct Finder<'a> {
    layout: &'a Layout,
    tables: Vec<Table>,
}

/// The tables that `table.column` can mean: one in the map's schema, or else one with its own before it.
fn meanings(layout: &Layout, name: &str) -> Vec<TableName> {
    let table = name.rsplit_once('.').map_or("", |(table, _)| table);
    let bare = table.replace('"', "");
    let with_schema = bare
        .split_once('.')
        .map(|(schema, table)| TableName::new(Some(schema), table));
    [
        layout.table.name.beside(table),
        layout.table.name.beside(&bare),
    ]
    .into_iter()
    .chain(with_schema)
    .collect()
}

impl Finder<'_> {
    fn find(&self, name: &str) -> Option<(&Table, &Column)> {
        let table = meanings(self.layout, name)
            .iter()
            .find_map(|table| table.find(&self.tables))?;
        let column = name.rsplit_once('.')?.1;
        Some((
            table,
            table
                .column(column)
                .or_else(|| table.column(column.trim_matches('"')))?,
        ))
    }

    fn is(&self, name: &str, source: &WorkSource) -> bool {
        self.find(name).is_some_and(|(table, column)| {
            table.name == source.table.name && *column == source.column
        })
    }

    fn is_the_labor_table(&self, name: &TableName) -> bool {
        let own = &self.layout.table.name;
        name.name.eq_ignore_ascii_case(&own.name)
            && (own.schema.is_none() || name.schema == own.schema)
    }

    /// `target` is the column of the labor table whose values `column` holds.
    fn source(&self, table: &Table, column: &Column, target: &Column) -> Option<WorkSource> {
        let layout = self.layout;
        let is_member_id = layout
            .column(LaborField::MemberId)
            .is_some_and(|own| own.name == column.name);
        if self.is_the_labor_table(&table.name) && (column.name == target.name || is_member_id) {
            return None;
        }
        let holds = [LaborField::Key, LaborField::LaborId]
            .into_iter()
            .find(|own| layout.column(*own) == Some(target));
        let refers_to = holds
            .and_then(LaborField::own_column)
            .map_or(format!("column {}", target.name), Into::into);
        let label = match layout.is_own {
            true => table.spelled.clone(),
            false if table.name.schema == layout.table.name.schema => table.name.name.clone(),
            false => table.name.to_string(),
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

    /// Of a key's columns, the one that tells labors apart is the work column. The others say in which tenant.
    fn by_foreign_key(&self, parts: &[Reference]) -> Option<WorkSource> {
        let (layout, table) = (self.layout, parts.first()?.table.find(&self.tables)?);
        let pair = |part: &Reference| {
            Some((
                table.column(&part.column)?,
                layout.table.column(&part.target)?,
            ))
        };
        let mut pairs: Vec<(&Column, &Column)> = parts.iter().map(pair).collect::<Option<_>>()?;
        let is = |field, target| layout.column(field) == Some(target);
        pairs.sort_by_key(|(_, target)| {
            (
                !is(LaborField::Key, *target),
                !is(LaborField::LaborId, *target),
                layout.is_filtered_by(target),
            )
        });
        let ((column, target), others) = pairs.split_first()?;
        // In LaborLink's own table these say who the User is, and go with the User.
        if layout.is_own
            && LaborField::MARKS
                .into_iter()
                .any(|field| is(field, *target))
        {
            return None;
        }
        let scope = others.iter().filter(|_| !layout.table.is_unique(target));
        let scope = scope
            .map(|(work, labor)| ((*work).clone(), (*labor).clone()))
            .collect();
        Some(WorkSource {
            scope,
            ..self.source(table, column, target)?
        })
    }

    fn listed(&self, name: &str) -> Result<WorkSource, String> {
        let no_column = || {
            format!(
                "That database has no column “{name}” that can be work. Write it as table.column."
            )
        };
        let (table, column) = self.find(name).ok_or_else(no_column)?;
        if let Some((other, _)) = column
            .refers_to
            .as_ref()
            .filter(|(other, _)| !self.is_the_labor_table(other))
        {
            return Err(format!(
                "{name} has a foreign key to {other}, so its values are not labors."
            ));
        }
        // LaborLink's own table in a file, where a column of any type can hold a key.
        let holds_keys =
            column.holds(Kind::Integer) || self.layout.is_own && table.name.schema.is_none();
        let holds = match column.kind {
            _ if holds_keys => LaborField::Key,
            Kind::Text => LaborField::LaborId,
            _ => {
                return Err(format!(
                    "{name} is {}, so it holds no key and no Labor ID.",
                    column.declared
                ));
            }
        };
        let (layout, target) = (
            self.layout,
            self.layout.column(holds).ok_or_else(no_column)?,
        );
        // An ID that is unique only within a tenant means nothing without the tenant.
        let with_the_id = layout
            .table
            .unique_with(target)
            .flatten()
            .filter(|_| !layout.table.is_unique(target));
        let scope = with_the_id.filter(|own| layout.is_filtered_by(own));
        Ok(WorkSource {
            is_loose: holds == LaborField::LaborId,
            scope: scope
                .filter_map(|own| Some((table.column(&own.name)?.clone(), own.clone())))
                .collect(),
            ..self.source(table, column, target).ok_or_else(no_column)?
        })
    }
}

pub async fn sources(db: &dyn Reads, layout: &Layout, database: &Database) -> Outcome<Sources> {
    let mut references = db.references(&layout.table).await?;
    let besides = database.copied_columns.iter().map(|copied| &copied.beside);
    let named = database
        .work_columns
        .iter()
        .chain(&database.not_work)
        .chain(besides);
    let mut names: Vec<TableName> = named.flat_map(|name| meanings(layout, name)).collect();
    names.extend(references.iter().map(|reference| reference.table.clone()));
    let finder = Finder {
        layout,
        tables: db.describe(&names).await?,
    };

    let mut sources = Sources::default();
    references.sort_by(|a, b| (&a.table, &a.key).cmp(&(&b.table, &b.key)));
    let keys = references.chunk_by(|a, b| (&a.table, &a.key) == (&b.table, &b.key));
    sources
        .work
        .extend(keys.filter_map(|parts| finder.by_foreign_key(parts)));
    for name in &database.work_columns {
        match finder.listed(name) {
            Ok(source) => sources.work.push(source),
            Err(message) => {
                sources
                    .misfits
                    .push(Misfit::new("NOT_WORK", "input.workColumns", message));
                let (table, column) = name.rsplit_once('.').unwrap_or((name, ""));
                let column = WorkColumn {
                    table: table.into(),
                    column: column.into(),
                    refers_to: String::new(),
                };
                sources
                    .missing
                    .extend((!layout.is_own && finder.find(name).is_none()).then_some(column));
            }
        }
    }
    // The sort is stable, so a column that is listed and has a foreign key goes by the key.
    sources.work.sort_by_key(|source| source.name.name());
    sources.work.dedup_by_key(|source| source.name.name());
    add_copies(&finder, database, &mut sources);

    for name in database
        .not_work
        .iter()
        .filter(|name| finder.find(name).is_none())
    {
        let message = format!("That database has no column “{name}”. Write it as table.column.");
        sources
            .misfits
            .push(Misfit::new("MISSING_COLUMN", "input.notWork", message));
    }
    let is_excluded =
        |source: &WorkSource| database.not_work.iter().any(|name| finder.is(name, source));
    (sources.excluded, sources.work) = sources.work.into_iter().partition(is_excluded);
    Ok(sources)
}

fn add_copies(finder: &Finder, database: &Database, sources: &mut Sources) {
    const FIELD: &str = "input.copiedColumns";
    for copied in &database.copied_columns {
        let referring: Vec<(TableName, Column)> = sources
            .work
            .iter()
            .map(|source| (source.table.name.clone(), source.column.clone()))
            .collect();
        let Some(source) = sources
            .work
            .iter_mut()
            .find(|source| finder.is(&copied.beside, source))
        else {
            let message = format!(
                "{} is no work column, so nothing is copied beside it.",
                copied.beside
            );
            sources
                .misfits
                .push(Misfit::new("NOT_WORK", FIELD, message));
            continue;
        };
        let Some(column) = source.table.column(&copied.column).cloned() else {
            sources
                .misfits
                .push(Misfit::no_column(FIELD, &source.table, &copied.column));
            continue;
        };
        let is_taken = referring.contains(&(source.table.name.clone(), column.clone()))
            || source.copies.iter().any(|(own, _)| *own == column);
        if is_taken {
            let message = format!(
                "{}.{} is a work column or a copy already.",
                source.name.table, column.name
            );
            sources
                .misfits
                .push(Misfit::new("NOT_WORK", FIELD, message));
        } else {
            source.copies.push((column, copied.field));
        }
    }
}
