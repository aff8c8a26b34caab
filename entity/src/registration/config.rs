//! What administrators set up.

use crate::table;

table! {
    /// One row. Updating it takes the journal's lock.
    installation = "installation" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: i64,
        /// Rises whenever a change is recorded or settled.
        pub revision: i64,
        /// Rises when the settings, a provider or a database change.
        pub config_revision: i64,
        pub next_member_id: i64,
        /// Where the server last said it was, for the links that commands print.
        pub public_url: Option<String>,
    }
}

table! {
    /// One row, once a setting has been changed from its default.
    settings = "settings" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: i64,
        /// JSON.
        pub definition: String,
    }
}

table! {
    provider = "provider" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub key: String,
        /// JSON.
        pub definition: String,
    }
}

table! {
    entity_database = "entity_database" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub key: String,
        /// JSON.
        pub definition: String,
    }
}

table! {
    /// Client secrets and database URLs, encrypted.
    secret = "secret" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub name: String,
        pub sealed: Vec<u8>,
    }
}
