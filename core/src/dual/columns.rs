//! What column generation asks of the trees that are its columns.

use crate::bits;
use crate::target::Index;

/// A column is a tree, kept as the set of its variables.
pub(crate) trait Columns {
    /// The variables are numbered below this.
    fn variables(&self) -> usize;

    /// Overwrites a set with the variables of the relaxation's last optimum.
    fn write_variables(&self, variables: &mut [u64]);

    /// Whether a tree with these variables is still in the domain.
    fn admits(&self, variables: &[u64]) -> bool;

    /// Of as many sets as `admitted` has room for, lists those that are admitted, and counts them.
    fn sift(&self, sets: &[u64], admitted: &mut [Index]) -> usize {
        let words = bits::words_for(self.variables());
        let mut count = 0;
        for number in 0..admitted.len() {
            admitted[count] = number as Index;
            count += usize::from(self.admits(&sets[number * words..][..words]));
        }
        count
    }
}
