//! What the server counts, for Prometheus. No label holds text of a user.

use std::time::Duration;

use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

type Labels<T, const N: usize> = [(&'static str, T); N];

pub struct Metrics {
    registry: Registry,
    requests: Family<Labels<String, 2>, Counter>,
    latency: Family<Labels<String, 1>, Histogram>,
    answers: Family<Labels<&'static str, 2>, Counter>,
    precision: Histogram,
    pub contradictions: Counter,
    pub failed_jobs: Counter,
    pub remote_slices: Counter,
    pub redelivered_slices: Counter,
    pub unfinished_jobs: Gauge,
    pub waiting_directions: Gauge,
    pub busy_threads: Gauge,
}

/// An answer that has been stored.
pub struct Tally {
    pub kind: &'static str,
    /// `None` if it was deduced.
    pub precision_bits: Option<u32>,
}

impl Default for Metrics {
    fn default() -> Self {
        let mut registry = Registry::with_prefix("newton_oracle");
        macro_rules! register {
            ($name:literal, $help:literal, $metric:expr) => {{
                let metric = $metric;
                registry.register($name, $help, metric.clone());
                metric
            }};
        }
        let seconds: fn() -> Histogram = || Histogram::new(exponential_buckets(1e-4, 4.0, 12));
        Self {
            requests: register!("requests", "Replies by route and status", Family::default()),
            latency: register!(
                "request_seconds",
                "Time until a reply begins, its wait included",
                Family::new_with_constructor(seconds)
            ),
            answers: register!("answers", "Stored answers", Family::default()),
            precision: register!(
                "precision_bits",
                "The precision that tracked answers reached",
                Histogram::new(exponential_buckets(64.0, 2.0, 7))
            ),
            contradictions: register!(
                "contradictions",
                "Answers that contradicted stored ones",
                Counter::default()
            ),
            failed_jobs: register!("failed_jobs", "Jobs that failed", Counter::default()),
            remote_slices: register!(
                "remote_slices",
                "Slices that workers finished",
                Counter::default()
            ),
            redelivered_slices: register!(
                "redelivered_slices",
                "Slices claimed again after their worker fell silent",
                Counter::default()
            ),
            unfinished_jobs: register!(
                "unfinished_jobs",
                "Jobs that are queued or running",
                Gauge::default()
            ),
            waiting_directions: register!(
                "waiting_directions",
                "Unanswered directions in all jobs",
                Gauge::default()
            ),
            busy_threads: register!("busy_threads", "Tracking threads in use", Gauge::default()),
            registry,
        }
    }
}

impl Metrics {
    pub fn count_request(&self, route: &str, status: u16, time: Duration) {
        let route = ("route", route.to_owned());
        let labels = [route.clone(), ("status", status.to_string())];
        self.requests.get_or_create(&labels).inc();
        let latency = self.latency.get_or_create(&[route]);
        latency.observe(time.as_secs_f64());
    }

    pub fn count_answer(&self, answer: Tally) {
        let source = answer.precision_bits.map_or("deduced", |_| "tracked");
        let labels = [("kind", answer.kind), ("source", source)];
        self.answers.get_or_create(&labels).inc();
        if let Some(bits) = answer.precision_bits {
            self.precision.observe(bits.into());
        }
    }

    pub fn to_text(&self) -> Result<String, std::fmt::Error> {
        let mut text = String::new();
        encode(&mut text, &self.registry)?;
        Ok(text)
    }
}
