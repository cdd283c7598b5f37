//! The metals of a part.

use karb_material::{Curve, Elasticity, Rule};

/// One metal.
#[derive(Clone, Debug)]
pub struct Metal {
    /// Its name, which may be empty.
    pub name: String,
    /// Its elastic constants.
    pub elasticity: Elasticity,
    /// The cyclic curve.
    pub hardening: Option<Curve>,
    /// How it hardens along that.
    pub rule: Rule,
    /// In a plane part, its thickness over that of the part.
    pub thickness: f64,
    /// The mean of the yield and ultimate strengths, as far as they are known.
    pub flow_stress: Option<f64>,
    /// Its yield strength, if that is given.
    pub yield_strength: Option<f64>,
    /// Its ultimate strength, likewise.
    pub ultimate_strength: Option<f64>,
    /// The J at which it breaks: that of its K_c, or else its J_Ic.
    pub toughness: Option<f64>,
    /// Its J_Ic, which some laws take.
    pub j_ic: Option<f64>,
    /// Its mass in a unit of volume, in t/mm³.
    pub density: Option<f64>,
    /// Its strain for each kelvin.
    pub expansion: Option<f64>,
}

/// The metals of a part, numbered from the main one.
#[derive(Clone, Debug)]
pub struct Metals {
    /// The metal of all that lies in none of the regions.
    pub main: Metal,
    /// The others, each with the name of its region.
    pub regions: Vec<(String, Metal)>,
}

impl Metals {
    /// Every metal, in the order of their numbers.
    pub fn all(&self) -> impl Iterator<Item = &Metal> {
        [&self.main].into_iter().chain(self.regions.iter().map(|(_, metal)| metal))
    }

    /// The metal with a number.
    pub fn get(&self, number: usize) -> &Metal {
        if number == 0 { &self.main } else { &self.regions[number - 1].1 }
    }
}
