//! When a preconditioner is worth renewing.
//!
//! While the plastic zone is small, the preconditioner of an earlier tangent takes hardly more steps than a new
//! one. It is kept until the steps that it has wasted would have paid for its renewal.

/// A renewal takes as long as this many steps of conjugate gradients.
const RENEWAL: f64 = 25.0;
/// A solve to a looser accuracy than this, like one that ends at once, says little of the pace.
const LOOSE_ACCURACY: f64 = 0.1;

/// The record of one preconditioner.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ageing {
    /// The steps for each factor of e in accuracy, when it was new.
    pace: Option<f64>,
    /// The steps taken beyond that pace.
    wasted: f64,
}

impl Ageing {
    /// Notes the steps that a solve took.
    pub fn record(&mut self, steps: usize, accuracy: f64) {
        if steps == 0 || accuracy > LOOSE_ACCURACY {
            return;
        }

        let pace = *self.pace.get_or_insert(steps as f64 / -accuracy.ln());
        self.wasted += (steps as f64 + pace * accuracy.ln()).max(0.0);
    }

    pub fn is_spent(&self) -> bool {
        self.wasted >= RENEWAL
    }

    /// The steps after which it is quicker to renew it and start the solve again.
    pub fn patience(&self, accuracy: f64) -> usize {
        match self.pace {
            Some(pace) => (2.0 * (RENEWAL - pace * accuracy.ln())) as usize,
            None => usize::MAX,
        }
    }
}
