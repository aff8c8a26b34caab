//! Users, labors, logins and links.

pub mod duplicates;
pub mod labor;
pub mod link;
pub mod lists;
pub mod login;
pub mod mutations;
pub mod search;
pub mod user;
