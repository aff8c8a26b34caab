//! What a column of each of SQL Server's types holds.

use rules::CodePage;

use super::{
    super::{Column, Kind, Sequence},
    record::Record,
};

/// As `sys.columns` has it.
pub struct Type {
    pub name: String,
    /// -1 for `max`.
    pub bytes: i64,
    pub precision: i64,
    pub scale: i64,
    pub code_page: i64,
}

impl Type {
    fn kind(&self) -> Kind {
        match &*self.name {
            "tinyint" | "smallint" | "int" | "bigint" => Kind::Integer,
            "decimal" | "numeric" if self.scale == 0 => Kind::Integer,
            "char" | "varchar" | "text" | "nchar" | "nvarchar" | "ntext" | "sysname" => Kind::Text,
            "bit" => Kind::Boolean,
            "uniqueidentifier" => Kind::Uuid,
            "date" | "smalldatetime" | "datetime" | "datetime2" | "datetimeoffset" => Kind::Time,
            _ => Kind::Other,
        }
    }

    /// In characters.
    fn length(&self) -> Option<usize> {
        let bytes = usize::try_from(self.bytes).ok()?;
        match &*self.name {
            "char" | "varchar" => Some(bytes),
            "nchar" | "nvarchar" | "sysname" => Some(bytes / 2),
            _ => None,
        }
    }

    fn declared(&self) -> String {
        let name = &self.name;
        match (&**name, self.length()) {
            ("decimal" | "numeric", _) => format!("{name}({},{})", self.precision, self.scale),
            (_, Some(length)) => format!("{name}({length})"),
            ("varchar" | "nvarchar", None) => format!("{name}(max)"),
            _ => name.clone(),
        }
    }

    /// A column that may be NULL, has no default and no index, and that the login may not use.
    pub fn column(&self, name: String) -> Column {
        let kind = self.kind();
        let is_unicode = !["char", "varchar", "text"].contains(&&*self.name);
        let code_page = u16::try_from(self.code_page).ok().filter(|_| !is_unicode);
        Column {
            name,
            kind,
            declared: self.declared(),
            cast: (kind != Kind::Text).then(|| self.declared()),
            length: self.length(),
            code_page: code_page.and_then(CodePage::numbered),
            not_null: false,
            has_default: false,
            is_computed: false,
            in_primary_key: false,
            is_indexed: false,
            unique_indexes: Vec::new(),
            refers_to: None,
            sequence: None,
            may_read: false,
            may_insert: false,
            may_update: false,
        }
    }
}

/// From a row of [`super::statements::catalog::columns`], after its two IDs.
pub fn read(mut record: Record) -> Column {
    let name = record.text();
    let of_type = Type {
        name: record.text(),
        bytes: record.number(),
        precision: record.number(),
        scale: record.number(),
        code_page: record.number(),
    };
    let is_nullable = record.flag();
    let is_identity = record.flag();
    let is_computed = record.flag();
    let is_generated = record.flag();
    let has_default = record.flag();
    // Only a table's owner can write an identity, and no one a rowversion.
    let fills_itself = is_identity || is_computed || is_generated || of_type.name == "timestamp";
    Column {
        not_null: !is_nullable,
        has_default: has_default || fills_itself,
        is_computed: fills_itself,
        sequence: is_identity.then(|| Sequence {
            name: "IDENTITY".to_owned(),
            may_draw: true,
        }),
        may_read: record.flag(),
        may_insert: record.flag(),
        may_update: record.flag(),
        ..of_type.column(name)
    }
}
