//! The rotations, reflections and spin flip of one row of a strip.

/// The states of a periodic row, one bit a spin, sorted into classes.
pub(super) struct RowClasses {
    /// The image of every state under each rotation and reflection.
    images: Vec<Vec<u16>>,
    pub(super) classes: Vec<SymmetryClass>,
}

pub(super) struct SymmetryClass {
    pub(super) representative: usize,
    pub(super) members: Vec<ClassMember>,
}

/// A state, with the symmetry that takes it to the representative of its class.
pub(super) struct ClassMember {
    pub(super) state: usize,
    motion: usize,
    pub(super) flipped: bool,
}

impl RowClasses {
    pub(super) fn new(width: usize) -> Self {
        let all = (1_usize << width) - 1;
        let images: Vec<Vec<u16>> = (0..2 * width)
            .map(|motion| {
                let image = |state: usize| {
                    let mirrored = state.reverse_bits() >> (usize::BITS as usize - width);
                    let state = if motion < width { state } else { mirrored };
                    let turned = state << (motion % width);
                    (turned & all | turned >> width) as u16
                };
                (0..=all).map(image).collect()
            })
            .collect();
        let mut classes: Vec<SymmetryClass> = Vec::new();
        for state in 0..=all {
            let mut lowest = (state, 0, false);
            for (motion, images) in images.iter().enumerate() {
                let image = usize::from(images[state]);
                lowest = lowest
                    .min((image, motion, false))
                    .min((image ^ all, motion, true));
            }
            let (representative, motion, flipped) = lowest;
            let class = classes.partition_point(|class| class.representative < representative);
            if class == classes.len() {
                classes.push(SymmetryClass {
                    representative,
                    members: Vec::new(),
                });
            }
            classes[class].members.push(ClassMember {
                state,
                motion,
                flipped,
            });
        }
        Self { images, classes }
    }

    /// Where `state` goes under the symmetry that takes `member` to its representative.
    pub(super) fn moved_with(&self, member: &ClassMember, state: usize) -> usize {
        let images = &self.images[member.motion];
        usize::from(images[state]) ^ if member.flipped { images.len() - 1 } else { 0 }
    }
}
