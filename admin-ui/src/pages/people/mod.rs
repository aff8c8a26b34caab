//! Users and Labors, with their links, logins and merges.

mod chain;
mod duplicates;
mod erase;
mod forecast;
mod labor;
mod labor_form;
mod labors;
mod many_labors;
mod many_users;
mod merge;
mod person;
mod person_dialogs;
mod users;

pub use duplicates::{DuplicatesPage, duplicates};
pub use labor::LaborPage;
pub use labor_form::new_labor_for;
pub use labors::Labors;
pub use many_users::selected_users;
pub use merge::merge_labors;
pub use person::PersonPage;
pub use users::Users;
