//! Writing typed values as Styx.
