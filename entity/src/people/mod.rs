//! What is known of people beyond the model.

pub mod distinct_pair;
pub mod erased_login;
pub mod withheld_database;
