//! Inter-procedural Herbrand equalities.

mod word;
