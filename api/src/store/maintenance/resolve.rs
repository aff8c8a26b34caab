//! Holds a table map to the catalog.

use rules::{
    Database, LaborField, LaborTable,
    model::table_map::{ColumnMap, Lookup},
};

use super::{
    engine::{
        Allowed, Cause, Cell, Column, Fault, Kind, Layout, LookupTable, Mapped, Outcome, Reads,
        Status, Table, TableName,
    },
    template,
};

/// Something in a database's settings that its catalog does not bear out.
#[derive(Clone, Debug)]
pub struct Misfit {
    pub code: &'static str,
    /// The input at fault.
    pub field: &'static str,
    pub message: String,
}

impl Misfit {
    pub fn new(code: &'static str, field: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            field,
            message: message.into(),
        }
    }

    pub fn no_column(field: &'static str, table: &Table, name: &str) -> Self {
        Self::new(
            "MISSING_COLUMN",
            field,
            format!("The table {} has no column “{name}”.", table.name),
        )
    }
}

pub struct Resolved {
    pub table: Option<Table>,
    /// None if the labors cannot be read. What is wrong only for writing leaves one.
    pub layout: Option<Layout>,
    pub misfits: Vec<Misfit>,
}

const COLUMNS: &str = "input.table.columns";

pub fn table_name(map: &LaborTable) -> TableName {
    TableName::new(map.schema.as_deref(), &map.name)
}

pub async fn layout(db: &dyn Reads, database: &Database) -> Outcome<Layout> {
    let Resolved {
        layout, misfits, ..
    } = resolve(db, database).await?;
    let sentences: Vec<String> = misfits.into_iter().map(|misfit| misfit.message).collect();
    layout.ok_or_else(|| Fault::new(Cause::Unusable, sentences.join(" ")))
}

pub async fn resolve(db: &dyn Reads, database: &Database) -> Outcome<Resolved> {
    let map = database.map();
    let name = table_name(&map);
    let Some(mut table) = name
        .find(&db.describe(std::slice::from_ref(&name)).await?)
        .cloned()
    else {
        let misfit = Misfit::new(
            "MISSING_TABLE",
            "input.table.name",
            format!("There is no table “{name}”."),
        );
        return Ok(Resolved {
            table: None,
            layout: None,
            misfits: vec![misfit],
        });
    };
    if !database.is_mapped() {
        table.name.schema = None;
    }
    let lookups = map
        .columns
        .iter()
        .filter_map(|column| column.lookup.as_ref());
    let lookups: Vec<TableName> = lookups
        .map(|lookup| table.name.beside(&lookup.table))
        .collect();
    let mut resolver = Resolver {
        database,
        table: &table,
        lookups: db.describe(&lookups).await?,
        misfits: Vec::new(),
    };
    let (mut layout, mut misfits) = (resolver.layout(&map), resolver.misfits);
    if let Some(layout) = &mut layout {
        misfits.extend(template::resolve(&map, layout));
    }
    Ok(Resolved {
        table: Some(table),
        layout,
        misfits,
    })
}

struct Resolver<'a> {
    database: &'a Database,
    table: &'a Table,
    lookups: Vec<Table>,
    misfits: Vec<Misfit>,
}

