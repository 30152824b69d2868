//! Sun's keytables files.
