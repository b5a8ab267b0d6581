//! The instruction sets that the native engine can use.

/// Which instructions the native engine labels cells with. It is chosen at run time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// 64-bit words, on any CPU.
    #[default]
    Portable,
    /// A tile of 16×16 cells in one register.
    Avx2,
    /// The same registers, with the three-input logic of AVX-512.
    Avx512,
}

impl InstructionSet {
    /// Those that this CPU has, the best last.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let has = super::native::planes::x86::has;
        #[cfg(not(target_arch = "x86_64"))]
        let has = |set| set == Self::Portable;
        [Self::Portable, Self::Avx2, Self::Avx512].into_iter().filter(move |&set| has(set))
    }
}
