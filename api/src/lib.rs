//! LaborLink's server and commands. Imports run down this list, never up.

pub mod cli;

mod http;

mod graphql;

mod access;

mod issuer;
mod providers;

mod actions;

mod journal;
mod outbox;

mod store;

mod error;
mod progress;
mod web;

use error::{Error, Result};
