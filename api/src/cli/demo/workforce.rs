//! The plant's labors, and their work orders.

use std::path::Path;

use sea_orm::{ConnectOptions, ConnectionTrait, Database, DatabaseConnection};

use super::cast::{self, Character};
use crate::Result;

const GIVEN: [&str; 23] = [
    "Amara", "Ben", "Carmen", "Dmitri", "Elena", "Farid", "Grace", "Hiro", "Inés", "Jonas",
    "Keisha", "Luca", "Mei", "Nikolai", "Olivia", "Pavel", "Quinn", "Rafael", "Siobhán", "Tariq",
    "Uma", "Viktor", "Yusuf",
];
const FAMILY: [&str; 19] = [
    "Abbott",
    "Banerjee",
    "Castillo",
    "Duarte",
    "Eriksen",
    "Fontaine",
    "Gallagher",
    "Hoang",
    "Ibrahim",
    "Jensen",
    "Kowalski",
    "Larsson",
    "Mbeki",
    "Novák",
    "O'Neil",
    "Petrov",
    "Rossi",
    "Sato",
    "Thornton",
];
const TRADES: [(&str, &str); 7] = [
    ("Electrician", "Electrical"),
    ("Millwright", "Mechanical"),
    ("Instrument technician", "Instrumentation"),
    ("Pipefitter", "Mechanical"),
    ("Welder", "Fabrication"),
    ("Planner", "Planning"),
    ("HVAC technician", "Facilities"),
];
const SHOPS: [&str; 4] = ["Paper machine 1", "Pulp mill", "Power house", "Wood yard"];

pub struct Worker {
    pub labor_id: String,
    pub name: String,
    pub email: Option<String>,
    pub trade: (&'static str, &'static str),
    pub shop: &'static str,
}

impl Worker {
    fn new(number: usize, name: &str, email: Option<String>) -> Self {
        let (trade, shop) = (
            TRADES[number * 5 % TRADES.len()],
            SHOPS[number / 3 % SHOPS.len()],
        );
        Self {
            labor_id: format!("{number:05}"),
            name: name.to_owned(),
            email,
            trade,
            shop,
        }
    }
}

/// As the HR system would send it.
pub fn spreadsheet<'a>(workers: impl Iterator<Item = &'a Worker>) -> String {
    let row = |Worker {
                   labor_id,
                   name,
                   email,
                   trade,
                   shop,
               }: &Worker| {
        [
            Some(labor_id.as_str()),
            Some(name),
            email.as_deref(),
            Some(trade.0),
            Some(trade.1),
            Some(shop),
        ]
        .map(|cell| cell.map(str::to_owned))
    };
    sheets::to_csv(
        [
            "labor_id",
            "name",
            "email",
            "job_title",
            "craft",
            "repair_center",
        ],
        workers.map(row),
    )
}

/// The cast's labors.
pub fn known() -> Vec<Worker> {
    let with_email = |number, who: Character| Worker::new(number, who.0, Some(who.email()));
    vec![
        with_email(417, cast::PRE_CREATED),
        with_email(418, cast::RETURNING),
        with_email(502, cast::MOVING),
        with_email(433, cast::AMBIGUOUS),
        Worker::new(561, "Christine Berg", Some(cast::AMBIGUOUS.email())),
        with_email(440, cast::REHIRE),
        Worker::new(503, cast::NO_MAILBOX.0, None),
        Worker::new(451, cast::DUPLICATED.0, Some(cast::DUPLICATED.old_email())),
    ]
}

/// Everyone else. The two lists of names have no common factor in their lengths, so no name repeats.
pub fn crowd() -> Vec<Worker> {
    let worker = |index: usize| {
        let name = format!(
            "{} {}",
            GIVEN[index * 7 % GIVEN.len()],
            FAMILY[index * 3 % FAMILY.len()]
        );
        Worker::new(
            101 + index,
            &name,
            (index % 11 != 10).then(|| Character(&name).email()),
        )
    };
    (0..260).map(worker).collect()
}

/// Stands in for a maintenance system, which writes by plain SQL.
pub async fn connect(database: &Path) -> Result<DatabaseConnection> {
    let (mut options, file) = (ConnectOptions::new("sqlite:unnamed"), database.to_owned());
    options
        .sqlx_logging(false)
        .max_connections(1)
        .idle_timeout(None)
        .max_lifetime(None);
    options.map_sqlx_sqlite_opts(move |sqlite| sqlite.filename(&file).create_if_missing(true));
    Ok(Database::connect(options).await?)
}

pub async fn run_sql(database: &Path, sql: &str) -> Result {
    let db = connect(database).await?;
    db.execute_unprepared(sql).await?;
    Ok(db.close().await?)
}

pub async fn book_work(database: &Path) -> Result {
    run_sql(
        database,
        "CREATE TABLE work_order (id INTEGER PRIMARY KEY, title TEXT, assigned_to INTEGER REFERENCES labor);
         CREATE TABLE time_entry (id INTEGER PRIMARY KEY, hours REAL, labor_pk INTEGER REFERENCES labor);
         WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40)
         INSERT INTO work_order (title, assigned_to)
         SELECT 'Inspection round ' || i, labor_pk FROM labor, n
         WHERE i <= CASE WHEN labor_id GLOB '0*' THEN 4 + labor_pk * 7 % 31 ELSE 3 END AND labor_id <> '00417';
         INSERT INTO time_entry (hours, labor_pk) SELECT 1 + id % 4, assigned_to FROM work_order WHERE id % 3 > 0;",
    )
    .await
}
