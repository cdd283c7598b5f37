//! Cutting one state of the cracks into a solid, with a check of the mesh and further tries.

use super::carry::{Origin, carry_over};
use super::checks::{self, check_cells, check_none_is_lost};
use super::courses::{Course, expected_courses};
use super::crack::Crack;
use super::curve;
use super::error::FlawError;
use super::nearest::{Pieces, area_vector};
use super::outcome::{crack_of, face_nodes, front_of, sort};
use super::raise::Raised;
use super::remesh::Remesher;
use super::sheet::Sheet;
use super::sizes::Sizes;
use super::solid::Solid;
use crate::{Mesh, MeshError};

/// How a mesh is tried.
#[derive(Clone, Copy)]
struct Try {
    /// The factor on the refinement.
    finer: f64,
    /// The factor on the width of the ligaments that are broken.
    wider: f64,
    /// The blur of the surfaces, over the size of their cracks.
    blur: f64,
}

/// A slight change is mostly enough, as it moves every vertex.
const TRIES: [Try; 7] = [
    Try { finer: 1.0, wider: 1.0, blur: 0.0 },
    Try { finer: 1.08, wider: 1.25, blur: 0.0 },
    Try { finer: 0.94, wider: 0.8, blur: 0.02 },
    Try { finer: 1.17, wider: 1.7, blur: 0.04 },
    Try { finer: 0.85, wider: 1.0, blur: 0.08 },
    Try { finer: 1.12, wider: 2.4, blur: 0.08 },
    Try { finer: 1.5, wider: 3.0, blur: 0.0 },
];
/// A piece that comes loose is a fault of the mesh if it is under this share of the smallest crack's size.
const CHIP: f64 = 0.5;
/// So is a piece of a crack with no front, if it is under this many elements across.
const SCRAP: f64 = 3.0;
/// A ligament is broken once it is this many elements wide. That of a flaw as it was given is kept to far less.
const BROKEN: f64 = 1.0;
const BROKEN_AT_FIRST: f64 = 0.25;
/// A crack is at least this share of the part's size.
const SMALLEST: f64 = 2e-5;
/// A solid with its cracks.
#[derive(Clone, Debug)]
pub struct CrackedSolid {
    /// The mesh. Its fronts are those of the cracks, in order, and are yet to be given to [`super::survey`].
    pub mesh: Mesh,
    /// The cracks as they are in it.
    pub cracks: Vec<Crack>,
    /// Where its nodes lie in the uncracked mesh.
    pub origins: Vec<Origin>,
}

impl Solid {
    /// The mesh with some cracks, once each point of their fronts has advanced. What lies outside the part is cut off.
    pub fn cracked(&self, cracks: &[Crack], refinement: f64) -> Result<CrackedSolid, FlawError> {
        let mut sheets = Sheet::all(cracks);
        let courses: Vec<_> = sheets
            .iter()
            .enumerate()
            .flat_map(|(number, sheet)| expected_courses(sheet, number, &self.skin))
            .collect();
        let mut attempt = |Try { finer, wider, blur }: Try| {
            sheets.iter_mut().for_each(|sheet| sheet.blur = blur * sheet.cracks[0].1.size());
            self.attempt(&sheets, &courses, refinement * finer, wider)
        };

        let mut outcome = attempt(TRIES[0]);
        for &settings in &TRIES[1..] {
            if !matches!(outcome, Err(FlawError::Unsound { .. })) {
                break;
            }
            outcome = attempt(settings);
        }
        outcome
    }

