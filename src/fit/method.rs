//! How a fit was made, in words.

use super::request::{Fit, LIFE_FITS, Reduction};

impl Fit {
    /// What its report says of the method and its limits.
    pub(super) fn method(&self) -> Vec<String> {
        let (is_of_lives, is_of_lines) = (LIFE_FITS.contains(&self.law.as_str()), self.law == "wohler");
        let mut lines = vec![match (is_of_lives, is_of_lines, self.counts_run_outs) {
            (false, ..) => "the law is fitted by least squares in the logarithm of the rate, to the full range with no closure",
            (_, true, true) => "each line, log10 N = a − m log10 S, is fitted by maximum likelihood; a run-out counts as a life at least that long",
            (_, true, false) => "each line, log10 N = a − m log10 S, is fitted by least squares; run-outs are plotted and not fitted",
            _ => "the criterion predicts the life of each test, by the model's constants or by lines fitted to the tests in pure bending and torsion",
        }
        .to_owned()];
        if !is_of_lives {
            let reduction =
                if self.reduction == Reduction::Secant { "secant" } else { "seven-point polynomial" };
            lines.push(format!("any crack lengths become rates by the {reduction} method of ASTM E647, with the solver's K and J for the model"));
            lines.push("the intervals take the points as independent, which neighbouring rates of one specimen are not; so they are too narrow".into());
        }
        lines.push("r is the correlation of the logarithms, and r_w that of fitted with measured values; the largest error is that of a single point. A measured life is the mean over the specimens. The constants hold only over the range of the points".into());
        let unit = if is_of_lives { "MPa" } else { "MPa√m" };
        lines.extend(self.min.map(|least| format!("points below {least} {unit} are left out")));
        lines.extend(self.max.map(|greatest| format!("points above {greatest} {unit} are left out")));
        lines
    }
}
