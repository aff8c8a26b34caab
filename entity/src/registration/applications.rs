//! LaborLink as an OpenID provider to its frontends.

use crate::table;

table! {
    application = "application" {
        /// Its client ID.
        #[sea_orm(primary_key, auto_increment = false)]
        pub key: String,
        /// JSON.
        pub definition: String,
    }
}

table! {
    /// One sign-in to one application. It ends with the session that it came from.
    grant = "application_grant" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: String,
        pub session_digest: String,
        pub client_id: String,
        pub database_key: String,
        /// Of the one code or refresh token that is good now.
        pub secret_digest: String,
        /// JSON: what the code must be shown with. NULL once it has been exchanged.
        pub code_terms: Option<String>,
    }
}

table! {
    last_choice = "last_choice" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub member_id: i64,
        #[sea_orm(primary_key, auto_increment = false)]
        pub client_id: String,
        pub database_key: String,
    }
}

table! {
    signing_key = "signing_key" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: String,
        pub sealed: Vec<u8>,
        /// JSON: the public half.
        pub jwk: String,
        /// NULL for the key in use. An older one stays published until its tokens have expired.
        pub expires_at: Option<DateTimeUtc>,
    }
}

table! {
    sign_up_key = "sign_up_key" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub database_key: String,
        pub digest: String,
    }
}
