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

struct Asset {
    name: &'static str,
    content_type: &'static str,
    /// Smaller, but browsers take it only over TLS or from loopback.
    brotli: &'static [u8],
    gzip: &'static [u8],
}

macro_rules! files {
    ($($name:literal: $content_type:literal,)*) => {
        [$(Asset {
            name: $name,
            content_type: $content_type,
            brotli: include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".br")),
            gzip: include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".gz")),
        }),*]
    };
}

static FILES: [Asset; 5] = files! {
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
    let is_current = version == env!("ASSETS_VERSION");
    let Some(file) = FILES.iter().find(|file| is_current && file.name == name) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let file_headers = [
        (header::CONTENT_TYPE, file.content_type),
        (header::CACHE_CONTROL, "public, max-age=31536000, immutable"),
        (header::VARY, "accept-encoding"),
    ];

    let accepted = super::browser::header(&headers, "accept-encoding").unwrap_or_default();
    for (encoding, packed) in [("br", file.brotli), ("gzip", file.gzip)] {
        if accepted.split(',').any(|offer| offer.trim() == encoding) {
            let encoding = [(header::CONTENT_ENCODING, encoding)];
            return (file_headers, encoding, packed).into_response();
        }
    }

    let mut plain = Vec::new();
    match flate2::read::GzDecoder::new(file.gzip).read_to_end(&mut plain) {
        Ok(_) => (file_headers, plain).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}
