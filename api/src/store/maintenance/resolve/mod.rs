//! Holds a table map to the catalog.

mod values;

use rules::{
    Database, LaborField, LaborTable,
    model::table_map::{ColumnMap, Lookup},
};

use super::{
    engine::{
        AllowedValues, Cause, Cell, Column, EngineResult, Fault, Kind, Layout, LookupTable,
        MappedField, Reads, Status, Table, TableName,
    },
    mismatch::Mismatch,
    template,
};
use values::{allowed, inactive_cell};

pub struct Resolved {
    pub table: Option<Table>,
    /// None if the labors cannot be read. What is wrong only for writing leaves one.
    pub layout: Option<Layout>,
    pub mismatches: Vec<Mismatch>,
}

const COLUMNS: &str = "input.table.columns";

pub fn table_name(map: &LaborTable) -> TableName {
    TableName::new(map.schema.as_deref(), &map.name)
}

pub async fn layout(db: &dyn Reads, database: &Database) -> EngineResult<Layout> {
    let resolved = resolve(db, database).await?;
    let sentences: Vec<String> = resolved
        .mismatches
        .into_iter()
        .map(|mismatch| mismatch.message)
        .collect();
    resolved
        .layout
        .ok_or_else(|| Fault::new(Cause::Unusable, sentences.join(" ")))
}

pub async fn resolve(db: &dyn Reads, database: &Database) -> EngineResult<Resolved> {
    let map = database.map();
    let name = table_name(&map);
    let Some(mut table) = db.find_table(&name).await? else {
        let message = format!("There is no table “{name}”.");
        let mismatch = Mismatch::new("MISSING_TABLE", "input.table.name", message);
        return Ok(Resolved {
            table: None,
            layout: None,
            mismatches: vec![mismatch],
        });
    };
    if !database.is_mapped() {
        table.name.schema = None;
    }

    let lookups: Vec<TableName> = map
        .columns
        .iter()
        .filter_map(|column| column.lookup.as_ref())
        .map(|lookup| table.name.beside(&lookup.table))
        .collect();
    let mut resolver = Resolver {
        database,
        table: &table,
        lookups: db.describe(&lookups).await?,
        mismatches: Vec::new(),
    };
    let mut layout = resolver.layout(&map);
    let mut mismatches = resolver.mismatches;
    if let Some(layout) = &mut layout {
        mismatches.extend(template::resolve(&map, layout));
    }
    Ok(Resolved {
        table: Some(table),
        layout,
        mismatches,
    })
}

struct Resolver<'a> {
    database: &'a Database,
    table: &'a Table,
    lookups: Vec<Table>,
    mismatches: Vec<Mismatch>,
}

impl Resolver<'_> {
    /// Goes on after the first fault, so that all are named at once.
    fn layout(&mut self, map: &LaborTable) -> Option<Layout> {
        let fields: Vec<Option<MappedField>> = map
            .columns
            .iter()
            .map(|column| self.mapped(column))
            .collect();
        let only = map.only.iter().map(|filter| {
            let column = self.column(self.table, "input.table.only", &filter.column)?;
            Some(allowed(column, &filter.values))
        });
        let only: Vec<Option<AllowedValues>> = only.collect();

        let mut fields: Vec<MappedField> = fields.into_iter().collect::<Option<_>>()?;
        let key_index = fields
            .iter()
            .position(|mapped| mapped.field == LaborField::Key)?;
        let key = fields.remove(key_index).column;
        let active = fields
            .iter()
            .find(|mapped| mapped.field == LaborField::Active);
        let status = match (map.column(LaborField::Active), active) {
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

    /// Notes what is wrong with the map's columns.
    fn report(&mut self, code: &'static str, message: String) {
        self.mismatches.push(Mismatch::new(code, COLUMNS, message));
    }

    fn column(&mut self, table: &Table, field: &'static str, name: &str) -> Option<Column> {
        let found = table.column(name).cloned();
        if found.is_none() {
            self.mismatches
                .push(Mismatch::no_column(field, table, name));
        }
        found
    }

    fn mapped(&mut self, given: &ColumnMap) -> Option<MappedField> {
        let column = self.column(self.table, COLUMNS, &given.column)?;
        if self.database.is_mapped()
            && let Some(kind) = lacking_type(given.field, &column)
        {
            let field = given.field;
            let Column { name, declared, .. } = &column;
            let message =
                format!("The column for {field} must be {kind}, and “{name}” is {declared}.");
            self.report("WRONG_TYPE", message);
            return None;
        }
        let lookup = match &given.lookup {
            Some(lookup) => Some(self.lookup(lookup)?),
            None => None,
        };
        Some(MappedField {
            field: given.field,
            column,
            lookup,
        })
    }

    fn lookup(&mut self, given: &Lookup) -> Option<LookupTable> {
        let name = self.table.name.beside(&given.table);
        let Some(table) = name.find(&self.lookups).cloned() else {
            let message = format!("There is no lookup table “{name}”.");
            self.report("MISSING_TABLE", message);
            return None;
        };
        let key = self.column(&table, COLUMNS, &given.key);
        let label = self.column(&table, COLUMNS, &given.label);
        let mut copies = Vec::new();
        for copy in &given.copies {
            let column = self.column(self.table, COLUMNS, &copy.column);
            let original = self.column(&table, COLUMNS, &copy.of);
            copies.push(column.zip(original));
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
                self.report("WRONG_TYPE", message);
                return None;
            }
        };
        let inactive = inactive_cell(column, &values, given.inactive_value.as_deref());
        if inactive.is_none() && self.database.may_edit() {
            let message = format!(
                "Name the value that is written to “{}” to deactivate a Labor.",
                column.name
            );
            self.report("NO_INACTIVE_VALUE", message);
        }
        let active = Box::new(allowed(column.clone(), &values));
        Some(Status::Values {
            active,
            inactive: inactive.unwrap_or(Cell::Text(None)),
        })
    }
}

/// The type that this field needs, in words, if the column is not of it.
fn lacking_type(field: LaborField, column: &Column) -> Option<&'static str> {
    let holds_text = column.holds(Kind::Text);
    let needs_text = field == LaborField::Email || LaborField::NAMES.contains(&field);
    match field {
        LaborField::Key | LaborField::MemberId if !column.holds(Kind::Integer) => {
            Some("an integer")
        }
        LaborField::UserGuid if !holds_text && !column.holds(Kind::Uuid) => Some("text or a uuid"),
        _ if needs_text && !holds_text => Some("text"),
        _ => None,
    }
}
