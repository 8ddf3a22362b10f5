//! Resources as text for people.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

/// A name or a file must not be able to steer the terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() && !matches!(c, '\n' | '\t') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn word(value: &Value) -> String {
    match value {
        Value::String(text) => text
            .escape_debug()
            .to_string()
            .replace("\\'", "'")
            .replace("\\\"", "\""),
        Value::Null => "-".into(),
        other => other.to_string(),
    }
}

fn words(list: &Value) -> String {
    items(list).iter().map(word).collect::<Vec<_>>().join(", ")
}

/// Pads all columns but the last.
fn table(rows: &[Vec<String>]) -> String {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| cell.clone() + &" ".repeat(width - cell.chars().count() + 2));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

pub fn registration(resource: &Value) -> String {
    let mut rows = Vec::new();
    let mut add = |label: &str, text: String| rows.push(vec![label.into(), text]);
    for name in ["id", "name", "format"] {
        if !resource[name].is_null() {
            add(name, word(&resource[name]));
        }
    }
    let system = &resource["system"];
    if system.is_object() {
        add("variables", words(&system["variables"]));
    }
    for pair in items(&system["definitions"]) {
        add(
            "definition",
            format!("{} = {}", word(&pair[0]), word(&pair[1])),
        );
    }
    for equation in items(&system["equations"]) {
        add("equation", word(equation));
    }
    add("coordinates", words(&resource["coordinates"]));
    for name in ["dimension", "degree", "polytope_dimension", "seed"] {
        if !resource[name].is_null() {
            add(&name.replace('_', " "), word(&resource[name]));
        }
    }
    add(
        "components",
        items(&resource["components"]).len().to_string(),
    );
    table(&rows)
}

/// `lists` has the resources of each kind.
pub fn registrations(lists: &[(&str, Vec<Value>)]) -> String {
    let columns = ["id", "status", "degree", "name"];
    let mut rows = vec![
        ["kind"]
            .iter()
            .chain(&columns)
            .map(|&name| name.into())
            .collect(),
    ];
    for (kind, resources) in lists {
        let row = |resource: &Value| {
            [(*kind).into()]
                .into_iter()
                .chain(columns.map(|name| word(&resource[name])))
                .collect()
        };
        rows.extend(resources.iter().map(row));
    }
    table(&rows)
}

pub fn is_decided(result: &Value) -> bool {
    result.is_object() && result["reason"].is_null()
}

fn verdict(result: &Value) -> String {
    let mut text = match (result["kind"].as_str(), result["member"].as_bool()) {
        (Some("vertex"), _) => format!("vertex ({})", words(&result["exponent"])),
        (Some("face"), _) => format!("face with minima ({})", words(&result["exponent"])),
        (Some("entire_polytope"), _) => "entire polytope".into(),
        (_, Some(true)) if result["note"].is_string() => "member, unless a false positive".into(),
        (_, Some(true)) => "member".into(),
        (_, Some(false)) => "not a member".into(),
        _ if result.is_null() => "not answered".into(),
        _ => format!("undecided: {}", word(&result["detail"])),
    };
    if result["beta"].is_array() {
        text += &format!(", beta ({})", words(&result["beta"]));
    }
    if result["support"].is_string() {
        text += &format!(", support {}", word(&result["support"]));
    }
    if result["vertex"].is_array() && result["kind"] != "vertex" {
        text += &format!(", with the vertex ({})", words(&result["vertex"]));
    }
    text
}

/// A line for each query or membership.
pub fn answers(queries: &[Value]) -> String {
    let row = |query: &Value| {
        vec![
            format!("({})", words(&query["direction"])),
            verdict(&query["result"]),
            word(&query["id"]),
        ]
    };
    table(&queries.iter().map(row).collect::<Vec<_>>())
}

/// A [`Value`] would round long integers.
#[derive(Deserialize)]
struct Constraint {
    normal: Vec<Box<RawValue>>,
    offset: Box<RawValue>,
}

impl Constraint {
    fn text(&self, relation: &str) -> String {
        let normal: Vec<&str> = self.normal.iter().map(|entry| entry.get()).collect();
        format!("({}) . x {relation} {}", normal.join(", "), self.offset)
    }
}

#[derive(Deserialize)]
struct Search {
    result: Polytope,
}

#[derive(Deserialize)]
struct Polytope {
    complete: bool,
    ending: String,
    dimension: u64,
    lattice_point_count: Option<u64>,
    vertices: Vec<Value>,
    facets: Vec<Constraint>,
    equations: Vec<Constraint>,
    vertex_orbits: Vec<Value>,
    facet_orbits: Vec<Value>,
}

pub fn polytope(json: &str) -> Result<String, serde_json::Error> {
    let Search { result } = serde_json::from_str(json)?;
    let mut text = match (result.complete, result.lattice_point_count) {
        (true, Some(count)) => format!(
            "complete, dimension {}, lattice points: {count}\n",
            result.dimension
        ),
        (true, None) => format!("complete, dimension {}\n", result.dimension),
        (false, _) => format!(
            "NOT complete (ended by {}), dimension {}\n",
            result.ending, result.dimension
        ),
    };
    let mut section = |name: &str, lines: Vec<String>, orbits: usize| {
        if lines.is_empty() {
            return;
        }
        text += &format!("{name}: {}", lines.len());
        if orbits < lines.len() {
            text += &format!(", orbits: {orbits}");
        }
        text.extend(lines.iter().map(|line| format!("\n  {line}")));
        text.push('\n');
    };
    let each = |rows: &[Constraint], relation| rows.iter().map(|row| row.text(relation)).collect();
    let vertices = result
        .vertices
        .iter()
        .map(|vertex| format!("({})", words(vertex)));
    section("vertices", vertices.collect(), result.vertex_orbits.len());
    section(
        "facets",
        each(&result.facets, "<="),
        result.facet_orbits.len(),
    );
    section("equations", each(&result.equations, "="), usize::MAX);
    Ok(text)
}
