//! The settings that last as long as a driver does.

use crate::dialect::{Dialect, OURS};

/// How an [`Interpreter`](crate::Interpreter) is set up.
///
/// ```
/// let mut options = sicp_scheme::Options::default();
/// options.heap_mib = 64;
/// let mut scheme = sicp_scheme::Interpreter::with_options(&options);
/// assert_eq!(scheme.eval("(make-vector 100000000 0)"), Err(sicp_scheme::Error::OutOfMemory));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether the Huffman code is loaded at the start. It is by default.
    pub huffman: bool,
    /// The limit on recursion, in MiB.
    pub stack_mib: usize,
    /// The limit on live data, in MiB.
    pub heap_mib: usize,
    /// The seed of `random` and of `parallel-execute`. By default each interpreter has a new one.
    pub seed: Option<u64>,
    /// Whether to collect garbage at every chance, which is slow, and only of use in testing.
    pub gc_stress: bool,
    /// Whether programs run on the model evaluator.
    #[doc(hidden)]
    pub model: bool,
    pub(crate) dialect: &'static Dialect,
    /// The expander recurses, so this must suit the thread's stack.
    pub(crate) most_nesting: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            huffman: true,
            stack_mib: 256,
            heap_mib: 512,
            seed: None,
            gc_stress: false,
            model: false,
            dialect: &OURS,
            most_nesting: 300,
        }
    }
}
