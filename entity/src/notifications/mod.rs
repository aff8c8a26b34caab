//! Who is to be told what, and what is still to be sent.

pub mod delivery;
pub mod recipient;
