//! The auditor's questions.

mod access;
mod access_walk;
mod history;
mod sign_ins;
