//! The routes: GraphQL, the sign-in pages and the embedded admin UI.

mod assets;
mod browser;
mod connections;
mod cookies;
mod cors;
mod entering;
mod graphql;
mod layers;
mod metrics;
mod oauth;
mod onward;
mod operators;
mod pages;
mod passwords;
mod providers;
mod scim;
mod second_factor;
mod self_service;
mod sign_in;
mod sign_out;
mod test_sign_in;
mod uploads;

use std::sync::{Arc, LazyLock};

use axum::{
    Router,
    extract::DefaultBodyLimit,
    middleware::from_fn_with_state,
    routing::{any, get, post},
};
use ipnet::IpNet;

pub use connections::serve;

use crate::{
    Result,
    actions::Actions,
    graphql::Engine,
    issuer::Issuer,
    providers::{Providers, SIGNED_OUT},
};

const MAX_BODY: usize = 1 << 20;
static SCHEMA: LazyLock<String> = LazyLock::new(crate::graphql::sdl);

pub struct Site {
    /// An origin, with no slash at the end.
    pub public_url: String,
    /// Only these may say, in `X-Forwarded-For`, where a request came from.
    pub trusted_proxies: Vec<IpNet>,
}

struct Server {
    site: Site,
    actions: Actions,
    engine: Engine,
    providers: Providers,
    issuer: Issuer,
    metrics: metrics::Metrics,
    /// One for each request that is being served.
    slots: tokio::sync::Semaphore,
}

type Shared = axum::extract::State<Arc<Server>>;

pub fn router(actions: Actions, site: Site) -> Result<Router> {
    let engine = Engine::new(&site.public_url);
    let providers = Providers::new(&actions, &site.public_url)?;
    let server = Arc::new(Server {
        site,
        metrics: Default::default(),
        slots: tokio::sync::Semaphore::new(layers::MAX_REQUESTS),
        issuer: Issuer::new(&actions),
        actions,
        engine,
        providers,
    });

    let same_origin_only = from_fn_with_state(server.clone(), browser::refuse_foreign_forms);
    let allow_applications = from_fn_with_state(server.clone(), cors::allow_applications);
    let every_request = from_fn_with_state(server.clone(), layers::wrap_request);
    let router = Router::new()
        .merge(api_routes().layer(allow_applications))
        .merge(oauth::routes())
        .merge(form_routes().layer(same_origin_only))
        .route("/", get(sign_in::home))
        .route("/signed-in", get(sign_in::signed_in))
        .route(SIGNED_OUT, get(sign_out::signed_out))
        .route(entering::REFUSED, get(entering::refused))
        .route("/auth/{provider}/start", get(providers::start))
        .route(
            "/auth/{provider}/callback",
            get(providers::callback).post(providers::posted_callback),
        )
        .route("/schema.graphql", get(async || SCHEMA.as_str()))
        .route("/uploads", post(uploads::receive))
        .route("/scim/{provider}/v2", any(scim::serve))
        .route("/scim/{provider}/v2/", any(scim::serve))
        .route("/scim/{provider}/v2/{*path}", any(scim::serve))
        .route("/admin", get(assets::admin))
        .route("/admin/", get(assets::admin))
        .route("/admin/{*page}", get(assets::admin))
        .route("/assets/{version}/{name}", get(assets::file))
        .route("/healthz", get(operators::alive))
        .route("/readyz", get(operators::ready))
        .route("/metrics", get(metrics::report))
        .fallback(pages::not_found)
        .layer(DefaultBodyLimit::max(MAX_BODY))
        .layer(every_request)
        .with_state(server);
    Ok(router)
}

/// What an application's pages may call.
fn api_routes() -> Router<Arc<Server>> {
    oauth::called_by_scripts().route("/graphql", get(graphql::get).post(graphql::post))
}

/// What only our own pages may post to.
fn form_routes() -> Router<Arc<Server>> {
    Router::new()
        .route("/sign-in", get(sign_in::page).post(passwords::sign_in))
        .route(
            "/sign-up",
            get(self_service::sign_up_page).post(self_service::sign_up),
        )
        .route(
            "/forgot-password",
            get(self_service::forgot_password_page).post(self_service::forgot_password),
        )
        .route("/auth/{provider}/directory", post(providers::directory))
        .route("/sign-out", post(sign_out::sign_out))
        .route(
            "/second-factor",
            get(second_factor::page).post(second_factor::begin),
        )
        .route(
            entering::NEXT_STEP,
            get(second_factor::next_step).post(second_factor::answer),
        )
        .route(
            "/set-up/{token}",
            get(passwords::set_up_page).post(passwords::set_up),
        )
        .route(
            "/invitation/{token}",
            get(passwords::invitation_page).post(passwords::accept_invitation),
        )
}
