//! An expression, as an equation and as a definition that a map uses.

#![no_main]

use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::system::{Image, Source, compile};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let variables = Vec::from(["x", "y", "x_1", "α"].map(String::from));
    let equation = Source {
        variables: variables.clone(),
        equations: vec![text.into()],
        ..Source::default()
    };
    let map = Source {
        variables,
        definitions: vec![("f".into(), text.into())],
        equations: Vec::new(),
        image: Image::Map {
            expressions: vec!["f^2".into(), "x/f".into()],
            coordinates: None,
        },
    };
    for source in [equation, map] {
        let _ = compile(&source, &Limits::default());
    }
});
