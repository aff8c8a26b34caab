//! What an auditor asks, beside the history and the lists of Users.

mod access;
mod sign_ins;

pub use access::{
    Access, AccessOrder, AccessOrderField, access_at, export_access, removed_databases,
};
pub use sign_ins::{
    SignIn, SignInCount, SignInFilter, export_dormant_users, export_sign_ins, sign_in_counts,
    sign_ins,
};
