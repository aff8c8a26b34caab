//! Cases: the list, one case, and its fixes.

mod case;
mod fixes;
mod list;
mod look_alikes;
mod resolve;

pub use case::CasePage;
pub use list::Cases;
