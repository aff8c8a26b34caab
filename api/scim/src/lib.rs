//! SCIM 2.0 (RFC 7643 and 7644), with no I/O and no word of Users or labors.
//!
//! A resource stays JSON, so that whatever a client sends comes back as it was sent. `scim_v2`
//! parses the filters and paths, and has the schemas.

#![warn(missing_docs)]

mod attributes;
pub mod discovery;
mod error;
mod filter;
mod patch;
mod projection;
mod query;
mod resource;

pub use error::Error;
pub use filter::Filter;
pub use projection::Projection;
pub use query::{Query, list_response};
pub use resource::{Kind, Member, Resource};

/// A request's body, which must be a JSON object.
pub fn parse(body: &[u8]) -> Result<Object, Error> {
    serde_json::from_slice(body)
        .map_err(|cause| Error::invalid_syntax(format!("The body is no JSON object: {cause}.")))
}

/// A resource, or a complex attribute of one.
pub type Object = serde_json::Map<String, serde_json::Value>;
