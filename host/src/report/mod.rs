//! Reports that several commands share, as JSON and as aligned text.

pub(crate) mod machine;
pub(crate) mod routing;
pub(crate) mod text;
