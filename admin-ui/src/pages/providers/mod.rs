//! Providers: the list, one provider, and its form.

mod directory;
mod form;
mod list;
mod presets;
mod provider;

pub use directory::{DirectoryPage, directory_troubles};
pub use list::Providers;
pub use provider::{NewProviderPage, ProviderPage, switch_row, switched};
