//! The GraphQL API, with every operation checked against `schema.graphql` at compile time.
//!
//! In an update, a field that is `None` is left out, and so kept. A blank clears it.

pub mod change;
mod config;
mod desk;
mod files;
mod front_door;
mod ldap;
mod people;
pub mod query;
mod tables;
mod transport;

pub use config::*;
pub use cynic::Id;
pub use desk::*;
pub use files::*;
pub use front_door::*;
pub use ldap::*;
pub use people::*;
pub use tables::*;
pub use transport::{Answer, Fault, Pending, as_typed, upload};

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

/// Declares, in a module, an operation with one root field. `$d` is a dollar sign, for cynic's variables.
macro_rules! operation {
    ($d:tt $root:tt $module:ident $field:ident () -> $($answer:tt)+) => {
        mod $module {
            use super::*;

            #[derive(cynic::QueryFragment)]
            #[cynic(graphql_type = $root)]
            pub struct Operation {
                pub $field: Option<$($answer)+>,
            }

            pub fn variables() {}
        }
    };
    ($d:tt $root:tt $module:ident $field:ident ($($argument:ident: $kind:ty),+) -> $($answer:tt)+) => {
        #[allow(non_snake_case, reason = "arguments are named as in the schema")]
        mod $module {
            use super::*;

            #[derive(cynic::QueryVariables)]
            pub struct Variables {
                $($argument: $kind),+
            }

            #[derive(cynic::QueryFragment)]
            #[cynic(graphql_type = $root, variables = "Variables")]
            pub struct Operation {
                #[arguments($($argument: $d $argument),+)]
                pub $field: Option<$($answer)+>,
            }

            pub fn variables($($argument: $kind),+) -> Variables {
                Variables { $($argument),+ }
            }
        }
    };
}
use operation;

/// Declares a function for each operation, which sends it and returns its one field.
macro_rules! calls {
    ($d:tt $root:tt $builder:ident; $($function:ident = $field:ident($($argument:ident: $kind:ty),*) -> $answer:ident $(<$item:ident>)?;)*) => {$(
        operation!($d $root $function $field ($($argument: $kind),*) -> $answer $(<$item>)?);

        #[allow(non_snake_case, reason = "arguments are named as in the schema")]
        pub fn $function($($argument: $kind),*) -> Pending<$answer $(<$item>)?> {
            let operation = <$function::Operation as cynic::$builder<_>>::build($function::variables($($argument),*));
            Box::pin(async move { transport::send(operation).await?.$field.ok_or_else(Fault::nothing) })
        }
    )*};
}
use calls;
