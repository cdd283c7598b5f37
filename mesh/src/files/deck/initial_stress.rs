//! `*INITIAL CONDITIONS` of stress and of plastic strain.

use super::cards::Card;
use super::sets::{Of, Sets};
use crate::files::ReadError;
use crate::files::raw::{Converted, Element};
use glam::{DMat3, DVec3};
use std::collections::BTreeMap;

/// A line of CalculiX has the element, the integration point and six components. One of Abaqus has no point.
const WITH_POINT: usize = 8;
/// The points of an element tell a slope along a direction if their spread along it is over this share of the whole.
const SPREAD: f64 = 1e-6;

/// The components xx, yy, zz, xy, yz and xz.
type Stress = [f64; 6];

/// The stress at the integration points of each element that has one, by their numbers from 1.
#[derive(Default)]
pub(super) struct InitialStress(BTreeMap<usize, BTreeMap<usize, Stress>>);

impl InitialStress {
    /// `elastic` gives E and ν of an element, by which a plastic strain is taken as the stress that it leaves.
    pub fn read(
        &mut self,
        card: &Card,
        sets: &Sets,
        elastic: impl Fn(usize) -> Option<[f64; 2]>,
    ) -> Result<(), ReadError> {
        card.allow(&["TYPE", "INPUT"])?;
        for row in &card.rows {
            row.allow_fields(WITH_POINT)?;
            let has_point = row.fields().count() == WITH_POINT;
            let (point, first) = if has_point { (row.whole(row.field(1))? as usize, 2) } else { (1, 1) };
            let mut given = [0.0; 6];
            for (component, field) in given.iter_mut().zip([0, 1, 2, 3, 5, 4]) {
                *component = row.number(first + field)?;
            }

            for &element in sets.find(Of::Elements, "", row.field(0), row)?.members.keys() {
                let stress = match elastic(element) {
                    _ if card.word("TYPE") == "STRESS" => given,
                    Some(constants) if has_point => held_against(given, constants),
                    _ => {
                        return Err(card.error(
                            "of this plastic strain is not supported",
                            "give it by integration points, for an elastic material",
                        ));
                    }
                };
                self.0.entry(element).or_default().insert(point, stress);
            }
        }
        Ok(())
    }

    /// The stress at each corner of each cell, from the linear field that fits the points of its element; none if there is
    /// no stress. `places` are those of the file's nodes.
    pub fn at_corners(&self, part: &Converted, places: &[DVec3]) -> Vec<Stress> {
        if self.0.values().flat_map(BTreeMap::values).all(|stress| *stress == [0.0; 6]) {
            return Vec::new();
        }
        let corners = part.mesh.shape.corners();
        let mut stresses = vec![[0.0; 6]; corners * part.mesh.cell_count()];
        for (&element, given) in &self.0 {
            let count = given.keys().last().copied().unwrap_or(1);
            let place =
                |&point: &usize| integration_point(&part.elements[element], places, point.max(1) - 1, count);
            let field = linear_fit(
                &given.keys().map(place).collect::<Vec<_>>(),
                &given.values().copied().collect::<Vec<_>>(),
            );
            for &cell in &part.cells_of[element] {
                for (corner, &node) in part.mesh.cell(cell)[..corners].iter().enumerate() {
                    stresses[cell * corners + corner] = field(part.mesh.nodes[node]);
                }
            }
        }
        stresses
    }
}

/// The stress of a solid that is kept from taking up a strain.
fn held_against(strain: Stress, [young, poisson]: [f64; 2]) -> Stress {
    let lame = poisson / (1.0 - 2.0 * poisson) * (strain[0] + strain[1] + strain[2]);
    std::array::from_fn(|i| -young / (1.0 + poisson) * (strain[i] + if i < 3 { lame } else { 0.0 }))
}

/// Where one of an element's integration points lies, from 0. CalculiX turns a plane element into a solid one, whose layers
/// of points all lie in the plane here.
fn integration_point(element: &Element, places: &[DVec3], point: usize, count: usize) -> DVec3 {
    let corner = |local: usize| places[element.nodes[local]];
    let gauss = |index: usize, points: usize| match points {
        2 => 0.5 + (index as f64 - 0.5) / 3_f64.sqrt(),
        3 => 0.5 + (index as f64 - 1.0) * 0.15_f64.sqrt(),
        _ => 0.5,
    };
    let centre =
        |first: usize, corners: usize| (first..first + corners).map(corner).sum::<DVec3>() / corners as f64;
    let in_triangle =
        |first: usize| centre(first, 3).lerp(corner(first + point % 3), if count < 3 { 0.0 } else { 0.5 });
    let each_way = match count {
        4 | 8 => 2,
        9 | 27 => 3,
        _ => 1,
    };
    let share = |axis: u32| gauss(point / usize::pow(each_way, axis) % each_way, each_way);
    let in_quadrilateral = |first: usize| {
        corner(first)
            .lerp(corner(first + 1), share(0))
            .lerp(corner(first + 3).lerp(corner(first + 2), share(0)), share(1))
    };

    match (element.kind.dimension(), element.kind.corners()) {
        (2, 3) => in_triangle(0),
        (2, 4) => in_quadrilateral(0),
        (3, 4) if count == 4 => centre(0, 4).lerp(corner(point), 5_f64.sqrt().recip()),
        (3, 6) => {
            let in_layer = if count < 3 { 1 } else { 3 };
            in_triangle(0).lerp(in_triangle(3), gauss(point / in_layer, count / in_layer))
        }
        (3, 8) => in_quadrilateral(0).lerp(in_quadrilateral(4), share(2)),
        (_, corners) => centre(0, corners),
    }
}

/// The linear field that is nearest to some stresses at some places.
fn linear_fit(places: &[DVec3], stresses: &[Stress]) -> impl Fn(DVec3) -> Stress + use<> {
    let count = places.len() as f64;
    let centre = places.iter().sum::<DVec3>() / count;
    let arms = || places.iter().map(|place| place - centre);
    let spread: DMat3 = arms().map(|arm| DMat3::from_cols(arm * arm.x, arm * arm.y, arm * arm.z)).sum();
    let least = SPREAD * arms().map(DVec3::length_squared).sum::<f64>();
    let inverse = if least > 0.0 { (spread + DMat3::IDENTITY * least).inverse() } else { DMat3::ZERO };

    let means: Stress = std::array::from_fn(|i| stresses.iter().map(|stress| stress[i]).sum::<f64>() / count);
    let slopes: [DVec3; 6] = std::array::from_fn(|i| {
        inverse * arms().zip(stresses).map(|(arm, stress)| arm * (stress[i] - means[i])).sum::<DVec3>()
    });
    move |place| std::array::from_fn(|i| means[i] + slopes[i].dot(place - centre))
}
