//! With no server at hand, a change to any statement still shows, and can be held to the manual.

use std::{fmt::Write, time::Duration};

use rules::{EmailKey, LaborField, LaborId, Rights, WorkColumn};
use uuid::Uuid;

use super::{Statement, catalog, rows, rows::Locking, script, session, work, writes};
use crate::store::maintenance::engine::{
    AllowedValues, Cell, Column, Layout, LookupTable, MappedField, Move, RECEIPTS, ScriptNeeds,
    Status, Table, TableName, Wanted, WorkSource, sql_server::column::Type,
};

fn column(name: &str, type_name: &str) -> Column {
    let of_type = Type {
        name: type_name.to_owned(),
        bytes: 50,
        precision: 10,
        scale: 2,
        code_page: 1252,
    };
    of_type.column(name.to_owned())
}

fn table(name: &str, columns: Vec<Column>) -> Table {
    Table {
        name: TableName::new(Some("dbo"), name),
        spelled: name.to_owned(),
        needs_no_schema: true,
        is_view: false,
        has_triggers: false,
        hides_rows: false,
        columns,
    }
}

fn layout(guid_type: &str) -> Layout {
    let field = |field, name, type_name| MappedField {
        field,
        column: column(name, type_name),
        lookup: None,
    };
    let craft = MappedField {
        lookup: Some(LookupTable {
            table: table("Craft", Vec::new()),
            key: column("ID", "varchar"),
            label: column("Name", "ntext"),
            copies: Vec::new(),
        }),
        ..field(LaborField::Craft, "CraftID", "varchar")
    };
    Layout {
        table: table("Labor", Vec::new()),
        is_own: false,
        key: column("PK", "int"),
        fields: vec![
            field(LaborField::LaborId, "ID", "char"),
            field(LaborField::Email, "e]mail", "nvarchar"),
            field(LaborField::UserGuid, "Guid", guid_type),
            field(LaborField::MemberId, "Member", "int"),
            craft,
        ],
        status: Status::Always,
        only: vec![AllowedValues {
            column: column("Type", "varchar"),
            folded: vec!["emp".to_owned()],
            first: None,
        }],
        template_key: Some(5),
        inherited: Vec::new(),
        constants: Vec::new(),
    }
}

fn source(table: Table, target: &Column) -> WorkSource {
    let column = table.columns[0].clone();
    WorkSource {
        name: WorkColumn {
            table: table.name.name.clone(),
            column: column.name.clone(),
            refers_to: String::new(),
        },
        is_loose: column.length.is_some(),
        table,
        column,
        target: target.clone(),
        scope: Vec::new(),
        copies: Vec::new(),
    }
}

/// By a foreign key.
fn orders(layout: &Layout) -> WorkSource {
    let key = Column {
        in_primary_key: true,
        ..column("PK", "int")
    };
    let columns = vec![column("Labor's PK", "int"), key];
    source(table("Orders", columns), &layout.key)
}

/// By the Labor ID, in a table with no key.
fn hours(layout: &Layout) -> WorkSource {
    let mut columns = vec![column("ID", "varchar")];
    columns
        .extend(["datetime", "money", "float", "image", "decimal"].map(|name| column(name, name)));
    columns.push(Column {
        is_computed: true,
        ..column("Version", "timestamp")
    });
    WorkSource {
        scope: vec![(column("Type", "varchar"), column("Type", "varchar"))],
        ..source(table("Hours", columns), &layout.fields[0].column)
    }
}

fn shown<'a>(statements: impl IntoIterator<Item = (&'a str, Statement)>) -> String {
    let mut shown = String::new();
    for (name, Statement { sql, parameters }) in statements {
        writeln!(shown, "-- {name}: {parameters:?}\n{sql}\n").unwrap();
    }
    shown
}

