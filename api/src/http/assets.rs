//! The admin UI and the style sheets, which `build.rs` packed.

use std::io::Read;

use askama::Template;
use axum::{
    extract::Path,
    http::{HeaderMap, StatusCode, Uri, header},
    response::{IntoResponse, Redirect, Response},
};

use super::{
    Shared,
    pages::{Page, render},
    sign_in::sign_in_first,
};

/// Its name changes with the content, so browsers may keep the files for good.
pub const FOLDER: &str = concat!("/assets/", env!("ASSETS_VERSION"));

macro_rules! files {
    ($($name:literal: $kind:literal,)*) => {
        [$(($name, $kind, include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".gz")))),*]
    };
}

static FILES: [(&str, &str, &[u8]); 5] = files! {
    "admin.wasm": "application/wasm",
    "admin.js": "text/javascript",
    "admin.css": "text/css",
    "pages.css": "text/css",
    "icon.svg": "image/svg+xml",
};

#[derive(Template)]
#[template(path = "admin.html")]
struct Admin;

pub async fn admin(server: Shared, headers: HeaderMap, uri: Uri) -> Page {
    let caller = server.visitor(&headers).await?;
    Ok(match (caller.user(), caller.role()) {
        (None, _) => sign_in_first(&uri),
        (Some(_), None) => Redirect::to("/signed-in").into_response(),
        (Some(_), Some(_)) => render(StatusCode::OK, &Admin),
    })
}

pub async fn file(Path((version, name)): Path<(String, String)>, headers: HeaderMap) -> Response {
    let Some((_, kind, packed)) =
        FILES.iter().find(|file| file.0 == name && version == env!("ASSETS_VERSION"))
    else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let about = [
        (header::CONTENT_TYPE, *kind),
        (header::CACHE_CONTROL, "public, max-age=31536000, immutable"),
        (header::VARY, "accept-encoding"),
    ];
    if super::browser::header(&headers, "accept-encoding").is_some_and(|accepted| accepted.contains("gzip")) {
        return (about, [(header::CONTENT_ENCODING, "gzip")], *packed).into_response();
    }
    let mut plain = Vec::new();
    match flate2::read::GzDecoder::new(*packed).read_to_end(&mut plain) {
        Ok(_) => (about, plain).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}
