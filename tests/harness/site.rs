//! An installation: a data folder, its databases, a server, and an administrator's token.

use std::{
    ffi::OsStr,
    ops::Deref,
    path::PathBuf,
    sync::{Mutex, OnceLock},
};

use practice_provider::PracticeProvider;
use tempfile::TempDir;
use tokio::process::Command;

use super::{Client, Server, Value, json};

#[derive(Clone, Copy, PartialEq)]
pub enum Backend {
    Sqlite,
    Postgres,
    /// For a maintenance system's database. The others are on SQLite.
    SqlServer,
}

/// It dereferences to the administrator's client.
pub struct Site {
    pub server: Server,
    pub admin: Client,
    pub provider: PracticeProvider,
    pub places: Places,
}

pub struct Places {
    pub backend: Backend,
    pub folder: TempDir,
    /// For every process that is started from now on. See [`Server::command_under`].
    pub limits: &'static [&'static str],
    /// The PostgreSQL databases that were made, by key. The registration database's is
    /// `registration`.
    pub(super) made: Mutex<Vec<(String, String)>>,
    /// The name of the database `cmms`, if that is on SQL Server.
    pub(super) on_sql_server: OnceLock<String>,
}

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("not JSON: {} {}", self.out, self.err))
    }
}

impl Deref for Site {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.admin
    }
}

impl Places {
    pub fn data_dir(&self) -> PathBuf {
        self.folder.path().join("data")
    }

    pub fn command(&self) -> Command {
        let mut command = Server::command_under(self.limits);
        command
            .current_dir(self.folder.path())
            .env("LABORLINK_DATA_DIR", self.data_dir());
        if let Some(url) = self.postgres_url("registration") {
            command.env("LABORLINK_DATABASE_URL", url);
        }
        command
    }

    pub async fn run(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Ran {
        let output = self.command().args(arguments).output().await.unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    pub async fn serve(&self, flags: &[&str]) -> Server {
        let mut command = self.command();
        command.arg("serve").args(flags);
        Server::start(command, self.folder.path()).await
    }
}

impl Site {
    pub async fn new() -> Self {
        Self::start(Backend::Sqlite).await
    }

    /// With the entity database `prod`, and nothing else.
    pub async fn start(backend: Backend) -> Self {
        let places = Places {
            backend,
            folder: TempDir::new().unwrap(),
            limits: &[],
            made: Mutex::default(),
            on_sql_server: OnceLock::new(),
        };
        if backend == Backend::Postgres {
            places.create_postgres("registration").await;
        }
        let token = places
            .run(["token", "create", "--name", "Tests", "--role", "admin"])
            .await;
        assert_eq!(token.code, 0, "{}", token.err);
        let server = places.serve(&[]).await;
        let admin = Client::new(&server.url).with_token(token.out.trim());
        let site = Self {
            server,
            admin,
            provider: PracticeProvider::start("Practice").await.unwrap(),
            places,
        };
        if backend == Backend::Postgres {
            site.add_database("prod", "Production", "PRODUCTION").await;
        }
        site
    }

    /// Kills the server, and starts another on the same data.
    pub async fn restart(&mut self, flags: &[&str]) {
        self.server.kill().await;
        self.server = self.places.serve(flags).await;
        self.admin = self.admin.at(&self.server.url);
    }

    /// The same, with these variables set.
    pub async fn restart_with(&mut self, variables: &[(&str, &str)]) {
        self.server.kill().await;
        let mut command = self.places.command();
        command.arg("serve").envs(variables.iter().copied());
        self.server = Server::start(command, self.places.folder.path()).await;
        self.admin = self.admin.at(&self.server.url);
    }

    /// The server and each command are ended if they take 500 MB of memory or a minute of the
    /// processor.
    pub async fn capped(mut self) -> Self {
        self.places.limits = &["-d 500000", "-t 60"];
        self.restart(&[]).await;
        self
    }

    pub async fn add_database(&self, key: &str, name: &str, purpose: &str) {
        let url = match self.places.backend {
            Backend::Sqlite | Backend::SqlServer => None,
            Backend::Postgres => Some(self.places.create_postgres(key).await),
        };
        self.change(
            "addDatabase",
            json!({ "input": { "key": key, "name": name, "purpose": purpose, "url": url } }),
        )
        .await;
    }

    pub async fn add_test_database(&self) {
        self.add_database("test", "Test", "TEST").await;
    }

    /// A sign-in then waits for `test`, and does not go without it.
    pub async fn make_test_indispensable(&self) {
        self.change(
            "updateDatabase",
            json!({ "key": "test", "input": { "purpose": "PRODUCTION" } }),
        )
        .await;
    }

    pub fn nobody(&self) -> Client {
        Client::new(&self.server.url)
    }

    pub async fn with_role(&self, role: &str) -> Client {
        let made = self
            .get(&format!(
                "mutation {{ createApiToken(name: \"{role} token\", role: {role}) {{ secret }} }}"
            ))
            .await;
        self.nobody().with_token(made["secret"].as_str().unwrap())
    }

    pub async fn run(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Ran {
        self.places.run(arguments).await
    }

    /// Writes a file where commands find it by this name.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.places.folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }
}
