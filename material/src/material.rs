//! The stress update at one point.

use crate::overlay::Overlay;
use crate::tensor::ZZ;
use crate::{Curve, CurveError, Elasticity, History, Stiffness, Tensor};

/// An elastic or elastic-plastic von Mises solid.
#[derive(Clone, Debug)]
pub struct Material {
    elasticity: Elasticity,
    bulk: f64,
    shear: f64,
    polygon: Vec<[f64; 2]>,
    overlay: Overlay,
}

/// What holds in the z direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StressState {
    /// The zz strain is as given: plane strain and 3D.
    Triaxial,
    /// The zz strain is whatever makes the zz stress vanish.
    Plane,
}

/// The answer to a trial strain.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Response {
    /// The stress.
    pub stress: Tensor,
    /// The total strain, with the zz part found in plane stress.
    pub strain: Tensor,
    /// The plastic strain.
    pub plastic_strain: Tensor,
    /// Whether plastic strain is changing, so that the tangent is not the elastic one.
    pub flowing: bool,
}

/// A converged state of a point.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PointState {
    /// The stress.
    pub stress: Tensor,
    /// The total strain.
    pub strain: Tensor,
    /// The plastic strain.
    pub plastic_strain: Tensor,
    /// The stress work ∫σ dε per unit volume.
    pub work: f64,
}

impl PointState {
    /// The state as measured from a load reversal: Δσ, Δε and ΔW = ∫Δσ dΔε.
    pub fn since(&self, reversal: &Self) -> Self {
        let strain = self.strain - reversal.strain;
        Self {
            stress: self.stress - reversal.stress,
            strain,
            plastic_strain: self.plastic_strain - reversal.plastic_strain,
            work: self.work - reversal.work - reversal.stress.dot(&strain),
        }
    }
}

impl Material {
    /// A solid that never yields.
    pub fn elastic(elasticity: Elasticity) -> Self {
        Self {
            elasticity,
            bulk: elasticity.bulk(),
            shear: elasticity.shear(),
            polygon: Vec::new(),
            overlay: Overlay::default(),
        }
    }

    /// A solid that hardens kinematically along a cyclic curve.
    pub fn plastic(elasticity: Elasticity, curve: &Curve) -> Result<Self, CurveError> {
        Self::refined(elasticity, curve, 1.0)
    }

    /// The same, with `fineness` times as many layers for a power law.
    pub fn refined(elasticity: Elasticity, curve: &Curve, fineness: f64) -> Result<Self, CurveError> {
        let polygon = curve.polygon(elasticity.young, fineness)?;
        Ok(Self { overlay: Overlay::fit(&polygon, elasticity.shear()), polygon, ..Self::elastic(elasticity) })
    }

    /// The elastic constants.
    pub fn elasticity(&self) -> Elasticity {
        self.elasticity
    }

    /// The corners, as stress and plastic strain, of the curve that is followed; none if elastic.
    pub fn polygon(&self) -> &[[f64; 2]] {
        &self.polygon
    }

    /// The tangent wherever nothing flows.
    pub fn elastic_tangent(&self, state: StressState) -> Stiffness {
        state.constrain(Stiffness::isotropic(self.bulk, self.shear))
    }

    /// The stress at a total strain, reached in one step from `history`.
    #[inline(always)]
    pub fn respond(&self, mut strain: Tensor, state: StressState, history: &History) -> Response {
        if state == StressState::Triaxial {
            return self.respond_triaxial(strain, history);
        }
        // σ_zz rises with ε_zz at a slope between these two, so a secant search kept in its bracket ends.
        let (softest, stiffest) = (self.bulk, self.bulk + 4.0 * self.shear / 3.0);
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        let mut slope = stiffest;
        let mut last: Option<(f64, f64)> = None;
        strain.0[ZZ] = self.elastic_thinning(&strain) + history.thinning;
        let mut tries = 0;
        loop {
            let response = self.respond_triaxial(strain, history);
            let (zz, error) = (strain.0[ZZ], response.stress.0[ZZ]);
            tries += 1;
            if error * error <= 1e-20 * response.stress.dot(&response.stress) || tries == 40 {
                return response;
            }
            *(if error > 0.0 { &mut high } else { &mut low }) = zz;
            match last {
                Some((last_zz, _)) if last_zz == zz => return response,
                Some((last_zz, last_error)) => {
                    slope = ((error - last_error) / (zz - last_zz)).clamp(softest, stiffest);
                }
                None => {}
            }
            last = Some((zz, error));
            let next = zz - error / slope;
            strain.0[ZZ] = if next < low || next > high { 0.5 * (low + high) } else { next };
        }
    }

    /// The consistent tangent at a response that [`Self::respond`] gave for the same history.
    #[inline(always)]
    pub fn tangent(&self, response: &Response, state: StressState, history: &History) -> Stiffness {
        state.constrain(self.overlay.tangent(&response.strain.deviator(), history, self.bulk, self.shear))
    }

    /// Accepts a response as converged, and moves the history on to it.
    #[inline(always)]
    pub fn commit(&self, response: &Response, history: &mut History) -> PointState {
        let &Response { stress, strain, plastic_strain, .. } = response;
        let deviatoric_work = self.overlay.commit(&strain.deviator(), history);
        history.thinning = strain.0[ZZ] - self.elastic_thinning(&strain);
        let work = 2.0 * self.shear * deviatoric_work + 0.5 * self.bulk * strain.trace().powi(2);
        PointState { stress, strain, plastic_strain, work }
    }

    #[inline(always)]
    fn respond_triaxial(&self, strain: Tensor, history: &History) -> Response {
        let deviator = strain.deviator();
        let (plastic_strain, flowing) = if self.overlay.is_virgin(&deviator, history) {
            (Tensor::ZERO, false)
        } else {
            self.overlay.plastic_strain(&deviator, history)
        };
        let stress = (deviator - plastic_strain) * (2.0 * self.shear)
            + Tensor::IDENTITY * (self.bulk * strain.trace());
        Response { stress, strain, plastic_strain, flowing }
    }

    #[inline(always)]
    fn elastic_thinning(&self, strain: &Tensor) -> f64 {
        let poisson = self.elasticity.poisson;
        -poisson / (1.0 - poisson) * (strain.0[0] + strain.0[1])
    }
}

impl StressState {
    #[inline(always)]
    fn constrain(self, stiffness: Stiffness) -> Stiffness {
        match self {
            Self::Triaxial => stiffness,
            Self::Plane => stiffness.free_in_z(),
        }
    }
}
