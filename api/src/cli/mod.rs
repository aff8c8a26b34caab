//! The commands. They exit 0 on success, 1 on a refusal and 2 on wrong usage.

mod admin;
mod backup;
mod check;
mod database;
mod demo;
mod export;
mod file;
mod import;
mod moving;
mod rehearse;
mod remap;
mod report;
mod serve;
mod spinner;
mod sync;
mod token;

use std::{io::IsTerminal, path::PathBuf, process::ExitCode};

use clap::{Args, Parser, Subcommand, ValueEnum, builder::FalseyValueParser};
use tracing_subscriber::EnvFilter;

use crate::{
    Result,
    access::{Admin, Caller},
    actions::Actions,
    store::StoreOptions,
};
use report::Report;

/// Links single sign-on identities to the Users and Labor records of a maintenance system.
#[derive(Parser)]
#[command(name = "laborlink", version)]
struct Cli {
    #[command(flatten)]
    common: Common,
    #[command(subcommand)]
    command: Command,
}

#[derive(Args)]
#[command(next_help_heading = "For all commands")]
struct Common {
    /// The folder for SQLite files and the secret key
    #[arg(
        long,
        global = true,
        env = "LABORLINK_DATA_DIR",
        value_name = "DIR",
        default_value = "./laborlink-data"
    )]
    data_dir: PathBuf,
    /// The registration database: postgres://… or sqlite:PATH [default: SQLite in the data folder]
    #[arg(
        long,
        global = true,
        env = "LABORLINK_DATABASE_URL",
        value_name = "URL",
        hide_env_values = true
    )]
    database_url: Option<String>,
    /// Report as JSON
    #[arg(long, global = true, env = "LABORLINK_JSON", value_parser = FalseyValueParser::new())]
    json: bool,
    /// Which lines to log on standard error, such as "warn" or "info,laborlink=debug"
    #[arg(
        long,
        global = true,
        env = "LABORLINK_LOG",
        value_name = "FILTER",
        default_value = "warn,laborlink=info"
    )]
    log: String,
    /// How to write them
    #[arg(
        long,
        global = true,
        env = "LABORLINK_LOG_FORMAT",
        value_name = "FORMAT",
        default_value = "text"
    )]
    log_format: LogFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Subcommand)]
enum Command {
    /// Migrate and serve. With no administrator yet, print a one-time set-up link
    Serve(serve::Serve),
    /// Serve a made-up plant on throwaway data, with a practice provider to sign in through
    Demo(serve::Serve),
    #[command(flatten)]
    Operator(OperatorCommand),
    /// Print the GraphQL schema
    Schema,
}

// Those that run as an administrator. A doc comment here would end up in the help.
#[derive(Subcommand)]
enum OperatorCommand {
    /// API tokens
    #[command(subcommand)]
    Token(token::Token),
    /// Administrators
    #[command(subcommand)]
    Admin(admin::Admins),
    /// Connect a maintenance system's database
    #[command(subcommand)]
    Database(database::Database),
    /// Read labors or Users from a file, as one change
    #[command(subcommand)]
    Import(import::Import),
    /// Print labors or Users as CSV
    #[command(subcommand)]
    Export(export::Export),
    /// Give people their login at a new provider, by a map of old subjects to new ones
    Remap(remap::Remap),
    /// Play everyone's sign-in from a directory export, and write nothing
    Rehearse(rehearse::Rehearse),
    /// Bring a provider's people into step with an export of its directory, or with LDAP
    Sync(sync::Sync),
    /// Look for broken invariants, and exit 1 while there is one
    Check(check::Check),
    /// Copy a SQLite installation, also while it runs
    Backup(backup::Backup),
    /// Copy a SQLite database into an empty one on PostgreSQL, and verify the copy
    Move(moving::Move),
}

