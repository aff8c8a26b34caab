//! The decision of `docs/sign-in.md`, a test for each line of it, on a world in memory.

mod access_rules;
mod finding_the_labor;
mod joining_a_user;
mod known_login;
mod taken_labor;
mod trusting_the_email;
mod wording;
mod world;
