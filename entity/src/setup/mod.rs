//! What administrators set up.

pub mod api_token;
pub mod entity_database;
pub mod installation;
pub mod provider;
pub mod secret;
pub mod settings;
