//! Anything, by its id.

use async_graphql::{Context, ID, Interface, Object};

use super::{
    applications::Application,
    cases::Case,
    context::{caller, scope},
    databases::Database,
    history::change::Change,
    id::Id,
    people::{
        labor::Labor,
        link::{UserContainer, UserContainerResource},
        login::ExternalLogin,
        user::User,
    },
    providers::Provider,
    settings::Settings,
    tokens::ApiToken,
};
use crate::Result;

/// Anything that has an id.
#[derive(Interface)]
#[graphql(field(name = "id", ty = "ID", desc = "Opaque, and unique across types."))]
pub enum Node {
    User(User),
    UserContainer(UserContainer),
    UserContainerResource(UserContainerResource),
    ExternalLogin(ExternalLogin),
    Labor(Labor),
    Database(Database),
    Provider(Provider),
    Settings(Settings),
    Change(Change),
    Case(Case),
    ApiToken(ApiToken),
    Application(Application),
}

#[derive(Default)]
pub struct NodeQueries;

#[Object]
impl NodeQueries {
    /// Anything, by its id. It takes the role that the type's own query takes.
    async fn node(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "An id from any earlier answer.")] id: ID,
    ) -> Result<Option<Node>> {
        let reader = caller(ctx).reader()?;
        let Some(id) = Id::parse(&id) else {
            return Ok(None);
        };
        let node = match id {
            Id::User(member) => User::load(ctx, member).await?.map(Node::User),
            Id::Container(member, database) => {
                let container = UserContainer::load(ctx, member, &database).await?;
                container.map(Node::UserContainer)
            }
            Id::Resource(member, database) => {
                let container = UserContainer::load(ctx, member, &database).await?;
                let resource = container.map(UserContainerResource);
                resource.map(Node::UserContainerResource)
            }
            Id::Login(provider, subject) => {
                let login = reader.login(&provider, &subject).await?;
                login.map(ExternalLogin).map(Node::ExternalLogin)
            }
            Id::Labor(key) => Labor::load(ctx, &key).await?.map(Node::Labor),
            Id::Database(key) => reader.database(&key).ok().map(Database).map(Node::Database),
            Id::Provider(key) => {
                caller(ctx).support()?;
                Provider::load(ctx, &key)?.map(Node::Provider)
            }
            Id::Application(client_id) => {
                Application::load(ctx, &client_id)?.map(Node::Application)
            }
            Id::Recipient(_) | Id::Delivery(_) => None,
            Id::Settings => Some(Node::Settings(Settings::load(ctx)?)),
            Id::Change(id) => scope(ctx).change(id).await?.map(Change).map(Node::Change),
            Id::Case(id) => {
                let case = caller(ctx).support()?.case(id).await?;
                case.map(Case).map(Node::Case)
            }
            Id::ApiToken(id) => {
                let tokens = caller(ctx).admin()?.tokens().await?;
                let token = tokens.into_iter().find(|token| token.id == id);
                token.map(ApiToken).map(Node::ApiToken)
            }
        };
        Ok(node)
    }
}
