//! An exported witness set. It may describe any amount of work, so a hang is work that goes on
//! after it is cancelled.

#![no_main]

use std::sync::mpsc::channel;
use std::time::Duration;

use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::Hypersurface;
use newton_oracle::engine::tropical::Variety;

const PATIENCE: Duration = Duration::from_millis(300);

fn cancelled_if_slow(work: impl FnOnce(&Control)) {
    let (control, (working, ended)) = (&Control::default(), channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let _ = ended.recv_timeout(PATIENCE);
            control.cancel();
        });
        work(control);
        drop(working);
    });
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = Limits::default();
    if let Ok(document) = serde_json::from_slice(bytes) {
        cancelled_if_slow(|control| drop(Hypersurface::import(&document, &limits, control)));
    }
    if let Ok(document) = serde_json::from_slice(bytes) {
        cancelled_if_slow(|control| drop(Variety::import(&document, &limits, control)));
    }
});
