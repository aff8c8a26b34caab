//! The GraphQL API, with every operation checked against `schema.graphql` at compile time.
//!
//! Each module holds one area's types, queries and mutations. An operation is a struct of its
//! variables, a struct of its one root field, and a function that sends it.
//!
//! In an update, a field that is `None` is left out, and so kept. A blank clears it.

pub mod applications;
pub mod audit;
pub mod cases;
pub mod databases;
pub mod files;
pub mod health;
pub mod history;
pub mod notifications;
pub mod people;
pub mod providers;
pub mod removals;
pub mod settings;
pub mod sign_in;
pub mod tokens;
mod transport;

pub use cynic::Id;
use cynic::QueryFragment;
pub use transport::{Answer, Fault, Pending, as_typed, upload};
use transport::{mutate, query};

#[cynic::schema("laborlink")]
mod schema {}

/// As RFC 3339.
#[derive(Clone, Debug, PartialEq, cynic::Scalar)]
pub struct DateTime(pub String);

/// As `2027-03-31`.
#[derive(Clone, Debug, PartialEq, cynic::Scalar)]
pub struct NaiveDate(pub String);

/// For a value that has no blank, and so is cleared by a real null.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct OrNull<T>(pub Option<T>);

impl<Scalar, T: cynic::schema::IsScalar<Scalar>> cynic::schema::IsScalar<Scalar> for OrNull<T> {
    type SchemaType = T::SchemaType;
}

/// A sentence for people, with a code for programs.
#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Notice {
    pub code: String,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct PageInfo {
    pub has_next_page: bool,
}

/// Which items of a list to load.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slice {
    pub first: i32,
    pub skip: i32,
}

impl Slice {
    pub fn first(first: i32) -> Self {
        Self { first, skip: 0 }
    }
}
