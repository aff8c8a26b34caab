//! The pieces that statements are made of. Every name is quoted, and comes from the catalog.

use rules::LaborField;
use sea_orm::{
    DbBackend, DbErr, QueryResult, Value,
    sea_query::{PostgresQueryBuilder, QueryBuilder, SqliteQueryBuilder},
};

use super::super::{AllowedValues, Cell, Column, EngineResult, Kind, Layout, Status, TableName};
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

pub fn quoted_table(name: &TableName) -> String {
    match &name.schema {
        Some(schema) => format!("{}.{}", quoted(schema), quoted(&name.name)),
        None => quoted(&name.name),
    }
}

/// A column of the labor table, wherever it stands in a statement.
pub fn labor_column(layout: &Layout, column: &Column) -> String {
    let table = quoted(&layout.table.name.name);
    format!("{table}.{}", quoted(&column.name))
}

pub fn labor_key(layout: &Layout) -> String {
    labor_column(layout, &layout.key)
}

/// Keys for `IN (…)`, written into the statement since there may be more than it can have
/// parameters.
pub fn key_list(keys: &[i64]) -> String {
    let keys: Vec<String> = keys.iter().map(i64::to_string).collect();
    if keys.is_empty() {
        "NULL".to_owned()
    } else {
        keys.join(",")
    }
}

/// What [`Dialect::text`] selected, and whether it is garbled: not UTF-8, or with a NUL in it.
pub fn decode_at(row: &QueryResult, index: usize) -> Result<(Option<String>, bool), DbErr> {
    let decoded = match row.try_get_by_index::<Option<String>>(index) {
        Ok(text) => text.map(Ok),
        Err(_) => {
            let bytes = row.try_get_by_index::<Option<Vec<u8>>>(index)?;
            bytes.map(String::from_utf8)
        }
    };
    Ok(match decoded {
        None => (None, false),
        Some(Ok(text)) if !text.contains('\0') => (Some(text), false),
        Some(Ok(text)) => (Some(text.replace('\0', " ")), true),
        Some(Err(not_utf8)) => (Some(latin1(not_utf8.as_bytes())), true),
    })
}

/// With spaces for the characters below the space.
fn latin1(bytes: &[u8]) -> String {
    bytes
        .iter()
        .map(|&byte| char::from(byte.max(b' ')))
        .collect()
}

/// What [`Dialect::text`] selected, garbled or not.
pub fn text_at(row: &QueryResult, index: usize) -> Result<Option<String>, DbErr> {
    decode_at(row, index).map(|(text, _)| text)
}

/// The same for a row's only column, with a blank for NULL.
pub fn only_text(row: &QueryResult) -> Result<String, DbErr> {
    Ok(text_at(row, 0)?.unwrap_or_default())
}

impl Dialect {
    pub async fn of(db: &Connection) -> EngineResult<Self> {
        if !db.is_postgres() {
            return Ok(Self::Sqlite);
        }
        let statement = db.statement("SELECT current_setting('server_encoding')", []);
        let encoding = db.rows::<String>(statement).await?;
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

    /// Any value as trimmed text in ASCII lower case, with a blank for NULL. The script indexes
    /// just this.
    pub fn folded(self, value: &str) -> String {
        let trimmed = format!("trim(CAST({value} AS TEXT))");
        let lower = migration::maintenance::folded(self.backend(), &trimmed);
        format!("coalesce({lower}, '')")
    }

    /// A Labor ID or an email, as the table's index has it.
    pub fn indexed(self, layout: &Layout, column: &Column) -> String {
        let column = labor_column(layout, column);
        if layout.is_own {
            migration::maintenance::folded(self.backend(), &column)
        } else {
            self.folded(&column)
        }
    }

    /// True for an email that SQL cannot compare: one with a character outside `!` to `~`.
    pub fn is_unusual(self, layout: &Layout, email: &str) -> String {
        if layout.is_own {
            return migration::maintenance::unusual_email(self.backend()).to_owned();
        }
        match self {
            Self::Sqlite => format!("trim({email}) GLOB '*[^!-~]*'"),
            // As an equation, which the planner takes to be rare. It takes the bare pattern to
            // match most rows, and then passes over the index.
            Self::Postgres { .. } => {
                format!(
                    r#"CAST((trim(CAST({email} AS TEXT)) COLLATE "C") ~ '[^!-~]' AS INTEGER) = 1"#
                )
            }
        }
    }

    fn is_allowed(self, layout: &Layout, allowed: &AllowedValues) -> String {
        let values: Vec<String> = allowed
            .folded
            .iter()
            .map(|value| self.literal(value))
            .collect();
        let column = self.folded(&labor_column(layout, &allowed.column));
        format!("{column} IN ({})", values.join(", "))
    }

    /// True for the rows that are labors, and never NULL.
    pub fn is_labor(self, layout: &Layout) -> String {
        let key = labor_key(layout);
        let mut conditions = vec![format!("{key} IS NOT NULL")];
        for allowed in &layout.only {
            conditions.push(self.is_allowed(layout, allowed));
        }
        if let Some(template) = layout.template_key {
            conditions.push(format!("{key} <> {template}"));
        }
        format!("({})", conditions.join(" AND "))
    }

    pub fn is_active(self, layout: &Layout) -> String {
        let Some(column) = layout.column(LaborField::Active) else {
            return "(1 = 1)".to_owned();
        };
        let flag = labor_column(layout, column);
        let condition = match (&layout.status, self) {
            (Status::Values { active, .. }, _) => self.is_allowed(layout, active),
            (_, Self::Sqlite) => {
                let words = Status::TRUE.map(|word| self.literal(word)).join(", ");
                format!(
                    "{flag} IS NULL OR CAST({flag} AS INTEGER) <> 0 \
                     OR lower(trim({flag})) IN ({words})"
                )
            }
            _ if column.kind == Kind::Boolean => format!("coalesce({flag}, true)"),
            _ => format!("coalesce({flag} <> 0, true)"),
        };
        format!("({condition})")
    }

    /// The next parameter. They must be made in the order in which they stand in the statement,
    /// since SQLite takes quadratic time over numbered ones.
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
                let table = quoted_table(&layout.table.name);
                let name = quoted(&column.name);
                let key = quoted(&layout.key.name);
                let template = key_list(layout.template_key.as_slice());
                format!("(SELECT {name} FROM {table} WHERE {key} = {template} LIMIT 1)")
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
                match &column.cast {
                    Some(kind) => format!("CAST({parameter} AS {kind})"),
                    None => parameter,
                }
            }
        }
    }

    /// The same, for the `SET` of an update.
    pub fn assignment(
        self,
        layout: &Layout,
        column: &Column,
        cell: &Cell,
        values: &mut Vec<Value>,
    ) -> String {
        let value = self.cell(layout, column, cell, values);
        format!("{} = {value}", quoted(&column.name))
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
