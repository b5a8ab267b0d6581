//! What several commands report: as JSON, as aligned text, and as pages with tables and figures.

pub(crate) mod document;
pub(crate) mod machine;
pub(crate) mod routing;
pub(crate) mod text;
pub(crate) mod totals;
