//! J and K on fronts that users bring.
