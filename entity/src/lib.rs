//! LaborLink's tables, as SeaORM entities. The five at the top are the model:
//!
//! ```text
//! external_login ─n:1─ user ─1:n─ user_container ─1:1─ user_container_resource ┄┄▶ labor
//! ```
//!
//! A container with its resource is a *link*. [`labor`] is in each entity database, and every other
//! table is in the registration database. The `migration` crate creates them, and
//! `tests/entities.rs` holds the two crates to each other.

pub mod external_login;
pub mod labor;
pub mod user;
pub mod user_container;
pub mod user_container_resource;

pub mod applications;
pub mod directory;
pub mod files;
pub mod history;
pub mod notifications;
pub mod people;
pub mod setup;
pub mod sign_in;
