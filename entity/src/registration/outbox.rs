//! Who is to be told what, and what is still to be sent.

use crate::table;

table! {
    recipient = "recipient" {
        #[sea_orm(primary_key)]
        pub id: i64,
        /// An email address, or a webhook's URL.
        pub address: String,
        /// A webhook's signing secret. NULL for an email address.
        pub sealed: Option<Vec<u8>>,
        pub cases: bool,
        pub sign_ups: bool,
        pub mappings: bool,
    }
}

table! {
    delivery = "delivery" {
        #[sea_orm(primary_key)]
        pub id: i64,
        /// NULL for a mail to a User.
        pub recipient_id: Option<i64>,
        pub address: String,
        /// The same at each try, so that a receiver can tell a repeat.
        pub uid: String,
        /// JSON.
        pub event: String,
        pub created_at: DateTimeUtc,
        pub attempts: i64,
        /// NULL once it has been given up. A row that was delivered is deleted.
        pub due_at: Option<DateTimeUtc>,
        pub last_error: Option<String>,
        pub expires_at: DateTimeUtc,
    }
}
