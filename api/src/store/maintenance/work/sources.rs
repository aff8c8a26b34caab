//! Which columns refer to labors: by their foreign keys, and as the database's settings list them.

use rules::{BarredWork, Database, WorkColumn, model::table_map::CopiedColumn};

use super::finder::{Finder, meanings};
use crate::store::maintenance::{
    engine::{EngineResult, Layout, Reads, Reference, TableName, WorkSource},
    mismatch::Mismatch,
};

/// A database's work columns, as its catalog and its settings have them now.
#[derive(Default)]
pub struct Sources {
    pub work: Vec<WorkSource>,
    /// Those that are listed as not work.
    pub excluded: Vec<WorkSource>,
    /// Those that are listed as work, and are not there.
    pub missing: Vec<WorkColumn>,
    pub mismatches: Vec<Mismatch>,
}

impl Sources {
    pub fn barred(&self) -> Vec<BarredWork> {
        let immovable = self
            .work
            .iter()
            .filter(|source| !source.may_move())
            .map(|source| BarredWork {
                column: source.name.clone(),
                may_read: source.may_read(),
            });
        let missing = self.missing.iter().map(|column| BarredWork {
            column: column.clone(),
            may_read: false,
        });
        immovable.chain(missing).collect()
    }

    fn add_foreign_keys(&mut self, finder: &Finder, mut references: Vec<Reference>) {
        references.sort_by(|a, b| (&a.table, &a.key).cmp(&(&b.table, &b.key)));
        for parts in references.chunk_by(|a, b| a.table == b.table && a.key == b.key) {
            self.work.extend(finder.by_foreign_key(parts));
        }
    }

    fn add_listed(&mut self, finder: &Finder, name: &str) {
        match finder.listed(name) {
            Ok(source) => self.work.push(source),
            Err(message) => {
                let mismatch = Mismatch::new("NOT_WORK", "input.workColumns", message);
                self.mismatches.push(mismatch);
                if !finder.layout.is_own && finder.find(name).is_none() {
                    let (table, column) = name.rsplit_once('.').unwrap_or((name, ""));
                    self.missing.push(WorkColumn {
                        table: table.into(),
                        column: column.into(),
                        refers_to: String::new(),
                    });
                }
            }
        }
    }

    fn add_copy(&mut self, finder: &Finder, copied: &CopiedColumn) -> Result<(), Mismatch> {
        const FIELD: &str = "input.copiedColumns";
        let beside = &copied.beside;
        let index = self
            .work
            .iter()
            .position(|source| finder.is_name_of(beside, source));
        let Some(index) = index else {
            let message = format!("{beside} is no work column, so nothing is copied beside it.");
            return Err(Mismatch::new("NOT_WORK", FIELD, message));
        };
        let source = &self.work[index];
        let Some(column) = source.table.column(&copied.column).cloned() else {
            return Err(Mismatch::no_column(FIELD, &source.table, &copied.column));
        };

        let is_work = self
            .work
            .iter()
            .any(|other| other.is_at(&source.table, &column));
        let is_copy = source.copies.iter().any(|(copy, _)| *copy == column);
        if is_work || is_copy {
            let message = format!(
                "{}.{} is a work column or a copy already.",
                source.name.table, column.name
            );
            return Err(Mismatch::new("NOT_WORK", FIELD, message));
        }
        self.work[index].copies.push((column, copied.field));
        Ok(())
    }

    fn exclude(&mut self, finder: &Finder, not_work: &[String]) {
        for name in not_work.iter().filter(|name| finder.find(name).is_none()) {
            let message =
                format!("That database has no column “{name}”. Write it as table.column.");
            let mismatch = Mismatch::new("MISSING_COLUMN", "input.notWork", message);
            self.mismatches.push(mismatch);
        }
        let is_excluded =
            |source: &WorkSource| not_work.iter().any(|name| finder.is_name_of(name, source));
        let all = std::mem::take(&mut self.work);
        (self.excluded, self.work) = all.into_iter().partition(is_excluded);
    }
}

pub async fn sources(
    db: &dyn Reads,
    layout: &Layout,
    database: &Database,
) -> EngineResult<Sources> {
    let references = db.references(&layout.table).await?;
    let mut names = listed_tables(layout, database);
    names.extend(references.iter().map(|reference| reference.table.clone()));
    let tables = db.describe(&names).await?;
    let finder = Finder { layout, tables };

    let mut sources = Sources::default();
    sources.add_foreign_keys(&finder, references);
    for name in &database.work_columns {
        sources.add_listed(&finder, name);
    }
    // The sort is stable, so a column that is listed and has a foreign key goes by the key.
    sources.work.sort_by_key(|source| source.name.name());
    sources.work.dedup_by_key(|source| source.name.name());

    for copied in &database.copied_columns {
        if let Err(mismatch) = sources.add_copy(&finder, copied) {
            sources.mismatches.push(mismatch);
        }
    }
    sources.exclude(&finder, &database.not_work);
    Ok(sources)
}

/// Every table that the database's settings for work can mean.
fn listed_tables(layout: &Layout, database: &Database) -> Vec<TableName> {
    let beside_copies = database.copied_columns.iter().map(|copied| &copied.beside);
    database
        .work_columns
        .iter()
        .chain(&database.not_work)
        .chain(beside_copies)
        .flat_map(|name| meanings(layout, name))
        .collect()
}
