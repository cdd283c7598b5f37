//! The stress update at one point.

use crate::curve::{Curve, CurveError, check_rows};
use crate::elasticity::Elasticity;
use crate::overlay::{History, Overlay};
use crate::stress_state::StressState;
use crate::surface::{Rule, Surface};
use crate::tensor::{Stiffness, Tensor, ZZ};

/// Plane stress holds once σ_zz² is below this share of σ:σ, which is far finer than equilibrium is found.
const PLANE_STRESS_TOLERANCE: f64 = 1e-20;
/// The search for plane stress needs a handful of tries. This ends it on a strain that is not finite.
const MOST_TRIES: usize = 40;

/// An elastic or elastic-plastic von Mises solid.
#[derive(Clone, Debug)]
pub struct Material {
    elasticity: Elasticity,
    bulk: f64,
    shear: f64,
    polygon: Vec<[f64; 2]>,
    overlay: Overlay,
    /// Set unless the rule is Masing's; the overlay is then empty.
    surface: Option<Box<Surface>>,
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

/// The yielding that a point went through before an analysis starts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Past {
    /// What the point remembers of it.
    pub history: History,
    /// The plastic strain that it left.
    pub plastic_strain: Tensor,
    /// The work that it took, beyond the elastic energy.
    pub plastic_work: f64,
}

impl PointState {
    /// The state without the plastic strain and work of its past, as J takes it (Lei, O'Dowd and Webster, 2000).
    pub fn without(self, past: &Past) -> Self {
        Self {
            strain: self.strain - past.plastic_strain,
            plastic_strain: self.plastic_strain - past.plastic_strain,
            work: self.work - past.plastic_work,
            ..self
        }
    }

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
            surface: None,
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

