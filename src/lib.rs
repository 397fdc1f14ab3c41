//! Inter-procedural Herbrand equalities.
