//! The routes: GraphQL, the sign-in pages and the embedded admin UI.

mod assets;
mod browser;
mod connections;
mod cors;
mod graphql;
mod layers;
mod metrics;
mod oauth;
mod operators;
mod pages;
mod passwords;
mod providers;
mod self_service;
mod sign_in;
mod test_sign_in;
mod uploads;

use std::{
    net::IpAddr,
    sync::{Arc, LazyLock},
};

use axum::{
    Router,
    extract::DefaultBodyLimit,
    middleware,
    routing::{get, post},
};

pub use connections::serve;

use crate::{Result, actions::Actions, graphql::Engine, issuer::Issuer, providers::Providers};

const MAX_BODY: usize = 1 << 20;
static SCHEMA: LazyLock<String> = LazyLock::new(crate::graphql::sdl);

pub struct Site {
    /// An origin, with no slash at the end.
    pub public_url: String,
    /// Only these may say, in `X-Forwarded-For`, where a request came from.
    pub trusted_proxies: Vec<IpAddr>,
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
    let (engine, providers) = (
        Engine::new(&site.public_url),
        Providers::new(&actions, &site.public_url)?,
    );
    let server = Arc::new(Server {
        site,
        metrics: Default::default(),
        slots: tokio::sync::Semaphore::new(layers::AT_ONCE),
        issuer: Issuer::new(&actions),
        actions,
        engine,
        providers,
    });
    let forms = Router::new()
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
        .route("/sign-out", post(sign_in::sign_out))
        .route(
            "/set-up/{token}",
            get(passwords::set_up_page).post(passwords::set_up),
        )
        .route(
            "/invitation/{token}",
            get(passwords::invitation_page).post(passwords::accept_invitation),
        )
        .layer(middleware::from_fn_with_state(
            server.clone(),
            browser::refuse_foreign_forms,
        ));
    let api = oauth::called_by_scripts()
        .route("/graphql", get(graphql::get).post(graphql::post))
        .layer(middleware::from_fn_with_state(
            server.clone(),
            cors::allow_applications,
        ));
    Ok(Router::new()
        .merge(api)
        .merge(oauth::routes())
        .merge(forms)
        .route("/", get(sign_in::home))
        .route("/signed-in", get(sign_in::signed_in))
        .route("/auth/{provider}/start", get(providers::start))
        .route(
            "/auth/{provider}/callback",
            get(providers::callback).post(providers::posted_callback),
        )
        .route("/schema.graphql", get(async || SCHEMA.as_str()))
        .route("/uploads", post(uploads::receive))
        .route("/admin", get(assets::admin))
        .route("/admin/", get(assets::admin))
        .route("/admin/{*page}", get(assets::admin))
        .route("/assets/{version}/{name}", get(assets::file))
        .route("/healthz", get(operators::alive))
        .route("/readyz", get(operators::ready))
        .route("/metrics", get(metrics::report))
        .fallback(pages::not_found)
        .layer(DefaultBodyLimit::max(MAX_BODY))
        .layer(middleware::from_fn_with_state(
            server.clone(),
            layers::around,
        ))
        .with_state(server))
}
