//! Which bound prunes, and which phases run before the branching.

/// One of the paper's two bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Bound {
    /// From each scenario's least total and their least sum. It takes no negative weights.
    Image,
    /// From the best linear function under OWA that Shor's r-algorithm finds.
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shaving {
    Off,
    /// The linear bound, unless the weights rise and allow the other.
    ByWeights,
    With(Bound),
}

/// What runs before the branching. By default everything does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Phases {
    pub(crate) shortcuts: bool,
    pub(crate) preprocessing: bool,
    pub(crate) start_trees: Option<u16>,
    pub(crate) shaving: Shaving,
}

impl Phases {
    /// The default.
    pub const fn new() -> Self {
        Self {
            shortcuts: true,
            preprocessing: true,
            start_trees: None,
            shaving: Shaving::ByWeights,
        }
    }

    /// Whether the polynomial cases are answered at once. This alone affects the default search too.
    pub const fn shortcuts(mut self, on: bool) -> Self {
        self.shortcuts = on;
        self
    }

    /// Whether the cut and cycle conditions colour links.
    pub const fn preprocessing(mut self, on: bool) -> Self {
        self.preprocessing = on;
        self
    }

    /// How many of the best trees by mean cost are tried as a first answer. The default grows with
    /// the nodes, from 500 to 5,000.
    pub const fn start_trees(mut self, trees: u16) -> Self {
        self.start_trees = Some(trees);
        self
    }

    /// The bound that shaving uses, or `None` for no shaving. The default is the linear bound, and
    /// the image-set bound for weights that rise and are not negative.
    pub const fn shaving(mut self, bound: Option<Bound>) -> Self {
        self.shaving = match bound {
            Some(bound) => Shaving::With(bound),
            None => Shaving::Off,
        };
        self
    }
}

impl Default for Phases {
    fn default() -> Self {
        Self::new()
    }
}
