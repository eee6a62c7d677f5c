// How a population of chains lies in its buffer; see `src/flame/chains.rs`.
//
// A chain is a path: a state of the pool, and the random words of the steps from there to a point of
// the picture. Word `field` of chain `number` is at `field` × the count of chains + `number`.

// The seeds of the path's segments come first. Number 0 is that of the final maps and the camera,
// and higher ones lie further back.
const MOST_SEGMENTS = 32u;
const SHIFT_X = 33u;
const SHIFT_Y = 34u;
const POOL_ENTRY = 35u;
// As floats: its point in the frame, its colour and visibility, and its `distance_from_middle`.
const PLACE_X = 36u;
const PLACE_Y = 37u;
const COLOR = 38u;
const VISIBILITY = 39u;
const DISTANCE = 40u;
const FIELDS = 41u;

// The distance of a point that is not drawn.
const NOWHERE = 1e30;

// The current level of subset simulation.
struct Level {
    // All chains are nearer than this to the middle. At 1 they are within the frame.
    radius: f32,
    // The share of the flame's steps that land so near.
    mass: f32,
    // The count of levels so far, and of the chains that the last one kept.
    number: u32,
    survivors: u32,
}
