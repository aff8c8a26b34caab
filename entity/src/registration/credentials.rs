//! What proves who is calling. Of a token, only the digest is kept.

use crate::table;

table! {
    password = "password" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub member_id: i64,
        /// Unique: of the Users who share an email, at most one has a password.
        pub email_key: String,
        pub hash: String,
    }
}

table! {
    session = "session" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub digest: String,
        pub member_id: i64,
        /// With `subject_digest`, the login that began it. Moving that login ends the session.
        pub provider: Option<String>,
        pub subject_digest: Option<String>,
        pub expires_at: DateTimeUtc,
    }
}

table! {
    /// A link that works once.
    ticket = "ticket" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub digest: String,
        pub purpose: String,
        pub member_id: Option<i64>,
        pub expires_at: DateTimeUtc,
    }
}

table! {
    api_token = "api_token" {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub digest: String,
        pub name: String,
        pub role: String,
        pub created_at: DateTimeUtc,
        pub created_by: String,
        pub last_used_at: Option<DateTimeUtc>,
        pub revoked_at: Option<DateTimeUtc>,
    }
}

table! {
    /// A sign-in that has come back from its provider, and may not do so again.
    spent_attempt = "spent_attempt" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub digest: String,
        pub expires_at: DateTimeUtc,
    }
}

table! {
    /// How often a password was tried lately, for one account or from one address.
    guess_count = "guess_count" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub digest: String,
        pub guesses: i64,
        pub expires_at: DateTimeUtc,
    }
}
