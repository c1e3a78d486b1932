//! Release 1, commit 3294c98, as its users hold it: programs against the three crates, files that it
//! wrote, and exchanges on its wire. Each passes against that commit.
//!
//! If one fails, mend the product. Only a result that was wrong may change here.
