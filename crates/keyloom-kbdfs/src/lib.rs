//! Plan 9's keyboard and console file system, over 9P2000 and FUSE.
