//! Brings counts to the scale of features.

/// Doubling a count adds about 1.
pub fn log(count: f32) -> f32 {
    libm::log2f(1.0 + count)
}

/// How far a value lies from one end towards the other, from 0 to 1.
pub fn between(value: f32, [start, end]: [f32; 2]) -> f32 {
    ((value - start) / (end - start)).clamp(0.0, 1.0)
}
