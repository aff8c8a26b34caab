//! The journal, the cases, and files on their way in.

use crate::table;

table! {
    change = "change" {
        #[sea_orm(primary_key)]
        pub id: i64,
        /// Names the change in receipts, which can outlive this database.
        pub uid: String,
        /// PENDING, DONE or ABSENT.
        pub state: String,
        pub at: DateTimeUtc,
        pub actor_name: String,
        pub actor_member_id: Option<i64>,
        pub reason: Option<String>,
        /// JSON: the plan without its steps.
        pub plan: String,
        pub step_count: i64,
        pub undoes: Option<i64>,
        pub kind: String,
        /// The caller's own name for the request, by which a repeat is known.
        pub request_id: Option<String>,
        pub abandoned_by: Option<String>,
        /// JSON: the databases that a pending change waits for, each with the cause.
        pub waits_for: Option<String>,
        /// Why a change that had been left pending was not made after all.
        pub dropped_because: Option<String>,
    }
}

table! {
    change_steps = "change_steps" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub change_id: i64,
        #[sea_orm(primary_key, auto_increment = false)]
        pub chunk: i64,
        /// JSON.
        pub steps: String,
    }
}

table! {
    /// Which Users and labors a change appears in the history of.
    change_party = "change_party" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub party: String,
        #[sea_orm(primary_key, auto_increment = false)]
        pub change_id: i64,
        /// JSON, for a Labor: who was in its row.
        pub sightings: Option<String>,
    }
}

table! {
    /// A row that still has something of a change that was not made.
    leftover = "leftover" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub party: String,
        pub change_id: i64,
        /// JSON.
        pub record: String,
    }
}

table! {
    case = "support_case" {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub reference: String,
        /// Unique, and NULL once closed: a retry finds the open case.
        pub open_key: Option<String>,
        pub code: String,
        pub message: String,
        /// JSON: the identity, the trace and the parties.
        pub evidence: String,
        /// The identity's name, email and subject, to search in.
        pub who: String,
        pub attempts: i64,
        pub opened_at: DateTimeUtc,
        pub last_attempt_at: DateTimeUtc,
        pub closed_at: Option<DateTimeUtc>,
        pub closed_by: Option<String>,
        pub note: Option<String>,
    }
}

table! {
    /// In the database, so that a preview and the real run can reach different instances.
    upload = "upload" {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: String,
        pub name: String,
        pub content: Vec<u8>,
        pub expires_at: DateTimeUtc,
    }
}
