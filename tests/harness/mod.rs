//! An installation of its own for each test, and the people and programs that call it.

mod client;
mod databases;
mod ldap;
mod maintenance;
mod peers;
mod records;
mod scim;
mod server;
mod shapes;
mod sign_in;
mod site;
mod sql;
pub mod sql_server;
pub mod walks;

use std::time::{Duration, Instant};

pub use client::{Client, Page, arguments};
pub use ldap::{DIRECTORY_PASSWORD, samba};
pub use maintenance::{Transaction, until};
pub use peers::{Peer, authority_file, node_folder};
pub use records::{PASSWORD, days_ago, totp};
pub use scim::{ENTERPRISE, Scim, account};
pub use serde_json::{Value, json};
pub use server::Server;
pub use shapes::{Plant, SCHEMA, Shape};
pub use sign_in::{ADA, Arrival, ada, person};
pub use site::{Backend, Site};

/// Makes each test twice: on SQLite, and on PostgreSQL.
macro_rules! on_each_backend {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[tokio::test]
            async fn $test() {
                super::$test(super::Site::start(super::Backend::Sqlite).await).await;
            })*
        }
        mod postgres {
            $(#[tokio::test]
            #[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
            async fn $test() {
                super::$test(super::Site::start(super::Backend::Postgres).await).await;
            })*
        }
    };
}

/// Makes each test twice, and gives it the [`Backend`]: it starts its sites itself.
macro_rules! on_each_engine {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[tokio::test]
            async fn $test() {
                super::$test(super::Backend::Sqlite).await;
            })*
        }
        mod postgres {
            $(#[tokio::test]
            #[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
            async fn $test() {
                super::$test(super::Backend::Postgres).await;
            })*
        }
    };
}

/// Asks until there is an answer. The last error says what was seen instead.
pub async fn eventually<T>(what: &str, mut check: impl AsyncFnMut() -> Result<T, String>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    let mut ticks = tokio::time::interval(Duration::from_millis(50));
    ticks.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        match check().await {
            Ok(answer) => return answer,
            Err(seen) => assert!(
                Instant::now() < deadline,
                "gave up waiting for {what}: {seen}"
            ),
        }
    }
}

/// The text at this JSON pointer in each item of a list.
pub fn each(list: &Value, pointer: &str) -> Vec<String> {
    let text = |item: &Value| match item.pointer(pointer) {
        Some(Value::String(text)) => text.clone(),
        other => other.unwrap_or(&Value::Null).to_string(),
    };
    list.as_array()
        .unwrap_or_else(|| panic!("not a list: {list}"))
        .iter()
        .map(text)
        .collect()
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "expected {part:?} in: {text}");
}
