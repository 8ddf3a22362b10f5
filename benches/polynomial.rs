//! From the request that registers a hypersurface to its polynomial, as a client waits for it.

#[path = "../tests/service/server.rs"]
#[allow(dead_code, reason = "the tests use more of it")]
mod server;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use serde_json::Value;

use server::Server;

/// Each request with the number of terms of its polynomial.
const CASES: [(&str, usize); 2] = [
    (include_str!("../examples/vision-tensor.json"), 66),
    (include_str!("../examples/bicubic-patch.json"), 1324),
];

fn request_to_polynomial(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("polynomial");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (request, terms) in CASES {
        let server = Server::start(&[]);
        let mut request: Value = serde_json::from_str(request).unwrap();
        let name = request["name"].as_str().unwrap().to_owned();
        let mut seeds = 1..;
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                request["seed"] = seeds.next().into();
                let polynomial = format!("{}/polynomial", server.register(&request));
                let result = &server.run(&polynomial, "{}")["result"];
                assert_eq!(result["exact"], true);
                assert_eq!(result["terms"].as_array().unwrap().len(), terms);
            });
        });
    }
    group.finish();
}

criterion_group!(benches, request_to_polynomial);
criterion_main!(benches);
