//! `/metrics`, for Prometheus. It has counts only, and nothing of any person.

use std::{sync::atomic::AtomicI64, time::Duration};

use axum::response::IntoResponse;
use prometheus_client::{
    encoding::text::encode,
    metrics::{
        counter::Counter,
        family::Family,
        gauge::Gauge,
        histogram::{Histogram, exponential_buckets},
    },
    registry::Registry,
};

use super::{Shared, operators::is_reachable, pages::Page};
use crate::Error;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    requests: Family<Labels, Counter>,
    durations: Family<Labels, Histogram, fn() -> Histogram>,
    sign_ins: Family<Labels, Counter>,
}

impl Default for Metrics {
    fn default() -> Self {
        let durations = Family::<_, _, fn() -> Histogram>::new_with_constructor(|| {
            Histogram::new(exponential_buckets(0.001, 4.0, 8))
        });
        Self {
            requests: Family::default(),
            durations,
            sign_ins: Family::default(),
        }
    }
}

impl Metrics {
    pub fn answered(&self, route: &str, status: u16, took: Duration) {
        let mut labels = vec![("route", route.to_owned())];
        self.durations
            .get_or_create(&labels)
            .observe(took.as_secs_f64());
        labels.push(("status", status.to_string()));
        self.requests.get_or_create(&labels).inc();
    }

    pub fn signed_in(&self, outcome: String) {
        self.sign_ins
            .get_or_create(&vec![("outcome", outcome)])
            .inc();
    }
}

pub async fn report(server: Shared) -> Page {
    let metrics = &server.metrics;
    let mut registry = Registry::with_prefix("laborlink");
    registry.register(
        "http_requests",
        "Requests, by route and status",
        metrics.requests.clone(),
    );
    registry.register(
        "http_request_duration_seconds",
        "The time to answer",
        metrics.durations.clone(),
    );
    registry.register("sign_ins", "Sign-ins, by outcome", metrics.sign_ins.clone());

    let vitals = if is_reachable(&server).await {
        server.actions.vitals().await.ok()
    } else {
        None
    };
    let up = Family::<Labels, Gauge<i64, AtomicI64>>::default();
    let record = |database: String, is_up: bool| {
        let labels = vec![("database", database)];
        up.get_or_create(&labels).set(is_up.into());
    };
    record("(registration)".to_owned(), vitals.is_some());
    if let Some(vitals) = vitals {
        for (key, is_up) in vitals.databases {
            record(key.to_string(), is_up);
        }
        registry.register(
            "pending_changes",
            "Changes that wait for a database",
            gauge(vitals.pending_changes),
        );
        registry.register(
            "open_cases",
            "Cases that wait for support",
            gauge(vitals.open_cases),
        );
        registry.register(
            "failed_deliveries",
            "Notifications that have failed, up to 100",
            gauge(vitals.failed_deliveries),
        );
    }
    registry.register("database_up", "Whether a database answers", up);

    let mut text = String::new();
    encode(&mut text, &registry).map_err(Error::internal)?;
    Ok(([("content-type", OPEN_METRICS)], text).into_response())
}

fn gauge(value: usize) -> Gauge<i64, AtomicI64> {
    let gauge = Gauge::<i64, AtomicI64>::default();
    gauge.set(value as i64);
    gauge
}
