//! What an inspection finds in a database.

use async_graphql::SimpleObject;

use crate::{
    graphql::{
        databases::table_map::{CopiedColumn, LaborField, LaborTable, convert_all},
        history::plan::{Notice, notices},
    },
    store,
};

/// What a database holds, and what it takes to use it.
#[derive(SimpleObject)]
pub struct Inspection {
    /// The map that was given, or else the best guess. Null if no table looks like one of labors.
    proposal: Option<LaborTable>,
    /// What to know of the system, if LaborLink recognises its table.
    recognised: Option<String>,
    /// What stands in the way, and then what limits the use.
    problems: Vec<Notice>,
    /// Whether it can be added as it is now.
    ready: bool,
    /// What the database's owner runs, once, to allow these rights and no more. Blank until the map fits.
    script: String,
    /// Every table and view.
    tables: Vec<InspectedTable>,
    /// The columns of the labor table.
    columns: Vec<InspectedColumn>,
    /// Twenty rows as the map reads them, once the role may.
    sample: Vec<SampleLabor>,
    /// The columns that refer to labors, by a foreign key or because they are listed.
    references: Vec<InspectedReference>,
    /// A guess, from their names, at what to list besides.
    suggested: SuggestedWork,
}

/// A table or a view.
#[derive(SimpleObject)]
struct InspectedTable {
    /// Null on SQLite.
    schema: Option<String>,
    /// As the database spells it.
    name: String,
    /// Their names, in order.
    columns: Vec<String>,
}

/// A column of the labor table.
#[derive(SimpleObject)]
struct InspectedColumn {
    /// As the database spells it.
    name: String,
    /// As it was declared.
    declared_type: String,
    /// Whether it refuses NULL.
    not_null: bool,
    /// Why it is never copied from a template. Null if it can be.
    never_copied: Option<String>,
    /// Whether it is copied when `templateColumns` is left out.
    copied_by_default: bool,
}

/// A row, as it would be read.
#[derive(SimpleObject)]
struct SampleLabor {
    /// The key, as text.
    key: String,
    /// The key too, where no column is mapped.
    labor_id: String,
    /// As "First Last".
    name: String,
    /// Null if it is blank or not mapped, as are the rest.
    email: Option<String>,
    /// Free text.
    phone: Option<String>,
    /// Text, or a lookup's label.
    job_title: Option<String>,
    /// Text, or a lookup's label.
    craft: Option<String>,
    /// Text, or a lookup's label.
    repair_center: Option<String>,
    /// True where no column is mapped.
    active: bool,
    /// As it stands.
    user_guid: Option<String>,
    /// As text.
    member_id: Option<String>,
}

/// A column that refers to labors.
#[derive(SimpleObject)]
struct InspectedReference {
    /// As `table.column`.
    name: String,
    /// KEY or LABOR_ID.
    holds: LaborField,
    /// False if it is listed in `notWork`.
    is_work: bool,
    /// The other columns of its table.
    beside: Vec<String>,
}

/// What seems to be work, and what does not.
#[derive(SimpleObject)]
struct SuggestedWork {
    /// Columns with no foreign key that are named like the key.
    work_columns: Vec<String>,
    /// Columns that are named like the Labor's ID or name.
    copied_columns: Vec<CopiedColumn>,
    /// Columns that are named like an audit trail.
    not_work: Vec<String>,
}

impl From<store::Inspection> for Inspection {
    fn from(found: store::Inspection) -> Self {
        let table = |table: store::ListedTable| InspectedTable {
            schema: table.name.schema,
            name: table.name.name,
            columns: table.columns,
        };
        let store::WorkSettings {
            work_columns,
            copied_columns,
            not_work,
        } = found.suggested;
        Self {
            proposal: found.map.map(LaborTable::from),
            recognised: found.recognised,
            ready: found.blocking.is_empty(),
            problems: notices(&[found.blocking, found.advice].concat()),
            script: found.script,
            tables: found.tables.into_iter().map(table).collect(),
            columns: convert_all(found.columns),
            sample: convert_all(found.sample),
            references: convert_all(found.work),
            suggested: SuggestedWork {
                work_columns,
                copied_columns: convert_all(copied_columns),
                not_work,
            },
        }
    }
}

impl From<store::ColumnFacts> for InspectedColumn {
    fn from(column: store::ColumnFacts) -> Self {
        Self {
            name: column.name,
            declared_type: column.declared,
            not_null: column.not_null,
            never_copied: column.why_not_copied,
            copied_by_default: column.is_copied_by_default,
        }
    }
}

impl From<store::WorkFacts> for InspectedReference {
    fn from(reference: store::WorkFacts) -> Self {
        let holds = if reference.holds_labor_id {
            LaborField::LaborId
        } else {
            LaborField::Key
        };
        Self {
            name: reference.name,
            holds,
            is_work: reference.is_work,
            beside: reference.beside,
        }
    }
}

impl From<rules::Labor> for SampleLabor {
    fn from(labor: rules::Labor) -> Self {
        Self {
            key: labor.labor_pk.to_string(),
            labor_id: labor.labor_id.to_string(),
            name: labor.name,
            email: labor.email,
            phone: labor.phone,
            job_title: labor.job_title,
            craft: labor.craft,
            repair_center: labor.repair_center,
            active: labor.active,
            user_guid: labor.user_guid,
            member_id: labor.member_id.map(|member| member.to_string()),
        }
    }
}
