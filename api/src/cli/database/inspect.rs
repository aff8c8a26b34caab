use std::path::PathBuf;

use clap::{Args, builder::FalseyValueParser};
use rules::{Labor, LaborField, LaborTable, Notice, setup::databases::DatabaseFields};
use serde_json::{Value, json};

use super::{ConnectionFlags, Rights, map_file::MapFile};
use crate::{
    Result,
    access::Admin,
    actions::InspectionRequest,
    cli::Report,
    store::{Inspection, WorkSettings},
};

#[derive(Args)]
pub struct Inspect {
    /// A database that is here, or a new key for the file entities/KEY.sqlite
    #[arg(required_unless_present = "url")]
    key: Option<String>,
    #[command(flatten)]
    connection: ConnectionFlags,
    /// The table map. If there is no such file, the proposal is written to it
    #[arg(long, env = "LABORLINK_MAP", value_name = "FILE")]
    map: Option<PathBuf>,
    /// The table to propose a map for [default: the likeliest]
    #[arg(long, env = "LABORLINK_TABLE", value_name = "NAME")]
    table: Option<String>,
    /// That table's schema
    #[arg(
        long,
        env = "LABORLINK_SCHEMA",
        value_name = "NAME",
        requires = "table"
    )]
    schema: Option<String>,
    /// What the script allows [default: write]
    #[arg(long, env = "LABORLINK_RIGHTS", ignore_case = true)]
    rights: Option<Rights>,
    /// The database user that the script grants to [default: the URL's]
    #[arg(long, env = "LABORLINK_GRANT_TO", value_name = "NAME")]
    role: Option<String>,
    /// Print the owner's script, and nothing else
    #[arg(long, env = "LABORLINK_SCRIPT", value_parser = FalseyValueParser::new())]
    script: bool,
}

impl Inspect {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let mut map_file = match &self.map {
            Some(path) if path.exists() => Some(MapFile::read(path)?),
            _ => None,
        };
        let fields = match &map_file {
            Some(given) => given.fields(),
            None => self.fields_for_proposal(),
        };
        let mut found = self.inspect(admin, fields).await?;

        let mut lines = Vec::new();
        if map_file.is_none()
            && let Some(table) = found.map.clone()
            && !table.columns.is_empty()
        {
            let proposal = MapFile::new(table, self.work_settings(admin, &found));
            // Again, so that the script is for just what the file says.
            found = self.inspect(admin, proposal.fields()).await?;
            if let Some(path) = &self.map {
                proposal.write_new(path)?;
                lines.push(format!(
                    "The proposal is in {}. Correct it there, and inspect again.",
                    path.display()
                ));
            }
            map_file = Some(proposal);
        }

        if self.script && !found.script.is_empty() {
            return Ok(Report::plain(found.script));
        }
        Ok(report(lines, &found, map_file.as_ref()))
    }

    async fn inspect(&self, admin: &Admin, fields: DatabaseFields) -> Result<Inspection> {
        let request = InspectionRequest {
            key: self.key.as_ref().map(Into::into),
            url: self.connection.url.clone(),
            fields: DatabaseFields {
                rights: self.rights.map(|rights| Some(rights.into())),
                ..fields
            },
            role: self.role.clone(),
        };
        admin.inspect_database(request).await
    }

    /// A table with no columns has them proposed.
    fn fields_for_proposal(&self) -> DatabaseFields {
        let table = self.table.clone().map(|name| LaborTable {
            schema: self.schema.clone(),
            name,
            ..Default::default()
        });
        DatabaseFields {
            table: Some(table),
            ..Default::default()
        }
    }

    /// A database that is mapped already keeps its own.
    fn work_settings(&self, admin: &Admin, found: &Inspection) -> WorkSettings {
        if let Some(key) = &self.key
            && let Ok(database) = admin.database(&key.into())
            && database.is_mapped()
        {
            return rules::Database::clone(&database).into();
        }
        found.suggested.clone()
    }
}

fn report(mut lines: Vec<String>, found: &Inspection, map_file: Option<&MapFile>) -> Report {
    let problems: Vec<&Notice> = found.blocking.iter().chain(&found.advice).collect();
    let is_ready = found.blocking.is_empty();

    let sample = found.sample.iter().map(sample_line);
    let work = found.work.iter().map(|work| {
        let remark = if work.is_work { "" } else { " (not work)" };
        format!("  {}{remark}", work.name)
    });
    let script = found.script.lines().map(str::to_owned);
    let problem_lines = problems
        .iter()
        .map(|problem| format!("  {}", problem.message));
    lines.extend(found.recognised.clone());
    lines.extend(found.map.iter().flat_map(map_lines));
    lines.extend(section("Rows, as they are read", sample));
    lines.extend(section("Work", work));
    lines.extend(section("For the database's owner to run", script));
    lines.extend(section("Problems", problem_lines));
    if is_ready {
        lines.push(String::new());
        lines.push("It is ready to be used.".to_owned());
    }

    let json = json!({
        "proposal": map_file,
        "recognised": found.recognised,
        "problems": problems,
        "ready": is_ready,
        "script": found.script,
        "sample": found.sample.iter().map(sample_json).collect::<Vec<_>>(),
    });
    // Rights that are still missing are what the script is for. With no script, the map does not
    // fit.
    Report {
        refused: !is_ready && found.script.is_empty(),
        ..Report::new(lines, json)
    }
}

/// Nothing at all if the body is empty.
fn section(title: &str, body: impl Iterator<Item = String>) -> Vec<String> {
    let body: Vec<String> = body.collect();
    if body.is_empty() {
        return Vec::new();
    }
    let mut lines = vec![String::new(), format!("{title}:")];
    lines.extend(body);
    lines
}

fn map_lines(map: &LaborTable) -> Vec<String> {
    let mut lines = vec![match &map.schema {
        Some(schema) => format!("Table {schema}.{}:", map.name),
        None => format!("Table {}:", map.name),
    }];
    for column in &map.columns {
        let field = column.field.to_string();
        let lookup = match &column.lookup {
            Some(lookup) => format!(" → {}.{}", lookup.table, lookup.label),
            None => String::new(),
        };
        lines.push(format!("  {field:16} {}{lookup}", column.column));
    }
    for only in &map.only {
        let values = only
            .values
            .iter()
            .map(|value| value.as_deref().unwrap_or("NULL"));
        let values = Vec::from_iter(values).join(", ");
        lines.push(format!(
            "  Only rows whose {} is one of: {values}",
            only.column
        ));
    }
    lines
}

fn sample_line(labor: &Labor) -> String {
    let details: Vec<&str> = LaborField::DETAILS
        .iter()
        .filter_map(|field| labor.detail(*field))
        .collect();
    let id = labor.labor_id.as_str();
    let inactive = if labor.active { "" } else { " (inactive)" };
    format!(
        "  {:>6}  {id:12} {:24} {}{inactive}",
        labor.labor_pk,
        labor.name,
        details.join(" · ")
    )
}

fn sample_json(labor: &Labor) -> Value {
    let mut json = json!(Labor {
        spelling: Default::default(),
        ..labor.clone()
    });
    if let Some(fields) = json.as_object_mut() {
        fields.remove("database");
    }
    json
}
