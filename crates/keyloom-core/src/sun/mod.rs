//! Sun's `kb` module.
