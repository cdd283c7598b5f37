//! The nearest points on some faces of a mesh.

use crate::{Face, Mesh};
use glam::{DMat2, DVec2, DVec3};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// A foot is sought on this many of the faces whose boxes are nearest.
const CANDIDATES: usize = 12;
/// The steps of Gauss and Newton on each.
const STEPS: usize = 12;

/// The point of some faces that is nearest to another.
#[derive(Clone, Debug)]
pub struct Foot {
    /// Where it is.
    pub at: DVec3,
    /// The nodes of its face, each with its shape function there.
    pub parents: Vec<(usize, f64)>,
    /// The longest side of that face.
    pub size: f64,
}

impl Mesh {
    /// The foot of each of some places; none if there are no faces.
    pub fn feet(&self, faces: &[Face], places: &[DVec3]) -> Vec<Foot> {
        let faces: Vec<_> = faces.iter().map(|&face| self.face_nodes(face)).collect();
        let box_of = |(index, nodes): (usize, &Vec<usize>)| GeomWithData::new(self.box_round(nodes), index);
        let boxes = RTree::bulk_load(faces.iter().enumerate().map(box_of).collect());
        let foot = |&place: &DVec3| {
            let near = boxes.nearest_neighbor_iter(place.to_array()).take(CANDIDATES);
            let feet = near.map(|own| self.foot_on(&faces[own.data], place));
            feet.min_by(|a, b| a.at.distance(place).total_cmp(&b.at.distance(place)))
        };
        places.iter().filter_map(foot).collect()
    }

    pub(crate) fn box_round(&self, nodes: &[usize]) -> Rectangle<[f64; 3]> {
        let places = || nodes.iter().map(|&node| self.nodes[node]);
        let (low, high) = (places().fold(DVec3::MAX, DVec3::min), places().fold(DVec3::MIN, DVec3::max));
        Rectangle::from_corners(low.into(), high.into())
    }

    fn foot_on(&self, nodes: &[usize], place: DVec3) -> Foot {
        let (shape, positions) = (self.shape.face_shape(), self.positions(nodes));
        let reached = |at: [f64; 4]| {
            positions.iter().zip(shape.values(at)).map(|(&node, value)| node * value).sum::<DVec3>()
        };
        let mut at: [f64; 4] =
            std::array::from_fn(|i| f64::from(i < shape.corners()) / shape.corners() as f64);
        for _ in 0..STEPS {
            let (jacobian, miss) = (shape.jacobian(&positions, at), place - reached(at));
            let [first, second] = [jacobian.x_axis, jacobian.y_axis];
            let step = if shape.corners() == 2 {
                DVec2::X * miss.dot(first) / first.length_squared()
            } else {
                let across = first.dot(second);
                DMat2::from_cols_array(&[first.length_squared(), across, across, second.length_squared()])
                    .inverse()
                    * DVec2::new(miss.dot(first), miss.dot(second))
            };
            if !step.is_finite() {
                break;
            }
            let inside =
                [at[0] - step.x - step.y, at[1] + step.x, at[2] + step.y, 0.0].map(|share| share.max(0.0));
            at = inside.map(|share| share / inside.iter().sum::<f64>());
        }
        let size =
            shape.edges().iter().map(|&[a, b]| positions[a].distance(positions[b])).fold(0.0, f64::max);
        Foot { at: reached(at), parents: nodes.iter().copied().zip(shape.values(at)).collect(), size }
    }
}