impl Resolver<'_> {
    /// Goes on after the first fault, so that all are named at once.
    fn layout(&mut self, map: &LaborTable) -> Option<Layout> {
        let fields: Vec<Option<Mapped>> = map
            .columns
            .iter()
            .map(|column| self.mapped(column))
            .collect();
        let only = map.only.iter().map(|filter| {
            let column = self.column(self.table, "input.table.only", &filter.column)?;
            Some(allowed(column, &filter.values))
        });
        let only: Vec<Option<Allowed>> = only.collect();
        let mut fields: Vec<Mapped> = fields.into_iter().collect::<Option<_>>()?;
        let key = fields
            .remove(
                fields
                    .iter()
                    .position(|mapped| mapped.field == LaborField::Key)?,
            )
            .column;
        let status = match (
            map.column(LaborField::Active),
            fields.iter().find(|own| own.field == LaborField::Active),
        ) {
            (Some(given), Some(mapped)) => self.status(given, &mapped.column)?,
            _ => Status::Always,
        };
        Some(Layout {
            table: self.table.clone(),
            is_own: !self.database.is_mapped(),
            key,
            fields,
            status,
            only: only.into_iter().collect::<Option<_>>()?,
            template_key: map.template_key,
            inherited: Vec::new(),
            constants: Vec::new(),
        })
    }

    fn column(&mut self, table: &Table, field: &'static str, name: &str) -> Option<Column> {
        let found = table.column(name).cloned();
        self.misfits.extend(
            found
                .is_none()
                .then(|| Misfit::no_column(field, table, name)),
        );
        found
    }

    fn mapped(&mut self, given: &ColumnMap) -> Option<Mapped> {
        let column = self.column(self.table, COLUMNS, &given.column)?;
        let (fits, kind) = match given.field {
            LaborField::Key | LaborField::MemberId => (column.holds(Kind::Integer), "an integer"),
            LaborField::UserGuid => (
                column.holds(Kind::Text) || column.holds(Kind::Uuid),
                "text or a uuid",
            ),
            LaborField::Email => (column.holds(Kind::Text), "text"),
            field if LaborField::NAMES.contains(&field) => (column.holds(Kind::Text), "text"),
            _ => (true, ""),
        };
        if !fits && self.database.is_mapped() {
            let (field, name, declared) = (given.field, &column.name, &column.declared);
            let message =
                format!("The column for {field} must be {kind}, and “{name}” is {declared}.");
            self.misfits
                .push(Misfit::new("WRONG_TYPE", COLUMNS, message));
            return None;
        }
        let lookup = match &given.lookup {
            Some(lookup) => Some(self.lookup(lookup)?),
            None => None,
        };
        Some(Mapped {
            field: given.field,
            column,
            lookup,
        })
    }

    fn lookup(&mut self, given: &Lookup) -> Option<LookupTable> {
        let name = self.table.name.beside(&given.table);
        let Some(table) = name.find(&self.lookups).cloned() else {
            self.misfits.push(Misfit::new(
                "MISSING_TABLE",
                COLUMNS,
                format!("There is no lookup table “{name}”."),
            ));
            return None;
        };
        let (key, label) = (
            self.column(&table, COLUMNS, &given.key),
            self.column(&table, COLUMNS, &given.label),
        );
        let mut copies = Vec::new();
        for copy in &given.copies {
            copies.push(
                self.column(self.table, COLUMNS, &copy.column)
                    .zip(self.column(&table, COLUMNS, &copy.of)),
            );
        }
        Some(LookupTable {
            key: key?,
            label: label?,
            copies: copies.into_iter().collect::<Option<_>>()?,
            table,
        })
    }

    fn status(&mut self, given: &ColumnMap, column: &Column) -> Option<Status> {
        let is_flag = column.holds(Kind::Boolean)
            || column.holds(Kind::Integer)
            || !self.database.is_mapped();
        let values = match &given.active_values {
            Some(values) => values.clone(),
            None if is_flag => return Some(Status::Flag),
            None if column.kind == Kind::Time => vec![None],
            None => {
                let message = format!(
                    "“{}” is no boolean, so name the values that mean active.",
                    column.name
                );
                self.misfits
                    .push(Misfit::new("WRONG_TYPE", COLUMNS, message));
                return None;
            }
        };
        let inactive = inactive_cell(column, &values, given.inactive_value.as_deref());
        if inactive.is_none() && self.database.may_edit() {
            let message = format!(
                "Name the value that is written to “{}” to deactivate a Labor.",
                column.name
            );
            self.misfits
                .push(Misfit::new("NO_INACTIVE_VALUE", COLUMNS, message));
        }
        let active = Box::new(allowed(column.clone(), &values));
        Some(Status::Values {
            active,
            inactive: inactive.unwrap_or(Cell::Text(None)),
        })
    }
}

/// The value that was given, or the one that goes without saying.
fn inactive_cell(column: &Column, active: &[Option<String>], given: Option<&str>) -> Option<Cell> {
    const OPPOSITES: [(&str, &str); 6] = [
        ("1", "0"),
        ("true", "false"),
        ("Y", "N"),
        ("y", "n"),
        ("T", "F"),
        ("Yes", "No"),
    ];
    let is_date_of_leaving =
        column.kind == Kind::Time || active == [None] && column.kind != Kind::Boolean;
    let is_now =
        |text: &str| ["now", "now()", "current_timestamp"].contains(&text.to_lowercase().as_str());
    let text = |text: &str| Some(Cell::Text(Some(text.to_owned())));
    match (given, active.iter().flatten().next()) {
        (given, _) if is_date_of_leaving && given.is_none_or(is_now) => Some(Cell::Now),
        (Some(given), _) => text(given),
        (None, None) => text("true"),
        (None, Some(first)) => OPPOSITES.iter().find_map(|(on, off)| match first.as_str() {
            first if first == *on => text(off),
            first if first == *off => text(on),
            _ => None,
        }),
    }
}

fn allowed(column: Column, values: &[Option<String>]) -> Allowed {
    let mut folded = Vec::new();
    for value in values {
        let value = value
            .as_deref()
            .unwrap_or_default()
            .trim_matches(' ')
            .to_ascii_lowercase();
        // Each engine spells a boolean in its own way.
        let is = |words: [&str; 4], digit| {
            column.kind == Kind::Boolean && (value == digit || words.contains(&&*value))
        };
        match (is(Status::TRUE, "1"), is(Status::FALSE, "0")) {
            (true, _) => folded.extend(["true".to_owned(), "1".to_owned()]),
            (_, true) => folded.extend(["false".to_owned(), "0".to_owned()]),
            _ => folded.push(value),
        }
    }
    Allowed {
        column,
        folded,
        first: values.first().cloned().flatten(),
    }
}
