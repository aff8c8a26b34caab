//! Work from a file: imports, going live and the move to another provider, with their rehearsal.

mod go_live;
mod import;
mod moving;
mod rehearsal;
mod review;

pub use go_live::GoLivePage;
pub use import::ImportPage;
pub use moving::MovePage;
