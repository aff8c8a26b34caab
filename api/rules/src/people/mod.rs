//! Rules for Users, labors, logins, and the links between them.

pub mod adoption;
pub(crate) mod fit;
pub(crate) mod labor_ids;
pub mod labors;
pub mod linking;
pub mod logins;
pub(crate) mod marks;
pub mod merge;
pub mod users;
pub mod withdrawal;
pub(crate) mod work;
