//! Files, between a preview and the real run.

pub mod upload;
