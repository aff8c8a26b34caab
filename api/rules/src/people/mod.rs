//! Rules for Users, labors, logins, and the links between them.

pub mod adoption;
pub mod by_hand;
pub mod distinct;
pub mod duplicates;
pub(crate) mod fit;
pub(crate) mod labor_ids;
pub mod labors;
pub mod linking;
pub mod logins;
pub mod look_alikes;
pub mod many;
pub(crate) mod marks;
pub mod merge;
pub mod offboarding;
pub(crate) mod reach;
pub mod users;
pub mod withdrawal;
pub(crate) mod work;
