//! Sign-ins, passwords and sign-ups.

pub mod decision;
pub mod passwords;
pub mod provision;
pub mod sign_ups;
