//! Users, Labors, and the links and logins that tie them to a person.

mod duplicates;
mod edit_labors;
mod edit_users;
mod labors;
mod links;
mod logins;
mod merges;
mod search;
mod users;

pub use duplicates::{
    Duplicate, DuplicatePage, LookAlike, LookAlikesVariables, duplicates, look_alikes,
    mark_distinct, merge_duplicate,
};
pub use edit_labors::{
    CreateLaborInput, UpdateLaborInput, create_labor, delete_labor, update_labor,
};
pub use edit_users::{
    CreateUserInput, RoleInput, UpdateUserInput, UserPayload, create_user, offboard_user, set_role,
    update_user,
};
pub use labors::{Labor, LaborChoice, LaborFilter, labor_choices, labors};
pub use links::{
    Link, LinkState, follow_access_rules, grant_database, link_user, swap_labors, unlink_user,
};
pub use logins::{Login, LoginKey, add_external_login, move_external_login, remove_external_login};
pub use merges::merge_users;
pub use search::{Matches, search};
pub use users::{Role, User, UserBrief, UserFilter, UserKey, user, user_count, users};
