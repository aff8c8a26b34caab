//! The pieces that statements are made of. Every name is quoted, and comes from the catalog.

use rules::LaborField;
use sea_orm::{
    DbBackend, DbErr, QueryResult, Value,
    sea_query::{PostgresQueryBuilder, QueryBuilder, SqliteQueryBuilder},
};

use super::super::{Allowed, Cell, Column, Kind, Layout, Outcome, Status, TableName};
use crate::store::connection::Connection;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Sqlite,
    /// A database with no encoding holds any bytes, and the server refuses to send those as text.
    Postgres {
        has_encoding: bool,
    },
}

pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub fn table(name: &TableName) -> String {
    match &name.schema {
        Some(schema) => format!("{}.{}", quoted(schema), quoted(&name.name)),
        None => quoted(&name.name),
    }
}

/// A column of the labor table, wherever it stands in a statement.
pub fn own(layout: &Layout, column: &Column) -> String {
    format!(
        "{}.{}",
        quoted(&layout.table.name.name),
        quoted(&column.name)
    )
}

/// Keys for `IN (…)`, written into the statement since there may be more than it can have parameters.
pub fn key_list(keys: &[i64]) -> String {
    let keys: Vec<String> = keys.iter().map(i64::to_string).collect();
    if keys.is_empty() {
        "NULL".to_owned()
    } else {
        keys.join(",")
    }
}

/// What [`Dialect::text`] selected, and whether it had to be read as Latin-1.
pub fn text_at(row: &QueryResult, index: usize) -> Result<(Option<String>, bool), DbErr> {
    let decoded = row
        .try_get_by_index::<Option<String>>(index)
        .map(|text| text.map(Ok));
    let as_bytes = |_| {
        row.try_get_by_index::<Option<Vec<u8>>>(index)
            .map(|bytes| bytes.map(String::from_utf8))
    };
    Ok(match decoded.or_else(as_bytes)? {
        None => (None, false),
        Some(Ok(text)) if !text.contains('\0') => (Some(text), false),
        Some(Ok(text)) => (Some(text.replace('\0', " ")), true),
        Some(Err(other)) => (
            Some(
                other
                    .as_bytes()
                    .iter()
                    .map(|byte| char::from(*byte.max(&b' ')))
                    .collect(),
            ),
            true,
        ),
    })
}

impl Dialect {
    pub async fn of(db: &Connection) -> Outcome<Self> {
        if !db.is_postgres() {
            return Ok(Self::Sqlite);
        }
        let encoding = db
            .rows::<String>(db.statement("SELECT current_setting('server_encoding')", []))
            .await?;
        Ok(Self::Postgres {
            has_encoding: encoding.concat() != "SQL_ASCII",
        })
    }

    fn backend(self) -> DbBackend {
        if self == Self::Sqlite {
            DbBackend::Sqlite
        } else {
            DbBackend::Postgres
        }
    }

    /// Any value, to be read by [`text_at`].
    pub fn text(self, value: &str) -> String {
        match self {
            Self::Postgres {
                has_encoding: false,
            } => {
                format!("convert_to(CAST({value} AS TEXT), 'SQL_ASCII')")
            }
            _ => format!("CAST({value} AS TEXT)"),
        }
    }

    fn literal(self, text: &str) -> String {
        match self {
            Self::Sqlite => SqliteQueryBuilder.value_to_string(&text.into()),
            Self::Postgres { .. } => PostgresQueryBuilder.value_to_string(&text.into()),
        }
    }

    /// Any value as trimmed text in ASCII lower case, with a blank for NULL. The script indexes just this.
    pub fn folded(self, value: &str) -> String {
        let lower =
            migration::maintenance::folded(self.backend(), &format!("trim(CAST({value} AS TEXT))"));
        format!("coalesce({lower}, '')")
    }

    /// A Labor ID or an email, as the table's index has it.
    pub fn indexed(self, layout: &Layout, column: &Column) -> String {
        match layout.is_own {
            true => migration::maintenance::folded(self.backend(), &own(layout, column)),
            false => self.folded(&own(layout, column)),
        }
    }