    /// The same under any rule.
    pub fn hardening(
        elasticity: Elasticity,
        curve: &Curve,
        rule: Rule,
        fineness: f64,
    ) -> Result<Self, CurveError> {
        let polygon = match curve {
            _ if rule == Rule::Masing => return Self::refined(elasticity, curve, fineness),
            Curve::Table(rows) => check_rows(rows).map(|()| rows.clone())?,
            _ => curve.polygon(elasticity.young, fineness)?,
        };
        let surface = Some(Box::new(Surface::new(polygon.clone(), rule, elasticity.shear())));
        Ok(Self { surface, polygon, ..Self::elastic(elasticity) })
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
    pub fn respond(&self, strain: Tensor, state: StressState, history: &History) -> Response {
        match state {
            StressState::Triaxial => self.respond_triaxial(strain, history),
            StressState::Plane => self.respond_in_plane_stress(strain, history),
        }
    }

    /// The consistent tangent at a response that [`Self::respond`] gave for the same history.
    #[inline(always)]
    pub fn tangent(&self, response: &Response, state: StressState, history: &History) -> Stiffness {
        let deviator = response.strain.deviator();
        state.constrain(match &self.surface {
            Some(surface) => surface.tangent(surface.flow(&deviator, &history.memory()), self.bulk),
            None => self.overlay.tangent(&deviator, history, self.bulk, self.shear),
        })
    }

    /// Accepts a response as converged, and moves the history on to it.
    #[inline(always)]
    pub fn commit(&self, response: &Response, history: &mut History) -> PointState {
        let &Response { stress, strain, plastic_strain, .. } = response;
        let deviatoric_work = self.move_on(&strain.deviator(), history);
        history.thinning = strain.0[ZZ] - self.elastic_thinning(&strain);
        let work = 2.0 * self.shear * deviatoric_work + 0.5 * self.bulk * strain.trace().powi(2);
        PointState { stress, strain, plastic_strain, work }
    }

    /// Moves a history on to a deviatoric strain, and returns the deviatoric work so far over 2G.
    #[inline(always)]
    fn move_on(&self, deviator: &Tensor, history: &mut History) -> f64 {
        let Some(surface) = &self.surface else { return self.overlay.commit(deviator, history) };
        if let Some(flow) = surface.flow(deviator, &history.memory()) {
            history.memory = Some(Box::new(flow.after));
        }
        let memory = history.memory();
        let elastic = *deviator - memory.plastic_strain;
        0.5 * elastic.dot(&elastic) + memory.plastic_work / (2.0 * self.shear)
    }

    /// The history of a point that was loaded straight up to a stress, or as near to it as the curve goes.
    pub fn history_at(&self, stress: &Tensor) -> History {
        let size = stress.von_mises();
        let above = self.polygon.partition_point(|corner| corner[0] < size);
        let mut history = History::default();
        if above == 0 {
            return history;
        }
        let below = self.polygon[above - 1];
        let plastic = match self.polygon.get(above) {
            Some(next) => below[1] + (next[1] - below[1]) * (size - below[0]) / (next[0] - below[0]),
            None => below[1],
        };
        let strain = self.elasticity.strain(stress) + stress.deviator() * (1.5 * plastic / size);
        self.move_on(&strain.deviator(), &mut history);
        history
    }

    /// The past of a point that stands at a stress with a history.
    pub fn past(&self, stress: &Tensor, history: History) -> Past {
        let (elastic, plastic_strain) = (
            self.elasticity.strain(stress),
            self.overlay.slipped(&history) + history.memory().plastic_strain,
        );
        let response = self.respond_triaxial(elastic + plastic_strain, &history);
        let work = self.commit(&response, &mut history.clone()).work;
        Past { history, plastic_strain, plastic_work: work - 0.5 * stress.dot(&elastic) }
    }

    #[inline(always)]
    fn respond_triaxial(&self, strain: Tensor, history: &History) -> Response {
        let deviator = strain.deviator();
        let (plastic_strain, flowing) = if let Some(surface) = &self.surface {
            let before = history.memory();
            surface
                .flow(&deviator, &before)
                .map_or((before.plastic_strain, false), |flow| (flow.after.plastic_strain, true))
        } else if self.overlay.is_virgin(&deviator, history) {
            (Tensor::ZERO, false)
        } else {
            self.overlay.plastic_strain(&deviator, history)
        };
        let stress = (deviator - plastic_strain) * (2.0 * self.shear)
            + Tensor::IDENTITY * (self.bulk * strain.trace());
        Response { stress, strain, plastic_strain, flowing }
    }

    /// Searches for the zz strain at which the zz stress vanishes.
    #[inline(always)]
    fn respond_in_plane_stress(&self, mut strain: Tensor, history: &History) -> Response {
        // σ_zz rises with ε_zz at a slope between these two, so a secant search kept in its bracket ends.
        let (softest, stiffest) = (self.bulk, self.bulk + 4.0 * self.shear / 3.0);
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        let mut slope = stiffest;
        let mut last: Option<(f64, f64)> = None;

        strain.0[ZZ] = self.elastic_thinning(&strain) + history.thinning;
        let mut tries = 0;
        loop {
            let response = self.respond_triaxial(strain, history);
            let (strain_zz, stress_zz) = (strain.0[ZZ], response.stress.0[ZZ]);
            tries += 1;
            let is_plane =
                stress_zz * stress_zz <= PLANE_STRESS_TOLERANCE * response.stress.dot(&response.stress);
            if is_plane || tries == MOST_TRIES {
                return response;
            }

            if stress_zz > 0.0 {
                high = strain_zz;
            } else {
                low = strain_zz;
            }

            if let Some((last_strain, last_stress)) = last {
                if last_strain == strain_zz {
                    return response;
                }
                slope = ((stress_zz - last_stress) / (strain_zz - last_strain)).clamp(softest, stiffest);
            }
            last = Some((strain_zz, stress_zz));

            let next = strain_zz - stress_zz / slope;
            strain.0[ZZ] = if next < low || next > high { 0.5 * (low + high) } else { next };
        }
    }

    /// The zz strain of plane stress if nothing yields.
    #[inline(always)]
    fn elastic_thinning(&self, strain: &Tensor) -> f64 {
        let poisson = self.elasticity.poisson;
        -poisson / (1.0 - poisson) * (strain.0[0] + strain.0[1])
    }
}
