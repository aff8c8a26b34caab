//! The registration database's tables, as SeaORM entities. The `migration` crate creates them, with their
//! constraints. A labor table has no entity, since its names come from a map.

pub mod registration;

/// Declares a module for one table. Joins are written where they are used, so no table has relations.
macro_rules! table {
    ($(#[$doc:meta])* $module:ident = $table:tt { $($fields:tt)* }) => {
        $(#[$doc])*
        pub mod $module {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
            #[sea_orm(table_name = $table)]
            pub struct Model { $($fields)* }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}
pub(crate) use table;