    fn attempt(
        &self,
        sheets: &[Sheet],
        courses: &[Course],
        refinement: f64,
        wider: f64,
    ) -> Result<CrackedSolid, FlawError> {
        let sizes = Sizes::new(courses, sheets.len(), &self.skin, refinement)?;
        self.check_sizes(sheets, &sizes)?;
        let mut remesher = Remesher::new(self.tets.clone(), &self.skin, sheets, sizes);
        remesher.refine();

        let mut one_sided = Vec::new();
        for (number, sheet) in sheets.iter().enumerate() {
            let width = if sheet.cracks[0].1.is_flaw() { BROKEN_AT_FIRST } else { BROKEN };
            let cut = remesher.cut(number, wider * width * remesher.sizes.usual(number));
            remesher.outline(number, &cut)?;
            one_sided.push(cut.is_one_sided);
        }
        self.smooth_fronts(&mut remesher, refinement)?;
        remesher.improve();
        check_cells(&remesher)?;

        let mut pieces = remesher.pieces()?;
        sort(&mut pieces, &remesher);
        let mut raised = Raised::new(self, &remesher);
        let mut cracks = Vec::new();
        for piece in &pieces {
            let crack = crack_of(piece, &remesher)?;
            for (chain, line) in piece.fronts.iter().zip(&crack.fronts) {
                let mut front = front_of(chain, line, &raised, &remesher, one_sided[piece.sheet]);
                if front.one_sided {
                    front.face_nodes = face_nodes(piece, &raised);
                }
                raised.mesh.fronts.push(front);
            }
            cracks.push(crack);
        }

        raised.mesh.unfold();
        if let Err(MeshError::Folded { at, .. }) = raised.mesh.check() {
            return Err(FlawError::unsound("an element is folded", at));
        }
        let bodies = checks::bodies(&raised.mesh);
        if bodies.len() > 1 && bodies.len() > checks::bodies(&self.mesh).len() {
            let least = CHIP * cracks.iter().map(Crack::size).fold(f64::MAX, f64::min);
            return Err(match bodies.iter().find(|[low, high]| low.distance(*high) < least) {
                Some([at, _]) => FlawError::unsound("a chip comes loose", *at),
                None => FlawError::Severs(pieces[0].parents[0]),
            });
        }
        let origins = carry_over(self, &remesher, &mut raised);
        Ok(CrackedSolid { mesh: raised.mesh, cracks, origins })
    }

    fn check_sizes(&self, sheets: &[Sheet], sizes: &Sizes) -> Result<(), FlawError> {
        let least = SMALLEST * self.size();
        for (sheet, &scale) in sheets.iter().zip(&sizes.scales) {
            let (number, crack) = &sheet.cracks[0];
            if scale >= least {
                continue;
            }
            // With no front in the part, a flaw either misses it or goes right through.
            let crosses = |edge: [usize; 2]| {
                let [from, to] = self.tets.positions(edge);
                let [above, below] = [from, to].map(|end| sheet.height(end).0);
                above * below < 0.0 && sheet.holder(from.lerp(to, above / (above - below)), least).is_some()
            };
            return Err(if !crack.is_flaw() {
                FlawError::Severs(*number)
            } else if scale > 0.0 || crack.size() < least {
                FlawError::TooSmall { crack: *number, least }
            } else if self.tets.edges_from(|_| true).into_iter().any(crosses) {
                FlawError::Severs(*number)
            } else {
                FlawError::Outside(*number)
            });
        }
        Ok(())
    }

    /// Fits curves to the fronts that the cuts have left, and takes the sizes from those.
    fn smooth_fronts(&self, remesher: &mut Remesher, refinement: f64) -> Result<(), FlawError> {
        let pieces = remesher.pieces()?;
        check_none_is_lost(remesher, &pieces)?;

        let mut courses = Vec::new();
        for piece in &pieces {
            let tets = &remesher.tets;
            let area: f64 =
                piece.facets.iter().map(|facet| area_vector(tets.positions(facet.corners)).length()).sum();
            let length: f64 = piece
                .fronts
                .iter()
                .flat_map(|chain| chain.windows(2))
                .map(|pair| tets.length([pair[0], pair[1]]))
                .sum();
            if piece.fronts.is_empty() {
                let is_scrap = area.sqrt() < remesher.sizes.usual(piece.sheet) * SCRAP;
                return Err(match is_scrap {
                    true => FlawError::unsound(
                        "a scrap of the crack has no front",
                        tets.at(piece.facets[0].corners[0]),
                    ),
                    false => FlawError::Severs(piece.parents[0]),
                });
            }
            for chain in &piece.fronts {
                let vertices: Vec<_> = chain.iter().map(|&vertex| tets.at(vertex)).collect();
                let (is_loop, sheet) = (chain.first() == chain.last(), &remesher.sheets[piece.sheet]);
                let points = curve::fit(&vertices, is_loop, sheet, |at| remesher.sizes.at(at));
                courses.push(Course { points, crack_size: 2.0 * area / length, sheet: piece.sheet });
            }
        }
        for &vertex in pieces.iter().flat_map(|piece| &piece.fronts).flatten() {
            remesher.tets.vertices[vertex].is_astray = true;
        }

        let pairs = courses.iter().flat_map(|course| course.points.windows(2));
        remesher.curves = Pieces::new(pairs.map(|pair| ([pair[0].at, pair[1].at], [pair[0], pair[1]])));
        remesher.sizes = Sizes::new(&courses, remesher.sheets.len(), &self.skin, refinement)?;
        self.check_sizes(remesher.sheets, &remesher.sizes)?;
        remesher.take_sizes();
        Ok(())
    }
}
