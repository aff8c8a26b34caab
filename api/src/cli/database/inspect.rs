use std::path::PathBuf;

use clap::Args;
use rules::{Labor, LaborField, LaborTable, Notice, setup::databases::DatabaseFields};
use serde_json::json;

use super::{Place, Rights, map_file::MapFile};
use crate::{Result, access::Admin, actions::Inspecting, cli::Report, store::Inspection};

#[derive(Args)]
pub struct Inspect {
    /// A database that is here, or a new key for the file entities/KEY.sqlite
    #[arg(required_unless_present = "url")]
    key: Option<String>,
    #[command(flatten)]
    place: Place,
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
    #[arg(long, env = "LABORLINK_SCRIPT", value_parser = clap::builder::FalseyValueParser::new())]
    script: bool,
}

impl Inspect {
    async fn look(&self, admin: &Admin, fields: DatabaseFields) -> Result<Inspection> {
        let fields = DatabaseFields {
            rights: self.rights.map(|rights| Some(rights.into())),
            ..fields
        };
        let (key, url) = (self.key.as_ref().map(Into::into), self.place.url.clone());
        admin
            .inspect_database(Inspecting {
                key,
                url,
                fields,
                role: self.role.clone(),
            })
            .await
    }

    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let named = self.table.clone().map(|name| LaborTable {
            schema: self.schema.clone(),
            name,
            ..Default::default()
        });
        let given = self
            .map
            .as_deref()
            .filter(|path| path.exists())
            .map(MapFile::read)
            .transpose()?;
        let fields = given.as_ref().map_or(
            DatabaseFields {
                table: Some(named),
                ..Default::default()
            },
            MapFile::fields,
        );
        let (mut found, mut lines) = (self.look(admin, fields).await?, Vec::new());
        let is_here = self
            .key
            .as_ref()
            .is_some_and(|key| admin.database(&key.into()).is_ok_and(|own| own.is_mapped()));
        let mut file = given;
        if let (None, Some(table)) = (
            &file,
            found.map.clone().filter(|table| !table.columns.is_empty()),
        ) {
            let own = self
                .key
                .as_ref()
                .and_then(|key| admin.database(&key.into()).ok())
                .filter(|_| is_here);
            let proposal = MapFile::new(table, own.map_or(found.suggested.clone(), Into::into));
            // Again, so that the script is for just what the file says.
            found = self.look(admin, proposal.fields()).await?;
            if let Some(path) = &self.map {
                proposal.write_new(path)?;
                lines.push(format!(
                    "The proposal is in {}. Correct it there, and inspect again.",
                    path.display()
                ));
            }
            file = Some(proposal);
        }
        let problems: Vec<&Notice> = found.blocking.iter().chain(&found.advice).collect();
        if self.script && !found.script.is_empty() {
            return Ok(Report::plain(found.script));
        }
        lines.extend(found.map.iter().flat_map(map_lines));
        lines.extend(sample_lines(&found.sample));
        let work = found.work.iter().map(|work| {
            format!(
                "  {}{}",
                work.name,
                if work.is_work { "" } else { " (not work)" }
            )
        });
        lines.extend(section("Work", work.collect()));
        lines.extend(section(
            "For the database's owner to run",
            found.script.lines().map(str::to_owned).collect(),
        ));
        lines.extend(section(
            "Problems",
            problems
                .iter()
                .map(|problem| format!("  {}", problem.message))
                .collect(),
        ));
        let is_ready = found.blocking.is_empty();
        lines.extend(
            is_ready
                .then(|| [String::new(), "It is ready to be used.".to_owned()])
                .into_iter()
                .flatten(),
        );
        let json = json!({
            "proposal": file,
            "problems": problems,
            "ready": is_ready,
            "script": found.script,
            "sample": found.sample.iter().map(sample_json).collect::<Vec<_>>(),
        });
        // Rights that are still missing are what the script is for. With no script, the map does not fit.
        Ok(Report {
            refused: !is_ready && found.script.is_empty(),
            ..Report::new(lines, json)
        })
    }
}

fn section(title: &str, lines: Vec<String>) -> Vec<String> {
    let head = [String::new(), format!("{title}:")]
        .into_iter()
        .filter(|_| !lines.is_empty());
    head.chain(lines.clone()).collect()
}

fn map_lines(map: &LaborTable) -> Vec<String> {
    let schema = map
        .schema
        .as_ref()
        .map(|schema| format!("{schema}."))
        .unwrap_or_default();
    let columns = map.columns.iter().map(|column| {
        let lookup = column
            .lookup
            .as_ref()
            .map(|lookup| format!(" → {}.{}", lookup.table, lookup.label));
        format!(
            "  {:16} {}{}",
            column.field.to_string(),
            column.column,
            lookup.unwrap_or_default()
        )
    });
    [format!("Table {schema}{}:", map.name)]
        .into_iter()
        .chain(columns)
        .collect()
}

fn sample_lines(sample: &[Labor]) -> Vec<String> {
    let line = |labor: &Labor| {
        let details: Vec<&str> = LaborField::DETAILS
            .iter()
            .filter_map(|field| labor.detail(*field))
            .collect();
        let (id, inactive) = (
            labor.labor_id.as_str(),
            if labor.active { "" } else { " (inactive)" },
        );
        format!(
            "  {:>6}  {id:12} {:24} {}{inactive}",
            labor.labor_pk,
            labor.name,
            details.join(" · ")
        )
    };
    section("Rows, as they are read", sample.iter().map(line).collect())
}

fn sample_json(labor: &Labor) -> serde_json::Value {
    let mut fields = json!(Labor {
        spelling: Default::default(),
        ..labor.clone()
    });
    fields
        .as_object_mut()
        .map(|fields| fields.remove("database"));
    fields
}
