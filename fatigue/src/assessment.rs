//! The line of a failure assessment diagram, and the load at which a point reaches it.

use crate::search::bisect;
use crate::spline::Spline;

/// The strengths of a metal.
#[derive(Clone, Copy, Debug)]
pub struct Strengths {
    /// σ_y.
    pub yielding: f64,
    /// σ_u.
    pub ultimate: f64,
    /// E.
    pub young: f64,
}

/// The K_r at which a part fails, against L_r.
#[derive(Clone, Debug)]
pub enum Line {
    /// Option 1 of BS 7910:2013, for a metal with no yield plateau.
    Bs7910,
    /// Level 2 of API 579.
    Api579,
    /// 1: toughness and collapse do not interact.
    Square,
    /// √(J_elastic/J).
    Solved(Spline),
}

/// A line, with the metal that it is for.
#[derive(Clone, Debug)]
pub struct Diagram {
    /// The line.
    pub line: Line,
    /// The metal.
    pub strengths: Strengths,
}

/// What a crack's point in the diagram is made of, at a load of 1.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// L_r.
    pub l_r: f64,
    /// The part of K_r that rises with the load.
    pub primary: f64,
    /// The part that stays.
    pub secondary: f64,
}

impl Strengths {
    /// The L_r of collapse: the flow stress over the yield strength.
    pub fn cut_off(&self) -> f64 {
        0.5 * (self.yielding + self.ultimate) / self.yielding
    }
}

impl Diagram {
    /// The height of the line, short of its cut-off.
    pub fn at(&self, l_r: f64) -> f64 {
        let Strengths { yielding, ultimate, young } = self.strengths;
        let knee = |steepness: f64| 0.3 + 0.7 * (-steepness * l_r.powi(6)).exp();
        match &self.line {
            Line::Bs7910 if l_r > 1.0 => {
                let hardening = 0.3 * (1.0 - yielding / ultimate);
                self.at(1.0) * l_r.powf((hardening - 1.0) / (2.0 * hardening))
            }
            Line::Bs7910 => knee((0.001 * young / yielding).min(0.6)) / (1.0 + 0.5 * l_r * l_r).sqrt(),
            Line::Api579 => (1.0 - 0.14 * l_r * l_r) * knee(0.65),
            Line::Square => 1.0,
            Line::Solved(curve) => curve.at(l_r).max(0.0),
        }
    }

    /// The multiple of the load at which a point reaches the line or its cut-off.
    pub fn failing_load(&self, Point { l_r, primary, secondary }: Point) -> f64 {
        let collapse = self.strengths.cut_off() / l_r;
        bisect([0.0, collapse], |load| load * primary + secondary < self.at(load * l_r))
    }
}
