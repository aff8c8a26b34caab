//! The GraphQL API: a file for each noun, and the engine that runs a request.

mod application;
mod case;
mod change;
mod connection;
mod container;
mod context;
mod database;
mod decision;
mod engine;
mod file;
mod finding;
mod id;
mod inspection;
mod labor;
mod ldap;
mod login;
mod mutations;
mod node;
mod notification;
mod pending;
mod plan;
mod provider;
mod rehearsal;
mod search;
mod settings;
mod table_map;
mod token;
mod user;

use async_graphql::{EmptySubscription, MergedObject, Schema, SchemaBuilder};

pub use engine::{Engine, error_response};

/// Everything that can be read.
#[derive(Default, MergedObject)]
struct Query(
    node::NodeQueries,
    user::UserQueries,
    labor::LaborQueries,
    container::MappingQueries,
    database::DatabaseQueries,
    inspection::InspectionQueries,
    provider::ProviderQueries,
    settings::SettingsQueries,
    decision::DecisionQueries,
    change::ChangeQueries,
    case::CaseQueries,
    finding::FindingQueries,
    pending::PendingQueries,
    search::SearchQueries,
    token::TokenQueries,
    file::FileQueries,
    application::ApplicationQueries,
    notification::NotificationQueries,
    rehearsal::RehearsalQueries,
);

type ApiSchema = Schema<Query, mutations::Mutation, EmptySubscription>;

fn schema() -> SchemaBuilder<Query, mutations::Mutation, EmptySubscription> {
    Schema::build(Query::default(), mutations::Mutation::default(), EmptySubscription)
        .limit_recursive_depth(engine::MAX_NESTING)
}

/// The text of `schema.graphql`.
pub fn sdl() -> String {
    schema().finish().sdl()
}
