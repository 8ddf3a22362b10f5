//! Another program's file, with its format detected and then named.

#![no_main]

use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::system::compile;
use newton_oracle::engine::system::files::{Format, read_system};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = Limits::default();
    for format in [None, Some(Format::ALL[bytes.len() % Format::ALL.len()])] {
        if let Ok(file) = read_system(bytes, format, &limits) {
            let _ = compile(&file.source, &limits);
        }
    }
});
