//! Checking and binding documents against a schema.
