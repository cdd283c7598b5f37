//! Cycles to a crack, from the stress and strain at one point over one cycle.

mod cycle;
mod energy;
mod neuber;
mod planes;
mod principal;
mod shear_criteria;
mod shear_planes;
mod strain_life;
mod stress_life;
mod woehler;

pub use cycle::{Instant, LONGEST_LIFE, Verdict};
pub use energy::EnergyCriterion;
pub use neuber::neuber_strain;
pub use principal::{Principal, principal};
pub use shear_criteria::{FatemiSocie, Findley, Sensitivity, ShearCurve};
pub use shear_planes::signed_energy;
pub use strain_life::{MeanStress, StrainLife};
pub use stress_life::{MeanCorrection, StressLife};
pub use woehler::Woehler;
