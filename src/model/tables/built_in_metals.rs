//! The metals that a model may name.

/// A metal of Rozumek (2005), Table 1, with the constants of his growth law.
#[derive(Debug)]
pub(super) struct BuiltIn {
    pub name: &'static str,
    /// In MPa: E, ν, σ_y, σ_u, K' and n'.
    pub constants: [f64; 6],
    pub j_ic: &'static str,
    pub b: &'static str,
    pub n: f64,
}

pub(super) const BUILT_IN: [BuiltIn; 3] = [
    BuiltIn {
        name: "AlCu4Mg1",
        constants: [72e3, 0.32, 382.0, 480.0, 563.0, 0.033],
        j_ic: "0.026 MPa*m",
        b: "1.0e-7 MPa*m^2",
        n: 0.40,
    },
    BuiltIn {
        name: "10HNAP",
        constants: [215e3, 0.29, 418.0, 566.0, 832.0, 0.133],
        j_ic: "0.178 MPa*m",
        b: "3.0e-7 MPa*m^2",
        n: 0.63,
    },
    BuiltIn {
        name: "18G2A",
        constants: [210e3, 0.30, 357.0, 535.0, 869.0, 0.287],
        j_ic: "0.320 MPa*m",
        b: "3.5e-7 MPa*m^2",
        n: 0.62,
    },
];

impl BuiltIn {
    /// The metal of a name, if it is built in. PA6 is the Polish name of the aluminium alloy.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = if name.eq_ignore_ascii_case("PA6") { "AlCu4Mg1" } else { name };
        BUILT_IN.iter().find(|metal| metal.name.eq_ignore_ascii_case(name))
    }

    /// σ'_f, b, ε'_f and c, which Rozumek and Macha (2011) give for the aluminium alloy only.
    pub fn strain_life(&self) -> Option<[f64; 4]> {
        (self.name == "AlCu4Mg1").then_some([605.0, -0.051, 0.105, -0.858])
    }
}
