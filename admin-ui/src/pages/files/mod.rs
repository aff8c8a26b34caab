//! Work from a file: imports, and the move to another provider with its rehearsal.

mod import;
mod moving;
mod rehearsal;

pub use import::ImportPage;
pub use moving::MovePage;
