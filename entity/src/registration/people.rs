//! ExternalLogin → User → UserContainer → UserContainerResource.

use crate::table;

table! {
    user = "user_account" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub member_id: i64,
        pub user_guid: String,
        pub name: String,
        pub email: Option<String>,
        /// The email in the form in which it is compared.
        pub email_key: Option<String>,
        pub active: bool,
        pub role: Option<String>,
        pub moved_to: Option<String>,
        pub last_sign_in_at: Option<DateTimeUtc>,
    }
}

table! {
    external_login = "external_login" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub provider: String,
        /// Of `subject_key`, which can be longer than PostgreSQL will index.
        #[sea_orm(primary_key, auto_increment = false)]
        pub subject_digest: String,
        /// The subject in the form in which this provider's subjects are compared.
        pub subject_key: String,
        pub subject: String,
        pub member_id: i64,
        pub last_sign_in_at: Option<DateTimeUtc>,
    }
}

table! {
    user_container = "user_container" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub member_id: i64,
        #[sea_orm(primary_key, auto_increment = false)]
        pub database_key: String,
    }
}

table! {
    user_container_resource = "user_container_resource" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub member_id: i64,
        #[sea_orm(primary_key, auto_increment = false)]
        pub database_key: String,
        /// NULL once a broken link has given up its key to the person whose row that now is.
        pub labor_pk: Option<i64>,
        /// NULL while a sign-up awaits approval.
        pub labor_id: Option<String>,
        /// The GUID that was on the row when it was linked, where LaborLink did not write its own.
        pub seen_guid: Option<String>,
    }
}
