//! The text summary, the paths and the animations.

use serde_json::{Value, json};

use crate::server::{Server, id};
use crate::sextic;

fn fetch(server: &Server, query: &Value, artifact: &str, content_type: &str) -> String {
    let reply = server.get(&format!("/v1/queries/{}/{artifact}", id(query)));
    assert_eq!(reply.status, 200, "{}", reply.text);
    assert!(reply.header("content-type").starts_with(content_type));
    reply.text
}

#[test]
fn the_summary_tells_the_answer_and_each_fate() {
    let (server, path) = sextic::serve(&[]);
    let query = server.ask(&path, json!({"direction": [3, 2], "certainty": 5}));
    let summary = fetch(&server, &query, "summary", "text/plain");
    for fact in [
        "sextic",
        "(3, 2)",
        "the vertex (2, 4)",
        "(2, 4, 0)",
        "certainty 5",
    ] {
        assert!(summary.contains(fact), "no {fact:?} in {summary}");
    }
    assert_eq!(summary.matches("the target of x").count(), 2);
    assert_eq!(summary.matches("the target of y").count(), 4);
}

#[test]
fn paths_end_in_the_circles_of_their_targets() {
    let (server, path) = sextic::serve(&[]);
    let query = server.ask(&path, json!({"direction": [3, 2], "epsilon": 0.01}));
    let text = fetch(&server, &query, "paths", "application/json");
    let document: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(document["epsilon"], 0.01);
    let paths = document["paths"].as_array().unwrap();
    assert_eq!(paths.len(), 6);
    for (path, summarised) in paths
        .iter()
        .zip(query["summary"]["paths"].as_array().unwrap())
    {
        assert_eq!(path["target"], summarised["target"]);
        let target = &document["targets"][path["target"].as_u64().unwrap() as usize];
        let end = &path["samples"].as_array().unwrap().last().unwrap()["s"];
        let gap = |part: usize| end[part].as_f64().unwrap() - target[part].as_f64().unwrap();
        assert!(gap(0).hypot(gap(1)) <= 0.01);
    }
    let deduced = server.ask(&path, json!({"direction": [6, 4]}));
    assert_eq!(fetch(&server, &deduced, "paths", "application/json"), text);
}

#[test]
fn the_picture_is_well_formed_for_every_kind_of_answer() {
    let (server, path) = sextic::serve(&[]);
    for direction in [[3, 2], [2, 1], [-1, -1], [0, 0]] {
        let query = server.ask(&path, json!({"direction": direction}));
        let svg = fetch(&server, &query, "animation.svg", "image/svg+xml");
        assert!(!svg.contains("NaN"), "{svg}");
        let picture = roxmltree::Document::parse(&svg).unwrap();
        let count = |class| {
            picture
                .descendants()
                .filter(|n| n.attribute("class") == Some(class))
                .count()
        };
        assert_eq!(count("target"), 2);
        assert_eq!(count("path"), 6);
        for animation in picture
            .descendants()
            .filter(|node| node.has_tag_name("animate"))
        {
            let list = |name| -> Vec<f64> {
                animation
                    .attribute(name)
                    .unwrap()
                    .split(';')
                    .map(|n| n.parse().unwrap())
                    .collect()
            };
            assert!(list("keyTimes").is_sorted());
            assert_eq!(list("keyTimes").len(), list("values").len());
        }
    }
}

#[test]
fn a_name_stays_text() {
    let name = "<b>&\"');\nprint(1)\u{1b}[2J\u{ffff}";
    let server = Server::start(&[]);
    let path = server.register(sextic::request_with(json!({"name": name})));
    assert_eq!(server.get(&path).json(200)["name"], name);
    let query = server.ask(&path, json!({"direction": [3, 2]}));

    let svg = fetch(&server, &query, "animation.svg", "image/svg+xml");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(
        picture
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.starts_with("<b>&")))
    );
    let summary = fetch(&server, &query, "summary", "text/plain");
    assert!(!summary.contains("\nprint") && !summary.contains('\u{1b}'));
    let script = fetch(&server, &query, "animation.sage", "text/plain");
    assert!(!script.contains("print(1)"));
    assert_eq!(
        script.matches("\", [(").count(),
        6,
        "one line for each path"
    );
}
