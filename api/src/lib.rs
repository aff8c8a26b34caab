//! LaborLink's server and commands. Imports run down this list, never up.

pub mod graphql;

pub mod access;

pub mod providers;

pub mod actions;

pub mod journal;

pub mod store;

mod error;

pub use error::{Error, Result};
