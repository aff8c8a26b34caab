//! Who is signed in, how a sign-in is decided, passwords and sign-ups.

mod passwords;
mod sign_ups;
mod simulator;

use cynic::QueryFragment;

use crate::api::{Pending, people::Role, query, schema};

pub use passwords::{invite_user, remove_password, remove_second_factor};
pub use sign_ups::{
    SignUp, SignUpDatabase, approve_sign_up, reject_sign_up, remove_sign_up_key,
    replace_sign_up_key, sign_up_databases, sign_ups,
};
pub use simulator::{
    Decision, EmailStatus, IdentityInput, RefusalCode, SignInOutcome, forecast, simulate,
};

#[derive(Clone, Debug, PartialEq, QueryFragment)]
pub struct Viewer {
    pub name: String,
    pub role: Option<Role>,
    pub public_url: String,
}

#[derive(QueryFragment)]
#[cynic(graphql_type = "Query")]
struct ViewerQuery {
    viewer: Option<Viewer>,
}

pub fn viewer() -> Pending<Viewer> {
    query((), |data: ViewerQuery| data.viewer)
}
