//! Reading and writing baselines.

use std::fmt::Debug;
use std::path::{Path, PathBuf};

use clonecfg::{Baseline, Detection, Error, Language, Revised, Revision, Settings, Warning};

use super::items;

implements!(Baseline: Clone + Debug + PartialEq);
implements!(Revised: Clone + Debug);
implements!(Revision: Copy + Debug + Eq);

fields! {
    Revised {
        path: PathBuf,
        baseline: Baseline,
        groups_before: Option<usize>,
        changed: bool,
        warnings: Vec<Warning>,
    }
}

variants! {
    Revision { Update, Prune, Migrate }
}

signatures! {
    clonecfg::revise_baseline => fn(&Settings, Revision) -> Result<Revised, Error>;
    Baseline::read => fn(&Path) -> Result<Baseline, Error>;
    Baseline::detection => fn(&Baseline) -> Detection;
    Baseline::tag => fn(&Baseline, Language) -> Option<&str>;
    |baseline| items(Baseline::group_ids(baseline)) => fn(&Baseline) -> Vec<&str>;
    |baseline| ExactSizeIterator::len(&baseline.group_ids()) => fn(&Baseline) -> usize;
}
