//! The plant's labors, and their work orders.

use std::path::Path;

use sea_orm::{ConnectOptions, ConnectionTrait, Database, DatabaseConnection};

use super::people::{self, DemoPerson};
use crate::Result;

const GIVEN_NAMES: [&str; 23] = [
    "Amara", "Ben", "Carmen", "Dmitri", "Elena", "Farid", "Grace", "Hiro", "Inés", "Jonas",
    "Keisha", "Luca", "Mei", "Nikolai", "Olivia", "Pavel", "Quinn", "Rafael", "Siobhán", "Tariq",
    "Uma", "Viktor", "Yusuf",
];
const FAMILY_NAMES: [&str; 19] = [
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
const TRADES: [Trade; 7] = [
    Trade::new("Electrician", "Electrical"),
    Trade::new("Millwright", "Mechanical"),
    Trade::new("Instrument technician", "Instrumentation"),
    Trade::new("Pipefitter", "Mechanical"),
    Trade::new("Welder", "Fabrication"),
    Trade::new("Planner", "Planning"),
    Trade::new("HVAC technician", "Facilities"),
];
const REPAIR_CENTERS: [&str; 4] = ["Paper machine 1", "Pulp mill", "Power house", "Wood yard"];

#[derive(Clone, Copy)]
struct Trade {
    job_title: &'static str,
    craft: &'static str,
}

impl Trade {
    const fn new(job_title: &'static str, craft: &'static str) -> Self {
        Self { job_title, craft }
    }
}

pub struct DemoLabor {
    labor_id: String,
    pub name: String,
    pub email: Option<String>,
    trade: Trade,
    repair_center: &'static str,
}

impl DemoLabor {
    const COLUMNS: [&str; 6] = [
        "labor_id",
        "name",
        "email",
        "job_title",
        "craft",
        "repair_center",
    ];

    fn new(number: usize, name: &str, email: Option<String>) -> Self {
        Self {
            labor_id: format!("{number:05}"),
            name: name.to_owned(),
            email,
            trade: TRADES[number * 5 % TRADES.len()],
            repair_center: REPAIR_CENTERS[number / 3 % REPAIR_CENTERS.len()],
        }
    }

    fn row(&self) -> [Option<String>; 6] {
        [
            Some(self.labor_id.clone()),
            Some(self.name.clone()),
            self.email.clone(),
            Some(self.trade.job_title.to_owned()),
            Some(self.trade.craft.to_owned()),
            Some(self.repair_center.to_owned()),
        ]
    }
}

/// As the HR system would send it.
pub fn spreadsheet<'a>(labors: impl Iterator<Item = &'a DemoLabor>) -> String {
    sheets::to_csv(DemoLabor::COLUMNS, labors.map(DemoLabor::row))
}

/// The labors of the people who have a story.
pub fn featured() -> Vec<DemoLabor> {
    let with_email = |number, who: DemoPerson| DemoLabor::new(number, who.name, Some(who.email()));
    vec![
        with_email(417, people::PRE_CREATED),
        with_email(418, people::RETURNING),
        with_email(502, people::MOVING),
        with_email(433, people::AMBIGUOUS),
        DemoLabor::new(561, "Christine Berg", Some(people::AMBIGUOUS.email())),
        with_email(440, people::REHIRE),
        DemoLabor::new(503, people::NO_MAILBOX.name, None),
        DemoLabor::new(
            451,
            people::DUPLICATED.name,
            Some(people::DUPLICATED.old_email()),
        ),
    ]
}

/// The dirt that years leave: nicknames, an old domain, a shared mailbox, and people entered twice.
pub fn untidy() -> Vec<DemoLabor> {
    let shared = || Some(people::SHARED_MAILBOX.to_owned());
    let at_former_domain = format!("{}@{}", people::OLD_DOMAIN.hint(), people::FORMER_DOMAIN);
    let mut labors = vec![
        DemoLabor::new(610, "Robert Miller", None),
        DemoLabor::new(611, "Margaret Sandoval", None),
        DemoLabor::new(612, people::OLD_DOMAIN.name, Some(at_former_domain)),
        DemoLabor::new(613, "Otis Crane", shared()),
        DemoLabor::new(614, "Wanda Pruitt", shared()),
        DemoLabor::new(615, "William Achterberg", None),
        DemoLabor::new(
            687,
            "Achterberg, Bill (nights)",
            Some(DemoPerson::named("Bill Achterberg").email()),
        ),
        DemoLabor::new(
            616,
            "Katarzyna Wiśniewska",
            Some(DemoPerson::named("Katarzyna Wiśniewska").email()),
        ),
        DemoLabor::new(692, "Katarzyna Wisnewska", None),
        DemoLabor::new(617, "Mario Bellini", None),
        DemoLabor::new(618, "Maria Bellini", None),
    ];
    let likely = people::LIKELY.iter().zip(620..);
    labors.extend(likely.map(|((_, on_file), number)| DemoLabor::new(number, on_file, None)));
    labors
}

/// Everyone else. The two lists of names have no common factor in their lengths, so no name
/// repeats.
pub fn others() -> Vec<DemoLabor> {
    let labor = |index: usize| {
        let given = GIVEN_NAMES[index * 7 % GIVEN_NAMES.len()];
        let family = FAMILY_NAMES[index * 3 % FAMILY_NAMES.len()];
        let name = format!("{given} {family}");
        let has_email = index % 11 != 10;
        let email = has_email.then(|| DemoPerson::named(&name).email());
        DemoLabor::new(101 + index, &name, email)
    };
    (0..260).map(labor).collect()
}

/// Stands in for a maintenance system, which writes by plain SQL.
pub async fn connect(database: &Path) -> Result<DatabaseConnection> {
    let file = database.to_owned();
    let mut options = ConnectOptions::new("sqlite:unnamed");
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
        "CREATE TABLE work_order (id INTEGER PRIMARY KEY, title TEXT, \
             assigned_to INTEGER REFERENCES labor);
         CREATE TABLE time_entry (id INTEGER PRIMARY KEY, hours REAL, \
             labor_pk INTEGER REFERENCES labor);
         WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40)
         INSERT INTO work_order (title, assigned_to)
         SELECT 'Inspection round ' || i, labor_pk FROM labor, n
         WHERE i <= CASE WHEN labor_id GLOB '0*' THEN 4 + labor_pk * 7 % 31 ELSE 3 END \
             AND labor_id <> '00417';
         INSERT INTO time_entry (hours, labor_pk) \
             SELECT 1 + id % 4, assigned_to FROM work_order WHERE id % 3 > 0;",
    )
    .await
}
