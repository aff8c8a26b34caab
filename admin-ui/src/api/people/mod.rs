//! Users, Labors, and the links and logins that tie them to a person.

mod duplicates;
mod edit_labors;
mod edit_users;
mod labors;
mod links;
mod logins;
mod many;
mod merges;
mod search;
mod users;

pub use duplicates::{
    Duplicate, DuplicatePage, LookAlike, LookAlikesVariables, duplicate_count, duplicates,
    look_alikes, mark_distinct, merge_duplicate,
};
pub use edit_labors::{
    CreateLaborInput, UpdateLaborInput, create_labor, delete_labor, update_labor,
};
pub use edit_users::{
    CreateUserInput, RoleInput, UpdateUserInput, UserPayload, create_user, offboard_user, set_role,
    update_user,
};
pub use labors::{
    Labor, LaborChoice, LaborFilter, LaborOrder, LaborOrderField, labels_in_use, labor_choices,
    labors,
};
pub use links::{Link, LinkState, follow_access_rules, link_user, swap_labors, unlink_user};
pub use logins::{Login, LoginKey, add_external_login, move_external_login, remove_external_login};
pub use many::{
    UpdateLaborsInput, UpdateUsersInput, grant_database, offboard_users, take_database,
    update_labors, update_users,
};
pub use merges::merge_users;
pub use search::{Matches, search};
pub use users::{
    Role, User, UserBrief, UserFilter, UserKey, UserOrder, UserOrderField, UserPage, user,
    user_count, users,
};
