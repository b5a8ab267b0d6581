//! A tile in one 256-bit register, a row in each 16-bit lane.
//!
//! Safety: [`Ymm`] is private to this file, and is named only by functions that enable AVX2. Those
//! are called only after the CPU has been asked whether it has their features. So every intrinsic
//! here runs on a CPU that has it, and none takes a pointer.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::bits::{Bits, Plane};
use super::spread::Level;
use crate::engine::InstructionSet;

/// Whether this CPU can run `set`. The answer is cached by the standard library.
pub(in crate::engine) fn has(set: InstructionSet) -> bool {
    match set {
        InstructionSet::Portable => true,
        InstructionSet::Avx2 => is_x86_feature_detected!("avx2"),
        InstructionSet::Avx512 => {
            is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512vl")
                && is_x86_feature_detected!("avx512bw")
        }
    }
}

/// Runs a level with the instructions of `set`, or with portable ones if the CPU lacks them.
pub(super) fn run<const MODE: u8>(set: InstructionSet, level: Level<'_, MODE>) {
    match set {
        // SAFETY: the guard has found every feature that the function enables.
        InstructionSet::Avx512 if has(set) => unsafe { with_avx512(level) },
        // SAFETY: as above.
        InstructionSet::Avx2 if has(set) => unsafe { with_avx2(level) },
        _ => level.run::<Plane>(),
    }
}

#[target_feature(enable = "avx2")]
fn with_avx2<const MODE: u8>(level: Level<'_, MODE>) {
    level.run::<Ymm>();
}

/// The same source. AVX-512 fuses each and-or pair into one instruction, shifts rows in one, and
/// has the registers to hold all sixteen masks of a fill.
#[target_feature(enable = "avx2,avx512f,avx512vl,avx512bw")]
fn with_avx512<const MODE: u8>(level: Level<'_, MODE>) {
    level.run::<Ymm>();
}

#[derive(Clone, Copy)]
struct Ymm(__m256i);

macro_rules! avx2 {
    ($intrinsics:expr) => {
        // SAFETY: the CPU has AVX2, by the argument at the top of this file.
        unsafe { $intrinsics }
    };
}

impl Bits for Ymm {
    #[inline(always)]
    fn load(plane: &Plane) -> Self {
        // SAFETY: both types are 32 bytes, for which every bit pattern is valid.
        Self(unsafe { std::mem::transmute::<Plane, __m256i>(*plane) })
    }

    #[inline(always)]
    fn plane(self) -> Plane {
        // SAFETY: as in `load`.
        unsafe { std::mem::transmute::<__m256i, Plane>(self.0) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(avx2!(_mm256_and_si256(self.0, other.0)))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(avx2!(_mm256_or_si256(self.0, other.0)))
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(avx2!(_mm256_andnot_si256(other.0, self.0)))
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        avx2!(_mm256_testz_si256(self.0, self.0)) == 1
    }

    #[inline(always)]
    fn east(self, n: u32) -> Self {
        Self(avx2!(_mm256_sll_epi16(self.0, _mm_cvtsi32_si128(n as i32))))
    }

    #[inline(always)]
    fn west(self, n: u32) -> Self {
        Self(avx2!(_mm256_srl_epi16(self.0, _mm_cvtsi32_si128(n as i32))))
    }

    #[inline(always)]
    fn south(self, n: u32) -> Self {
        let by_eight = avx2!(_mm256_permute2x128_si256::<0x08>(self.0, self.0));
        Self(match n {
            1 => avx2!(_mm256_alignr_epi8::<14>(self.0, by_eight)),
            2 => avx2!(_mm256_alignr_epi8::<12>(self.0, by_eight)),
            4 => avx2!(_mm256_alignr_epi8::<8>(self.0, by_eight)),
            8 => by_eight,
            _ => avx2!(_mm256_bslli_epi128::<14>(by_eight)),
        })
    }

    #[inline(always)]
    fn north(self, n: u32) -> Self {
        let by_eight = avx2!(_mm256_permute2x128_si256::<0x81>(self.0, self.0));
        Self(match n {
            1 => avx2!(_mm256_alignr_epi8::<2>(by_eight, self.0)),
            2 => avx2!(_mm256_alignr_epi8::<4>(by_eight, self.0)),
            4 => avx2!(_mm256_alignr_epi8::<8>(by_eight, self.0)),
            8 => by_eight,
            _ => avx2!(_mm256_bsrli_epi128::<14>(by_eight)),
        })
    }
}