impl OperatorCommand {
    async fn run(self, admin: &Admin) -> Result<Report> {
        match self {
            Self::Token(token) => token.run(admin).await,
            Self::Admin(admins) => admins.run(admin).await,
            Self::Database(database) => database.run(admin).await,
            Self::Import(import) => import.run(admin).await,
            Self::Export(export) => export.run(admin).await,
            Self::Remap(remap) => remap.run(admin).await,
            Self::Rehearse(rehearse) => rehearse.run(admin).await,
            Self::Sync(sync) => sync.run(admin).await,
            Self::Check(check) => check.run(admin).await,
            Self::Backup(backup) => backup.run(admin).await,
            Self::Move(moving) => moving.run(admin).await,
        }
    }
}

impl Common {
    async fn open(&self) -> Result<Actions> {
        // Not a flag: other users of the machine can read a process's arguments.
        let secret_key = std::env::var("LABORLINK_SECRET_KEY")
            .ok()
            .filter(|key| !key.is_empty());
        let database_url = self.database_url.clone().filter(|url| !url.is_empty());
        let options = StoreOptions {
            data_dir: self.data_dir.clone(),
            database_url,
            secret_key,
        };
        Actions::open(&options).await
    }

    /// Runs a command as whoever has the data folder, which is as good as being an administrator.
    async fn run_as_operator(&self, command: OperatorCommand) -> Result<Report> {
        // A move leaves its source as it is, so it neither makes one nor finishes what is pending.
        let is_a_move = matches!(command, OperatorCommand::Move(_));
        // With a mistyped folder, these would pass an empty installation off as the real one.
        if is_a_move
            || matches!(
                command,
                OperatorCommand::Backup(_) | OperatorCommand::Export(_)
            )
        {
            self.must_be_an_installation()?;
        }
        let actions = self.open().await?;
        if !is_a_move {
            actions.recover().await?;
        }
        let admin = Caller::operator(&actions, operator_name()).admin()?;
        let report = command.run(&admin).await;
        drop(admin);
        actions.close().await;
        report
    }

    fn must_be_an_installation(&self) -> Result {
        let has_url = self
            .database_url
            .as_ref()
            .is_some_and(|url| !url.is_empty());
        if has_url || self.data_dir.join("registration.sqlite").exists() {
            return Ok(());
        }
        let message = format!(
            "There is no installation in {}. Name its folder with --data-dir.",
            self.data_dir.display()
        );
        Err(rules::Problem::not_found(message).into())
    }

    fn start_logging(&self) {
        // That driver logs each refusal as an error, with the values in it, and warns at each
        // connection.
        let filter = EnvFilter::new(format!("tiberius=off,{}", self.log));
        let log = tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_writer(std::io::stderr);
        match self.log_format {
            LogFormat::Text => log.with_ansi(std::io::stderr().is_terminal()).init(),
            LogFormat::Json => log.json().init(),
        }
    }
}

/// With the account that runs the command, and under `sudo` the one that asked for it.
fn operator_name() -> String {
    let account = whoami::username().unwrap_or_else(|_| "unknown account".to_owned());
    let sudoer = std::env::var("SUDO_USER").ok();
    match sudoer.filter(|sudoer| !sudoer.is_empty() && *sudoer != account) {
        Some(sudoer) => format!("Command line ({sudoer} as {account})"),
        None => format!("Command line ({account})"),
    }
}

/// Twice the default. Unoptimized, a mutation that reaches a database driver takes nearly 2 MB.
const STACK_SIZE: usize = 4 << 20;

pub fn run() -> std::io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .thread_stack_size(STACK_SIZE)
        .build()?;
    Ok(runtime.block_on(run_command()))
}

async fn run_command() -> ExitCode {
    let Cli { common, command } = Cli::parse();
    common.start_logging();
    let report = match command {
        Command::Serve(serve) => serve.run(&common).await,
        Command::Demo(serve) => demo::run(serve).await,
        Command::Operator(command) => common.run_as_operator(command).await,
        Command::Schema => Ok(Report::plain(crate::graphql::sdl())),
    };
    report::print(report, common.json)
}
