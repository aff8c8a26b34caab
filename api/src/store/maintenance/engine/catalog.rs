//! What a database says of its own tables.

use std::fmt;

use rules::CodePage;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TableName {
    pub schema: Option<String>,
    pub name: String,
}

impl TableName {
    pub fn new(schema: Option<&str>, name: &str) -> Self {
        Self {
            schema: schema.map(str::to_owned),
            name: name.to_owned(),
        }
    }

    /// Another table in the same schema.
    pub fn beside(&self, name: &str) -> Self {
        Self::new(self.schema.as_deref(), name)
    }

    /// Whether the table is in a schema that this name is looked for in.
    pub(super) fn reaches(&self, table: &Table) -> bool {
        match (&self.schema, &table.name.schema) {
            (Some(wanted), Some(actual)) => wanted.to_lowercase() == actual.to_lowercase(),
            (Some(wanted), None) => wanted == "main",
            (None, _) => table.needs_no_schema,
        }
    }

    /// The table that is meant: the one spelled just so, or else the only one in another case.
    pub fn find<'a>(&self, tables: &'a [Table]) -> Option<&'a Table> {
        let mut in_reach: Vec<&Table> = tables.iter().filter(|table| self.reaches(table)).collect();
        let has_exact_schema = |table: &&Table| table.name.schema == self.schema;
        if in_reach.iter().any(has_exact_schema) {
            in_reach.retain(has_exact_schema);
        }
        by_name(in_reach.into_iter(), &self.name, |table| &table.name.name)
    }
}

impl fmt::Display for TableName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.schema {
            Some(schema) => write!(f, "{schema}.{}", self.name),
            None => f.write_str(&self.name),
        }
    }
}

/// The only item with this name in any case, or else the one spelled just so.
fn by_name<'a, T>(
    items: impl Iterator<Item = &'a T>,
    wanted: &str,
    name: fn(&T) -> &String,
) -> Option<&'a T> {
    let alike: Vec<&T> = items
        .filter(|item| name(item).to_lowercase() == wanted.to_lowercase())
        .collect();
    match alike[..] {
        [only] => Some(only),
        _ => alike.into_iter().find(|item| name(item) == wanted),
    }
}

/// A table in the list of all.
#[derive(Clone, Debug)]
pub struct ListedTable {
    pub name: TableName,
    pub columns: Vec<String>,
}

impl ListedTable {
    /// From each column with its table, where those of one table come together.
    pub(super) fn from_columns(columns: impl Iterator<Item = (TableName, String)>) -> Vec<Self> {
        let mut tables = Vec::<Self>::new();
        for (name, column) in columns {
            match tables.last_mut() {
                Some(table) if table.name == name => table.columns.push(column),
                _ => tables.push(Self {
                    name,
                    columns: vec![column],
                }),
            }
        }
        tables
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub name: TableName,
    /// As the engine itself writes it. Plans for LaborLink's own table name work by this.
    pub spelled: String,
    pub needs_no_schema: bool,
    pub is_view: bool,
    /// Whether anything may store a row otherwise than it was given.
    pub has_triggers: bool,
    /// Whether a policy keeps some of its rows from LaborLink's role.
    pub hides_rows: bool,
    pub columns: Vec<Column>,
}

impl Table {
    pub fn column(&self, name: &str) -> Option<&Column> {
        by_name(self.columns.iter(), name, |column| &column.name)
    }

    /// The columns of each unique index that this one is in.
    pub fn unique_with<'a>(&'a self, column: &'a Column) -> impl Iterator<Item = Vec<&'a Column>> {
        let columns_of = |index| {
            self.columns
                .iter()
                .filter(|other| other.unique_indexes.contains(index))
                .collect()
        };
        column.unique_indexes.iter().map(columns_of)
    }

    pub fn is_unique(&self, column: &Column) -> bool {
        self.unique_with(column).any(|columns| columns.len() == 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Integer,
    Text,
    Boolean,
    Uuid,
    Time,
    /// It takes whatever it is given.
    Untyped,
    Other,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    pub kind: Kind,
    /// Its type, as it was declared.
    pub declared: String,
    /// The type that text must be converted to on its way in, if the engine needs telling.
    pub cast: Option<String>,
    /// In characters.
    pub length: Option<usize>,
    /// None if it holds every letter.
    pub code_page: Option<CodePage>,
    pub not_null: bool,
    pub has_default: bool,
    /// It cannot be written.
    pub is_computed: bool,
    pub in_primary_key: bool,
    /// Whether an index starts with it.
    pub is_indexed: bool,
    pub unique_indexes: Vec<String>,
    /// What its foreign key points at.
    pub refers_to: Option<Target>,
    /// The sequence that its default draws on.
    pub sequence: Option<Sequence>,
    pub may_read: bool,
    pub may_insert: bool,
    pub may_update: bool,
}

impl Column {
    pub fn holds(&self, kind: Kind) -> bool {
        self.kind == kind || self.kind == Kind::Untyped
    }
}

/// The column that a foreign key points at.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub table: TableName,
    pub column: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sequence {
    /// As the engine writes it.
    pub name: String,
    /// Whether LaborLink's role may draw on it.
    pub may_draw: bool,
}

/// One column of a foreign key.
#[derive(Clone, Debug)]
pub struct Reference {
    /// The same for the columns of one key, within their table.
    pub key: String,
    pub table: TableName,
    pub column: String,
    /// The column that it points at.
    pub target: String,
}
