//! What providers' directories have said, and how that went.

pub mod activity;
pub mod raised_case;
pub mod scim_error;
pub mod scim_member;
pub mod scim_resource;
