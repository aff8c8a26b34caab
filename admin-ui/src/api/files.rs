//! Imports and rehearsals.

use super::{ChangeBrief, Notice, Plan, RefusalCode, enums, inputs, schema, selections};

enums! {
    RehearsalOutcome { Returning, Migrated, Linked, NewLabor, Refused }
}

selections! {
    Import as "ImportPayload" {
        pub plan: Option<Plan>,
        pub change: Option<ChangeBrief>,
        pub created: i32,
        pub updated: i32,
        pub unchanged: i32,
        #[arguments(first: 500)]
        pub problems: RowProblems,
        #[arguments(first: 500)]
        pub skipped: RowProblems,
        pub warnings: Vec<Notice>,
        pub reading: Reading,
    }
    RowProblems as "RowProblemConnection" { pub nodes: Vec<RowProblem>, pub total_count: i32 }
    RowProblem as "RowProblem" { pub row: Option<i32>, pub column: Option<String>, pub message: String }
    Reading as "Reading" { pub columns: Vec<FileColumn>, pub available_fields: Vec<String> }
    FileColumn as "FileColumn" { pub header: String, pub field: Option<String>, pub sample: Option<String> }
    Progress as "Progress" { pub stage: String, pub done: i32, pub total: Option<i32> }

    Rehearsal as "Rehearsal" {
        #[cynic(rename = "people", alias)] #[arguments(outcome: RETURNING, first: 100)] pub returning: People,
        #[cynic(rename = "people", alias)] #[arguments(outcome: MIGRATED, first: 100)] pub migrated: People,
        #[cynic(rename = "people", alias)] #[arguments(outcome: LINKED, first: 100)] pub linked: People,
        #[cynic(rename = "people", alias)] #[arguments(outcome: NEW_LABOR, first: 100)] pub new_labor: People,
        #[cynic(rename = "people", alias)] #[arguments(outcome: REFUSED, first: 100)] pub refused: People,
        pub refusals: Vec<RefusalCount>,
        pub problems: RowProblems,
        pub warnings: Vec<Notice>,
        pub reading: Reading,
    }
    RehearsalCsv as "Rehearsal" { pub csv: String }
    RefusalCount as "RefusalCount" { pub code: RefusalCode, pub count: i32 }
    People as "RehearsedPersonConnection" { pub nodes: Vec<Rehearsed>, pub total_count: i32 }
    Rehearsed as "RehearsedPerson" {
        pub row: i32,
        pub subject: String,
        pub email: Option<String>,
        pub name: Option<String>,
        pub outcome: RehearsalOutcome,
        pub refusal: Option<RefusalCode>,
        pub labor_ids: String,
        pub message: Option<String>,
    }
}

inputs! {
    ColumnChoice { pub column: String, pub field: Option<String> }
}
