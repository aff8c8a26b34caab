//! An entity database, which LaborLink shares with the maintenance system.

use crate::table;

table! {
    /// An adopted table may have narrower types and allow NULL, so every column is read generously.
    labor = "labor" {
        #[sea_orm(primary_key, select_as = "bigint")]
        pub labor_pk: i64,
        #[sea_orm(select_as = "text")]
        pub labor_id: Option<String>,
        #[sea_orm(select_as = "text")]
        pub name: Option<String>,
        #[sea_orm(select_as = "text")]
        pub email: Option<String>,
        #[sea_orm(select_as = "text")]
        pub phone: Option<String>,
        #[sea_orm(select_as = "text")]
        pub job_title: Option<String>,
        #[sea_orm(select_as = "text")]
        pub craft: Option<String>,
        #[sea_orm(select_as = "text")]
        pub repair_center: Option<String>,
        pub active: Option<bool>,
        #[sea_orm(select_as = "text")]
        pub user_guid: Option<String>,
        #[sea_orm(select_as = "bigint")]
        pub member_id: Option<i64>,
    }
}

table! {
    /// Proof that this database has had its part of a change, so that no instance applies it twice.
    receipt = "laborlink_receipt" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: String,
        /// JSON: applied, with the new keys, or refused, with the cause.
        pub outcome: String,
    }
}
