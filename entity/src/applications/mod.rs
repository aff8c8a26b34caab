//! LaborLink as an OpenID provider to its frontends.

pub mod application;
pub mod grant;
pub mod last_choice;
pub mod signing_key;
