//! End to end: the real binary, real databases, real sign-ins and a real browser. One program, so
//! it links once.

#![expect(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

#[macro_use]
mod harness;

mod applications;
mod audit;
#[cfg(unix)]
mod browser;
mod cases;
mod commands;
mod conformance;
mod databases;
mod directory;
mod entities;
#[cfg(unix)]
mod faults;
mod files;
mod graphql;
mod health;
mod input;
mod journal;
mod lists;
mod lookups;
mod many;
mod mapped;
mod merging;
mod notifications;
mod oidc;
mod operating;
mod password_cases;
mod passwords;
mod plan_words;
#[cfg(unix)]
mod promises;
mod properties;
mod providers;
mod queries;
mod removal;
mod roles;
mod second_factor;
mod second_taps;
mod sign_in_examples;
mod sign_in_rules;
mod sign_ups;
mod sqlserver;
mod tokens;
mod upgrading;
mod who_is_who;
