//! The GraphQL API: a folder for each thing that the product does, and the engine that runs a
//! request.

mod applications;
mod audit;
mod cases;
mod databases;
mod directory;
mod files;
mod health;
mod history;
mod notifications;
mod people;
mod providers;
mod removals;
mod settings;
mod sign_in;
mod tokens;

mod connection;
mod context;
mod engine;
mod id;
mod node;

use async_graphql::{EmptySubscription, MergedObject, Schema, SchemaBuilder};

pub use engine::{Engine, error_response};

/// Everything that can be read.
#[derive(Default, MergedObject)]
struct Query(
    node::NodeQueries,
    people::user::UserQueries,
    people::labor::LaborQueries,
    people::link::LinkQueries,
    people::duplicates::DuplicateQueries,
    databases::DatabaseQueries,
    databases::inspection::InspectionQueries,
    providers::ProviderQueries,
    settings::SettingsQueries,
    sign_in::decision::DecisionQueries,
    history::change::ChangeQueries,
    cases::CaseQueries,
    health::FindingQueries,
    history::pending::PendingQueries,
    people::search::SearchQueries,
    tokens::TokenQueries,
    files::FileQueries,
    applications::ApplicationQueries,
    notifications::NotificationQueries,
    files::rehearsal::RehearsalQueries,
    audit::sign_ins::SignInQueries,
    audit::access::AccessQueries,
);

/// Everything that can be changed.
#[derive(Default, MergedObject)]
struct Mutation(
    people::mutations::labors::LaborMutations,
    people::mutations::users::UserMutations,
    people::mutations::links::LinkMutations,
    people::mutations::logins::LoginMutations,
    sign_in::provision::ProvisionMutations,
    sign_in::passwords::PasswordMutations,
    settings::mutations::SettingsMutations,
    databases::mutations::DatabaseMutations,
    providers::mutations::ProviderMutations,
    cases::mutations::CaseMutations,
    people::mutations::merges::MergeMutations,
    history::undo::UndoMutations,
    health::mutations::RepairMutations,
    files::mutations::FileMutations,
    applications::mutations::ApplicationMutations,
    sign_in::sign_ups::SignUpMutations,
    notifications::mutations::NotificationMutations,
    history::pending::PendingMutations,
    tokens::TokenMutations,
    directory::mutations::DirectoryMutations,
    removals::RemovalMutations,
    people::mutations::many::ManyMutations,
);

type ApiSchema = Schema<Query, Mutation, EmptySubscription>;

fn schema() -> SchemaBuilder<Query, Mutation, EmptySubscription> {
    Schema::build(Query::default(), Mutation::default(), EmptySubscription)
        .limit_recursive_depth(engine::MAX_NESTING)
}

/// The text of `schema.graphql`.
pub fn sdl() -> String {
    schema().finish().sdl()
}
