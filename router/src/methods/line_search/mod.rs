//! Look-ahead line search (H. Kitazawa, "A Line Search Algorithm with High Wireability", 1985).
//!
//! The paper has one horizontal and one vertical layer. Here a *lane* is a layer with an axis
//! along which wires may run on it, and a bend leads to any other lane. Where the problem leaves
//! directions open, even layers first serve rows and odd layers columns; only a connection that
//! fails so may jog within a layer.

mod detour;
pub(crate) mod passes;
mod search;
#[cfg(test)]
mod tests;

/// How hard a search tries: the three columns of the paper's table of completion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Persistence {
    /// It gives up when no expected point is nearer the target than the last.
    LookAhead,
    /// IEP flags let it move away from the target, but it never takes a segment back.
    Flags,
    /// It backs out of dead ends, and so finds a route whenever there is one.
    #[default]
    Backtracking,
}

/// Settings of `line-search`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// How hard each search tries.
    pub persistence: Persistence,
    /// Whether routes are shortened by way of sub-targets.
    pub remove_detours: bool,
    /// The most times that everything is erased and routed again with the failed nets first.
    pub retries: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { persistence: Persistence::default(), remove_detours: true, retries: 8 }
    }
}
