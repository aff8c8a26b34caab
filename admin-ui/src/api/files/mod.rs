//! Files: imports, exports and rehearsals.

mod export;
mod import;
mod reading;
mod rehearsal;
mod review;

pub use export::{export_labors, export_users};
pub use import::{Import, import_labors, import_users, remap_logins};
pub use reading::{ColumnChoice, FileColumn, Progress, Reading, RowProblems, progress};
pub use rehearsal::{Rehearsal, RehearsedPeople, RehearsedPerson, rehearsal_csv, rehearse};
pub use review::{MatchInput, Review, ReviewedPeople, ReviewedPerson, confirm_matches, review};
