//! What an auditor asks, beside the history and the lists of Users.

pub mod access;
pub mod sign_ins;