    /// True for an email that SQL cannot compare: one with a character outside `!` to `~`.
    pub fn is_unusual(self, layout: &Layout, email: &str) -> String {
        match self {
            _ if layout.is_own => migration::maintenance::unusual_email(self.backend()).to_owned(),
            Self::Sqlite => format!("trim({email}) GLOB '*[^!-~]*'"),
            // As an equation, which the planner takes to be rare. It takes the bare pattern to match most rows, and
            // then passes over the index.
            Self::Postgres { .. } => {
                format!(
                    r#"CAST((trim(CAST({email} AS TEXT)) COLLATE "C") ~ '[^!-~]' AS INTEGER) = 1"#
                )
            }
        }
    }

    fn is_allowed(self, layout: &Layout, allowed: &Allowed) -> String {
        let values: Vec<String> = allowed
            .folded
            .iter()
            .map(|value| self.literal(value))
            .collect();
        format!(
            "{} IN ({})",
            self.folded(&own(layout, &allowed.column)),
            values.join(", ")
        )
    }

    /// True for the rows that are labors, and never NULL.
    pub fn is_labor(self, layout: &Layout) -> String {
        let key = own(layout, &layout.key);
        let mut all = vec![format!("{key} IS NOT NULL")];
        all.extend(
            layout
                .only
                .iter()
                .map(|allowed| self.is_allowed(layout, allowed)),
        );
        all.extend(
            layout
                .template_key
                .map(|template| format!("{key} <> {template}")),
        );
        format!("({})", all.join(" AND "))
    }

    pub fn is_active(self, layout: &Layout) -> String {
        let Some(column) = layout.column(LaborField::Active) else {
            return "(1 = 1)".to_owned();
        };
        let flag = own(layout, column);
        let condition = match (&layout.status, self) {
            (Status::Values { active, .. }, _) => self.is_allowed(layout, active),
            (_, Self::Sqlite) => {
                let words = Status::TRUE.map(|word| self.literal(word)).join(", ");
                format!(
                    "{flag} IS NULL OR CAST({flag} AS INTEGER) <> 0 OR lower(trim({flag})) IN ({words})"
                )
            }
            _ if column.kind == Kind::Boolean => format!("coalesce({flag}, true)"),
            _ => format!("coalesce({flag} <> 0, true)"),
        };
        format!("({condition})")
    }

    /// The next parameter. They must be made in the order in which they stand in the statement, since SQLite
    /// takes quadratic time over numbered ones.
    pub fn parameter(self, value: impl Into<Value>, values: &mut Vec<Value>) -> String {
        values.push(value.into());
        if self == Self::Sqlite {
            "?".to_owned()
        } else {
            format!("${}", values.len())
        }
    }

    /// What writes this cell to this column.
    pub fn cell(
        self,
        layout: &Layout,
        column: &Column,
        cell: &Cell,
        values: &mut Vec<Value>,
    ) -> String {
        match (cell, self) {
            (Cell::Template, _) => {
                let (name, key) = (quoted(&column.name), quoted(&layout.key.name));
                let template = key_list(layout.template_key.as_slice());
                format!(
                    "(SELECT {name} FROM {} WHERE {key} = {template} LIMIT 1)",
                    table(&layout.table.name)
                )
            }
            (Cell::Now, Self::Sqlite) if column.kind == Kind::Integer => "unixepoch()".to_owned(),
            (Cell::Now, _) if column.kind == Kind::Integer => {
                "extract(epoch FROM now())".to_owned()
            }
            (Cell::Now, _) => "CURRENT_TIMESTAMP".to_owned(),
            (Cell::Text(Some(text)), Self::Sqlite) => {
                self.parameter(stored_by_sqlite(column, text), values)
            }
            (Cell::Text(text), _) => {
                let parameter = self.parameter(text.clone(), values);
                column.cast.as_ref().map_or_else(
                    || parameter.clone(),
                    |kind| format!("CAST({parameter} AS {kind})"),
                )
            }
        }
    }
}

/// SQLite converts text by the column's type, but has no booleans, and some columns have no type.
fn stored_by_sqlite(column: &Column, text: &str) -> Value {
    match (column.kind, text.parse::<i64>()) {
        (Kind::Boolean, _) if text.eq_ignore_ascii_case("true") => 1.into(),
        (Kind::Boolean, _) if text.eq_ignore_ascii_case("false") => 0.into(),
        (Kind::Untyped, Ok(number)) if number.to_string() == text => number.into(),
        _ => text.into(),
    }
}
