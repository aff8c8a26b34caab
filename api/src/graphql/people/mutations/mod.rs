//! Changing Users, labors, logins and links.

pub mod labors;
pub mod links;
pub mod logins;
pub mod many;
pub mod merges;
pub mod payload;
pub mod users;
