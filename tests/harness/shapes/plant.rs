//! A site together with a maintenance system's database.

use super::{SCHEMA, Shape};
use crate::harness::{Backend, Site, Value, json, sql_server::in_tsql};

/// A maintenance system, which is the database `cmms` of a site.
pub struct Plant {
    pub site: Site,
    pub shape: Shape,
    /// What LaborLink connects with. None for the file.
    pub url: Option<String>,
}

impl std::ops::Deref for Plant {
    type Target = Site;

    fn deref(&self) -> &Site {
        &self.site
    }
}

impl Plant {
    /// The database, which LaborLink has not seen.
    pub async fn unconnected(backend: Backend, shape: Shape) -> Self {
        let plant = Self::empty(backend, shape).await;
        if shape != Shape::Own {
            plant.run_sql(&shape.sql(backend)).await;
        }
        plant
    }

    /// The same, before it has any table.
    pub async fn empty(backend: Backend, shape: Shape) -> Self {
        let site = Site::start(backend).await;
        let mut url = None;
        if backend == Backend::Postgres {
            let owners = site.places.create_postgres("cmms").await;
            url = Some(if shape == Shape::Own {
                owners
            } else {
                site.places.create_role("cmms").await
            });
            site.sql("cmms", &format!("CREATE SCHEMA \"{SCHEMA}\""))
                .await;
        }
        if backend == Backend::SqlServer {
            url = Some(site.places.create_sql_server().await);
        }
        Self { site, shape, url }
    }

    /// Connected, with a provider `sso` that gives it to everyone.
    pub async fn with_rights(backend: Backend, shape: Shape, rights: &str) -> Self {
        let plant = Self::unconnected(backend, shape).await;
        if shape == Shape::Own {
            plant
                .change("addDatabase", plant.adding(&json!({}), "WRITE"))
                .await;
            plant.run_sql(&shape.sql(backend)).await;
            plant
                .change(
                    "updateDatabase",
                    json!({ "key": "cmms", "input": { "rights": rights } }),
                )
                .await;
            plant.add_sso().await;
        } else {
            plant.connect(&shape.settings(), rights).await;
        }
        plant
    }

    pub async fn start(backend: Backend, shape: Shape) -> Self {
        Self::with_rights(backend, shape, "WRITE").await
    }

    /// As an administrator would: has the owner run the script, and adds the database and the
    /// provider.
    pub async fn connect(&self, settings: &Value, rights: &str) -> Value {
        self.sql(
            "cmms",
            self.inspect(settings, rights).await["script"]
                .as_str()
                .unwrap(),
        )
        .await;
        let added = self
            .change("addDatabase", self.adding(settings, rights))
            .await;
        self.add_sso().await;
        added
    }

    async fn add_sso(&self) {
        self.add_provider("sso", json!({ "accessRules": [{ "database": "cmms" }] }))
            .await;
    }

    /// The map of these settings, in its schema.
    pub fn table(&self, settings: &Value) -> Value {
        let mut table = settings["table"].clone();
        if table.is_object() && table["schema"].is_null() && self.url.is_some() {
            table["schema"] = json!(SCHEMA);
        }
        table
    }

    /// The arguments of `addDatabase`.
    pub fn adding(&self, settings: &Value, rights: &str) -> Value {
        let mut input = settings.clone();
        for (name, value) in [("key", "cmms"), ("name", "CMMS"), ("rights", rights)] {
            input[name] = json!(value);
        }
        input["url"] = json!(self.url);
        input["table"] = self.table(settings);
        json!({ "input": input })
    }

    pub async fn inspect(&self, settings: &Value, rights: &str) -> Value {
        let mut work = settings.clone();
        work.as_object_mut().unwrap().remove("table");
        let url = self.url.clone().unwrap_or_default();
        let given = json!({
            "url": url,
            "database": "cmms",
            "table": self.table(settings),
            "rights": rights,
            "work": work
        });
        let lookup = "lookup { table key label copies { column of } }";
        let selection = format!(
            "{{ ready script recognised problems {{ code message }} sample {{ laborId name craft active }}
             proposal {{ schema name only {{ column values }}
                 columns {{ field column activeValues inactiveValue {lookup} }} }}
             suggested {{ workColumns notWork copiedColumns {{ beside column field }} }} }}"
        );
        self.ask("inspectDatabase", given, &selection).await
    }

    /// `@` stands before a table, for its schema, and `ON_SQLITE(…)` around what only that engine
    /// needs.
    fn in_dialect(&self, sql: &str) -> String {
        let mut pieces = sql.split("ON_SQLITE(");
        let start = pieces.next().unwrap().to_owned();
        let sql =
            pieces
                .map(|piece| piece.split_once(')').unwrap())
                .fold(start, |all, (only, rest)| {
                    format!("{all}{}{rest}", if self.url.is_none() { only } else { "" })
                });
        let in_schema = |sql: &str| sql.replace(" @", &format!(" \"{SCHEMA}\"."));
        match self.places.backend {
            Backend::Sqlite => sql.replace(" @", " ").replace("SERIAL", "INTEGER"),
            Backend::Postgres => in_schema(&sql),
            Backend::SqlServer => in_schema(&in_tsql(&sql)),
        }
    }

    /// As the database's owner.
    pub async fn run_sql(&self, sql: &str) {
        self.sql("cmms", &self.in_dialect(sql)).await;
    }

    /// Each row of a SELECT, as its values with `|` between them.
    pub async fn rows(&self, select: &str) -> Vec<String> {
        self.places.rows("cmms", &self.in_dialect(select)).await
    }

    /// Every value of its labors and its work.
    pub async fn contents(&self) -> [Vec<String>; 2] {
        let [labors, work] = self
            .shape
            .tables()
            .map(|table| format!("SELECT * FROM {table}"));
        let mut contents = [self.rows(&labors).await, self.rows(&work).await];
        contents.iter_mut().for_each(|rows| rows.sort());
        contents
    }

    /// The GraphQL id of the Labor with this key, from 1 to 4.
    pub async fn at(&self, key: u32) -> Value {
        self.labor_id("cmms", &self.shape.id(key)).await
    }

    pub async fn read(&self, id: &Value, selection: &str) -> Value {
        self.ask(
            "node",
            json!({ "id": id }),
            &format!("{{ ... on Labor {selection} }}"),
        )
        .await
    }

    pub async fn create(&self, mut input: Value) -> Result<Value, Value> {
        input["database"] = json!("cmms");
        self.try_change("createLabor", json!({ "input": input }))
            .await
    }
}
