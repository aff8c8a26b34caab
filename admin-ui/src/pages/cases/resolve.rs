//! Saying who the person in a case is, with the steps shown first.

use crate::{
    api::{self, Id, cases::CaseResolution},
    app::App,
};

pub fn as_user(app: App, case: Id, user: Id) {
    let resolution = CaseResolution {
        user: Some(user),
        ..Default::default()
    };
    app.review("Resolve", api::cases::resolve_case(case, resolution));
}

pub fn with_labor(app: App, case: Id, labor: Id) {
    let resolution = CaseResolution {
        labors: Some(vec![labor]),
        ..Default::default()
    };
    app.review("Resolve", api::cases::resolve_case(case, resolution));
}