#[test]
fn reading() {
    let with_text = layout("varchar");
    let layout = layout("uniqueidentifier");
    let id = LaborId::from("A'1".to_owned());
    let email = EmailKey::new("Ada@example.com").unwrap();
    let labors = |wanted| rows::labors(&layout, wanted, Locking::None).unwrap();
    let locked = rows::labors(&layout, Wanted::Keys(&[1, 2]), Locking::ForUpdate);
    let by_text = rows::labors(&with_text, Wanted::Guid(Uuid::nil()), Locking::None);
    let ids = [&layout.fields[0].column];
    let hours = hours(&layout);
    let statements = shown([
        ("all", labors(Wanted::All)),
        ("the first", labors(Wanted::First(20))),
        ("by key", labors(Wanted::Keys(&[1, 2]))),
        ("by key, in a transaction", locked.unwrap()),
        ("by ID", labors(Wanted::Id(&id))),
        ("by email", labors(Wanted::Email(&email))),
        ("by GUID", labors(Wanted::Guid(Uuid::nil()))),
        ("by a GUID that is text", by_text.unwrap()),
        ("by Member ID", labors(Wanted::Member(7))),
        ("the template", labors(Wanted::Template)),
        ("for a page", rows::listing(&layout, &ids, Some(&[1]))),
        ("new rows", rows::with_ids(&layout, ids[0], &[id.folded()])),
        (
            "distinct values",
            rows::distinct_values(&layout.table, &ids, 50),
        ),
        (
            "the highest",
            rows::highest(&layout.table, &layout.key, 100),
        ),
        (
            "other rows' IDs",
            rows::other_ids(&layout, Some(&id)).unwrap(),
        ),
        (
            "IDs in work",
            rows::ids_in_work(&hours.table, &hours.column, None),
        ),
    ]);
    insta::assert_snapshot!(statements);
}

#[test]
fn writing() {
    let layout = layout("uniqueidentifier");
    let receipts = layout.table.name.beside(RECEIPTS);
    let text = |text: &str| Cell::Text(Some(text.to_owned()));
    let cells = [
        ("varchar", text("O'Neil")),
        ("bit", text("true")),
        ("decimal", text("1.5")),
        ("varbinary", text("0x01")),
        ("uniqueidentifier", Cell::Text(None)),
        ("text", Cell::Template),
        ("datetime", Cell::Now),
        ("datetimeoffset", Cell::Now),
        ("bigint", Cell::Now),
        ("nvarchar", Cell::Now),
    ]
    .map(|(name, cell)| (column(name, name), cell));
    let row = Vec::from_iter(cells.iter().map(|(column, cell)| (column, cell.clone())));
    let timeout = Duration::from_secs(2);
    let statements = shown([
        (
            "on connecting",
            Statement::plain(session::settings(timeout)),
        ),
        ("after a pause", Statement::plain(session::PING)),
        ("begin", Statement::plain(session::BEGIN)),
        ("read a receipt", writes::receipt(&receipts, "c")),
        ("lock it", writes::lock_receipt("c")),
        ("add it", writes::add_receipt(&receipts, "c", "")),
        ("update", writes::update(&layout, 1, &row[..2].to_vec())),
        ("insert", writes::insert(&layout, &[row.clone(), row])),
        ("set the receipt", writes::set_receipt(&receipts, "c", "{}")),
        ("commit", Statement::plain(session::COMMIT)),
        ("roll back", Statement::plain(session::ROLLBACK)),
    ]);
    insta::assert_snapshot!(statements);
}

#[test]
fn moving_work() {
    let layout = layout("uniqueidentifier");
    let orders = orders(&layout);
    let hours = hours(&layout);
    let moved = |source, copies| Move {
        source,
        from: 1,
        to: 2,
        rows: &[],
        copies,
    };
    let as_it_was = vec![(&hours.column, Cell::Text(Some("a1 ".to_owned())))];
    let statements = shown([
        ("count", work::counts(&layout, &orders, Some(&[1, 2]))),
        ("list", work::rows(&layout, &orders, None)),
        (
            "move",
            work::move_rows(
                &layout,
                &moved(&orders, Vec::new()),
                &["'1',", "'2',"],
                None,
            ),
        ),
        ("list, with no key", work::rows(&layout, &hours, Some(&[1]))),
        (
            "move two of those that are alike",
            work::move_rows(&layout, &moved(&hours, as_it_was), &["…"], Some(2)),
        ),
    ]);
    insta::assert_snapshot!(statements);
}

#[test]
fn reading_the_catalog() {
    let labor = TableName::new(Some("dbo"), "Labor");
    let statements = shown([
        ("the user", catalog::user()),
        ("all columns", catalog::all_columns()),
        ("tables", catalog::tables(&["Labor"])),
        ("columns", catalog::columns(&[(1, &labor)])),
        ("indexes", catalog::indexes(&[1])),
        ("targets", catalog::targets(&[1])),
        ("references", catalog::references(&labor)),
        ("row-level security", catalog::filtered_tables()),
    ]);
    insta::assert_snapshot!(statements);
}

#[test]
fn the_script_for_another_user() {
    let layout = layout("uniqueidentifier");
    let needs = ScriptNeeds {
        layout: &layout,
        work: &[orders(&layout), hours(&layout)],
        rights: Rights::Write,
        updated: &Vec::from_iter(layout.fields.iter().map(|mapped| &mapped.column)),
        role: "labor]link",
    };
    insta::assert_snapshot!(script::write(&needs, "Plant", "inspector"));
}
