//! What the other crates of `wfm` share with this one. It is no part of the public interface and
//! may change in any release, which is why those crates ask for this one's exact version.

pub use crate::input::structured::from_toml;
pub use crate::methods::auto::fabric::{Demand, Fabric, Gauge, HEADINGS, Style};
pub use crate::methods::auto::weave::{Strand, Woven, weave};
pub use crate::methods::line_search::passes::route_counting;
pub use crate::spanning::shortest_links;
pub use crate::words::{choose, list, nearest, printable, quoted, suggest};
