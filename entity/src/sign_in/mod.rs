//! What a sign-in shows, and what it leaves.

pub mod case;
pub mod guess_count;
pub mod log_entry;
pub mod password;
pub mod recovery_code;
pub mod second_factor;
pub mod session;
pub mod sign_up_key;
pub mod spent_attempt;
pub mod ticket;
