//! Providers: the list, one provider, and its form.

mod form;
mod list;
mod presets;
mod provider;

pub use list::{Providers, status};
pub use provider::{NewProviderPage, ProviderPage, switched};
