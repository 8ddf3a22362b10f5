//! Tracking slices on other machines, through NATS.
//!
//! The JetStream work queue holds only tickets, each naming a server and one of its slices. The
//! worker that draws one claims the slice from that server, reads it and its witness set, reports
//! that it is alive, and writes the result, all by requests whose data goes in pieces that fit a
//! message. The server alone knows which slices are still wanted and who holds them, so a ticket
//! that is lost is simply published again, and one that is stale or repeated does no harm.

mod broker;
mod dispatch;
mod protocol;
mod worker;

pub use broker::{BrokerAddress, BrokerError};
pub use dispatch::{Dispatcher, Offer};
pub use protocol::{Export, Task};
pub use worker::work;
