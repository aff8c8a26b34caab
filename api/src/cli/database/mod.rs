//! Connecting a maintenance system's database.

mod inspect;
mod map_file;

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use rules::{
    DatabaseKey, Draft, count,
    health::survey::survey,
    setup::{databases::DatabaseFields, retiring},
};
use serde_json::json;

use super::{
    Report,
    file::{self, ChangeFlags},
    report::plan_lines,
};
use crate::{
    Result,
    access::Admin,
    actions::{FIRST_DATABASE, Options},
    store::Check,
};
use map_file::MapFile;

#[derive(Subcommand)]
pub enum Database {
    /// Propose or check a table map, and print the script for the database's owner. Nothing is
    /// written there
    Inspect(inspect::Inspect),
    /// Add a database, and report what it holds
    Add(Add),
    /// Try each operation that its rights allow, in transactions that are rolled back
    Verify {
        /// The database
        key: String,
    },
    /// Remove a database with the links into it. Nothing in the database itself is touched
    Remove {
        /// The database
        key: String,
        #[command(flatten)]
        flags: ChangeFlags,
    },
    /// Give each of the system's own users a User, with the same GUID and Member ID
    AdoptUsers {
        /// The database
        key: String,
        #[command(flatten)]
        flags: ChangeFlags,
    },
}

#[derive(Args)]
struct ConnectionFlags {
    /// postgres://user:password@host/database, sqlserver://… or an ADO.NET connection string. In the
    /// variable, other users of the machine cannot see it
    #[arg(
        long,
        env = "LABORLINK_URL",
        value_name = "URL",
        hide_env_values = true
    )]
    url: Option<String>,
}

#[derive(Args)]
pub struct Add {
    /// What programs call it, such as cmms. With no URL it is the file entities/KEY.sqlite
    key: String,
    /// What people call it [default: the key]
    #[arg(long, env = "LABORLINK_NAME")]
    name: Option<String>,
    #[command(flatten)]
    connection: ConnectionFlags,
    /// The table map. Without one, LaborLink makes its own tables there
    #[arg(long, env = "LABORLINK_MAP", value_name = "FILE")]
    map: Option<PathBuf>,
    /// What LaborLink may do there
    #[arg(
        long,
        env = "LABORLINK_RIGHTS",
        ignore_case = true,
        default_value = "write"
    )]
    rights: Rights,
    /// What it is for
    #[arg(
        long,
        env = "LABORLINK_PURPOSE",
        ignore_case = true,
        default_value = "production"
    )]
    purpose: Purpose,
    #[command(flatten)]
    flags: ChangeFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rights {
    Read,
    Link,
    Write,
}

#[derive(Clone, Copy, ValueEnum)]
enum Purpose {
    Production,
    Test,
    Training,
}

impl From<Rights> for rules::Rights {
    fn from(rights: Rights) -> Self {
        match rights {
            Rights::Read => Self::Read,
            Rights::Link => Self::Link,
            Rights::Write => Self::Write,
        }
    }
}

impl From<Purpose> for rules::Purpose {
    fn from(purpose: Purpose) -> Self {
        match purpose {
            Purpose::Production => Self::Production,
            Purpose::Test => Self::Test,
            Purpose::Training => Self::Training,
        }
    }
}

impl Database {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        match self {
            Self::Inspect(inspect) => inspect.run(admin).await,
            Self::Add(add) => add.run(admin).await,
            Self::Verify { key } => verify(admin, &key.into()).await,
            Self::Remove { key, flags } => remove(admin, &key.into(), flags.options()).await,
            Self::AdoptUsers { key, flags } => {
                let options = flags.options();
                let dry_run = options.dry_run;
                let adopted = admin.adopt_users(options, &key.into()).await?;
                Ok(file::report(&adopted, dry_run))
            }
        }
    }
}

impl Add {
    async fn run(self, admin: &Admin) -> Result<Report> {
        let map = self.map.as_deref().map(MapFile::read).transpose()?;
        let fields = DatabaseFields {
            name: Some(Some(self.name.unwrap_or(self.key.clone()))),
            purpose: Some(Some(self.purpose.into())),
            rights: Some(Some(self.rights.into())),
            ..map.map(|map| map.fields()).unwrap_or_default()
        };
        let options = self.flags.options();
        let dry_run = options.dry_run;
        let added = admin
            .add_database(options, &self.key, fields, self.connection.url)
            .await?;

        let mut lines = plan_lines(&added.plan, dry_run);
        let mut found = None;
        if !dry_run {
            let (survey, _) = admin.ask(|draft| survey(draft, &added.answer)).await?;
            lines.push(format!(
                "It has {}, of which {} are active.",
                count(survey.labors, "labor"),
                survey.active
            ));
            found = Some(survey);
            if admin.is_unused_default(&FIRST_DATABASE.into()).await? {
                lines.push(format!(
                    "The database that this installation began with is empty. Remove it with: laborlink database remove {FIRST_DATABASE}"
                ));
            }
        }
        let json = json!({ "key": added.answer, "warnings": added.plan.warnings, "survey": found });
        Ok(Report::new(lines, json))
    }
}

async fn remove(admin: &Admin, key: &DatabaseKey, options: Options) -> Result<Report> {
    let dry_run = options.dry_run;
    let rule = |draft: &mut Draft| retiring::remove_database(draft, key);
    let plan = admin.change(options, rule).await?.plan;
    let json = json!({ "key": key, "warnings": plan.warnings, "dryRun": dry_run });
    Ok(Report::new(plan_lines(&plan, dry_run), json))
}

async fn verify(admin: &Admin, key: &DatabaseKey) -> Result<Report> {
    let checks = admin.verify_database(key).await?;
    let failed = checks
        .iter()
        .filter(|check| check.passed == Some(false))
        .count();
    let mut lines: Vec<String> = checks.iter().map(check_line).collect();
    lines.push(match failed {
        0 => "All that was tried works, and was rolled back.".to_owned(),
        _ => format!(
            "{} failed. Nothing was written.",
            count(failed, "operation")
        ),
    });
    Ok(Report {
        refused: failed > 0,
        ..Report::new(lines, json!({ "checks": checks }))
    })
}

fn check_line(check: &Check) -> String {
    let result = match check.passed {
        Some(true) => "ok",
        Some(false) => "FAILED",
        None => "not tried",
    };
    match &check.message {
        Some(why) => format!("{result:9}  {}: {why}", check.operation),
        None => format!("{result:9}  {}", check.operation),
    }
}
