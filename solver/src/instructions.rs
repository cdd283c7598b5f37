//! The processor's vector instructions, chosen at run time.

use pulp::Arch;

/// The instruction set in which kernels run.
#[derive(Clone, Copy, Debug)]
pub struct Instructions(Arch);

impl Instructions {
    /// The best that this processor has, or with `baseline` those that every processor has.
    pub fn new(baseline: bool) -> Self {
        Self(if baseline { Arch::Scalar } else { Arch::new() })
    }

    /// Runs a kernel. Only code that is inlined into it gains, so the closure and all that it calls must be
    /// `#[inline(always)]`. The `FnOnce` bound matters too: any other closure is reached through a shim that
    /// is not inlined.
    #[inline(always)]
    pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.0.dispatch(kernel)
    }
}
