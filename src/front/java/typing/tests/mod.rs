//! Tests of what the front end makes of Java. Those that need a JDK are under `external`.

#[cfg(feature = "external-tools")]
mod external;
mod limits;
