//! Cases: the list, one case, and its fixes.

mod case;
mod fixes;
mod list;

pub use case::CasePage;
pub use list::Cases;
