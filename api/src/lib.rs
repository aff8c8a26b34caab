//! LaborLink's server and commands. Imports run down this list, never up.

pub mod cli;

mod http;

mod graphql;

mod access;

mod providers;

mod actions;

mod journal;

mod store;

mod error;
mod progress;

use error::{Error, Result};
